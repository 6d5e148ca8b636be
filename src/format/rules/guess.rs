//! What one line cannot tell, and the lines of a file decide together.
//!
//! Each guess comes with a doubt where the file could mean something else.

use super::letters::{self, ONLY_PHP, ONLY_SNORT};
use super::rule::Rule;

/// A line, and what to warn of there.
pub(super) type Doubt = Option<(usize, String)>;

/// Whether the slashes that start lines are literal: `/users/` could be a route or a delimited pattern.
pub(super) fn slashes_are_literal(rules: &[Rule]) -> (bool, Doubt) {
    let (mut delimited, mut nearly, mut bare) = (Vec::new(), Vec::new(), 0);
    for rule in rules.iter().filter(|rule| rule.delimited) {
        let Some((pattern, letters)) = rule.halves() else {
            bare += 1;
            continue;
        };
        // As a bare pattern, it would have an anchor that cannot hold.
        let anchored = pattern.starts_with(b"^") || (pattern.ends_with(b"$") && !pattern.ends_with(br"\$"));
        match letters::read(letters, false) {
            Err(_) if anchored => delimited.push(rule.line),
            Err(at)
                if letters[at].is_ascii_alphabetic() && letters::read(&letters[at + 1..], false).is_ok() =>
            {
                nearly.push((rule.line, char::from(letters[at])));
            }
            Err(_) => bare += 1,
            Ok(_) => delimited.push(rule.line),
        }
    }
    // With `u` and `g`, flags spell the ends of routes, such as `/ui` and `/img`. Those win no tie.
    let tie = usize::from(rules.iter().any(|rule| rule.has_any(b"gu")));
    if delimited.len() >= nearly.len() + bare + tie {
        // Routes that all end in a slash look delimited, but have no flag, and may have a slash within.
        let halves = || rules.iter().filter_map(|rule| Some((rule.line, rule.halves()?)));
        let has_slash = |pattern: &[u8]| pattern.windows(2).any(|pair| pair[0] != b'\\' && pair[1] == b'/');
        let route =
            halves().find(|own| has_slash(own.1.0)).filter(|_| halves().all(|own| own.1.1.is_empty()));
        let doubt = "read as /pattern/, although it may be a route; choose with --slashes";
        return (false, route.map(|(line, _)| (line, doubt.into())));
    }
    let unknown = nearly.first().filter(|_| delimited.len() + nearly.len() > bare);
    let reason = match unknown {
        Some(&(line, letter)) => Some((line, format!("since `{letter}` is not a known flag"))),
        None => delimited.first().map(|&line| (line, "like most lines here that start with a slash".into())),
    };
    (true, reason.map(|(line, why)| (line, format!("read as a bare pattern, {why}; choose with --slashes"))))
}

/// Whether `D`, `S` and `U` are PHP's letters and not Snort's.
pub(super) fn letters_are_php(rules: &[Rule]) -> (bool, Doubt) {
    let any_has = |letters| rules.iter().any(|rule| rule.has_any(letters));
    if any_has(ONLY_SNORT) || any_has(ONLY_PHP) {
        return (!any_has(ONLY_SNORT), None);
    }
    // PHP's `D` has no use but to change `$`, and `m` overrules it.
    let changes_dollar = |rule: &&Rule| rule.text.contains(&b'$') && !rule.has_any(b"m");
    let mut with_d = rules.iter().filter(|rule| rule.has_any(b"D"));
    let Some(first) = with_d.clone().find(changes_dollar) else {
        return (false, None);
    };
    let php = with_d.all(|rule| changes_dollar(&rule));
    let doubt = match php {
        true => "`D` is read as PHP's `$` at the very end, not as Snort's raw header; write \\z to be clear",
        false => "`D` is read as Snort's raw header, not as PHP's `$` at the very end; for that, write \\z",
    };
    (php, Some((first.line, doubt.into())))
}
