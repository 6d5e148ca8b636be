//! Automata that a program gives edge by edge.

use std::ops::RangeInclusive;

use ahash::AHashMap;

use super::Language;
use crate::alphabet::{Domain, Labels, Range};
use crate::budget::{Budget, Limits};
use crate::error::{Error, Result};
use crate::nfa::{Draft, EPSILON, Labelled, Origins, State};

/// An automaton under construction.
///
/// States are any numbers, and exist once they are mentioned. Its alphabet is the symbols that it names or,
/// once an edge reads a range, all characters or all bytes.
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
    labels: Vec<Label>,
    /// The position of each label. A name is looked up without being copied.
    names: AHashMap<String, u32>,
    others: AHashMap<Label, u32>,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
enum Label {
    Name(String),
    Integer(u32),
    Range(Domain, Range),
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

    /// Adds an edge that reads the symbol whose name is `symbol` in decimal. No string is made for an
    /// edge. Beside a pattern, [`Checker::codes`](crate::Checker::codes) makes it a code point.
    ///
    /// ```
    /// let mut builder = lazyfa::Language::builder();
    /// builder.initial(0).integer_edge(0, 404, 1).integer_edge(1, 7, 2).accepting(2);
    /// assert_eq!(builder.finish()?.is_empty()?.witness().unwrap().integers().unwrap(), [404, 7]);
    /// # Ok::<(), lazyfa::Error>(())
    /// ```
    pub fn integer_edge(&mut self, source: u32, symbol: u32, target: u32) -> &mut Self {
        self.labelled_edge(source, Label::Integer(symbol), target)
    }

    /// Adds an edge that reads any of these characters. Names of one character can stand beside it.
    ///
    /// ```
    /// # use lazyfa::Language;
    /// let mut builder = Language::builder();
    /// builder.initial(0).edge(0, "#", 1).range_edge(1, '0'..='9', 1).accepting(1);
    /// assert!(builder.finish()?.equivalent_to(&Language::pattern("#[0-9]*")?)?.holds());
    /// # Ok::<(), lazyfa::Error>(())
    /// ```
    pub fn range_edge(&mut self, source: u32, characters: RangeInclusive<char>, target: u32) -> &mut Self {
        let (first, last) = characters.into_inner();
        self.labelled_edge(source, Label::Range(Domain::Unicode, (first.into(), last.into())), target)
    }

    /// As [`range_edge`](Self::range_edge), for an automaton over bytes.
    pub fn byte_edge(&mut self, source: u32, bytes: RangeInclusive<u8>, target: u32) -> &mut Self {
        let (first, last) = bytes.into_inner();
        self.labelled_edge(source, Label::Range(Domain::Bytes, (first.into(), last.into())), target)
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

    /// The language of the automaton so far. It refuses ranges of characters or of bytes beside
    /// symbols of another kind.
    pub fn finish(&self) -> Result<Language> {
        self.finish_within(&Limits::new())
    }

    /// As [`finish`](Self::finish), under `limits`.
    pub fn finish_within(&self, limits: &Limits) -> Result<Language> {
        let budget = &Budget::start(limits);
        let (labels, mut draft, mut origins) = (self.table()?, self.draft.clone(), None);
        let (greatest, mentions) =
            mentions(&mut draft).fold((0, 0), |(most, count), state| (most.max(*state), count + 1));
        draft.states = if (greatest as usize) < mentions {
            greatest + 1
        } else {
            let (mut numbers, mut given) = (AHashMap::<u32, State>::new(), Vec::new());
            for state in self::mentions(&mut draft) {
                *state = *numbers.entry(*state).or_insert_with(|| {
                    given.push(*state);
                    given.len() as State - 1
                });
            }
            origins = Some(Origins::Numbers(given).into());
            numbers.len() as u32
        };
        Ok(Labelled { origins, ..Labelled::assemble(draft, &labels, budget)? }.into())
    }

    fn label(&mut self, symbol: &str) -> u32 {
        self.names.get(symbol).copied().unwrap_or_else(|| {
            self.labels.push(Label::Name(symbol.to_owned()));
            *self.names.entry(symbol.to_owned()).or_insert(self.labels.len() as u32 - 1)
        })
    }

    fn labelled_edge(&mut self, source: u32, label: Label, target: u32) -> &mut Self {
        let label = *self.others.entry(label).or_insert_with_key(|label| {
            self.labels.push(label.clone());
            self.labels.len() as u32 - 1
        });
        self.draft.edges.push((source, label, target));
        self
    }

    fn table(&self) -> Result<Labels> {
        let mut names = Vec::new();
        for label in &self.labels {
            names.push(match *label {
                Label::Name(ref name) => name.clone(),
                Label::Integer(number) => number.to_string(),
                Label::Range(domain, _) => {
                    let sets = self.labels.iter().map(|label| label.ranges(domain));
                    return Ok(Labels::Ranges(domain, sets.collect::<Result<_>>()?));
                }
            });
        }
        Ok(Labels::Names(names))
    }
}

impl Label {
    fn ranges(&self, domain: Domain) -> Result<Vec<Range>> {
        let what = if domain == Domain::Bytes { "byte" } else { "character" };
        let other = match *self {
            Label::Range(own, (first, last)) if own == domain => {
                return Ok(Vec::from_iter((first <= last).then_some((first, last))));
            }
            Label::Name(ref name) => match name.parse::<char>().map(u32::from) {
                Ok(code) if domain.contains(code) => return Ok(vec![(code, code)]),
                _ => format!("the symbol `{name}`, which is not one {what}"),
            },
            Label::Integer(number) => format!("the integer symbol {number}"),
            Label::Range(Domain::Bytes, _) => "ranges of bytes".into(),
            Label::Range(Domain::Unicode, _) => "ranges of characters".into(),
        };
        Err(Error::Refused(format!("the automaton reads ranges of {what}s, so it cannot also have {other}")))
    }
}

fn mentions(draft: &mut Draft) -> impl Iterator<Item = &mut State> {
    let ends = draft.edges.iter_mut().flat_map(|(source, _, target)| [source, target]);
    draft.initial.iter_mut().chain(ends).chain(&mut draft.accepting)
}
