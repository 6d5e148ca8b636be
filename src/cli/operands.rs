//! From the text of an operand to its language.

use std::ffi::{OsStr, OsString};
use std::io::{self, ErrorKind};
use std::path::Path;

use ahash::{AHashMap, AHashSet};

use super::job::Job;
use super::values::bad;
use crate::alphabet::{Partition, SymbolKind};
use crate::error::{Error, Result, printable};
use crate::format::expression::{Expression, check_name};
use crate::format::{Loaded, read_path, read_words};
use crate::pattern::{self, PatternOptions};
use crate::{Format, Language, ReadOptions};

/// Where a language comes from.
#[derive(Clone, Copy)]
pub(super) enum Source<'a> {
    File(&'a Path),
    Pattern(&'a str),
    Words(&'a Path),
    Except(&'a Path),
}

impl<'a> Source<'a> {
    fn of(operand: &'a str) -> Self {
        match operand.split_once(':') {
            Some(("re", pattern)) => Source::Pattern(pattern),
            Some(("words", path)) => Source::Words(Path::new(path)),
            Some(("except", path)) => Source::Except(Path::new(path)),
            _ => Source::File(Path::new(operand)),
        }
    }

    pub(super) fn is_standard_input(self) -> bool {
        match self {
            Source::File(path) | Source::Words(path) | Source::Except(path) => {
                path == "-" || path == "/dev/stdin"
            }
            Source::Pattern(_) => false,
        }
    }

    pub(super) fn load(self, options: &ReadOptions, job: &mut Job) -> Result<Operand> {
        job.load(|job| match self {
            Source::File(path) => Ok(Operand::read(read_path(path, options, &job.budget)?, job)),
            Source::Words(path) | Source::Except(path) => {
                let (words, warnings) = read_words(path, options, &job.budget)?;
                job.warnings.extend(warnings);
                let language = if let Source::Except(_) = self { words.complement() } else { words };
                Ok(Operand { language, format: None })
            }
            Source::Pattern(text) => {
                let options = PatternOptions { bytes: options.bytes, search: options.search };
                Ok(Operand { language: pattern::compile(text, options, &job.budget)?.into(), format: None })
            }
        })
    }
}

#[derive(Clone)]
pub(super) struct Operand {
    pub(super) language: Language,
    /// That of its file, if it is an automaton from one.
    pub(super) format: Option<Format>,
}

impl Operand {
    pub(super) fn read(loaded: Loaded, job: &mut Job) -> Self {
        job.warnings.extend(loaded.warnings);
        job.hiding.matched.extend(loaded.matched);
        Operand { language: loaded.automaton.into(), format: Some(loaded.format) }
    }
}

/// The operands of one command line. One that is named twice is loaded once.
pub(super) struct Operands {
    options: ReadOptions,
    loaded: Vec<(OsString, Operand)>,
    positions: AHashMap<OsString, usize>,
    input_taken: bool,
}

impl Operands {
    pub(super) fn new(options: ReadOptions) -> Self {
        Operands { options, loaded: Vec::new(), positions: AHashMap::new(), input_taken: false }
    }

    /// Notes that `source` is about to be read.
    pub(super) fn claim(&mut self, source: Source<'_>) -> Result<()> {
        if source.is_standard_input() && std::mem::replace(&mut self.input_taken, true) {
            return Err(bad("standard input can be read only once"));
        }
        Ok(())
    }

    pub(super) fn operand(&mut self, text: &OsStr, job: &mut Job) -> Result<&Operand> {
        match text.to_str() {
            Some("") => Err(bad("an operand is empty; the pattern for the empty word is `re:`")),
            Some(operand) => {
                self.load(text, Source::of(operand), job).map_err(|error| hinted(error, operand))
            }
            None if text.as_encoded_bytes().starts_with(b"re:") => {
                Err(bad("a pattern must be UTF-8; write other bytes as \\xHH, with --bytes"))
            }
            None => self.load(text, Source::File(Path::new(text)), job),
        }
    }

    pub(super) fn language(&mut self, text: &OsStr, job: &mut Job) -> Result<Language> {
        Ok(self.operand(text, job)?.language.clone())
    }

    pub(super) fn load(&mut self, text: &OsStr, source: Source<'_>, job: &mut Job) -> Result<&Operand> {
        if !self.positions.contains_key(text) {
            self.claim(source)?;
            self.loaded.push((text.to_owned(), source.load(&self.options, job)?));
            self.positions.insert(text.to_owned(), self.loaded.len() - 1);
        }
        Ok(&self.loaded[self.positions[text]].1)
    }

    /// Warns if the operands so far seem to name their symbols in different ways.
    pub(super) fn compare_symbols(&self, job: &mut Job) {
        let all = self.loaded.iter().map(|(text, operand)| (text.display(), &operand.language));
        job.load(|job| compare_symbols(all, job));
    }
}

/// `error`, which suggests `re:` if `operand` is no file and looks like a pattern.
fn hinted(error: Error, operand: &str) -> Error {
    use ErrorKind::{InvalidFilename, NotADirectory, NotFound};
    // What starts with a star is a glob that the shell left alone.
    let like_pattern = operand.contains(|c| r"*+?|()[]{}^$\".contains(c)) && !operand.starts_with('*');
    match error {
        Error::Io { path, source }
            if like_pattern
                && path == operand
                && matches!(source.kind(), NotFound | NotADirectory | InvalidFilename) =>
        {
            let cause = format!("{source}; for a pattern, write `re:{}`", printable(operand));
            Error::io(path, io::Error::new(source.kind(), cause))
        }
        other => other,
    }
}

/// Warns of the first of `operands` that shares no symbol, or no variable, with any other of its kind.
pub(super) fn compare_symbols<'a, N: ToString>(
    operands: impl Iterator<Item = (N, &'a Language)>,
    job: &mut Job,
) {
    let stored = operands.filter_map(|(name, language)| Some((name, &*language.as_automaton()?.partition)));
    let named: Vec<(N, &Partition)> =
        stored.filter(|(_, part)| !(part.names().is_empty() && part.variables().is_empty())).collect();
    let share = |a: &Partition, b: &Partition| match b.kind() {
        kind if kind != a.kind() => true,
        SymbolKind::Bits => a.variables().iter().any(|variable| b.variables().contains(variable)),
        _ => a.reads_other() || a.names().iter().any(|name| b.class_of(name, false).is_some()),
    };
    for (at, (name, own)) in named.iter().enumerate().filter(|_| named.len() > 1) {
        let mut others = named[..at].iter().chain(&named[at + 1..]);
        if !others.any(|(_, other)| share(own, other) || job.budget.check().is_err()) {
            let what = if own.kind() == SymbolKind::Bits { "variable" } else { "symbol" };
            let others = if let [a, b] = &named[..] { [b, a][at].0.to_string() } else { "the others".into() };
            let name = name.to_string();
            let warning =
                format!("{name} shares no {what} with {others}; do they name them in different ways?");
            return job.warnings.push(printable(&warning));
        }
    }
}

/// The `NAME=OPERAND` arguments of an expression.
pub(super) struct Bindings<'a> {
    operands: Vec<(&'a str, &'a str)>,
    languages: AHashMap<&'a str, Language>,
}

impl<'a> Bindings<'a> {
    /// Reads the arguments and loads nothing yet.
    pub(super) fn parse(arguments: &'a [String]) -> Result<Self> {
        let mut bindings = Bindings { operands: Vec::new(), languages: AHashMap::new() };
        for argument in arguments {
            let (name, operand) = argument
                .split_once('=')
                .ok_or_else(|| bad(format!("`{argument}` has no name; write it as NAME=OPERAND")))?;
            check_name(name)?;
            if bindings.languages.insert(name, Language::nothing()).is_some() {
                return Err(bad(format!("the name `{name}` is given twice")));
            }
            bindings.operands.push((name, operand));
        }
        Ok(bindings)
    }

    /// The language of `expression`. Before [`load`](Self::load), this only checks its names.
    pub(super) fn evaluate(&self, expression: &Expression<'_>) -> Result<Language> {
        expression.evaluate(|name| self.languages.get(name).cloned(), self.languages.keys().copied())
    }

    /// Loads every operand. Those that are not `used` count only for the alphabet; the result
    /// adds their symbols to a language.
    pub(super) fn load(
        &mut self,
        used: &AHashSet<&str>,
        operands: &mut Operands,
        job: &mut Job,
    ) -> Result<impl Fn(Language) -> Language + use<>> {
        let mut unused = Vec::new();
        for &(name, operand) in &self.operands {
            let language = operands.language(operand.as_ref(), job)?;
            if !used.contains(name) {
                job.warnings.push(printable(&format!("`{name}` is not used; it only adds to the alphabet")));
                unused.push(language.clone());
            }
            self.languages.insert(name, language);
        }
        Ok(move |language| {
            unused.iter().fold(language, |language: Language, other| language.with_symbols_of(other))
        })
    }
}
