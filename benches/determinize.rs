//! Table 1 of van Glabbeek and Ploeger, "Five Determinisation Algorithms": the sizes of the DFAs for
//! the rows of cellular automaton 110.
//!
//! `cargo bench --bench determinize [-- STEP ...]`. It fails if a count differs from the paper's where
//! the two should agree.

use std::collections::HashMap;
use std::error::Error;
use std::time::Instant;

use lazyfa::{Checker, Determinization, Language, Minimization, Passes};

const STEPS: [usize; 3] = [4, 5, 6];

/// How the paper's count compares with the states of a trimmed DFA.
#[derive(Clone, Copy)]
enum Agreement {
    Equal,
    /// The paper counts the dead state too.
    WithDeadState,
    /// The count depends on how the NFA was written, and the paper's NFAs are larger.
    OtherInput,
}

struct Row {
    name: &'static str,
    passes: Passes,
    agreement: Agreement,
    /// The paper's counts from step 4 on. The row is run for these steps only.
    published: &'static [usize],
}

fn rows() -> [Row; 7] {
    use Agreement::{Equal, OtherInput, WithDeadState};
    use Determinization::*;
    let row = |name, algorithm, agreement, published| Row {
        name,
        passes: Passes::new().determinize(algorithm),
        agreement,
        published,
    };
    let minimal = row("minimal DFA", Auto, WithDeadState, &[1_357, 18_824, 136_401]);
    [
        row("subset", Subset, OtherInput, &[152_804]),
        row("transition sets", TransitionSets, OtherInput, &[94_473]),
        row("simulation closure", SimulationClosure, Equal, &[4_720, 176_008]),
        row("compression", Compression, Equal, &[4_745, 179_146, 7_100_549]),
        row("compressed transition sets", CompressedTransitionSets, Equal, &[4_720, 176_008, 6_770_155]),
        row("language closure", LanguageClosure, WithDeadState, &[1_357, 18_824]),
        Row { passes: minimal.passes.minimize(Minimization::default()), ..minimal },
    ]
}

/// The rows that can show after `step` steps. A state is one of the minimal DFA of the step before,
/// with the last two cells that it has read.
fn image(step: usize) -> lazyfa::Result<Language> {
    const CELLS: [&str; 2] = ["0", "1"];
    let mut builder = Language::builder();
    if step == 0 {
        return builder.initial(0).accepting(0).edge(0, CELLS[0], 0).edge(0, CELLS[1], 0).finish();
    }
    let before = Checker::new().minimize(&image(step - 1)?)?;
    let next = |state: u32, cell: usize| before.successors(state, CELLS[cell]).next();
    let start = |cells: usize| Some((next(next(before.initial().next()?, cells >> 1)?, cells & 1)?, cells));
    let mut states = Vec::from_iter((0..4).filter_map(start));
    let mut numbers: HashMap<(u32, usize), u32> = states.iter().copied().zip(0..).collect();
    (0..states.len() as u32).fold(&mut builder, |builder, state| builder.initial(state));
    for source in 0.. {
        let Some(&(state, cells)) = states.get(source as usize) else { break };
        for (cell, target) in (0..2).filter_map(|cell| Some((cell, next(state, cell)?))) {
            let window = cells << 1 | cell;
            let target = *numbers.entry((target, window & 3)).or_insert_with_key(|&new| {
                states.push(new);
                states.len() as u32 - 1
            });
            builder.edge(source, CELLS[110 >> window & 1], target);
        }
        builder.accepting(source);
    }
    builder.finish()
}

fn main() -> Result<(), Box<dyn Error>> {
    // Cargo adds `--bench` of its own.
    let arguments = std::env::args().skip(1).filter(|argument| !argument.starts_with("--"));
    let column = |text: String| {
        let column = STEPS.iter().position(|step| step.to_string() == text);
        column.ok_or(format!("the table has steps 4, 5 and 6, but no step {text}"))
    };
    let mut columns = arguments.map(column).collect::<Result<Vec<_>, _>>()?;
    if columns.is_empty() {
        columns.extend(0..STEPS.len());
    }
    println!("| step | algorithm | states | in the paper | seconds |\n|---|---|---|---|---|");
    let mut differences = 0;
    for column in columns {
        let step = STEPS[column];
        let language = image(step)?;
        for row in rows() {
            let Some(&published) = row.published.get(column) else { continue };
            let started = Instant::now();
            let states = Checker::new().build(&language, row.passes)?.state_count();
            let seconds = started.elapsed().as_secs_f64();
            let (agrees, remark) = match row.agreement {
                Agreement::Equal => (states == published, ""),
                Agreement::WithDeadState => (states + 1 == published, " with the dead state"),
                Agreement::OtherInput => (true, " from another NFA"),
            };
            differences += usize::from(!agrees);
            println!("| {step} | {} | {states} | {published}{remark} | {seconds:.3} |", row.name);
        }
    }
    if differences == 0 {
        Ok(())
    } else {
        Err(format!("{differences} counts differ from the paper's").into())
    }
}
