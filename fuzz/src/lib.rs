//! The inputs of the fuzz targets. They are the cases of the seeded tests, drawn from a fuzzer's
//! bytes in place of a random generator.

#[path = "../../tests/oracle/mod.rs"]
pub mod oracle;

use arbitrary::{Arbitrary, Result, Unstructured};
use oracle::Dice;
use oracle::construction::BuildCase;
use oracle::listing::ListingCase;
use oracle::question::{QuestionCase, draw_world};
use oracle::session::Session;
use oracle::shapes::draw_steered;

/// Each choice takes one byte, so that a mutation changes few of them. Past the end all are 0.
impl Dice for Unstructured<'_> {
    fn below(&mut self, bound: usize) -> usize {
        self.choose_index(bound).unwrap_or(0)
    }
}

impl<'a> Arbitrary<'a> for QuestionCase {
    fn arbitrary(dice: &mut Unstructured<'a>) -> Result<Self> {
        Ok(draw_steered(dice, 2))
    }
}

impl<'a> Arbitrary<'a> for Session {
    fn arbitrary(dice: &mut Unstructured<'a>) -> Result<Self> {
        let world = draw_world(dice);
        Ok(Session::draw(dice, world))
    }
}

#[derive(Debug)]
pub enum Construction {
    Automaton(BuildCase),
    Listing(ListingCase),
}

impl<'a> Arbitrary<'a> for Construction {
    fn arbitrary(dice: &mut Unstructured<'a>) -> Result<Self> {
        let world = draw_world(dice);
        Ok(if dice.one_in(5) {
            Construction::Listing(ListingCase::draw(dice, world))
        } else {
            Construction::Automaton(BuildCase::draw(dice, world))
        })
    }
}
