//! Proves mutual exclusion in a token ring for every number of processes at once.
//!
//! `cargo run --example token_ring`
//!
//! This is regular model checking. A configuration is a word with one letter for each process, a
//! set of configurations is a language, and a step is a transducer. Steps alone never reach a
//! fixpoint, since the token can always be one place further in a longer ring. So each round also
//! merges states that look alike, after Bouajjani, Habermehl and Vojnar, "Abstract Regular Model
//! Checking". That only adds configurations, so a fixpoint without a bad one is a proof.

use std::collections::HashMap;

use lazyfa::{Automaton, Checker, Language, Passes, Result, Verdict};

/// A process is `i`dle, is `w`aiting for the token, holds the `t`oken, or is `c`ritical.
const LETTERS: [&str; 4] = ["i", "w", "t", "c"];
const INITIAL: &str = "ti*";
const BAD: &str = ".*c.*c.*";

/// A transducer that turns the first word into the second. `*` copies any number of processes.
type Rule = (&'static str, &'static str);

const CORRECT: &[Rule] = &[
    ("*i*", "*w*"),   // A process asks for the token.
    ("*c*", "*t*"),   // It leaves the critical section.
    ("*ti*", "*it*"), // The token moves on,
    ("*tw*", "*ic*"), // and a process that waits for it enters.
    ("i*t", "t*i"),   // The same two steps from the last process to the first.
    ("w*t", "c*i"),
];

/// The fault: the last process hands the token to a waiting first one before it has left.
const EARLY_HANDOVER: Rule = ("w*c", "c*c");

enum Outcome {
    /// This set holds the initial configurations and no bad one, and no step leaves it.
    Safe { invariant: Automaton, rounds: usize },
    /// Configurations from an initial to a bad one, each one step after the other.
    Unsafe { trace: Vec<String> },
}

/// The configurations that are one step after one of `set`: its product with each transducer.
fn image(set: &Automaton, rules: &[Rule]) -> Result<Language> {
    let (mut product, mut place) = (Language::builder(), 0);
    let pair = |place: u32, state: u32| place * set.states().end + state;
    for (before, after) in rules {
        set.initial().for_each(|state| _ = product.initial(pair(place, state)));
        for at in 0..before.len() {
            let (read, written) = (&before[at..=at], &after[at..=at]);
            for state in set.states() {
                let source = pair(place, state);
                if read == "*" {
                    product.epsilon(source, pair(place + 1, state));
                    for transition in set.transitions(state) {
                        for letter in transition.symbols() {
                            product.edge(source, &letter, pair(place, transition.target()));
                        }
                    }
                } else {
                    for target in set.successors(state, read) {
                        product.edge(source, written, pair(place + 1, target));
                    }
                }
            }
            place += 1;
        }
        set.accepting().for_each(|state| _ = product.accepting(pair(place, state)));
        place += 1;
    }
    product.finish()
}

/// Merges the states of `dfa` that look the same for `depth` letters. For one depth there are only
/// finitely many results, so a growing chain of them ends.
fn widen(dfa: &Automaton, depth: usize) -> Result<Language> {
    let mut blocks: Vec<u32> = dfa.states().map(|state| dfa.is_accepting(state).into()).collect();
    for _ in 0..depth {
        let (mut numbers, block) = (HashMap::new(), |state: u32| blocks[state as usize]);
        let refine = |state| {
            let ahead = LETTERS.map(|letter| dfa.successors(state, letter).next().map(block));
            let fresh = numbers.len() as u32;
            *numbers.entry((block(state), ahead)).or_insert(fresh)
        };
        blocks = dfa.states().map(refine).collect();
    }
    let (mut merged, block) = (Language::builder(), |state: u32| blocks[state as usize]);
    dfa.initial().for_each(|state| _ = merged.initial(block(state)));
    dfa.accepting().for_each(|state| _ = merged.accepting(block(state)));
    for state in dfa.states() {
        for letter in LETTERS {
            for target in dfa.successors(state, letter) {
                merged.edge(block(state), letter, block(target));
            }
        }
    }
    merged.finish()
}

struct System {
    checker: Checker,
    initial: Language,
    bad: Language,
    rules: Vec<Rule>,
}

impl System {
    fn new(rules: &[Rule], bad: &str) -> Result<Self> {
        let checker = Checker::new().alphabet(LETTERS).shortest(true);
        let (initial, bad) = (Language::pattern(INITIAL)?, Language::pattern(bad)?);
        Ok(System { checker, initial, bad, rules: rules.to_vec() })
    }

    /// Ends for every system that is unsafe. For a safe one it may not: the question is undecidable.
    fn verify(&self) -> Result<Outcome> {
        let (checker, mut depth) = (&self.checker, 0);
        loop {
            let (mut reached, mut steps) = (checker.minimize(&self.initial)?, 0);
            while checker.empty(&reached.language().intersection(&self.bad))?.holds() {
                let (old, new) = (reached.language(), image(&reached, &self.rules)?);
                if checker.included(&new, &old)?.holds() {
                    return Ok(Outcome::Safe { invariant: reached, rounds: steps });
                }
                reached = checker.minimize(&widen(&checker.minimize(&old.union(&new))?, depth)?)?;
                steps += 1;
            }
            if let Some(trace) = self.trace(steps)? {
                return Ok(Outcome::Unsafe { trace });
            }
            // Only the merging made that configuration reachable. Start again and merge less.
            depth += 1;
        }
    }

    /// A shortest run to a bad configuration, if there is one of at most `steps` steps.
    fn trace(&self, steps: usize) -> Result<Option<Vec<String>>> {
        let checker = &self.checker;
        let (mut earlier, mut layer) = (Vec::new(), checker.minimize(&self.initial)?);
        let mut trace = loop {
            match checker.empty(&layer.language().intersection(&self.bad))? {
                Verdict::Fails(configuration) => break vec![configuration.text()],
                Verdict::Holds if earlier.len() == steps => return Ok(None),
                Verdict::Holds => earlier.push(layer.language()),
            }
            layer = checker.minimize(&image(&layer, &self.rules)?)?;
        };
        let backward: Vec<Rule> = self.rules.iter().map(|&(before, after)| (after, before)).collect();
        for layer in earlier.iter().rev() {
            let later = checker.build(&Language::words([&trace[0]])?, Passes::new())?;
            let verdict = checker.empty(&image(&later, &backward)?.intersection(layer))?;
            trace.insert(0, verdict.witness().expect("each layer is the image of the one before").text());
        }
        Ok(Some(trace))
    }
}

fn main() -> Result<()> {
    for (name, rules) in [("correct", CORRECT), ("broken", &[CORRECT, &[EARLY_HANDOVER]].concat())] {
        match System::new(rules, BAD)?.verify()? {
            Outcome::Safe { invariant, rounds } => println!(
                "{name} ring: safe for any number of processes, by an invariant of {} states after {rounds} rounds",
                invariant.state_count()
            ),
            Outcome::Unsafe { trace } => println!("{name} ring: unsafe: {}", trace.join(" -> ")),
        }
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Whether a rule turns `from` into `to`, by the `regex` crate and without any automaton of ours.
    fn is_step(rules: &[Rule], from: &str, to: &str) -> bool {
        let fits = |side: &str, word: &str, other: &str| {
            let changed = |at: usize| word.as_bytes()[at] != other.as_bytes()[at];
            let marked: String = word
                .char_indices()
                .map(|(at, c)| if changed(at) { c.to_ascii_uppercase() } else { c })
                .collect();
            let side = side.replace('*', "(?-i:[a-z]*)");
            regex::Regex::new(&format!("(?i)^{side}$")).unwrap().is_match(&marked)
        };
        let applies = |&(before, after): &Rule| fits(before, from, to) && fits(after, to, from);
        from != to && from.len() == to.len() && rules.iter().any(applies)
    }

    fn trace_to(bad: &str, rules: &[Rule]) -> Result<Vec<String>> {
        let Outcome::Unsafe { trace } = System::new(rules, bad)?.verify()? else { panic!("{bad} is missed") };
        assert!(Language::pattern(INITIAL)?.accepts(trace[0].chars())?);
        assert!(trace.windows(2).all(|pair| is_step(rules, &pair[0], &pair[1])), "{trace:?}");
        assert!(Language::pattern(bad)?.accepts(trace[trace.len() - 1].chars())?);
        Ok(trace)
    }

    #[test]
    fn the_correct_ring_has_one_token_whatever_its_size() -> Result<()> {
        let Outcome::Safe { invariant, .. } = System::new(CORRECT, BAD)?.verify()? else { panic!("unsafe") };
        let set = invariant.language();
        assert!(Language::pattern(INITIAL)?.included_in(&set)?.holds());
        assert!(image(&invariant, CORRECT)?.included_in(&set)?.holds());
        assert!(set.included_in(&Language::pattern("[iw]*[tc][iw]*")?)?.holds());
        assert!(set.accepts(format!("{0}c{0}", "iw".repeat(500)).chars())?);
        Ok(())
    }

    #[test]
    fn the_broken_ring_lets_two_processes_enter() -> Result<()> {
        assert_eq!(trace_to(BAD, &[CORRECT, &[EARLY_HANDOVER]].concat())?, ["ti", "tw", "ic", "wc", "cc"]);
        Ok(())
    }

    #[test]
    fn a_configuration_that_only_a_large_ring_has_gets_a_shortest_trace() -> Result<()> {
        // The token moves six places, and the last process has to ask for it.
        assert_eq!(trace_to(".{6}c", CORRECT)?.len(), 1 + 7);
        Ok(())
    }
}
