//! What a caller can say of a rule file.

use crate::error::{Error, Result};
use crate::pattern::{Dialect, Flags, Grammar, PatternOptions};

/// What a slash at the start of a rule is. See [`Audit::slashes`](crate::Audit::slashes).
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Slashes {
    /// Whichever fits most of the rules that start with one. Only PCRE and JavaScript are taken to
    /// have `/pattern/flags`.
    #[default]
    Auto,
    /// The start of `/pattern/flags`.
    Delimit,
    /// Part of a bare pattern, as in a route.
    Literal,
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct RuleOptions {
    /// Without one, rules are PCRE over bytes, with the letters of PHP, JavaScript and Snort.
    pub(crate) dialect: Option<Dialect>,
    /// The letters that every rule has beside its own.
    pub(crate) flags: String,
    pub(crate) slashes: Slashes,
    /// A rule must match a text from its start to its end.
    pub(crate) whole: bool,
    pub(crate) bytes: bool,
}

impl RuleOptions {
    pub(crate) fn is_over_bytes(&self) -> bool {
        self.bytes || self.dialect.is_none()
    }

    pub(super) fn of_patterns(&self) -> PatternOptions {
        let search = !self.whole && !matches!(self.dialect, Some(Dialect::Glob | Dialect::Lucene));
        PatternOptions { bytes: self.is_over_bytes(), search }
    }

    /// The grammar of a rule that has no letters of its own.
    pub(super) fn grammar(&self) -> Result<Grammar> {
        match self.dialect {
            Some(dialect) => Grammar::new(dialect, &self.flags),
            None if self.flags.is_empty() => Ok(Grammar::of_rule(Flags::NONE)),
            None => Err(Error::input("flags for all the rules of a file need a dialect")),
        }
    }
}
