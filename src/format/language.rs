//! Reading languages and writing automata, as the library offers it.

use std::io::Write;
use std::path::Path;

use super::{Format, ReadOptions, read_bytes, read_path, write, write_path};
use crate::budget::Budget;
use crate::error::Result;
use crate::language::{Automaton, Language};
use crate::pattern::{self, PatternOptions};

/// To the command `-` is a standard stream. To a program it is a file like any other.
pub(super) fn as_file(path: &Path) -> &Path {
    if path == "-" { Path::new("./-") } else { path }
}

impl Language {
    /// The words that `pattern` matches as a whole, in the syntax and meaning of the `regex` crate.
    ///
    /// ```
    /// let digits = lazyfa::Language::pattern(r"[0-9]{4}")?;
    /// assert!(digits.accepts("2024".chars())?);
    /// # Ok::<(), lazyfa::Error>(())
    /// ```
    pub fn pattern(pattern: &str) -> Result<Self> {
        ReadOptions::new().pattern(pattern)
    }

    /// The automaton in a file, whose format is recognised from its content and name.
    ///
    /// ```
    /// # let folder = tempfile::tempdir()?;
    /// # let path = folder.path().join("clock.aut");
    /// std::fs::write(&path, "des (0,2,2)\n(0,tick,1)\n(1,tock,0)\n")?;
    /// assert!(lazyfa::Language::read(&path)?.accepts(["tick", "tock"])?);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn read(path: impl AsRef<Path>) -> Result<Self> {
        ReadOptions::new().read(path)
    }

    /// The automaton in the `content` of a file, whose format is recognised.
    ///
    /// ```
    /// let ticks = lazyfa::Language::parse("@NFA-explicit\n%Initial q\n%Final q\nq tick q\n")?;
    /// assert!(ticks.accepts(["tick", "tick"])?);
    /// # Ok::<(), lazyfa::Error>(())
    /// ```
    pub fn parse(content: impl AsRef<[u8]>) -> Result<Self> {
        ReadOptions::new().parse(content)
    }
}

impl ReadOptions {
    /// [`Language::pattern`] with these options.
    ///
    /// ```
    /// let anywhere = lazyfa::ReadOptions::new().search(true).pattern("cat")?;
    /// assert!(anywhere.accepts("concatenate".chars())?);
    /// # Ok::<(), lazyfa::Error>(())
    /// ```
    pub fn pattern(&self, pattern: &str) -> Result<Language> {
        let options = PatternOptions { bytes: self.bytes, search: self.search };
        Ok(pattern::compile(pattern, options, &Budget::start(&self.limits))?.into())
    }

    /// [`Language::read`] with these options.
    pub fn read(&self, path: impl AsRef<Path>) -> Result<Language> {
        Ok(read_path(as_file(path.as_ref()), self, &Budget::start(&self.limits))?.automaton.into())
    }

    /// [`Language::parse`] with these options.
    pub fn parse(&self, content: impl AsRef<[u8]>) -> Result<Language> {
        Ok(read_bytes("<text>", content.as_ref(), self, &Budget::start(&self.limits))?.automaton.into())
    }
}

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
        write_path(&self.0, format, as_file(path.as_ref()), &Budget::unlimited())
    }
}
