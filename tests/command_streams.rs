//! The command under limits and signals, and on streams that block, close or fill up.

#![cfg(all(feature = "cli", target_os = "linux"))]

mod terminal;

use std::fs::File;
use std::io::Read;
use std::process::Child;
use std::time::Duration;

use serde_json::{Value, json};
use terminal::{Folder, HOPELESS, Ran, interrupt};

/// An automaton whose text is larger than a pipe's buffer.
const LARGE: &[&str] = &["determinize", "re:[ab]*a[ab]{13}"];

/// Returns once the child has a handler for Ctrl-C.
fn listening(child: Child) -> Child {
    let has_handler = || {
        let status = std::fs::read_to_string(format!("/proc/{}/status", child.id())).unwrap();
        let mask = status.lines().find_map(|line| line.strip_prefix("SigCgt:")).unwrap();
        u64::from_str_radix(mask.trim(), 16).unwrap() & 2 != 0
    };
    while !has_handler() {
        std::thread::sleep(Duration::from_millis(5));
    }
    child
}

fn assert_unknown(ran: &Ran, limit: &str) {
    let report = &ran.reports()[0];
    assert_eq!((ran.code, report.get("holds"), &report["gave_up"]), (3, Some(&Value::Null), &json!(limit)));
    assert!(report["stats"]["explored"].is_u64());
}

#[test]
fn each_limit_gives_unknown() {
    let folder = Folder::with(&[]);
    for (flag, value, limit) in [
        ("--timeout", "0.05", "timeout"),
        ("--max-states", "100", "states"),
        ("--max-memory", "24M", "memory"),
    ] {
        assert_unknown(&folder.run(&["determinize", HOPELESS, flag, value, "--json"]), limit);
    }
    let ran = folder.run(&["include", "re:a{50}", "re:a*", "--max-states", "10"]);
    assert!(ran.code == 3 && ran.out.starts_with("unknown: the limit on states"), "{ran:?}");
}

#[test]
fn a_timeout_ends_the_wait_for_standard_input() {
    for operand in ["-", "words:-"] {
        let folder = Folder::with(&[]);
        let mut child = folder.command(&["empty", operand, "--timeout", "0.05", "--json"]).spawn().unwrap();
        let _open = child.stdin.take();
        assert_unknown(&child.wait_with_output().unwrap().into(), "timeout");
    }
}

#[test]
fn ctrl_c_gives_unknown_and_leaves_no_file() {
    let folder = Folder::with(&[]);
    for operand in [HOPELESS, "-"] {
        let child = folder.command(&["determinize", operand, "-o", "out", "--json"]).spawn().unwrap();
        assert_unknown(&interrupt(listening(child)), "cancelled");
        assert_eq!(folder.file_count(), 0);
    }
}

#[test]
fn ctrl_c_ends_a_write_that_nobody_reads() {
    let folder = Folder::with(&[]);
    let mut child = folder.command(LARGE).spawn().unwrap();
    let mut unread = child.stdout.take().unwrap();
    unread.read_exact(&mut [0]).unwrap();
    assert_eq!(interrupt(child).code, 3);
}

#[test]
fn a_closed_pipe_keeps_the_exit_code_and_is_no_error() {
    let runs: [(&[&str], i32); 5] = [
        (&["empty", "re:a"], 1),
        (&["empty", "re:a", "re:b", "--json"], 0),
        (LARGE, 0),
        (&["--help"], 0),
        (&["completions", "bash"], 0),
    ];
    for (args, code) in runs {
        let (_, closed) = std::io::pipe().unwrap();
        let ran = Ran::from(Folder::with(&[]).command(args).stdout(closed).output().unwrap());
        assert_eq!((ran.code, &*ran.err), (code, ""), "{args:?}");
    }
}

#[test]
fn a_full_disk_is_an_error() {
    let folder = Folder::with(&[]);
    let full = || File::options().write(true).open("/dev/full").unwrap();
    for args in [&["minimize", "re:a"][..], &["empty", "re:a"], &["minimize", "re:a", "-o", "/dev/full"]] {
        let ran = Ran::from(folder.command(args).stdout(full()).output().unwrap());
        assert!(ran.code == 2 && ran.err.contains("No space left"), "{ran:?}");
    }
}

#[test]
fn progress_shows_on_a_terminal_and_nowhere_else() {
    let folder = Folder::with(&[("odd.mata", "@NFA-explicit\n%Initial p\n%Final p\np \u{1b}[2J p\n")]);
    let waiting = "sleep 2 | lazyfa empty - --timeout 1.9";
    assert_eq!(folder.shell(waiting).err, "");
    if folder.shell("script --version").code != 0 {
        return eprintln!("skipped: util-linux's `script` is not installed");
    }
    let on_terminal = |line: &str| folder.shell(&format!("TERM=xterm script -qec '{line}' /dev/null")).out;
    let shown = on_terminal(waiting);
    assert!(shown.contains("loading, ") && shown.contains("unknown: the time limit"), "{shown:?}");
    let automaton = on_terminal("lazyfa convert odd.mata");
    assert!(automaton.contains("[2J") && !automaton.contains('\u{1b}'), "{automaton:?}");
}
