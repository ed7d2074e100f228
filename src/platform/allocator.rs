//! The command's allocator, which ends the program with a message where Rust would abort it for lack of memory.
//!
//! The readers make their large allocations through `process::memory`, and report a failure as they do any error. This
//! covers all other allocations, such as those inside other crates.

use std::alloc::{GlobalAlloc, Layout, System};
use std::ffi::c_int;
use std::io::{self, Write};

use crate::process::memory::{self, ADVICE, Shortage};
use crate::process::reading::with_file_in_hand;

/// The command's exit status for any failure but wrong usage.
const FAILURE: c_int = 1;

unsafe extern "C" {
    /// Ends the process at once. `exit` would run the driver's clean-up while other threads still use the driver.
    safe fn _exit(status: c_int) -> !;
}

/// The system's allocator, but for what happens when it fails.
#[derive(Debug)]
pub struct ReportingAllocator;

// SAFETY: every call goes to `System` unchanged, and `checked` neither unwinds nor allocates.
unsafe impl GlobalAlloc for ReportingAllocator {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        checked(unsafe { System.alloc(layout) }, layout.size())
    }

    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        checked(unsafe { System.alloc_zeroed(layout) }, layout.size())
    }

    unsafe fn realloc(&self, block: *mut u8, layout: Layout, new_size: usize) -> *mut u8 {
        checked(unsafe { System.realloc(block, layout, new_size) }, new_size)
    }

    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        unsafe { System.dealloc(block, layout) }
    }
}

#[inline]
fn checked(block: *mut u8, bytes: usize) -> *mut u8 {
    if block.is_null() && !memory::expects_failure() {
        give_up(Shortage { bytes: bytes as u64 });
    }
    block
}

#[cold]
fn give_up(shortage: Shortage) -> ! {
    // The lock is held to the end, so that a second thread that runs out adds nothing to the message.
    let mut stderr = io::stderr().lock();
    with_file_in_hand(|file| {
        let _ = match file {
            Some(file) => writeln!(stderr, "error: {}: {shortage}; {ADVICE}", file.display()),
            None => {
                writeln!(stderr, "error: {shortage}; close other programs, or try a lower quality or size")
            }
        };
    });
    _exit(FAILURE)
}
