//! The parts of a transition's line.

use super::section::Section;
use super::tokens::{before_comment, quoted_length, split_token};
use crate::error::Result;
use crate::format::text::{fault, quoted};

/// Each part is still in its quotes.
pub(super) struct Transition<'t> {
    pub(super) source: &'t str,
    pub(super) label: &'t str,
    pub(super) target: &'t str,
    /// Whether `&` stands between label and target.
    pub(super) is_joined: bool,
}

impl<'t> Transition<'t> {
    pub(super) fn split(line: &'t str, section: Section) -> Result<Self> {
        let malformed = || fault(format!("expected `source label target`, found {}", quoted(line)));
        let is_end = |rest: &str| matches!(rest.trim_ascii_start().bytes().next(), None | Some(b'#'));
        let (mut source, mut rest) = split_token(line)?;
        if matches!(section, Section::Vata | Section::Explicit) {
            let (label, rest) = split_token(rest)?;
            let (target, rest) = split_token(rest)?;
            let is_joined = target == "&" && !is_end(rest);
            let (target, rest) = if is_joined { split_token(rest)? } else { (target, rest) };
            let complete = !target.is_empty() && is_end(rest);
            return complete.then_some(Transition { source, label, target, is_joined }).ok_or_else(malformed);
        }
        let bits = section == Section::Bits;
        if bits {
            rest = before_comment(rest)?.trim_ascii_end();
            if let Some(at @ 1..) = source.find(['(', '!', '\\']).filter(|_| !source.starts_with('"')) {
                (source, rest) =
                    before_comment(line)?.trim_ascii_end().split_at_checked(at).ok_or_else(malformed)?;
            }
        }
        let start = match rest.strip_suffix('"') {
            Some(open) => open.rmatch_indices('"').map(|(at, _)| at).find(|&at| !open[..at].ends_with('\\')),
            None => rest
                .rfind(|c: char| c.is_ascii_whitespace() || (bits && matches!(c, ')' | '&')))
                .map(|at| at + 1),
        };
        let (label, target) = rest.split_at(start.ok_or_else(malformed)?);
        let label = label.trim_ascii();
        let joined = label.strip_suffix('&').filter(|label| bits || label.ends_with([' ', '\t']));
        let label = joined.map_or(label, str::trim_ascii_end);
        let is_guard = bits && !target.starts_with('"') && target.contains(['(', '&', '|', '!', '\\']);
        let is_no_edge = label == "\\false" && matches!(target, "\\true" | "\\false");
        if label.is_empty() || target.is_empty() || (is_guard && !is_no_edge) {
            return Err(malformed());
        }
        if bits && joined.is_some() && is_disjunction(label)? {
            return Err(fault(
                "`&` joins the target to only one side of a `|`; put the guard in parentheses",
            ));
        }
        Ok(Transition { source, label, target, is_joined: joined.is_some() })
    }
}

/// Whether `guard` has a `|` outside all parentheses and quotes.
fn is_disjunction(guard: &str) -> Result<bool> {
    let (mut at, mut depth) = (0, 0isize);
    while let Some(byte) = guard.as_bytes().get(at) {
        match byte {
            b'|' if depth == 0 => return Ok(true),
            b'(' => depth += 1,
            b')' => depth -= 1,
            b'"' => at += quoted_length(&guard[at..])? - 1,
            _ => {}
        }
        at += 1;
    }
    Ok(false)
}
