//! The search on many threads ends, and loses no state, under whatever schedules occur.

use std::collections::HashSet;
use std::sync::{Arc, Mutex};
use std::thread::ThreadId;

use lazyfa::{Checker, Generator, Language, Method, Order, Passes, Question};

use crate::oracle::question::{ORDERS, QuestionCase, Settings};
use crate::oracle::spelling::World;
use crate::oracle::{Dice, Outcome};
use crate::{for_cases, nth_from_end};

/// A binary tree with at most one accepting node: a search that drops any node on the way to it
/// gives the wrong verdict. It yields at odd moments, to vary the schedule.
struct Haystack {
    nodes: u32,
    needle: Option<u32>,
    visitors: Arc<Mutex<HashSet<ThreadId>>>,
}

impl Generator for Haystack {
    type State = u32;

    fn symbols(&self) -> Vec<String> {
        vec!["0".into(), "1".into()]
    }

    fn initial(&self) -> Vec<u32> {
        vec![1]
    }

    fn successors(&self, &node: &u32, out: &mut Vec<(usize, u32)>) {
        if node % 61 == self.nodes % 61 {
            self.visitors.lock().unwrap().insert(std::thread::current().id());
            std::thread::yield_now();
        }
        out.extend((0..2).map(|bit| (bit as usize, 2 * node + bit)).filter(|edge| edge.1 <= self.nodes));
    }

    fn accepts(&self, &node: &u32) -> bool {
        self.needle == Some(node)
    }

    /// A key alone lets no state subsume another.
    fn key(&self, &node: &u32) -> Option<u64> {
        (node < 8).then_some(0)
    }

    fn distance(&self, &node: &u32) -> u32 {
        node.wrapping_mul(0x9E37_79B9) >> 28
    }
}

/// Searches one haystack, and returns how many threads were seen at it.
fn search(checker: &Checker, nodes: u32, needle: Option<u32>) -> usize {
    let visitors = Arc::default();
    let tree = Language::generated(Haystack { nodes, needle, visitors: Arc::clone(&visitors) }).unwrap();
    let report = checker.ask(Question::Empty(&tree));
    let found = report.verdict.unwrap().witness().map(|word| format!("1{}", word.text()));
    assert_eq!(found, needle.map(|node| format!("{node:b}")), "{checker:?}");
    if needle.is_none() {
        assert_eq!(report.stats.explored(), u64::from(nodes), "{checker:?}");
    }
    visitors.lock().unwrap().len()
}

#[test]
fn many_short_searches_on_more_threads_than_cores_visit_every_state_once() {
    let mut dice = fastrand::Rng::with_seed(1);
    let mut most_visitors = 0;
    for _ in 0..150 {
        let threads = dice.pick(&[2, 3, 9, 32]);
        let settings = Settings {
            threads,
            order: dice.pick(&ORDERS),
            shortest: dice.one_in(4),
            lowest: true,
            ..Settings::PLAIN
        };
        let nodes = dice.u32(1..600);
        let needle = dice.one_in(2).then(|| dice.u32(1..=nodes));
        most_visitors =
            most_visitors.max(search(&settings.apply(&Checker::new(), World::Names, None), nodes, needle));
    }
    assert!(most_visitors > 1);
}

#[test]
fn a_long_search_spreads_by_itself_and_a_short_one_does_not() {
    for order in [Order::Breadth, Order::Nearest] {
        let checker = Checker::new().threads(4).order(order);
        assert_eq!(search(&checker, 200, None), 1);
        let cores = std::thread::available_parallelism().unwrap().get();
        assert!(search(&checker, 100_000, None) >= cores.min(2));
        search(&checker, 100_000, Some(99_999));
    }
}

#[test]
fn callers_that_share_the_pool_each_get_their_own_answer() {
    let checker = Checker::new().threads(3).lowest_thresholds(true);
    std::thread::scope(|scope| {
        for caller in 0..6 {
            let checker = &checker;
            scope.spawn(move || {
                for n in 0..8 {
                    search(checker, 300 + n, (n % 2 == 0).then_some(290 - caller));
                }
            });
        }
    });
}

#[test]
fn subsumption_between_threads_keeps_verdicts_and_shortest_witnesses() {
    let draw = |dice: &mut fastrand::Rng| {
        let mut case = QuestionCase::draw(dice, World::Names, 3);
        for settings in &mut case.settings {
            let method = dice.pick(&[Method::Auto, Method::Forward, Method::Reverse]);
            *settings = Settings { threads: dice.pick(&[2, 3, 9]), lowest: true, method, ..*settings };
        }
        case
    };
    for_cases(500, draw, QuestionCase::check).expect(10, Outcome::Holds).expect(45, Outcome::Fails);
}

#[test]
fn a_built_automaton_does_not_depend_on_the_threads() {
    let written = |threads| {
        let checker = Checker::new().method(Method::Forward).lowest_thresholds(true).threads(threads);
        let automaton = checker.build(&nth_from_end(9).complement(), Passes::new()).unwrap();
        assert_eq!(automaton.state_count(), 512);
        let mut text = Vec::new();
        automaton.write(&mut text, lazyfa::Format::Mata).unwrap();
        text
    };
    assert!([2, 3, 9].into_iter().all(|threads| written(threads) == written(1)));
}
