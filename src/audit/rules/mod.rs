//! Rule files: one PCRE pattern a line, bare or as `/pattern/flags`.
//!
//! Each rule is translated exactly or refused with the reason, and a refusal costs only that rule.

mod file;
mod guess;
mod letters;
mod rule;
#[cfg(test)]
mod tests;

pub(super) use file::RuleFile;
pub use file::Slashes;
pub(super) use letters::Buffers;
pub(super) use rule::Rule;
