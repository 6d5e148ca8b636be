//! The labels of `@NFA-bits` as BDDs.

use std::cell::{Cell, RefCell};

use biodivine_lib_bdd::{Bdd, BddNode, BddPointer, BddVariable, op_function};

use super::cubes::Cubes;
use super::formula::{Parser, Step};
use super::keys::Keys;
use super::tokens::unquote;
use crate::alphabet::{Labels, variable_order};
use crate::budget::Budget;
use crate::error::Result;
use crate::format::sketch::Sketch;
use crate::format::text::{fault, placed};

const MAX_VARIABLES: usize = 4096;
/// The most nodes in the BDD of one guard, or of a part of it.
const MAX_NODES: usize = 1 << 18;

/// The meaning of the labels of `sketch`, which first stand on `lines`.
pub(super) fn interpret(sketch: &mut Sketch<'_>, keys: &Keys, lines: &[usize]) -> Result<Labels> {
    let budget = sketch.budget;
    let (mut parser, mut steps) = (Parser::new(), Vec::new());
    let within_limit = |parser: &Parser, line: usize| match parser.variables.len() {
        0..=MAX_VARIABLES => Ok(()),
        _ => Err(placed(fault(format!("there are more than {MAX_VARIABLES} variables")), line)),
    };
    for variable in keys.alphabet.iter().filter(|token| !keys.is_epsilon(token)) {
        parser.variables.intern(&unquote(variable), budget)?;
        within_limit(&parser, keys.alphabet_line)?;
    }
    let formulas = sketch.interpret(|label, text| {
        if keys.is_epsilon(text) {
            return Ok(None);
        }
        let (start, line) = (steps.len(), lines[label as usize]);
        parser.parse(text, &mut steps, budget).map_err(|error| placed(error, line))?;
        within_limit(&parser, line)?;
        Ok(Some((start..steps.len(), line)))
    })?;

    let mut order: Vec<(&str, u32)> = parser.variables.iter().zip(0..).collect();
    order.sort_unstable_by(|a, b| variable_order(a.0, b.0));
    let mut levels = vec![0; order.len()];
    (0..).zip(&order).for_each(|(level, &(_, variable))| levels[variable as usize] = level);

    let mut meter = budget.meter();
    let mut cubes = Cubes::default();
    let mut guards = Vec::with_capacity(formulas.len());
    for (range, line) in formulas {
        let steps = &steps[range];
        guards.push(match cubes.guard(steps, &levels, &mut meter)? {
            Some(guard) => guard,
            None => by_operations(steps, &levels, budget).map_err(|error| placed(error, line))?,
        });
    }
    Ok(Labels::Guards { variables: order.iter().map(|&(name, _)| name.to_owned()).collect(), guards })
}

/// Evaluates any formula, by one BDD operation for each operator.
fn by_operations(steps: &[Step], levels: &[u16], budget: &Budget) -> Result<Bdd> {
    let count = levels.len() as u16;
    let leaves = [BddNode::mk_zero(count), BddNode::mk_one(count)];
    let bdd = |nodes: &[BddNode]| Bdd::from_nodes(nodes).expect("leaves and at most one node are a BDD");
    let mut meter = budget.meter();
    let mut stack: Vec<Bdd> = Vec::new();
    for &step in steps {
        meter.tick(16)?;
        let value = match step {
            Step::Constant(value) => bdd(&leaves[..=usize::from(value)]),
            Step::Literal(variable, value) => {
                let variable = BddVariable::from_index(levels[variable as usize].into());
                let (low, high) = (BddPointer::from_bool(!value), BddPointer::from_bool(value));
                bdd(&[leaves[0], leaves[1], BddNode::mk_node(variable, low, high)])
            }
            Step::All(parts) | Step::Any(parts) => {
                let operator = if step == Step::All(parts) { op_function::and } else { op_function::or };
                // Neighbours are combined in rounds, so that a long list costs n log n, not n².
                let mut parts = stack.split_off(stack.len() - parts as usize);
                while parts.len() > 1 {
                    let combine = |pair: &[Bdd]| match pair {
                        [left, right] => apply(left, right, operator, budget),
                        _ => Ok(pair[0].clone()),
                    };
                    parts = parts.chunks(2).map(combine).collect::<Result<_>>()?;
                }
                parts.swap_remove(0)
            }
        };
        budget.grow(&mut stack, 1)?;
        stack.push(value);
    }
    Ok(stack.pop().expect("a formula has a value"))
}

type Operator = fn(Option<bool>, Option<bool>) -> Option<bool>;

/// The crate asks the operator about every pair of nodes. Once the budget is spent, it answers
/// "false" to all, which ends the operation at once.
fn apply(left: &Bdd, right: &Bdd, operator: Operator, budget: &Budget) -> Result<Bdd> {
    budget.check()?;
    let (meter, outcome) = (RefCell::new(budget.meter()), Cell::new(Ok(())));
    let result = Bdd::binary_op_with_limit(MAX_NODES, left, right, |left, right| {
        outcome.set(outcome.get().and_then(|()| meter.borrow_mut().tick(4)));
        if outcome.get().is_ok() { operator(left, right) } else { Some(false) }
    });
    outcome.get()?;
    result.ok_or_else(|| fault(format!("the guard needs a BDD of more than {MAX_NODES} nodes")))
}
