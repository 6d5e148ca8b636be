//! The textbook constructions, on automata that are stored whole. Letters are small numbers.

use std::collections::{BTreeMap, BTreeSet, VecDeque};

/// A construction with more states than this gives `None`.
const MOST_STATES: usize = 600;

pub type Letter = usize;

/// An edge without a letter reads nothing.
#[derive(Clone, Debug, Default)]
pub struct Nfa {
    pub edges: BTreeMap<(usize, Option<Letter>), BTreeSet<usize>>,
    pub initial: BTreeSet<usize>,
    pub accepting: BTreeSet<usize>,
}

impl Nfa {
    /// One path for each word.
    pub fn of_words(words: &[Vec<Letter>]) -> Nfa {
        let (mut nfa, mut start) = (Nfa::default(), 0);
        for word in words {
            (start..).zip(word).for_each(|(state, &letter)| nfa.add(state, Some(letter), state + 1));
            nfa.initial.insert(start);
            nfa.accepting.insert(start + word.len());
            start += word.len() + 1;
        }
        nfa
    }

    pub fn add(&mut self, source: usize, letter: Option<Letter>, target: usize) {
        self.edges.entry((source, letter)).or_default().insert(target);
    }

    pub fn step(&self, states: &BTreeSet<usize>, letter: Option<Letter>) -> BTreeSet<usize> {
        states.iter().filter_map(|&state| self.edges.get(&(state, letter))).flatten().copied().collect()
    }

    /// `states` and all that they reach without reading.
    pub fn closure(&self, mut states: BTreeSet<usize>) -> BTreeSet<usize> {
        loop {
            let next = self.step(&states, None);
            if next.is_subset(&states) {
                return states;
            }
            states.extend(next);
        }
    }

    /// The subset construction. The empty set is a state like any other, which completes it.
    pub fn determinize(&self, alphabet: &[Letter]) -> Option<Dfa> {
        Dfa::explore(
            alphabet,
            self.closure(self.initial.clone()),
            |set, letter| self.closure(self.step(set, Some(letter))),
            |set| !set.is_disjoint(&self.accepting),
        )
    }
}

/// A complete deterministic automaton that starts in state 0 and reaches all its states.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Dfa {
    pub alphabet: Vec<Letter>,
    pub next: Vec<BTreeMap<Letter, usize>>,
    pub accepting: Vec<bool>,
}

impl Dfa {
    fn explore<S: Clone + Ord>(
        alphabet: &[Letter],
        start: S,
        step: impl Fn(&S, Letter) -> S,
        accepts: impl Fn(&S) -> bool,
    ) -> Option<Dfa> {
        let (mut numbers, mut states) = (BTreeMap::from([(start.clone(), 0)]), vec![start]);
        let mut next = Vec::new();
        while next.len() < states.len() {
            if states.len() > MOST_STATES {
                return None;
            }
            let mut row = BTreeMap::new();
            for &letter in alphabet {
                let target = step(&states[next.len()], letter);
                let number = *numbers.entry(target.clone()).or_insert(states.len());
                if number == states.len() {
                    states.push(target);
                }
                row.insert(letter, number);
            }
            next.push(row);
        }
        Some(Dfa { alphabet: alphabet.to_vec(), next, accepting: states.iter().map(accepts).collect() })
    }

    pub fn nothing(alphabet: &[Letter]) -> Option<Dfa> {
        Dfa::explore(alphabet, (), |(), _| (), |()| false)
    }

    pub fn empty_word(alphabet: &[Letter]) -> Option<Dfa> {
        Dfa::explore(alphabet, true, |_, _| false, |&at_start| at_start)
    }

    pub fn states(&self) -> std::ops::Range<usize> {
        0..self.next.len()
    }

    /// A word with a letter outside the alphabet is not accepted.
    pub fn accepts(&self, word: &[Letter]) -> bool {
        let end = word.iter().try_fold(0, |state, letter| self.next[state].get(letter).copied());
        end.is_some_and(|state| self.accepting[state])
    }

    /// For each state a shortest word that leads to it, the shorter words first.
    pub fn access_words(&self) -> Vec<Vec<Letter>> {
        let (mut words, mut seen) = (Vec::new(), BTreeSet::from([0]));
        let mut queue = VecDeque::from([(0, Vec::new())]);
        while let Some((state, word)) = queue.pop_front() {
            for (&letter, &target) in &self.next[state] {
                if seen.insert(target) {
                    queue.push_back((target, [&word[..], &[letter]].concat()));
                }
            }
            words.push(word);
        }
        words
    }

    pub fn shortest_word(&self) -> Option<Vec<Letter>> {
        self.access_words().into_iter().find(|word| self.accepts(word))
    }

    pub fn complement(&self) -> Dfa {
        Dfa { accepting: self.accepting.iter().map(|accepts| !accepts).collect(), ..self.clone() }
    }

    pub fn product(&self, other: &Dfa, rule: impl Fn(bool, bool) -> bool) -> Option<Dfa> {
        Dfa::explore(
            &self.alphabet,
            (0, 0),
            |&(a, b), letter| (self.next[a][&letter], other.next[b][&letter]),
            |&(a, b)| rule(self.accepting[a], other.accepting[b]),
        )
    }

    pub fn concat(&self, other: &Dfa) -> Option<Dfa> {
        let (mut nfa, offset) = (Nfa::default(), self.next.len());
        self.edges().for_each(|(source, letter, target)| nfa.add(source, Some(letter), target));
        other.edges().for_each(|(from, letter, to)| nfa.add(offset + from, Some(letter), offset + to));
        self.finals().for_each(|state| nfa.add(state, None, offset));
        nfa.initial.insert(0);
        nfa.accepting.extend(other.finals().map(|state| offset + state));
        nfa.determinize(&self.alphabet)
    }

    pub fn plus(&self) -> Option<Dfa> {
        let mut nfa = Nfa { initial: [0].into(), accepting: self.finals().collect(), ..Nfa::default() };
        self.edges().for_each(|(source, letter, target)| nfa.add(source, Some(letter), target));
        self.finals().for_each(|state| nfa.add(state, None, 0));
        nfa.determinize(&self.alphabet)
    }

    pub fn optional(&self) -> Option<Dfa> {
        self.product(&Dfa::empty_word(&self.alphabet)?, |a, b| a || b)
    }

    pub fn repeat(&self, min: u64, max: Option<u64>) -> Option<Dfa> {
        let further = if max.is_some() { self.optional()? } else { self.plus()?.optional()? };
        let mut copies = (0..max.unwrap_or(min + 1)).map(|copy| if copy < min { self } else { &further });
        copies.try_fold(Dfa::empty_word(&self.alphabet)?, |all, copy| Some(all.concat(copy)?.minimal()))
    }

    /// A state accepts if some word of `suffixes` leads from it to acceptance.
    pub fn right_quotient(&self, suffixes: &Dfa) -> Option<Dfa> {
        let step = |&(a, b): &(usize, usize), letter| (self.next[a][&letter], suffixes.next[b][&letter]);
        let both = |&(a, b): &(usize, usize)| self.accepting[a] && suffixes.accepting[b];
        let accepts =
            |state| Some(Dfa::explore(&self.alphabet, (state, 0), step, both)?.accepting.contains(&true));
        Some(Dfa { accepting: self.states().map(accepts).collect::<Option<_>>()?, ..self.clone() })
    }

    /// With each letter replaced by its image, or left out if it has none.
    pub fn relabel(&self, image: impl Fn(Letter) -> Option<Letter>) -> Option<Dfa> {
        let mut nfa = Nfa { initial: [0].into(), accepting: self.finals().collect(), ..Nfa::default() };
        self.edges().for_each(|(source, letter, target)| nfa.add(source, image(letter), target));
        nfa.determinize(&self.alphabet)
    }

    pub fn reverse(&self) -> Option<Dfa> {
        let mut nfa = Nfa { initial: self.finals().collect(), accepting: [0].into(), ..Nfa::default() };
        self.edges().for_each(|(source, letter, target)| nfa.add(target, Some(letter), source));
        nfa.determinize(&self.alphabet)
    }

    /// The words that are accepted after `prefix`, which is over the alphabet.
    pub fn after(&self, prefix: &[Letter]) -> Option<Dfa> {
        let step = |&state: &usize, letter| self.next[state][&letter];
        let start = prefix.iter().fold(0, |state, &letter| step(&state, letter));
        Dfa::explore(&self.alphabet, start, step, |&state| self.accepting[state])
    }

    /// Whether no word that can be continued to an accepted one is long enough to repeat a state.
    pub fn is_finite(&self) -> bool {
        let live = self.live_states();
        let step = |states: BTreeSet<usize>, _| {
            let targets = states.iter().flat_map(|&state| self.next[state].values().copied());
            targets.filter(|target| live.contains(target)).collect()
        };
        self.states().fold([0].into(), step).is_empty()
    }

    /// The number of words of a finite language, where a letter stands for `weight` symbols.
    pub fn count(&self, weight: impl Fn(Letter) -> u128) -> Option<u128> {
        let step = |counts: Vec<Option<u128>>, _| {
            let from = |state: usize| {
                self.next[state].iter().try_fold(u128::from(self.accepting[state]), |sum, (&letter, &to)| {
                    sum.checked_add(counts[to]?.checked_mul(weight(letter))?)
                })
            };
            self.states().map(from).collect()
        };
        self.states().fold(vec![Some(0); self.next.len()], step)[0]
    }

    /// Moore's algorithm: tell states apart by their successors' blocks until nothing changes.
    pub fn minimal(&self) -> Dfa {
        let (mut blocks, mut count) = (vec![0; self.next.len()], 0);
        loop {
            let mut numbers = BTreeMap::new();
            let renumber = |state: usize| {
                let targets: Vec<usize> = self.next[state].values().map(|&target| blocks[target]).collect();
                let fresh = numbers.len();
                *numbers.entry((self.accepting[state], blocks[state], targets)).or_insert(fresh)
            };
            blocks = self.states().map(renumber).collect();
            if std::mem::replace(&mut count, numbers.len()) == numbers.len() {
                break;
            }
        }
        let member: BTreeMap<usize, usize> = self.states().map(|state| (blocks[state], state)).collect();
        let step = |block: &usize, letter| blocks[self.next[member[block]][&letter]];
        Dfa::explore(&self.alphabet, blocks[0], step, |block| self.accepting[member[block]])
            .expect("merging states makes no more of them")
    }

    /// The states from which some word is accepted.
    pub fn live_states(&self) -> BTreeSet<usize> {
        let mut live: BTreeSet<usize> = self.finals().collect();
        loop {
            let known = live.len();
            let more: Vec<_> = self.edges().filter(|edge| live.contains(&edge.2)).collect();
            live.extend(more.iter().map(|edge| edge.0));
            if live.len() == known {
                return live;
            }
        }
    }

    pub fn edges(&self) -> impl Iterator<Item = (usize, Letter, usize)> {
        let row = |source: usize| self.next[source].iter().map(move |(&letter, &to)| (source, letter, to));
        self.states().flat_map(row)
    }

    pub fn finals(&self) -> impl Iterator<Item = usize> {
        self.states().filter(|&state| self.accepting[state])
    }
}
