//! What each kind of generator says about its states, against the words that they accept.
//!
//! A verdict seldom shows a wrong hint: keys hide most pairs from a test, and most words have
//! several runs. Here every pair of states is compared.

use std::collections::BTreeSet;

use fastrand::Rng;

use super::*;
use crate::budget::Budget;
use crate::language::{Language, Method, Options};
use crate::lazy::{AnyLazy, Context, Direction, Effort, Generator};
use crate::nfa::State;
use crate::nfa::fixtures::budgets;
use crate::{Dialect, ReadOptions};

/// The words with an even number of `b`, and at most so many `a`.
struct Rationed(u8);

impl Generator for Rationed {
    type State = (bool, u8);

    fn symbols(&self) -> Vec<String> {
        vec!["a".into(), "b".into()]
    }

    fn initial(&self) -> Vec<(bool, u8)> {
        vec![(true, self.0)]
    }

    fn successors(&self, &(even, left): &(bool, u8), out: &mut Vec<(usize, (bool, u8))>) {
        out.extend(left.checked_sub(1).map(|left| (0, (even, left))));
        out.push((1, (!even, left)));
    }

    fn accepts(&self, state: &(bool, u8)) -> bool {
        state.0
    }

    fn key(&self, state: &(bool, u8)) -> Option<u64> {
        Some(state.0.into())
    }

    fn subsumes(&self, strong: &(bool, u8), weak: &(bool, u8)) -> bool {
        strong.1 >= weak.1
    }
}

/// One of `forms`, in which each `_` stands for a plain pattern over `a` and `b`.
fn pattern(dice: &mut Rng, forms: &[&str], depth: u32) -> String {
    const PLAIN: [&str; 8] = ["a", "b", "[ab]", "[ab]*", "__", "__", "(?:_|_)", "(?:_)*"];
    let fill = |symbol: char, dice: &mut Rng| match symbol {
        '_' if depth == 0 => pattern(dice, &PLAIN[..4], 0),
        '_' => pattern(dice, &PLAIN, depth - 1),
        _ => symbol.into(),
    };
    forms[dice.usize(..forms.len())].chars().map(|symbol| fill(symbol, dice)).collect()
}

fn draw(dice: &mut Rng, expression: &str) -> Language {
    let mut read = |forms: &[&str], depth: u32| {
        ReadOptions::new().dialect(Dialect::JavaScript).pattern(&pattern(dice, forms, depth)).unwrap()
    };
    let operands = [
        ("x", read(&["__"], 2)),
        ("y", read(&["__"], 1)),
        ("gated", read(&["_c_"], 2)),
        ("counted", read(&["(?:_a){1,4}_", "_(?:b_){2,}", "(?:a{0,3}_b){2,4}"], 1)),
        ("looking", read(&["_(?!_b)_", "(?:_(?=_a)[ab])*_", "_(?<!a_)_(?=_b)_", "(?:(?!_ab)[ab]){1,3}_"], 1)),
        ("own", Language::generated(Rationed(dice.u8(..4))).unwrap()),
    ];
    Language::expression(expression, operands.iter().map(|(name, language)| (*name, language))).unwrap()
}

/// The reachable states, of which a set is a mask.
struct Table {
    states: Vec<State>,
    /// For each state its targets on each class, and last those of its silent steps.
    targets: Vec<Vec<u64>>,
    accepting: u64,
}

impl Table {
    fn of(generator: &AnyLazy, budget: &Budget) -> Option<Table> {
        let (cx, classes) = (&mut Context::new(budget), generator.class_count() as usize);
        let mut table = Table { states: Vec::new(), targets: Vec::new(), accepting: 0 };
        generator.initial(cx, &mut table.states).unwrap();
        while let Some(&state) = table.states.get(table.targets.len()) {
            let (mut edges, mut silent, mut row) = (Vec::new(), Vec::new(), vec![0; classes + 1]);
            generator.successors(state, None, cx, &mut edges).unwrap();
            generator.silent(state, cx, &mut silent).unwrap();
            let steps = edges.iter().map(|edge| (edge.class as usize, edge.target));
            for (class, target) in steps.chain(silent.iter().map(|&target| (classes, target))) {
                table.states.extend(Some(target).filter(|target| !table.states.contains(target)));
                let at = table.states.iter().position(|&known| known == target)?;
                row[class] |= 1u64.checked_shl(at as u32)?;
            }
            table.accepting |= u64::from(generator.accepts(state)).checked_shl(table.targets.len() as u32)?;
            table.targets.push(row);
        }
        Some(table)
    }

    fn step(&self, set: u64, class: usize) -> u64 {
        crate::util::ones(set, 0).fold(0, |all, at| all | self.targets[at as usize][class])
    }

    fn close(&self, set: u64) -> u64 {
        let wider = set | self.step(set, self.targets[0].len() - 1);
        if wider == set { set } else { self.close(wider) }
    }

    /// Whether the state at `strong` accepts every word of the one at `weak`.
    fn covers(&self, strong: usize, weak: usize) -> bool {
        let (mut seen, mut waiting) = (BTreeSet::new(), vec![[1 << strong, 1 << weak]]);
        while let Some(sets) = waiting.pop() {
            let sets = sets.map(|set| self.close(set));
            if sets[0] & self.accepting == 0 && sets[1] & self.accepting != 0 {
                return false;
            }
            if sets[1] & !sets[0] != 0 && seen.insert(sets) {
                let classes = 0..self.targets[0].len() - 1;
                waiting.extend(classes.map(|class| sets.map(|set| self.step(set, class))));
            }
        }
        true
    }
}

/// Checks all pairs of distinct states. Returns how many of them an antichain would prune, would
/// rule out without a test, and would test in vain.
fn check(generator: &AnyLazy, table: &Table, context: &str) -> [usize; 3] {
    let (mut counts, states) = ([0; 3], || table.states.iter().copied().enumerate());
    for ((high, strong), (low, weak)) in states().flat_map(|one| states().map(move |other| (one, other))) {
        let subsumes = generator.subsumes(strong, weak, &mut Effort::default());
        if strong == weak {
            assert!(subsumes, "a state does not subsume itself in {context}");
            continue;
        }
        assert!(!subsumes || table.covers(high, low), "a word is lost in {context}");
        let [own, other] = [strong, weak].map(|state| generator.summary(state));
        let implied = match [strong, weak].map(|state| generator.conditions(state, usize::MAX)) {
            [Some(own), Some(other)] => own.iter().all(|condition| other.contains(condition)),
            _ => true,
        };
        assert!(!subsumes || implied, "a condition is not met in {context}");
        let meets = own.key == other.key && own.signature.is_within(&other.signature);
        counts[if meets { 2 * usize::from(!subsumes) } else { 1 }] += 1;
    }
    counts
}

#[test]
fn subsumption_loses_no_word_and_summaries_let_it_prune_with_few_tests() {
    let deep = format!("{}~x{}", "(".repeat(8), " . own | y)".repeat(8));
    let (plain, counters) = ((Method::Auto, None), (Method::Auto, Some(Help::Counters)));
    for (expression, (method, help)) in [
        ("~x", plain),
        ("~x", (Method::Auto, Some(Help::Simulation))),
        ("~(x . y)", (Method::Sequential, None)),
        ("~gated", (Method::Gate, None)),
        ("~x & y", plain),
        ("~x . y | ~y", plain),
        ("~(~x . y)", plain),
        ("~own", plain),
        ("(x - y){2,4}", plain),
        ("y \\ ~x", plain),
        ("~x / y", plain),
        ("own", plain),
        ("counted", counters),
        ("~counted", counters),
        ("looking", counters),
        ("~looking", counters),
        (&deep, plain),
    ] {
        let mut counts = [0; 3];
        for (seed, budget) in (0..60).zip(budgets().iter().cycle()) {
            let language = draw(&mut Rng::with_seed(seed), expression);
            let bound = BoundOperands::bind(&[&language], &Options::default(), None, budget).unwrap();
            let mut lowering = Lowering::new(&bound, method, budget);
            let root = lowering.lower(Signed::new(&language, false)).unwrap();
            let strategy = Strategy { help, ..Strategy::of(method, Direction::BOTH[seed as usize / 2 % 2]) };
            let made =
                Compiler::new(&bound, &lowering.terms, strategy, &mut Vec::new(), budget).generator(root);
            if let Ok(generator) = made
                && let Some(table) = Table::of(&generator, budget)
            {
                let own = check(&generator, &table, &format!("{expression} with seed {seed}"));
                counts = std::array::from_fn(|at| counts[at] + own[at]);
            }
        }
        let [pruned, ruled_out, in_vain] = counts;
        assert!(pruned > 50 && ruled_out > 3 * in_vain, "{expression}: {counts:?}");
    }
}
