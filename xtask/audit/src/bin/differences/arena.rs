//! An allocator that never reuses memory, so that what a call leaves on the heap can be read after it. It also
//! runs the same instructions whatever was allocated before.

use std::alloc::{GlobalAlloc, Layout};
use std::sync::atomic::{AtomicUsize, Ordering};

const CAPACITY: usize = 1 << 30;
/// Every block has this alignment, so that copies take the same path wherever it lies.
const ALIGNMENT: usize = 64;

#[repr(C, align(64))]
struct Memory([u8; CAPACITY]);

static mut MEMORY: Memory = Memory([0; CAPACITY]);
static USED: AtomicUsize = AtomicUsize::new(0);

pub struct Arena;

fn at(offset: usize) -> *mut u8 {
    (&raw mut MEMORY).cast::<u8>().wrapping_add(offset)
}

// SAFETY: each block is aligned, within `MEMORY`, and past all those that are still in use.
unsafe impl GlobalAlloc for Arena {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        let length = layout.size().next_multiple_of(ALIGNMENT);
        let start = USED.fetch_add(length, Ordering::Relaxed);
        if layout.align() <= ALIGNMENT && start + length <= CAPACITY {
            at(start)
        } else {
            std::ptr::null_mut()
        }
    }

    unsafe fn dealloc(&self, _: *mut u8, _: Layout) {}
}

/// Runs a call, shows `look` all that it allocated, and makes that memory new again.
///
/// # Safety
///
/// Nothing that is allocated meanwhile may outlive the call, and `look` must not allocate.
pub unsafe fn borrow(call: impl FnOnce(), look: impl FnOnce(&[u8])) {
    let start = USED.load(Ordering::Relaxed);
    call();
    let length = USED.swap(start, Ordering::Relaxed) - start;
    // SAFETY: these bytes are in `MEMORY`, and by the caller's promise nothing else refers to them.
    let used = unsafe { std::slice::from_raw_parts_mut(at(start), length) };
    look(used);
    used.fill(0);
}
