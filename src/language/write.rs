//! Built automata and lists of words to files.

use std::io::Write;
use std::path::Path;

use super::{Automaton, WordList};
use crate::budget::Budget;
use crate::error::{Error, Result};
use crate::format::text::{quoted, replace_file};
use crate::format::{Format, write, write_words};

/// A list with more words than this is not written.
const MAX_WRITTEN: u128 = u32::MAX as u128;

impl Automaton {
    /// Writes it to `out`, or refuses if `format` cannot hold its language.
    ///
    /// ```
    /// use lazyfa::{Checker, Format, Language};
    ///
    /// let language = Language::pattern("a|bc")?;
    /// let mut text = Vec::new();
    /// Checker::new().minimize(&language)?.write(&mut text, Format::Mata)?;
    /// assert!(Language::parse(&text)?.equivalent_to(&language)?.holds());
    /// # Ok::<(), lazyfa::Error>(())
    /// ```
    pub fn write(&self, mut out: impl Write, format: Format) -> Result<()> {
        write(&self.0, format, &mut out, &Budget::unlimited()).map(drop)
    }

    /// Writes it to a file, which is replaced whole or left as it was.
    ///
    /// ```
    /// use lazyfa::{Checker, Format, Language};
    ///
    /// # let folder = tempfile::tempdir()?;
    /// # let path = folder.path().join("even.mata");
    /// Checker::new().minimize(&Language::pattern("(aa)*")?)?.save(&path, Format::Mata)?;
    /// assert!(Language::read(&path)?.accepts("aaaa".chars())?);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn save(&self, path: impl AsRef<Path>, format: Format) -> Result<()> {
        replace_file(path.as_ref(), |out| self.write(out, format))
    }
}

impl WordList {
    /// Writes one word to a line, as [`read_words`](crate::ReadOptions::read_words) reads them. It refuses
    /// symbols that are not single characters, and more than 2³² − 1 words.
    ///
    /// ```
    /// let mut text = Vec::new();
    /// lazyfa::Language::pattern("(no|yes)?")?.list()?.write(&mut text)?;
    /// assert_eq!(text, b"\"\"\nno\nyes\n");
    /// # Ok::<(), lazyfa::Error>(())
    /// ```
    pub fn write(&self, mut out: impl Write) -> Result<()> {
        self.print(&mut out, &Budget::unlimited())
    }

    /// Writes it to a file, which is replaced whole or left as it was.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<()> {
        replace_file(path.as_ref(), |out| self.write(out))
    }

    /// A refusal comes before any output.
    pub(crate) fn print(&self, out: &mut dyn Write, budget: &Budget) -> Result<()> {
        if self.count().is_none_or(|count| count > MAX_WRITTEN) {
            let count = self.count().map_or("at least 2^128".into(), |count| count.to_string());
            return Err(Error::Refused(format!(
                "there are {count} words; at most {MAX_WRITTEN} are written"
            )));
        }
        if let Some(name) = self.symbol_that_is_no_character() {
            let name = quoted(&name);
            return Err(Error::Refused(format!(
                "a list of words cannot hold the symbol {name}, which is not one character"
            )));
        }
        write_words(self.iter().map(|symbols| symbols.concat()), self.bytes, out, budget)
    }
}
