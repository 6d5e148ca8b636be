//! `batch`, fed all at once and held open as a child process.

#![cfg(feature = "cli")]

mod terminal;

use std::io::{BufRead, BufReader, Write};

use serde_json::{Value, json};
use terminal::{Folder, PROTOCOL, Ran};

/// The answers to `requests`, in the order of their lines.
fn answers(flags: &[&str], requests: &[Value]) -> Vec<Value> {
    let lines: String = requests.iter().map(|request| format!("{request}\n")).collect();
    let folder = Folder::with(&[("protocol.mata", PROTOCOL), ("list.txt", "if\nelse\n")]);
    let ran = folder.feed(&[&["batch"], flags].concat(), lines);
    assert_eq!((ran.code, &*ran.err), (0, ""));
    let mut answers = ran.reports();
    answers.sort_by_key(|answer| answer["line"].as_u64());
    assert!(answers.iter().map(|answer| &answer["line"]).eq(&Vec::from_iter(1..=requests.len())));
    answers
}

/// Asserts that each request's answer has the fields that stand beside it.
fn assert_answers(flags: &[&str], dialogue: &[(Value, Value)]) {
    let requests: Vec<Value> = dialogue.iter().map(|(request, _)| request.clone()).collect();
    for (answer, (request, expected)) in answers(flags, &requests).iter().zip(dialogue) {
        assert_eq!(answer["id"], request["id"]);
        for (key, value) in expected.as_object().unwrap() {
            match key.as_str() {
                "error" => assert!(
                    answer[key]["cause"]
                        .as_str()
                        .is_some_and(|cause| cause.contains(value.as_str().unwrap())),
                    "{request}: {answer}"
                ),
                _ => assert_eq!(answer.get(key), Some(value), "{request}: {answer}"),
            }
        }
    }
}

#[test]
fn operands_come_from_files_text_patterns_lists_expressions_and_inline_automata() {
    let inline = json!({"initial": [7], "accepting": [9], "symbols": ["stop"],
                        "transitions": [[7, null, 9], [9, "send", 8], [8, "ack", 7]]});
    assert_answers(
        &[],
        &[
            (json!({"define": "file", "file": "protocol.mata"}), json!({"defined": "file"})),
            (
                json!({"define": "text", "text": PROTOCOL, "from": "mata", "silent": ["ack"]}),
                json!({"defined": "text"}),
            ),
            (json!({"define": "inline", "automaton": inline}), json!({"defined": "inline"})),
            (json!({"define": "rest", "expression": "~inline"}), json!({"defined": "rest"})),
            (json!({"define": "list", "words": "list.txt"}), json!({"defined": "list"})),
            (json!({"id": 1, "check": "file == inline"}), json!({"holds": true})),
            (
                json!({"id": "two", "check": "file == text", "shortest": true}),
                json!({"witness": ["send"], "side": "right"}),
            ),
            (json!({"id": [3], "member": "rest", "word": ["stop"]}), json!({"holds": true})),
            (
                json!({"check": "list == ~x", "with": {"x": {"except": ["else", "if"]}}}),
                json!({"holds": true}),
            ),
            (
                json!({"member": "file", "word": "\"a", "with": {"file": {"pattern": "a", "search": true}}}),
                json!({"holds": true}),
            ),
            (json!({"check": "universal(file)", "alphabet": []}), json!({"holds": true})),
        ],
    );
}

#[test]
fn a_question_sees_exactly_the_definitions_above_it() {
    let round = |n: usize| {
        [
            (json!({"define": "x", "pattern": format!("a{{{}}}", n % 50)}), json!({"defined": "x"})),
            (json!({"id": n, "check": "empty(x)"}), json!({"witness": vec!["a"; n % 50]})),
            (json!({"drop": "x"}), json!({"dropped": "x"})),
            (json!({"id": n, "check": "empty(x)"}), json!({"error": "`x` is unknown"})),
        ]
    };
    for flags in [["--threads", "1"], ["--threads", "8"], ["--cache", "1"]] {
        assert_answers(&flags, &Vec::from_iter((0..500).flat_map(round)));
    }
}

#[test]
fn a_bad_request_is_answered_and_the_stream_goes_on() {
    let error = |request: Value, cause: &str| (request, json!({"error": cause}));
    assert_answers(
        &[],
        &[
            (json!({"define": "x", "pattern": "a"}), json!({"defined": "x"})),
            error(json!({"id": 1}), "`define`, `drop`, `check`, `member`"),
            error(json!({"id": 2, "check": "empty(x)", "timeuot": 1}), "`timeuot`"),
            error(json!({"id": 3, "check": "empty(x)", "timeout": -1}), "`timeout`"),
            error(json!({"id": 4, "check": "empty(x)", "method": "quick"}), "auto, forward"),
            error(json!({"id": 5, "check": "x <= y"}), "known names are x"),
            error(json!({"id": 6, "check": "(".repeat(1_000_000)}), "500 deep"),
            error(json!({"id": 7, "member": "x"}), "`word`"),
            error(json!({"id": 8, "check": "empty(x)", "with": {"y": {"pattern": "b"}}}), "does not use"),
            error(json!({"id": 9, "define": "y", "file": "-"}), "standard input"),
            error(json!({"define": "y", "pattern": "a", "file": "b"}), "no meaning beside"),
            error(json!({"define": "a b", "pattern": "a"}), "no name"),
            error(json!({"drop": "y"}), "unknown"),
            (json!({"id": 10, "check": "empty(x)"}), json!({"holds": false})),
        ],
    );
}

#[test]
fn a_failed_definition_does_not_leave_the_old_language_in_place() {
    for failing in [json!({"define": "x", "pattern": "("}), json!({"define": "x", "patern": "b"})] {
        assert_answers(
            &[],
            &[
                (json!({"define": "x", "pattern": "a"}), json!({"defined": "x"})),
                (json!({"define": "x", "expression": "x . x"}), json!({"defined": "x"})),
                (json!({"check": "empty(x)"}), json!({"witness": ["a", "a"]})),
                (failing, json!({"error": ""})),
                (json!({"check": "empty(x)"}), json!({"error": "unknown"})),
            ],
        );
    }
}

#[test]
fn lines_that_are_not_json_keep_their_numbers() {
    let input = b"\xEF\xBB\xBF{\"define\": \"x\", \"pattern\": \"\"}\r\n\n{\"id\": 1,\n\xFF\n[1]\n{\"check\": \"x == x\"}";
    let ran = Folder::with(&[]).feed(&["batch", "--threads", "1"], input);
    let summary = Vec::from_iter(
        ran.reports().iter().map(|answer| json!([answer["line"], answer["error"].is_object()])),
    );
    assert_eq!(json!(summary), json!([[1, false], [3, true], [4, true], [5, true], [6, false]]));
}

#[test]
fn utf16_is_answered_line_by_line_and_damage_costs_only_its_line() {
    // One byte of `Ċ` is that of a line feed.
    let request = r#"{"id": "Ċ😀", "member": "x", "word": "é", "with": {"x": {"pattern": "\\xE9"}}}"#;
    for (mark, unit) in [
        ("\u{FEFF}", u16::to_le_bytes as fn(u16) -> [u8; 2]),
        ("\u{FEFF}", u16::to_be_bytes),
        ("", u16::to_le_bytes),
        ("", u16::to_be_bytes),
    ] {
        let folder = Folder::with(&[]);
        let mut child = folder.command(&["batch"]).spawn().unwrap();
        let (mut pipe, mut answers) =
            (child.stdin.take().unwrap(), BufReader::new(child.stdout.take().unwrap()).lines());
        let mut answer = || serde_json::from_str::<Value>(&answers.next().unwrap().unwrap()).unwrap();
        let line = Vec::from_iter(format!("{mark}{request}\r\n").encode_utf16().flat_map(unit));
        for number in [1, 3] {
            line.iter().for_each(|&byte| pipe.write_all(&[byte]).unwrap());
            let good = answer();
            assert_eq!(json!([good["id"], good["line"], good["holds"]]), json!(["Ċ😀", number, true]));
            pipe.write_all([0xD800, 0x0A].map(unit).as_flattened()).unwrap();
            assert!(answer()["error"]["cause"].as_str().unwrap().contains("UTF-16"));
        }
        pipe.write_all(b"{").unwrap();
        drop(pipe);
        assert!(answer()["error"]["cause"].as_str().unwrap().contains("cut short"));
        assert!(child.wait().unwrap().success());
    }
}

#[test]
fn limits_hold_for_each_request_alone() {
    assert_answers(
        &["--max-states", "10"],
        &[
            (json!({"define": "x", "pattern": "a{50}"}), json!({"defined": "x"})),
            (json!({"check": "empty(x . x)"}), json!({"holds": null, "gave_up": "states"})),
            (
                json!({"check": "empty(x . x)", "max_states": 9999, "timeout": 0}),
                json!({"gave_up": "timeout"}),
            ),
            (
                json!({"check": "empty(x . x)", "max_states": 9999, "max_memory": "1T"}),
                json!({"holds": false}),
            ),
        ],
    );
}

#[test]
fn operands_that_share_no_symbol_draw_a_warning() {
    let other = json!({"automaton": {"initial": [0], "accepting": [0], "transitions": [[0, "SEND", 0]]}});
    let request = json!({"check": "a <= b", "with": {"a": {"file": "protocol.mata"}, "b": other}});
    assert!(answers(&[], &[request])[0]["warnings"][0].as_str().unwrap().contains("shares no symbol"));
}

#[cfg(unix)]
#[test]
fn a_stuck_question_holds_up_no_other_and_ctrl_c_ends_it() {
    let folder = Folder::with(&[]);
    assert_eq!(folder.shell("mkfifo never").code, 0);
    let mut child = folder.command(&["batch", "--threads", "2"]).spawn().unwrap();
    let mut answers = BufReader::new(child.stdout.take().unwrap()).lines();
    let mut ask = |id: i32, operand: Value| {
        let request = json!({"id": id, "check": "empty(x)", "with": {"x": operand}});
        writeln!(child.stdin.as_mut().unwrap(), "{request}").unwrap();
    };
    ask(0, json!({"file": "never"}));
    for id in 1..4 {
        ask(id, json!({"pattern": "a"}));
        assert!(answers.next().unwrap().unwrap().starts_with(&format!("{{\"id\": {id},")));
    }
    assert_eq!(terminal::interrupt(child).code, 3);
}

#[test]
fn a_reader_that_leaves_ends_the_batch() {
    let folder = Folder::with(&[]);
    let (_, closed) = std::io::pipe().unwrap();
    let mut child = folder.command(&["batch"]).stdout(closed).spawn().unwrap();
    let mut requests = child.stdin.take().unwrap();
    while writeln!(requests, "{}", json!({"define": "x", "pattern": "a"})).is_ok() {}
    let ran = Ran::from(child.wait_with_output().unwrap());
    assert_eq!((ran.code, &*ran.err), (0, ""));
}

/// The first block of shell commands in the manual that contains `mark`.
fn documented(mark: &str) -> &'static str {
    let mut blocks =
        include_str!("../docs/batch.md").split("```").filter_map(|block| block.strip_prefix("sh"));
    blocks.find(|block| block.contains(mark)).unwrap().trim_start()
}

#[cfg(unix)]
#[test]
fn the_documented_recipe_for_gnu_parallel_answers_each_question_once() {
    let question = |id: usize| {
        let own = json!({"x": {"text": format!("@NFA-explicit\n%Initial p\n%Final q{}\np send q1\nq1 ack q0\n", id % 2)}});
        format!("{}\n", json!({"id": id, "check": "x <= spec", "with": own}))
    };
    let folder = Folder::with(&[
        ("spec.mata", PROTOCOL),
        ("definitions.jsonl", &format!("{}\n", json!({"define": "spec", "file": "spec.mata"}))),
        ("questions.jsonl", &String::from_iter((0..2500).map(question))),
        // To GNU parallel a colon is this machine, without ssh.
        ("machines.txt", "2/:\n"),
    ]);
    if !folder.shell("parallel --version").out.contains("GNU") {
        return eprintln!("skipped: GNU parallel is not installed");
    }
    let ran = folder.shell(documented("parallel"));
    assert_eq!(ran.code, 0, "{ran:?}");
    let answers = Ran { out: folder.read("answers.jsonl"), ..ran }.reports();
    let verdicts =
        answers.iter().filter_map(|answer| Some((answer["id"].as_u64()?, answer["holds"].as_bool()?)));
    let mut verdicts = Vec::from_iter(verdicts);
    verdicts.sort_unstable();
    assert!(verdicts.into_iter().eq((0..2500).map(|id| (id, id % 2 == 0))));
}

#[test]
fn words_are_listed_drawn_and_counted_and_a_pattern_is_written() {
    assert_answers(
        &[],
        &[
            (json!({"define": "x", "pattern": "(ab)*"}), json!({"defined": "x"})),
            (json!({"words": "x", "limit": 2}), json!({"words": [[], ["a", "b"]]})),
            (json!({"words": "x", "max_length": 1, "random": true, "limit": 2}), json!({"words": [[], []]})),
            (json!({"words": "x", "seed": 1}), json!({"error": "`seed`"})),
            (json!({"count": "x"}), json!({"count": "infinite"})),
            (json!({"count": "~x", "length": 4, "alphabet": ["a", "b"]}), json!({"count": "15"})),
            (json!({"count": "y{2,3}", "with": {"y": {"words": "list.txt"}}}), json!({"count": "12"})),
            (json!({"count": "x", "length": 1000, "max_states": 9}), json!({"gave_up": "states"})),
            (json!({"regex": "x - y", "with": {"y": {"pattern": ""}}}), json!({"pattern": "(ab)+"})),
        ],
    );
}
