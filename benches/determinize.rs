//! Table 1 of van Glabbeek and Ploeger, "Five Determinisation Algorithms": the sizes of the DFAs for
//! the rows of cellular automaton 110.
//!
//! `cargo bench --bench determinize -- FOLDER [STEP ...]`, where the folder holds `step4.mata` to
//! `step6.mata`. It fails if a count differs from the paper's where the two should agree.

use std::error::Error;
use std::path::Path;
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

fn main() -> Result<(), Box<dyn Error>> {
    // Cargo adds `--bench` of its own.
    let mut arguments = std::env::args().skip(1).filter(|argument| !argument.starts_with("--"));
    let Some(folder) = arguments.next() else {
        println!("usage: cargo bench --bench determinize -- FOLDER [STEP ...]");
        return Ok(());
    };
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
        let language = Language::read(Path::new(&folder).join(format!("step{step}.mata")))?;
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
