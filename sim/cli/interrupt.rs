//! Ctrl-C, as a flag that a run looks at between slices.

use std::sync::Once;
use std::sync::atomic::{AtomicBool, Ordering};

use super::Status;

static REQUESTED: AtomicBool = AtomicBool::new(false);

/// From now on Ctrl-C sets the flag. A second one before the flag is taken ends the process.
pub fn catch() {
    static INSTALLED: Once = Once::new();
    INSTALLED.call_once(|| {
        // Without a handler Ctrl-C still ends the process, only with no message.
        _ = ctrlc::set_handler(|| {
            if REQUESTED.swap(true, Ordering::Relaxed) {
                std::process::exit(Status::INTERRUPTED.0.into());
            }
        });
    });
}

/// Whether Ctrl-C was pressed since this was last asked.
pub fn take() -> bool {
    REQUESTED.swap(false, Ordering::Relaxed)
}
