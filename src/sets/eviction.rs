//! Lets the members of an antichain evict each other on several threads at once.
//!
//! Two members may subsume each other, and if both gave way their words would be lost. So a member
//! first marks the other and then looks at its own mark, and takes the eviction back if it has one.
//! A mark that stays is thus older than any on the member that set it, and no circle can form.

use std::sync::atomic::Ordering::SeqCst;

use super::sync::AtomicU32;

/// The bit of a member's word that marks it.
pub(crate) const EVICTED: u32 = 1 << 31;

/// Marks `weak`, which `strong` subsumes. Returns whether this call has evicted it.
#[inline]
pub(crate) fn evict(strong: &AtomicU32, weak: &AtomicU32) -> bool {
    if weak.fetch_or(EVICTED, SeqCst) & EVICTED != 0 {
        return false;
    }
    let stands = strong.load(SeqCst) & EVICTED == 0;
    if !stands {
        weak.fetch_and(!EVICTED, SeqCst);
    }
    stands
}
