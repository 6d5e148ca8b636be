//! Questions in the shapes that the engine's devices need. Plain random ones seldom reach them.

use lazyfa::Method;

use super::Dice;
use super::machine::Machine;
use super::program::{Binary, Node, Program};
use super::question::{Kind, Query, QuestionCase, Settings, draw_expression, draw_world};
use super::regex::Regex;
use super::spelling::{Form, World};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Shape {
    Expression,
    /// Two automata with nearly one language, for simulation, congruence and the quotient.
    Alike,
    Silent,
    /// Components in a row, for the sequential and the gate complement.
    Components,
    Counts,
    Lookaround,
    /// One language against a union of several, each of which is complemented.
    Cover,
    /// An intersection of several automata, which may be determinised.
    Meeting,
    /// Few words are missing and little is subsumed.
    Crowded,
}

fn automata(dice: &mut impl Dice, first: Machine, declared: u8) -> Vec<Node> {
    let forms = [&[Form::Builder; 10][..], &[Form::Generator, Form::OrderedGenerator]].concat();
    let machines = [first.varied(dice, declared), first];
    machines.map(|machine| Node::Operand { machine, declared, form: dice.pick(&forms) }).into()
}

fn patterns(dice: &mut impl Dice, looks: usize) -> Vec<Node> {
    let (depth, search) = (if looks == 0 { 3 } else { 2 }, dice.one_in(4));
    let first = Regex::draw(dice, 0b1110, depth);
    let tries = (0..4).map(|_| first.looking(dice, 0b1110, looks)).find(Regex::looks);
    let first = tries.unwrap_or(first);
    let second = if dice.one_in(3) { Regex::draw(dice, 0b1110, 2) } else { first.varied(dice) };
    [first, second].map(|regex| Node::Pattern { regex, search }).into()
}

/// A question of any shape, with this many `ways` to ask it.
pub fn draw_steered(dice: &mut impl Dice, ways: usize) -> QuestionCase {
    use Shape::*;
    let shape = dice.pick(&[
        Expression, Expression, Expression, Alike, Alike, Silent, Components, Counts, Lookaround, Cover,
        Meeting, Crowded,
    ]);
    let program = draw_program(dice, shape);
    let (last, kind) = (program.nodes.len() - 1, dice.pick(&[Kind::Included, Kind::Equivalent]));
    let query = match shape {
        Crowded if dice.one_in(2) => Query { kind: Kind::Universal, roots: [last; 2], given: None },
        Meeting => Query { kind: Kind::Included, roots: [last, 0], given: None },
        Alike | Components | Cover | Crowded => Query { kind, roots: [0, last], given: None },
        _ => Query::draw(dice, &program),
    };
    let mut draw = || {
        // A few cases are cheap only for the oracle, and would take most of the time.
        let any = Settings { max_states: 600, ..Settings::draw(dice) };
        let helped = Settings { method: Method::Auto, lowest: true, head_start: 20_000, ..any };
        match (shape, dice.below(3)) {
            (_, 0) | (Expression, _) => any,
            (Components, _) => Settings { method: dice.pick(&[Method::Sequential, Method::Gate]), ..any },
            (Crowded, 1) | (Meeting, _) => {
                Settings { method: dice.pick(&[Method::Forward, Method::Reverse]), lowest: true, ..any }
            }
            _ => helped,
        }
    };
    QuestionCase { settings: (0..ways).map(|_| draw()).collect(), program, query }
}

fn draw_program(dice: &mut impl Dice, shape: Shape) -> Program {
    let letters = dice.pick(&[0b11, 0b111]);
    let machine = match shape {
        Shape::Expression => {
            let world = draw_world(dice);
            return draw_expression(dice, world, 9);
        }
        Shape::Counts | Shape::Lookaround => None,
        Shape::Components => Some(Machine::partitioned(dice, 0b111)),
        Shape::Crowded | Shape::Cover | Shape::Meeting => Some(Machine::total(dice, letters, 2)),
        Shape::Alike => Some(Machine::draw(dice, letters)),
        Shape::Silent => {
            let mut machine = Machine::draw(dice, letters | 0b1000);
            machine.edges.iter_mut().for_each(|edge| edge.1 &= letters);
            Some(machine)
        }
    };
    let mut program = match machine {
        Some(machine) => {
            let declared = if shape == Shape::Components { 0b111 } else { letters };
            Program { world: World::Names, nodes: automata(dice, machine, declared) }
        }
        None => Program {
            world: World::Characters,
            nodes: patterns(dice, 2 * usize::from(shape == Shape::Lookaround)),
        },
    };
    match shape {
        Shape::Cover => {
            let more = Machine::draw(dice, letters);
            program.nodes.extend(automata(dice, more, letters));
            program.nodes.extend([Node::Binary(Binary::Union, 1, 2), Node::Binary(Binary::Union, 3, 4)]);
        }
        Shape::Meeting => {
            let more = Machine::total(dice, letters, 2);
            program.nodes.extend(automata(dice, more, letters));
            let meet = |a, b| Node::Binary(Binary::Intersection, a, b);
            program.nodes.extend([meet(1, 2), meet(3, 4)]);
        }
        Shape::Silent | Shape::Counts | Shape::Lookaround => {
            (0..dice.pick(&[0, 0, 1, 3])).for_each(|_| program.add_operator(dice));
        }
        _ => {}
    }
    program
}
