//! The threads that long work spreads over. None is started before it is needed.

use std::sync::Arc;
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::time::Duration;

use parking_lot::Mutex;
use rayon::{ThreadPool, ThreadPoolBuilder};

use super::meter::Budget;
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
    static POOLS: Mutex<Pools> = Mutex::new(Pools { process: 0, pools: Vec::new() });
    if threads == 0 { None } else { POOLS.lock().get(std::process::id(), threads) }
}

/// The pools that one process has started.
struct Pools {
    process: u32,
    pools: Vec<Arc<ThreadPool>>,
}

impl Pools {
    fn get(&mut self, process: u32, threads: usize) -> Option<Arc<ThreadPool>> {
        if std::mem::replace(&mut self.process, process) != process {
            // A forked process has its parent's pools without their threads. To drop one would take
            // locks that those threads may have held.
            std::mem::forget(std::mem::take(&mut self.pools));
        }
        if let Some(pool) = self.pools.iter().find(|pool| pool.current_num_threads() == threads) {
            return Some(pool.clone());
        }
        let builder = ThreadPoolBuilder::new().num_threads(threads).stack_size(8 << 20);
        let pool = Arc::new(builder.thread_name(|n| format!("lazyfa-{n}")).build().ok()?);
        self.pools.push(pool.clone());
        Some(pool)
    }
}

/// Runs `work` in `pool`, while the calling thread [attends](attend) to it.
pub(crate) fn install<T: Send>(pool: &ThreadPool, budget: &Budget, work: impl FnOnce() -> T + Send) -> T {
    // A thread of a pool must not block, since the work may be queued behind it.
    if budget.job.0.bounds.on_progress.is_none() || rayon::current_thread_index().is_some() {
        return pool.install(work);
    }
    let (sender, receiver) = mpsc::channel();
    let result = pool.in_place_scope(|scope| {
        scope.spawn(move |_| drop(sender.send(work())));
        attend(&receiver, budget)
    });
    result.expect("the scope passes a panic on")
}

/// Waits for a message, or until no sender is left, and reports progress meanwhile. A host may be able
/// to look for signals only on the thread that called.
pub(crate) fn attend<T>(receiver: &Receiver<T>, budget: &Budget) -> Option<T> {
    loop {
        // First, since a long call can consist of short waits.
        budget.job.report_progress(false);
        match receiver.recv_timeout(Duration::from_millis(10)) {
            Err(RecvTimeoutError::Timeout) => {}
            message => return message.ok(),
        }
    }
}

/// Drops `value` on another thread. Freeing gigabytes takes longer than a caller whose time is
/// up should wait.
pub(crate) fn discard(value: impl Send + 'static) {
    if system::usage().resident > 64 << 20 {
        // If no thread can be started, the closure and its value are dropped right here.
        drop(std::thread::Builder::new().name("lazyfa-discard".into()).spawn(move || drop(value)));
    }
}

#[cfg(test)]
mod tests {
    use std::thread;

    use super::super::{Cancel, Limits};
    use super::*;

    #[test]
    fn another_process_gets_pools_of_its_own() {
        let mut pools = Pools { process: 0, pools: Vec::new() };
        let [first, again, forked] = [1, 1, 2].map(|process| pools.get(process, 1).unwrap());
        assert!(Arc::ptr_eq(&first, &again) && !Arc::ptr_eq(&first, &forked));
    }

    #[test]
    fn the_calling_thread_reports_progress_while_a_pool_works() {
        let (cancel, caller) = (Cancel::new(), thread::current().id());
        let limits = Limits::new().cancel_with(&cancel).timeout(Duration::from_secs(60));
        let budget = Budget::start(&limits.on_progress(move |_| {
            if thread::current().id() == caller {
                cancel.cancel();
            }
        }));
        let wait = || loop {
            match budget.job.overdue() {
                Some(limit) => return limit,
                None => thread::sleep(Duration::from_millis(1)),
            }
        };
        assert_eq!(install(&pool(2).unwrap(), &budget, wait), crate::Limit::Cancelled);
    }
}
