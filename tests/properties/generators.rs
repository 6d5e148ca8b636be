//! Users' own generators. Random ones, with and without subsumption, are among all operands.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use lazyfa::{Checker, Error, Generator, Language, Limit, Limits, Method, Passes};

use crate::oracle::Dice;
use crate::oracle::program::Node;
use crate::oracle::question::QuestionCase;
use crate::oracle::spelling::{Form, World};
use crate::{for_cases, pattern};

#[test]
fn generators_get_the_oracles_verdicts_under_every_operator() {
    let draw = |dice: &mut fastrand::Rng| {
        let mut case = QuestionCase::draw(dice, World::Names, 4);
        for node in &mut case.program.nodes {
            if let Node::Operand { form, .. } = node {
                *form = dice.pick(&[Form::Generator, Form::OrderedGenerator, Form::OrderedGenerator]);
            }
        }
        case
    };
    for_cases(700, draw, QuestionCase::check).expect_verdicts();
}

/// Words in which `b` never outnumbers `a` by more than the credit. Its states are endless.
struct Credit {
    ordered: bool,
}

impl Generator for Credit {
    type State = u64;

    fn symbols(&self) -> Vec<String> {
        vec!["a".into(), "b".into()]
    }

    fn initial(&self) -> Vec<u64> {
        vec![2]
    }

    fn successors(&self, &credit: &u64, out: &mut Vec<(usize, u64)>) {
        out.push((0, credit + 1));
        out.extend(credit.checked_sub(1).map(|less| (1, less)));
    }

    fn accepts(&self, _: &u64) -> bool {
        true
    }

    fn key(&self, _: &u64) -> Option<u64> {
        self.ordered.then_some(0)
    }

    fn subsumes(&self, strong: &u64, weak: &u64) -> bool {
        strong >= weak
    }
}

#[test]
fn subsumption_ends_a_search_of_endless_states() {
    let checker = Checker::new().limits(Limits::new().max_states(2000));
    let (ordered, plain) =
        [true, false].map(|ordered| Language::generated(Credit { ordered }).unwrap()).into();
    assert!(checker.included(&pattern("(a|ab)*bb"), &ordered).unwrap().holds());
    assert!(matches!(checker.included(&pattern("(a|ab)*bb"), &plain), Err(Error::GaveUp(Limit::States))));
    for credit in [ordered, plain] {
        let verdict = checker.clone().shortest(true).universal(&credit).unwrap();
        assert_eq!(verdict.witness().unwrap().text(), "bbb");
    }
}

/// A binary tree without an accepting state, whose methods panic at a chosen call.
struct Fragile {
    calls_left: Arc<AtomicU64>,
}

impl Fragile {
    fn call(&self) {
        assert!(self.calls_left.fetch_sub(1, Relaxed) != 1, "the generator broke");
    }
}

impl Generator for Fragile {
    type State = u32;

    fn symbols(&self) -> Vec<String> {
        vec!["a".into(), "b".into()]
    }

    fn initial(&self) -> Vec<u32> {
        self.call();
        vec![1]
    }

    fn successors(&self, &node: &u32, out: &mut Vec<(usize, u32)>) {
        self.call();
        out.extend((0..2).filter(|_| node < 128).map(|bit| (bit as usize, 2 * node + bit)));
    }

    fn accepts(&self, _: &u32) -> bool {
        self.call();
        false
    }

    fn key(&self, &node: &u32) -> Option<u64> {
        self.call();
        Some(u64::from(node % 64))
    }

    fn subsumes(&self, _: &u32, _: &u32) -> bool {
        self.call();
        false
    }
}

#[test]
fn a_panic_in_a_generator_reaches_the_caller_and_leaves_the_checker_usable() {
    for (round, calls) in (1..400).step_by(7).enumerate() {
        let calls_left = Arc::new(AtomicU64::new(calls));
        let tree = Language::generated(Fragile { calls_left: calls_left.clone() }).unwrap();
        let checker = Checker::new().lowest_thresholds(true).threads([1, 2, 9][round % 3]);
        let checker = checker.method([Method::Auto, Method::Reverse][round / 12 % 2]);
        let holds = || match round % 4 {
            0 => checker.empty(&tree).unwrap().holds(),
            1 => checker.included(&tree, &tree.star()).unwrap().holds(),
            2 => checker.empty(&tree.complement().complement().intersection(&tree.plus())).unwrap().holds(),
            _ => checker.build(&tree.concat(&tree).complement(), Passes::new()).unwrap().state_count() > 0,
        };
        let payload = catch_unwind(AssertUnwindSafe(holds)).expect_err("the panic was swallowed");
        assert_eq!(payload.downcast_ref::<&str>(), Some(&"the generator broke"));
        assert!(holds());
    }
}
