//! From an expression to an automaton, with its repetitions written out or counted.

use std::sync::{Arc, OnceLock};

use super::assertion::{self, Context};
use super::closure::close;
use super::expr::{Expr, Sets};
use super::graph::Graph;
use super::limits::check_length;
use super::rewrite::End;
use super::syntax;
use crate::alphabet::{Class, Domain, Labels, Partition};
use crate::budget::{Budget, Run, Thresholds};
use crate::error::Result;
use crate::lazy::{Counter, Counting, Direction};
use crate::nfa::{Labelled, Nfa};

/// How a pattern is read.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct PatternOptions {
    /// Words are made of bytes, and the flag `u` is off until the pattern sets it.
    pub(crate) bytes: bool,
    /// The pattern may match anywhere in a word, instead of the whole of it.
    pub(crate) search: bool,
}

impl PatternOptions {
    fn domain(self) -> Domain {
        if self.bytes { Domain::Bytes } else { Domain::Unicode }
    }
}

/// The most positions that a pattern with counters is also written out to.
const MOST_WRITTEN_OUT: u64 = 1 << 15;

pub(crate) enum Compiled {
    Plain(Labelled),
    Counted(Box<Counted>),
}

/// A pattern with repetitions that counters can stand for.
pub(crate) struct Counted {
    /// Its automaton without counters, if that is small.
    pub(crate) written_out: Option<Labelled>,
    pub(crate) partition: Arc<Partition>,
    /// With its repetitions relaxed for the counters.
    expr: Expr,
    symbols: Symbols,
    /// The class in `partition` of each class of `symbols`, if some were merged.
    image: Option<Vec<Class>>,
    automaton: OnceLock<(Arc<Nfa>, Arc<[Counter]>)>,
}

/// What the sets of an expression are in classes.
struct Symbols {
    /// The set of all symbols, at each end where the match may stop short of the word.
    padding: [Option<u32>; 2],
    classes: u32,
    cover: Vec<Vec<Class>>,
    contexts: Vec<(Context, u32)>,
}

/// The language of the words that `pattern` matches.
pub(crate) fn compile(pattern: &str, options: PatternOptions, budget: &Budget) -> Result<Compiled> {
    check_length(pattern.len())?;
    let (expr, sets) = syntax::parse(pattern, options.bytes, budget)?;
    Ok(of_expr(expr, sets, options, budget)?)
}

/// The language of an expression that was put together by code.
pub(crate) fn of_expr(expr: Expr, sets: Sets, options: PatternOptions, budget: &Budget) -> Run<Compiled> {
    translate(expr, sets, options, true, budget)
}

/// The trimmed automaton, without epsilon edges, of an expression that has passed
/// [`check_size`](super::check_size).
pub(crate) fn automaton(expr: Expr, sets: Sets, options: PatternOptions, budget: &Budget) -> Run<Labelled> {
    let Compiled::Plain(plain) = translate(expr, sets, options, false, budget)? else {
        unreachable!("no counter was allowed")
    };
    Ok(if plain.nfa.has_epsilon() {
        Labelled::new(plain.nfa.without_epsilon(budget)?, plain.partition)
    } else {
        plain
    })
}

fn translate(
    mut expr: Expr,
    mut sets: Sets,
    options: PatternOptions,
    may_count: bool,
    budget: &Budget,
) -> Run<Compiled> {
    let (domain, mut padding) = (options.domain(), [None; 2]);
    for (end, padding) in [End::Front, End::Back].into_iter().zip(&mut padding) {
        if !expr.strip_anchor(end) && options.search {
            expr = expr.shortened(end);
            *padding = Some(sets.intern(domain.ranges()));
        }
    }
    let expr = expr.factored(0);
    budget.meter().tick(8 * expr.counted_size() as usize)?;
    let counts = may_count && expr.has_repeat(&|repeat| repeat.wants_counter(Thresholds::Lowest));
    let (relaxed, is_large) = (
        counts.then(|| expr.clone().relaxed(padding, &sets)),
        counts && expr.size() > MOST_WRITTEN_OUT.max(2 * expr.counted_size()),
    );
    let graph = Graph::unroll(&expr, padding, is_large, budget)?;
    drop(expr);
    let contexts = assertion::contexts_told_apart(&graph.assertions);
    let contexts = contexts.map(|context| (context, sets.intern(context.members()))).collect();
    let (partition, cover) = Labels::Ranges(domain, sets.into_ranges()).refine(budget)?;
    let symbols = Symbols { padding, classes: partition.class_count(), cover, contexts };
    let (written_out, image, partition) = if is_large {
        (None, None, Arc::new(partition))
    } else {
        let (automaton, image) =
            Labelled::with_twins_merged(symbols.close(&graph, budget)?, partition, budget)?;
        if relaxed.is_none() {
            return Ok(Compiled::Plain(automaton));
        }
        (Some(automaton.clone()), image, automaton.partition)
    };
    let expr = relaxed.unwrap_or(Expr::EMPTY);
    Ok(Compiled::Counted(Box::new(Counted {
        written_out,
        partition,
        expr,
        symbols,
        image,
        automaton: OnceLock::new(),
    })))
}

impl Symbols {
    fn close(&self, graph: &Graph, budget: &Budget) -> Run<Nfa> {
        close(graph, self.classes, &self.cover, &self.contexts, budget)
    }
}

impl Counted {
    /// Whether its counters say anything that its states written out do not.
    pub(crate) fn has_order(&self, thresholds: Thresholds) -> bool {
        self.expr.has_repeat(&|repeat| repeat.is_ordered(thresholds))
    }

    /// Whether it is the same from either end.
    pub(crate) fn is_palindrome(&self) -> bool {
        self.symbols.padding[0] == self.symbols.padding[1] && self.expr.mirrors(&self.expr)
    }

    /// Its positions, with each repetition once.
    pub(crate) fn size(&self) -> usize {
        self.expr.counted_size() as usize
    }

    /// A generator that has met no state yet, over `classes` classes, which begin with its own.
    pub(crate) fn start(&self, direction: Direction, classes: u32, budget: &Budget) -> Run<Counting> {
        if self.automaton.get().is_none() {
            let graph = Graph::unroll(&self.expr, self.symbols.padding, true, budget)?;
            let mut nfa = self.symbols.close(&graph, budget)?;
            // Symbols that are alike in one automaton of a language can be made so in any other.
            if let Some(image) = &self.image {
                let ticks = (self.partition.class_count()..)
                    .take((nfa.class_count() - self.symbols.classes) as usize);
                nfa = nfa.merge_classes(&Vec::from_iter(image.iter().copied().chain(ticks)), budget)?;
            }
            self.automaton.get_or_init(|| (Arc::new(nfa), graph.counters.into()));
        }
        let (nfa, counters) = self.automaton.get().expect("it was made above");
        Counting::new(nfa, counters.clone(), direction, classes, budget)
    }
}
