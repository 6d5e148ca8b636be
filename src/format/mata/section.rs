//! The line that begins with `@`.

use super::tokens::before_comment;
use crate::error::Result;
use crate::format::text::{fault, quoted};

/// The kind of a section.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Section {
    /// `@NFA`, which follows VATA's rules for comments, epsilon and arities.
    Vata,
    Explicit,
    Bits,
    Intervals,
}

impl Section {
    pub(super) fn of_line(line: &str) -> Result<Section> {
        let name = before_comment(line)?.trim_ascii();
        let what = match name {
            "@NFA" => return Ok(Section::Vata),
            "@NFA-explicit" | "@DFA-explicit" => return Ok(Section::Explicit),
            "@NFA-bits" | "@DFA-bits" => return Ok(Section::Bits),
            "@NFA-intervals" | "@DFA-intervals" => return Ok(Section::Intervals),
            _ if name.starts_with("@AFA") => "an alternating automaton",
            _ if name.starts_with("@NTA") => "a tree automaton",
            _ if name.starts_with("@NFT") || name.starts_with("@LVLFA") => "a transducer",
            _ => "of an unknown kind",
        };
        Err(fault(format!(
            "the section {} is {what}; only @NFA, @NFA-explicit, @NFA-bits and @NFA-intervals are read",
            quoted(name)
        )))
    }
}
