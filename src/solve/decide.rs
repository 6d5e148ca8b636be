//! From a question to the products that have to be empty, and from a word of one to a witness.

use std::time::Duration;

use super::call::Call;
use super::fold::Demand;
use super::planner;
use crate::budget::Budget;
use crate::compile::{Lowering, Signed};
use crate::error::Result;
use crate::language::{Question, Side, Stats, Verdict};

impl Call<'_> {
    pub(crate) fn decide(&self, question: Question<'_>, stats: &mut Stats) -> Result<Verdict> {
        let budget = self.budget;
        let languages = match question {
            Question::Included(a, b) | Question::Equivalent(a, b) => &[a, b][..],
            Question::Empty(a) | Question::Universal(a) => &[a],
            Question::Finite(a) => return self.decide_finite(a, stats),
            Question::Cofinite(a) => return self.decide_finite(&a.complement(), stats),
        };
        let folded = self.fold(languages, Demand::Part, stats)?;
        let folded = folded.as_ref().map(Vec::from_iter);
        let languages = folded.as_deref().unwrap_or(languages);
        let (a, b) = (languages[0], languages[languages.len() - 1]);
        let rests = match question {
            Question::Included(..) => [a.without_rules_of(b, budget)?, None],
            Question::Equivalent(..) => [a.without_rules_of(b, budget)?, b.without_rules_of(a, budget)?],
            _ => [None, None],
        };
        let (only_a, only_b) = (rests[0].as_ref().unwrap_or(a), rests[1].as_ref().unwrap_or(b));
        self.with_operands(&[a, b, only_a, only_b], stats, |bound, stats| {
            let mut lowering = Lowering::new(bound, self.options.method, budget);
            let roots = match question {
                Question::Included(..) => &[lowering.difference(only_a, b)?][..],
                Question::Equivalent(..) => {
                    &[lowering.difference(only_a, b)?, lowering.difference(only_b, a)?]
                }
                _ => &[lowering.lower(Signed::new(a, matches!(question, Question::Universal(_))))?],
            };
            let mut found = None;
            let ended =
                planner::search(roots, &lowering.terms, bound, self.options, budget, stats, &mut found);
            let Some(found) = found else { return ended.map(|()| Verdict::Holds) };
            // After a limit the word gets a moment of its own.
            let grace = ended.is_err().then(|| Budget::unlimited().with_timeout(Duration::from_millis(20)));
            let witness = bound.witness(&found.word, grace.as_ref().unwrap_or(budget)).map(|mut witness| {
                witness.side = (roots.len() == 2).then_some([Side::Left, Side::Right][found.root]);
                witness
            });
            if ended.is_err() {
                stats.found = witness.clone().ok();
            }
            ended.and(Ok(Verdict::Fails(witness?)))
        })
    }
}
