//! Ends the program with an error, and not with an abort, when the system refuses it memory.

use std::alloc::{GlobalAlloc, Layout, System};
use std::io::Write;

const OUT_OF_MEMORY: &str = "error: This input needs more memory than the system allows. A log takes \
    8 bytes for each number, typed or computed, so give it fewer rows, columns or rules.\n";
/// The exit code for an input that cannot be used.
const BAD_INPUT: i32 = 2;

/// The system's allocator.
pub struct Allocator;

/// Nothing here may allocate.
fn or_exit(memory: *mut u8) -> *mut u8 {
    if memory.is_null() {
        let _ = std::io::stderr().write_all(OUT_OF_MEMORY.as_bytes());
        std::process::exit(BAD_INPUT);
    }
    memory
}

// SAFETY: each method hands its arguments to `System` as they are, and returns what that gives.
#[expect(unsafe_code, reason = "stable Rust has no other way to hear of a failed allocation")]
unsafe impl GlobalAlloc for Allocator {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        or_exit(unsafe { System.alloc(layout) })
    }

    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        or_exit(unsafe { System.alloc_zeroed(layout) })
    }

    unsafe fn realloc(&self, memory: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        or_exit(unsafe { System.realloc(memory, layout, size) })
    }

    unsafe fn dealloc(&self, memory: *mut u8, layout: Layout) {
        unsafe { System.dealloc(memory, layout) }
    }
}
