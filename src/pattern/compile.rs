//! From a translation to a stored automaton if that is small, and otherwise to a generator.

use std::sync::{Arc, OnceLock};

use super::assertion;
use super::encoding::{Encoding, MARK};
use super::expr::Expr;
use super::plan::{Parts, Plan};
use super::rewrite::End;
use super::translation::Translation;
use crate::alphabet::{Class, Labels, Partition};
use crate::budget::{Budget, Run, Stop, Thresholds};
use crate::build::reachable;
use crate::lazy::{AnyLazy, Direction, Encoded, Spelling};
use crate::nfa::{Labelled, Nfa};

/// The most positions that a pattern with counters is also written out to.
const MOST_WRITTEN_OUT: u64 = 1 << 15;

/// The work after which a pattern with lookaround is left to its generator: about a millisecond.
const LOOKAROUND_QUOTA: u64 = 1 << 19;

pub(crate) enum Compiled {
    Stored(Labelled),
    OnDemand(Box<OnDemand>),
}

/// A pattern with counters or lookaround, which a generator can read.
pub(crate) struct OnDemand {
    /// Its automaton without them, if that is small.
    pub(crate) written_out: Option<Labelled>,
    pub(crate) partition: Arc<Partition>,
    /// With its repetitions relaxed for the counters.
    plan: Plan,
    /// What each class of `partition` is in those of the plan, unless they are the same.
    spellings: Option<Arc<[Spelling]>>,
    parts: OnceLock<Parts>,
}

impl Translation {
    pub(crate) fn compile(self, budget: &Budget) -> Run<Compiled> {
        let Translation { mut expr, mut sets, options, encoding } = self;
        let mut padding = [None; 2];
        for (end, padding) in [End::Front, End::Back].into_iter().zip(&mut padding) {
            if !expr.strip_anchor(end) && options.search {
                expr = expr.shortened(end);
                *padding = Some(sets.intern(&[(0, char::MAX.into())]));
            }
        }
        let (expr, mut bodies) = (expr.factored(0), std::mem::take(&mut sets.bodies));
        for body in &mut bodies {
            body.expr = std::mem::replace(&mut body.expr, Expr::EMPTY).factored(0);
        }
        let exprs = || bodies.iter().map(|body| &body.expr).chain([&expr]);
        let [size, counted] =
            [Expr::size, Expr::counted_size].map(|of| exprs().map(of).fold(0, u64::saturating_add));
        budget.meter().tick(8 * counted as usize)?;
        let counts = exprs().any(|expr| expr.has_repeat(&|repeat| repeat.wants_counter(Thresholds::Lowest)));
        let relaxed = counts.then(|| expr.clone().relaxed(padding, &sets));

        let (mut assertions, members) = (Vec::new(), std::mem::take(&mut sets.members));
        expr.collect_assertions(&mut assertions);
        let contexts = assertion::contexts_told_apart(&assertions);
        let contexts = contexts.map(|context| (context, sets.intern(members.of(context)))).collect();
        let has_mark = |set: &Vec<_>| set.iter().any(|&(first, last)| (first..=last).contains(&MARK));
        let marked = matches!(encoding, Encoding::Marked { .. })
            .then(|| Vec::from_iter(sets.ranges.iter().map(has_mark)));
        let (symbols, mut cover) = Labels::Ranges(options.domain(), sets.ranges).refine(budget)?;
        for (classes, &has_mark) in cover.iter_mut().zip(marked.iter().flatten()) {
            classes.extend(has_mark.then_some(symbols.class_count()));
        }
        let classes = symbols.class_count() + u32::from(marked.is_some());
        let mut plan = Plan { expr, bodies, padding, classes, cover, contexts };
        let (partition, mut spellings) = match encoding.characters(&symbols) {
            Some((characters, spellings)) => (characters, Some(spellings.into())),
            None => (symbols, None),
        };

        let is_large = counts && size > MOST_WRITTEN_OUT.max(2 * counted);
        let stored = if is_large { None } else { write_out(&plan, spellings.as_ref(), size, budget)? };
        let (written_out, partition) = match stored {
            None => (None, Arc::new(partition)),
            Some(nfa) => {
                let (automaton, image) = Labelled::with_twins_merged(nfa, partition, budget)?;
                if !counts {
                    return Ok(Compiled::Stored(automaton));
                }
                spellings = image.map(|image| representatives(&image, spellings.as_deref())).or(spellings);
                (Some(automaton.clone()), automaton.partition)
            }
        };
        plan.expr = relaxed.unwrap_or(plan.expr);
        Ok(Compiled::OnDemand(Box::new(OnDemand {
            written_out,
            partition,
            plan,
            spellings,
            parts: OnceLock::new(),
        })))
    }
}

/// The trimmed automaton of `plan`, which has `size` positions, unless its lookaround makes it large.
fn write_out(
    plan: &Plan,
    spellings: Option<&Arc<[Spelling]>>,
    size: u64,
    budget: &Budget,
) -> Run<Option<Nfa>> {
    let expand = |budget: &Budget| {
        let parts = plan.parts(false, budget)?;
        let generator = match spellings {
            None if plan.bodies.is_empty() => return Ok(Arc::unwrap_or_clone(parts.nfa)),
            None => parts.start(Direction::Forward, budget)?,
            Some(spellings) => Arc::new(Encoded {
                inner: parts.start(Direction::Forward, budget)?,
                spellings: spellings.clone(),
                classes: spellings.len() as u32,
                direction: Direction::Forward,
            }),
        };
        reachable(&*generator, &budget.unreported())?.trimmed(budget)
    };
    if plan.bodies.is_empty() {
        return expand(budget).map(Some);
    }
    if budget.thresholds == Thresholds::Lowest {
        return Ok(None);
    }
    match expand(&budget.with_quota(LOOKAROUND_QUOTA + 256 * size)) {
        Err(Stop::Quota) => budget.check().map(|()| None),
        outcome => outcome.map(Some),
    }
}

/// The spelling of one class for each of `image`. Classes that are alike in one automaton of a
/// language can stand for each other in any other.
fn representatives(image: &[Class], spellings: Option<&[Spelling]>) -> Arc<[Spelling]> {
    let mut kept = Vec::new();
    for (class, &merged) in image.iter().enumerate() {
        let spelling = spellings.map_or((class as Class, None), |spellings| spellings[class]);
        kept.extend((merged as usize == kept.len()).then_some(spelling));
    }
    kept.into()
}

impl OnDemand {
    /// Whether its counters say anything that its states written out do not.
    pub(crate) fn has_order(&self, thresholds: Thresholds) -> bool {
        self.plan.exprs().any(|expr| expr.has_repeat(&|repeat| repeat.is_ordered(thresholds)))
    }

    /// Whether it is the same from either end.
    pub(crate) fn is_palindrome(&self) -> bool {
        let Plan { expr, padding, .. } = &self.plan;
        let has_pairs = self.spellings.iter().any(|all| all.iter().any(|spelling| spelling.1.is_some()));
        padding[0] == padding[1] && !has_pairs && expr.mirrors(expr)
    }

    /// Its positions, with each repetition once.
    pub(crate) fn size(&self) -> usize {
        self.plan.exprs().map(|expr| expr.counted_size() as usize).sum()
    }

    /// A generator that has met no state yet, over `classes` classes, which begin with its own.
    pub(crate) fn start(&self, direction: Direction, classes: u32, budget: &Budget) -> Run<AnyLazy> {
        let parts = match self.parts.get() {
            Some(parts) => parts,
            None => self.plan.parts(true, budget).map(|parts| self.parts.get_or_init(|| parts))?,
        };
        let inner = parts.start(direction, budget)?;
        let spellings = match &self.spellings {
            Some(spellings) => spellings.clone(),
            None if classes == inner.class_count() => return Ok(inner),
            None => (0..inner.class_count()).map(|class| (class, None)).collect(),
        };
        Ok(Arc::new(Encoded { inner, spellings, classes, direction }))
    }
}
