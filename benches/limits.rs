//! How closely the command keeps its limits in each phase, and how a long chain scales.
//!
//! `cargo bench --bench limits [-- FILTER]` prints two tables in Markdown. Each kind of work is
//! stopped at several moments and under several memory limits, and the worst outcome is shown.
//! Times run from the start of the process to its end, so they include the system's clean-up.

use std::collections::BTreeSet;
use std::fs::File;
use std::io::{self, BufWriter, Write};
use std::path::Path;
use std::process::{Command, Stdio};
use std::time::Instant;

use fastrand::Rng;
use wait4::Wait4;

/// The longest that work runs before its first deadline, in seconds.
const PATIENCE: f64 = 1.5;

const MIB: u64 = 1 << 20;

/// What is done, and the arguments that do it. Those with a dot are generated files.
const WORK: &[(&str, &str)] = &[
    ("loading a chain", "empty chain-10000000.mata"),
    ("loading named states", "empty named.mata"),
    ("one state with all edges", "empty fan.mata"),
    ("refining and joining names", "equiv symbols-1.mata symbols-2.mata"),
    ("refining guards", "empty guards-40-a.mata"),
    ("joining guards", "equiv guards-14-a.mata guards-14-b.mata"),
    ("compiling a pattern", r"member js:(?:a|\b){2000000} b"),
    ("removing epsilon, trimming", "empty silent.mata"),
    ("search in a product", "empty re:(a{997})+ re:(a{991})+ re:(a{983})+ re:(a{977})+"),
    (
        "search with antichains",
        "universal --shortest --alphabet a,b re:[ab]*(a[ab]{40}b|b[ab]{40}a)[ab]*|[ab]{0,99}",
    ),
    ("a long witness", "empty re:(a{1000}){3000}"),
    ("simulation", "reduce re:[ab]*a[ab]{60000}a[ab]*"),
    ("determinisation", "determinize re:[ab]*a[ab]{40}"),
    ("minimisation", "minimize random.mata"),
    ("partition search", "info re:[ab]*a([ab]{1000}){200}a[ab]*"),
    ("sequential complement", "complement --method sequential re:[ab]*a[ab]{40}a[ab]*b[ab]{40}b[ab]*"),
    ("word lists", "build X.X* X=except:words.txt"),
    ("audit", "audit rules.txt"),
    ("writing", r"convert re:[\u0100-\u2000]{20000} --to att -o out"),
];

const CHAIN_WORK: &[(&str, &str)] = &[
    ("load", "member FILE b"),
    ("load, search, no witness", "include FILE re:a*"),
    ("load, search, print the witness", "empty FILE"),
    ("load, minimise", "minimize FILE"),
];

fn generate(name: &str, out: &mut impl Write) -> io::Result<()> {
    let (stem, _) = name.split_once('.').unwrap_or_default();
    let mut dice = Rng::with_seed(stem.bytes().map(u64::from).sum());
    match stem.split('-').collect::<Vec<_>>()[..] {
        ["chain", states] => {
            let last = states.parse::<u32>().expect("a number") - 1;
            writeln!(out, "@NFA-explicit\n%Initial q0\n%Final q{last}")?;
            (0..last).try_for_each(|state| writeln!(out, "q{state} a q{}", state + 1))
        }
        ["guards", count, prefix] => {
            writeln!(out, "@NFA-bits\n%Initial q0\n%Final q1")?;
            (0..count.parse().expect("a number"))
                .try_for_each(|at: u32| writeln!(out, "q{at} {prefix}{at} q1"))
        }
        ["words"] => (0..1_500_000).try_for_each(|_| {
            writeln!(out, "{}", (0..dice.u8(1..20)).map(|_| dice.char('a'..='d')).collect::<String>())
        }),
        ["rules"] => (0..20_000).try_for_each(|at| {
            writeln!(out, "/^{}[a-z]{{{}}}[0-9]+-{at}$/", dice.lowercase(), dice.u8(1..200))
        }),
        [kind, ..] => {
            writeln!(out, "@NFA-explicit\n%Initial q0\n%Final q1\n%Epsilon e")?;
            let states = 2_000_000;
            (0..if kind == "silent" { 50_000 } else { states }).try_for_each(|at| {
                let [one, other] = [0; 2].map(|_| dice.u32(..states));
                match kind {
                    "named" => writeln!(out, "state_{one} a state_{other}"),
                    "fan" => writeln!(out, "q0 a q{one}\nq0 b q{other}\nq0 c q{at}"),
                    "symbols" => writeln!(out, "q0 symbol_{} q1", dice.u32(..)),
                    "silent" => writeln!(out, "q{at} e q{next}\nq{at} a q{next}", next = at + 1),
                    _ => writeln!(out, "q{at} a q{one}\nq{at} b q{other}"),
                }
            })
        }
        [] => unreachable!("splitting gives a part"),
    }
}

struct Run {
    seconds: f64,
    peak: u64,
    /// The limit that ended the run, and the phase if the report has one.
    gave_up: Option<(String, String)>,
}

/// Runs the command in `folder`, once the files that it needs are there.
fn run(folder: &Path, arguments: &str, timeout: f64, memory: u64) -> io::Result<Run> {
    let files = arguments.split([' ', ':']).filter(|word| word.ends_with(".mata") || word.ends_with(".txt"));
    for name in files.filter(|name| !folder.join(name).exists()) {
        let mut out = BufWriter::new(File::create(folder.join(name))?);
        generate(name, &mut out)?;
        out.into_inner()?.sync_all()?;
    }
    let mut command = Command::new(env!("CARGO_BIN_EXE_lazyfa"));
    command.current_dir(folder).args(arguments.split(' ')).arg("--json");
    command.arg(format!("--timeout={timeout}")).arg(format!("--max-memory={memory}"));
    command.stdout(File::create(folder.join("report"))?).stderr(Stdio::null());
    let started = Instant::now();
    let end = command.spawn()?.wait4()?;
    let seconds = started.elapsed().as_secs_f64();
    assert!(matches!(end.status.code(), Some(0 | 1 | 3)), "lazyfa {arguments} ended with {}", end.status);
    let mut gave_up = None;
    if end.status.code() == Some(3) {
        // A child's peak starts from that of its parent, so only these fields are kept.
        #[derive(Clone, serde::Deserialize)]
        struct Report {
            gave_up: Option<String>,
            phase: Option<String>,
            #[serde(default)]
            undecided: Vec<Report>,
        }
        let report: Report = serde_json::from_reader(io::BufReader::new(File::open(folder.join("report"))?))?;
        let report = report.undecided.last().unwrap_or(&report).clone();
        gave_up = Some((report.gave_up.unwrap_or_default(), report.phase.unwrap_or_default()));
    }
    Ok(Run { seconds, peak: end.rusage.maxrss, gave_up })
}

fn print_limits(folder: &Path, name: &str, arguments: &str) -> io::Result<()> {
    let first = run(folder, arguments, PATIENCE, 2048 * MIB)?;
    let (length, peak) = (first.seconds.min(PATIENCE), first.peak);
    let (mut late, mut worst, mut runs) = (first.seconds - PATIENCE, (0, u64::MAX), vec![first]);
    for share in [0.25, 0.5, 0.8] {
        let run = run(folder, arguments, share * length, 2048 * MIB)?;
        late = late.max(run.seconds - share * length);
        runs.push(run);
    }
    for limit in [peak / 3, peak / 3 * 2] {
        let limit = limit.max(16 * MIB);
        let run = run(folder, arguments, 2.0 * PATIENCE, limit)?;
        if run.peak as f64 / limit as f64 > worst.0 as f64 / worst.1 as f64 {
            worst = (run.peak, limit);
        }
        runs.push(run);
    }
    let stops: Vec<(String, String)> = runs.into_iter().filter_map(|run| run.gave_up).collect();
    let count = |limit: &str| stops.iter().filter(|stop| stop.0 == limit).count();
    let phases: BTreeSet<&str> =
        stops.iter().map(|stop| &*stop.1).filter(|phase| !phase.is_empty()).collect();
    println!(
        "| {name} | {} + {} | {} | {:.0} | {} of {} | {:.2} |",
        count("timeout"),
        count("memory"),
        Vec::from_iter(phases).join(", "),
        1000.0 * late,
        worst.0 / MIB,
        worst.1 / MIB,
        worst.0 as f64 / worst.1 as f64,
    );
    Ok(())
}

fn print_scaling(folder: &Path, name: &str, arguments: &str) -> io::Result<()> {
    let measure = |states: u32| {
        let run =
            run(folder, &arguments.replace("FILE", &format!("chain-{states}.mata")), 600.0, 2560 * MIB)?;
        assert_eq!(run.gave_up, None, "lazyfa {arguments} on {states} states");
        io::Result::Ok(run)
    };
    let (short, long) = (measure(1_000_000)?, measure(10_000_000)?);
    let (ratio, peak) = (long.seconds / short.seconds, long.peak / MIB);
    println!("| {name} | {:.2} | {:.2} | {ratio:.1} | {peak} |", short.seconds, long.seconds);
    Ok(())
}

fn main() -> io::Result<()> {
    let filter = std::env::args().skip(1).find(|argument| !argument.starts_with('-')).unwrap_or_default();
    let folder = tempfile::tempdir()?;
    println!(
        "| work | stops by time + by memory | phases met | ms past the deadline | peak of limit, MiB | ratio |"
    );
    println!("|---|---|---|--:|--:|--:|");
    for (name, arguments) in WORK.iter().filter(|(name, _)| name.contains(&filter)) {
        print_limits(folder.path(), name, arguments)?;
    }
    if "scaling".contains(&filter) {
        println!("\n| chain | 1 million states, s | 10 million states, s | ratio | peak, MiB |");
        println!("|---|--:|--:|--:|--:|");
        for (name, arguments) in CHAIN_WORK {
            print_scaling(folder.path(), name, arguments)?;
        }
    }
    Ok(())
}
