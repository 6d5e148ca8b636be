//! The two helpers that every layer needs: a loop over set bits, and room to recurse.

use std::cell::Cell;

/// The positions of the set bits of `word`, ascending, each plus `base`.
#[inline(always)]
pub(crate) fn ones(mut word: u64, base: u32) -> impl Iterator<Item = u32> {
    std::iter::from_fn(move || {
        let bit = (word != 0).then(|| base + word.trailing_zeros());
        word &= word.wrapping_sub(1);
        bit
    })
}

/// Runs one level of a recursion whose depth the input controls.
#[inline]
pub(crate) fn with_room<T>(work: impl FnOnce() -> T) -> T {
    /// Any stack has room for so many levels. Finding the end of the main thread's stack means
    /// reading the process's memory map, which costs more than a small question.
    const UNCHECKED: usize = 8;
    thread_local!(static LEVEL: Cell<usize> = const { Cell::new(0) });
    // A panic leaves the level too high, which only brings the check forward.
    let level = LEVEL.replace(LEVEL.get() + 1);
    let result = if level < UNCHECKED { work() } else { stacker::maybe_grow(128 << 10, 2 << 20, work) };
    LEVEL.set(level);
    result
}
