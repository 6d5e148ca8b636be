//! What a line can build on: the settings of the command line, and the names defined so far.

use ahash::AHashMap;
use lazyfa::{Checker, Error, Language, Limits, Result};

use crate::options::flags::{Reading, Solving};

pub(super) struct Context {
    pub(super) checker: Checker,
    pub(super) limits: Limits,
    pub(super) solving: Solving,
    pub(super) reading: Reading,
    pub(super) names: AHashMap<String, Language>,
}

impl Context {
    pub(super) fn known(&self) -> impl Iterator<Item = &str> {
        self.names.keys().map(String::as_str)
    }

    pub(super) fn language(&self, name: &str) -> Result<Language> {
        self.names.get(name).cloned().ok_or_else(|| Error::unknown_name(name, self.known()))
    }
}
