//! The minimal deterministic automaton of a language.

mod fingerprints;
mod race;
mod refinement;
#[cfg(test)]
mod tests;

use super::{Determinization, determinize};
use crate::budget::{Budget, Run};
use crate::nfa::Nfa;
pub(crate) use refinement::minimize_dfa;

/// How the minimal DFA is found. Both ways give the same automaton, state for state.
///
/// ```
/// use lazyfa::{Checker, Language, Minimization, Passes};
///
/// let language = Language::pattern("(ab|a)*b?")?;
/// let minimal = |algorithm| Checker::new().build(&language, Passes::new().minimize(algorithm));
/// assert_eq!(minimal(Minimization::Refinement)?.state_count(), 3);
/// assert_eq!(minimal(Minimization::Brzozowski)?.state_count(), 3);
/// # Ok::<(), lazyfa::Error>(())
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Minimization {
    /// Determinises, then merges equivalent states by partition refinement in O(m log n).
    ///
    /// With [`Determinization::Auto`], once the subsets grow, a construction that tells sets apart by
    /// their languages takes turns with this. If it finishes first, nothing is left to merge.
    #[default]
    Refinement,
    /// Reverses and determinises, twice. It wins where the mirrored language has a small DFA and
    /// the direct construction is far larger than the result.
    Brzozowski,
}

/// The minimal DFA of the language of `nfa`, which is trimmed and has no epsilon edges, in the
/// canonical form of [`minimize_dfa`]. `threads` is a setting, in which 0 is every core.
pub(crate) fn minimize(
    nfa: &Nfa,
    minimization: Minimization,
    determinization: Determinization,
    threads: usize,
    budget: &Budget,
) -> Run<Nfa> {
    match minimization {
        Minimization::Refinement => match determinization {
            Determinization::Auto if nfa.is_deterministic() => minimize_dfa(nfa, threads, budget),
            Determinization::Auto => race::minimal(nfa, threads, budget),
            _ => minimize_dfa(&determinize(nfa, determinization, threads, budget)?, threads, budget),
        },
        Minimization::Brzozowski => {
            let mirrored = determinize(&nfa.reversed(budget)?, determinization, threads, budget)?;
            // The states of a reversed DFA have disjoint languages, so distinct sets of them are
            // never equivalent and there is nothing to normalise.
            determinize(&mirrored.reversed(budget)?, Determinization::Subset, threads, budget)
        }
    }
}
