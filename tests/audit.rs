//! `lazyfa audit`, as people and scripts see it.

#![cfg(feature = "cli")]

use std::process::Command;

use serde_json::{Value, json};

/// The exit code, standard output and standard error of an audit of `rules`.
fn audit(rules: &str, flags: &[&str]) -> (i32, String, String) {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("rules"), rules).unwrap();
    let mut command = Command::new(env!("CARGO_BIN_EXE_lazyfa"));
    let output = command.current_dir(&folder).args(["audit", "rules"]).args(flags).output().unwrap();
    let [out, err] = [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
    (output.status.code().unwrap(), out, err)
}

fn report(rules: &str, flags: &[&str]) -> (i32, Value) {
    let (code, out, _) = audit(rules, &[flags, &["--json"]].concat());
    assert_eq!(out.lines().count(), 1);
    (code, serde_json::from_str(&out).unwrap())
}

const MIXED: &str = "# sample\n/admin/i\n[Aa]dmin\n\nAdmin|admin\na$b\n/x*/U\nid=(\\d+)\\1\n";

#[test]
fn findings_are_told_by_line() {
    let expected = "\
rules:6: matches nothing
    a$b
rules:7: matches everything
    /x*/U
rules:3: equal to line 5
    [Aa]dmin
rules:3: covered by line 2
    [Aa]dmin
rules:5: covered by line 2
    Admin|admin
rules:8: unreadable: a backreference to a group with more than 1024 words is not supported
    id=(\\d+)\\1
            ^
6 rules and 1 comment: 1 matching nothing, 1 matching everything, 2 equal to another, 2 covered, 1 unreadable
";
    assert_eq!(audit(MIXED, &[]), (1, expected.to_owned(), String::new()));
}

#[test]
fn json_has_the_same_findings() {
    let (code, report) = report(MIXED, &[]);
    let fields = ["holds", "rules", "nothing", "everything", "equal", "covered"].map(|key| &report[key]);
    let covered = json!([{"line": 3, "by": [2]}, {"line": 5, "by": [2]}]);
    assert_eq!((code, json!(fields)), (1, json!([false, 6, [6], [7], [[3, 5]], covered])));
    assert_eq!(report["unreadable"][0]["line"], 8);
}

#[test]
fn only_rules_that_were_all_read_and_decided_are_clean() {
    assert_eq!(audit("cat\ndog\n", &[]), (0, "2 rules: clean\n".to_owned(), String::new()));
    assert_eq!(audit("cat\ncats\n", &["--quiet"]), (1, String::new(), String::new()));
    assert_eq!(audit("id=(?!0)\n(a)\\1\n", &[]).0, 0);
    let (code, unreadable) = report("cat\n(a+)\\1\n", &[]);
    assert_eq!((code, &unreadable["holds"]), (2, &Value::Null));
    let (code, costly) = report("cat\n(x{1000}){1000}\n", &["--effort", "1"]);
    let open = &costly["undecided"][0];
    assert_eq!(
        (code, json!([costly["holds"], open["line"], open["gave_up"]])),
        (3, json!([null, 2, "effort"]))
    );
    let (code, limited) = report("cat\ncats\n", &["--max-states", "1"]);
    assert_eq!((code, &limited["undecided"][0]["gave_up"]), (3, &json!("states")));
    assert_eq!(audit("cat\n", &["--timeout", "0"]).0, 3);
    assert_eq!(audit("\n", &[]), (2, String::new(), "error: rules: the file holds no rule\n".to_owned()));
}

#[test]
fn a_general_route_may_follow_a_special_one_but_not_precede_it() {
    let flags = ["--whole", "--first-match"];
    assert_eq!(audit("/users/me\n/users/\\w+\n", &flags).0, 0);
    let (code, out, _) = audit("/v[0-4]\n/v[5-9]\n/v\\d\n", &flags);
    assert_eq!((code, out.lines().next()), (1, Some("rules:3: never fires: covered by lines 1, 2 together")));
}

#[test]
fn an_overlap_comes_with_a_text_that_is_safe_to_print() {
    let rules = "a\\e.\n..\\x9B\nb\n";
    let (code, out, _) = audit(rules, &["--whole", "--overlaps"]);
    assert_eq!((code, out.lines().next()), (1, Some(r#"rules:1: overlaps line 2 on "a\u{1b}\x9B""#)));
    let overlaps = json!([{"lines": [1, 2], "witness": ["a", "\u{1B}", "\u{9B}"]}]);
    assert_eq!(report(rules, &["--whole", "--overlaps"]).1["overlaps"], overlaps);
    assert!(!audit("\x1B[2Ja]\n\x1B[2Ja]\n\x1B(\n", &[]).1.contains('\x1B'));
}

#[test]
fn a_guess_about_slashes_is_told_and_can_be_overruled() {
    let routes = "/health\n/users/\n/users/\\d+\n";
    let (code, _, err) = audit(routes, &["--whole"]);
    assert!(code == 0 && err.starts_with("warning: rules:2: read as a bare pattern"), "{err}");
    assert_eq!(audit(routes, &["--whole", "--slashes", "literal"]).2, "");
    assert_eq!(audit(routes, &["--whole", "--slashes", "delimit"]).0, 2);
}

#[test]
fn a_blank_at_the_end_of_a_bare_rule_counts() {
    let (code, report) = report("Fetch \nFetch-Agent\n", &[]);
    assert!(code == 0 && report["warnings"][0].as_str().unwrap().starts_with("rules:1: a blank"), "{report}");
}

#[test]
fn rules_of_php_are_compared_by_the_bytes_that_they_match() {
    let (_, report) = report("/^é$/uD\n/^\\w$/u\n/^..$/U\n/^.$/\n", &[]);
    assert_eq!(report["covered"], json!([{"line": 1, "by": [2, 3]}]));
}
