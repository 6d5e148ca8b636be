//! The textbook constructions, on automata that are stored whole. Letters are small numbers.

use std::collections::{BTreeMap, BTreeSet, VecDeque};
use std::hash::Hash;

use ahash::AHashMap;
use fixedbitset::FixedBitSet;

/// A construction with more states than this gives `None`.
const MOST_STATES: usize = 600;

/// One of 0 to 7.
pub type Letter = usize;

/// An edge without a letter reads nothing.
#[derive(Clone, Debug, Default)]
pub struct Nfa {
    /// Those of each state.
    pub edges: Vec<Vec<(Option<Letter>, usize)>>,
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
        self.edges.resize(self.edges.len().max(source.max(target) + 1), Vec::new());
        self.edges[source].push((letter, target));
    }

    fn targets(&self, state: usize, letter: Option<Letter>) -> impl Iterator<Item = usize> {
        self.edges.get(state).into_iter().flatten().filter(move |edge| edge.0 == letter).map(|edge| edge.1)
    }

    pub fn step(&self, states: &BTreeSet<usize>, letter: Option<Letter>) -> BTreeSet<usize> {
        states.iter().flat_map(|&state| self.targets(state, letter)).collect()
    }

    /// `states` and all that they reach without reading.
    fn closure(&self, mut states: Vec<usize>) -> FixedBitSet {
        let count = self.edges.len().max(self.initial.last().map_or(0, |last| last + 1));
        let mut set = FixedBitSet::with_capacity(count);
        while let Some(state) = states.pop() {
            if !set.put(state) {
                states.extend(self.targets(state, None));
            }
        }
        set
    }

    /// The subset construction. The empty set is a state like any other, which completes it.
    pub fn determinize(&self, alphabet: &[Letter]) -> Option<Dfa> {
        Dfa::explore(
            alphabet,
            self.closure(self.initial.iter().copied().collect()),
            |set, letter| {
                self.closure(set.ones().flat_map(|state| self.targets(state, Some(letter))).collect())
            },
            |set| self.accepting.iter().any(|&state| set.contains(state)),
        )
    }
}

/// A complete deterministic automaton that starts in state 0 and reaches all its states.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Dfa {
    pub alphabet: Vec<Letter>,
    /// For each state and letter the target, which is 0 for a letter outside the alphabet.
    pub next: Vec<[usize; 8]>,
    pub accepting: Vec<bool>,
}

impl Dfa {
    fn explore<S: Clone + Eq + Hash>(
        alphabet: &[Letter],
        start: S,
        step: impl Fn(&S, Letter) -> S,
        accepts: impl Fn(&S) -> bool,
    ) -> Option<Dfa> {
        let (mut numbers, mut states) = (AHashMap::from([(start.clone(), 0)]), vec![start]);
        let mut next = Vec::new();
        while next.len() < states.len() {
            if states.len() > MOST_STATES {
                return None;
            }
            let mut row = [0; 8];
            for &letter in alphabet {
                let target = step(&states[next.len()], letter);
                row[letter] = *numbers.entry(target).or_insert_with_key(|target| {
                    states.push(target.clone());
                    states.len() - 1
                });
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
        word.iter().all(|letter| self.alphabet.contains(letter))
            && self.accepting[word.iter().fold(0, |state, &letter| self.next[state][letter])]
    }

    /// For each state a shortest word that leads to it, the shorter words first.
    pub fn access_words(&self) -> Vec<Vec<Letter>> {
        let (mut words, mut seen) = (Vec::new(), BTreeSet::from([0]));
        let mut queue = VecDeque::from([(0, Vec::new())]);
        while let Some((state, word)) = queue.pop_front() {
            for (letter, target) in self.row(state) {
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
            |&(a, b), letter| (self.next[a][letter], other.next[b][letter]),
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
        let step = |&(a, b): &(usize, usize), letter| (self.next[a][letter], suffixes.next[b][letter]);
        let both = |&(a, b): &(usize, usize)| self.accepting[a] && suffixes.accepting[b];
        let accepts =
            |state| Some(Dfa::explore(&self.alphabet, (state, 0), step, both)?.accepting.contains(&true));
        Some(Dfa { accepting: self.states().map(accepts).collect::<Option<_>>()?, ..self.clone() })
    }

    /// With each letter replaced by its image, or left out if it has none.
    pub fn relabel(&self, image: impl Fn(Letter) -> Option<Letter>, alphabet: &[Letter]) -> Option<Dfa> {
        let mut nfa = Nfa { initial: [0].into(), accepting: self.finals().collect(), ..Nfa::default() };
        self.edges().for_each(|(source, letter, target)| nfa.add(source, image(letter), target));
        nfa.determinize(alphabet)
    }

    pub fn reverse(&self) -> Option<Dfa> {
        let mut nfa = Nfa { initial: self.finals().collect(), accepting: [0].into(), ..Nfa::default() };
        self.edges().for_each(|(source, letter, target)| nfa.add(target, Some(letter), source));
        nfa.determinize(&self.alphabet)
    }

    /// The words that are accepted after `prefix`, which is over the alphabet.
    pub fn after(&self, prefix: &[Letter]) -> Option<Dfa> {
        let step = |&state: &usize, letter| self.next[state][letter];
        let start = prefix.iter().fold(0, |state, &letter| step(&state, letter));
        Dfa::explore(&self.alphabet, start, step, |&state| self.accepting[state])
    }

    /// Whether the states on the way to acceptance can be removed one by one, each after its successors.
    pub fn is_finite(&self) -> bool {
        let mut left = self.live_states();
        while let Some(&last) =
            left.iter().rfind(|&&state| self.row(state).all(|edge| !left.contains(&edge.1)))
        {
            left.remove(&last);
        }
        left.is_empty()
    }

    /// The number of words of a finite language, where a letter stands for `weight` symbols.
    pub fn count(&self, weight: impl Fn(Letter) -> u128) -> Option<u128> {
        let step = |counts: Vec<Option<u128>>, _| {
            let from = |state: usize| {
                self.row(state).try_fold(u128::from(self.accepting[state]), |sum, (letter, to)| {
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
            let mut numbers = AHashMap::with_capacity(blocks.len());
            let renumber = |state: usize| {
                let (targets, fresh) = (self.next[state].map(|target| blocks[target] as u16), numbers.len());
                *numbers.entry((self.accepting[state], blocks[state], targets)).or_insert(fresh)
            };
            blocks = self.states().map(renumber).collect();
            if std::mem::replace(&mut count, numbers.len()) == numbers.len() {
                break;
            }
        }
        let member: BTreeMap<usize, usize> = self.states().map(|state| (blocks[state], state)).collect();
        let step = |block: &usize, letter| blocks[self.next[member[block]][letter]];
        Dfa::explore(&self.alphabet, blocks[0], step, |block| self.accepting[member[block]])
            .expect("merging states makes no more of them")
    }

    /// The states from which some word is accepted.
    pub fn live_states(&self) -> BTreeSet<usize> {
        let mut backward = Nfa { initial: self.finals().collect(), ..Nfa::default() };
        self.edges().for_each(|(source, _, target)| backward.add(target, None, source));
        backward.closure(self.finals().collect()).ones().collect()
    }

    pub fn row(&self, state: usize) -> impl Iterator<Item = (Letter, usize)> {
        self.alphabet.iter().map(move |&letter| (letter, self.next[state][letter]))
    }

    pub fn edges(&self) -> impl Iterator<Item = (usize, Letter, usize)> {
        self.states().flat_map(|source| self.row(source).map(move |(letter, to)| (source, letter, to)))
    }

    pub fn finals(&self) -> impl Iterator<Item = usize> {
        self.states().filter(|&state| self.accepting[state])
    }
}
