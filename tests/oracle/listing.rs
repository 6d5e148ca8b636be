//! The words of a finite language, and the quotients of any, are the oracle's.

use std::collections::BTreeSet;
use std::ops::RangeInclusive;

use lazyfa::{Checker, Error, Language, Method};

use super::census::Census;
use super::construction::compare;
use super::eager::{Dfa, Letter};
use super::machine::{Letters, Machine, members};
use super::program::{Languages, Node, Program, Unary};
use super::question::{Settings, draw_alphabet};
use super::spelling::{Form, World};
use super::{Dice, Outcome};

#[derive(Clone, Debug)]
pub struct ListingCase {
    program: Program,
    given: Option<Letters>,
    settings: Settings,
    /// The word of the quotients, once the letters outside the alphabet are left out.
    affix: Vec<Letter>,
    /// Those of the words that are counted and drawn.
    lengths: RangeInclusive<u64>,
}

impl ListingCase {
    pub fn draw(dice: &mut impl Dice, world: World) -> ListingCase {
        let settings = Settings { shortest: false, max_states: 3000, ..Settings::draw(dice) };
        let (operands, operators) = (1 + dice.below(3), dice.below(5));
        let mut program = Program::draw(dice, world, operands, operators);
        if dice.one_in(2) {
            program.nodes.push(Node::Unary(Unary::Complement, program.nodes.len() - 1));
        }
        let affix = (0..dice.below(4)).map(|_| dice.pick(&[1, 2, 1, 0, 3])).collect();
        let given = draw_alphabet(dice, world);
        let lengths = dice.pick(&[0, 0, 1, 2, 4])..=dice.below(7) as u64;
        ListingCase { program, given, settings, affix, lengths }
    }

    /// Runs `check` on the language and its alphabet, unless that is too much for the oracle.
    fn with_census(&self, check: impl Fn(Census<'_>, Letters) -> Vec<Outcome>) -> Vec<(Method, Outcome)> {
        let (world, root) = (self.program.world, self.program.nodes.len() - 1);
        let (declared, symbolic) = self.program.alphabet(&[root]);
        let (alphabet, symbolic) = (self.given.unwrap_or(declared), symbolic && self.given.is_none());
        let Some(expected) = self.program.evaluate(&[root], alphabet).and_then(|mut dfas| dfas.pop()) else {
            return vec![(self.settings.method, Outcome::TooLarge)];
        };
        let (language, settings) = (&self.program.language(root, &mut Languages::new()), self.settings);
        let checker = &settings.apply(&Checker::new(), world, self.given);
        let census = Census { world, settings, checker, language, expected: &expected, symbolic };
        check(census, alphabet).into_iter().map(|outcome| (settings.method, outcome)).collect()
    }

    pub fn check(&self) -> Vec<(Method, Outcome)> {
        self.with_census(|census, alphabet| self.check_list_and_quotients(&census, alphabet))
    }

    pub fn check_census(&self) -> Vec<(Method, Outcome)> {
        self.with_census(|census, _| census.check(&self.lengths).to_vec())
    }

    fn check_list_and_quotients(&self, census: &Census<'_>, alphabet: Letters) -> Vec<Outcome> {
        let &Census { world, checker, language, expected, symbolic, .. } = census;
        let mut affix = self.affix.clone();
        affix.retain(|letter| members(alphabet).contains(letter));
        let quotient = |ours: lazyfa::Result<Language>, expected: Option<Dfa>| match (ours, expected) {
            (Ok(ours), Some(expected)) => {
                let form = if symbolic { Form::Symbolic } else { Form::Builder };
                compare(&ours, &world.language(&Machine::of(&expected), alphabet, form), &expected, world)
            }
            (Err(error), _) => self.settings.excuse(&error),
            (_, None) => Outcome::TooLarge,
        };
        let mirrored: Vec<Letter> = affix.iter().rev().copied().collect();
        let before = expected.reverse().and_then(|reversed| reversed.after(&mirrored)?.reverse());
        vec![
            self.check_list(checker, language, expected, symbolic),
            quotient(checker.left_quotient(language, world.symbols(&affix)), expected.after(&affix)),
            quotient(checker.right_quotient(language, world.symbols(&affix)), before),
        ]
    }

    fn check_list(&self, checker: &Checker, language: &Language, expected: &Dfa, symbolic: bool) -> Outcome {
        const SHOWN: usize = 100;
        let list = match checker.list(language) {
            Ok(list) => list,
            Err(Error::Refused(_)) if !expected.is_finite() => return Outcome::Fails,
            Err(error) => return self.settings.excuse(&error),
        };
        assert!(expected.is_finite(), "an infinite language was listed");
        let (world, words) = (self.program.world, list.iter().take(SHOWN).collect::<BTreeSet<_>>());
        for word in &words {
            let letters: Vec<Letter> = word.iter().map(|symbol| world.letter(symbol)).collect();
            assert!(expected.accepts(&letters), "{word:?} was listed");
        }
        assert_eq!(words.len() as u128, list.count().unwrap_or(u128::MAX).min(SHOWN as u128));
        // The number of bit vectors depends on which variables the operands happen to name.
        if !(symbolic && world == World::Bits) {
            assert_eq!(
                list.count(),
                expected.count(|letter| if symbolic { World::characters(letter) } else { 1 })
            );
        }
        Outcome::Holds
    }
}
