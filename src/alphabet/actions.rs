//! The labels of transition systems. As in mCRL2, a label is a bag of actions joined by `|`.

use std::borrow::Cow;

/// The action that reads nothing.
pub(crate) const SILENT: &str = "tau";

/// A `|` within brackets or quotes is data. A label such as `||`, with an empty part, is one action.
pub(crate) fn actions(label: &str) -> Vec<&str> {
    let (mut depth, mut in_quotes) = (0usize, false);
    let separates = |c: char| {
        match c {
            '"' => in_quotes = !in_quotes,
            '(' | '[' | '{' if !in_quotes => depth += 1,
            ')' | ']' | '}' if !in_quotes => depth = depth.saturating_sub(1),
            _ => {}
        }
        c == '|' && depth == 0 && !in_quotes
    };
    let parts: Vec<&str> = label.split(separates).map(str::trim_ascii).collect();
    if parts.len() == 1 || parts.contains(&"") { vec![label] } else { parts }
}

/// The one spelling of a multi-action, or none if it is silent.
pub(crate) fn sorted(label: &str) -> Option<Cow<'_, str>> {
    if !label.contains('|') {
        return (label != SILENT).then_some(label.into());
    }
    let mut parts = actions(label);
    parts.retain(|&part| part != SILENT);
    parts.sort_unstable();
    (!parts.is_empty()).then(|| parts.join("|").into())
}
