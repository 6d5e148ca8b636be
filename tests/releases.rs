//! What each release did, this version does: its flags, exit codes and JSON fields, and the files that it wrote.
//!
//! A file in `tests/releases` is a list of steps in one folder, each a line of JSON:
//!
//! | fields | step |
//! |---|---|
//! | `file`, `text` | Makes an input. |
//! | `run`, and what it gave: `exit`, `reports`, `wrote` | Runs the command. Later steps see the file that the release wrote. |
//! | `corrected`, beside those | The exit code and reports that are right, where the release's were wrong. |
//! | `help`, and what it gave: `names` | Lists a subcommand's flags and their values. |
//!
//! The first release is commit 21619d5. A step that it could not run, such as reading a picture or
//! `--from rabit-1`, has the result that is expected.
//!
//! To record a release, write a file with steps for what is new, without their results, and run this test with
//! `LAZYFA_RECORD=FILE`. What a release gave is never edited.

#![cfg(feature = "cli")]

mod terminal;

use std::collections::BTreeSet;
use std::fs;
use std::path::Path;

use serde_json::{Value, json};
use terminal::Folder;

/// The fields whose type is promised, and not their value.
const FREE: [&str; 12] = [
    "load_seconds",
    "solve_seconds",
    "waiting_seconds",
    "explored",
    "searches",
    "phase",
    "message",
    "cause",
    "reason",
    "warnings",
    "classes",
    "repeatable",
];

/// Whether `now` has every field of `then`, with its value.
fn keeps(now: &Value, then: &Value, free: bool) -> bool {
    match (now, then) {
        (Value::Object(now), Value::Object(then)) => then.iter().all(|(name, then)| {
            now.get(name).is_some_and(|now| keeps(now, then, free || FREE.contains(&name.as_str())))
        }),
        _ if free => std::mem::discriminant(now) == std::mem::discriminant(then),
        (Value::Array(now), Value::Array(then)) => {
            now.len() == then.len() && now.iter().zip(then).all(|(now, then)| keeps(now, then, false))
        }
        _ => now == then,
    }
}

/// The flags in a help text, and the values that it lists for them.
fn names(help: &str) -> BTreeSet<String> {
    let pattern =
        regex::Regex::new(r"(?m)^ {2,6}((?:-\w, )?--[a-z-]+)|\[possible\s+values:([^\]]+)").unwrap();
    let lists = pattern.captures_iter(help).map(|found| found.extract::<1>().1[0]);
    lists.flat_map(|list| list.split(',')).map(|name| name.trim().to_owned()).collect()
}

fn replay(path: &Path, record: bool) {
    let (folder, mut lines) = (Folder::with(&[]), String::new());
    for line in fs::read_to_string(path).unwrap().lines() {
        let mut step: Value = serde_json::from_str(line).unwrap();
        if let Some(name) = step["file"].as_str() {
            fs::write(folder.path(name), step["text"].as_str().unwrap()).unwrap();
        } else if let Some(subcommand) = step["help"].as_str() {
            let now = names(&folder.run(&[subcommand, "--help"]).out);
            if record {
                step["names"] = json!(now);
            }
            let then: BTreeSet<String> = serde_json::from_value(step["names"].clone()).unwrap();
            assert!(!then.is_empty() && then.is_subset(&now), "{line}\nlacks {:?}", then.difference(&now));
        } else {
            let command = step["run"].as_str().unwrap().to_owned();
            let ran = folder.shell(&format!("lazyfa {command}"));
            let output = command.split_once(" -o ").and_then(|(_, rest)| rest.split(' ').next());
            let now = json!({"exit": ran.code, "reports": ran.reports()});
            if record {
                (step["exit"], step["reports"]) = (now["exit"].clone(), now["reports"].clone());
                // A byte is the character with its value.
                if let Some(Ok(bytes)) = output.map(|name| fs::read(folder.path(name))) {
                    step["wrote"] = String::from_iter(bytes.into_iter().map(char::from)).into();
                }
            }
            let right = step.get("corrected").unwrap_or(&step);
            let then = json!({"exit": right["exit"], "reports": right["reports"]});
            assert!(keeps(&now, &then, false), "{line}\nnow {now}");
            if let Some(text) = step["wrote"].as_str() {
                fs::write(folder.path(output.unwrap()), Vec::from_iter(text.chars().map(|byte| byte as u8)))
                    .unwrap();
            }
        }
        lines += &format!("{step}\n");
    }
    if record {
        fs::write(path, lines).unwrap();
    }
}

#[test]
fn the_commands_and_files_of_every_release_still_work() {
    let recorded = std::env::var_os("LAZYFA_RECORD").map(|path| fs::canonicalize(path).unwrap());
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/releases").canonicalize().unwrap();
    for path in fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()) {
        replay(&path, recorded.as_ref() == Some(&path));
    }
}

#[test]
fn a_report_may_gain_fields_but_not_lose_or_change_one() {
    let then = json!({"holds": false, "witness": ["a"], "stats": {"explored": 1}});
    let with = |name: &str, value: Value| {
        let mut now = then.clone();
        now[name] = value;
        keeps(&now, &then, false)
    };
    assert!(with("more", json!(1)) && with("stats", json!({"explored": 2})));
    assert!(!with("stats", json!({})) && !with("stats", json!({"explored": "1"})));
    assert!(!with("holds", json!(true)) && !with("witness", json!(["a", "b"])));
}
