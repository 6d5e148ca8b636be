//! The dialects by name.

use std::fmt;
use std::str::FromStr;

use crate::error::Error;

/// Whose patterns a text is one of. A pattern then means what that engine means by it.
///
/// ```
/// use lazyfa::{Dialect, ReadOptions};
///
/// let search = |dialect| ReadOptions::new().dialect(dialect).search(true).pattern("^[a-z]+$");
/// let verdict = search(Dialect::Python)?.included_in(&search(Dialect::JavaScript)?)?;
/// assert!(verdict.witness().unwrap().text().ends_with('\n'));
/// # Ok::<(), lazyfa::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Dialect {
    /// `rust`: the `regex` crate. Its flags are `imsxRU`.
    Rust,
    /// `python`: the module `re` of Python 3.11. Its flags are `aimsx`.
    Python,
    /// `js`: ECMAScript with Annex B. Its flags are `imsuvy`, and `d` and `g` change nothing.
    JavaScript,
    /// `java`: `java.util.regex` of Java 17. Its flags are `imsxudU`.
    Java,
    /// `pcre`: PCRE2 10.42, in UTF mode unless words are made of bytes. Its flags are `imsxuUDA`.
    Pcre,
    /// `re2`: RE2 and Go. Its flags are `imsU`.
    Re2,
    /// `posix`: GNU `grep -E` with the classes of the C locale. Its flag is `i`.
    Posix,
    /// `glob`: Python's `fnmatchcase`. Its flags are `i`, and `p` for paths.
    Glob,
    /// `lucene`: Lucene's `RegExp` and dk.brics.automaton. Its flag is `i`.
    Lucene,
}

impl Dialect {
    /// Every dialect.
    pub const ALL: &[Dialect] = {
        use Dialect::*;
        &[Rust, Python, JavaScript, Java, Pcre, Re2, Posix, Glob, Lucene]
    };

    /// The name by which the command and [`FromStr`] know it.
    pub fn name(self) -> &'static str {
        ["rust", "python", "js", "java", "pcre", "re2", "posix", "glob", "lucene"][self as usize]
    }
}

impl fmt::Display for Dialect {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.name())
    }
}

impl FromStr for Dialect {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self, Error> {
        Self::ALL.iter().copied().find(|dialect| dialect.name() == name).ok_or_else(|| {
            let names = Vec::from_iter(Self::ALL.iter().map(|dialect| dialect.name()));
            Error::input(format!("`{name}` is no dialect; there are {}", names.join(", ")))
        })
    }
}
