//! Growing the arrays that are as long as the input.
//!
//! A parse writes each of them once, so with 4 KiB pages it spends as long on page faults as on
//! parsing. A first write costs about a third as much on huge pages.

/// Smaller arrays would waste too much of their last huge page.
const LARGE: usize = 4 << 20;

/// Makes room for `additional` more items, on huge pages if the array is large.
#[inline]
pub fn make_room<T>(items: &mut Vec<T>, additional: usize) {
    if items.capacity() - items.len() < additional {
        items.reserve(additional);
        if items.capacity() * size_of::<T>() >= LARGE {
            advise_huge_pages(items.as_mut_ptr().cast(), items.capacity() * size_of::<T>());
        }
    }
}

/// Keeps room ahead of an array that is filled item by item, so that it grows in [`make_room`].
#[inline]
pub fn stay_ahead<T>(items: &mut Vec<T>) {
    make_room(items, items.len() / 4);
}

#[cfg(target_os = "linux")]
#[expect(unsafe_code)]
fn advise_huge_pages(start: *mut u8, bytes: usize) {
    // Whole pages, so that the allocator's mapping stays in one piece and can still be remapped.
    let before = start.addr() % 4096;
    // SAFETY: this advice changes how memory is backed, never what it holds or whether it is mapped,
    // so it is sound on any range. If the kernel refuses it, nothing has changed.
    unsafe {
        libc::madvise(start.wrapping_sub(before).cast(), before + bytes, libc::MADV_HUGEPAGE)
    };
}

#[cfg(not(target_os = "linux"))]
fn advise_huge_pages(_: *mut u8, _: usize) {}
