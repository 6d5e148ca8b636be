//! Runs the built command in a folder of its own, as a user would.

#![allow(dead_code, reason = "each test file uses its own part")]

use std::io::Write;
use std::path::PathBuf;
use std::process::{Child, Command, Output, Stdio};

use serde_json::Value;

/// `(send ack)*`
pub const PROTOCOL: &str = "@NFA-explicit\n%Initial p\n%Final p\np send q\nq ack p\n";

/// A pattern whose forward powerset cannot be built.
pub const HOPELESS: &str = "re:[ab]*a[ab]{60}";

pub struct Folder(tempfile::TempDir);

#[derive(Debug)]
pub struct Ran {
    pub code: i32,
    pub out: String,
    pub err: String,
}

impl Folder {
    pub fn with(files: &[(&str, &str)]) -> Self {
        let folder = Folder(tempfile::tempdir().unwrap());
        files.iter().for_each(|(name, content)| std::fs::write(folder.path(name), content).unwrap());
        folder
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn read(&self, name: &str) -> String {
        std::fs::read_to_string(self.path(name)).unwrap()
    }

    pub fn file_count(&self) -> usize {
        std::fs::read_dir(self.0.path()).unwrap().count()
    }

    /// The command with pipes on all three streams.
    pub fn command(&self, args: &[&str]) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_lazyfa"));
        command.args(args).current_dir(self.0.path());
        command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
        command
    }

    /// A shell `script` that finds the command on its path.
    pub fn shell(&self, script: &str) -> Ran {
        let binaries = PathBuf::from(env!("CARGO_BIN_EXE_lazyfa")).with_file_name("");
        let path = format!("{}:{}", binaries.display(), std::env::var("PATH").unwrap());
        let mut shell = Command::new("sh");
        shell.args(["-c", script]).env("PATH", path).env("HOME", self.0.path()).current_dir(self.0.path());
        shell.output().unwrap().into()
    }

    pub fn run(&self, args: &[&str]) -> Ran {
        self.command(args).output().unwrap().into()
    }

    pub fn feed(&self, args: &[&str], input: impl AsRef<[u8]>) -> Ran {
        let mut child = self.command(args).spawn().unwrap();
        let (mut pipe, input) = (child.stdin.take().unwrap(), input.as_ref());
        std::thread::scope(|scope| {
            scope.spawn(move || pipe.write_all(input).ok());
            child.wait_with_output().unwrap().into()
        })
    }

    /// The exit code and the one report of a run with `--json`.
    pub fn json(&self, args: &[&str]) -> (i32, Value) {
        let ran = self.run(&[args, &["--json"]].concat());
        let [report] = &ran.reports()[..] else { panic!("not one report: {ran:?}") };
        (ran.code, report.clone())
    }
}

impl From<Output> for Ran {
    fn from(output: Output) -> Self {
        let [out, err] = [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
        Ran { code: output.status.code().expect("no signal ends the command"), out, err }
    }
}

impl Ran {
    pub fn reports(&self) -> Vec<Value> {
        self.out.lines().map(|line| serde_json::from_str(line).unwrap()).collect()
    }
}

/// Presses Ctrl-C, and leaves the child's standard input open until it has ended.
pub fn interrupt(mut child: Child) -> Ran {
    let _open = child.stdin.take();
    let kill = Command::new("sh").args(["-c", &format!("kill -INT {}", child.id())]).status();
    assert!(kill.unwrap().success());
    child.wait_with_output().unwrap().into()
}
