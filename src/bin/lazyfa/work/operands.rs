//! From the text of an operand to its language.

use std::ffi::{OsStr, OsString};
use std::fs::Metadata;
use std::io::{self, ErrorKind};
use std::path::Path;
use std::thread;

use ahash::AHashMap;
use lazyfa::{Error, Language, Loaded, ReadOptions, Result, Source, printable};
use parking_lot::Mutex;

use super::task::Task;
use super::unshared;
use crate::options::flags::Reading;

pub(crate) fn is_standard_input(source: Source<'_>) -> bool {
    matches!(source, Source::File(path) | Source::Words(path) if path == "-" || path == "/dev/stdin")
}

/// What an operand is read from, and whether it is the complement of that.
fn classify(operand: &OsStr) -> (Source<'_>, bool) {
    match operand.to_str().and_then(|text| text.split_once(':')) {
        Some(("re", pattern)) => (Source::Pattern(pattern), false),
        Some(("words", path)) => (Source::Words(Path::new(path)), false),
        Some(("except", path)) => (Source::Words(Path::new(path)), true),
        _ => (Source::File(Path::new(operand)), false),
    }
}

/// The operands of one command line. One that is named twice is loaded once.
pub(crate) struct Operands {
    reading: Reading,
    loaded: Vec<(OsString, Loaded)>,
    positions: AHashMap<OsString, usize>,
    /// What [`read_ahead`](Self::read_ahead) has read, until it is asked for.
    ahead: AHashMap<OsString, Result<Loaded>>,
    input_taken: bool,
}

impl Operands {
    pub(crate) fn new(reading: Reading) -> Self {
        let (loaded, positions, ahead) = Default::default();
        Operands { reading, loaded, positions, ahead, input_taken: false }
    }

    /// Reads the large files among `operands` side by side, on `threads` threads, where 0 is every
    /// core. Their warnings and errors still come in the order in which they are asked for.
    pub(crate) fn read_ahead<'a>(
        &mut self,
        operands: impl IntoIterator<Item = &'a OsStr>,
        threads: usize,
        task: &mut Task,
    ) {
        /// A thread costs about as much as reading this many bytes.
        const LARGE: u64 = 1 << 17;
        let size = |source: Source<'_>| match source {
            Source::File(path) | Source::Words(path) if !is_standard_input(source) => {
                path.metadata().ok().filter(Metadata::is_file).map(|file| file.len())
            }
            _ => None,
        };
        let measure = |text: &'a OsStr| Some((size(classify(text).0).filter(|&size| size >= LARGE)?, text));
        let mut large: Vec<_> =
            operands.into_iter().take_while(|_| threads != 1).filter_map(measure).collect();
        large.sort_unstable();
        large.dedup();
        if large.len() < 2 {
            return;
        }
        let cores = thread::available_parallelism().map_or(1, usize::from);
        let threads = large.len().min(if threads == 0 { cores } else { threads.min(cores) });
        let (options, waiting, read) =
            (self.reading.options(&task.job), Mutex::new(large), Mutex::new(&mut self.ahead));
        let next = || waiting.lock().pop();
        let work = || {
            while let Some((_, text)) = next() {
                let loaded = options.load(classify(text).0);
                read.lock().insert(text.to_owned(), loaded);
            }
        };
        task.load(|_| {
            thread::scope(|scope| {
                // Whatever no other thread could be started for is left to this one.
                (1..threads).for_each(|_| drop(thread::Builder::new().spawn_scoped(scope, work)));
                work();
            });
        });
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
        let (source, except) = classify(text);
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
            let mut loaded = match self.ahead.remove(text) {
                Some(loaded) => task.admit(loaded?),
                None => task.read(source, &self.reading)?,
            };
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
