//! The system's allocator, except that a refusal ends the run with an error, where Rust would abort.
//!
//! `--max-memory` counts the memory in use. `ulimit -v` also counts what is only reserved, so it can strike first.

use std::alloc::{GlobalAlloc, Layout, System};
use std::sync::atomic::{AtomicBool, Ordering::SeqCst};
use std::time::Duration;

const MESSAGE: &str = "error: the memory limit of the system (ulimit -v) was reached\n  \
    hint: raise it, or use fewer --threads; --max-memory cannot lift it\n";

/// How long the watcher has to remove drafts. It may need a lock that the refused thread holds.
const GRACE: Duration = Duration::from_secs(2);

#[global_allocator]
static ALLOCATOR: Allocator = Allocator;

/// False while this code is only a part of the Python package, whose process is not ours to end.
static IS_ARMED: AtomicBool = AtomicBool::new(false);
static HAS_FAILED: AtomicBool = AtomicBool::new(false);

pub fn arm() {
    IS_ARMED.store(true, SeqCst);
}

pub fn has_failed() -> bool {
    HAS_FAILED.load(SeqCst)
}

/// This neither allocates nor locks.
pub fn report_and_exit() -> ! {
    // SAFETY: the pointer and the length are those of one string.
    unsafe {
        libc::write(libc::STDERR_FILENO, MESSAGE.as_ptr().cast(), MESSAGE.len());
        libc::_exit(2)
    }
}

#[inline]
fn granted(memory: *mut u8) -> *mut u8 {
    if memory.is_null() {
        give_up();
    }
    memory
}

#[cold]
fn give_up() {
    if IS_ARMED.load(SeqCst) {
        HAS_FAILED.store(true, SeqCst);
        std::thread::sleep(GRACE);
        report_and_exit();
    }
}

struct Allocator;

// SAFETY: each method hands its arguments to `System` and returns its result unchanged. None of them unwinds.
unsafe impl GlobalAlloc for Allocator {
    #[inline]
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        granted(unsafe { System.alloc(layout) })
    }

    #[inline]
    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        granted(unsafe { System.alloc_zeroed(layout) })
    }

    #[inline]
    unsafe fn realloc(&self, memory: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        granted(unsafe { System.realloc(memory, layout, size) })
    }

    #[inline]
    unsafe fn dealloc(&self, memory: *mut u8, layout: Layout) {
        unsafe { System.dealloc(memory, layout) }
    }
}
