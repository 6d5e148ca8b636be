//! Languages from patterns, files and lists of words.

use std::path::Path;

use super::expr::{Expr, Language};
use crate::alphabet::Domain;
use crate::budget::Budget;
use crate::cofinite::Words;
use crate::error::{Error, InputError, Result};
use crate::format::rules::{RuleFile, RuleOptions};
use crate::format::text::{Content, Input, Stream};
use crate::format::{self, Format, Hidden, ReadOptions};
use crate::pattern::{Dialect, Grammar, PatternOptions};

/// Where [`ReadOptions::load`] takes a language from.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub enum Source<'a> {
    /// An automaton in a file, as for [`ReadOptions::read`].
    File(&'a Path),
    /// The content of such a file, as for [`ReadOptions::parse`].
    Content(&'a [u8]),
    /// A pattern, as for [`ReadOptions::pattern`].
    Pattern(&'a str),
    /// A file of words, as for [`ReadOptions::read_words`].
    Words(&'a Path),
    /// A file of rules, as for [`ReadOptions::read_rules`].
    Rules(&'a Path),
}

/// A language with what came to light in reading it.
///
/// ```
/// use lazyfa::{Format, ReadOptions, Source};
///
/// let options = ReadOptions::new().hide("log").hide("debug");
/// let loaded = options.load(Source::Content(b"des (0,1,1)\n(0,log,0)\n"))?;
/// assert_eq!(loaded.format, Some(Format::Aldebaran));
/// assert_eq!(loaded.hidden, ["log"]);
/// # Ok::<(), lazyfa::Error>(())
/// ```
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Loaded {
    /// The language.
    pub language: Language,
    /// The format in which an automaton was read.
    pub format: Option<Format>,
    /// What [`ReadOptions::on_warning`] is told.
    pub warnings: Vec<InputError>,
    /// The labels given to [`ReadOptions::silent`] that it had.
    pub silenced: Vec<String>,
    /// The actions given to [`ReadOptions::hide`] that it had.
    pub hidden: Vec<String>,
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

    /// Exactly these words, in any order and with any duplicates, over all characters.
    ///
    /// It takes time linear in their letters, and fails only if memory runs out.
    ///
    /// ```
    /// use lazyfa::Language;
    ///
    /// assert!(Language::words(["if", "else"])?.included_in(&Language::pattern("[a-z]+")?)?.holds());
    /// # Ok::<(), lazyfa::Error>(())
    /// ```
    pub fn words(words: impl IntoIterator<Item = impl AsRef<str>>) -> Result<Self> {
        collect(words, |word| word.as_ref().as_bytes(), &ReadOptions::new())
    }

    /// Every word but these: the [`complement`](Self::complement) of [`words`](Self::words).
    ///
    /// ```
    /// use lazyfa::Language;
    ///
    /// let verdict = Language::pattern("i[a-z]")?.included_in(&Language::except(["if", "else"])?)?;
    /// assert_eq!(verdict.witness().unwrap().text(), "if");
    /// # Ok::<(), lazyfa::Error>(())
    /// ```
    pub fn except(words: impl IntoIterator<Item = impl AsRef<str>>) -> Result<Self> {
        Ok(Self::words(words)?.complement())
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
        let (dialect, budget) = (self.rules.dialect.unwrap_or(Dialect::Rust), &Budget::start(&self.limits));
        let combined = Grammar::new(dialect, &self.rules.flags)?.read(pattern.as_bytes(), options, budget)?;
        Ok(Language::of_pattern(combined, budget)?)
    }

    /// The texts that some rule of a file matches. The file is read as by an [`Audit`](crate::Audit),
    /// but a rule that cannot be read is an error.
    ///
    /// ```
    /// # let folder = tempfile::tempdir()?;
    /// # let path = folder.path().join("crawlers.txt");
    /// std::fs::write(&path, "spider\n/bot(?!tle)/i\n")?;
    /// let crawlers = lazyfa::ReadOptions::new().read_rules(&path)?;
    /// assert!(crawlers.accepts("NewsBot/2".chars())? && !crawlers.accepts("bottle".chars())?);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn read_rules(&self, path: impl AsRef<Path>) -> Result<Language> {
        Ok(self.load(Source::Rules(path.as_ref()))?.language)
    }

    /// [`Language::read`] with these options.
    pub fn read(&self, path: impl AsRef<Path>) -> Result<Language> {
        Ok(self.load(Source::File(path.as_ref()))?.language)
    }

    /// [`Language::parse`] with these options.
    pub fn parse(&self, content: impl AsRef<[u8]>) -> Result<Language> {
        Ok(self.load(Source::Content(content.as_ref()))?.language)
    }

    /// [`Language::words`] with these options. Without [`bytes`](Self::bytes), each word must be UTF-8.
    ///
    /// ```
    /// let magic = lazyfa::ReadOptions::new().bytes(true).words([b"\x1F\x8B", b"\xFF\xD8"])?;
    /// assert!(magic.accepts(['\u{FF}', '\u{D8}'])?);
    /// # Ok::<(), lazyfa::Error>(())
    /// ```
    pub fn words(&self, words: impl IntoIterator<Item = impl AsRef<[u8]>>) -> Result<Language> {
        collect(words, |word| word.as_ref(), self)
    }

    /// The words in a file, one to a line. Blank lines and the blanks around a word are skipped,
    /// and the line `""` is the empty word.
    ///
    /// ```
    /// # let folder = tempfile::tempdir()?;
    /// # let path = folder.path().join("blocked.txt");
    /// std::fs::write(&path, "root\nadmin\n")?;
    /// let allowed = lazyfa::ReadOptions::new().read_words(&path)?.complement();
    /// assert!(!allowed.accepts("root".chars())?);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn read_words(&self, path: impl AsRef<Path>) -> Result<Language> {
        Ok(self.load(Source::Words(path.as_ref()))?.language)
    }

    /// Reads a language from any source, and tells more than the language. See [`Loaded`].
    pub fn load(&self, source: Source<'_>) -> Result<Loaded> {
        let budget = &Budget::start(&self.limits);
        let input = match source {
            Source::File(path) => Input::open(path, self.standard_input, Content::Text, budget)?,
            Source::Content(bytes) => Input::of_bytes("<text>", bytes, Content::Text, budget)?,
            Source::Pattern(pattern) => return Ok(self.loaded(self.pattern(pattern)?, Vec::new())),
            Source::Words(path) => {
                let mut list = self.empty_list();
                let warnings = format::read_words(path, self, &mut list, budget)?;
                return Ok(self.loaded(finish(list, budget)?, warnings));
            }
            Source::Rules(path) => {
                let input = Input::open(path, self.standard_input, Content::Bytes, budget)?;
                let mut file =
                    RuleFile::read(input, RuleOptions { bytes: self.bytes, ..self.rules.clone() }, budget)?;
                let language = Language::of_pattern(file.union(budget)?, budget)?;
                let warnings = file.warnings.drain(..).map(Error::from).collect();
                return Ok(self.loaded(Language::of(Expr::Rules(language, file.into())), warnings));
            }
        };
        let parsed = format::read(input, self, budget)?;
        let mut loaded = self.loaded(parsed.automaton.into(), parsed.warnings);
        loaded.format = Some(parsed.format);
        for request in parsed.matched {
            match request {
                Hidden::Label(label) => loaded.silenced.push(label),
                Hidden::Action(action) => loaded.hidden.push(action),
            }
        }
        Ok(loaded)
    }

    /// Opens a file that holds something else than a language. See [`Stream`].
    pub fn open(&self, path: impl AsRef<Path>) -> Result<Stream> {
        Stream::open(path.as_ref(), self.standard_input, &Budget::start(&self.limits))
    }

    fn loaded(&self, language: Language, warnings: Vec<Error>) -> Loaded {
        let fault = |warning| if let Error::Input(fault) = warning { Some(fault) } else { None };
        let warnings = warnings.into_iter().filter_map(fault).inspect(|fault| self.announce(fault)).collect();
        Loaded { language, format: None, warnings, silenced: Vec::new(), hidden: Vec::new() }
    }

    fn empty_list(&self) -> Words {
        Words::new(if self.bytes { Domain::Bytes } else { Domain::Unicode })
    }
}

fn finish(words: Words, budget: &Budget) -> Result<Language> {
    let (list, partition) = words.finish(budget)?;
    Ok(Language::of_list(&list, partition))
}

fn collect<T>(
    words: impl IntoIterator<Item = T>,
    spelling: impl Fn(&T) -> &[u8],
    options: &ReadOptions,
) -> Result<Language> {
    let budget = Budget::start(&options.limits);
    let (mut list, mut meter) = (options.empty_list(), budget.meter());
    for (number, word) in (1u64..).zip(words) {
        let word = spelling(&word);
        if !options.bytes && !word.is_ascii() && str::from_utf8(word).is_err() {
            return Err(Error::input(format!("word {number} is not UTF-8; set `bytes` to read it as bytes")));
        }
        list.push(word, &mut meter)?;
    }
    finish(list, &budget)
}
