//! From a file in any format to an automaton.

use std::fmt;
use std::path::Path;
use std::sync::Arc;

use super::actions::Hidden;
use super::input::{Content, Input, fault};
use super::sketch::Sketch;
use super::{Format, aldebaran, att, dot, jflap, mata, rabit, timbuk};
use crate::budget::{Budget, Limits};
use crate::error::{Error, InputError, Result};
use crate::nfa::Labelled;

/// How to read files, patterns and word lists.
///
/// ```
/// use lazyfa::{Format, ReadOptions};
///
/// let options = ReadOptions::new().format(Format::Aldebaran).silent("i");
/// let system = options.parse("des (0,2,2)\n(0,i,1)\n(1,tick,0)\n")?;
/// assert!(system.accepts(["tick", "tick"])?);
/// # Ok::<(), lazyfa::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct ReadOptions {
    pub(crate) format: Option<Format>,
    pub(crate) silent: Vec<String>,
    pub(crate) hide: Vec<String>,
    pub(crate) bytes: bool,
    pub(crate) search: bool,
    pub(crate) limits: Limits,
    pub(crate) listener: Option<Listener>,
}

/// The caller's handler of warnings.
#[derive(Clone)]
pub(crate) struct Listener(Arc<dyn Fn(&InputError) + Send + Sync>);

impl fmt::Debug for Listener {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("..")
    }
}

impl ReadOptions {
    /// The defaults: the format is recognised, characters are Unicode, and patterns match whole words.
    pub fn new() -> Self {
        Self::default()
    }

    /// Reads files as `format`, whatever their content and name suggest.
    pub fn format(mut self, format: Format) -> Self {
        self.format = Some(format);
        self
    }

    /// Makes the edges with the named symbol `label` read nothing. Repeated calls add up.
    pub fn silent(mut self, label: impl Into<String>) -> Self {
        self.silent.push(label.into());
        self
    }

    /// Drops `action`, with any data, from every label, as mCRL2's `--tau` does. A label with nothing
    /// left reads nothing. Repeated calls add up.
    ///
    /// ```
    /// let text = "des (0,2,3)\n(0,\"log(1)\",1)\n(1,\"log(2)|send\",2)\n";
    /// assert!(lazyfa::ReadOptions::new().hide("log").parse(text)?.accepts(["send"])?);
    /// # Ok::<(), lazyfa::Error>(())
    /// ```
    pub fn hide(mut self, action: impl Into<String>) -> Self {
        self.hide.push(action.into());
        self
    }

    pub(crate) fn hidden(&self) -> impl Iterator<Item = Hidden> {
        let labels = self.silent.iter().cloned().map(Hidden::Label);
        labels.chain(self.hide.iter().cloned().map(Hidden::Action))
    }

    /// Makes patterns, word lists and intervals with no declared alphabet range over bytes.
    pub fn bytes(mut self, bytes: bool) -> Self {
        self.bytes = bytes;
        self
    }

    /// Makes patterns match anywhere in a word.
    pub fn search(mut self, search: bool) -> Self {
        self.search = search;
        self
    }

    /// Bounds the time and memory of reading.
    pub fn limits(mut self, limits: Limits) -> Self {
        self.limits = limits;
        self
    }

    /// Calls `handler` for each place where a file is read in a way that its author may not have
    /// meant. By default such warnings are dropped: the library prints nothing.
    ///
    /// ```
    /// let (sender, warnings) = std::sync::mpsc::channel();
    /// let options = lazyfa::ReadOptions::new().on_warning(move |warning| _ = sender.send(warning.clone()));
    /// let weighted = options.format(lazyfa::Format::OpenFst).parse("0 1 a 0.5\n1\n")?;
    /// assert!(warnings.recv().unwrap().cause().starts_with("weights are dropped"));
    /// # Ok::<(), lazyfa::Error>(())
    /// ```
    pub fn on_warning(mut self, handler: impl Fn(&InputError) + Send + Sync + 'static) -> Self {
        self.listener = Some(Listener(Arc::new(handler)));
        self
    }

    /// Tells the handler of a `warning` about `file`, and returns its text.
    pub(super) fn announce(&self, warning: Error, file: &str) -> String {
        let warning = warning.in_file(file);
        if let (Some(Listener(handler)), Error::Input(warning)) = (&self.listener, &warning) {
            handler(warning);
        }
        warning.to_string()
    }
}

/// An automaton fresh from a file. It may have epsilon edges.
#[derive(Clone, Debug)]
pub(crate) struct Loaded {
    pub(crate) automaton: Labelled,
    pub(crate) format: Format,
    /// Readings that the user may not have meant. Each names its file and line and is safe to print.
    pub(crate) warnings: Vec<String>,
    /// The requests to hide that matched a label.
    pub(crate) matched: Vec<Hidden>,
}

/// Reads a file, or standard input for `-`.
pub(crate) fn read_path(path: &Path, options: &ReadOptions, budget: &Budget) -> Result<Loaded> {
    read(Input::open(path, Content::Text, budget)?, options, budget)
}

/// Reads `bytes` as if they were the file `name`.
pub(crate) fn read_bytes(name: &str, bytes: &[u8], options: &ReadOptions, budget: &Budget) -> Result<Loaded> {
    read(Input::of_bytes(name, bytes, Content::Text, budget)?, options, budget)
}

fn read(input: Input<'_>, options: &ReadOptions, budget: &Budget) -> Result<Loaded> {
    let name = input.name().to_owned();
    let load = || -> Result<Loaded> {
        let format = options.format.map_or_else(|| Format::recognise(&name, input.head()), Ok)?;
        let mut sketch = Sketch::new(input.expected_lines(), options, budget);
        let labels = match format {
            // In AT&T text, and only there, an empty file is an automaton.
            _ if input.head().is_empty() && !format.is_att() => return Err(fault("the file is empty")),
            Format::Mata | Format::Vata => mata::read(input, &mut sketch)?,
            Format::Timbuk => timbuk::read(input, &mut sketch)?,
            Format::Aldebaran => aldebaran::read(input, &mut sketch)?,
            Format::Rabit => rabit::read(input, &mut sketch)?,
            Format::Att
            | Format::OpenFst
            | Format::OpenFstSymbols
            | Format::OpenFstTransducer
            | Format::Foma
            | Format::Hfst => att::read(input, format, &mut sketch)?,
            Format::Jflap => jflap::read(input, &mut sketch)?,
            Format::Dot => dot::read(input, &mut sketch)?,
            Format::Svg => {
                return Err(fault(format!(
                    "the format {format} is written but not read; read the picture's dot source instead"
                )));
            }
        };
        let (automaton, warnings, matched) = sketch.finish(&labels)?;
        let warnings = warnings.into_iter().map(|warning| options.announce(warning, &name)).collect();
        Ok(Loaded { automaton, format, warnings, matched })
    };
    load().map_err(|error| error.in_file(&name))
}
