//! From the text of an operand to its language.

use std::ffi::{OsStr, OsString};
use std::fs::Metadata;
use std::io::{self, ErrorKind};
use std::path::Path;
use std::thread;

use ahash::AHashMap;
use lazyfa::{Dialect, Error, Language, Loaded, ReadOptions, Result, Source, printable};
use parking_lot::Mutex;

use super::task::Task;
use super::unshared;
use crate::options::flags::Reading;
use crate::options::values;

fn path_of(source: Source<'_>) -> Option<&Path> {
    if let Source::File(path) | Source::Words(path) | Source::Rules(path) = source {
        Some(path)
    } else {
        None
    }
}

pub(crate) fn is_standard_input(source: Source<'_>) -> bool {
    path_of(source).is_some_and(|path| path == "-" || path == "/dev/stdin")
}

/// What the text of an operand says.
struct Operand<'a> {
    source: Source<'a>,
    /// Whether it is the complement of its source.
    except: bool,
    /// That of a pattern.
    dialect: Option<(Dialect, String)>,
}

/// A file of exactly that name wins over `rules:` and over a dialect.
fn classify(operand: &OsStr) -> Operand<'_> {
    let (file, mut dialect) = (Path::new(operand), None);
    let (prefix, rest) = operand.to_str().and_then(|text| text.split_once(':')).unwrap_or_default();
    let source = match (prefix, values::dialect(prefix)) {
        ("re", _) => Source::Pattern(rest),
        ("words" | "except", _) => Source::Words(Path::new(rest)),
        ("rules", _) if !file.exists() => Source::Rules(Path::new(rest)),
        (_, Ok(named)) if !file.is_file() && !named.1.contains(['/', '.']) => {
            dialect = Some(named);
            Source::Pattern(rest)
        }
        _ => Source::File(file),
    };
    Operand { source, except: prefix == "except", dialect }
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
        let size = |source: Source<'_>| {
            let path = path_of(source).filter(|_| !is_standard_input(source))?;
            path.metadata().ok().filter(Metadata::is_file).map(|file| file.len())
        };
        let measure =
            |text: &'a OsStr| Some((size(classify(text).source).filter(|&size| size >= LARGE)?, text));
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
                let loaded = options.load(classify(text).source);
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
            if matches!(classify(text.to_string_lossy().as_ref().as_ref()).source, Source::Pattern(_))
                && !Path::new(text).exists()
            {
                return Err(Error::input(
                    "a pattern must be UTF-8; write other bytes as \\xHH, with --bytes",
                ));
            }
            return self.file(Path::new(text), task);
        };
        if operand.is_empty() {
            return Err(Error::input("an operand is empty; the pattern for the empty word is `re:`"));
        }
        self.load(text, classify(text), task).map_err(|error| hinted(error, operand))
    }

    pub(crate) fn language(&mut self, text: &OsStr, task: &mut Task) -> Result<Language> {
        Ok(self.operand(text, task)?.language.clone())
    }

    /// The automaton in a file, whatever its name looks like.
    pub(crate) fn file(&mut self, path: &Path, task: &mut Task) -> Result<&Loaded> {
        self.load(path.as_ref(), Operand { source: Source::File(path), except: false, dialect: None }, task)
    }

    fn load(&mut self, text: &OsStr, operand: Operand<'_>, task: &mut Task) -> Result<&Loaded> {
        let Operand { source, except, dialect } = operand;
        if !self.positions.contains_key(text) {
            self.reserve(source)?;
            let mut loaded = match self.ahead.remove(text) {
                Some(loaded) => task.admit(source, loaded?),
                None if matches!(source, Source::Pattern(_)) => {
                    task.read(source, &self.reading.in_dialect(dialect))?
                }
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
