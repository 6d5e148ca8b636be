//! One checker answers any sequence of definitions, drops and questions as the oracle does.

use lazyfa::{Checker, Method};

use super::construction::Recipe;
use super::program::{Languages, Program};
use super::question::{Query, Settings};
use super::spelling::World;
use super::{Dice, Outcome};

/// A language is defined by the first step that needs it, and anew after it was dropped.
#[derive(Clone, Debug)]
pub enum Step {
    Ask(Query, Settings),
    Build(Recipe, Settings),
    Drop(usize),
    DropAll,
}

#[derive(Clone, Debug)]
pub struct Session {
    pub program: Program,
    pub capacity: Option<usize>,
    pub steps: Vec<Step>,
}

impl Session {
    pub fn draw(dice: &mut impl Dice, world: World) -> Session {
        let capacity = dice.pick(&[None, None, Some(0), Some(9000), Some(40_000)]);
        let (operands, operators, length) = (1 + dice.below(5), dice.below(5), 1 + dice.below(20));
        let program = Program::draw(dice, world, operands, operators);
        let mut step = || {
            let (mut settings, node) = (Settings::draw(dice), dice.below(program.nodes.len()));
            // Work that a limit cuts short stays in the cache, and must not spoil what follows.
            if dice.one_in(4) {
                settings.max_states = dice.below(12) as u64;
            }
            match dice.below(12) {
                0..=7 => Step::Ask(Query::draw(dice, &program), settings),
                8 => Step::Build(Recipe::draw(dice, world, node), settings),
                9 | 10 => Step::Drop(node),
                _ => Step::DropAll,
            }
        };
        Session { steps: (0..length).map(|_| step()).collect(), capacity, program }
    }

    pub fn checker(&self) -> Checker {
        self.capacity.map_or_else(Checker::new, |bytes| Checker::new().cache_capacity(bytes))
    }

    pub fn check(&self, checker: &Checker, mut made: Languages) -> Vec<(Method, Outcome)> {
        let mut outcomes = Vec::new();
        for step in &self.steps {
            match step {
                Step::Ask(query, settings) => {
                    let posed = query.pose(&self.program, &mut made);
                    let outcome = posed.map_or(Outcome::TooLarge, |posed| posed.check(checker, *settings).0);
                    outcomes.push((settings.method, outcome));
                }
                Step::Build(recipe, settings) => {
                    outcomes
                        .push((settings.method, recipe.check(&self.program, &mut made, checker, *settings)));
                }
                Step::Drop(node) => drop(made.remove(node)),
                Step::DropAll => made.clear(),
            }
        }
        outcomes
    }
}
