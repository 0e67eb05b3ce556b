//! Ctrl-C. It ends the process at once, except while there is a temporary file to remove.

use std::sync::atomic::{AtomicBool, Ordering::SeqCst};
use std::sync::{Arc, LazyLock};

use signal_hook::consts::SIGINT;
use signal_hook::flag;

pub const STATUS: u8 = 130;

static IMMEDIATE: LazyLock<Arc<AtomicBool>> = LazyLock::new(|| Arc::new(AtomicBool::new(true)));
static PENDING: LazyLock<Arc<AtomicBool>> = LazyLock::new(Arc::default);

pub fn install() {
    // If a handler is refused, the system's default still ends the process.
    if flag::register_conditional_shutdown(SIGINT, STATUS.into(), IMMEDIATE.clone()).is_ok() {
        let _ = flag::register(SIGINT, PENDING.clone());
    }
}

/// Runs `work`, which should poll [`is_pending`], and exits after it if an interrupt came.
pub fn deferred<T>(work: impl FnOnce() -> T) -> T {
    IMMEDIATE.store(false, SeqCst);
    let result = work();
    IMMEDIATE.store(true, SeqCst);
    if is_pending() {
        std::process::exit(STATUS.into());
    }
    result
}

pub fn is_pending() -> bool {
    PENDING.load(SeqCst)
}
