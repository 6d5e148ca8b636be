//! What the states of an automaton were called where it came from.

use fixedbitset::FixedBitSet;

use super::State;

/// What a reader or a builder had at hand anyway, so that keeping it costs no time.
#[derive(Debug)]
pub(crate) enum Origins {
    /// The caller's number for each state.
    Numbers(Vec<u32>),
    /// The first states are `stem` and one of the `numbered`, ascending. Each other has a span of `text`.
    File { stem: Vec<u8>, numbered: FixedBitSet, text: Vec<u8>, spans: Vec<(usize, usize)> },
}

impl Origins {
    /// A function from a state to its name. A state that a reader made up has none.
    pub(crate) fn namer(&self) -> impl Fn(State) -> Option<String> {
        let numbers: Vec<usize> = match self {
            Origins::Numbers(_) => Vec::new(),
            Origins::File { numbered, .. } => numbered.ones().collect(),
        };
        move |state| match (self, numbers.get(state as usize)) {
            (Origins::Numbers(own), _) => Some(own[state as usize].to_string()),
            (Origins::File { stem, .. }, Some(number)) => {
                Some(format!("{}{number}", String::from_utf8_lossy(stem)))
            }
            (Origins::File { text, spans, .. }, None) => {
                let (start, end) = spans[state as usize - numbers.len()];
                Some(String::from_utf8_lossy(&text[start..end]).into_owned())
                    .filter(|name| !name.starts_with('\0'))
            }
        }
    }
}
