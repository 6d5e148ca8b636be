use super::bad_input::assert_fault;
use super::*;

#[test]
fn the_habits_of_marking_states_are_read() {
    for body in [
        "node [shape=doublecircle] q; node [shape=circle]; s [shape=point]; s -> p; p -> q [label=x]",
        "q, r [peripheries=2] \"\" -> p:n:w p -> q [label=\"x\"][color=red]",
        "{ NODE [shape=doublecircle] q } s [style=invis] s -> p [label=Start] edge [label=x] p -> q",
        "s [label=\"\", shape=none]; subgraph cluster { q [shape=doubleoctagon] }; s -> {p} {p r} -> {q} [label=x]",
        "node [label=\"\"] q [shape=doublecircle] s -> p; q -> p [label=<<b>x</b>>, dir=back] p -> q [style=invis]",
        "é [shape=doublecircle] s [shape=plaintext] s -> -1.5 -1.5 -> r [label=ε] r -> é [label=\"\" + \"&#120;\"]",
    ] {
        for head in ["digraph", "/* a */\nStrict DiGraph \"a b\""] {
            let read = load(format!("{head}{{ rankdir=LR; {body} }}"))
                .unwrap_or_else(|error| panic!("{error}\n{body}"));
            assert_eq!(words(&read.automaton, 2), ["x"], "{body}");
            assert!(read.warnings.is_empty(), "{body}");
        }
    }
}

fn picture(label: &str) -> String {
    format!("digraph {{ q [shape=doublecircle]; \"\" -> p\np -> q [label=\"{label}\"] }}")
}

#[test]
fn a_label_lists_symbols() {
    for (label, expected) in [
        (r"a, b,\nc\ld", &["a", "b", "c", "d"][..]),
        ("eps, &epsilon;, a", &["", "a"]),
        (",", &[","]),
        ("(, )", &["(", ")"]),
        (r#"put(1, 2), \"a, b\", \"ε\""#, &["ε", "a, b", "put(1, 2)"]),
    ] {
        assert_eq!(words(&automaton(&picture(label)), 1), expected, "{label}");
    }
    assert_eq!(words_over(&automaton(&picture("[^a-c,], b")), &["a", "b", ",", "z"], 1), ["b", "z"]);
    assert!(load(picture("0-9")).unwrap().warnings[0].starts_with("file:2: `0-9` is read as one symbol"));
}

#[test]
fn a_label_that_is_cut_off_still_reads_back() {
    let edges: String = (0..400).map(|symbol| format!("q0 s{symbol} q1\n")).collect();
    let original = automaton(&format!("@NFA\n%Alphabet unused\n%Initial q0\n%Final q1\n{edges}"));
    let file = written(&original, Format::Dot).unwrap();
    assert_eq!(automaton(&file), original);
    assert_fault(file.replace("reads=", "lost="), Some(10), "cut off");
}

#[test]
fn what_a_picture_leaves_open_is_named() {
    for (text, line, cause) in [
        (picture(""), 2, "the arrow has no label"),
        (picture("a,,b"), 2, "unclear which symbols"),
        (picture("[a-z], word"), 2, "one class"),
        ("digraph {\np -- q }".into(), 2, "no directions"),
        ("digraph {\n\np -> }".into(), 3, "malformed"),
        ("digraph {\np -> \"q }".into(), 2, "not closed"),
        ("digraph { p }\ndigraph { q }".into(), 2, "a second graph"),
        ("digraph { p -> node }".into(), 1, "needs quotes"),
        ("strict digraph { p -> q [label=a]\np -> q [label=b] }".into(), 2, "would lose a label"),
        (format!("digraph {}", "{".repeat(100_000)), 1, "nest more than 32 deep"),
        (format!("digraph {} = {}", "{".repeat(32), "}".repeat(32)), 1, "malformed"),
        (format!("digraph {{ {} }}", "p ".repeat(200_000)), 1, "at most 200000 tokens"),
    ] {
        assert_fault(text, Some(line), cause);
    }
    assert!(load("digraph { \"\" -> p }").unwrap().warnings[0].contains("no state has shape=doublecircle"));
}
