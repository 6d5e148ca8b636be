//! Weak trace inclusion by `merc_refinement`, breadth first and without a counterexample.

use std::fs::File;
use std::time::Instant;

use lazyfa_rivals::{Fallible, report, run};
use merc_lts::read_mcrl2_aut;
use merc_refinement::ExplorationStrategy::BFS;
use merc_refinement::RefinementType::Weaktrace;
use merc_refinement::refines;
use merc_utilities::Timing;

fn answer(arguments: &[&str]) -> Fallible<()> {
    let (left, right, preprocess) = match *arguments {
        ["include", left, right] => (left, right, false),
        ["include", left, right, "--preprocess"] => (left, right, true),
        _ => return Err("usage: merc include A.aut B.aut [--preprocess]".into()),
    };
    let read = |path: &str| {
        let file = File::open(path).map_err(|error| format!("{path}: {error}"))?;
        read_mcrl2_aut(file).map_err(|error| format!("{path}: {error}"))
    };
    let loading = Instant::now();
    let (left, right) = (read(left)?, read(right)?);
    let (load, solving) = (loading.elapsed(), Instant::now());
    let (holds, _) = refines(left, right, Weaktrace, BFS, preprocess, false, &mut Timing::new());
    report(holds, None, load, solving)
}

fn main() {
    run(answer);
}
