//! The questions of the command: verdicts, reports, witnesses and bad input.

#![cfg(feature = "cli")]

mod terminal;

use serde_json::{Value, json};
use terminal::{Folder, PROTOCOL};

fn folder() -> Folder {
    Folder::with(&[
        ("protocol.mata", PROTOCOL),
        ("any.mata", "@NFA-explicit\n%Initial p\n%Final p\np send p\np ack p\n"),
        ("a.mata", "@NFA-explicit\n%Initial p\n%Final p\np a p\n"),
        ("b.mata", "@NFA-explicit\n%Initial p\n%Final p\np b p\n"),
        ("codes.mata", "@NFA-explicit\n%Initial p\n%Final q\np 97 p\np 98 q\n"),
        ("broken.mata", "@NFA-explicit\n%Initial p\np a\n"),
        ("quiet.aut", "des (0,2,3)\n(0,\"i\",1)\n(1,\"a\",2)\n"),
        ("list.txt", "if\nelse\n"),
    ])
}

#[test]
fn each_question_has_its_verdict_and_exit_code() {
    let folder = folder();
    let cases: &[(&[&str], i32, &str)] = &[
        (&["include", "protocol.mata", "any.mata"], 0, "included\n"),
        (
            &["include", "any.mata", "protocol.mata", "--alphabet", "ack"],
            1,
            "not included\nwitness: [\"ack\"]\n",
        ),
        (&["equiv", "re:(ab)*a", "re:a(ba)*"], 0, "equivalent\n"),
        (&["equiv", "re:a", "re:a|bc"], 1, "not equivalent\nwitness: \"bc\"\nonly the right side has it\n"),
        (&["empty", "re:a+", "re:b+"], 0, "empty\n"),
        (&["empty", "--shortest", "re:a*", "re:(aa)+", "re:(aaa)+"], 1, "not empty\nwitness: \"aaaaaa\"\n"),
        (&["universal", "a.mata"], 0, "universal\n"),
        (&["universal", "a.mata", "--alphabet", "a,b"], 1, "not universal\nwitness: b\n"),
        (&["member", "protocol.mata", "send", "ack"], 0, "accepted\n"),
        (&["member", "protocol.mata", "send"], 1, "not accepted\n"),
        (&["member", "a.mata", "aaa"], 0, "accepted\n"),
        (&["member", "re:a b", "a b"], 0, "accepted\n"),
        (&["member", "re:..", "é", "--bytes"], 0, "accepted\n"),
        (&["member", "re:b", "abc", "--search"], 0, "accepted\n"),
        (&["member", "quiet.aut", "a", "--silent", "i"], 0, "accepted\n"),
        (&["equiv", "codes.mata", "re:a*b", "--codes"], 0, "equivalent\n"),
        (&["equiv", "words:list.txt", "re:if|else"], 0, "equivalent\n"),
        (&["empty", "except:list.txt", "re:if"], 0, "empty\n"),
        (&["check", "x >= y . y", "x=re:a*", "y=re:a|"], 0, "included\n"),
        (&["check", "x == rev(y)", "x=re:ab", "y=re:ba"], 0, "equivalent\n"),
        (&["check", "universal(x | ~x)", "x=a.mata"], 0, "universal\n"),
        (&["check", "cofinite(x)", "x=except:list.txt"], 0, "cofinite\n"),
        (
            &["check", "finite(x)", "x=re:ba*"],
            1,
            "not finite\nwitness: \"ba\"\nrepeatable: \"a\", from symbol 2 on\n",
        ),
        (&["include", "re:a*", "re:a", "--quiet"], 1, ""),
    ];
    for &(args, code, out) in cases {
        let ran = folder.run(args);
        assert_eq!((ran.code, &*ran.out, &*ran.err), (code, out, ""), "{args:?}");
    }
}

#[test]
fn a_json_report_has_the_witness_its_side_and_the_cost() {
    let (code, report) = folder().json(&["equiv", "re:ab|c", "re:c"]);
    assert_eq!(code, 1);
    assert_eq!(
        [&report["holds"], &report["witness"], &report["side"]],
        [&json!(false), &json!(["a", "b"]), &json!("left")]
    );
    let stats = &report["stats"];
    assert!(stats["load_seconds"].as_f64() > Some(0.0) && stats["solve_seconds"].as_f64() > Some(0.0));
    assert!(stats["explored"].as_u64() > Some(0) && stats["waiting_seconds"].is_number());
}

#[test]
fn stats_show_that_the_named_method_and_order_are_used() {
    let ran = folder()
        .run(&["include", "re:ab*", "re:a.*", "--stats", "--method", "reverse", "--order", "nearest"]);
    assert_eq!(ran.out, "included\n");
    assert!(ran.err.contains("nearest") && !ran.err.contains("forward"), "{}", ran.err);
}

/// An automaton for the one word with these labels, in the Mata section `section`.
fn chain(section: &str, labels: &[&str]) -> String {
    let edges: String =
        labels.iter().enumerate().map(|(at, label)| format!("q{at} {label} q{}\n", at + 1)).collect();
    format!("@NFA-{section}\n%Initial q0\n%Final q{}\n{edges}", labels.len())
}

#[test]
fn a_witness_pasted_into_member_is_in_one_operand_and_not_in_the_other() {
    let names = |labels: &[&str]| chain("explicit", labels);
    let folder = Folder::with(&[
        ("a-b", &names(&["a", "b"])),
        ("ab", &names(&["ab"])),
        ("spaced", &names(&[r#""a b""#])),
        ("odd", &names(&["[]", r#""x \" y""#, "\u{1b}[2J", "-"])),
        ("brackets", &names(&["[]"])),
        ("nothing", &names(&[])),
        ("codes", &names(&["57", "55"])),
        ("number", &names(&["97"])),
        ("bits", &chain("bits", &["a1 & a2", "!a1 & !a2"])),
        ("other-bits", &chain("bits", &["a1 & !a2"])),
    ]);
    let pairs: [(&str, &str, &[&str]); 13] = [
        ("a-b", "ab", &[]),
        ("ab", "a-b", &[]),
        ("spaced", "a-b", &[]),
        ("odd", "a-b", &[]),
        ("brackets", "nothing", &[]),
        ("nothing", "a-b", &[]),
        ("bits", "other-bits", &[]),
        ("a-b", "re:b", &[]),
        ("codes", "re:a", &["--codes"]),
        ("re:97", "number", &["--codes"]),
        (r#"re:\x00"\\ \x1b\u{9b}\u{202e}é😀'"#, "re:", &[]),
        (r"re:\xE9\xFF\n", "re:é", &["--bytes"]),
        (r"re:\[\]", "re:", &[]),
    ];
    for (a, b, flags) in pairs {
        let question = [&["include", a, b], flags].concat();
        let printed = folder.run(&question).out;
        let printed = printed.lines().find_map(|line| line.strip_prefix("witness: ")).unwrap();
        let array = folder.json(&question).1["witness"].to_string();
        for word in [printed, &array] {
            let member = |operand| folder.run(&[&["member", operand, word], flags].concat()).code;
            assert_eq!((member(a), member(b)), (0, 1), "{word} from {question:?}");
        }
    }
}

#[test]
fn member_reads_a_long_word_from_standard_input_and_explains_a_doubtful_no() {
    let folder = folder();
    assert_eq!(
        folder.feed(&["member", "protocol.mata", "--word-file", "-"], "send ack\n".repeat(50_000)).code,
        0
    );
    assert!(folder.run(&["member", "protocol.mata", "sned"]).err.contains("no symbol `sned`"));
    assert!(folder.run(&["member", r"re:a\n", r"a\n"]).err.contains("backslash"));
}

#[test]
fn no_input_puts_a_control_sequence_on_the_terminal() {
    let evil = "\u{1b}]0;x\u{7}\u{9b}2J\u{7f}\u{202e}";
    let (file, pattern, flag) = (format!("{evil}.mata"), format!("re:{evil}("), format!("--{evil}"));
    let folder = Folder::with(&[(&file, &chain("explicit", &[evil])), ("bad", evil), ("p", PROTOCOL)]);
    let runs: [&[&str]; 11] = [
        &["include", &file, "p", "--stats"],
        &["include", &file, "re:a"],
        &["info", &file],
        &["info", evil],
        &["info", "bad"],
        &["run", "bad"],
        &["empty", &pattern],
        &["check", evil],
        &["member", "p", evil],
        &["empty", "p", &flag],
        &["empty", "p", "--method", evil],
    ];
    for (args, style) in runs.into_iter().flat_map(|args| [(args, &[][..]), (args, &["--json"])]) {
        let ran = folder.run(&[args, style].concat());
        let all = ran.out + &ran.err;
        assert!(
            !all.is_empty() && !all.contains(|c: char| c != '\n' && (c.is_control() || c == '\u{202e}')),
            "{all:?}"
        );
    }
}

#[test]
fn bad_input_names_its_file_line_and_cause() {
    let folder = folder();
    let ran = folder.run(&["include", "a.mata", "broken.mata"]);
    assert!(ran.code == 2 && ran.out.is_empty() && ran.err.starts_with("error: broken.mata:3: "), "{ran:?}");
    let cases: [(&[&str], &str, Value, &str); 14] = [
        (&["empty", "broken.mata"], "input", json!(["broken.mata", 3, null]), ""),
        (&["empty", "absent.mata"], "io", json!(["absent.mata", null, null]), ""),
        (&["empty", "a.mata", "--from", "aut"], "input", json!(["a.mata", 1, null]), "des"),
        (&["empty", "re:a(b"], "input", json!([null, null, 2]), "group"),
        (
            &["check", "x <= z", "x=absent", "y=absent"],
            "input",
            json!([null, null, 6]),
            "known names are x, y",
        ),
        (&["check", "x < x", "x=a.mata"], "input", json!([null, null, 3]), "`<=`"),
        (&["check", &"(".repeat(100_000)], "input", json!([null, null, 501]), "500 deep"),
        (&["check", "empty(x)", "x=a.mata", "x=b.mata"], "input", json!([null, null, null]), "twice"),
        (&["include", "protocol.mata", "re:a"], "refused", json!([null, null, null]), "not one character"),
        (&["empty", "-"], "input", json!(["standard input", null, null]), "empty"),
        (&["include", "a.mata"], "usage", json!([null, null, null]), "<B>"),
        (&["empty", "a.mata", "--timeout", "soon"], "usage", json!([null, null, null]), "seconds"),
        (&["empty", "a.mata", "--max-memory", "2X"], "usage", json!([null, null, null]), "512M"),
        (&["member", "a.mata", "a", "--shortest"], "usage", json!([null, null, null]), "--shortest"),
    ];
    for (args, kind, place, cause) in cases {
        let (code, report) = folder.json(args);
        let error = &report["error"];
        assert_eq!((code, &error["kind"]), (2, &json!(kind)), "{report}");
        assert_eq!(json!([error["file"], error["line"], error["column"]]), place, "{report}");
        assert!(
            error["cause"].as_str().is_some_and(|text| !text.is_empty() && text.contains(cause)),
            "{report}"
        );
    }
}

#[test]
fn a_missing_file_that_looks_like_a_pattern_draws_a_hint() {
    let folder = folder();
    let cases: [&[&str]; 4] = [
        &["equiv", "x|y", "a.mata"],
        &["info", "x|y"],
        &["minimize", "x|y"],
        &["check", "empty(p)", "p=x|y"],
    ];
    for args in cases {
        let (code, report) = folder.json(args);
        assert_eq!((code, &report["error"]["kind"]), (2, &json!("io")));
        assert!(report["error"]["cause"].as_str().unwrap().ends_with("write `re:x|y`"), "{report}");
    }
    for operand in ["absent.mata", "*.mata", "words:x|y"] {
        assert!(!folder.run(&["empty", operand]).err.contains("re:"), "{operand}");
    }
}

#[test]
fn one_set_of_resource_flags_suits_every_subcommand_that_takes_any() {
    let folder = folder();
    let flags = ["--threads", "2", "--timeout", "60", "--max-memory", "1G", "--max-states", "999"];
    for args in [&["member", "a.mata", "a"][..], &["info", "except:list.txt"], &["convert", "a.mata"]] {
        assert_eq!(folder.run(&[args, &flags].concat()).code, 0, "{args:?}");
    }
}

#[test]
fn standard_input_is_read_once() {
    let folder = folder();
    assert_eq!(folder.feed(&["include", "-", "any.mata"], PROTOCOL).code, 0);
    assert_eq!(folder.feed(&["equiv", "-", "-"], PROTOCOL).code, 0);
    let ran = folder.feed(&["include", "-", "words:-"], PROTOCOL);
    assert!(ran.code == 2 && ran.err.contains("only once"), "{ran:?}");
}

#[test]
fn operands_that_share_no_symbol_draw_a_warning() {
    let folder = folder();
    let ran = folder.run(&["include", "a.mata", "b.mata"]);
    assert!(ran.code == 1 && ran.err.starts_with("warning: a.mata shares no symbol with b.mata"), "{ran:?}");
    assert_eq!(folder.json(&["empty", "a.mata", "b.mata"]).1["warnings"].as_array().unwrap().len(), 1);
    assert_eq!(folder.run(&["include", "a.mata", "b.mata", "--quiet"]).err, "");
}

#[test]
fn an_operand_that_the_question_does_not_use_counts_for_the_alphabet() {
    let (code, report) = folder().json(&["check", "universal(x)", "x=a.mata", "y=b.mata"]);
    assert_eq!((code, &report["witness"]), (1, &json!(["b"])));
    assert!(report["warnings"][0].as_str().unwrap().contains("`y` is not used"));
}

#[test]
fn a_program_gets_one_report_for_each_question() {
    let program = "load_automaton aut1\nload_automaton aut2\n\naut3 = (compl aut1)\nis_empty aut3\n\
                   aut4 = (concat aut1 aut2)\nincl aut2 aut4\n";
    let folder = folder();
    std::fs::write(folder.path("x-program.emp"), program).unwrap();
    std::fs::copy(folder.path("a.mata"), folder.path("x-aut1.mata")).unwrap();
    std::fs::copy(folder.path("b.mata"), folder.path("x-aut2.mata")).unwrap();
    let beside = folder.run(&["run", "x-program.emp", "--json"]);
    for ran in [beside, folder.feed(&["run", "-", "a.mata", "b.mata", "--json"], program)] {
        let verdicts: Vec<Value> =
            ran.reports().iter().map(|report| json!([report["line"], report["holds"]])).collect();
        assert_eq!((ran.code, verdicts), (1, vec![json!([5, false]), json!([7, true])]));
    }
    let all = "load_automata\nall = (interall)\nis_empty all\n";
    assert_eq!(folder.feed(&["run", "-", "re:a|b", "re:b|c", "re:a|c"], all).out, "line 3: empty\n");
}

#[test]
fn a_faulty_program_answers_nothing() {
    for (program, message) in [
        ("load_automaton a\nis_empty a\nis_empty b\n", ":3: the name `b` is unknown; the known names are a"),
        ("load_automaton a\nb = (compl a a)\n", ":2: `(compl a a)` is no operation"),
        ("load_automaton a\nload_automaton b\n", ":2: the program loads more automata"),
        ("load a\n", ":1: `load a` is no statement"),
        ("load_automaton a\n", "asks no question"),
    ] {
        let ran = folder().feed(&["run", "-", "a.mata"], program);
        assert!(ran.code == 2 && ran.out.is_empty() && ran.err.contains(message), "{ran:?}");
    }
}

#[test]
fn info_describes_the_automaton_as_it_was_read() {
    let automaton = "@NFA-explicit\n%Initial p\n%Final q\np a p\np b p\np c p\np c q\nr a q\n";
    let ran = Folder::with(&[]).feed(&["info", "-", "--json"], automaton);
    let expected = json!({
        "format": "mata", "states": 3, "transitions": 5, "useful_states": 2, "deterministic": false,
        "components": 3, "pow_sc": {"forward": 5, "reverse": 4},
        "alphabet": {"kind": "names", "classes": 3, "symbols": ["a", "b", "c"]},
    });
    for (key, value) in expected.as_object().unwrap() {
        assert_eq!(&ran.reports()[0][key], value, "{key}");
    }
}

#[cfg(unix)]
#[test]
fn every_subcommand_has_help_whose_examples_are_valid_usage() {
    let folder = Folder::with(&[]);
    let overview = folder.run(&["--help"]).out;
    let listed = overview.split("Commands:\n").nth(1).unwrap().lines().take_while(|line| !line.is_empty());
    let names: Vec<&str> = listed
        .filter_map(|line| line[2..].split(' ').next())
        .filter(|name| !["", "help"].contains(name))
        .collect();
    assert!(names.len() >= 17, "{names:?}");
    for name in names {
        let help = folder.run(&[name, "--help"]).out;
        let examples = help.split("Examples:\n").nth(1).unwrap_or_else(|| panic!("{name} has no example"));
        for example in examples.lines().filter(|line| line.starts_with("  lazyfa")) {
            let command =
                [" > ", " < ", " | man"].iter().fold(example, |text, mark| text.split(mark).next().unwrap());
            let ran = folder.shell(command);
            assert!(
                ran.code < 2 || [&ran.out, &ran.err].iter().any(|text| text.contains("No such file")),
                "{example}: {ran:?}"
            );
        }
    }
}

#[test]
fn completions_and_manual_pages_know_the_flags() {
    let folder = Folder::with(&[]);
    for shell in ["bash", "zsh", "fish", "elvish", "powershell"] {
        assert!(folder.run(&["completions", shell]).out.contains("max-states"), "{shell}");
    }
    assert!(folder.run(&["man"]).out.contains("Exit codes"));
    assert!(folder.run(&["man", "minimize"]).out.contains("brzozowski"));
    assert_eq!(folder.run(&["man", "nonsense"]).code, 2);
}

#[test]
fn an_alphabet_must_spell_a_multi_action_as_it_is_read() {
    let folder = Folder::with(&[("both.aut", "des (0,1,2)\n(0,\"b|a\",1)\n"), ("none.aut", "des (0,0,1)\n")]);
    let run = |alphabet| folder.run(&["include", "both.aut", "none.aut", "--alphabet", alphabet]);
    assert_eq!(run("a|b").code, 1);
    assert!(run("b|a").code == 2 && run("b|a").err.contains("write it as `a|b`"));
}
