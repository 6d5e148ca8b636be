//! The threads that long work spreads over. None is started before it is needed.

use std::sync::Arc;

use parking_lot::Mutex;
use rayon::{ThreadPool, ThreadPoolBuilder};

use super::stop::Thresholds;
use super::system;

/// More threads than this are never started, whatever was asked for.
const MAX_THREADS: usize = 256;

/// The threads that a setting stands for: 0 is every core.
pub(crate) fn count(setting: usize) -> usize {
    match setting {
        0 => system::cores(),
        n => n.min(MAX_THREADS),
    }
}

/// The threads that one piece of work gains from: more than there are cores only wait for each other.
pub(crate) fn useful(setting: usize, thresholds: Thresholds) -> usize {
    if setting == 1 { 1 } else { count(setting).min(thresholds.pick(system::cores(), MAX_THREADS)) }
}

/// The shared pool of exactly `threads` threads. `None` means that the caller works alone,
/// because it asked for no threads or the system has none to give.
pub(crate) fn pool(threads: usize) -> Option<Arc<ThreadPool>> {
    static POOLS: Mutex<Vec<Arc<ThreadPool>>> = Mutex::new(Vec::new());
    if threads == 0 {
        return None;
    }
    let mut pools = POOLS.lock();
    if let Some(pool) = pools.iter().find(|pool| pool.current_num_threads() == threads) {
        return Some(pool.clone());
    }
    let builder = ThreadPoolBuilder::new().num_threads(threads).stack_size(8 << 20);
    let pool = Arc::new(builder.thread_name(|n| format!("lazyfa-{n}")).build().ok()?);
    pools.push(pool.clone());
    Some(pool)
}

/// Drops `value` on another thread. Freeing gigabytes takes longer than a caller whose time is
/// up should wait.
pub(crate) fn discard(value: impl Send + 'static) {
    if system::usage().resident > 64 << 20 {
        // If no thread can be started, the closure and its value are dropped right here.
        drop(std::thread::Builder::new().name("lazyfa-discard".into()).spawn(move || drop(value)));
    }
}
