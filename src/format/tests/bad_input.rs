use std::time::Duration;

use super::saved::gzip;
use super::*;
use crate::budget::Limits;
use crate::error::{Error, Limit};

#[track_caller]
pub(super) fn assert_fault(text: impl AsRef<[u8]>, line: Option<usize>, cause: &str) {
    let shown = String::from_utf8_lossy(&text.as_ref()[..text.as_ref().len().min(200)]).into_owned();
    match load(text) {
        Err(Error::Input(fault)) => {
            assert_eq!((fault.file(), fault.line()), (Some("file"), line), "{fault}");
            assert!(fault.cause().contains(cause), "{fault}");
        }
        other => panic!("{shown}\ngave {other:?}"),
    }
}

#[test]
fn faults_name_the_line_and_the_cause() {
    const OPS: &str = "Ops a:1 x:0\nAutomaton A\nStates p q\nFinal States q\nTransitions\n";
    const STATE: &str = "<structure><type>fa</type>\n<state id='0'/>\n";
    for (text, line, cause) in [
        ("@AFA-bits", 1, "`@AFA-bits` is an alternating automaton"),
        ("# trees\n@NTA", 2, "a tree automaton"),
        ("@NFT-explicit", 1, "a transducer"),
        ("@NFA\nq0 a q1\n\n@NFA", 4, "a second section"),
        ("%Initial q0", 1, "before any section"),
        ("@NFA\n%Finale q0", 2, "the key `%Finale` is unknown"),
        ("@NFA\n%Alphabet f:2", 2, "tree automaton"),
        ("@NFA-explicit\nq0 a q1\nq1 a", 3, "expected `source label target`"),
        ("@NFA-explicit\nq0 a \\\nq1 q2", 2, "expected `source label target`"),
        ("@NFA-explicit\nq0 \"a q1", 2, "not closed"),
        ("@NFA-explicit\n%Final q0 \\", 2, "the file ends"),
        ("@NFA-explicit\n%Initial q0 & q1\nq0 a q1", 2, "alternating"),
        ("@NFA-explicit\n%Final !q0 !q1", 2, "expected `&`"),
        ("@NFA-bits\nq0 a q1\nq0 (a & b q1", 3, "a `)` is missing"),
        ("@NFA-bits\nq0 a) q1", 2, "closes nothing"),
        ("@NFA-bits\nq0 a & & q1", 2, "expected a name"),
        ("@NFA-bits\nq0 b q1\nq0 a & b", 3, "its target is missing"),
        ("@NFA-bits\nq0 a | b & q1", 2, "put the guard in parentheses"),
        ("@NFA-bits\nq0 a \\true", 2, "expected `source label target`"),
        ("@NFA-bits\nq0 a^b q1", 2, "expected `&`"),
        ("@NFA-bits\nq0 (a & !b)", 2, "expected `source label target`"),
        ("@NFA-bits\nq0 a & !b", 2, "expected `source label target`"),
        ("@NFA-intervals\nq0 [z-a] q1", 2, "ends before it begins"),
        ("@NFA-intervals\nq0 [a-z q1", 2, "cut short"),
        ("@NFA-intervals\nq0 [\\d] q1", 2, "escape is unknown"),
        ("@NFA-intervals\n%Alphabet-bytes\nq0 [語] q1", 3, "the alphabet ends at \\u{ff}"),
        ("Ops f:2", 1, "tree automaton"),
        ("Ops a b:1", 1, "expected `symbol:arity`"),
        (&format!("{OPS}f(p, q) -> q"), 6, "tree automaton"),
        (&format!("{OPS}a -> q"), 6, "has arity 1"),
        (&format!("{OPS}x(p) -> q"), 6, "has arity 0"),
        (&format!("{OPS}p -> q"), 6, "is a state"),
        (&format!("{OPS}a(p) ->"), 6, "expected `symbol(source) -> target`"),
        (&format!("{OPS}Automaton B"), 6, "a second automaton"),
        ("des (0,2,2)\n(0,a,1)", 1, "counts 2 transitions, but there are 1"),
        ("des (0,1,2)\n(0,a,2)", 2, "no state `2`"),
        ("des (0,1,2)\n(0,a,0 1/7 1)", 2, "probabilistic"),
        ("des (0,1,1152921504606846976)", 1, "at most 2147483647"),
        ("a,p->q\nb,q", 2, "expected `symbol,source->target`"),
        ("a,p->q\nq->p", 2, "expected `symbol,source->target`"),
        ("0 1 a b", 1, "transducers are not supported"),
        ("0 1 1 1\n1 2 1 2", 2, "--from openfst"),
        ("0 1 1\n1 2 1 1", 2, "--from openfst"),
        ("0 1 1 1\n1 2 1", 2, "--from openfst"),
        ("0 1 a\n1 x", 2, "expected a weight"),
        ("0\n--\n0", 2, "a second automaton"),
        ("0 1 @U.CASE.NOM@ @U.CASE.NOM@", 1, "special symbol"),
        ("<structure>\n<type>pda</type></structure>", 2, "`pda`"),
        ("<structure type='editor_panel'>\n<structure type='turing'/></structure>", 2, "`turing`"),
        (STATE, 2, "the XML is malformed"),
        (&format!("{STATE}<state id='0'/></structure>"), 3, "two states have the id `0`"),
        (
            &format!("{STATE}<transition><from>0</from><to>1</to></transition></structure>"),
            3,
            "no state's id",
        ),
        ("<?xml version='1.0'?>\n<!DOCTYPE a [<!ENTITY b 'c'>]><structure/>", 2, "entities"),
    ] {
        assert_fault(text, Some(line), cause);
    }
}

#[test]
fn what_is_no_automaton_is_named() {
    assert_fault("", None, "the file is empty");
    assert_fault("# only this", None, "no section line");
    assert_fault("apple\npear", None, "no known format begins with `apple`");
    assert_fault("digraph a {}", None, "no state is marked as initial");
    assert_fault("Ops a:1\nAutomaton A\nStates p", None, "ends before `Transitions`");
    assert_fault(b"\xD6\xFD\xB2\x7E\x06\0\0\0vector", None, "fstprint");
    assert_fault(b"@NFA\r\n\r\nq0 \xE9 q1", Some(3), "0xE9 is not UTF-8");
    assert_fault(b"@NFA\nq0 a q1\n\0\0\0", Some(3), "NUL");
    assert_fault(b"\xFF\xFE@\0\n\0N", Some(2), "UTF-16LE but is damaged");
    let packed = gzip(b"@NFA\nq0 a q1\n");
    assert_fault(&packed[..packed.len() - 3], None, "the gzip data is damaged or cut short");
}

/// A guard whose BDD has 2^`pairs` nodes, because partners are far apart in the order.
fn exploding_guard(pairs: usize) -> String {
    let terms: Vec<String> = (0..pairs).map(|at| format!("a{at} & a{}", at + 100)).collect();
    format!("@NFA-bits\nq0 {} q1", terms.join(" | "))
}

#[test]
fn sizes_beyond_the_stated_limits_are_refused() {
    let nested = |depth: usize| format!("@NFA-bits\nq0 {}a{} q1", "(!".repeat(depth), ")".repeat(depth));
    assert!(load(nested(10_000)).is_ok());
    assert_fault(nested(1_000_000), Some(2), "nest more than 10000 deep");
    assert_fault(exploding_guard(30), Some(2), "more than 262144 nodes");
    assert_fault(exploding_guard(5000), Some(2), "more than 4096 variables");
    assert_fault(format!("<structure>{}", "<a>".repeat(100_000)), Some(1), "nest more than 64 deep");
    assert_fault(format!("<structure {}/>", "a='>' ".repeat(1000)), Some(1), "longer than 1024 bytes");
    let comments = gzip(format!("#{}\n", " ".repeat(1 << 20)).as_bytes());
    assert_fault([gzip(b"@NFA\n"), comments.repeat(100)].concat(), None, "inflates to more than 64 MiB");
}

#[test]
fn a_header_allocates_nothing() {
    let read = load("des (0,0,2000000000)").unwrap();
    assert_eq!((read.automaton.nfa.state_count(), read.warnings.len()), (1, 1));
}

#[test]
fn limits_hold_while_reading_and_writing() {
    let over = Budget::start(&Limits::new().timeout(Duration::ZERO));
    let is_timeout = |error: Error| matches!(error, Error::GaveUp(Limit::Timeout));
    assert!(is_timeout(read_bytes("file", b"@NFA", &ReadOptions::new(), &over).unwrap_err()));
    assert!(is_timeout(write(&automaton("@NFA"), Format::Mata, &mut Vec::new(), &over).unwrap_err()));
    // A quota stands in for a clock that runs out in the middle of a BDD operation.
    let short = Budget::unlimited().with_quota(200_000);
    let outcome = read_bytes("file", exploding_guard(30).as_bytes(), &ReadOptions::new(), &short);
    assert!(matches!(outcome, Err(Error::GaveUp(_))), "{outcome:?}");
}

#[test]
fn damaged_files_never_panic_and_what_loads_can_be_written_back() {
    let original = automaton("@NFA\n%Initial p\n%Final p q\np a q\nq é p\nq 0 q");
    let mut files: Vec<String> = Format::ALL
        .iter()
        .filter(|format| format.is_readable())
        .flat_map(|&format| written(&original, format))
        .collect();
    files.push(
        "@NFA-bits\n%Initial q0\n%Final !q0 & !\"é\"\nq0 (a & !é) | \\true \"é\"\nq0 \"b\" q1\n".into(),
    );
    files.push("@NFA-intervals\n%Initial q0\n%Final q1\nq0 [^a-é\\u{1c}\\x41\\max] q1\n".into());
    let spice: Vec<char> = "\"\\()[]!&|#%@,:-<>/ \t\n0é^".chars().collect();
    let random = &mut fastrand::Rng::with_seed(2);
    for file in files.iter().cycle().take(40_000) {
        let mut text: Vec<char> = file.chars().collect();
        for _ in 0..random.usize(1..4) {
            let at = random.usize(..=text.len());
            let end = (at + [0, 1, 3, 1000][random.usize(..4)]).min(text.len());
            text.splice(at..end, random.bool().then(|| spice[random.usize(..spice.len())]));
        }
        let text: String = text.into_iter().collect();
        let Ok(Loaded { automaton: read, .. }) = load(&text) else { continue };
        if let Ok(file) = written(&read, Format::Mata) {
            let symbols = [alphabet(&read), vec!["{}", "{a}", "b"]].concat();
            assert_eq!(words_over(&automaton(&file), &symbols, 2), words_over(&read, &symbols, 2), "{text}");
        }
    }
}
