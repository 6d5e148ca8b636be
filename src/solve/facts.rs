//! Measures an automaton as it is stored.

use super::call::Call;
use crate::budget::{Budget, Run, Stop};
use crate::error::Result;
use crate::language::{Alphabet, Facts, Fit, Language, Passes, Size, Stats};
use crate::nfa::{EPSILON, Labelled, Nfa, UNREACHABLE};
use crate::split::{self, Attempt};

impl Call<'_> {
    /// The automaton that `language` is, or else one that is built for it.
    pub(crate) fn stored(&self, language: &Language, stats: &mut Stats) -> Result<Labelled> {
        match language.as_automaton() {
            Some(automaton) if self.options.alphabet.symbols.is_none() => Ok(automaton.clone()),
            _ => self.construct(language, Passes::new(), stats),
        }
    }

    pub(crate) fn size(&self, language: &Language, stats: &mut Stats) -> Result<Size> {
        let automaton = self.stored(language, stats)?;
        self.budget.enter("measuring");
        Ok(Size::of(&automaton, self.budget)?)
    }

    pub(crate) fn facts(&self, language: &Language, stats: &mut Stats) -> Result<Facts> {
        let automaton = self.stored(language, stats)?;
        let (nfa, budget) = (&*automaton.nfa, self.budget);
        budget.enter("measuring");
        let components = nfa.components(budget)?;
        let mut sizes = vec![0; components.count];
        components.of_state.iter().for_each(|&component| sizes[component as usize] += 1);
        let (from_start, to_end) = (nfa.depths(budget)?, nfa.reversed(budget)?.depths(budget)?);
        let useful = from_start.iter().zip(&to_end).filter(|&(&a, &b)| a != UNREACHABLE && b != UNREACHABLE);
        let direct = nfa.has_epsilon().then(|| nfa.without_epsilon(budget)).transpose()?;
        let direct = direct.as_ref().unwrap_or(nfa);
        budget.reserve(direct.memory())?;
        let trimmed = direct.clone().trimmed(budget)?;
        let edges = nfa.states().flat_map(|state| nfa.edges(state));
        Ok(Facts {
            size: Size::of(&automaton, budget)?,
            epsilon_transitions: edges.filter(|edge| edge.class == EPSILON).count(),
            initial_states: nfa.initial().len(),
            accepting_states: nfa.accepting().count(),
            useful_states: useful.count(),
            alphabet: Alphabet(automaton.partition.clone()),
            deterministic: nfa.is_deterministic(),
            min_length: trimmed.min_length(budget)?,
            max_length: trimmed.max_length(budget)?,
            components: components.count,
            largest_component: sizes.into_iter().max().unwrap_or(0),
            pow_sc_forward: direct.pow_sc(budget)?,
            pow_sc_reverse: direct.reversed(budget)?.pow_sc(budget)?,
            sequential: fit(&trimmed, split::describe_sequential, budget)?,
            gate: fit(&trimmed, split::describe_gate, budget)?,
        })
    }
}

fn fit(nfa: &Nfa, find: fn(&Nfa, &Budget) -> Attempt<String>, budget: &Budget) -> Run<Fit> {
    let moment = (1 << 27) + 64 * (nfa.state_count() + nfa.edge_count()) as u64;
    let (applies, detail) = match find(nfa, &budget.with_quota(moment)) {
        Ok(Ok(partition)) => (Some(true), partition),
        Ok(Err(reason)) => (Some(false), reason),
        Err(Stop::Quota) => (None, "the search for a partition was cut short".into()),
        Err(stop) => return Err(stop),
    };
    Ok(Fit { applies, detail })
}
