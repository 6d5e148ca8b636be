//! From the label of an arrow to the symbols that it lists.

use crate::alphabet::{Domain, SymbolKind};
use crate::error::Result;
use crate::format::mata::quoted_length;
use crate::format::text::{fault, quoted};

/// The labels that read nothing.
pub(super) const EPSILONS: [&str; 6] = ["ε", "ϵ", "λ", "eps", "epsilon", "<eps>"];

/// The values of the attribute `symbols`, by which a picture says what its labels are.
pub(super) const KINDS: [(&str, SymbolKind); 4] = [
    ("names", SymbolKind::Names),
    ("characters", SymbolKind::Characters(Domain::Unicode)),
    ("bytes", SymbolKind::Characters(Domain::Bytes)),
    ("bits", SymbolKind::Bits),
];

/// Labels are cut off here. Graphviz fails on very wide ones, and nobody could read them.
pub(super) const MAX_LABEL: usize = 256;

const ENTITIES: [(&str, char); 8] = [
    ("amp", '&'),
    ("lt", '<'),
    ("gt", '>'),
    ("quot", '"'),
    ("apos", '\''),
    ("nbsp", ' '),
    ("epsilon", 'ε'),
    ("lambda", 'λ'),
];

/// The character of the entity that `text` begins with after its `&`, and the rest.
fn entity(text: &str) -> Option<(char, &str)> {
    let end = text.bytes().take(12).position(|byte| byte == b';')?;
    let c = match text[..end].strip_prefix('#') {
        Some(code) => {
            let code = code.strip_prefix(['x', 'X']).map_or(code.parse(), |hex| u32::from_str_radix(hex, 16));
            char::from_u32(code.ok()?)?
        }
        None => ENTITIES.iter().find(|(name, _)| *name == &text[..end])?.1,
    };
    Some((c, &text[end + 1..]))
}

/// The text that Graphviz shows for a string.
pub(super) fn shown(mut rest: &str) -> String {
    let mut text = String::with_capacity(rest.len());
    while let Some(at) = rest.find(['\\', '&']) {
        text.push_str(&rest[..at]);
        let mut after = rest[at + 1..].chars();
        let meant;
        (meant, rest) = match (rest.as_bytes()[at], after.next()) {
            (b'&', _) => {
                entity(&rest[at + 1..]).map_or((Some('&'), &rest[at + 1..]), |(c, rest)| (Some(c), rest))
            }
            (_, Some('n' | 'l' | 'r')) => (Some('\n'), after.as_str()),
            (_, escaped) => (escaped.filter(|&c| c != '\n'), after.as_str()),
        };
        text.extend(meant);
    }
    text + rest
}

/// The symbols between the commas and line ends of `label`, each still in any quotes. With `nested`,
/// brackets keep their commas, as in `send(a, b)`.
pub(super) fn items(label: &str, nested: bool) -> Result<Vec<&str>> {
    let (mut items, mut rest) = (Vec::new(), label.trim_ascii());
    if rest == "," {
        return Ok(vec![rest]);
    }
    while !rest.is_empty() {
        let is_alone = rest.get(1..).is_some_and(|after| {
            matches!(after.trim_start_matches(' ').bytes().next(), None | Some(b',' | b'\n'))
        });
        let start = if rest.starts_with('"') { quoted_length(rest).unwrap_or(0) } else { 0 };
        let mut depth = 0usize;
        let separates = |c: char| {
            match c {
                '(' | '[' | '{' if nested && !is_alone => depth += 1,
                ')' | ']' | '}' => depth = depth.saturating_sub(1),
                _ => {}
            }
            depth == 0 && matches!(c, ',' | '\n')
        };
        let (item, after) = rest.split_at(rest[start..].find(separates).map_or(rest.len(), |at| start + at));
        if item.is_empty() || (depth > 0 && item.contains([',', '\n'])) {
            return Err(fault(format!(
                "it is unclear which symbols {} lists; put one with a comma or bracket in double quotes",
                quoted(label)
            )));
        }
        items.push(item.trim_ascii_end());
        rest = after.get(1..).unwrap_or_default().trim_ascii_start();
    }
    Ok(items)
}

pub(super) fn is_class(item: &str) -> bool {
    matches!(item.as_bytes(), [b'[', _, .., b']'])
}

/// Whether people might mean several symbols by `item`, as by `0-9`, `a|b`, `a & !b` or `Σ`.
pub(super) fn suggests_a_set(item: &str) -> bool {
    let is_range = matches!(item.as_bytes(), [_, b'-', _] | [_, b'.', b'.', _]);
    let is_formula = item.len() > 1 && (item.contains(['|', '&']) || item.starts_with('\\'));
    !item.starts_with('"') && (is_range || is_formula || item.starts_with('Σ'))
}
