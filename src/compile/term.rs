//! Expressions in normal form, each distinct one stored once.
//!
//! Reversals stand only at operands. Complements stand only where no Boolean law moves them
//! further in: a powerset over each part is never larger than one over the whole.

use std::collections::BTreeSet;

use ahash::AHashMap;

use crate::lazy::{Counter, Direction};

/// A term's position among [`Terms`]. Its parts have lower ones.
pub(crate) type Id = usize;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Term {
    Nothing,
    Everything,
    EmptyWord,
    /// The operand at a position among the bound ones.
    Operand {
        position: usize,
        reversed: bool,
    },
    Not(Id),
    /// At least one copy.
    Repeat(Id, Counter),
    /// The words of the first without a word of the second, at the end where the direction begins.
    Remainder([Id; 2], Direction),
    /// The lists have at least two parts. Those of `And` and `Or` are sorted and distinct.
    And(Vec<Id>),
    Or(Vec<Id>),
    Xor(Vec<Id>),
    Concat(Vec<Id>),
}

impl Term {
    pub(crate) fn parts(&self) -> &[Id] {
        match self {
            Term::Nothing | Term::Everything | Term::EmptyWord | Term::Operand { .. } => &[],
            Term::Not(part) | Term::Repeat(part, _) => std::slice::from_ref(part),
            Term::Remainder(parts, _) => parts,
            Term::And(parts) | Term::Or(parts) | Term::Xor(parts) | Term::Concat(parts) => parts,
        }
    }
}

pub(crate) const NOTHING: Id = 0;
pub(crate) const EVERYTHING: Id = 1;
pub(crate) const EMPTY_WORD: Id = 2;

/// Up to so many terms, a scan is faster than a hash table.
const FEW: usize = 16;

pub(crate) struct Terms {
    /// Each with the length of its longest chain of parts.
    terms: Vec<(Term, usize)>,
    /// The terms after the first few.
    ids: AHashMap<Term, Id>,
    /// Whether a language may cancel against its own complement. A named method has to be used.
    shortcuts: bool,
}

impl std::ops::Index<Id> for Terms {
    type Output = Term;

    fn index(&self, id: Id) -> &Term {
        &self.terms[id].0
    }
}

impl Terms {
    pub(crate) fn new(shortcuts: bool) -> Self {
        let mut terms = Vec::with_capacity(FEW);
        terms.extend([Term::Nothing, Term::Everything, Term::EmptyWord].map(|term| (term, 0)));
        Terms { terms, ids: AHashMap::new(), shortcuts }
    }

    pub(crate) fn depth(&self, id: Id) -> usize {
        self.terms[id].1
    }

    pub(crate) fn intern(&mut self, term: Term) -> Id {
        let known = self.terms.iter().take(FEW).position(|other| other.0 == term);
        known.or_else(|| self.ids.get(&term).copied()).unwrap_or_else(|| {
            if self.terms.len() >= FEW {
                self.ids.insert(term.clone(), self.terms.len());
            }
            let depth = term.parts().iter().map(|&part| self.depth(part) + 1).max().unwrap_or(0);
            self.terms.push((term, depth));
            self.terms.len() - 1
        })
    }

    /// The complement of `id` as a whole.
    pub(crate) fn not(&mut self, id: Id) -> Id {
        match self[id] {
            Term::Nothing => EVERYTHING,
            Term::Everything => NOTHING,
            Term::Not(inner) => inner,
            _ => self.intern(Term::Not(id)),
        }
    }

    /// The intersection of `parts` if `all` of them must hold, else their union.
    pub(crate) fn boolean(&mut self, all: bool, parts: Vec<Id>) -> Id {
        let (neutral, absorbing) = if all { (EVERYTHING, NOTHING) } else { (NOTHING, EVERYTHING) };
        let mut flat = Vec::with_capacity(parts.len());
        for part in parts {
            match (&self[part], all) {
                (Term::And(inner), true) | (Term::Or(inner), false) => flat.extend(inner),
                _ => flat.extend((part != neutral).then_some(part)),
            }
        }
        flat.sort_unstable();
        flat.dedup();
        let cancels =
            |&part: &Id| matches!(self[part], Term::Not(inner) if flat.binary_search(&inner).is_ok());
        match flat[..] {
            _ if flat.contains(&absorbing) || self.shortcuts && flat.iter().any(cancels) => absorbing,
            [] => neutral,
            [only] => only,
            _ => self.intern(if all { Term::And(flat) } else { Term::Or(flat) }),
        }
    }

    pub(crate) fn concat(&mut self, mut parts: Vec<Id>) -> Id {
        parts.retain(|&part| part != EMPTY_WORD);
        match parts[..] {
            _ if parts.contains(&NOTHING) => NOTHING,
            [] => EMPTY_WORD,
            [only] => only,
            _ => self.intern(Term::Concat(parts)),
        }
    }

    /// As many copies of `id` as `counter` allows, whose minimum is at least 1.
    pub(crate) fn repeat(&mut self, id: Id, counter: Counter) -> Id {
        match self[id] {
            Term::Nothing | Term::Everything | Term::EmptyWord => id,
            Term::Repeat(_, Counter::PLUS) if counter.min == 1 => id,
            _ if counter.max == Some(1) => id,
            _ => self.intern(Term::Repeat(id, counter)),
        }
    }

    /// `id` as the body of a plus, without the pluses of its alternatives and without the empty word,
    /// and whether it had that. Nested stars would cost each step a closure at every level.
    pub(crate) fn under_plus(&mut self, id: Id) -> (Id, bool) {
        let parts = if let Term::Or(parts) = &self[id] { parts } else { std::slice::from_ref(&id) };
        let bare = |&part: &Id| match self[part] {
            Term::Repeat(body, Counter::PLUS) => body,
            Term::EmptyWord => NOTHING,
            _ => part,
        };
        let (bodies, optional) = (parts.iter().map(bare).collect(), parts.contains(&EMPTY_WORD));
        (self.boolean(false, bodies), optional)
    }

    /// The terms whose intersection `id` is.
    pub(crate) fn factors<'a>(&'a self, id: &'a Id) -> &'a [Id] {
        match &self[*id] {
            Term::And(parts) => parts,
            _ => std::slice::from_ref(id),
        }
    }

    /// The terms that `root` is made of, itself included, parts last.
    pub(crate) fn below(&self, root: Id) -> impl Iterator<Item = &Term> {
        let mut waiting = BTreeSet::from([root]);
        std::iter::from_fn(move || {
            let term = &self[waiting.pop_last()?];
            waiting.extend(term.parts());
            Some(term)
        })
    }
}
