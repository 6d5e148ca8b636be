//! The subcommands that write an automaton.

#![cfg(feature = "cli")]

mod terminal;

use serde_json::json;
use terminal::{Folder, HOPELESS, PROTOCOL};

const THIRD_LAST: &str = "re:[ab]*a[ab]{2}";

#[test]
fn each_subcommand_writes_its_language_and_reports_its_size() {
    let folder = Folder::with(&[]);
    let binding = format!("x={THIRD_LAST}");
    let cases: &[(&[&str], &str, u64)] = &[
        (&["complement", THIRD_LAST, "--method", "forward", "--minimize"], "~x", 8),
        (&["complement", THIRD_LAST, "--method", "reverse", "--minimize"], "~x", 4),
        (&["determinize", THIRD_LAST, "--algorithm", "language-closure"], "x", 8),
        (&["minimize", THIRD_LAST, "--algorithm", "brzozowski"], "x", 8),
        (&["reduce", THIRD_LAST], "x", 4),
        (&["build", "rev(x)", &binding, "--minimize"], "rev(x)", 4),
        (&["build", "rev(x)", &binding, "--minimize", "--complete"], "rev(x)", 5),
        (&["build", "x - x", &binding], "x - x", 0),
        (&["convert", THIRD_LAST, "--reduce", "--to", "timbuk"], "x", 4),
    ];
    for &(args, language, states) in cases {
        let (code, report) = folder.json(&[args, &["--alphabet", "a,b", "-o", "out"]].concat());
        assert_eq!((code, &report["states"]), (0, &json!(states)), "{args:?}");
        let question = format!("out == {language}");
        assert_eq!(
            folder.run(&["check", &question, "out=out", &binding, "--alphabet", "a,b"]).code,
            0,
            "{args:?}"
        );
        assert_eq!(folder.json(&["info", "out"]).1["transitions"], report["transitions"], "{args:?}");
    }
}

#[test]
fn every_minimiser_writes_the_same_bytes() {
    let folder = Folder::with(&[]);
    let usual = folder.run(&["minimize", THIRD_LAST]);
    assert!(usual.out.starts_with("@NFA") && usual.err.is_empty());
    for algorithm in
        ["brzozowski", "subset", "transition-sets", "simulation-closure", "compressed-transition-sets"]
    {
        assert_eq!(folder.run(&["minimize", "re:(a|b)*a(a|b)[ba]", "--algorithm", algorithm]).out, usual.out);
    }
}

#[test]
fn convert_keeps_useless_states_and_goes_by_the_extension() {
    let folder = Folder::with(&[("p.mata", &format!("{PROTOCOL}q send dead\n"))]);
    assert_eq!(folder.run(&["convert", "p.mata", "-o", "p.TMB"]).out, "3 states, 3 transitions\n");
    assert_eq!(folder.json(&["info", "p.TMB"]).1["format"], "timbuk");
    assert!(folder.run(&["convert", "p.mata", "--to", "tmb"]).out.starts_with("Ops"));
}

#[test]
fn convert_counts_the_transitions_that_it_wrote() {
    let text = "@NFA\n%Alphabet z\n%Initial p r\n%Final p q r\np () q\nq a r\nq b r\nr c p\n";
    let folder = Folder::with(&[("in.vtf", text)]);
    for operand in ["in.vtf", "re:[a-e]?"] {
        for format in ["mata", "vata", "timbuk", "aldebaran", "rabit", "openfst", "foma", "jflap", "dot"] {
            let (code, report) = folder.json(&["convert", operand, "--to", format, "-o", "out"]);
            let read = folder.json(&["info", "out"]).1;
            assert_eq!((code, &report["transitions"]), (0, &read["transitions"]), "{operand} {format}");
        }
    }
}

#[test]
fn a_symbol_that_rabit_would_drop_draws_a_warning() {
    let folder = Folder::with(&[("p.mata", &PROTOCOL.replace("send", "re-send"))]);
    let ran = folder.run(&["convert", "p.mata", "-o", "p.ba"]);
    assert!(ran.code == 0 && ran.err.contains("cannot read the symbol `re-send`"), "{ran:?}");
}

#[test]
fn hiding_warns_only_if_no_operand_has_the_label() {
    let system = "des (0,2,3)\n(0,\"log(1)\",1)\n(1,\"go|log(2)\",2)\n";
    let folder = Folder::with(&[("system.aut", system), ("spec.aut", "des (0,1,2)\n(0,go,1)\n")]);
    let equiv = |flags: &[&str]| folder.run(&[&["equiv", "spec.aut", "system.aut"], flags].concat());
    let (hidden, missed) = (equiv(&["--hide", "log"]), equiv(&["--silent", "log", "--hide", "lo"]));
    assert_eq!((hidden.code, &*hidden.err), (0, ""));
    assert!(
        missed.err.contains("--silent `log` matches no") && missed.err.contains("--hide `lo` matches no")
    );
    let lines = ["log", "lo"].map(|action| {
        let with = json!({"a": {"file": "system.aut", "hide": [action]}, "b": {"file": "spec.aut"}});
        format!("{}\n", json!({"check": "a == b", "with": with}))
    });
    let reports = folder.feed(&["batch", "--threads", "1"], lines.concat()).reports();
    let told = |at: usize| (&reports[at]["holds"], reports[at].to_string().contains("matches no"));
    assert_eq!([told(0), told(1)], [(&json!(true), false), (&json!(false), true)]);
}

#[test]
fn an_empty_word_list_draws_a_warning() {
    let folder = Folder::with(&[("blank", "\n \n"), ("epsilon", "\"\"\n")]);
    assert!(folder.run(&["convert", "words:blank"]).err.contains("blank: the list is empty"));
    assert_eq!(folder.run(&["convert", "words:epsilon"]).err, "");
}

#[test]
fn a_file_named_gz_is_compressed() {
    let folder = Folder::with(&[("p.mata", PROTOCOL)]);
    assert_eq!(folder.run(&["convert", "p.mata", "-o", "p.vtf.gz"]).code, 0);
    assert!(std::fs::read(folder.path("p.vtf.gz")).unwrap().starts_with(&[0x1F, 0x8B]));
    assert_eq!(folder.run(&["equiv", "p.mata", "p.vtf.gz"]).code, 0);
}

#[test]
fn words_are_listed_for_a_finite_language_and_exceptions_for_a_cofinite_one() {
    let folder = Folder::with(&[]);
    let list = |expression: &str| folder.run(&["build", expression, "x=re:[ab]c?", "--to", "words"]);
    let (finite, cofinite, neither) = (list("x"), list("~x"), list("x*"));
    assert_eq!((&*finite.out, &*finite.err), ("a\nac\nb\nbc\n", ""));
    assert!(cofinite.out == finite.out && cofinite.err.contains("the words that it lacks"));
    assert!(neither.code == 2 && neither.out.is_empty());
    assert_eq!(folder.json(&["complement", "re:a|b", "--to", "words"]).1["exceptions"], 2);
    assert_eq!(folder.run(&["minimize", "re:a", "--to", "words"]).code, 2);
}

#[test]
fn a_failure_leaves_the_output_file_as_it_was() {
    let folder = Folder::with(&[("out.mata", "precious")]);
    let failures: [(&[&str], i32); 4] = [
        (&["determinize", HOPELESS, "--max-states", "500"], 3),
        (&["determinize", HOPELESS, "--timeout", "0.05"], 3),
        (&["minimize", "absent.mata"], 2),
        (&["convert", "re:ab", "--to", "aldebaran"], 2),
    ];
    for (args, code) in failures {
        assert_eq!(folder.run(&[args, &["-o", "out.mata"]].concat()).code, code, "{args:?}");
        assert_eq!((&*folder.read("out.mata"), folder.file_count()), ("precious", 1));
    }
}

#[test]
fn a_limit_says_how_far_the_build_got_and_keeps_standard_output_clean() {
    let ran = Folder::with(&[]).run(&["determinize", HOPELESS, "--max-states", "500", "--threads", "1"]);
    assert!(ran.code == 3 && ran.out.is_empty() && ran.err.contains("after 500 states"), "{ran:?}");
}

#[test]
fn a_missing_folder_is_found_before_the_build() {
    let (code, report) =
        Folder::with(&[]).json(&["determinize", HOPELESS, "--max-states", "9", "-o", "absent/out"]);
    assert_eq!((code, &report["error"]["file"]), (2, &json!("absent/out")));
}

#[test]
fn the_structured_methods_work_over_names_bits_and_bytes_and_tell_their_partition() {
    let gated = |section: &str, [a, b, c]: [&str; 3]| {
        let edges = format!("p {a} p\np {b} p\np {a} q\nq {b} p\nq {c} r\nr {a} r\nr {c} r\n");
        format!("@NFA-{section}\n%Initial p\n%Final r\n{edges}")
    };
    let names = gated("explicit", ["send", "wait", "stop"]);
    let bits = gated("bits", ["(a1 & !a2)", "(!a1 & a2)", "(a1 & a2)"]);
    let folder = Folder::with(&[("names", &names), ("bits", &bits)]);
    for operand in [&["names"][..], &["bits"], &[r"re:[ab]*a\xFF.*", "--bytes"]] {
        let run = |args: &[&str]| folder.run(&[args, operand].concat());
        let info = run(&["info"]).out;
        assert!(
            info.contains("sequential: applies") && info.contains("gate: applies (equal gates"),
            "{info}"
        );
        for method in ["sequential", "gate", "best"] {
            let built = run(&["complement", "--method", method, "--reduce", "--stats", "-o", "out"]);
            assert!(built.code == 0 && built.err.contains("built for components"), "{}", built.err);
            let binding = format!("x={}", operand[0]);
            let check = [&["check", "out == ~x", "out=out", &binding], &operand[1..]].concat();
            assert_eq!(folder.run(&check).code, 0, "{method} {operand:?}");
            assert_eq!(run(&["universal", "--method", method]).code, if method == "best" { 2 } else { 1 });
        }
    }
    let refused = folder.run(&["complement", "re:(ab)*", "--method", "gate"]);
    assert!(refused.code == 2 && refused.err.contains("strongly connected"), "{}", refused.err);
}

#[test]
fn each_writer_gives_a_pattern_that_reads_back_as_its_language() {
    let folder = Folder::with(&[]);
    let binding = format!("x={THIRD_LAST}");
    let writers = ["minimize", "determinize", "reduce", "convert"].map(|verb| (vec![verb, THIRD_LAST], "x"));
    let others =
        [(vec!["complement", THIRD_LAST], "~x"), (vec!["build", "x{2} - x / x", &binding], "x{2} - x / x")];
    for (args, language) in writers.into_iter().chain(others) {
        let args = [&args[..], &["--to", "regex"]].concat();
        let line = folder.run(&args).out;
        let read = format!("out=re:{}", line.strip_suffix('\n').unwrap());
        assert_eq!(folder.run(&["check", &format!("out == {language}"), &read, &binding]).code, 0, "{line}");
        assert_eq!(folder.json(&args).1["pattern"], line.trim_end());
    }
}

#[test]
fn a_pattern_is_refused_for_names_and_past_its_size() {
    let mut random = fastrand::Rng::with_seed(1);
    let edges = (0..240).map(|at| format!("q{} {} q{}\n", at / 3, at % 3, random.u32(..80)));
    let tangle = format!("@NFA-explicit\n%Initial q0\n%Final q1\n{}", String::from_iter(edges));
    let folder = Folder::with(&[("protocol", PROTOCOL), ("tangle", &tangle)]);
    for (operand, reason) in [("protocol", "`send`"), ("tangle", "at most 100000 bytes")] {
        let ran = folder.run(&["convert", operand, "--to", "regex"]);
        assert!(ran.code == 2 && ran.out.is_empty() && ran.err.contains(reason), "{ran:?}");
    }
}

#[test]
fn words_come_shortest_first_in_the_form_of_a_witness() {
    let folder = Folder::with(&[("protocol", PROTOCOL)]);
    let words = |args: &[&str]| folder.run(&[&["words"], args].concat()).out;
    assert_eq!(words(&[r"re:bb|\n|c|a{3}", "--max-length", "2"]), "\"\\n\"\n\"c\"\n\"bb\"\n");
    assert_eq!(words(&["protocol", "--limit", "2"]), "\"\"\nsend ack\n");
    assert_eq!(words(&[HOPELESS, "--max-states", "10000"]).lines().count(), 20);
    assert_eq!(folder.json(&["words", "protocol", "--limit", "2"]).1["words"], json!([[], ["send", "ack"]]));
    let cut = folder.run(&["words", "re:a|b{500}", "--max-states", "100"]);
    assert!(cut.code == 3 && cut.out == "\"a\"\n" && cut.err.contains("unknown"), "{cut:?}");
}

#[test]
fn random_words_repeat_with_their_seed_and_need_a_finite_choice() {
    let folder = Folder::with(&[]);
    let draw = |flags: &[&str]| folder.run(&[&["words", "re:[a-z]+", "--random"], flags].concat());
    let seeded = |seed| draw(&["--max-length", "9", "--seed", seed]).out;
    assert!(seeded("1") == seeded("1") && seeded("1") != seeded("2") && seeded("1").lines().count() == 20);
    assert_ne!(draw(&["--max-length", "9"]).out, draw(&["--max-length", "9"]).out);
    assert!(draw(&[]).code == 2 && draw(&[]).err.contains("infinitely many"));
    assert_eq!(folder.run(&["words", "re:a", "--seed", "1"]).code, 2);
}

#[test]
fn a_count_is_exact_or_infinite_and_info_tells_the_lengths() {
    let folder = Folder::with(&[]);
    assert_eq!(folder.run(&["count", "re:[0-9]{50}"]).out, format!("1{}\n", "0".repeat(50)));
    assert_eq!(folder.json(&["count", HOPELESS, "--length", "100"]).1["count"], (1u128 << 99).to_string());
    for (operand, count, lengths) in [
        ("re:a{2,5}", "4", json!([2, 5])),
        ("re:a+", "infinite", json!([1, null])),
        ("re:[a&&b]", "0", json!([null, null])),
    ] {
        let ((code, report), facts) = (folder.json(&["count", operand]), folder.json(&["info", operand]).1);
        assert_eq!((code, &report["count"]), (0, &json!(count)));
        assert_eq!(json!([facts["min_length"], facts["max_length"]]), lengths);
    }
}
