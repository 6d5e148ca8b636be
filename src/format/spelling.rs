//! An automaton with one edge for each symbol, for the formats that know no classes.

use std::sync::Arc;

use super::Format;
use super::text::quoted;
use crate::alphabet::{Members, SymbolKind};
use crate::budget::{Budget, Meter};
use crate::error::{Error, Result};
use crate::nfa::{Labelled, Nfa, State};

/// An automaton that reads more characters than this is not spelled out.
const MAX_CHARACTERS: usize = 10_000;

/// The symbols and edges to write. States beyond the automaton's own are made up as they are read.
pub(super) struct Spelled {
    pub(super) nfa: Arc<Nfa>,
    /// All named symbols, or the characters that some edge reads, in order.
    pub(super) symbols: Vec<String>,
    of_class: Vec<Vec<u32>>,
    format: Format,
    /// A further state that does what the initial states do together.
    joined: Option<State>,
    /// A further state that cannot be reached, and the symbols of its loops.
    spare: Option<(State, Vec<u32>)>,
}

/// The refusal of a format that has no way to write something.
pub(super) fn cannot_hold(format: Format, what: impl std::fmt::Display) -> Error {
    Error::Refused(format!("the format {format} cannot hold {what}"))
}

fn used_classes(nfa: &Nfa, budget: &Budget) -> Result<Vec<bool>> {
    let mut meter = budget.meter();
    let mut used = vec![false; nfa.class_count() as usize];
    for state in nfa.states() {
        meter.tick(1 + nfa.edges(state).len())?;
        nfa.edges(state).iter().for_each(|edge| used[edge.class as usize] = true);
    }
    Ok(used)
}

impl Spelled {
    /// Spells out an automaton that has no epsilon edge.
    pub(super) fn new(automaton: &Labelled, format: Format, budget: &Budget) -> Result<Self> {
        let partition = &automaton.partition;
        let symbols: Vec<String> = match partition.kind() {
            SymbolKind::Names => partition.names().iter().map(|name| name.to_string()).collect(),
            SymbolKind::Bits => {
                return Err(cannot_hold(
                    format,
                    "guards over bit vectors; use mata, or list the symbols with --alphabet",
                ));
            }
            SymbolKind::Characters(_) => {
                let used = (0..).zip(used_classes(&automaton.nfa, budget)?).filter(|&(_, used)| used);
                let Members::Ranges(ranges) =
                    partition.members(&used.map(|(class, _)| class).collect::<Vec<_>>())
                else {
                    unreachable!("characters come in ranges")
                };
                let codes = ranges.iter().flat_map(|&(first, last)| first..=last);
                codes.filter_map(char::from_u32).take(MAX_CHARACTERS + 1).map(String::from).collect()
            }
        };
        if partition.kind() != SymbolKind::Names && symbols.len() > MAX_CHARACTERS {
            return Err(cannot_hold(
                format,
                format!(
                    "ranges, and the edges read more than {MAX_CHARACTERS} characters; use mata, or narrow them with --alphabet"
                ),
            ));
        }
        let mut meter = budget.meter();
        let mut of_class = vec![Vec::new(); partition.class_count() as usize];
        for (number, symbol) in (0..).zip(&symbols) {
            meter.tick(32)?;
            let class = partition.class_of(symbol, false).expect("the symbol is from this partition");
            of_class[class as usize].push(number);
        }
        Ok(Spelled { nfa: automaton.nfa.clone(), symbols, of_class, format, joined: None, spare: None })
    }

    /// Refuses unless every symbol `fits`. `rule` says what the format asks of a symbol.
    pub(super) fn require(&self, fits: impl Fn(&str) -> bool, rule: &str) -> Result<()> {
        match self.symbols.iter().find(|symbol| !fits(symbol)) {
            None => Ok(()),
            Some(symbol) => Err(cannot_hold(self.format, format!("the symbol {}: {rule}", quoted(symbol)))),
        }
    }

    /// As [`require`](Self::require), where a symbol must also stay on one line of text.
    pub(super) fn require_on_a_line(&self, fits: impl Fn(&str) -> bool, rule: &str) -> Result<()> {
        self.require(stays_on_a_line, "it has no escape for a line end or NUL")?;
        self.require(fits, rule)
    }

    /// Adapts to a format that has one initial state and declares no alphabet, and returns that state.
    ///
    /// Complements depend on the symbols that no edge reads, so those loop on a spare state.
    pub(super) fn start_and_keep_alphabet(&mut self, budget: &Budget) -> Result<State> {
        let start = match *self.nfa.initial() {
            [only] => only,
            _ => *self.joined.insert(self.state_count()),
        };
        let classes = self.of_class.iter().zip(used_classes(&self.nfa, budget)?);
        let mut unused: Vec<u32> =
            classes.filter(|(_, used)| !used).flat_map(|(symbols, _)| symbols).copied().collect();
        unused.sort_unstable();
        if !unused.is_empty() {
            self.spare = Some((self.state_count(), unused));
        }
        Ok(start)
    }

    pub(super) fn state_count(&self) -> State {
        self.nfa.state_count() as State
            + State::from(self.joined.is_some())
            + State::from(self.spare.is_some())
    }

    /// The automaton's own states that `state` stands for.
    fn originals<'a>(&'a self, state: &'a State) -> &'a [State] {
        match self.joined {
            Some(joined) if joined == *state => self.nfa.initial(),
            _ if self.nfa.states().contains(state) => std::slice::from_ref(state),
            _ => &[],
        }
    }

    pub(super) fn accepts(&self, state: State) -> bool {
        self.originals(&state).iter().any(|&original| self.nfa.accepts(original))
    }

    /// Sets `row` to the symbols and targets of the edges of `state`, in order.
    pub(super) fn row(&self, state: State, row: &mut Vec<(u32, State)>, meter: &mut Meter<'_>) -> Result<()> {
        row.clear();
        meter.tick(1)?;
        for edge in self.originals(&state).iter().flat_map(|&original| self.nfa.edges(original)) {
            let symbols = &self.of_class[edge.class as usize];
            meter.tick(4 * symbols.len())?;
            meter.budget().grow(row, symbols.len())?;
            row.extend(symbols.iter().map(|&symbol| (symbol, edge.target)));
        }
        if let Some((_, symbols)) = self.spare.as_ref().filter(|(spare, _)| *spare == state) {
            row.extend(symbols.iter().map(|&symbol| (symbol, state)));
        }
        meter.budget().sort(row)?;
        row.dedup();
        Ok(())
    }

    /// Visits the source, symbol and target of every edge, in that order.
    pub(super) fn for_each_edge(
        &self,
        budget: &Budget,
        mut visit: impl FnMut(State, &str, State) -> Result<()>,
    ) -> Result<()> {
        let (mut row, mut meter) = (Vec::new(), budget.meter());
        (0..self.state_count()).try_for_each(|state| {
            self.row(state, &mut row, &mut meter)?;
            row.iter().try_for_each(|&(symbol, target)| visit(state, &self.symbols[symbol as usize], target))
        })
    }

    pub(super) fn edge_count(&self, budget: &Budget) -> Result<u64> {
        let mut count = 0;
        self.for_each_edge(budget, |_, _, _| {
            count += 1;
            Ok(())
        })?;
        Ok(count)
    }
}

pub(super) fn stays_on_a_line(name: &str) -> bool {
    !name.contains(['\n', '\r', '\0'])
}
