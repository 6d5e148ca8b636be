//! Runs one word on a language.

use std::collections::BTreeMap;
use std::sync::Arc;

use super::call::Call;
use crate::alphabet::{Class, Partition};
use crate::budget::{Budget, Run};
use crate::compile::{
    BoundOperands, Compiler, Id, Lowering, Signed, Strategy, Term, Terms, lazy_directions, plain_generator,
};
use crate::error::Result;
use crate::language::{Language, Method, Stats, WordRef};
use crate::lazy::{AnyLazy, Context, Direction, Lazy, close};
use crate::util::with_room;

/// The classes of `word`, unless it has a symbol outside the alphabet.
pub(super) fn classes_of(
    word: WordRef<'_>,
    bound: &BoundOperands<'_>,
    codes: bool,
    budget: &Budget,
) -> Run<Option<Vec<Class>>> {
    let (partition, codes) = (&bound.alphabet.partition, codes && !bound.is_over_characters());
    let (mut classes, mut meter) = (Vec::new(), budget.meter());
    // With codes, a character is looked for among all names.
    let work = 4 + if codes { partition.names().len() } else { 0 };
    let mut add = |class: Option<Class>| {
        meter.tick(work)?;
        budget.grow(&mut classes, 1)?;
        classes.extend(class);
        Ok(class.is_some())
    };
    let not_all_known = |known: &Run<bool>| *known != Ok(true);
    let end = match word {
        WordRef::Symbols(symbols) => {
            let class = |symbol: &String| {
                partition
                    .class_of(symbol, codes)
                    .or_else(|| partition.class_of_char(symbol.parse().ok()?, codes))
            };
            symbols.iter().map(|symbol| add(class(symbol))).find(not_all_known)
        }
        WordRef::Text(text) => {
            text.chars().map(|c| add(partition.class_of_char(c, codes))).find(not_all_known)
        }
    };
    Ok(end.unwrap_or(Ok(true))?.then_some(classes))
}

impl Call<'_> {
    /// A word with a symbol outside the alphabet is in no language, not even in a complement.
    pub(crate) fn accepts(&self, language: &Language, word: WordRef<'_>, stats: &mut Stats) -> Result<bool> {
        let budget = self.budget;
        budget.enter("running the word");
        self.with_operands(&[language], stats, |bound, _| {
            let Some(classes) = classes_of(word, bound, self.options.alphabet.codes, budget)? else {
                return Ok(false);
            };
            let mut lowering = Lowering::new(bound, Method::Auto, budget);
            let root = lowering.lower(Signed::new(language, false))?;
            Membership { word: &classes, terms: &lowering.terms, bound, budget, known: BTreeMap::new() }
                .of(root)
        })
    }

    /// A generator that reads the words of `language` forward, for a caller with very many to run, and
    /// its classes.
    pub(crate) fn generator(
        &self,
        language: &Language,
        stats: &mut Stats,
    ) -> Result<(AnyLazy, Arc<Partition>)> {
        self.with_operands(&[language], stats, |bound, _| {
            Ok((
                plain_generator(language, bound, Direction::Forward, self.budget)?,
                bound.alphabet.partition.clone(),
            ))
        })
    }
}

/// Asks the operands of Boolean operators one by one, so that no tuple is made of their states.
struct Membership<'a> {
    word: &'a [Class],
    terms: &'a Terms,
    bound: &'a BoundOperands<'a>,
    budget: &'a Budget,
    known: BTreeMap<Id, bool>,
}

impl Membership<'_> {
    fn of(&mut self, id: Id) -> Result<bool> {
        if let Some(&known) = self.known.get(&id) {
            return Ok(known);
        }
        let term = &self.terms[id];
        // The answer before any part is asked.
        let neutral = matches!(term, Term::And(_) | Term::Not(_));
        let mut accepted = neutral;
        if let Term::And(_) | Term::Or(_) | Term::Xor(_) | Term::Not(_) = term {
            for &part in term.parts() {
                let own = with_room(|| self.of(part))?;
                accepted = if let Term::And(_) = term { own } else { accepted ^ own };
                if accepted != neutral && !matches!(term, Term::Xor(_)) {
                    break;
                }
            }
        } else {
            accepted = self.run(id)?;
        }
        self.known.insert(id, accepted);
        Ok(accepted)
    }

    /// A product under any other operator has its factors determinised, for the same reason.
    fn run(&self, id: Id) -> Result<bool> {
        let Membership { word, terms, bound, budget, .. } = *self;
        let direction = lazy_directions(id, terms, bound)[0];
        let strategy = Strategy { determinize: true, ..Strategy::plain(direction) };
        let generator = Compiler::new(bound, terms, strategy, &mut Vec::new(), budget).generator(id)?;
        let reading = (0..word.len())
            .map(|at| word[if direction == Direction::Forward { at } else { word.len() - 1 - at }]);
        Ok(runs(&*generator, reading, budget)?)
    }
}

/// Whether `generator` accepts the classes of `word`, in the order in which it reads.
pub(super) fn runs(generator: &dyn Lazy, word: impl Iterator<Item = Class>, budget: &Budget) -> Run<bool> {
    let (mut cx, mut states, mut edges) = (Context::new(budget), Vec::new(), Vec::new());
    generator.initial(&mut cx, &mut states)?;
    close(generator, &mut states, &mut cx)?;
    for class in word {
        cx.meter.tick(1)?;
        if states.is_empty() {
            break;
        }
        for state in states.drain(..) {
            cx.meter.count_state()?;
            generator.successors(state, Some(&[class]), &mut cx, &mut edges)?;
        }
        states.extend(edges.drain(..).map(|edge| edge.target));
        budget.sort(&mut states)?;
        states.dedup();
        close(generator, &mut states, &mut cx)?;
    }
    Ok(states.iter().any(|&state| generator.accepts(state)))
}
