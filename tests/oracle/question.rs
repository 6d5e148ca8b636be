//! A question's verdict is the oracle's, its witness replays, and a shortest one is least.

use std::collections::BTreeSet;
use std::sync::Mutex;

use lazyfa::{
    Checker, Error, Language, Limit, Limits, Method, Order, Question, Report, Side, Stats, Verdict,
};

use super::eager::{Dfa, Letter};
use super::machine::{Letters, members};
use super::program::{Languages, Program};
use super::spelling::World;
use super::{Dice, Outcome};

pub const METHODS: [Method; 5] =
    [Method::Auto, Method::Forward, Method::Reverse, Method::Sequential, Method::Gate];
pub const ORDERS: [Option<Order>; 4] =
    [None, Some(Order::Breadth), Some(Order::Smallest), Some(Order::Nearest)];

/// The options of a checker that must not change a verdict.
#[derive(Clone, Copy, Debug)]
pub struct Settings {
    pub method: Method,
    pub order: Option<Order>,
    pub threads: usize,
    pub shortest: bool,
    pub lowest: bool,
    pub head_start: u64,
    pub skipped_help: usize,
    pub max_states: u64,
}

impl Settings {
    /// The oracle minimises at each step and lazyfa does not, so a rare case is cheap only for the
    /// oracle. The limit on states ends those.
    pub const PLAIN: Settings = Settings {
        method: Method::Auto,
        order: None,
        threads: 1,
        shortest: false,
        lowest: false,
        head_start: 0,
        skipped_help: 0,
        max_states: 20_000,
    };

    pub fn draw(dice: &mut impl Dice) -> Settings {
        Settings {
            method: if dice.one_in(4) { Method::Auto } else { dice.pick(&METHODS) },
            order: dice.pick(&ORDERS),
            threads: if dice.one_in(8) { dice.pick(&[2, 3, 9]) } else { 1 },
            shortest: dice.one_in(2),
            lowest: !dice.one_in(3),
            head_start: dice.pick(&[0, 0, 500, 20_000]),
            skipped_help: dice.pick(&[0, 0, 0, 0, 3, 4, 4, 5]),
            ..Settings::PLAIN
        }
    }

    /// A clone of `base` with these settings, and with the alphabet if it is `given`.
    pub fn apply(self, base: &Checker, world: World, given: Option<Letters>) -> Checker {
        let mut checker = base.clone().method(self.method).threads(self.threads).shortest(self.shortest);
        if let Some(order) = self.order {
            checker = checker.order(order);
        }
        if let Some(letters) = given {
            checker = checker.alphabet(world.symbols(&members(letters)));
        }
        checker
            .lowest_thresholds(self.lowest)
            .head_start(self.head_start)
            .skip_help(self.skipped_help)
            .limits(Limits::new().max_states(self.max_states).max_growth(1 << 30))
    }

    /// Panics unless these settings can lead to `error`.
    pub fn excuse(self, error: &Error) -> Outcome {
        match error {
            Error::Refused(_) if matches!(self.method, Method::Sequential | Method::Gate) => Outcome::Refused,
            Error::GaveUp(Limit::States) => Outcome::GaveUp,
            _ => panic!("{error} under {self:?}"),
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Included,
    Equivalent,
    Empty,
    Universal,
    Finite,
    Cofinite,
}

pub const KINDS: [Kind; 6] =
    [Kind::Included, Kind::Equivalent, Kind::Empty, Kind::Universal, Kind::Finite, Kind::Cofinite];

/// A question about the nodes of a program.
#[derive(Clone, Debug)]
pub struct Query {
    pub kind: Kind,
    /// A question about one language has the same node twice.
    pub roots: [usize; 2],
    pub given: Option<Letters>,
}

pub fn draw_alphabet(dice: &mut impl Dice, world: World) -> Option<Letters> {
    dice.one_in(6).then(|| (dice.below(256) | dice.below(256)) as Letters & world.letters())
}

impl Query {
    pub fn draw(dice: &mut impl Dice, program: &Program) -> Query {
        let kind = if dice.one_in(2) { dice.pick(&KINDS) } else { dice.pick(&KINDS[..2]) };
        let (first, count) = (program.draw_node(dice), program.nodes.len());
        let other = (first + count - 1 - dice.below(count) * dice.below(2)) % count;
        let roots = match kind {
            Kind::Included | Kind::Equivalent => dice.pick(&[[first, other], [other, first]]),
            _ => [first, first],
        };
        Query { kind, roots, given: draw_alphabet(dice, program.world) }
    }

    /// Asks the oracle.
    pub fn pose(&self, program: &Program, made: &mut Languages) -> Option<Posed> {
        let sides = program.evaluate(&self.roots, self.given.unwrap_or(program.alphabet(&self.roots).0))?;
        let witnesses = sides[0].product(&sides[1], |a, b| match self.kind {
            Kind::Included => a && !b,
            Kind::Equivalent => a != b,
            Kind::Empty | Kind::Finite => a,
            Kind::Universal | Kind::Cofinite => !a,
        })?;
        Some(Posed {
            query: self.clone(),
            world: program.world,
            languages: self.roots.map(|root| program.language(root, made)),
            least: witnesses.shortest_word().map(|word| word.len()),
            left: sides[0].clone(),
            witnesses,
            replayed: Mutex::default(),
        })
    }
}

/// A question together with the oracle's answer.
pub struct Posed {
    query: Query,
    world: World,
    languages: [Language; 2],
    left: Dfa,
    witnesses: Dfa,
    least: Option<usize>,
    /// The witnesses that lazyfa's own membership test has confirmed.
    replayed: Mutex<BTreeSet<Vec<Letter>>>,
}

impl Posed {
    fn question(&self) -> Question<'_> {
        let [a, b] = &self.languages;
        match self.query.kind {
            Kind::Included => Question::Included(a, b),
            Kind::Equivalent => Question::Equivalent(a, b),
            Kind::Empty => Question::Empty(a),
            Kind::Universal => Question::Universal(a),
            Kind::Finite => Question::Finite(a),
            Kind::Cofinite => Question::Cofinite(a),
        }
    }

    /// Asks a clone of `base`, and panics if it disagrees with the oracle.
    pub fn check(&self, base: &Checker, settings: Settings) -> (Outcome, Stats) {
        let settings = Settings { shortest: settings.shortest && !self.is_about_size(), ..settings };
        let checker = settings.apply(base, self.world, self.query.given);
        let Report { verdict, stats, .. } = checker.ask(self.question());
        let outcome = match verdict {
            Ok(verdict) => self.judge(&verdict, &stats, settings),
            Err(error) => settings.excuse(&error),
        };
        (outcome, stats)
    }

    fn is_about_size(&self) -> bool {
        matches!(self.query.kind, Kind::Finite | Kind::Cofinite)
    }

    fn judge(&self, verdict: &Verdict, stats: &Stats, settings: Settings) -> Outcome {
        let context = format_args!("{:?} under {settings:?} gave {verdict:?}\n{stats}", self.query);
        let holds = if self.is_about_size() { self.witnesses.is_finite() } else { self.least.is_none() };
        assert_eq!(verdict.holds(), holds, "wrong verdict: {context}");
        let Some(witness) = verdict.witness() else {
            return Outcome::Holds;
        };
        let word: Vec<Letter> = witness.symbols().iter().map(|symbol| self.world.letter(symbol)).collect();
        assert!(self.witnesses.accepts(&word), "the witness shows nothing: {context}");
        assert!(!settings.shortest || Some(word.len()) == self.least, "a shorter one exists: {context}");
        assert_eq!(
            witness.repeatable().is_some_and(|part| !part.is_empty()),
            self.is_about_size(),
            "{context}"
        );
        for (part, times) in witness.repeatable().into_iter().flat_map(|part| [(part.clone(), 0), (part, 3)])
        {
            let pumped = [&word[..part.start], &word[part.clone()].repeat(times), &word[part.end..]].concat();
            assert!(self.witnesses.accepts(&pumped), "its part cannot be repeated: {context}");
        }
        let side = if self.left.accepts(&word) { Side::Left } else { Side::Right };
        assert_eq!(witness.side(), (self.query.kind == Kind::Equivalent).then_some(side), "{context}");
        if !self.replayed.lock().unwrap().insert(word) {
            return Outcome::Fails;
        }
        // Alone, one side of a question may have a smaller alphabet, and so other complements.
        let alone = self.query.given.is_some() || self.query.roots[0] == self.query.roots[1];
        let other = self.languages[1].intersection(&Language::nothing());
        let left = if alone { self.languages[0].clone() } else { self.languages[0].union(&other) };
        let checker = Settings::PLAIN.apply(&Checker::new(), self.world, self.query.given);
        match checker.accepts(&left, witness.symbols()) {
            Ok(accepted) => assert_eq!(accepted, side == Side::Left, "it does not replay: {context}"),
            Err(error) => drop(Settings::PLAIN.excuse(&error)),
        }
        Outcome::Fails
    }
}

/// One question, to be asked in several ways.
#[derive(Clone, Debug)]
pub struct QuestionCase {
    pub program: Program,
    pub query: Query,
    pub settings: Vec<Settings>,
}

pub fn draw_world(dice: &mut impl Dice) -> World {
    dice.pick(&[World::Names, World::Names, World::Bits, World::Characters, World::Lists])
}

pub fn draw_expression(dice: &mut impl Dice, world: World, most_operators: usize) -> Program {
    let (operands, operators) = (1 + dice.below(4), dice.below(most_operators + 1));
    Program::draw(dice, world, operands, operators)
}

impl QuestionCase {
    pub fn draw(dice: &mut impl Dice, world: World, most_operators: usize) -> QuestionCase {
        let settings = (0..3).map(|_| Settings::draw(dice)).collect();
        let program = draw_expression(dice, world, most_operators);
        QuestionCase { query: Query::draw(dice, &program), program, settings }
    }

    /// What each of the settings led to.
    pub fn answers(&self) -> impl Iterator<Item = (Settings, Outcome, Stats)> {
        let posed = self.query.pose(&self.program, &mut Languages::new());
        self.settings.iter().map(move |&settings| {
            let checked = posed.as_ref().map(|posed| posed.check(&Checker::new(), settings));
            let (outcome, stats) = checked.unwrap_or((Outcome::TooLarge, Stats::default()));
            (settings, outcome, stats)
        })
    }

    pub fn check(&self) -> Vec<(Method, Outcome)> {
        self.answers().map(|(settings, outcome, _)| (settings.method, outcome)).collect()
    }
}
