//! Runs the `console` examples of the README and of the pages in `docs/`.
//!
//! In such a block, a line that begins with `$ ` is a command, and goes on after a final backslash.
//! The lines up to the next command are all that it prints, on both streams. `...` stands for what
//! varies, such as a time: within a line for any text, and alone on a line for any lines.
//!
//! Each page runs in a fresh folder with a copy of `examples/`, and each block in one shell, so
//! `$ echo $?` shows an exit code. `$ cat NAME` makes the file that it shows, if the name has no
//! folder and no earlier command mentions it. A block marked `sh` is not run.

#![cfg(all(unix, feature = "cli"))]

use std::fs;
use std::path::Path;
use std::process::{Command, Stdio};

use regex::Regex;

const ROOT: &str = env!("CARGO_MANIFEST_DIR");

/// What an example may begin with. Anything else could be slow, or reach outside its folder.
const PROGRAMS: [&str; 4] = ["lazyfa", "cat", "echo", "printf"];

/// The name and the text of each page.
fn pages() -> Vec<(String, String)> {
    let mut pages = Vec::new();
    for folder in ["", "docs/"] {
        for entry in fs::read_dir(Path::new(ROOT).join(folder)).unwrap().map(Result::unwrap) {
            let name = format!("{folder}{}", entry.file_name().display());
            if name.ends_with(".md") {
                pages.push((name, fs::read_to_string(entry.path()).unwrap()));
            }
        }
    }
    pages
}

/// The commands of each `console` block, each with the output that the page shows.
fn blocks(page: &str) -> Vec<Vec<(String, String)>> {
    let (mut blocks, mut lines) = (Vec::new(), page.lines());
    while let Some(fence) = lines.find(|line| line.trim() == "```console") {
        let indent = &fence[..fence.len() - fence.trim_start().len()];
        let mut steps: Vec<(String, String)> = Vec::new();
        for line in lines.by_ref().take_while(|line| line.trim() != "```") {
            let line = line.strip_prefix(indent).unwrap_or(line);
            match (line.strip_prefix("$ "), steps.last_mut()) {
                (Some(command), _) => steps.push((command.to_owned(), String::new())),
                (None, Some((command, _))) if command.ends_with('\\') => *command += &format!("\n{line}"),
                (None, Some((_, shown))) => *shown += &format!("{line}\n"),
                (None, None) => panic!("a console block begins with `{line}`, which is no command"),
            }
        }
        blocks.push(steps);
    }
    blocks
}

fn agrees(shown: &str, printed: &str) -> bool {
    let line = |line: &str| match line {
        "..." => r"(?:.*\n)*".to_owned(),
        _ => Vec::from_iter(line.split("...").map(regex::escape)).join(".*") + r"\n",
    };
    Regex::new(&format!("^{}$", String::from_iter(shown.lines().map(line)))).unwrap().is_match(printed)
}

fn copy(from: &Path, to: &Path) {
    fs::create_dir(to).unwrap();
    for entry in fs::read_dir(from).unwrap().map(Result::unwrap) {
        let (from, to) = (entry.path(), to.join(entry.file_name()));
        if from.is_dir() { copy(&from, &to) } else { _ = fs::copy(from, to).unwrap() }
    }
}

/// A description of each example on `page` that prints something else than it shows.
fn differences(page: &str) -> Vec<String> {
    const END: char = '\u{1E}';
    let folder = tempfile::tempdir().unwrap();
    copy(&Path::new(ROOT).join("examples"), &folder.path().join("examples"));
    let programs = Path::new(env!("CARGO_BIN_EXE_lazyfa")).parent().unwrap();
    let path = format!("{}:{}", programs.display(), std::env::var("PATH").unwrap_or_default());
    let (mut differences, mut earlier) = (Vec::new(), String::new());
    for steps in blocks(page) {
        let mut script = String::from("exec 2>&1\n");
        for (command, shown) in &steps {
            let program = command.split(' ').next().unwrap_or_default();
            assert!(PROGRAMS.contains(&program), "`{command}` cannot be tested; mark its block as `sh`");
            let is_new = |name: &&str| !name.contains([' ', '/']) && !earlier.contains(name);
            if let Some(name) = command.strip_prefix("cat ").filter(is_new) {
                fs::write(folder.path().join(name), shown).unwrap();
            }
            earlier += &format!("{command}\n");
            script += &format!("{command}\ncode=$?; printf '{END}'; (exit $code)\n");
        }
        let mut shell = Command::new("sh");
        shell.args(["-c", &script]).current_dir(&folder).env("PATH", &path).stdin(Stdio::null());
        let output = String::from_utf8(shell.output().unwrap().stdout).unwrap();
        let mut outputs = output.split(END);
        for (command, shown) in &steps {
            let printed = outputs.next().unwrap_or("(the shell ended before it)\n");
            if !agrees(shown, printed) {
                differences.push(format!("$ {command}\n--- shown\n{shown}--- printed\n{printed}"));
            }
        }
    }
    differences
}

#[test]
fn console_examples_print_what_the_manual_shows() {
    let (mut report, mut examples) = (String::new(), 0);
    for (name, page) in pages() {
        examples += blocks(&page).len();
        report.extend(differences(&page).iter().map(|difference| format!("\n{name}: {difference}")));
    }
    assert!(examples > 0, "no example was found");
    assert!(report.is_empty(), "{report}");
}

#[test]
fn an_example_that_shows_other_output_is_caught() {
    let count = |shown: &str| {
        differences(&format!("```console\n$ lazyfa empty \\\n  re:ab\n{shown}$ echo $?\n1\n```\n")).len()
    };
    for right in ["not empty\nwitness: \"ab\"\n", "not empty\nwitness: ...\n", "...\nwitness: \"ab\"\n"] {
        assert_eq!(count(right), 0, "{right}");
    }
    for wrong in ["", "not empty\n", "not ...\n", "empty\n...\n", "not empty\nwitness: \"a.\"\n"] {
        assert_eq!(count(wrong), 1, "{wrong}");
    }
}

#[test]
fn a_shown_file_is_made_only_where_it_is_an_input() {
    let count = |block: &str| differences(&format!("```console\n{block}```\n")).len();
    assert_eq!(count("$ cat list\nab\n$ lazyfa equiv words:list re:ab\nequivalent\n"), 0);
    assert_eq!(count("$ lazyfa convert re:a --to words --quiet -o list\n$ cat list\nb\n"), 1);
}

#[test]
fn every_page_with_rust_in_it_is_a_doctest() {
    let root = fs::read_to_string(Path::new(ROOT).join("src/lib.rs")).unwrap();
    for (name, _) in pages().iter().filter(|(_, page)| page.contains("```rust")) {
        assert!(root.contains(&format!("include_str!(\"../{name}\")")), "src/lib.rs does not include {name}");
    }
}
