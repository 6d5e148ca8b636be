//! From the text of an operand to its language.

use std::ffi::{OsStr, OsString};
use std::io::{self, ErrorKind};
use std::path::Path;

use ahash::AHashMap;
use lazyfa::{Error, Language, Loaded, ReadOptions, Result, Source, printable};

use super::task::Task;
use super::unshared;
use crate::options::flags::Reading;

pub(crate) fn is_standard_input(source: Source<'_>) -> bool {
    matches!(source, Source::File(path) | Source::Words(path) if path == "-" || path == "/dev/stdin")
}

/// The operands of one command line. One that is named twice is loaded once.
pub(crate) struct Operands {
    reading: Reading,
    loaded: Vec<(OsString, Loaded)>,
    positions: AHashMap<OsString, usize>,
    input_taken: bool,
}

impl Operands {
    pub(crate) fn new(reading: Reading) -> Self {
        Operands { reading, loaded: Vec::new(), positions: AHashMap::new(), input_taken: false }
    }

    /// The options with which to read the file at `path`, which is no operand.
    pub(crate) fn options_for(&mut self, path: &Path, task: &Task) -> Result<ReadOptions> {
        self.reserve(Source::File(path)).map(|()| self.reading.options(&task.job))
    }

    /// Notes that `source` is about to be read.
    fn reserve(&mut self, source: Source<'_>) -> Result<()> {
        if is_standard_input(source) && std::mem::replace(&mut self.input_taken, true) {
            return Err(Error::input("standard input can be read only once"));
        }
        Ok(())
    }

    pub(crate) fn operand(&mut self, text: &OsStr, task: &mut Task) -> Result<&Loaded> {
        let Some(operand) = text.to_str() else {
            if text.as_encoded_bytes().starts_with(b"re:") {
                return Err(Error::input(
                    "a pattern must be UTF-8; write other bytes as \\xHH, with --bytes",
                ));
            }
            return self.file(Path::new(text), task);
        };
        if operand.is_empty() {
            return Err(Error::input("an operand is empty; the pattern for the empty word is `re:`"));
        }
        let (source, except) = match operand.split_once(':') {
            Some(("re", pattern)) => (Source::Pattern(pattern), false),
            Some(("words", path)) => (Source::Words(Path::new(path)), false),
            Some(("except", path)) => (Source::Words(Path::new(path)), true),
            _ => (Source::File(Path::new(operand)), false),
        };
        self.load(text, source, except, task).map_err(|error| hinted(error, operand))
    }

    pub(crate) fn language(&mut self, text: &OsStr, task: &mut Task) -> Result<Language> {
        Ok(self.operand(text, task)?.language.clone())
    }

    /// The automaton in a file, whatever its name looks like.
    pub(crate) fn file(&mut self, path: &Path, task: &mut Task) -> Result<&Loaded> {
        self.load(path.as_ref(), Source::File(path), false, task)
    }

    fn load(&mut self, text: &OsStr, source: Source<'_>, except: bool, task: &mut Task) -> Result<&Loaded> {
        if !self.positions.contains_key(text) {
            self.reserve(source)?;
            let mut loaded = task.read(source, &self.reading)?;
            if except {
                loaded.language = loaded.language.complement();
            }
            self.positions.insert(text.to_owned(), self.loaded.len());
            self.loaded.push((text.to_owned(), loaded));
        }
        Ok(&self.loaded[self.positions[text]].1)
    }

    /// Warns if the operands so far seem to name their symbols in different ways.
    pub(crate) fn compare_symbols(&self, task: &mut Task) {
        let all = self.loaded.iter().map(|(text, loaded)| (text.display(), &loaded.language));
        task.load(|task| task.warnings.extend(unshared::warning(all)));
    }
}

/// `error`, which suggests `re:` if `operand` is no file and looks like a pattern.
fn hinted(error: Error, operand: &str) -> Error {
    use ErrorKind::{InvalidFilename, NotADirectory, NotFound};
    // What starts with a star is a glob that the shell left alone.
    let like_pattern = operand.contains(|c| r"*+?|()[]{}^$\".contains(c)) && !operand.starts_with('*');
    match error {
        Error::Io { path, source, .. }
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
