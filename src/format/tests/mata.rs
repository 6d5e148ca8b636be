use super::*;
use crate::alphabet::{Domain, SymbolKind};

fn explicit(body: &str) -> Labelled {
    automaton(&format!("@NFA-explicit\n{body}"))
}

#[test]
fn names_that_look_like_numbers_stay_names() {
    let read = explicit(
        "%Initial q1\n%Final q01 7 q99999999999\nq1 10 q01\nq1 010 q001\nq1 a 7\nq1 b q7\nq1 c q99999999999",
    );
    assert_eq!(words(&read, 1), ["a", "c", "10"]);
    assert_eq!(read.nfa.state_count(), 6);
    assert_eq!(explicit("%Initial 5\n%Final 30000000\n5 a 30000000").nfa.state_count(), 2);
}

#[test]
fn keys_repeat_and_stand_anywhere() {
    let read =
        explicit("q0 a q1\n%Final q1\nq2 e q0\n%Initial\nq2 b q3\n%Initial q2\n%Final q3 # q0\n%Epsilon e");
    assert_eq!(words(&read, 2), ["a", "b"]);
    assert_eq!(alphabet(&read), ["a", "b"]);
}

#[test]
fn without_finals_nothing_is_accepted() {
    assert!(words(&explicit("%Initial q0\nq0 a q0"), 2).is_empty());
}

#[test]
fn declared_symbols_are_in_the_alphabet() {
    assert_eq!(alphabet(&explicit("%Alphabet-enum a b\n%Alphabet c\nq0 d q0")), ["a", "b", "c", "d"]);
}

#[test]
fn formulas_select_states() {
    for (formula, expected) in [
        ("!q1 & !q2", &["", "c"][..]),
        ("q1 | q2", &["a", "b"]),
        ("(q1|q3)", &["a", "c"]),
        ("!(q0 | \"q1\")", &["b", "c"]),
        ("q1 & !q2 & !q3", &["a"]),
        ("!q1 | !q2", &["", "a", "b", "c"]),
        ("q1 | (!q1 & !q2) # but q2", &["", "a", "c"]),
        ("\\true", &["", "a", "b", "c"]),
        ("\\false", &[]),
    ] {
        let read = explicit(&format!("%Initial q0\n%Final {formula}\nq0 a q1\nq0 b q2\nq0 c q3"));
        assert_eq!(words(&read, 1), expected, "{formula}");
    }
}

#[test]
fn a_state_may_be_named_like_a_formula() {
    assert_eq!(words(&explicit("%Initial (0,1)\n%Final a|b\n(0,1) x a|b\n(0,1) y a"), 1), ["x"]);
}

#[test]
fn quotes_protect_and_backslashes_join() {
    let text = "# a comment \\\n@NFA-explicit\n%Initial \"a \\\"b\\\"\"\n%Final q1 \\\n  q2\n\
                \"a \\\"b\\\"\" \"x \\\\ y\" \"q1\"\nq1 # \\\nq2\nq1 # q2 # and a comment";
    assert_eq!(words(&automaton(text), 2), ["x \\ y", "x \\ y.#"]);
}

#[test]
fn a_familiar_line_can_continue_another() {
    assert_eq!(words(&explicit("%Initial q0\nq0 a q1\n%Final \\\nq0 a q1"), 1), ["", "a"]);
}

#[test]
fn vata_has_comments_epsilon_and_arities() {
    let text = "@NFA # one\n %Name n\n %Alphabet x:0 a:1 b:1 # ranked\n%Initial \"p # q\"# start\n%Final r\n\
                \"p # q\" () s\ns a r#end\ns \"()\" r";
    let read = load(text).unwrap();
    assert_eq!((read.format, alphabet(&read.automaton)), (Format::Vata, vec!["a", "b", "()"]));
    assert_eq!(words(&read.automaton, 1), ["a", "()"]);
    assert_eq!(alphabet(&automaton("@NFA\n%Alphabet a:1 b:0\np a:1 q")), ["a:1", "b:0"]);
}

#[test]
fn guards_need_no_spaces_or_outer_parentheses() {
    for line in ["q1 (x & y) | z q4", "q1 x&y|z q4", "q1(x&y|z)q4", "q1\t!(!z & (!x|!y))\t\"q4\" # so"] {
        let read = automaton(&format!("@NFA-bits\n%Initial q1\n%Final q4\n{line}"));
        assert_eq!(words_over(&read, &["{}", "{x}", "{y}", "{x,y}", "{z}"], 1), ["{x,y}", "{z}"], "{line}");
    }
}

#[test]
fn intervals_are_classes_of_characters() {
    let symbols = ["\0", " ", "-", "]", "a", "c", "e", "z", "é", "\u{10FFFF}"];
    for (label, expected) in [
        ("[a-c]", "ac"),
        ("[^abd-h]", "\0 -]czé\u{10FFFF}"),
        (r"[\u{1c}-\u{5d}]", " -]"),
        (r"[\min- é-\max]", "\0 é\u{10FFFF}"),
        (r"[\]z-]", "-]z"),
        ("e", "e"),
        ("[]", ""),
    ] {
        let read = automaton(&format!("@NFA-intervals\n%Initial p\n%Final q\np {label} q"));
        assert_eq!(words_over(&read, &symbols, 1).concat(), expected, "{label}");
    }
}

#[test]
fn keys_and_options_choose_the_alphabet_of_intervals() {
    let text = |key: &str, label: &str| format!("@NFA-intervals\n%Initial p\n%Final q\np {label} q\n{key}");
    let kind = |key: &str, bytes: bool| {
        load_with("file", text(key, "[^a]"), &ReadOptions::new().bytes(bytes))
            .unwrap()
            .automaton
            .partition
            .kind()
    };
    assert_eq!(kind("", false), SymbolKind::Characters(Domain::Unicode));
    assert_eq!(kind("", true), SymbolKind::Characters(Domain::Bytes));
    assert_eq!(kind("%Alphabet-utf", true), SymbolKind::Characters(Domain::Unicode));
    assert_eq!(kind("%Alphabet-bytes", false), SymbolKind::Characters(Domain::Bytes));
    assert_eq!(words(&automaton(&text("%Alphabet-enum a b c", "[^a]")), 1), ["b", "c"]);
    let numbers = automaton(&text("%Alphabet-numbers", "[97-98 100]"));
    assert_eq!(words_over(&numbers, &["7", "a", "b", "c", "d"], 1), ["a", "b", "d"]);
}

#[test]
fn a_comment_among_declared_symbols_is_pointed_out() {
    let warnings = load("@NFA-explicit\n%Alphabet-enum a # letters").unwrap().warnings;
    assert_eq!(warnings, ["file:2: `#` and what follows it are read as symbols, not as a comment"]);
}

#[test]
fn a_target_may_be_joined_by_and_and_a_state_may_have_no_edge() {
    for (section, plain, joined) in [
        ("bits", "q0 x q1\nq1 (x | !y) q0\nq1 y q1", "q0 x & q1\nq1 (x | !y)&q0\nq1 y&q1"),
        ("explicit", "q0 a q1\nq1 & q0", "q0 a & q1 # joined\nq1 & & q0"),
        ("intervals", "q0 [a-c] q1\nq1 & q0", "q0 [a-c] & q1\nq1 & q0"),
    ] {
        let read = |edges: &str| automaton(&format!("@NFA-{section}\n%Initial q0\n%Final !q0\n{edges}"));
        assert_eq!(read(&format!("{joined}\nq2 \\false \\true")), read(&format!("{plain}\n%States q2")));
    }
}
