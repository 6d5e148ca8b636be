//! The time, peak memory and findings of `lazyfa audit`.
//!
//! `cargo bench --bench audit -- [FILE...] [--flag[=VALUE]...]` audits each file with the flags.
//! Without a file it audits generated rules in the style of an intrusion detector.

use std::error::Error;
use std::fs;
use std::io::{BufReader, Seek};
use std::path::Path;
use std::process::Command;
use std::time::{Duration, Instant};

use fastrand::Rng;
use serde_json::Value;

const GENERATED_RULES: usize = 1500;

/// Rules over a small vocabulary, so that some repeat or cover others.
fn generate() -> String {
    let mut rng = Rng::with_seed(1);
    let words: Vec<String> =
        (0..200).map(|_| (0..rng.usize(4..10)).map(|_| rng.lowercase()).collect()).collect();
    let rule = |_| {
        let [first, second] = [(); 2].map(|()| &words[rng.usize(..words.len())]);
        let length = 50 << rng.u32(..5);
        match rng.u32(..20) {
            0 => format!("/{first}/i\n"),
            1..=3 => format!("/^{first}\\s[^\\n]{{{length}}}/smi\n"),
            4..=5 => format!("/{first}=[^&\\s]{{{length}}}/i\n"),
            6..=7 => format!("/\\/{first}\\.php\\?[^\\n]*{second}=/Ui\n"),
            8..=13 => format!("/^Host\\x3a[^\\r\\n]*{first}\\.{second}/smi\n"),
            _ => format!("/<{first}\\s+[^>]*{second}\\s*=\\s*[\"']?{:08X}/si\n", rng.u32(..)),
        }
    };
    (0..GENERATED_RULES).map(rule).collect()
}

/// The most that a running process has held, in KiB, where the system tells it as Linux does.
fn high_water_mark(process: u32) -> Option<u64> {
    let status = fs::read_to_string(format!("/proc/{process}/status")).ok()?;
    status.lines().find_map(|line| line.strip_prefix("VmHWM:"))?.split_whitespace().next()?.parse().ok()
}

fn measure(file: &Path, flags: &[String]) -> Result<(), Box<dyn Error>> {
    let mut output = tempfile::tempfile()?;
    let mut command = Command::new(env!("CARGO_BIN_EXE_lazyfa"));
    command.args(["audit", "--json"]).args(flags).arg(file).stdout(output.try_clone()?);
    let (started, mut child, mut peak) = (Instant::now(), command.spawn()?, None);
    while child.try_wait()?.is_none() {
        peak = peak.max(high_water_mark(child.id()));
        std::thread::sleep(Duration::from_millis(2));
    }
    let seconds = started.elapsed().as_secs_f64();
    output.rewind()?;
    let report: Value = serde_json::from_reader(BufReader::new(output))?;
    let rules = report["rules"].as_u64().ok_or_else(|| format!("the audit failed: {report}"))?;
    let peak = peak.map_or("unknown".to_owned(), |kib| format!("{:.0} MiB", kib as f64 / 1024.0));
    println!(
        "{}: {seconds:.2} s, peak {peak}, {rules} rules, {} searches",
        file.display(),
        report["searches"]
    );
    for list in
        ["nothing", "everything", "equal", "covered", "never_fire", "overlaps", "unreadable", "undecided"]
    {
        println!("    {list:<12}{:>8}", report[list].as_array().ok_or("a list is missing")?.len());
    }
    Ok(())
}

fn main() -> Result<(), Box<dyn Error>> {
    let arguments = std::env::args().skip(1).filter(|argument| argument != "--bench");
    let (flags, files): (Vec<String>, Vec<String>) =
        arguments.partition(|argument| argument.starts_with("--"));
    if files.is_empty() {
        let folder = tempfile::tempdir()?;
        let file = folder.path().join("generated.pcre");
        fs::write(&file, generate())?;
        return measure(&file, &flags);
    }
    files.iter().try_for_each(|file| measure(Path::new(file), &flags))
}
