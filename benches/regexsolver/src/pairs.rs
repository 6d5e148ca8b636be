//! The pairs of patterns to compare: those of `pairs.txt`, and those of a list of cases.

use serde::{Deserialize, Serialize};

use crate::Result;

#[derive(Clone, Copy, Deserialize, Serialize)]
pub enum Question {
    Include,
    Equiv,
}

impl Question {
    fn named(name: &str) -> Option<Self> {
        match name {
            "include" => Some(Self::Include),
            "equiv" => Some(Self::Equiv),
            _ => None,
        }
    }
}

#[derive(Deserialize, Serialize)]
pub struct Pair {
    pub name: String,
    pub question: Question,
    pub left: String,
    pub right: String,
}

impl Pair {
    fn new(name: &str, question: &str, left: &str, right: &str) -> Option<Self> {
        let question = Question::named(question)?;
        Some(Self { name: name.into(), question, left: left.into(), right: right.into() })
    }
}

pub fn built_in() -> Result<Vec<Pair>> {
    let lines: Vec<_> = include_str!("../pairs.txt")
        .lines()
        .filter(|line| !line.is_empty() && !line.starts_with('#'))
        .collect();
    let parse = |lines: &[&str]| {
        let [head, left, right] = lines else { return None };
        let (name, question) = head.split_once(' ')?;
        Pair::new(name, question, left, right)
    };
    lines
        .chunks(3)
        .map(|lines| Ok(parse(lines).ok_or_else(|| format!("pairs.txt: no pair starts at `{}`", lines[0]))?))
        .collect()
}

/// The cases that ask for the inclusion or the equivalence of two whole-word patterns.
pub fn from_cases(path: &str) -> Result<Vec<Pair>> {
    #[derive(Deserialize)]
    struct Case {
        suite: String,
        name: String,
        args: Vec<String>,
    }

    let parse = |mut case: Case| {
        // Only the verdict is compared, and this flag does not change it.
        case.args.retain(|argument| argument != "--shortest");
        let [question, left, right] = &case.args[..] else { return None };
        let name = format!("{}/{}", case.suite, case.name);
        Pair::new(&name, question, left.strip_prefix("re:")?, right.strip_prefix("re:")?)
    };
    let text = std::fs::read_to_string(path).map_err(|error| format!("{path}: {error}"))?;
    let mut pairs = Vec::new();
    for case in serde_json::Deserializer::from_str(&text).into_iter() {
        pairs.extend(parse(case.map_err(|error| format!("{path}: {error}"))?));
    }
    Ok(pairs)
}
