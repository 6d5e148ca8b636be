//! Times one library on one pair, from the patterns' text to the verdict.
//!
//! Each measurement has a process of its own, which can be killed at the limit and leaves no grown heap
//! to the next one. Nothing compiled is kept from one repetition to the next.

use std::hint::black_box;
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

use lazyfa::Language;
use regexsolver::Term;
use regexsolver::error::EngineError;
use serde::{Deserialize, Serialize};

use crate::Result;
use crate::pairs::{Pair, Question};

/// The argument that makes this program the child of [`measure`].
pub const CHILD: &str = "--child";
pub const LIMIT: Duration = Duration::from_secs(5);
/// A question is repeated for this long, and the median time counts.
const REPEAT_FOR: Duration = Duration::from_millis(100);

#[derive(Clone, Copy, Deserialize, Serialize)]
pub enum Library {
    Lazyfa,
    Regexsolver,
}

#[derive(Deserialize, Serialize)]
pub enum Outcome {
    Answered {
        holds: bool,
        time: Duration,
    },
    TimedOut,
    /// It does not read one of the patterns.
    Refused,
    Failed(String),
}

pub fn measure(library: Library, pair: &Pair) -> Result<Outcome> {
    let mut child = Command::new(std::env::current_exe()?)
        .args([CHILD, &serde_json::to_string(&(library, pair))?])
        .stdout(Stdio::piped())
        .spawn()?;
    let deadline = Instant::now() + LIMIT + REPEAT_FOR;
    while child.try_wait()?.is_none() {
        if Instant::now() > deadline {
            child.kill()?;
            child.wait()?;
            return Ok(Outcome::TimedOut);
        }
        std::thread::sleep(Duration::from_millis(20));
    }
    let output = child.wait_with_output()?;
    Ok(serde_json::from_slice(&output.stdout).unwrap_or(Outcome::Failed(output.status.to_string())))
}

/// The child's side of [`measure`].
pub fn serve(request: &str) -> Result<()> {
    let (library, pair): (Library, Pair) = serde_json::from_str(request)?;
    let outcome = match library {
        Library::Lazyfa => {
            // In regexsolver a dot matches a line feed too. The flag makes both answer the same question.
            let [left, right] = [&pair.left, &pair.right].map(|pattern| format!("(?s){pattern}"));
            repeat(|| ask_lazyfa(pair.question, black_box(&left), black_box(&right)))
        }
        Library::Regexsolver => {
            repeat(|| ask_regexsolver(pair.question, black_box(&pair.left), black_box(&pair.right)))
        }
    };
    println!("{}", serde_json::to_string(&outcome)?);
    Ok(())
}

type Answer = std::result::Result<bool, Outcome>;

fn repeat(ask: impl Fn() -> Answer) -> Outcome {
    let begun = Instant::now();
    let mut times = Vec::new();
    loop {
        let start = Instant::now();
        let answer = ask();
        times.push(start.elapsed());
        match answer {
            Err(outcome) => return outcome,
            Ok(holds) if begun.elapsed() >= REPEAT_FOR => {
                times.sort_unstable();
                return Outcome::Answered { holds, time: times[times.len() / 2] };
            }
            Ok(_) => {}
        }
    }
}

fn ask_lazyfa(question: Question, left: &str, right: &str) -> Answer {
    let ask = || {
        let (left, right) = (Language::pattern(left)?, Language::pattern(right)?);
        match question {
            Question::Include => left.included_in(&right),
            Question::Equiv => left.equivalent_to(&right),
        }
    };
    ask().map(|verdict| verdict.holds()).map_err(|error| match error {
        lazyfa::Error::Input(_) => Outcome::Refused,
        error => Outcome::Failed(error.to_string()),
    })
}

fn ask_regexsolver(question: Question, left: &str, right: &str) -> Answer {
    let read = |pattern| Term::from_pattern(pattern).map_err(|_| Outcome::Refused);
    let (left, right) = (read(left)?, read(right)?);
    match question {
        Question::Include => left.subset(&right),
        Question::Equiv => left.equivalent(&right),
    }
    .map_err(|error: EngineError| Outcome::Failed(error.to_string()))
}
