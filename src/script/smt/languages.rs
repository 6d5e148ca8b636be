//! From forms to lazy languages, and from those to a word of each.
//!
//! As much as can be becomes one pattern, which has counters and shares what its branches begin and
//! end with. Languages and words are kept, so a later question finds the checker's work on them.

use ahash::{AHashMap, AHashSet};

use super::form::{FALSE, Form, Forms, Id, LARGEST_PATTERN};
use super::term::UNBOUNDED;
use super::text::{self, LAST};
use crate::budget::{Budget, Meter, Run};
use crate::error::Result;
use crate::language::{Language, Question, Stats};
use crate::pattern::{Expr, PatternOptions, Sets, Translation};
use crate::solve::Call;

/// So many complements of patterns in a product are still cheaper than that of their union.
const MOST_COMPLEMENTS: usize = 16;

/// The statistics of one `check-sat` describe no more searches.
const MOST_SEARCHES: usize = 100;

#[derive(Default)]
pub(super) struct Languages {
    pub(super) forms: Forms,
    made: AHashMap<Id, Language>,
    words: AHashMap<Id, Option<Vec<u32>>>,
}

impl Languages {
    /// A word of the language `id`, or a value that makes the formula `id` of one variable true.
    pub(super) fn word(&mut self, id: Id, call: Call<'_>, stats: &mut Stats) -> Result<Option<&[u32]>> {
        match id {
            FALSE => return Ok(None),
            _ if self.words.contains_key(&id) => return Ok(self.words[&id].as_deref()),
            _ if self.forms.facts(id).shortest.is_some() => {
                let word = self.forms.shortest_word(id, &mut call.budget.meter())?;
                return Ok(self.words.entry(id).or_insert(Some(word)).as_deref());
            }
            _ => {}
        }
        let verdict = match self.forms[id] {
            Form::Xor([a, b]) => {
                let (a, b) = (self.language(a, call.budget)?, self.language(b, call.budget)?);
                call.decide(Question::Equivalent(&a, &b), stats)
            }
            _ => call.decide(Question::Empty(&self.language(id, call.budget)?), stats),
        };
        stats.searches.truncate(MOST_SEARCHES);
        stats.notes.truncate(MOST_SEARCHES);
        let word = verdict?.witness().map(|word| word.text().chars().map(text::character).collect());
        Ok(self.words.entry(id).or_insert(word).as_deref())
    }

    fn language(&mut self, root: Id, budget: &Budget) -> Run<Language> {
        let (mut stack, meter) = (vec![root], &mut budget.meter());
        while let Some(&id) = stack.last() {
            meter.tick(16)?;
            if self.made.contains_key(&id) {
                stack.pop();
            } else if self.forms.facts(id).is_pattern {
                self.made.insert(id, self.pattern(&[id], Expr::sequence, meter)?);
            } else {
                let (groups, height) = (self.groups(id, meter)?, stack.len());
                stack.extend(
                    groups
                        .iter()
                        .filter(|group| group.len() == 1 && !self.made.contains_key(&group[0]))
                        .flatten(),
                );
                if stack.len() == height {
                    self.made.insert(id, self.combine(id, &groups, meter)?);
                }
            }
        }
        Ok(self.made[&root].clone())
    }

    /// The operands of `id`. Those that go into one pattern are one group, and any other is its own.
    /// The patterns of a conjunction's group are those that its parts negate.
    fn groups(&self, id: Id, meter: &mut Meter<'_>) -> Run<Vec<Vec<Id>>> {
        let (forms, mut seen) = (&self.forms, AHashSet::new());
        // A shared chain can double at each level, so it is taken apart only once.
        let mut parts = self.chain(id, meter, |part| !forms.facts(part).is_pattern && seen.insert(part))?;
        let joins = |&part: &Id| match (&forms[id], forms.unsigned(part)) {
            (Form::Concat(_) | Form::Or(_), _) => forms.facts(part).is_pattern,
            (Form::And(_), (bare, false)) => forms.facts(bare).is_pattern,
            _ => false,
        };
        match forms[id] {
            Form::And(_) if parts.iter().filter(|part| joins(part)).count() <= MOST_COMPLEMENTS => {
                return Ok(parts.into_iter().map(|part| vec![part]).collect());
            }
            Form::And(_) | Form::Or(_) => parts.sort_by_key(joins),
            _ => {}
        }
        let (mut groups, mut room) = (Vec::<Vec<Id>>::new(), 0);
        for part in parts {
            let size = forms.facts(part).size;
            match groups.last_mut() {
                Some(group) if joins(&part) && size <= room => group.push(part),
                _ => {
                    groups.push(vec![part]);
                    room = if joins(&part) { LARGEST_PATTERN } else { 0 };
                }
            }
            room = room.saturating_sub(size);
        }
        Ok(groups)
    }

    /// The parts of `id` in order, with those that have its operator and pass `opens` taken apart.
    fn chain(&self, id: Id, meter: &mut Meter<'_>, mut opens: impl FnMut(Id) -> bool) -> Run<Vec<Id>> {
        let form = &self.forms[id];
        let (mut parts, mut stack) = (Vec::new(), Vec::from_iter(form.parts().iter().rev().copied()));
        while let Some(part) = stack.pop() {
            meter.tick(8)?;
            if form.continues_in(&self.forms[part]) && opens(part) {
                stack.extend(self.forms[part].parts().iter().rev());
            } else {
                parts.push(part);
            }
        }
        Ok(parts)
    }

    fn combine(&self, id: Id, groups: &[Vec<Id>], meter: &mut Meter<'_>) -> Run<Language> {
        let form = &self.forms[id];
        let operand = |group: &Vec<Id>| match (form, &group[..]) {
            (_, [only]) => Ok(self.made[only].clone()),
            (Form::Concat(_), _) => self.pattern(group, Expr::sequence, meter),
            (Form::Or(_), _) => self.pattern(group, Expr::either, meter),
            _ => {
                let negated = Vec::from_iter(group.iter().map(|&part| self.forms.unsigned(part).0));
                Ok(self.pattern(&negated, Expr::either, meter)?.complement())
            }
        };
        let operands = groups.iter().map(operand).collect::<Run<Vec<_>>>()?;
        let (first, all) = (operands[0].clone(), || Language::nothing().complement());
        let fold = |join: fn(&Language, &Language) -> Language| {
            operands[1..].iter().fold(first.clone(), |a, b| join(&a, b))
        };
        Ok(match *form {
            Form::Concat(_) => fold(Language::concat),
            Form::And(_) => fold(Language::intersection),
            Form::Or(_) => fold(Language::union),
            Form::Xor(_) => fold(Language::symmetric_difference),
            Form::Not(_) => first.complement(),
            Form::Loop(_, min, UNBOUNDED) => first.repeat(min..),
            Form::Loop(_, min, max) => first.repeat(min..=max),
            Form::Prefixes(_) => first.right_quotient_by(&all()),
            Form::Suffixes(_) => first.left_quotient_by(&all()),
            _ => first,
        })
    }

    fn pattern(&self, parts: &[Id], join: fn(Vec<Expr>) -> Expr, meter: &mut Meter<'_>) -> Run<Language> {
        let mut sets = Sets::default();
        let expr = join(self.exprs(parts, &mut sets, meter)?);
        Language::of_pattern(Translation::new(expr, sets, PatternOptions::default()).into(), meter.budget())
    }

    /// It recurses only as deep as a pattern may be.
    fn exprs(&self, parts: &[Id], sets: &mut Sets, meter: &mut Meter<'_>) -> Run<Vec<Expr>> {
        let mut exprs = Vec::with_capacity(parts.len());
        for &id in parts {
            let form = &self.forms[id];
            meter.tick(16)?;
            exprs.push(match (form, self.forms.unsigned(id).0) {
                (Form::Set(ranges), _) => {
                    meter.tick(4 * ranges.len())?;
                    sets.one_of(&text::scalars(ranges))
                }
                (Form::Not(_), bare) => {
                    let Form::Set(ranges) = &self.forms[bare] else {
                        unreachable!("a pattern negates only sets")
                    };
                    let longer = sets.one_of(&text::scalars(&[(0, LAST)])).repeat(2, Expr::UNBOUNDED);
                    Expr::either(vec![
                        Expr::EMPTY,
                        sets.one_of(&text::scalars(&text::others(ranges))),
                        longer,
                    ])
                }
                _ => {
                    let inner = self.exprs(&self.chain(id, meter, |_| true)?, sets, meter)?;
                    match *form {
                        Form::Or(_) => Expr::either(inner),
                        Form::Loop(_, min, UNBOUNDED) => Expr::sequence(inner).repeat(min, Expr::UNBOUNDED),
                        Form::Loop(_, min, max) => Expr::sequence(inner).repeat(min, max),
                        _ => Expr::sequence(inner),
                    }
                }
            });
        }
        Ok(exprs)
    }
}
