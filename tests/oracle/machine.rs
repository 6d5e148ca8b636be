//! Small random automata, in shapes that reach the different parts of the engine.

use std::ops::Range;

use super::Dice;
use super::eager::{Dfa, Letter, Nfa};

/// A set of letters, one to a bit. On an edge, the empty set stands for epsilon.
pub type Letters = u8;

pub fn members(letters: Letters) -> Vec<Letter> {
    (0..8).filter(|letter| letters >> letter & 1 != 0).collect()
}

#[derive(Clone, Debug, Default)]
pub struct Machine {
    pub states: usize,
    pub edges: Vec<(usize, Letters, usize)>,
    pub initial: Vec<usize>,
    pub accepting: Vec<usize>,
}

/// One of `letters` or, at times, several.
fn label(dice: &mut impl Dice, letters: Letters) -> Letters {
    if letters == 0 {
        return 0;
    }
    let one = 1 << dice.pick(&members(letters));
    match dice.below(6) {
        4 => one | dice.below(256) as Letters & letters,
        5 => letters,
        _ => one,
    }
}

fn among(dice: &mut impl Dice, states: &Range<usize>) -> usize {
    states.start + dice.below(states.len())
}

impl Machine {
    pub fn draw(dice: &mut impl Dice, letters: Letters) -> Machine {
        match dice.below(12) {
            0..=2 => Machine::sparse(dice, letters),
            3 | 4 => Machine::total(dice, letters, 1),
            5..=7 => Machine::total(dice, letters, 2),
            8 => Machine::ladder(dice, letters),
            _ => Machine::partitioned(dice, letters),
        }
    }

    /// Anything goes: no state, no initial one, useless ones, and cycles of epsilon edges.
    fn sparse(dice: &mut impl Dice, letters: Letters) -> Machine {
        let mut machine = Machine { states: dice.below(7), ..Machine::default() };
        if machine.states > 0 {
            let all = 0..machine.states;
            for _ in 0..dice.below(3 * machine.states + 2) {
                let letters = if dice.one_in(5) { 0 } else { letters };
                machine.connect(dice, &all, letters, &all);
            }
            machine.initial = (0..dice.pick(&[1, 1, 1, 2, 2, 3, 0])).map(|_| among(dice, &all)).collect();
            machine.accepting = (0..dice.pick(&[1, 1, 2, 2, 3, 4, 0])).map(|_| among(dice, &all)).collect();
        }
        machine
    }

    /// Up to `fanout` edges for nearly every state and letter. With most states accepting, the
    /// rejected words are few and long, so a search that prunes too much misses them.
    pub fn total(dice: &mut impl Dice, letters: Letters, fanout: usize) -> Machine {
        let mut machine = Machine { states: 1 + dice.below(10), initial: vec![0], ..Machine::default() };
        let generous = dice.one_in(2);
        for source in 0..machine.states {
            for letter in members(letters) {
                let count = if dice.one_in(8) { 0 } else { 1 + dice.below(fanout) };
                machine.edges.extend((0..count).map(|_| (source, 1 << letter, dice.below(machine.states))));
            }
            machine.accepting.extend((dice.one_in(4) != generous).then_some(source));
        }
        machine
    }

    /// A long path with a few side edges, whose sets of states take several words.
    fn ladder(dice: &mut impl Dice, letters: Letters) -> Machine {
        let states = 2 + dice.below(110);
        let rungs = [label(dice, letters), label(dice, letters), letters];
        let edges = (1..states).map(|state| (state - 1, rungs[state % 3], state)).collect();
        let mut machine = Machine { states, edges, initial: vec![0], accepting: vec![states - 1] };
        for _ in 0..dice.below(4) {
            let source = dice.below(states);
            machine.connect(dice, &(source..source + 1), letters, &(source..states));
        }
        machine.initial.extend((0..dice.below(4)).map(|_| dice.below(states)));
        machine
    }

    /// Components in a row, with no edge back. If the edges between two of them read letters that
    /// one side lacks, they form a gate.
    pub fn partitioned(dice: &mut impl Dice, letters: Letters) -> Machine {
        let gate = match members(letters) {
            choices if choices.len() > 1 && !dice.one_in(3) => 1 << dice.pick(&choices),
            _ => 0,
        };
        let (mut machine, mut parts) = (Machine::default(), Vec::<Range<usize>>::new());
        let (count, with_gate_letters) = (2 + dice.below(2), dice.below(4));
        for position in 0..count {
            let part = machine.states..machine.states + 1 + dice.below(4);
            let inside = if position == with_gate_letters { letters } else { letters & !gate };
            machine.states = part.end;
            for state in part.start + 1..part.end {
                machine.edges.push((state - 1, label(dice, inside), state));
            }
            for _ in 0..dice.below(part.len() + 2) {
                machine.connect(dice, &part, inside, &part);
            }
            if let Some(before) = parts.last() {
                let across = if gate == 0 { letters } else { gate };
                machine.edges.push((before.end - 1, label(dice, across), part.start));
                for _ in 0..dice.below(3) {
                    let from = dice.pick(&parts);
                    machine.connect(dice, &from, across, &part);
                }
            }
            parts.push(part);
        }
        let all = 0..machine.states;
        machine.initial = [0].into_iter().chain(dice.one_in(4).then(|| among(dice, &all))).collect();
        machine.accepting = (0..dice.below(3)).map(|_| among(dice, &all)).chain([all.end - 1]).collect();
        machine
    }

    fn connect(&mut self, dice: &mut impl Dice, from: &Range<usize>, letters: Letters, to: &Range<usize>) {
        self.edges.push((among(dice, from), label(dice, letters), among(dice, to)));
    }

    /// A machine with the same language or nearly so, which makes questions about the two hard.
    pub fn varied(&self, dice: &mut impl Dice, letters: Letters) -> Machine {
        let mut machine = self.clone();
        for _ in 0..if self.edges.is_empty() { 0 } else { 1 + dice.below(3) } {
            let (all, edge) = (0..machine.states, dice.below(machine.edges.len()));
            match dice.below(5) {
                0 => machine.connect(dice, &all, letters, &all),
                1 if machine.edges.len() > 1 => drop(machine.edges.remove(edge)),
                2 => machine.accepting.push(among(dice, &all)),
                _ => machine.split_target(edge),
            }
        }
        machine
    }

    /// Leads `edge` to a new copy of its target.
    fn split_target(&mut self, edge: usize) {
        let (old, new) = (self.edges[edge].2, self.states);
        let copies: Vec<_> =
            self.edges.iter().filter(|edge| edge.0 == old).map(|e| (new, e.1, e.2)).collect();
        self.edges.extend(copies);
        self.edges[edge].2 = new;
        self.states += 1;
        if self.accepting.contains(&old) {
            self.accepting.push(new);
        }
    }

    /// How far apart a builder's numbers for its states are. Far-apart ones make the builder renumber.
    pub fn spacing(&self) -> u32 {
        if self.edges.len() % 4 == 3 { 100_003 } else { 1 }
    }

    pub fn of(dfa: &Dfa) -> Machine {
        let edges = dfa.edges().map(|(source, letter, target)| (source, 1 << letter, target)).collect();
        Machine { states: dfa.next.len(), edges, initial: vec![0], accepting: dfa.finals().collect() }
    }

    pub fn nfa(&self) -> Nfa {
        let mut nfa = Nfa::default();
        for &(source, letters, target) in &self.edges {
            members(letters).into_iter().for_each(|letter| nfa.add(source, Some(letter), target));
            if letters == 0 {
                nfa.add(source, None, target);
            }
        }
        nfa.initial.extend(&self.initial);
        nfa.accepting.extend(&self.accepting);
        nfa
    }
}
