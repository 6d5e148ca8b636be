//! Any number of verdicts against the oracle, with a count of what took part in them.
//!
//! ```sh
//! LAZYFA_VERDICTS=30000000 cargo test --release --test properties differential -- --nocapture
//! ```

use std::collections::{BTreeMap, BTreeSet};
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::thread;

use crate::oracle::Outcome;
use crate::oracle::program::Node;
use crate::oracle::question::{METHODS, QuestionCase};
use crate::oracle::shapes::draw_steered;
use crate::{check_case, first_seed};

/// Each question is asked in so many ways.
const WAYS: usize = 12;

/// Each device, and the words by which a line of the statistics shows it.
const DEVICES: [(&str, &str); 13] = [
    ("quotient", "bisimulation quotient"),
    ("simulation of one operand", "with simulation,"),
    ("simulation across operands", "simulation across"),
    ("bisimulation up to congruence", "up to congruence"),
    ("giving up subsumption", "without subsumption"),
    ("parallel phases", "several threads"),
    ("sequential complement", "with the sequential"),
    ("rear on demand", "on demand;"),
    ("gate complement", "with the gate"),
    ("counters", "with counters"),
    ("needed complements", "that it needs"),
    ("determinised operands", "over determinised"),
    ("word lists", "word lists:"),
];

#[derive(Default)]
struct Counts {
    questions: u64,
    outcomes: BTreeMap<Outcome, u64>,
    /// For each device, the verdicts in which it took part, and those of which it decided a goal.
    devices: [[u64; 2]; DEVICES.len()],
    /// The verdicts with each setting, kind of question, operator and kind of operand.
    traits: BTreeMap<String, u64>,
}

impl Counts {
    fn verdicts(&self) -> u64 {
        [Outcome::Holds, Outcome::Fails].iter().filter_map(|outcome| self.outcomes.get(outcome)).sum()
    }

    fn check(&mut self, case: &QuestionCase) {
        let before = self.verdicts();
        for (settings, outcome, stats) in case.answers() {
            *self.outcomes.entry(outcome).or_default() += 1;
            if !matches!(outcome, Outcome::Holds | Outcome::Fails) {
                continue;
            }
            let stats = stats.to_string();
            for (counts, (_, sign)) in
                self.devices.iter_mut().zip(DEVICES).filter(|it| stats.contains(it.1.1))
            {
                counts[0] += 1;
                counts[1] +=
                    u64::from(stats.lines().any(|line| line.contains(sign) && !line.contains("stopped")));
            }
            for name in [
                format!("method {:?}, {outcome:?}", settings.method),
                format!("order {:?}", settings.order),
                format!("threads {}", settings.threads),
                format!("shortest {}", settings.shortest),
                format!("lowest thresholds {}", settings.lowest),
            ] {
                *self.traits.entry(name).or_default() += 1;
            }
        }
        let (verdicts, nodes) = (self.verdicts() - before, case.program.below(&case.query.roots));
        let names = nodes.into_iter().map(|at| name(&case.program.nodes[at]));
        for name in BTreeSet::from_iter(names.chain([format!("question {:?}", case.query.kind)])) {
            *self.traits.entry(name).or_default() += verdicts;
        }
        self.questions += u64::from(verdicts > 0);
    }

    fn merge(mut self, other: Counts) -> Counts {
        self.questions += other.questions;
        other.outcomes.into_iter().for_each(|(key, count)| *self.outcomes.entry(key).or_default() += count);
        other.traits.into_iter().for_each(|(key, count)| *self.traits.entry(key).or_default() += count);
        let theirs = other.devices.as_flattened();
        self.devices.as_flattened_mut().iter_mut().zip(theirs).for_each(|(sum, count)| *sum += count);
        self
    }
}

fn name(node: &Node) -> String {
    let operator = |text: String| format!("operator {}", text.split('(').next().unwrap());
    match node {
        Node::Unary(unary, _) => operator(format!("{unary:?}")),
        Node::Binary(binary, ..) => operator(format!("{binary:?}")),
        Node::Operand { machine, .. } if machine.edges.iter().any(|edge| edge.1 == 0) => {
            "operand with silent steps".into()
        }
        Node::Operand { form, .. } => format!("operand {form:?}"),
        Node::Pattern { regex, .. } if regex.looks() => "operand with lookaround".into(),
        Node::Pattern { .. } => "operand Pattern".into(),
        Node::List { .. } => "operand List".into(),
        Node::Nothing | Node::EmptyWord => "operand Constant".into(),
    }
}

#[test]
fn every_operator_setting_and_device_gets_the_oracles_verdicts() {
    let wanted: u64 = std::env::var("LAZYFA_VERDICTS").map_or(60_000, |count| count.parse().unwrap());
    let (next, done) = (AtomicU64::new(first_seed()), AtomicU64::new(0));
    let work = || {
        /// Ends the other threads' work when one fails.
        struct End<'a>(&'a AtomicU64, u64);
        impl Drop for End<'_> {
            fn drop(&mut self) {
                self.0.fetch_max(self.1, Relaxed);
            }
        }
        let (mut counts, _end) = (Counts::default(), End(&done, wanted));
        while done.load(Relaxed) < wanted {
            let (before, seed) = (counts.verdicts(), next.fetch_add(1, Relaxed));
            check_case(seed, |dice| draw_steered(dice, WAYS), |case| counts.check(case));
            let all = done.fetch_add(counts.verdicts() - before, Relaxed);
            if seed % 100_000 == 99_999 {
                println!("seed {seed}: {all} verdicts");
            }
        }
        counts
    };
    let counts = thread::scope(|scope| {
        let threads =
            Vec::from_iter((0..thread::available_parallelism().unwrap().get()).map(|_| scope.spawn(work)));
        threads.into_iter().map(|thread| thread.join().unwrap()).fold(Counts::default(), Counts::merge)
    });

    let verdicts = counts.verdicts();
    let share = |count: u64| 100.0 * count as f64 / verdicts as f64;
    println!("{verdicts} verdicts on {} questions: {:?}", counts.questions, counts.outcomes);
    println!("{:<32}{:>10}{:>10}", "", "took part", "decided");
    for ((name, _), [part, decided]) in DEVICES.iter().zip(counts.devices) {
        println!("{name:<32}{:>9.1}%{:>9.1}%", share(part), share(decided));
    }
    counts.traits.iter().for_each(|(name, &count)| println!("{name:<32}{:>9.1}%", share(count)));
    let all = counts.devices.iter().map(|device| device[1]).chain(counts.traits.values().copied());
    assert!(all.map(share).all(|share| share >= 0.5), "something is rare");
    for outcome in [Outcome::Holds, Outcome::Fails] {
        assert!(share(counts.outcomes[&outcome]) > 25.0);
        assert!(
            METHODS
                .iter()
                .all(|method| counts.traits.contains_key(&format!("method {method:?}, {outcome:?}")))
        );
    }
    assert!(share(counts.outcomes.get(&Outcome::GaveUp).copied().unwrap_or(0)) < 5.0);
}
