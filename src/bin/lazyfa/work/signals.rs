//! Ctrl-C and other signals.
//!
//! Signals only set the switch that all limits watch, so they need no thread, and an
//! interrupted run ends like one that met a limit.

use std::sync::atomic::{AtomicBool, Ordering::SeqCst};
use std::sync::{Arc, LazyLock};

use lazyfa::Cancel;
use signal_hook::consts::{SIGINT, SIGTERM};
use signal_hook::flag;

use crate::output::report::Exit;

/// Whether the process may be stuck in a write, where no limit is looked at.
static BLOCKING: LazyLock<Arc<AtomicBool>> = LazyLock::new(Arc::default);

/// Set by Ctrl-C. Where a handler cannot be registered, the signal keeps its default.
static INTERRUPTED: LazyLock<Arc<AtomicBool>> = LazyLock::new(|| {
    let interrupted = Arc::<AtomicBool>::default();
    flag::register(SIGINT, interrupted.clone()).ok();
    flag::register_conditional_shutdown(SIGINT, Exit::Unknown as i32, BLOCKING.clone()).ok();
    interrupted
});

/// The switch that Ctrl-C triggers.
pub(crate) fn interrupt() -> Cancel {
    INTERRUPTED.clone().into()
}

/// Runs `write`, which may wait for a reader for ever. Meanwhile Ctrl-C ends the process at once.
pub(crate) fn while_blocking<T>(write: impl FnOnce() -> T) -> T {
    BLOCKING.store(true, SeqCst);
    let result = write();
    BLOCKING.store(false, SeqCst);
    result
}

/// From now on a request to terminate acts like Ctrl-C, and a limit on the size of files makes a
/// write fail. Otherwise either would end the process and leave its temporary file.
pub(crate) fn terminate_gently() {
    flag::register(SIGTERM, INTERRUPTED.clone()).ok();
    #[cfg(unix)]
    flag::register(signal_hook::consts::SIGXFSZ, Arc::default()).ok();
}
