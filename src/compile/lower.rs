//! From languages to terms: complements and reversals move inward, and chains of one operator
//! become one list.

use ahash::{AHashMap, AHashSet};

use super::bound::BoundOperands;
use super::term::{EMPTY_WORD, Id, NOTHING, Term, Terms};
use crate::budget::{Budget, Meter};
use crate::error::{Error, Result};
use crate::language::{Expr, Language, Method};
use crate::lazy::Counter;
use crate::util::with_room;

/// How deep different operators may nest. Generators call each other to this depth.
pub(crate) const MAX_NESTING: usize = 500;

/// A language under the complements and reversals that stand above it.
#[derive(Clone, Copy)]
pub(crate) struct Signed<'a> {
    language: &'a Language,
    negated: bool,
    reversed: bool,
}

impl<'a> Signed<'a> {
    pub(crate) fn new(language: &'a Language, negated: bool) -> Self {
        Signed { language, negated, reversed: false }
    }

    fn over(self, language: &'a Language) -> Self {
        Signed { language, ..self }
    }

    fn signed(self, negated: bool) -> Self {
        Signed { negated, ..self }
    }

    /// The same words, with no complement or reversal at the top of the language.
    fn bare(mut self) -> Self {
        loop {
            self = match self.language.expr() {
                Expr::Not(inner) => Signed { negated: !self.negated, ..self.over(inner) },
                Expr::Reverse(inner) => Signed { reversed: !self.reversed, ..self.over(inner) },
                Expr::Rules(inner, _) => self.over(inner),
                _ => return self,
            }
        }
    }

    fn key(self) -> (usize, bool, bool) {
        (self.language.address(), self.negated, self.reversed)
    }
}

pub(crate) struct Lowering<'a> {
    bound: &'a BoundOperands<'a>,
    pub(crate) terms: Terms,
    known: AHashMap<(usize, bool, bool), Id>,
    /// Whether every symmetric difference is spelled out, so that its complements are visible.
    spell_out: bool,
    within_xor: bool,
    depth: usize,
    meter: Meter<'a>,
}

impl<'a> Lowering<'a> {
    pub(crate) fn new(bound: &'a BoundOperands<'a>, method: Method, budget: &'a Budget) -> Self {
        Lowering {
            bound,
            terms: Terms::new(method == Method::Auto),
            known: AHashMap::new(),
            spell_out: method.is_structured(),
            within_xor: false,
            depth: 0,
            meter: budget.meter(),
        }
    }

    /// The words of `a` that are not in `b`.
    pub(crate) fn difference(&mut self, a: &Language, b: &Language) -> Result<Id> {
        let parts = vec![self.lower(Signed::new(a, false))?, self.lower(Signed::new(b, true))?];
        Ok(self.terms.boolean(true, parts))
    }

    pub(crate) fn lower(&mut self, item: Signed<'_>) -> Result<Id> {
        let item = item.bare();
        self.meter.tick(32)?;
        if let Expr::Operand(_) = item.language.expr() {
            let position = self.bound.position(item.language);
            let id = self.terms.intern(Term::Operand { position, reversed: item.reversed });
            return Ok(if item.negated { self.terms.not(id) } else { id });
        }
        if let Some(&id) = self.known.get(&item.key()) {
            return Ok(id);
        }
        self.depth += 1;
        let id = if self.depth > MAX_NESTING { Err(too_deep()) } else { with_room(|| self.compound(item)) }?;
        self.depth -= 1;
        // A part that was known already adds its depth unseen. An operator makes up to three terms.
        if self.terms.depth(id) > 3 * MAX_NESTING {
            return Err(too_deep());
        }
        self.known.insert(item.key(), id);
        Ok(id)
    }

    fn compound(&mut self, item: Signed<'_>) -> Result<Id> {
        let positive = item.signed(false);
        let id = match item.language.expr() {
            Expr::And(..) => return self.boolean(item, !item.negated),
            Expr::Or(..) => return self.boolean(item, item.negated),
            Expr::Xor(a, b) => return self.xor(item, a, b),
            Expr::Repeat(inner, counter) => {
                let inner = self.lower(positive.over(inner))?;
                let copies = Counter { min: counter.min.max(1), ..*counter };
                let (inner, optional) =
                    if copies == Counter::PLUS { self.terms.under_plus(inner) } else { (inner, false) };
                let some = self.terms.repeat(inner, copies);
                let parts = [if counter.min == 0 || optional { EMPTY_WORD } else { NOTHING }, some];
                let parts = parts.map(|part| if item.negated { self.terms.not(part) } else { part });
                return Ok(self.terms.boolean(item.negated, parts.to_vec()));
            }
            Expr::Remainder(whole, part, end) => {
                let parts = [self.lower(positive.over(whole))?, self.lower(positive.over(part))?];
                self.terms.intern(Term::Remainder(parts, if item.reversed { end.opposite() } else { *end }))
            }
            Expr::Concat(..) => self.concat(positive)?,
            Expr::Nothing => NOTHING,
            Expr::EmptyWord => EMPTY_WORD,
            Expr::Operand(_) | Expr::Not(_) | Expr::Reverse(_) | Expr::Rules(..) => self.lower(positive)?,
        };
        Ok(if item.negated { self.terms.not(id) } else { id })
    }

    /// Lowers a chain of intersections if `all` parts must hold, else one of unions.
    fn boolean(&mut self, item: Signed<'_>, all: bool) -> Result<Id> {
        let (mut parts, mut stack, mut seen) = (Vec::new(), vec![item], AHashSet::new());
        while let Some(item) = stack.pop().map(Signed::bare) {
            self.meter.tick(8)?;
            match (item.language.expr(), item.negated != all) {
                (Expr::And(a, b), true) | (Expr::Or(a, b), false) => {
                    if seen.insert(item.key()) {
                        stack.extend([item.over(b), item.over(a)]);
                    }
                }
                _ => parts.push(self.lower(item)?),
            }
        }
        Ok(self.terms.boolean(all, parts))
    }

    /// The parts of a chain of the operator that `split` takes apart, in reading order.
    fn chain<'l>(
        &mut self,
        item: Signed<'l>,
        split: impl Fn(Signed<'l>) -> Option<[Signed<'l>; 2]>,
    ) -> Result<Vec<Signed<'l>>> {
        /// A shared chain can double at each level, so past this length it stays nested.
        const LONG: usize = 1 << 16;
        let (mut parts, mut stack) = (Vec::new(), vec![item]);
        while let Some(item) = stack.pop().map(Signed::bare) {
            self.meter.tick(8)?;
            let unshared = std::sync::Arc::strong_count(&item.language.0) == 1;
            match split(item).filter(|_| unshared || parts.len() + stack.len() < LONG) {
                Some([a, b]) => stack.extend(if item.reversed { [a, b] } else { [b, a] }),
                None => parts.push(item),
            }
        }
        Ok(parts)
    }

    fn concat(&mut self, item: Signed<'_>) -> Result<Id> {
        let parts = self.chain(item, |item| match item.language.expr() {
            Expr::Concat(a, b) if !item.negated => Some([item.over(a), item.over(b)]),
            _ => None,
        })?;
        let parts = parts.into_iter().map(|part| self.lower(part)).collect::<Result<_>>()?;
        Ok(self.terms.concat(parts))
    }

    /// The outermost symmetric difference of two languages becomes two differences, which have
    /// subsumption. Any other runs in lockstep, which does not double with each further part.
    fn xor(&mut self, item: Signed<'_>, a: &Language, b: &Language) -> Result<Id> {
        let parts = self.chain(item, |item| match item.language.expr() {
            Expr::Xor(a, b) => Some([item.over(a), item.over(b).signed(false)]),
            _ => None,
        })?;
        let outer = std::mem::replace(&mut self.within_xor, true);
        let id = if self.spell_out || !outer && parts.len() == 2 {
            let mut halves = Vec::new();
            for sign in [false, true] {
                let parts = vec![
                    self.lower(item.over(a).signed(sign))?,
                    self.lower(item.over(b).signed(sign == item.negated))?,
                ];
                halves.push(self.terms.boolean(true, parts));
            }
            self.terms.boolean(false, halves)
        } else {
            let parts = parts.into_iter().map(|part| self.lower(part)).collect::<Result<_>>()?;
            self.terms.intern(Term::Xor(parts))
        };
        self.within_xor = outer;
        Ok(id)
    }
}

fn too_deep() -> Error {
    Error::Refused(format!(
        "operators nest more than {MAX_NESTING} deep; build a part of the expression first"
    ))
}
