//! Automata that a program gives edge by edge.

use ahash::AHashMap;

use super::Language;
use crate::alphabet::Labels;
use crate::budget::{Budget, Limits};
use crate::error::Result;
use crate::nfa::{Draft, EPSILON, Labelled, State};

/// An automaton over named symbols, under construction.
///
/// States are any numbers, and exist once they are mentioned.
///
/// ```
/// let mut builder = lazyfa::Language::builder();
/// builder.initial(0).edge(0, "send", 1).edge(1, "ack", 0).accepting(0);
/// let protocol = builder.finish()?;
/// assert!(protocol.accepts(["send", "ack"])?);
/// # Ok::<(), lazyfa::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct Builder {
    /// With the caller's numbers for states.
    draft: Draft,
    names: Vec<String>,
    labels: AHashMap<String, u32>,
}

impl Language {
    /// Starts an automaton that is given edge by edge. See [`Builder`].
    pub fn builder() -> Builder {
        Builder::default()
    }
}

impl Builder {
    /// Makes `state` initial. There can be several.
    pub fn initial(&mut self, state: u32) -> &mut Self {
        self.draft.initial.push(state);
        self
    }

    /// Makes `state` accepting.
    pub fn accepting(&mut self, state: u32) -> &mut Self {
        self.draft.accepting.push(state);
        self
    }

    /// Adds an edge that reads `symbol`. A name of one character is that character.
    pub fn edge(&mut self, source: u32, symbol: &str, target: u32) -> &mut Self {
        let label = self.label(symbol);
        self.draft.edges.push((source, label, target));
        self
    }

    /// Adds an edge that reads nothing.
    pub fn epsilon(&mut self, source: u32, target: u32) -> &mut Self {
        self.draft.edges.push((source, EPSILON, target));
        self
    }

    /// Adds `symbol` to the alphabet, whether or not an edge reads it.
    pub fn symbol(&mut self, symbol: &str) -> &mut Self {
        self.label(symbol);
        self
    }

    /// The language of the automaton so far. It fails only if memory runs out.
    pub fn finish(&self) -> Result<Language> {
        self.finish_within(&Limits::new())
    }

    /// As [`finish`](Self::finish), under `limits`.
    pub fn finish_within(&self, limits: &Limits) -> Result<Language> {
        let budget = &Budget::start(limits);
        let mut draft = self.draft.clone();
        let (greatest, mentions) =
            mentions(&mut draft).fold((0, 0), |(most, count), state| (most.max(*state), count + 1));
        draft.states = if (greatest as usize) < mentions {
            greatest + 1
        } else {
            let mut numbers: AHashMap<u32, State> = AHashMap::new();
            for state in self::mentions(&mut draft) {
                let next = numbers.len() as State;
                *state = *numbers.entry(*state).or_insert(next);
            }
            numbers.len() as u32
        };
        Ok(Labelled::assemble(draft, &Labels::Names(self.names.clone()), budget)?.into())
    }

    fn label(&mut self, symbol: &str) -> u32 {
        self.labels.get(symbol).copied().unwrap_or_else(|| {
            self.names.push(symbol.to_owned());
            *self.labels.entry(symbol.to_owned()).or_insert(self.names.len() as u32 - 1)
        })
    }
}

fn mentions(draft: &mut Draft) -> impl Iterator<Item = &mut State> {
    let ends = draft.edges.iter_mut().flat_map(|(source, _, target)| [source, target]);
    draft.initial.iter_mut().chain(ends).chain(&mut draft.accepting)
}
