//! Times pattern inclusion and equivalence in lazyfa and in regexsolver, and prints a Markdown table.

mod pairs;
mod timing;

use std::process::ExitCode;
use std::time::Duration;

use timing::{CHILD, LIMIT, Library, Outcome};

type Result<T> = std::result::Result<T, Box<dyn std::error::Error>>;

const USAGE: &str = "usage: lazyfa-against-regexsolver [CASES.jsonl]";

fn main() -> ExitCode {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    let outcome = match &arguments[..] {
        [] => compare(None),
        [cases] if !cases.starts_with('-') => compare(Some(cases)),
        [flag, request] if flag == CHILD => timing::serve(request).map(|()| ExitCode::SUCCESS),
        _ => Err(USAGE.into()),
    };
    outcome.unwrap_or_else(|error| {
        eprintln!("{error}");
        ExitCode::from(2)
    })
}

/// Fails if two verdicts differ, or if lazyfa fails on a pair.
fn compare(cases: Option<&str>) -> Result<ExitCode> {
    let mut pairs = pairs::built_in()?;
    if let Some(path) = cases {
        pairs.extend(pairs::from_cases(path)?);
    }
    let (mut ratios, mut lost, mut faults) = (Vec::new(), Vec::new(), Vec::new());
    println!("| pair | verdict | lazyfa | regexsolver | ratio |\n|---|---|--:|--:|--:|");
    for pair in &pairs {
        let ours = timing::measure(Library::Lazyfa, pair)?;
        let theirs = timing::measure(Library::Regexsolver, pair)?;
        let ratio = time(&ours).zip(time(&theirs)).map(|(ours, theirs)| theirs.div_duration_f64(ours));
        let verdict = match (holds(&ours), holds(&theirs)) {
            (Some(one), Some(other)) if one != other => "DIFFER",
            (Some(true), _) | (_, Some(true)) => "holds",
            (Some(false), _) | (_, Some(false)) => "fails",
            (None, None) => "-",
        };
        let shown = ratio.map_or("-".into(), |ratio| format!("{ratio:.*}", if ratio < 0.1 { 4 } else { 2 }));
        println!("| {} | {verdict} | {} | {} | {shown} |", pair.name, show(&ours), show(&theirs));
        ratios.extend(ratio);
        if holds(&theirs).is_some() && ratio.is_none_or(|ratio| ratio < 1.0) {
            lost.push(format!("`{}` ({shown})", pair.name));
        }
        if verdict == "DIFFER" || matches!(ours, Outcome::Failed(_)) {
            faults.push(pair.name.as_str());
        }
    }

    let mean = (ratios.iter().map(|ratio| ratio.ln()).sum::<f64>() / ratios.len() as f64).exp();
    println!("\nGeometric mean of the ratio over the {} pairs timed in both: {mean:.2}.", ratios.len());
    println!("Pairs that lazyfa loses: {}.", if lost.is_empty() { "none".into() } else { lost.join(", ") });
    if faults.is_empty() {
        println!("All verdicts agree.");
        return Ok(ExitCode::SUCCESS);
    }
    println!("FAULT in {}.", faults.join(", "));
    Ok(ExitCode::FAILURE)
}

fn holds(outcome: &Outcome) -> Option<bool> {
    match outcome {
        Outcome::Answered { holds, .. } => Some(*holds),
        _ => None,
    }
}

/// A time-out counts at the limit.
fn time(outcome: &Outcome) -> Option<Duration> {
    match outcome {
        Outcome::Answered { time, .. } => Some(*time),
        Outcome::TimedOut => Some(LIMIT),
        Outcome::Refused | Outcome::Failed(_) => None,
    }
}

fn show(outcome: &Outcome) -> String {
    match outcome {
        Outcome::Answered { time, .. } => format!("{time:.1?}"),
        Outcome::TimedOut => format!("over {LIMIT:?}"),
        Outcome::Refused => "not read".into(),
        Outcome::Failed(cause) => format!("failed: {cause}"),
    }
}
