//! `info`: what an automaton is like, as it was read.

use std::ffi::OsString;
use std::fmt;

use clap::{Args, ValueHint};
use serde::Serialize;
use serde::ser::SerializeMap;

use super::console::{Session, for_one_call};
use super::flags::{Common, Threads};
use super::help::OPERAND;
use super::report::{Answer, Exit, counted};
use crate::alphabet::{Domain, Members, Partition, SymbolKind};
use crate::budget::{Budget, Stop};
use crate::error::{Result, printable};
use crate::nfa::{EPSILON, Labelled, Nfa, UNREACHABLE};
use crate::split::{self, Attempt};
use crate::{Checker, Format, Passes};

#[derive(Args)]
pub(super) struct Info {
    #[arg(help = OPERAND, value_hint = ValueHint::FilePath)]
    a: OsString,
    #[command(flatten)]
    threads: Threads,
    #[command(flatten)]
    common: Common,
}

pub(super) fn run(args: &Info) -> Exit {
    Session::answer(&args.common, |Session { operands, job, .. }| {
        let operand = operands.operand(&args.a, job)?;
        let automaton =
            match operand.language.as_automaton() {
                Some(automaton) => automaton.clone(),
                None => for_one_call(Checker::new().threads(args.threads.count))
                    .under(&job.budget)
                    .construct(&operand.language, Passes::new(), &mut job.stats)?,
            };
        job.budget.enter("measuring");
        Ok(Answer::Facts(Box::new(Facts::of(&automaton, operand.format, &job.budget)?)))
    })
}

/// The transitions as people count them, whatever the classes are: one for each named symbol, and
/// one for all the characters or bit vectors that lead from one state to another.
pub(super) fn transition_count(automaton: &Labelled, budget: &Budget) -> Result<u64> {
    let Labelled { nfa, partition } = automaton;
    let size = |class| if let Members::Names(names) = partition.members(&[class]) { names.len() } else { 1 };
    let named = partition.kind() == SymbolKind::Names;
    let sizes: Vec<usize> = (0..partition.class_count()).take_while(|_| named).map(size).collect();
    let (mut meter, mut count) = (budget.meter(), 0);
    let mut last_source = vec![u32::MAX; if named { 0 } else { nfa.state_count() }];
    for state in nfa.states() {
        meter.tick(1 + nfa.edges(state).len())?;
        for edge in nfa.edges(state) {
            count += match edge.class {
                EPSILON => 1,
                class if named => sizes[class as usize] as u64,
                _ => u64::from(std::mem::replace(&mut last_source[edge.target as usize], state) != state),
            };
        }
    }
    Ok(count)
}

pub(super) struct Facts {
    format: Option<&'static str>,
    states: usize,
    transitions: u64,
    epsilon_transitions: usize,
    initial_states: usize,
    accepting_states: usize,
    /// Those on a path from an initial to an accepting state.
    useful_states: usize,
    alphabet: Alphabet,
    deterministic: bool,
    components: usize,
    largest_component: usize,
    pow_sc: PowSc,
    /// The powersets always apply.
    methods: Methods,
}

#[derive(Serialize)]
struct Methods {
    sequential: Fit,
    gate: Fit,
}

/// Whether a method applies, with its partition or the condition that fails.
#[derive(Serialize)]
struct Fit {
    /// `None` if finding out takes more than a moment.
    applies: Option<bool>,
    detail: String,
}

impl Fit {
    fn of(nfa: &Nfa, find: fn(&Nfa, &Budget) -> Attempt<String>, budget: &Budget) -> Result<Self> {
        let moment = (1 << 27) + 64 * (nfa.state_count() + nfa.edge_count()) as u64;
        let (applies, detail) = match find(nfa, &budget.with_quota(moment)) {
            Ok(Ok(partition)) => (Some(true), partition),
            Ok(Err(reason)) => (Some(false), reason),
            Err(Stop::Quota) => (None, "the search for a partition was cut short".into()),
            Err(stop) => return Err(stop.into()),
        };
        Ok(Fit { applies, detail })
    }
}

impl fmt::Display for Fit {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let verdict =
            self.applies.map_or("unknown", |applies| if applies { "applies" } else { "does not apply" });
        write!(f, "{verdict} ({})", self.detail)
    }
}

#[derive(Serialize)]
struct Alphabet {
    kind: &'static str,
    /// The groups of symbols that the automaton treats alike.
    classes: u32,
    #[serde(skip_serializing_if = "Option::is_none")]
    symbols: Option<Vec<String>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    variables: Option<Vec<String>>,
}

#[derive(Serialize)]
struct PowSc {
    forward: u64,
    reverse: u64,
}

impl Alphabet {
    fn of(partition: &Partition) -> Self {
        let bare = |kind| Alphabet { kind, classes: partition.class_count(), symbols: None, variables: None };
        match partition.kind() {
            SymbolKind::Names => Alphabet {
                symbols: Some(partition.names().iter().map(ToString::to_string).collect()),
                ..bare("names")
            },
            SymbolKind::Bits => {
                let variables = partition.variables().iter().rev().map(ToString::to_string);
                Alphabet { variables: Some(variables.collect()), ..bare("bits") }
            }
            SymbolKind::Characters(Domain::Unicode) => bare("unicode"),
            SymbolKind::Characters(Domain::Bytes) => bare("bytes"),
        }
    }
}

impl Facts {
    fn of(automaton: &Labelled, format: Option<Format>, budget: &Budget) -> Result<Self> {
        let nfa = &*automaton.nfa;
        let components = nfa.components(budget)?;
        let mut sizes = vec![0; components.count];
        components.of_state.iter().for_each(|&component| sizes[component as usize] += 1);
        let (from_start, to_end) = (nfa.depths(budget)?, nfa.reversed(budget)?.depths(budget)?);
        let useful = from_start.iter().zip(&to_end).filter(|&(&a, &b)| a != UNREACHABLE && b != UNREACHABLE);
        let direct = nfa.has_epsilon().then(|| nfa.without_epsilon(budget)).transpose()?;
        let direct = direct.as_ref().unwrap_or(nfa);
        budget.reserve(direct.memory())?;
        let trimmed = direct.clone().trimmed(budget)?;
        let edges = nfa.states().flat_map(|state| nfa.edges(state));
        Ok(Facts {
            format: format.map(Format::name),
            states: nfa.state_count(),
            transitions: transition_count(automaton, budget)?,
            epsilon_transitions: edges.filter(|edge| edge.class == EPSILON).count(),
            initial_states: nfa.initial().len(),
            accepting_states: nfa.accepting().count(),
            useful_states: useful.count(),
            alphabet: Alphabet::of(&automaton.partition),
            deterministic: nfa.is_deterministic(),
            components: components.count,
            largest_component: sizes.into_iter().max().unwrap_or(0),
            pow_sc: PowSc {
                forward: direct.pow_sc(budget)?,
                reverse: direct.reversed(budget)?.pow_sc(budget)?,
            },
            methods: Methods {
                sequential: Fit::of(&trimmed, split::describe_sequential, budget)?,
                gate: Fit::of(&trimmed, split::describe_gate, budget)?,
            },
        })
    }

    pub(super) fn fields<M: SerializeMap>(&self, map: &mut M) -> Result<(), M::Error> {
        map.serialize_entry("format", &self.format)?;
        map.serialize_entry("states", &self.states)?;
        map.serialize_entry("transitions", &self.transitions)?;
        map.serialize_entry("epsilon_transitions", &self.epsilon_transitions)?;
        map.serialize_entry("initial_states", &self.initial_states)?;
        map.serialize_entry("accepting_states", &self.accepting_states)?;
        map.serialize_entry("useful_states", &self.useful_states)?;
        map.serialize_entry("alphabet", &self.alphabet)?;
        map.serialize_entry("deterministic", &self.deterministic)?;
        map.serialize_entry("components", &self.components)?;
        map.serialize_entry("largest_component", &self.largest_component)?;
        map.serialize_entry("pow_sc", &self.pow_sc)?;
        map.serialize_entry("methods", &self.methods)
    }
}

impl fmt::Display for Alphabet {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        const LISTED: usize = 12;
        let list = |names: &[String], what: &str| {
            let more = if names.len() > LISTED { " ..." } else { "" };
            let first = printable(&names[..names.len().min(LISTED)].join(" "));
            format!("{} ({first}{more})", counted(names.len() as u64, what))
        };
        match (&self.symbols, &self.variables) {
            (Some(symbols), _) => f.write_str(&list(symbols, "named symbol")),
            (_, Some(variables)) => write!(f, "bit vectors over {}", list(variables, "variable")),
            _ => f.write_str(if self.kind == "bytes" { "bytes" } else { "Unicode characters" }),
        }
    }
}

impl fmt::Display for Facts {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Facts { states, initial_states, accepting_states, useful_states, pow_sc, .. } = self;
        if let Some(format) = self.format {
            writeln!(f, "format: {format}")?;
        }
        writeln!(
            f,
            "states: {states} ({initial_states} initial, {accepting_states} accepting, {useful_states} useful)"
        )?;
        writeln!(f, "transitions: {} ({} epsilon)", self.transitions, self.epsilon_transitions)?;
        writeln!(f, "alphabet: {}\nsymbol classes: {}", self.alphabet, self.alphabet.classes)?;
        writeln!(f, "deterministic: {}", if self.deterministic { "yes" } else { "no" })?;
        let largest = counted(self.largest_component as u64, "state");
        writeln!(f, "components: {} (the largest has {largest})", self.components)?;
        writeln!(f, "powSC: {} forward, {} reverse", pow_sc.forward, pow_sc.reverse)?;
        writeln!(f, "method sequential: {}\nmethod gate: {}", self.methods.sequential, self.methods.gate)
    }
}
