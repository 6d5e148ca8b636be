//! The work behind `check-sat`, and the values of terms in the model that it has found.

use super::cases::Cases;
use super::form::{ANY_CHARACTER, EMPTY_WORD, FALSE, Form, Forms, Id, TRUE};
use super::languages::Languages;
use super::meaning::{Definitions, Interpreter, Values, definitions};
use super::term::{Sort, Term, TermId, UNBOUNDED};
use super::text::literal;
use crate::budget::{Meter, Run};
use crate::error::{Error, Limit, Result};
use crate::language::Stats;
use crate::solve::Call;
use crate::util::with_room;

/// So many forms may always be kept from one `check-sat` to the next.
const SPARE_FORMS: usize = 1 << 15;

pub(super) struct Model {
    definitions: Definitions,
    pub(super) values: Values,
}

#[derive(Default)]
pub(super) struct Solver {
    languages: Languages,
    /// The most forms that the assertions of one `check-sat` have brought.
    needed: usize,
}

impl Solver {
    /// A model of `assertions`, if they have one. What is outside the fragment gives [`Error::Refused`].
    pub(super) fn check(
        &mut self,
        terms: &[Term],
        assertions: &[TermId],
        call: Call<'_>,
        stats: &mut Stats,
    ) -> Result<Option<Model>> {
        if self.languages.forms.len() > SPARE_FORMS + 4 * self.needed {
            *self = Solver::default();
        }
        let result = self.solve(terms, assertions, call, stats);
        if matches!(result, Err(Error::GaveUp(Limit::Memory))) {
            *self = Solver::default();
        }
        result
    }

    fn solve(
        &mut self,
        terms: &[Term],
        assertions: &[TermId],
        call: Call<'_>,
        stats: &mut Stats,
    ) -> Result<Option<Model>> {
        call.budget.check()?;
        let definitions = definitions(terms, assertions, &mut call.budget.meter())?;
        let forms = &mut self.languages.forms;
        let before = forms.len();
        let mut interpreter = Interpreter::new(terms, &definitions, None, forms, call.budget.meter());
        let conjuncts =
            assertions.iter().map(|&assertion| interpreter.form(assertion)).collect::<Run<_>>()?;
        drop(interpreter);
        let formula = forms.boolean(true, conjuncts);
        self.needed = self.needed.max(forms.len() - before);
        let culprit = forms.facts(formula).culprit;
        match (Cases::new(&mut self.languages, call, stats).solve(formula), culprit) {
            (Ok(None), _) => Ok(None),
            (Err(error), None) | (Err(error @ Error::GaveUp(Limit::Memory | Limit::Cancelled)), _) => {
                Err(error)
            }
            (Ok(Some(values)), None) => Ok(Some(Model { definitions, values })),
            (_, Some(culprit)) => Err(outside(&terms[culprit])),
        }
    }

    /// The value of each of `wanted` in `model`, as a term.
    pub(super) fn values(
        &mut self,
        terms: &[Term],
        model: &Model,
        wanted: &[TermId],
        call: Call<'_>,
    ) -> Result<Vec<String>> {
        let Model { definitions, values } = model;
        let mut interpreter = Interpreter::new(
            terms,
            definitions,
            Some(values),
            &mut self.languages.forms,
            call.budget.meter(),
        );
        let forms = wanted.iter().map(|&term| interpreter.form(term)).collect::<Run<Vec<Id>>>()?;
        drop(interpreter);
        wanted.iter().zip(forms).map(|(&term, id)| self.value(terms, terms[term].sort, id, call)).collect()
    }

    fn value(&mut self, terms: &[Term], sort: Sort, mut id: Id, call: Call<'_>) -> Result<String> {
        if let Some(culprit) = self.languages.forms.facts(id).culprit {
            return Err(outside(&terms[culprit]));
        }
        let holds = |languages: &mut Languages, formula: Id| {
            Cases::new(languages, call, &mut Stats::default()).simplified(formula).map(|value| value == TRUE)
        };
        while let Form::Ite([condition, then, otherwise]) = self.languages.forms[id] {
            id = if holds(&mut self.languages, condition)? { then } else { otherwise };
        }
        if sort == Sort::Bool {
            return Ok(holds(&mut self.languages, id)?.to_string());
        }
        let (forms, meter, mut out) = (&self.languages.forms, &mut call.budget.meter(), String::new());
        match forms[id] {
            Form::Number(number @ ..0) => out = format!("(- {})", -number),
            Form::Number(number) => out = number.to_string(),
            _ if sort == Sort::String => out = literal(forms.shortest_word(id, meter)?),
            _ => forms.write(id, &mut out, meter)?,
        }
        Ok(out)
    }
}

fn outside(term: &Term) -> Error {
    let (source, (line, column)) = (term.source(), term.source().place());
    Error::Refused(format!(
        "line {line}, column {column}: `{}` is outside the regular fragment",
        source.excerpt()
    ))
}

impl Forms {
    /// Writes a regular expression.
    fn write(&self, id: Id, out: &mut String, meter: &mut Meter<'_>) -> Run<()> {
        meter.tick(16)?;
        let mut parts = self[id].parts();
        let operator = match self[id] {
            _ if id < EMPTY_WORD => {
                out.push_str(match id {
                    FALSE => "re.none",
                    ANY_CHARACTER => "re.allchar",
                    _ => "re.all",
                });
                return Ok(());
            }
            _ if self.facts(id).length.is_some() => {
                parts = &[];
                format!("str.to_re {}", literal(self.shortest_word(id, meter)?))
            }
            Form::Set(ref ranges) => {
                let range = |&(first, last): &(u32, u32)| {
                    format!("re.range {} {}", literal([first]), literal([last]))
                };
                match &ranges[..] {
                    [only] => range(only),
                    _ => format!("re.union ({})", Vec::from_iter(ranges.iter().map(range)).join(") (")),
                }
            }
            Form::Loop(_, 0, UNBOUNDED) => "re.*".into(),
            Form::Loop(_, 1, UNBOUNDED) => "re.+".into(),
            Form::Loop(body, min, UNBOUNDED) => {
                // The standard has no count without a maximum.
                out.push_str(&format!("((_ re.^ {min}) (re.+ "));
                with_room(|| self.write(body, out, meter))?;
                out.push_str("))");
                return Ok(());
            }
            Form::Loop(_, min, max) => format!("(_ re.loop {min} {max})"),
            Form::Not(_) => "re.comp".into(),
            Form::And(_) => "re.inter".into(),
            Form::Or(_) => "re.union".into(),
            _ => "re.++".into(),
        };
        out.extend(["(", &operator]);
        for &part in parts {
            out.push(' ');
            with_room(|| self.write(part, out, meter))?;
        }
        out.push(')');
        Ok(())
    }
}
