//! What a caller can choose about reading.

use std::fmt;
use std::sync::Arc;

use super::kind::Format;
use super::rules::{RuleOptions, Slashes};
use crate::budget::Limits;
use crate::error::InputError;
use crate::pattern::Dialect;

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
    /// Its dialect and flags are also those of patterns.
    pub(crate) rules: RuleOptions,
    pub(crate) standard_input: bool,
    pub(crate) limits: Limits,
    listener: Option<Listener>,
}

/// The caller's handler of warnings.
#[derive(Clone)]
struct Listener(Arc<dyn Fn(&InputError) + Send + Sync>);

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

    /// Reads patterns and rule files as this engine does. By default a pattern is Rust's, and a rule
    /// is PCRE over bytes.
    pub fn dialect(mut self, dialect: Dialect) -> Self {
        self.rules.dialect = Some(dialect);
        self
    }

    /// The flags of every pattern and rule, in the letters that their [`Dialect`] has.
    ///
    /// ```
    /// let options = lazyfa::ReadOptions::new().dialect(lazyfa::Dialect::JavaScript).flags("iu");
    /// assert!(options.pattern(r"\p{Lu}+")?.accepts("straße".chars())?);
    /// # Ok::<(), lazyfa::Error>(())
    /// ```
    pub fn flags(mut self, letters: impl Into<String>) -> Self {
        self.rules.flags = letters.into();
        self
    }

    /// Says whether a slash at the start of a rule opens `/pattern/flags`.
    pub fn slashes(mut self, slashes: Slashes) -> Self {
        self.rules.slashes = slashes;
        self
    }

    /// Makes the rules of a file match whole texts. By default only globs and Lucene's patterns do.
    pub fn whole_rules(mut self, whole: bool) -> Self {
        self.rules.whole = whole;
        self
    }

    /// Whether the path `-` is standard input. By default it names a file.
    pub fn standard_input(mut self, standard_input: bool) -> Self {
        self.standard_input = standard_input;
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

    pub(crate) fn announce(&self, warning: &InputError) {
        if let Some(Listener(handler)) = &self.listener {
            handler(warning);
        }
    }
}
