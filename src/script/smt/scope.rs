//! The assertion stack, with the names and terms that each level has brought.

use ahash::AHashMap;

use super::sexpr::{Kind, Sexpr};
use super::term::{Head, Sort, Term, TermId, signature};
use crate::error::Result;

pub(super) enum Meaning {
    Term(TermId),
    /// It has no body if it was only declared.
    Function {
        parameters: Vec<Sort>,
        result: Sort,
        body: Option<TermId>,
    },
    /// Part of a datatype or of a recursive definition.
    Foreign,
}

/// How much there was of everything.
#[derive(Clone, Copy, Default)]
pub(super) struct Mark {
    terms: usize,
    names: usize,
    constants: usize,
    assertions: usize,
}

#[derive(Default)]
pub(super) struct Scope {
    pub(super) terms: Vec<Term>,
    pub(super) constants: Vec<TermId>,
    pub(super) assertions: Vec<TermId>,
    /// Whether declarations outlive their level.
    pub(super) is_global: bool,
    meanings: AHashMap<String, Meaning>,
    sorts: AHashMap<String, Sort>,
    /// In the order of their declaration, each with whether it names a sort.
    names: Vec<(String, bool)>,
    /// Each `push`, with the number of levels that there are after it.
    pushes: Vec<(Mark, u64)>,
}

impl Scope {
    pub(super) fn add(&mut self, head: Head, args: Vec<TermId>, sort: Sort, source: Sexpr<'_>) -> TermId {
        let has_parameter =
            matches!(head, Head::Parameter(_)) || args.iter().any(|&arg| self.terms[arg].has_parameter);
        self.terms.push(Term {
            head,
            args,
            sort,
            has_parameter,
            source: (source.command.clone(), source.at),
        });
        self.terms.len() - 1
    }

    pub(super) fn meaning(&self, name: &str) -> Option<&Meaning> {
        self.meanings.get(name)
    }

    pub(super) fn declare(&mut self, name: Sexpr<'_>, meaning: Meaning) -> Result<()> {
        let text = name.symbol()?;
        if self.meanings.contains_key(text) || signature(text).is_some() {
            return Err(name.fault(format!("`{}` is declared already", name.excerpt())));
        }
        self.meanings.insert(text.into(), meaning);
        self.names.push((text.into(), false));
        Ok(())
    }

    pub(super) fn declare_sort(&mut self, name: Sexpr<'_>, sort: Sort) -> Result<()> {
        let text = name.symbol()?;
        if self.sort(name).is_ok() {
            return Err(name.fault(format!("the sort `{}` is declared already", name.excerpt())));
        }
        self.sorts.insert(text.into(), sort);
        self.names.push((text.into(), true));
        Ok(())
    }

    pub(super) fn sort(&self, sort: Sexpr<'_>) -> Result<Sort> {
        if sort.kind() == Kind::List {
            return match sort.items()[..] {
                [outer, inner] if (outer.word(), inner.word()) == ("RegEx", "String") => Ok(Sort::RegLan),
                [_, _, ..] => Ok(Sort::Other),
                _ => Err(sort.unexpected("a sort")),
            };
        }
        Ok(match sort.symbol()? {
            "Bool" => Sort::Bool,
            "String" => Sort::String,
            "RegLan" => Sort::RegLan,
            "Int" => Sort::Int,
            "Real" | "RoundingMode" | "Float16" | "Float32" | "Float64" | "Float128" => Sort::Other,
            name => *self.sorts.get(name).ok_or_else(|| sort.unexpected("a sort"))?,
        })
    }

    pub(super) fn mark(&self) -> Mark {
        let Scope { terms, names, constants, assertions, .. } = self;
        Mark {
            terms: terms.len(),
            names: names.len(),
            constants: constants.len(),
            assertions: assertions.len(),
        }
    }

    /// Forgets all that came after `mark`.
    pub(super) fn undo(&mut self, mark: Mark) {
        self.terms.truncate(mark.terms);
        self.constants.truncate(mark.constants);
        self.assertions.truncate(mark.assertions);
        for (name, is_sort) in self.names.drain(mark.names..) {
            if is_sort { _ = self.sorts.remove(&name) } else { _ = self.meanings.remove(&name) }
        }
    }

    fn leave(&mut self, mark: Mark) {
        self.undo(if self.is_global { Mark { assertions: mark.assertions, ..self.mark() } } else { mark });
    }

    pub(super) fn levels(&self) -> u64 {
        self.pushes.last().map_or(0, |push| push.1)
    }

    /// Pushes or pops until there are so many levels.
    pub(super) fn set_levels(&mut self, levels: u64) {
        let mut left = None;
        while let Some((mark, _)) = self.pushes.pop_if(|push| push.1 > levels) {
            left = Some(mark);
        }
        if let Some(mark) = left {
            self.leave(mark);
        }
        if levels > self.levels() {
            self.pushes.push((self.mark(), levels));
        }
    }

    pub(super) fn reset_assertions(&mut self) {
        self.pushes.clear();
        self.leave(Mark::default());
    }
}
