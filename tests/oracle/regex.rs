//! Random patterns that are rich in counts and in alternatives with common parts.

use lazyfa::{Language, ReadOptions};

use super::Dice;
use super::machine::{Letters, Machine};
use super::spelling::World;

#[derive(Clone, Debug)]
pub enum Regex {
    Class(Letters),
    Sequence(Vec<Regex>),
    Either(Vec<Regex>),
    Repeat(Box<Regex>, usize, Option<usize>),
}

impl Regex {
    pub fn draw(dice: &mut impl Dice, letters: Letters, depth: usize) -> Regex {
        let parts = |dice: &mut _, count| {
            (0..count).map(|_| Regex::draw(dice, letters, depth - 1)).collect::<Vec<_>>()
        };
        match if depth == 0 { 0 } else { dice.below(8) } {
            0 => Regex::Class(dice.pick(&[0b10, 0b100, 0b10, 0b110, letters, 0x3F])),
            1..=2 => {
                let count = dice.pick(&[2, 3, 2, 0]);
                Regex::Sequence(parts(dice, count))
            }
            3 => Regex::Either(parts(dice, 2)),
            4 => {
                let pool = parts(dice, 3);
                let branch = |_| Regex::Sequence((0..dice.below(4)).map(|_| dice.pick(&pool)).collect());
                Regex::Either((0..3).map(branch).collect())
            }
            _ => {
                let (body, min) = (parts(dice, 1).remove(0), dice.below(4));
                Regex::Repeat(
                    Box::new(body),
                    min,
                    dice.pick(&[Some(min + 2), None, Some(min), Some(min + 1), Some(min + 4)]),
                )
            }
        }
    }

    /// The same pattern or one with a count changed, which makes questions about the two hard.
    pub fn varied(&self, dice: &mut impl Dice) -> Regex {
        match self {
            Regex::Class(_) => self.clone(),
            Regex::Sequence(parts) => Regex::Sequence(parts.iter().map(|part| part.varied(dice)).collect()),
            Regex::Either(parts) => Regex::Either(parts.iter().rev().map(|part| part.varied(dice)).collect()),
            Regex::Repeat(body, min, max) => {
                let (less, more) = dice.pick(&[(0, 0), (0, 0), (1, 0), (0, 1)]);
                Regex::Repeat(
                    Box::new(body.varied(dice)),
                    min.saturating_sub(less),
                    max.map(|max| max + more),
                )
            }
        }
    }

    fn text(&self) -> String {
        let texts = |parts: &[Regex]| parts.iter().map(Regex::text).collect::<Vec<_>>();
        match self {
            Regex::Class(0) => "[a&&b]".into(),
            Regex::Class(letters) => World::class(*letters),
            Regex::Sequence(parts) => texts(parts).concat(),
            Regex::Either(parts) => format!("({})", texts(parts).join("|")),
            Regex::Repeat(body, min, max) => {
                format!("({}){{{min},{}}}", body.text(), max.map_or(String::new(), |max| max.to_string()))
            }
        }
    }

    pub fn language(&self, search: bool) -> Language {
        ReadOptions::new().search(search).pattern(&self.text()).unwrap()
    }

    /// Thompson's automaton, with every copy written out.
    pub fn machine(&self, search: bool) -> Machine {
        let mut machine = Machine { states: 1, initial: vec![0], ..Machine::default() };
        let padding = Regex::Repeat(Box::new(Regex::Class(0x3F)), 0, (!search).then_some(0));
        machine.accepting =
            vec![Regex::Sequence(vec![padding.clone(), self.clone(), padding]).append(0, &mut machine)];
        machine
    }

    /// Adds paths from `from` to a new state, which it returns. None leads back to `from`.
    fn append(&self, from: usize, machine: &mut Machine) -> usize {
        let end = machine.states;
        machine.states += 1;
        let mut ends = Vec::new();
        match self {
            Regex::Class(letters) => machine.edges.extend((*letters != 0).then_some((from, *letters, end))),
            Regex::Sequence(parts) => ends.push(parts.iter().fold(from, |at, part| part.append(at, machine))),
            Regex::Either(parts) => ends.extend(parts.iter().map(|part| part.append(from, machine))),
            Regex::Repeat(body, min, max) => {
                ends.push((0..*min).fold(from, |at, _| body.append(at, machine)));
                for copy in 0..max.map_or(0, |max| max - min) {
                    ends.push(body.append(ends[copy], machine));
                }
                if max.is_none() {
                    ends.push(body.append(end, machine));
                }
            }
        }
        machine.edges.extend(ends.into_iter().map(|last| (last, 0, end)));
        end
    }
}
