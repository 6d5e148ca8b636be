//! Random expressions with shared parts, and their meaning to lazyfa and to the oracle.

use std::collections::{BTreeMap, BTreeSet};

use lazyfa::Language;

use super::Dice;
use super::eager::{Dfa, Letter, Nfa};
use super::machine::{Letters, Machine, members};
use super::regex::Regex;
use super::spelling::{Form, SINGLE, World};

/// An operand, or an operator over earlier nodes.
#[derive(Clone, Debug)]
pub enum Node {
    Operand {
        machine: Machine,
        declared: Letters,
        form: Form,
    },
    Pattern {
        regex: Regex,
        search: bool,
    },
    /// These words or, with `except`, all others.
    List {
        words: Vec<Vec<Letter>>,
        except: bool,
    },
    Nothing,
    EmptyWord,
    Unary(Unary, usize),
    Binary(Binary, usize, usize),
}

#[derive(Clone, Copy, Debug)]
pub enum Unary {
    Complement,
    Reverse,
    Star,
    Plus,
    Optional,
    /// The least count, and the greatest if there is one.
    Repeat(u64, Option<u64>),
    /// What becomes of the letters 1 to 3. One without an image is hidden.
    Relabel([Option<Letter>; 3]),
}

fn image(images: [Option<Letter>; 3], letter: Letter) -> Option<Letter> {
    if (1..4).contains(&letter) { images[letter - 1] } else { Some(letter) }
}

#[derive(Clone, Copy, Debug)]
pub enum Binary {
    Intersection,
    Union,
    Difference,
    SymmetricDifference,
    Concat,
    LeftQuotient,
    RightQuotient,
    /// With the rule's truth table.
    Combine(u8),
}

fn by_table(table: u8) -> impl Fn(bool, bool) -> bool {
    move |a, b| table >> (2 * u8::from(a) + u8::from(b)) & 1 != 0
}

#[derive(Clone, Debug)]
pub struct Program {
    pub world: World,
    pub nodes: Vec<Node>,
}

/// The languages of a program's nodes, each made when it is first needed.
pub type Languages = BTreeMap<usize, Language>;

impl Program {
    pub fn draw(dice: &mut impl Dice, world: World, operands: usize, operators: usize) -> Program {
        let mut program = Program { world, nodes: Vec::new() };
        let usual = match world {
            World::Names => dice.pick(&[0b11, 0b111, 0b11, 0b1, 0b11111]),
            World::Bits => dice.pick(&[0xFF, 0b1001_0110, 0b11]),
            World::Characters => dice.pick(&[0b110, 0b111, 0b11_1111]),
            World::Lists => dice.pick(&[0b110, 0b10, SINGLE]),
        };
        (0..operands).for_each(|_| program.add_operand(dice, usual));
        (0..operators).for_each(|_| program.add_operator(dice));
        program
    }

    fn add_operand(&mut self, dice: &mut impl Dice, usual: Letters) {
        let all = self.world.letters();
        let letters = if dice.one_in(6) { dice.below(256) as Letters & all } else { usual };
        if self.world == World::Lists && !dice.one_in(8) {
            let (letters, longest) = (members(letters & SINGLE | 0b10), 1 + dice.below(5));
            let count = dice.below(12);
            let word = |_| (0..dice.below(longest + 1)).map(|_| dice.pick(&letters)).collect();
            let words = (0..count).map(word).collect();
            return self.nodes.push(Node::List { words, except: !dice.one_in(3) });
        }
        if self.world == World::Characters && dice.one_in(4) {
            let depth = dice.pick(&[0, 0, 1]);
            let regex = Regex::draw(dice, letters, 2).looking(dice, letters, depth);
            return self.nodes.push(Node::Pattern { regex, search: dice.one_in(4) });
        }
        let machine = match self.nodes.last() {
            Some(Node::Operand { machine, .. }) if dice.one_in(2) => machine.varied(dice, letters),
            _ => Machine::draw(dice, letters),
        };
        let unused = if dice.one_in(6) { dice.below(256) as Letters & all } else { 0 };
        let declared = machine.edges.iter().fold(unused, |declared, edge| declared | edge.1);
        let named = dice.pick(&[
            Form::Builder,
            Form::Builder,
            Form::Builder,
            Form::Builder,
            Form::Generator,
            Form::OrderedGenerator,
        ]);
        self.nodes.push(match self.world {
            World::Names => Node::Operand { machine, declared, form: named },
            World::Characters | World::Lists if declared & !SINGLE == 0 && dice.one_in(2) => {
                Node::Operand { machine, declared, form: named }
            }
            _ => Node::Operand { machine, declared: all, form: Form::Symbolic },
        });
    }

    pub fn add_operator(&mut self, dice: &mut impl Dice) {
        use {Binary::*, Unary::*};
        let (a, b) = (self.draw_node(dice), dice.below(self.nodes.len()));
        let (a, b) = if dice.one_in(2) { (b, a) } else { (a, b) };
        self.nodes.push(match dice.below(20) {
            0..=2 => Node::Unary(Complement, a.max(b)),
            3..=5 => Node::Unary(dice.pick(&[Reverse, Star, Plus, Optional, Reverse]), a.max(b)),
            6..=8 => Node::Binary(Concat, a, b),
            9..=13 => Node::Binary(dice.pick(&[Intersection, Union, Difference, SymmetricDifference]), a, b),
            14 => Node::Binary(Combine(dice.below(16) as u8), a, b),
            15 => Node::Binary(dice.pick(&[LeftQuotient, RightQuotient]), a, b),
            16 | 17 => {
                let (min, more) = (dice.below(4) as u64, dice.below(4) as u64);
                Node::Unary(Repeat(min, (more < 3).then_some(min + more)), a.max(b))
            }
            18 if self.world != World::Bits => Node::Unary(
                Relabel([(); 3].map(|()| dice.pick(&[Some(1), Some(2), Some(3), None]))),
                a.max(b),
            ),
            _ => dice.pick(&[Node::Nothing, Node::EmptyWord]),
        });
    }

    /// Mostly one of the last nodes, which are the deepest.
    pub fn draw_node(&self, dice: &mut impl Dice) -> usize {
        let reach = dice.pick(&[1, 2, self.nodes.len()]).min(self.nodes.len());
        self.nodes.len() - 1 - dice.below(reach)
    }

    /// The nodes that `roots` are made of, themselves included. What is relabelled has an alphabet of its own,
    /// and counts as one node.
    pub fn below(&self, roots: &[usize]) -> BTreeSet<usize> {
        let mut used: BTreeSet<usize> = roots.iter().copied().collect();
        for (at, node) in self.nodes.iter().enumerate().rev() {
            match *node {
                Node::Unary(Unary::Relabel(_), _) => {}
                Node::Unary(_, a) if used.contains(&at) => used.extend([a]),
                Node::Binary(_, a, b) if used.contains(&at) => used.extend([a, b]),
                _ => {}
            }
        }
        used
    }

    /// The letters that the operands under `roots` declare, and whether one of them is symbolic.
    pub fn alphabet(&self, roots: &[usize]) -> (Letters, bool) {
        self.below(roots).into_iter().fold((0, false), |(letters, symbolic), at| match self.nodes[at] {
            Node::Operand { declared, form, .. } => (letters | declared, symbolic || form == Form::Symbolic),
            Node::List { .. } | Node::Pattern { .. } => (self.world.letters(), true),
            Node::Unary(Unary::Relabel(images), inner) => match self.alphabet(&[inner]) {
                (own, false) => {
                    let renamed = members(own).into_iter().filter_map(|letter| image(images, letter));
                    (renamed.fold(letters, |all, letter| all | 1 << letter), symbolic)
                }
                all => all,
            },
            _ => (letters, symbolic),
        })
    }

    /// The minimal automaton of each of `roots`, over `alphabet`.
    pub fn evaluate(&self, roots: &[usize], alphabet: Letters) -> Option<Vec<Dfa>> {
        let (alphabet, mut dfas) = (members(alphabet), BTreeMap::<usize, Dfa>::new());
        for at in self.below(roots) {
            let dfa = match &self.nodes[at] {
                Node::Operand { machine, .. } => machine.nfa().determinize(&alphabet),
                Node::Pattern { regex, search } => regex.dfa(*search, &alphabet),
                Node::List { words, except } => {
                    let listed = Nfa::of_words(words).determinize(&alphabet)?;
                    Some(if *except { listed.complement() } else { listed })
                }
                Node::Nothing => Dfa::nothing(&alphabet),
                Node::EmptyWord => Dfa::empty_word(&alphabet),
                Node::Unary(Unary::Complement, a) => Some(dfas[a].complement()),
                Node::Unary(Unary::Reverse, a) => dfas[a].reverse(),
                Node::Unary(Unary::Star, a) => dfas[a].plus()?.optional(),
                Node::Unary(Unary::Plus, a) => dfas[a].plus(),
                Node::Unary(Unary::Optional, a) => dfas[a].optional(),
                &Node::Unary(Unary::Repeat(min, max), a) => dfas[&a].repeat(min, max),
                &Node::Unary(Unary::Relabel(images), a) => {
                    self.evaluate(&[a], self.alphabet(&[a]).0)?[0].relabel(|it| image(images, it), &alphabet)
                }
                Node::Binary(operator, a, b) => match (*operator, &dfas[a], &dfas[b]) {
                    (Binary::Intersection, a, b) => a.product(b, |a, b| a && b),
                    (Binary::Union, a, b) => a.product(b, |a, b| a || b),
                    (Binary::Difference, a, b) => a.product(b, |a, b| a && !b),
                    (Binary::SymmetricDifference, a, b) => a.product(b, |a, b| a != b),
                    (Binary::Combine(table), a, b) => a.product(b, by_table(table)),
                    (Binary::Concat, a, b) => a.concat(b),
                    (Binary::LeftQuotient, a, b) => a.reverse()?.right_quotient(&b.reverse()?)?.reverse(),
                    (Binary::RightQuotient, a, b) => a.right_quotient(b),
                },
            };
            dfas.insert(at, dfa?.minimal());
        }
        Some(roots.iter().map(|root| dfas[root].clone()).collect())
    }

    pub fn language(&self, at: usize, made: &mut Languages) -> Language {
        if let Some(language) = made.get(&at) {
            return language.clone();
        }
        let language = match self.nodes[at] {
            Node::Operand { ref machine, declared, form } => self.world.language(machine, declared, form),
            Node::Pattern { ref regex, search } => regex.language(search),
            Node::List { ref words, except } => {
                let texts = words.iter().map(|word| self.world.symbols(word).concat());
                if except { Language::except(texts) } else { Language::words(texts) }.unwrap()
            }
            Node::Nothing => Language::nothing(),
            Node::EmptyWord => Language::empty_word(),
            Node::Unary(operator, a) => match (operator, self.language(a, made)) {
                (Unary::Complement, a) => a.complement(),
                (Unary::Reverse, a) => a.reverse(),
                (Unary::Star, a) => a.star(),
                (Unary::Plus, a) => a.plus(),
                (Unary::Optional, a) => a.optional(),
                (Unary::Repeat(min, None), a) => a.repeat(min..),
                (Unary::Repeat(min, Some(max)), a) => a.repeat(min..=max),
                (Unary::Relabel(images), a) => {
                    let symbol = |letter| self.world.symbol(letter);
                    let hidden = (1..4).filter(|&letter| image(images, letter).is_none()).map(symbol);
                    let pairs =
                        (1..4).filter_map(|letter| Some((symbol(letter), symbol(image(images, letter)?))));
                    a.hide(hidden).unwrap().rename(pairs).unwrap()
                }
            },
            Node::Binary(operator, a, b) => {
                match (operator, self.language(a, made), self.language(b, made)) {
                    (Binary::Intersection, a, b) => a.intersection(&b),
                    (Binary::Union, a, b) => a.union(&b),
                    (Binary::Difference, a, b) => a.difference(&b),
                    (Binary::SymmetricDifference, a, b) => a.symmetric_difference(&b),
                    (Binary::Combine(table), a, b) => a.combine(&b, by_table(table)),
                    (Binary::Concat, a, b) => a.concat(&b),
                    (Binary::LeftQuotient, a, b) => a.left_quotient_by(&b),
                    (Binary::RightQuotient, a, b) => a.right_quotient_by(&b),
                }
            }
        };
        made.entry(at).or_insert(language).clone()
    }
}
