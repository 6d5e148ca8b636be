//! Formulas as sets of states: `q1 | q2` lists two, and `!q1 & !q2` is every state but those.

use ahash::AHashSet;

use super::formula::{Parser, Step};
use super::tokens::before_comment;
use crate::budget::{Budget, Run};
use crate::error::Result;
use crate::format::names::States;
use crate::format::sketch::Sketch;
use crate::format::text::fault;
use crate::nfa::State;

/// Some states, or all but some.
pub(super) struct StateSet {
    named: AHashSet<State>,
    all_but: bool,
}

impl StateSet {
    fn complement(self) -> Self {
        StateSet { all_but: !self.all_but, ..self }
    }

    /// Takes time in proportion to the smaller of the two.
    fn union(self, other: Self) -> Self {
        let (mut small, mut large) =
            if self.named.len() < other.named.len() { (self, other) } else { (other, self) };
        if small.all_but {
            small.named.retain(|state| large.named.contains(state) == large.all_but);
            return small;
        }
        for state in small.named {
            if large.all_but {
                large.named.remove(&state)
            } else {
                large.named.insert(state)
            };
        }
        large
    }

    pub(super) fn list_into(self, list: &mut Vec<State>, states: &States, budget: &Budget) -> Run<()> {
        if self.all_but {
            return states.list_into(list, |state| !self.named.contains(&state), budget);
        }
        list.extend(self.named);
        Ok(())
    }
}

pub(super) fn evaluate(text: &str, sketch: &mut Sketch<'_>) -> Result<StateSet> {
    let (mut parser, mut steps) = (Parser::new(), Vec::new());
    parser.parse(before_comment(text)?.trim_ascii(), &mut steps, sketch.budget)?;
    let mut meter = sketch.budget.meter();
    let mut stack: Vec<StateSet> = Vec::new();
    for step in steps {
        meter.tick(16)?;
        let set = match step {
            Step::Constant(all_but) => StateSet { named: AHashSet::new(), all_but },
            Step::Literal(name, value) => {
                StateSet { named: [sketch.state(parser.variables.get(name))?].into(), all_but: !value }
            }
            Step::Any(count) | Step::All(count) => {
                let parts = stack.split_off(stack.len() - count as usize);
                let conjunction = step == Step::All(count);
                if conjunction
                    && parts.iter().filter(|part| !part.all_but && !part.named.is_empty()).count() > 1
                {
                    return Err(fault(
                        "`&` between states needs an alternating automaton; list them with `|`",
                    ));
                }
                let dual = |set: StateSet| if conjunction { set.complement() } else { set };
                let mut union = StateSet { named: AHashSet::new(), all_but: false };
                for part in parts {
                    meter.tick(16)?;
                    union = union.union(dual(part));
                }
                dual(union)
            }
        };
        sketch.budget.grow(&mut stack, 1)?;
        stack.push(set);
    }
    Ok(stack.pop().expect("a formula has a value"))
}
