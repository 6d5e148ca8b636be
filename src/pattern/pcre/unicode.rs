//! The flag `u`: the classes of PCRE2 10.43 with Unicode properties, and characters as UTF-8.
//!
//! Such a rule still becomes an automaton over bytes, so that it can be compared with any other.

use regex_syntax::hir::{Class, HirKind};
use regex_syntax::utf8::{Utf8Range, Utf8Sequences};

use super::bytes::Set;
use crate::pattern::{Expr, Sets};

/// The set of a class in the syntax of the `regex` crate.
fn class(members: &str) -> Option<Set> {
    match regex_syntax::parse(&format!("[{members}]")).ok()?.into_kind() {
        HirKind::Class(Class::Unicode(class)) => Some(Set(class)),
        HirKind::Literal(only) => Some(Set::of(str::from_utf8(&only.0).ok()?.chars())),
        _ => None,
    }
}

/// The class of a backslash and a small `letter`, such as `\d`.
pub(super) fn escaped(letter: u8) -> Option<Set> {
    class(match letter {
        b'd' => r"\p{Nd}",
        b's' => r"\pZ\t-\r\x85\u180E",
        b'w' => r"\pL\pN\p{Mn}\p{Pc}",
        b'h' => r"\p{Zs}\t\u180E",
        b'v' => r"\n-\r\x85\u2028\u2029",
        _ => return None,
    })
}

/// The class of `[:name:]`.
pub(super) fn posix(name: &[u8]) -> Option<Set> {
    class(match name {
        b"alnum" => r"\pL\pN",
        b"alpha" => r"\pL",
        b"ascii" => "[:ascii:]",
        b"blank" => return escaped(b'h'),
        b"cntrl" => r"\p{Cc}",
        b"digit" | b"space" | b"word" => return escaped(name[0]),
        b"graph" => r"\pL\pM\pN\pP\pS\p{Cf}--\u061C\u180E\u2066-\u2069",
        b"lower" => r"\p{Ll}",
        b"print" => r"\pL\pM\pN\pP\pS\p{Cf}\p{Zs}--\u061C\u2066-\u2069",
        b"punct" => r"\pP[:punct:]",
        b"upper" => r"\p{Lu}",
        b"xdigit" => r"[:xdigit:]\uFF10-\uFF19\uFF21-\uFF26\uFF41-\uFF46",
        _ => return None,
    })
}

/// The class of `\p{name}`, for a general category. Versions of PCRE disagree on scripts.
pub(super) fn property(name: &[u8]) -> Option<Set> {
    match name {
        b"Any" => Some(Set::all()),
        b"L&" | b"Lc" => class(r"\p{Lu}\p{Ll}\p{Lt}"),
        [b'A'..=b'Z'] | [b'A'..=b'Z', b'a'..=b'z'] => class(&format!(r"\p{{gc={}}}", name.escape_ascii())),
        _ => None,
    }
}

/// The expression for the UTF-8 of one character out of `set`.
pub(super) fn encoded(set: &Set, sets: &mut Sets) -> Expr {
    let all: Vec<_> = set.0.iter().flat_map(|range| Utf8Sequences::new(range.start(), range.end())).collect();
    trie(&all.iter().map(|sequence| sequence.as_slice()).collect::<Vec<_>>(), sets)
}

/// The union of ascending `sequences`, with one branch for all the bytes that have the same rest.
fn trie(sequences: &[&[Utf8Range]], sets: &mut Sets) -> Expr {
    let mut branches: Vec<(Vec<_>, Expr)> = Vec::new();
    for group in sequences.chunk_by(|a, b| a[0] == b[0]) {
        let rests: Vec<_> = group.iter().map(|sequence| &sequence[1..]).collect();
        let rest = if rests[0].is_empty() { Expr::EMPTY } else { trie(&rests, sets) };
        let first = char::from(group[0][0].start)..=char::from(group[0][0].end);
        match branches.iter_mut().find(|(_, other)| *other == rest) {
            Some((firsts, _)) => firsts.push(first),
            None => branches.push((vec![first], rest)),
        }
    }
    if branches.is_empty() {
        return sets.one_of(&[]);
    }
    let branch = |(firsts, rest)| Expr::sequence(vec![sets.one_of(&Set::spanning(firsts).ranges()), rest]);
    Expr::either(branches.into_iter().map(branch).collect())
}
