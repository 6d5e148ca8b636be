//! A built automaton has the oracle's language, and the shape that its passes promise.

use lazyfa::{Automaton, Checker, Determinization, Language, Method, Minimization, Passes, Verdict};

use super::eager::{Dfa, Letter, Nfa};
use super::machine::{Letters, Machine};
use super::program::{Languages, Node, Program, Unary};
use super::question::{Settings, draw_alphabet};
use super::spelling::{Form, World};
use super::{Dice, Outcome};

const DETERMINIZATIONS: [Determinization; 7] = [
    Determinization::Auto,
    Determinization::Subset,
    Determinization::TransitionSets,
    Determinization::LanguageClosure,
    Determinization::SimulationClosure,
    Determinization::Compression,
    Determinization::CompressedTransitionSets,
];

/// How to build a node of a program.
#[derive(Clone, Debug)]
pub struct Recipe {
    pub root: usize,
    pub given: Option<Letters>,
    pub determinize: Option<Determinization>,
    pub minimize: Option<Minimization>,
    pub reduce: bool,
    pub complete: bool,
}

impl Recipe {
    pub fn draw(dice: &mut impl Dice, world: World, root: usize) -> Recipe {
        Recipe {
            root,
            given: draw_alphabet(dice, world),
            determinize: dice.one_in(3).then(|| dice.pick(&DETERMINIZATIONS)),
            minimize: dice
                .one_in(3)
                .then(|| dice.pick(&[Minimization::Refinement, Minimization::Brzozowski])),
            reduce: dice.one_in(4),
            complete: dice.one_in(4),
        }
    }

    fn passes(&self) -> Passes {
        let mut passes = Passes::new();
        passes = self.determinize.map_or(passes, |algorithm| passes.determinize(algorithm));
        passes = self.minimize.map_or(passes, |algorithm| passes.minimize(algorithm));
        passes = if self.reduce { passes.reduce() } else { passes };
        if self.complete { passes.complete() } else { passes }
    }

    /// Builds with a clone of `base`, and panics if the result is not what the oracle expects.
    pub fn check(
        &self,
        program: &Program,
        made: &mut Languages,
        base: &Checker,
        settings: Settings,
    ) -> Outcome {
        let (declared, symbolic) = program.alphabet(&[self.root]);
        let alphabet = self.given.unwrap_or(declared);
        let Some(expected) = program.evaluate(&[self.root], alphabet) else {
            return Outcome::TooLarge;
        };
        let (expected, world) = (&expected[0], program.world);
        let checker =
            Settings { max_states: settings.max_states.min(3000), ..settings }.apply(base, world, self.given);
        let built = match checker.build(&program.language(self.root, made), self.passes()) {
            Ok(built) => built,
            Err(error) => return settings.excuse(&error),
        };
        self.check_shape(&built, expected, settings.method);
        if let Some(read) = read_back(&built, world, &expected.alphabet) {
            assert!(read.minimal() == *expected, "{self:?} under {settings:?} built another language");
        }
        let form = if symbolic && self.given.is_none() { Form::Symbolic } else { Form::Builder };
        let reference = world.language(&Machine::of(expected), alphabet, form);
        compare(&built.language(), &reference, expected, world)
    }

    fn check_shape(&self, built: &Automaton, minimal: &Dfa, method: Method) {
        let context = format_args!("{self:?} by {method:?}");
        let live = minimal.live_states().len();
        let least = if self.complete { minimal.next.len() } else { live };
        let forward = matches!(method, Method::Auto | Method::Forward);
        if live == 0 && !self.complete {
            assert_eq!(built.state_count(), 0, "the empty language has no state: {context}");
        }
        if self.reduce {
            let bounded = self.minimize.is_some() && (forward || self.determinize.is_some());
            assert!(!bounded || built.state_count() <= live + 1, "reducing made it grow: {context}");
        } else if self.determinize.is_some() || self.minimize.is_some() && forward {
            assert!(built.is_deterministic(), "{context}");
            assert!(built.state_count() >= least, "fewer states than the minimal DFA: {context}");
            if self.minimize.is_some() || self.determinize == Some(Determinization::LanguageClosure) {
                assert_eq!(built.state_count(), least, "not minimal: {context}");
            }
        }
    }
}

/// The oracle's reading of the edges of `built`, which owes nothing to lazyfa's search.
fn read_back(built: &Automaton, world: World, alphabet: &[Letter]) -> Option<Dfa> {
    let mut nfa = Nfa::default();
    nfa.initial.extend(built.initial().map(|state| state as usize));
    nfa.accepting.extend(built.accepting().map(|state| state as usize));
    for (&letter, symbol) in alphabet.iter().zip(world.symbols(alphabet)) {
        for state in built.states() {
            built
                .successors(state, &symbol)
                .for_each(|to| nfa.add(state as usize, Some(letter), to as usize));
        }
    }
    nfa.determinize(alphabet)
}

/// Panics unless `language` has the words and the alphabet of `expected`, of which `reference` is
/// the plain spelling.
pub fn compare(language: &Language, reference: &Language, expected: &Dfa, world: World) -> Outcome {
    let judge = Settings::PLAIN.apply(&Checker::new(), world, None);
    let run = || {
        for word in expected.access_words().iter().take(8) {
            assert_eq!(judge.accepts(language, world.symbols(word))?, expected.accepts(word), "on {word:?}");
        }
        assert_eq!(judge.equivalent(language, reference)?, Verdict::Holds);
        let universal = expected.complement().shortest_word().is_none();
        assert_eq!(judge.universal(language)?.holds(), universal, "its alphabet has changed");
        Ok(Outcome::Built)
    };
    run().unwrap_or_else(|error| Settings::PLAIN.excuse(&error))
}

/// One automaton to be built.
#[derive(Clone, Debug)]
pub struct BuildCase {
    pub program: Program,
    pub recipe: Recipe,
    pub settings: Settings,
}

impl BuildCase {
    pub fn draw(dice: &mut impl Dice, world: World) -> BuildCase {
        let mut settings = Settings::draw(dice);
        if dice.one_in(12) {
            settings.method = Method::Best;
        }
        let (operands, operators) = (1 + dice.below(3), dice.below(6));
        let structured = matches!(settings.method, Method::Sequential | Method::Gate | Method::Best);
        let mut program = Program { world, nodes: Vec::new() };
        if structured && !dice.one_in(4) {
            let letters = dice.pick(&[0b111, 0b11, 0b1111]);
            let (machine, form) = (
                Machine::partitioned(dice, letters),
                if world == World::Names { Form::Builder } else { Form::Symbolic },
            );
            let declared = if form == Form::Builder { letters } else { world.letters() };
            program.nodes.push(Node::Operand { machine, declared, form });
        } else {
            program = Program::draw(dice, world, operands, operators);
        }
        if structured || dice.one_in(2) {
            program.nodes.push(Node::Unary(Unary::Complement, program.nodes.len() - 1));
        }
        BuildCase { recipe: Recipe::draw(dice, world, program.nodes.len() - 1), program, settings }
    }

    pub fn check(&self) -> (Method, Outcome) {
        let outcome = self.recipe.check(&self.program, &mut Languages::new(), &Checker::new(), self.settings);
        (self.settings.method, outcome)
    }
}
