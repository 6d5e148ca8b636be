//! Finds the rules of a file that match nothing or everything, or that others make redundant.
//!
//! Most questions about a pair never reach a search: a word of one rule that the other rejects
//! settles them. Such a filter only ever shows that a rule is *not* covered. Each question that is
//! left gets a quota of work of its own, and one that stays open is reported, never dropped.

mod auditor;
mod compare;
mod covers;
mod display;
mod findings;
mod first_match;
mod index;
mod matcher;
mod overlaps;
mod samples;
mod settings;
mod subject;
#[cfg(test)]
mod tests;

pub use findings::{Cover, Findings, Overlap, Undecided};
pub use settings::Audit;
