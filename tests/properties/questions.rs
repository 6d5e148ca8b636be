//! Every question about plain automata, in every way of asking it.

use lazyfa::{Checker, Language, Method};

use crate::oracle::Outcome;
use crate::oracle::machine::Machine;
use crate::oracle::program::{Languages, Node, Program};
use crate::oracle::question::{KINDS, METHODS, ORDERS, Query, QuestionCase, Settings};
use crate::oracle::spelling::{Form, World};
use crate::{for_cases, pattern};

fn every_setting() -> Vec<Settings> {
    let mut all = Vec::new();
    for method in METHODS {
        for (order, shortest) in ORDERS.map(|order| (order, false)).into_iter().chain([(None, true)]) {
            for (lowest, threads) in [(false, 0), (true, 1), (true, 2), (true, 9)] {
                all.push(Settings { method, order, threads, shortest, lowest, ..Settings::PLAIN });
            }
        }
    }
    all
}

#[test]
fn named_symbols_get_the_oracles_verdicts() {
    for_cases(2500, |dice| QuestionCase::draw(dice, World::Names, 0), QuestionCase::check).expect_verdicts();
}

#[test]
fn bit_vector_guards_get_the_oracles_verdicts() {
    for_cases(600, |dice| QuestionCase::draw(dice, World::Bits, 0), QuestionCase::check).expect_verdicts();
}

#[test]
fn character_ranges_get_the_oracles_verdicts() {
    for_cases(800, |dice| QuestionCase::draw(dice, World::Characters, 0), QuestionCase::check)
        .expect_verdicts();
}

#[test]
fn no_combination_of_settings_changes_a_verdict() {
    let draw = |dice: &mut _| QuestionCase {
        settings: every_setting(),
        ..QuestionCase::draw(dice, World::Names, 1)
    };
    for_cases(40, draw, QuestionCase::check).expect(5, Outcome::Holds).expect(20, Outcome::Fails);
}

#[test]
fn degenerate_automata_get_the_oracles_verdicts() {
    let machine = |edges: &[_], initial: &[_], accepting: &[_]| Machine {
        states: 3,
        edges: edges.to_vec(),
        initial: initial.to_vec(),
        accepting: accepting.to_vec(),
    };
    let operands = [
        (Machine::default(), 0),
        (Machine::default(), 0b11),
        (machine(&[], &[0], &[0]), 0),
        (machine(&[], &[0], &[0]), 0b1),
        (machine(&[(0, 1, 0)], &[0], &[0]), 0b1),
        (machine(&[(0, 1, 0)], &[0], &[0]), 0b11),
        (machine(&[(0, 1, 0)], &[], &[0]), 0b1),
        (machine(&[(0, 1, 0), (1, 2, 2)], &[0], &[0]), 0b11),
        (machine(&[(0, 0, 1), (1, 0, 0)], &[0], &[2]), 0),
        (machine(&[(0, 0, 1), (1, 0, 2), (2, 0, 0), (1, 3, 1)], &[0], &[2]), 0b11),
    ];
    let operands =
        operands.map(|(machine, declared)| Node::Operand { machine, declared, form: Form::Builder });
    let program =
        Program { world: World::Names, nodes: [&operands[..], &[Node::Nothing, Node::EmptyWord]].concat() };
    let (count, mut made) = (program.nodes.len(), Languages::new());
    for roots in (0..count * count).map(|pair| [pair / count, pair % count]) {
        for kind in if roots[0] == roots[1] { &KINDS[..] } else { &KINDS[..2] } {
            for given in [None, Some(0), Some(0b101)] {
                let posed = Query { kind: *kind, roots, given }.pose(&program, &mut made).unwrap();
                for method in METHODS {
                    let outcome = posed
                        .check(&Checker::new(), Settings { method, shortest: true, ..Settings::PLAIN })
                        .0;
                    assert_ne!(outcome, Outcome::GaveUp);
                }
            }
        }
    }
}

#[test]
fn a_word_with_a_symbol_outside_the_alphabet_is_in_no_complement() {
    let only_a = Language::builder().initial(0).edge(0, "a", 1).accepting(1).finish().unwrap();
    assert!(only_a.complement().accepts(["a", "a"]).unwrap());
    assert!(!only_a.complement().accepts(["b"]).unwrap());
    assert!(Checker::new().alphabet(["a", "b"]).accepts(&only_a.complement(), ["b"]).unwrap());
    assert!(only_a.complement().union(&pattern("c")).accepts(["b"]).unwrap());
}

#[test]
fn many_classes_get_the_verdicts_of_few() {
    // Past 128 classes, successors are remembered in another form.
    let ending = |symbols: u32, without: u32| {
        let mut builder = Language::builder();
        for symbol in 0..symbols {
            let name = format!("s{symbol}");
            builder.edge(0, &name, 0).edge(0, &name, 2 + symbol);
            if symbol != without {
                builder.edge(2 + symbol, &name, 1);
            }
        }
        builder.initial(0).accepting(1).finish().unwrap()
    };
    for method in [Method::Auto, Method::Forward, Method::Reverse] {
        let checker = Checker::new().method(method).shortest(true);
        let (all, most) = (ending(140, 140), ending(140, 133));
        assert!(checker.included(&most, &all).unwrap().holds());
        assert_eq!(checker.included(&all, &most).unwrap().witness().unwrap().symbols(), ["s133", "s133"]);
    }
}
