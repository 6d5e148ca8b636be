//! Hints to the memory system: huge pages for large arrays, and loads ahead of their use.
//!
//! A long search reads all over its tables, and with small pages most of those reads first miss in
//! the processor's table of pages. Small arrays keep small pages, which cost less to clear.

#![allow(unsafe_code)]
// On other systems the hints do nothing.
#![allow(unused_variables)]

use bytemuck::Zeroable;

/// Asks the system to back `items` with huge pages where it can, as they are first touched.
#[inline]
pub(crate) fn advise<T>(items: &[T]) {
    #[cfg(target_os = "linux")]
    if size_of_val(items) >= 2 * HUGE {
        let start = items.as_ptr().cast::<u8>();
        let skipped = start.align_offset(HUGE);
        let length = (size_of_val(items) - skipped) / HUGE * HUGE;
        // SAFETY: the range lies within `items`, and this advice changes neither content nor mapping.
        unsafe { libc::madvise(start.add(skipped).cast_mut().cast(), length, libc::MADV_HUGEPAGE) };
    }
}

/// Starts to load the cache line of `item`, and does not wait for it.
#[inline(always)]
pub(crate) fn prefetch<T>(item: &T) {
    #[cfg(target_arch = "x86_64")]
    // SAFETY: every x86-64 processor has this instruction, and it has no effect that a program can see.
    unsafe {
        std::arch::x86_64::_mm_prefetch::<{ std::arch::x86_64::_MM_HINT_T0 }>(
            std::ptr::from_ref(item).cast(),
        );
    }
    #[cfg(target_arch = "aarch64")]
    // SAFETY: as above.
    unsafe {
        std::arch::asm!("prfm pldl1keep, [{}]", in(reg) item, options(nostack, readonly, preserves_flags));
    }
}

#[cfg(target_os = "linux")]
const HUGE: usize = 2 << 20;

/// The system maps zeroed pages only when they are touched, so unused ones cost no memory.
pub(crate) fn zeros<T: Zeroable>(count: usize) -> Option<Box<[T]>> {
    bytemuck::try_zeroed_slice_box(count).ok().inspect(|items| advise(items))
}

/// As `vec![value; count]`.
pub(crate) fn filled<T: Clone>(value: T, count: usize) -> Vec<T> {
    let mut items = with_capacity(count);
    items.resize(count, value);
    items
}

/// As [`Vec::with_capacity`].
pub(crate) fn with_capacity<T>(count: usize) -> Vec<T> {
    let mut items = Vec::with_capacity(count);
    advise(items.spare_capacity_mut());
    items
}
