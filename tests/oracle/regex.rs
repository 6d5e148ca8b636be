//! Random patterns that are rich in counts, in alternatives with common parts, and in lookaround.

use lazyfa::{Dialect, Language, ReadOptions};

use super::Dice;
use super::eager::{Dfa, Letter};
use super::machine::Letters;
use super::spelling::World;
use super::thompson::Thompson;

#[derive(Clone, Debug)]
pub enum Regex {
    Class(Letters),
    Sequence(Vec<Regex>),
    Either(Vec<Regex>),
    Repeat(Box<Regex>, usize, Option<usize>),
    Look { body: Box<Regex>, behind: bool, negated: bool },
}

pub const ANY: Letters = 0x3F;

impl Regex {
    pub fn draw(dice: &mut impl Dice, letters: Letters, depth: usize) -> Regex {
        let parts = |dice: &mut _, count| {
            (0..count).map(|_| Regex::draw(dice, letters, depth - 1)).collect::<Vec<_>>()
        };
        match if depth == 0 { 0 } else { dice.below(8) } {
            0 => Regex::Class(dice.pick(&[0b10, 0b100, 0b10, 0b110, letters, ANY])),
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

    /// This pattern with checks before or after some of its parts, nested up to `depth`.
    pub fn looking(&self, dice: &mut impl Dice, letters: Letters, depth: usize) -> Regex {
        let mut each =
            |parts: &[Regex]| parts.iter().map(|part| part.looking(dice, letters, depth)).collect();
        let inner = match self {
            Regex::Sequence(parts) => Regex::Sequence(each(parts)),
            Regex::Either(parts) => Regex::Either(each(parts)),
            Regex::Repeat(body, min, max) => {
                Regex::Repeat(Box::new(body.looking(dice, letters, depth)), *min, *max)
            }
            _ => self.clone(),
        };
        if depth == 0 || !dice.one_in(4) {
            return inner;
        }
        let (behind, size) = (dice.one_in(2), dice.below(3));
        let (mut body, gap) =
            (Regex::draw(dice, letters, size).looking(dice, letters, depth - 1), Regex::gap());
        if dice.one_in(3) {
            body = Regex::Sequence(if behind { vec![body, gap] } else { vec![gap, body] });
        }
        let look = Regex::Look { body: Box::new(body), behind, negated: dice.one_in(2) };
        Regex::Sequence(if behind != dice.one_in(4) { vec![inner, look] } else { vec![look, inner] })
    }

    pub fn gap() -> Regex {
        Regex::Repeat(Box::new(Regex::Class(ANY)), 0, None)
    }

    /// The same pattern or one with a count changed, which makes questions about the two hard.
    pub fn varied(&self, dice: &mut impl Dice) -> Regex {
        match self {
            Regex::Class(_) => self.clone(),
            Regex::Sequence(parts) => Regex::Sequence(parts.iter().map(|part| part.varied(dice)).collect()),
            Regex::Either(parts) => Regex::Either(parts.iter().rev().map(|part| part.varied(dice)).collect()),
            &Regex::Look { ref body, behind, negated } => {
                Regex::Look { body: Box::new(body.varied(dice)), behind, negated }
            }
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
            Regex::Class(0) => r"[^\s\S]".into(),
            Regex::Class(letters) => World::class(*letters),
            Regex::Sequence(parts) => texts(parts).concat(),
            Regex::Either(parts) => format!("({})", texts(parts).join("|")),
            Regex::Look { body, behind, negated } => {
                format!(
                    "(?{}{}{})",
                    if *behind { "<" } else { "" },
                    if *negated { '!' } else { '=' },
                    body.text()
                )
            }
            Regex::Repeat(body, min, max) => {
                format!("({}){{{min},{}}}", body.text(), max.map_or(String::new(), |max| max.to_string()))
            }
        }
    }

    pub fn looks(&self) -> bool {
        self.text().contains("(?")
    }

    /// JavaScript is the dialect whose lookbehind may have any length. Its search also tries the place between
    /// the halves of a character, which the oracle's letters do not have.
    pub fn language(&self, search: bool) -> Language {
        match self.looks() {
            true => ReadOptions::new()
                .dialect(Dialect::JavaScript)
                .flags("u")
                .pattern(&self.padded(search).text()),
            false => ReadOptions::new().search(search).pattern(&self.text()),
        }
        .unwrap()
    }

    fn padded(&self, search: bool) -> Regex {
        if search { Regex::Sequence(vec![Regex::gap(), self.clone(), Regex::gap()]) } else { self.clone() }
    }

    pub fn dfa(&self, search: bool, alphabet: &[Letter]) -> Option<Dfa> {
        Thompson::of(&[Some(&self.padded(search))], alphabet)
    }
}
