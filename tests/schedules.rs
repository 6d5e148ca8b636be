//! The hand-overs between threads that take no lock, under thousands of schedules.
//!
//! Their source is compiled here against the primitives of `shuttle`, which chooses the thread that
//! runs at every atomic step.

#[allow(dead_code)]
#[path = "../src/sets"]
mod sets {
    pub(crate) mod eviction;
    pub(crate) mod table;

    mod sync {
        pub(super) use shuttle::sync::atomic::{AtomicU32, AtomicU64, AtomicUsize};
        pub(super) use shuttle::thread::yield_now;

        pub(super) const CHUNK: usize = 24;

        pub(super) fn prefetch<T>(_: &T) {}

        pub(super) fn zeros(count: usize) -> Option<Box<[AtomicU64]>> {
            Some((0..count).map(|_| AtomicU64::new(0)).collect())
        }
    }
}

mod error {
    #[derive(Debug)]
    pub(crate) enum Limit {
        Memory,
        Timeout,
    }
}

mod budget {
    use std::cell::Cell;

    #[derive(Debug)]
    pub(crate) enum Stop {
        Limit(#[allow(dead_code)] crate::error::Limit),
    }

    pub(crate) type Run<T> = Result<T, Stop>;

    /// Fails one look at the limits, if it is set.
    pub(crate) struct Budget(pub(crate) Cell<bool>);

    impl Budget {
        pub(crate) fn reserve(&self, _: usize) -> Run<()> {
            Ok(())
        }

        pub(crate) fn check(&self) -> Run<()> {
            if self.0.take() { Err(Stop::Limit(crate::error::Limit::Timeout)) } else { Ok(()) }
        }
    }
}

use std::sync::Arc;
use std::sync::atomic::Ordering::SeqCst;

use budget::Budget;
use sets::eviction::{EVICTED, evict};
use sets::table::Table;
use shuttle::sync::atomic::AtomicU32;
use shuttle::thread;

/// Each thread offers every key under an id of its own, while the table has to grow.
fn threads_fill_a_growing_table() {
    const THREADS: u32 = 3;
    const KEYS: std::ops::Range<u32> = 12..17;
    let (table, key_of) = (Arc::new(Table::default()), |id: u32| id / THREADS);
    let hash = |key: u32| ((key % 2) << 31) | (key % 3);
    let offer_all = |own: u32| {
        let table = table.clone();
        thread::spawn(move || {
            let budget = Budget((own == 0).into());
            let offer = |key: u32| loop {
                if let Ok(id) =
                    table.insert((hash(key), THREADS * key + own), |id| key_of(id) == key, &budget)
                {
                    return id;
                }
            };
            Vec::from_iter(KEYS.map(offer))
        })
    };
    let lists = Vec::from_iter(
        Vec::from_iter((0..THREADS).map(offer_all)).into_iter().map(|thread| thread.join().unwrap()),
    );
    let found = Vec::from_iter(KEYS.map(|key| table.find(hash(key), |id| key_of(id) == key).unwrap()));
    assert!(lists.iter().all(|list| *list == found), "{lists:?}");
    assert!(table.memory() > 256 * size_of::<u64>(), "it has not grown");
}

#[test]
fn a_table_gives_each_key_one_id_while_it_grows_and_a_limit_interrupts_that() {
    shuttle::check_random(threads_fill_a_growing_table, 1500);
    shuttle::check_pct(threads_fill_a_growing_table, 1500, 4);
}

#[test]
fn of_members_that_subsume_each_other_in_a_circle_one_always_stays() {
    let circle = || {
        let members = Arc::new([0, 1, 2].map(|_| AtomicU32::new(0)));
        let threads = [1, 2].map(|at| {
            let members = members.clone();
            thread::spawn(move || evict(&members[at], &members[(at + 1) % 3]))
        });
        evict(&members[0], &members[1]);
        threads.into_iter().for_each(|thread| _ = thread.join().unwrap());
        assert!(members.iter().any(|member| member.load(SeqCst) & EVICTED == 0));
    };
    shuttle::check_dfs(circle, None);
}
