use super::parser::{MAX_DEPTH, MAX_LENGTH};
use crate::error::{Error, Result};
use crate::language::Language;

fn language(text: &str) -> Result<Language> {
    let [a, b, c] = ["x|xy", "y|xy|", "x|y"].map(|pattern| Language::pattern(pattern).unwrap());
    Language::expression(text, [("a", &a), ("b", &b), ("c", &c), ("rev", &c)])
}

fn same(a: &str, b: &str) -> bool {
    language(a).unwrap().equivalent_to(&language(b).unwrap()).unwrap().holds()
}

#[test]
fn operators_bind_in_the_documented_order() {
    for (bare, meant, other) in [
        ("~a*", "~(a*)", "(~a)*"),
        ("~a . c", "(~a) . c", "~(a . c)"),
        ("a . b?", "a . (b?)", "(a . b)?"),
        ("a & b . c", "a & (b . c)", "(a & b) . c"),
        ("a - b & c", "(a - b) & c", "a - (b & c)"),
        ("a - b - c", "(a - b) - c", "a - (b - c)"),
        ("a ^ b & c", "a ^ (b & c)", "(a ^ b) & c"),
        ("a | b ^ c", "a | (b ^ c)", "(a | b) ^ c"),
        ("rev(a . rev)+", "(rev(c) . rev(a))+", "(a . c)+"),
        ("~~a", "a", "~a"),
    ] {
        assert!(same(bare, meant) && !same(bare, other), "{bare}");
    }
}

#[test]
fn a_fault_points_at_its_place() {
    for (text, column) in [("", 1), ("a &", 4), ("a b", 3), ("(a", 3), ("a)", 2), ("a | d", 5), ("a(b)", 1)] {
        let Err(Error::Input(fault)) = language(text) else { panic!("{text} is accepted") };
        assert_eq!(fault.column(), Some(column), "{text}");
    }
}

#[test]
fn nesting_and_length_are_bounded_and_long_chains_work() {
    assert!(language(&"a|".repeat(MAX_LENGTH)).unwrap_err().to_string().contains("4 MiB"));
    let nested = |depth: usize| format!("{}a{}", "a|a^a&a.(".repeat(depth), ")".repeat(depth));
    assert!(language(&nested(MAX_DEPTH)).is_ok());
    assert!(language(&nested(MAX_DEPTH + 1)).unwrap_err().to_string().contains("500 deep"));
    assert!(language(&"(".repeat(1_000_000)).unwrap_err().to_string().contains("500 deep"));
    assert!(same(&format!("{}b", "a | ".repeat(100_000)), "a | b"));
    assert!(same(&format!("{}a", "~".repeat(1_000_001)), "~a"));
}
