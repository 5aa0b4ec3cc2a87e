//! Running out of memory ends a command like any other limit, and not with an abort.

use std::alloc::{GlobalAlloc, Layout, System};
use std::io::{self, Write};
use std::sync::{Mutex, PoisonError};

use super::outcome::{Exit, Reply};

const MESSAGE: &str = "the memory limit of this process was reached";

#[global_allocator]
static ALLOCATOR: Guarded = Guarded;

/// The reply that is owed. The language server owes none, and keeps the usual abort.
static OWED: Mutex<Option<Reply>> = Mutex::new(None);

struct Guarded;

pub(crate) fn owe(reply: Reply) {
    // Standard output allocates its buffer on first use, which must not be left to the end.
    _ = io::stdout();
    *OWED.lock().unwrap_or_else(PoisonError::into_inner) = Some(reply);
}

// SAFETY: every call goes to `System` unchanged, and `checked` never unwinds.
unsafe impl GlobalAlloc for Guarded {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        checked(unsafe { System.alloc(layout) })
    }

    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        checked(unsafe { System.alloc_zeroed(layout) })
    }

    unsafe fn realloc(&self, block: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        checked(unsafe { System.realloc(block, layout, size) })
    }

    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        unsafe { System.dealloc(block, layout) }
    }
}

fn checked(block: *mut u8) -> *mut u8 {
    if block.is_null() {
        give_up();
    }
    block
}

/// Allocates nothing. The lock is kept, so a second thread that runs out waits for the end.
#[cold]
fn give_up() {
    let owed = OWED.lock().unwrap_or_else(PoisonError::into_inner);
    let Some(reply) = *owed else { return };
    _ = match reply {
        Reply::Text => writeln!(io::stderr(), "stopped: {MESSAGE}"),
        _ => writeln!(
            io::stdout(),
            r#"{{"status": "unknown"{}, "stopped": "{MESSAGE}", "diagnostics": []}}"#,
            reply.empty_fields()
        ),
    };
    Exit::Stopped.end_process()
}
