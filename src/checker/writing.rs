//! Writing under limits. It lies here because a language that is not stored has to be built first.

use std::io::Write;
use std::path::Path;

use super::Checker;
use crate::budget::{Budget, Limits};
use crate::error::Result;
use crate::format::text::replace_file;
use crate::format::{self, Format};
use crate::language::{Language, Size, WordList};

/// How to write languages and lists of words.
///
/// ```
/// use lazyfa::{Format, Language, WriteOptions};
///
/// let system = Language::parse("des (0,2,3)\n(0,tick,1)\n(2,tock,1)\n")?;
/// let mut text = Vec::new();
/// let written = WriteOptions::new().format(Format::Timbuk).write(&system, &mut text)?;
/// assert_eq!((written.size.states, written.size.transitions), (3, 2));
/// assert!(Language::parse(&text)?.equivalent_to(&system)?.holds());
/// # Ok::<(), lazyfa::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct WriteOptions {
    format: Option<Format>,
    limits: Limits,
}

/// What there is to tell of an automaton that was written. See [`WriteOptions`].
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Written {
    /// The states of the automaton, and the transitions as the file has them.
    pub size: Size,
    /// What other tools will misread. Each is safe to print.
    pub warnings: Vec<String>,
}

impl WriteOptions {
    /// The defaults: the format is that of a file's extension or else Mata, under the default limits.
    pub fn new() -> Self {
        Self::default()
    }

    /// Writes automata as `format`, whatever a file's name suggests.
    pub fn format(self, format: Format) -> Self {
        WriteOptions { format: Some(format), ..self }
    }

    /// Bounds each call.
    pub fn limits(self, limits: Limits) -> Self {
        WriteOptions { limits, ..self }
    }

    /// Writes `language` as it is [stored](Checker::stored). If the format cannot hold it, that is
    /// refused before anything is written. `out` needs no buffer.
    pub fn write(&self, language: &Language, mut out: impl Write) -> Result<Written> {
        let (format, checker) = (self.format.unwrap_or(Format::Mata), Checker::forgetful());
        let written = checker.limits(self.limits.clone()).call(|call, stats| {
            let automaton = call.stored(language, stats)?;
            call.budget.enter("writing");
            // A picture or a pattern joins transitions, so its writer cannot count them.
            let drawn = (format.is_picture() || format == Format::Regex)
                .then(|| Size::of(&automaton, call.budget))
                .transpose()?;
            let tally = format::write(&automaton, format, &mut out, call.budget)?;
            let size = Size { states: automaton.nfa.state_count(), transitions: tally.transitions };
            Ok(Written { size: drawn.unwrap_or(size), warnings: tally.warnings })
        });
        written.0
    }

    /// As [`write`](Self::write), to a file that is replaced whole or left as it was. A name that ends
    /// in `.gz` gets gzip.
    pub fn save(&self, language: &Language, path: impl AsRef<Path>) -> Result<Written> {
        let format = self.format.or_else(|| Format::from_extension(&path));
        replace_file(path.as_ref(), |out| WriteOptions { format, ..self.clone() }.write(language, out))
    }

    /// [`WordList::write`] under these limits.
    pub fn write_words(&self, words: &WordList, mut out: impl Write) -> Result<()> {
        let budget = Budget::start(&self.limits);
        budget.enter("writing");
        words.print(&mut out, &budget)
    }

    /// [`WordList::save`] under these limits.
    pub fn save_words(&self, words: &WordList, path: impl AsRef<Path>) -> Result<()> {
        replace_file(path.as_ref(), |out| self.write_words(words, out))
    }
}
