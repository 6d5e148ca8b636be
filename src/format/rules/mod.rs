//! Rule files: one pattern a line, bare or as `/pattern/flags`.
//!
//! Each rule is translated exactly or refused with the reason.

mod file;
mod guess;
mod letters;
mod options;
mod rule;
#[cfg(test)]
mod tests;

pub(crate) use file::RuleFile;
pub(crate) use letters::Buffers;
pub(crate) use options::RuleOptions;
pub use options::Slashes;
pub(crate) use rule::Rule;
