//! How the oracle's letters and machines are given to lazyfa, and its symbols read back.

use std::collections::BTreeSet;
use std::fmt::Write;

use lazyfa::{Generator, Language};

use super::eager::{Letter, Nfa};
use super::machine::{Letters, Machine, members};

/// What the letters stand for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum World {
    Names,
    /// A letter is an assignment of three variables.
    Bits,
    /// A letter is a range of characters. Those in [`SINGLE`] have one, so they have names too.
    Characters,
    /// Characters again, where most operands are word lists.
    Lists,
}

const NAMES: [&str; 5] = ["a", "b", "send", "010", "10"];
const VARIABLES: [&str; 3] = ["a1", "a2", "x"];
const RANGES: [(char, char); 6] =
    [('\0', '`'), ('a', 'a'), ('b', 'b'), ('c', 'c'), ('d', '\u{D7FF}'), ('\u{E000}', char::MAX)];
pub const SINGLE: Letters = 0b1110;

/// How a machine is handed over.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Form {
    Builder,
    /// Mata text with guards or intervals, or a builder's ranges. Its alphabet is the whole world.
    Symbolic,
    Generator,
    /// A generator that tells exactly which states include which.
    OrderedGenerator,
}

impl World {
    pub fn letters(self) -> Letters {
        match self {
            World::Names => 0x1F,
            World::Bits => 0xFF,
            World::Characters | World::Lists => 0x3F,
        }
    }

    /// How many characters `letter` stands for.
    pub fn characters(letter: Letter) -> u128 {
        (RANGES[letter].0..=RANGES[letter].1).size_hint().0 as u128
    }

    /// One symbol of `letter`, as a witness would have it.
    pub fn symbol(self, letter: Letter) -> String {
        match self {
            World::Names => NAMES[letter].to_owned(),
            World::Bits => {
                let holding: Vec<&str> = members(letter as Letters).iter().map(|&at| VARIABLES[at]).collect();
                format!("{{{}}}", holding.join(","))
            }
            World::Characters | World::Lists => RANGES[letter].1.to_string(),
        }
    }

    pub fn symbols(self, word: &[Letter]) -> Vec<String> {
        word.iter().map(|&letter| self.symbol(letter)).collect()
    }

    pub fn letter(self, symbol: &str) -> Letter {
        let place = |names: &[&str], name| names.iter().position(|&known| known == name).unwrap();
        match self {
            World::Names => place(&NAMES, symbol),
            World::Bits => {
                let list = symbol.strip_prefix('{').and_then(|rest| rest.strip_suffix('}')).unwrap();
                list.split_terminator(',').map(|name| 1 << place(&VARIABLES, name)).sum()
            }
            World::Characters | World::Lists => {
                let character: char = symbol.parse().unwrap();
                RANGES.iter().position(|&(first, last)| (first..=last).contains(&character)).unwrap()
            }
        }
    }

    /// The language of `machine`, with the `declared` letters as its alphabet unless it is symbolic.
    pub fn language(self, machine: &Machine, declared: Letters, form: Form) -> Language {
        match form {
            Form::Builder => self.built(machine, declared, false),
            Form::Symbolic if self != World::Bits && machine.edges.len() % 2 == 1 => {
                self.built(machine, 0, true)
            }
            Form::Symbolic => Language::parse(self.text(machine)),
            _ => Language::generated(Coded::new(self, machine, declared, form == Form::OrderedGenerator)),
        }
        .unwrap()
    }

    fn built(self, machine: &Machine, declared: Letters, ranges: bool) -> lazyfa::Result<Language> {
        let number = |state: usize| state as u32 * machine.spacing();
        let mut builder = Language::builder();
        if ranges {
            // Even an empty range makes the alphabet all characters.
            builder.range_edge(0, RANGES[1].0..=RANGES[0].0, 0);
        }
        for symbol in self.symbols(&members(declared)) {
            builder.symbol(&symbol);
        }
        for &(source, letters, target) in &machine.edges {
            let (source, target) = (number(source), number(target));
            for run in members(letters).chunk_by(|a, b| ranges && a + 1 == *b) {
                match (run, &*self.symbol(run[0])) {
                    ([_], "10") if source % 2 == 0 => builder.integer_edge(source, 10, target),
                    ([_], symbol) if !ranges || symbol == "b" => builder.edge(source, symbol, target),
                    _ => builder.range_edge(source, RANGES[run[0]].0..=RANGES[run[run.len() - 1]].1, target),
                };
            }
            if letters == 0 {
                builder.epsilon(source, target);
            }
        }
        machine.initial.iter().fold(&mut builder, |builder, &state| builder.initial(number(state)));
        machine.accepting.iter().fold(&mut builder, |builder, &state| builder.accepting(number(state)));
        builder.finish()
    }

    /// The characters of `letters` in brackets, as patterns and Mata's intervals have them.
    pub fn class(letters: Letters) -> String {
        let range = |&letter: &Letter| {
            format!("{}-{}", RANGES[letter].0.escape_unicode(), RANGES[letter].1.escape_unicode())
        };
        format!("[{}]", members(letters).iter().map(range).collect::<String>())
    }

    pub fn text(self, machine: &Machine) -> String {
        let list = |states: &[usize]| states.iter().map(|state| format!(" q{state}")).collect::<String>();
        let mut text = format!(
            "@NFA-{}\n%Epsilon eps\n%Initial{}\n%Final{}\n",
            if self == World::Bits { "bits" } else { "intervals" },
            list(&machine.initial),
            list(&machine.accepting)
        );
        for &(source, letters, target) in &machine.edges {
            let label = match self {
                _ if letters == 0 => "eps".to_owned(),
                World::Bits => guard(letters, VARIABLES.len()),
                _ => World::class(letters),
            };
            writeln!(text, "q{source} {label} q{target}").unwrap();
        }
        text
    }
}

/// A formula for the truth table `letters` over the first `variables`. It names only those that
/// matter, so operands differ in their variables.
fn guard(letters: Letters, variables: usize) -> String {
    let Some(last) = variables.checked_sub(1) else {
        return if letters == 0 { r"\false" } else { r"\true" }.to_owned();
    };
    let half = 1 << last;
    match (letters & ((1 << half) - 1), letters >> half, VARIABLES[last]) {
        (low, high, _) if low == high => guard(low, last),
        (low, high, name) => format!("(!{name} & {} | {name} & {})", guard(low, last), guard(high, last)),
    }
}

/// A machine behind the trait for users' generators.
pub struct Coded {
    symbols: Vec<String>,
    letters: Vec<Letter>,
    nfa: Nfa,
    /// The pairs of a state and one whose words it all accepts.
    order: Option<BTreeSet<(usize, usize)>>,
}

impl Coded {
    pub fn new(world: World, machine: &Machine, declared: Letters, ordered: bool) -> Coded {
        let (mut letters, nfa) = (members(declared), machine.nfa());
        letters.reverse();
        let order = (ordered && machine.states <= 8).then(|| {
            let from = |state| Nfa { initial: [state].into(), ..nfa.clone() }.determinize(&letters).unwrap();
            let languages: Vec<_> = (0..machine.states).map(|state| from(state).minimal()).collect();
            let includes = |&(strong, weak): &(usize, usize)| {
                let missing = languages[weak].product(&languages[strong], |a, b| a && !b);
                missing.is_some_and(|missing| missing.finals().next().is_none())
            };
            let pairs = (0..machine.states).flat_map(|a| (0..machine.states).map(move |b| (a, b)));
            pairs.filter(includes).collect()
        });
        Coded { symbols: world.symbols(&letters), letters, nfa, order }
    }
}

impl Generator for Coded {
    type State = usize;

    fn symbols(&self) -> Vec<String> {
        self.symbols.clone()
    }

    fn initial(&self) -> Vec<usize> {
        self.nfa.initial.iter().copied().collect()
    }

    fn successors(&self, &state: &usize, out: &mut Vec<(usize, usize)>) {
        let here = [state].into();
        for (position, &letter) in self.letters.iter().enumerate() {
            out.extend(self.nfa.step(&here, Some(letter)).into_iter().map(|target| (position, target)));
        }
    }

    fn silent(&self, &state: &usize, out: &mut Vec<usize>) {
        out.extend(self.nfa.step(&[state].into(), None));
    }

    fn accepts(&self, state: &usize) -> bool {
        self.nfa.accepting.contains(state)
    }

    fn key(&self, &state: &usize) -> Option<u64> {
        self.order.as_ref().and((state != 5).then_some(u64::from(state == 4)))
    }

    fn subsumes(&self, &strong: &usize, &weak: &usize) -> bool {
        assert!(self.key(&strong).is_some() && self.key(&strong) == self.key(&weak));
        self.order.as_ref().is_some_and(|order| order.contains(&(strong, weak)))
    }

    /// No guess, however bad, may change a verdict.
    fn distance(&self, &state: &usize) -> u32 {
        [0, u32::MAX, 3][state % 3]
    }
}
