//! A language whose symbols are renamed or hidden, as an operand with an alphabet of its own.
//!
//! The expression inside is bound and compiled apart from the question, each time that a generator
//! is started. So its complements are taken over its own alphabet, before the renaming.

use std::sync::Arc;

use ahash::AHashMap;

use super::bound::BoundOperands;
use super::compiler::plain_generator;
use super::lower::{Lowering, Signed};
use super::strategy::lazy_directions;
use crate::alphabet::{Class, Labels, Members, Partition, Range, SymbolKind};
use crate::budget::{Budget, Run};
use crate::error::{Error, Result};
use crate::language::{Expr, Language, Method, Operand, Options};
use crate::lazy::{
    AnyLazy, Context, Direction, Effort, Estimate, Lazy, Source, Summary, Wanted, guarded, select,
};
use crate::nfa::{Edge, State};
use crate::util::with_room;

/// For each symbol that changes, its new name, or `None` if it is hidden.
pub(crate) type Renaming = AHashMap<String, Option<String>>;

struct Relabelled {
    inner: Language,
    partition: Arc<Partition>,
    /// For each class of the inner alphabet, the classes of its symbols' new names.
    images: Vec<Vec<Class>>,
    /// The inner classes that have a hidden symbol, ascending.
    hidden: Vec<Class>,
    reversible: bool,
}

/// `language` with each symbol replaced as `renaming` says.
pub(crate) fn relabel(language: &Language, renaming: &Renaming, budget: &Budget) -> Result<Language> {
    let bound = BoundOperands::bind(&[language], &Options::default(), None, budget)?;
    let mut lowering = Lowering::new(&bound, Method::Auto, budget);
    let root = lowering.lower(Signed::new(language, false))?;
    let reversible = lazy_directions(root, &lowering.terms, &bound).contains(&Direction::Backward);
    let own = &*bound.alphabet.partition;
    let (mut names, mut sets, mut owners, mut hidden) = (Vec::new(), Vec::new(), Vec::new(), Vec::new());
    for class in 0..own.class_count() {
        let mut hides = false;
        match own.members(&[class]) {
            Members::Names(members) if !own.reads_other() => {
                for name in members {
                    let image = renaming.get(name).cloned().unwrap_or_else(|| Some(name.to_owned()));
                    hides |= image.is_none();
                    owners.extend(image.is_some().then_some(class));
                    names.extend(image);
                }
            }
            Members::Ranges(ranges) => {
                sets.push(renamed(ranges, renaming, own, &mut hides)?);
                owners.push(class);
            }
            _ => {
                return Err(Error::Refused(
                    "only characters and a closed set of names can be renamed".into(),
                ));
            }
        }
        hidden.extend(hides.then_some(class));
    }
    let (partition, cover) = match own.kind() {
        SymbolKind::Characters(domain) => Labels::Ranges(domain, sets),
        _ => Labels::Names(names),
    }
    .refine(budget)?;
    let mut images = vec![Vec::new(); own.class_count() as usize];
    owners.into_iter().zip(cover).for_each(|(owner, classes)| images[owner as usize].extend(classes));
    let source =
        Relabelled { inner: language.clone(), partition: partition.into(), images, hidden, reversible };
    Ok(Language::of(Expr::Operand(Operand::Generated(Arc::new(source)))))
}

/// What the characters in `ranges` become, in any order.
fn renamed(
    mut ranges: Vec<Range>,
    renaming: &Renaming,
    own: &Partition,
    hides: &mut bool,
) -> Result<Vec<Range>> {
    let code =
        |name: &String| name.parse::<char>().ok().map(u32::from).filter(|&c| own.class_of_code(c).is_some());
    let mut images = Vec::new();
    for (old, new) in renaming.iter().filter_map(|(old, new)| Some((code(old)?, new))) {
        let Some(at) = ranges.iter().position(|&(first, last)| (first..=last).contains(&old)) else {
            continue;
        };
        let (first, last) = ranges.swap_remove(at);
        ranges.extend(
            (first < old)
                .then(|| (first, old - 1))
                .into_iter()
                .chain((old < last).then_some((old + 1, last))),
        );
        let Some(new) = new else {
            *hides = true;
            continue;
        };
        let refusal = || Error::Refused(format!("a character can become only another one, not `{new}`"));
        images.push(code(new).map(|code| (code, code)).ok_or_else(refusal)?);
    }
    Ok([ranges, images].concat())
}

impl Source for Relabelled {
    fn partition(&self) -> &Arc<Partition> {
        &self.partition
    }

    fn is_reversible(&self) -> bool {
        self.reversible
    }

    fn start(self: Arc<Self>, direction: Direction, classes: u32, budget: &Budget) -> Run<AnyLazy> {
        let compile = || -> Result<AnyLazy> {
            let bound = BoundOperands::bind(&[&self.inner], &Options::default(), None, budget)?;
            plain_generator(&self.inner, &bound, direction, budget)
        };
        match with_room(compile) {
            // Renamings nest without a bound.
            Ok(inner) => Ok(Arc::new(Running { inner: guarded(inner, usize::MAX), source: self, classes })),
            Err(Error::GaveUp(limit)) => Err(budget.stop_behind(limit)),
            Err(other) => unreachable!("the expression was bound before, but: {other}"),
        }
    }
}

impl Drop for Relabelled {
    fn drop(&mut self) {
        with_room(|| self.inner = Language::nothing());
    }
}

struct Running {
    inner: AnyLazy,
    source: Arc<Relabelled>,
    classes: u32,
}

impl Lazy for Running {
    fn class_count(&self) -> u32 {
        self.classes
    }

    fn initial(&self, cx: &mut Context<'_>, out: &mut Vec<State>) -> Run<()> {
        self.inner.initial(cx, out)
    }

    fn successors(&self, from: State, on: Wanted<'_>, cx: &mut Context<'_>, out: &mut Vec<Edge>) -> Run<()> {
        let (mut own, mut renamed) = (cx.edges.take(), cx.edges.take());
        self.inner.successors(from, None, cx, &mut own)?;
        for &Edge { class, target } in &own {
            let images = &self.source.images[class as usize];
            cx.meter.tick(4 * images.len())?;
            renamed.extend(images.iter().map(|&class| Edge { class, target }));
        }
        cx.meter.budget().sort(&mut renamed)?;
        renamed.dedup();
        select(&renamed, on, out);
        cx.edges.give(own);
        cx.edges.give(renamed);
        Ok(())
    }

    fn has_silent(&self) -> bool {
        !self.source.hidden.is_empty() || self.inner.has_silent()
    }

    fn silent(&self, from: State, cx: &mut Context<'_>, out: &mut Vec<State>) -> Run<()> {
        let mut edges = cx.edges.take();
        self.inner.successors(from, Some(&self.source.hidden), cx, &mut edges)?;
        out.extend(edges.iter().map(|edge| edge.target));
        cx.edges.give(edges);
        self.inner.silent(from, cx, out)
    }

    fn accepts(&self, state: State) -> bool {
        self.inner.accepts(state)
    }

    /// A state could subsume the one that a hidden symbol leads it to.
    fn is_ordered(&self) -> bool {
        self.source.hidden.is_empty() && self.inner.is_ordered()
    }

    fn subsumes(&self, strong: State, weak: State, effort: &mut Effort) -> bool {
        strong == weak || self.source.hidden.is_empty() && self.inner.subsumes(strong, weak, effort)
    }

    fn summary(&self, state: State) -> Summary {
        if self.is_ordered() {
            self.inner.summary(state)
        } else {
            Summary { key: state, ..Summary::default() }
        }
    }

    fn estimate(&self, state: State) -> Estimate {
        self.inner.estimate(state)
    }

    fn memory(&self) -> usize {
        self.inner.memory()
    }
}
