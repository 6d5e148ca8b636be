//! Each dialect against its own engine, by the Python program in `tests/engines`.
//!
//! A test whose engine is missing says that it is skipped, or fails if `LAZYFA_REQUIRE_TOOLS` is set.
#![cfg(feature = "cli")]

use std::io::Write;
use std::process::Command;

/// The program's exit code without the engine.
const MISSING: i32 = 77;

fn skip(reason: &str) {
    assert!(std::env::var_os("LAZYFA_REQUIRE_TOOLS").is_none(), "{reason}");
    // The test harness would swallow `eprintln!`.
    writeln!(std::io::stderr(), "SKIPPED: {reason}").ok();
}

fn compare(dialect: &str) {
    let probe =
        Command::new("python3").args(["-c", "import sys; sys.exit(sys.version_info < (3, 11))"]).output();
    if !probe.is_ok_and(|probe| probe.status.success()) {
        return skip(&format!("the comparison for {dialect} needs `python3`, 3.11 or later"));
    }
    let output = Command::new("python3")
        .args([
            "-B",
            concat!(env!("CARGO_MANIFEST_DIR"), "/tests/engines"),
            env!("CARGO_BIN_EXE_lazyfa"),
            dialect,
        ])
        .args(["--seed", "1", "--patterns", "200"])
        .env("PYTHONUTF8", "1")
        .output()
        .unwrap();
    let report = String::from_utf8_lossy(&output.stdout);
    if output.status.code() == Some(MISSING) {
        return skip(report.trim());
    }
    assert!(output.status.success(), "{report}{}", String::from_utf8_lossy(&output.stderr));
}

#[test]
fn python_agrees_with_re() {
    compare("python");
}

#[test]
fn js_agrees_with_node() {
    compare("js");
}

#[test]
fn java_agrees_with_the_jdk() {
    compare("java");
}

#[test]
fn pcre_agrees_with_pcre2() {
    compare("pcre");
}

#[test]
fn re2_agrees_with_its_library() {
    compare("re2");
}

#[test]
fn posix_agrees_with_grep() {
    compare("posix");
}

#[test]
fn glob_agrees_with_fnmatch() {
    compare("glob");
}

#[test]
fn lucene_agrees_with_brics() {
    compare("lucene");
}
