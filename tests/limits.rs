//! Hopeless and oversized inputs end as "unknown" or as an error, and nothing is lost. How soon,
//! and at what peak, is for `benches/limits.rs` to show.

#![cfg(all(feature = "cli", target_os = "linux"))]

mod terminal;

use std::io::Write;
use std::time::Duration;

use flate2::{Compression, write::GzEncoder};
use lazyfa::{Checker, Error, Language, Limit, Limits};
use parking_lot::Mutex;
use serde_json::{Value, json};
use terminal::{Folder, HOPELESS, Ran, interrupt};

/// Their shortest common word has about 10^12 symbols.
const COUNTERS: [&str; 4] = ["(a{997})+", "(a{991})+", "(a{983})+", "(a{977})+"];

/// Arguments that write gigabytes at once.
const ENDLESS_OUTPUT: [&str; 4] = ["convert", r"re:[\u0100-\u2000]{20000}", "--to", "att"];

/// Held by tests that take much memory in this process, where a limit counts all of it.
static OWN_MEMORY: Mutex<()> = Mutex::new(());

fn with_old_file() -> Folder {
    Folder::with(&[("old", "old")])
}

fn assert_untouched(folder: &Folder) {
    assert_eq!((folder.read("old").as_str(), folder.file_count()), ("old", 1));
}

fn gave_up(report: &Value) -> &str {
    report["gave_up"].as_str().unwrap_or_else(|| panic!("no limit was reached: {report}"))
}

#[test]
fn time_and_memory_end_each_kind_of_work() {
    let guards: String = (0..60).map(|at| format!("q{at} a{at} q0\n")).collect();
    let silent: String = (0..50_000).map(|at| format!("q{at} () q{0}\nq{at} a q{0}\n", at + 1)).collect();
    let folder = Folder::with(&[
        ("guards", &format!("@NFA-bits\n%Initial q1\n%Final q0\n{guards}")),
        ("silent", &format!("@NFA\n%Initial q0\n%Final q50000\n{silent}")),
    ]);
    let pattern = r"empty re:((a|\b){3000}b){3000}";
    let product = format!("empty re:{}", COUNTERS.join(" re:"));
    for work in [
        "empty guards",
        pattern,
        "determinize silent --algorithm subset",
        &product,
        "universal --shortest --alphabet a,b re:[ab]*(a[ab]{40}b|b[ab]{40}a)[ab]*|[ab]{0,99}",
        "reduce re:[ab]*a([ab]{1000}){200}a[ab]*",
        "determinize re:[ab]*a[ab]{60}",
        "minimize re:[ab]*a[ab]{60}",
    ] {
        for (flags, limit) in [("--timeout=0.05", "timeout"), ("--max-memory=40M --timeout=60", "memory")] {
            let (code, report) = folder.json(&Vec::from_iter(work.split(' ').chain(flags.split(' '))));
            assert_eq!((code, gave_up(&report)), (3, limit), "{work}");
        }
    }
}

#[test]
fn a_limit_on_the_address_space_gives_unknown_and_no_abort() {
    for work in [format!("determinize '{HOPELESS}'"), format!("empty 're:{}'", COUNTERS.join("' 're:"))] {
        let ran = Folder::with(&[]).shell(&format!("ulimit -v 250000; lazyfa {work} --threads 2 --json"));
        assert_eq!((ran.code, gave_up(&ran.reports()[0])), (3, "memory"), "{ran:?}");
    }
}

#[test]
fn a_batch_answers_on_after_a_request_ran_out_of_memory_or_states() {
    let operands = ["a", "b", "c", "d"].iter().zip(COUNTERS);
    let with = Value::from_iter(operands.map(|(&name, pattern)| (name, json!({"pattern": pattern}))));
    let hopeless = json!({"id": "memory", "check": "empty(a & b & c & d)", "with": with});
    let counted = json!({"id": "states", "check": "empty(a & b & c & d)", "with": with, "max_states": 999});
    let ask = |length: u32| {
        let with = json!({"x": {"pattern": format!("a{{{length}}}")}, "y": {"pattern": "a*"}});
        json!({"check": "x <= y", "with": with})
    };
    let requests = [&hopeless, &ask(5000), &counted, &hopeless, &ask(5000), &ask(200_000)];
    let lines: String = requests.iter().map(|request| format!("{request}\n")).collect();
    let reports = Folder::with(&[]).feed(&["batch", "--threads=1", "--max-memory=80M"], lines).reports();
    assert_eq!(reports.len(), requests.len());
    for report in reports {
        match report["id"].as_str() {
            Some(limit) => assert_eq!(gave_up(&report), limit),
            None => assert_eq!(report["holds"], true, "{report}"),
        }
    }
}

#[test]
fn a_checker_answers_on_after_a_question_ran_out_of_memory() {
    let _alone = OWN_MEMORY.lock();
    let pattern = |text| Language::pattern(text).unwrap();
    let hopeless = COUNTERS.map(pattern).into_iter().reduce(|a, b| a.intersection(&b)).unwrap();
    let checker = Checker::new().limits(Limits::new().max_memory(100 << 20));
    for _ in 0..2 {
        assert!(matches!(checker.empty(&hopeless), Err(Error::GaveUp(Limit::Memory))));
        assert!(checker.included(&pattern("a{100000}"), &pattern("a*")).unwrap().holds());
    }
}

#[test]
fn a_timeout_ends_a_write_that_nobody_reads() {
    let folder = Folder::with(&[]);
    let mut child = folder.command(&ENDLESS_OUTPUT).arg("--timeout=0.3").spawn().unwrap();
    let _unread = child.stdout.take();
    let ran = Ran::from(child.wait_with_output().unwrap());
    assert_eq!((ran.code, ran.err.matches("unknown: the time limit").count()), (3, 1), "{ran:?}");
}

#[test]
fn a_file_that_is_half_written_is_removed_whatever_ends_the_run() {
    let folder = with_old_file();
    let ran = folder.run(&[&ENDLESS_OUTPUT[..], &["-o", "old", "--timeout=0.3"]].concat());
    assert_eq!(ran.code, 3, "{ran:?}");
    assert_untouched(&folder);

    let mut child = folder.command(&ENDLESS_OUTPUT).args(["-o", "old"]).spawn().unwrap();
    while folder.file_count() == 1 && child.try_wait().unwrap().is_none() {
        std::thread::sleep(Duration::from_millis(2));
    }
    let ran = interrupt(child);
    assert!(ran.code == 3 && ran.out.contains("cancelled while writing"), "{ran:?}");
    assert_untouched(&folder);

    let ran = folder.shell("ulimit -f 8; lazyfa convert 're:a{9000}' -o old");
    assert!(ran.code == 2 && ran.err.contains("old: File too large"), "{ran:?}");
    assert_untouched(&folder);
}

#[test]
fn a_path_that_cannot_be_written_is_named() {
    let folder = with_old_file();
    for path in ["old/below", "absent/file", ".", "/dev/full"] {
        let ran = folder.run(&["convert", "re:a", "-o", path]);
        assert!(ran.code == 2 && ran.err.starts_with(&format!("error: {path}: ")), "{ran:?}");
    }
    assert_untouched(&folder);
}

#[test]
fn oversized_files_are_refused_within_little_memory() {
    let gzip = |text: &str| {
        let mut packer = GzEncoder::new(Vec::new(), Compression::best());
        packer.write_all(text.as_bytes()).unwrap();
        packer.finish().unwrap()
    };
    let (open, close) = ("(".repeat(1_000_000), ")".repeat(1_000_000));
    let terms = Vec::from_iter((0..40).map(|at| format!("a{at} & a{}", at + 100)));
    let entities = "<?xml version='1.0'?><!DOCTYPE a [<!ENTITY a 'aa'><!ENTITY b '&a;&a;'>]><structure>&b;";
    let comments = gzip(&format!("#{}\n", " ".repeat(1 << 20))).repeat(1000);
    let files: [(Vec<u8>, &str); 5] = [
        (format!("des (0, 1, {})\n", 1u64 << 60).into(), "the header claims"),
        (format!("@NFA-bits\nq0 {open}a{close} q1\n").into(), "nest more than"),
        (format!("@NFA-bits\nq0 {} q1\n", terms.join(" | ")).into(), "needs a BDD of more than"),
        (entities.into(), "entities are not supported"),
        ([gzip("@NFA\n"), comments].concat(), "inflates to more than"),
    ];
    for (content, cause) in files {
        let ran = Folder::with(&[]).feed(&["info", "-", "--max-memory=128M"], content);
        assert!(ran.code == 2 && ran.err.contains(cause), "{cause}: {ran:?}");
    }
}

#[test]
fn deep_expressions_and_patterns_are_refused() {
    let nested = |depth: usize| format!("{}a{}", "(".repeat(depth), ")".repeat(depth));
    let requests = [
        (json!({"check": format!("empty{}", nested(1_000_000))}), "nest more than"),
        (json!({"check": format!("empty(a{})", "*".repeat(100_000))}), "nest more than"),
        (json!({"define": "b", "pattern": nested(1_000_000)}), "longer than 1 MiB"),
        (json!({"define": "b", "pattern": nested(100_000)}), "nested more than"),
        (json!({"define": "b", "pattern": r"(((a|\b){9999}){9999}){9999}"}), "too large"),
    ];
    let lines: String = requests.iter().map(|(request, _)| format!("{request}\n")).collect();
    let lines = format!("{}\n{lines}", json!({"define": "a", "pattern": "a"}));
    let reports = Folder::with(&[]).feed(&["batch", "--threads=1", "--max-memory=256M"], lines).reports();
    assert_eq!(reports.len(), 1 + requests.len());
    for (report, (_, cause)) in reports[1..].iter().zip(requests) {
        assert!(report["error"]["cause"].as_str().is_some_and(|told| told.contains(cause)), "{report}");
    }
}

#[test]
fn a_long_chain_needs_no_stack() {
    const LENGTH: usize = 100_000;
    let _alone = OWN_MEMORY.lock();
    let work = || {
        let edges: String = (0..LENGTH).map(|at| format!("q{at} a q{}\n", at + 1)).collect();
        let chain =
            Language::parse(format!("@NFA-explicit\n%Initial q0\n%Final q{LENGTH}\n{edges}")).unwrap();
        assert_eq!(chain.is_empty().unwrap().witness().unwrap().symbols().len(), LENGTH);
        assert!(chain.included_in(&Language::pattern("a*").unwrap()).unwrap().holds());
        assert!(chain.is_finite().unwrap().holds());
        assert_eq!(Checker::new().minimize(&chain).unwrap().state_count(), LENGTH + 1);
    };
    // Under three bytes for each state: no recursion along the chain fits.
    std::thread::Builder::new().stack_size(256 << 10).spawn(work).unwrap().join().unwrap();
}

#[test]
fn a_limit_on_the_search_for_a_shortest_witness_still_shows_the_one_that_was_found() {
    // The right side is empty, but no search can show that.
    let (question, folder) = ("long == (a ^ b) ^ (b ^ a)", Folder::with(&[]));
    let patterns =
        [("long", "c{300}"), ("a", "[ab]*a[ab]{60}|[ab]{61}a[ab]*"), ("b", "[ab]*a[ab]{70}|[ab]{71}a[ab]*")];
    let bindings = patterns.map(|(name, pattern)| format!("{name}=re:{pattern}"));
    let mut args = vec!["check", question, "--shortest", "--max-states=50000"];
    args.extend(bindings.iter().map(String::as_str));
    let with = Value::from_iter(patterns.map(|(name, pattern)| (name, json!({"pattern": pattern}))));
    let request = json!({"check": question, "with": with, "shortest": true, "max_states": 50_000});
    for report in [folder.json(&args).1, folder.feed(&["batch"], request.to_string()).reports().remove(0)] {
        assert_eq!(
            (gave_up(&report), &report["holds"], report.get("witness")),
            ("states", &Value::Null, None)
        );
        assert_eq!(report["found"], json!({"witness": vec!["c"; 300], "side": "left"}));
    }
    let ran = folder.run(&args);
    let shown = format!("a shorter one may exist: \"{}\"\nonly the left side has it\n", "c".repeat(300));
    assert!(ran.code == 3 && ran.out.starts_with("unknown: ") && ran.out.ends_with(&shown), "{ran:?}");
    assert_eq!(folder.json(&["empty", "re:c{300}", "--shortest", "--max-states=9"]).1.get("found"), None);
}

#[test]
fn a_limit_on_growth_does_not_count_what_the_process_held() {
    const LIMIT: u64 = 60 << 20;
    let _alone = OWN_MEMORY.lock();
    let held = std::hint::black_box(vec![1u8; 2 * LIMIT as usize]);
    let minimize = |limits, pattern| {
        let minimal = Checker::new().threads(1).limits(limits).minimize(&Language::pattern(pattern).unwrap());
        minimal.map(|automaton| automaton.state_count())
    };
    let (whole, growth) = (Limits::new().max_memory(LIMIT), Limits::new().max_growth(LIMIT));
    assert_eq!(minimize(growth.clone(), "[ab]*a[ab]{12}").unwrap(), 1 << 13);
    assert!(matches!(minimize(whole, "[ab]*a[ab]{12}"), Err(Error::GaveUp(Limit::Memory))));
    assert!(matches!(minimize(growth, "[ab]*a[ab]{60}"), Err(Error::GaveUp(Limit::Memory))));
    drop(held);
}
