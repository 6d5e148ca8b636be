//! The oracle's automaton for a pattern.

use std::collections::BTreeSet;

use super::eager::{Dfa, Letter, Nfa};
use super::machine::members;
use super::regex::{ANY, Regex};

/// The letter that marks the place of a check in a word.
const HERE: Letter = 6;

/// Thompson's automaton, with every copy written out.
#[derive(Default)]
pub struct Thompson<'a> {
    nfa: Nfa,
    last: usize,
    /// Each lookaround, and the words with one [`HERE`] at which it holds.
    looks: Vec<(&'a Regex, Dfa)>,
    /// The edges that read nothing, and can be taken only where the lookaround at that position holds.
    checks: Vec<(usize, usize, usize)>,
}

impl<'a> Thompson<'a> {
    /// The words of `parts` in a row, where `None` stands for [`HERE`].
    pub fn of(parts: &[Option<&'a Regex>], alphabet: &[Letter]) -> Option<Dfa> {
        let mut it = Thompson::default();
        let end = parts.iter().try_fold(0, |at, part| match part {
            Some(part) => it.append(part, at),
            None => {
                it.last += 1;
                it.nfa.add(at, Some(HERE), it.last);
                Some(it.last)
            }
        })?;
        it.nfa.initial.insert(0);
        it.nfa.accepting.insert(end);
        if it.looks.is_empty() { it.nfa } else { it.without_checks(alphabet)? }.determinize(alphabet)
    }

    /// Adds paths from `from` to a new state, which it returns. None leads back to `from`.
    fn append(&mut self, regex: &'a Regex, from: usize) -> Option<usize> {
        self.last += 1;
        let (end, mut ends) = (self.last, Vec::new());
        match regex {
            Regex::Class(letters) => {
                members(*letters).iter().for_each(|&it| self.nfa.add(from, Some(it), end))
            }
            Regex::Sequence(parts) => {
                ends.push(parts.iter().try_fold(from, |at, part| self.append(part, at))?)
            }
            Regex::Either(parts) => {
                ends = parts.iter().map(|part| self.append(part, from)).collect::<Option<_>>()?
            }
            Regex::Repeat(body, min, max) => {
                ends.push((0..*min).try_fold(from, |at, _| self.append(body, at))?);
                for copy in 0..max.map_or(0, |max| max - min) {
                    ends.push(self.append(body, ends[copy])?);
                }
                if max.is_none() {
                    ends.push(self.append(body, end)?);
                }
            }
            Regex::Look { body, behind, negated } => {
                let known = self.looks.iter().position(|look| std::ptr::eq(look.0, regex));
                self.checks.push((from, known.unwrap_or(self.looks.len()), end));
                if known.is_none() {
                    let (gap, body) = (Regex::gap(), Some(&**body));
                    let (first, second) = if *behind { (body, None) } else { (None, body) };
                    let matching =
                        Thompson::of(&[Some(&gap), first, second, Some(&gap)], &members(ANY | 1 << HERE))?;
                    self.looks
                        .push((regex, if *negated { matching.complement() } else { matching }.minimal()));
                }
            }
        }
        ends.into_iter().for_each(|last| self.nfa.add(last, None, end));
        Some(end)
    }

    /// Runs each lookaround's automaton beside this one. A check starts a copy of it that reads [`HERE`], and
    /// all copies have to accept in the end.
    fn without_checks(&self, alphabet: &[Letter]) -> Option<Nfa> {
        type State = (usize, Vec<usize>, BTreeSet<(usize, usize)>);
        let start: State = (0, vec![0; self.looks.len()], BTreeSet::new());
        let (mut numbers, mut states) = (ahash::AHashMap::from([(start.clone(), 0)]), vec![start]);
        let mut nfa = Nfa { initial: [0].into(), ..Nfa::default() };
        let step = |look: usize, state: usize, letter: Letter| self.looks[look].1.next[state][letter];
        for source in 0..1500 {
            let Some((own, runs, copies)) = states.get(source).cloned() else { return Some(nfa) };
            let mut add = |letter, target: State| {
                // A copy that has failed for good ends the path, and one that has succeeded for good is done.
                let settled = |&(look, state): &(usize, usize)| {
                    let dfa = &self.looks[look].1;
                    dfa.next[state][..HERE].iter().all(|&next| next == state).then_some(dfa.accepting[state])
                };
                if target.2.iter().all(|copy| settled(copy) != Some(false)) {
                    let open = target.2.into_iter().filter(|copy| settled(copy).is_none()).collect();
                    let number = numbers.entry((target.0, target.1, open)).or_insert_with_key(|target| {
                        states.push(target.clone());
                        states.len() - 1
                    });
                    nfa.add(source, letter, *number);
                }
            };
            for &(letter, target) in self.nfa.edges.get(own).into_iter().flatten() {
                match letter {
                    None | Some(HERE) => add(letter, (target, runs.clone(), copies.clone())),
                    Some(read) if alphabet.contains(&read) => {
                        let runs = runs.iter().enumerate().map(|(look, &state)| step(look, state, read));
                        let copies = copies.iter().map(|&(look, state)| (look, step(look, state, read)));
                        add(letter, (target, runs.collect(), copies.collect()));
                    }
                    Some(_) => {}
                }
            }
            for &(_, look, target) in self.checks.iter().filter(|check| check.0 == own) {
                let copies = copies.iter().copied().chain([(look, step(look, runs[look], HERE))]);
                add(None, (target, runs.clone(), copies.collect()));
            }
            let succeeded = copies.iter().all(|&(look, state)| self.looks[look].1.accepting[state]);
            nfa.accepting.extend((succeeded && self.nfa.accepting.contains(&own)).then_some(source));
        }
        None
    }
}
