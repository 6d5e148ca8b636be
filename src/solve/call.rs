//! One call of a checker: its options, its cache and its budget.

use std::time::Instant;

use crate::budget::{Budget, threads};
use crate::compile::{BoundOperands, Cache};
use crate::error::{Error, Limit, Result};
use crate::language::{Language, Options, Stats};

#[derive(Clone, Copy)]
pub(crate) struct Call<'a> {
    pub(crate) options: &'a Options,
    pub(crate) cache: Option<&'a Cache>,
    pub(crate) budget: &'a Budget,
}

impl Call<'_> {
    /// Binds `languages` to one alphabet and runs `work` on them. Adds its cost to `stats`.
    pub(super) fn with_operands<T>(
        &self,
        languages: &[&Language],
        stats: &mut Stats,
        work: impl FnOnce(&BoundOperands<'_>, &mut Stats) -> Result<T>,
    ) -> Result<T> {
        let Call { options, cache, budget } = *self;
        let (started, states) = (Instant::now(), budget.states());
        budget.check()?;
        let bound = BoundOperands::bind(languages, options, cache, budget);
        let refined = Instant::now();
        stats.refining += refined - started;
        let bound = bound?;
        let result = work(&bound, stats);
        if let Some(cache) = cache {
            let exhausted = matches!(result, Err(Error::GaveUp(Limit::Memory)));
            cache.settle(&bound.leaves, if exhausted { 0 } else { options.capacity() });
        }
        if matches!(result, Err(Error::GaveUp(Limit::Timeout | Limit::Cancelled))) {
            threads::discard(bound.operands);
        }
        stats.explored += budget.states() - states;
        stats.solving += refined.elapsed();
        result
    }
}
