//! The costs that matter to a program that asks many questions.
//!
//! `cargo bench --bench loops [-- [candidates] [batch] [memory] [SPECIFICATION]]`
//!
//! It runs the parts that are named, or all three. Without a file it generates a specification.

mod inputs;

use std::collections::{BTreeSet, HashMap, VecDeque};
use std::io::{BufRead, BufReader, Write};
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::Instant;

use fastrand::Rng;
use inputs::{SMALL, random_automaton};
use lazyfa::{Checker, Format, Language, Passes};
use serde_json::{Value, json};

type Result<T = ()> = std::result::Result<T, Box<dyn std::error::Error>>;

const PARTS: [&str; 3] = ["candidates", "batch", "memory"];
const CANDIDATES: usize = 1000;
const MILLION: usize = 1_000_000;

/// A source, a label and a target, as a Mata file writes them.
type Edge<'a> = [&'a str; 3];

/// For each state, the edge by which a breadth-first walk from `roots` first met it. The walk
/// leaves an edge at position `from` and arrives at the other end.
fn tree<'a>(edges: &[Edge<'a>], roots: &[&'a str], from: usize) -> HashMap<&'a str, Option<Edge<'a>>> {
    let mut leaving: HashMap<&str, Vec<Edge<'a>>> = HashMap::new();
    edges.iter().for_each(|&edge| leaving.entry(edge[from]).or_default().push(edge));
    let mut tree: HashMap<_, _> = roots.iter().map(|&root| (root, None)).collect();
    let mut waiting = VecDeque::from(roots.to_vec());
    while let Some(state) = waiting.pop_front() {
        for &edge in leaving.get(state).into_iter().flatten() {
            tree.entry(edge[2 - from]).or_insert_with(|| {
                waiting.push_back(edge[2 - from]);
                Some(edge)
            });
        }
    }
    tree
}

/// Distinct Mata files, each with eight accepting runs of `specification` and all their
/// crossings. In every other one, an edge has a wrong label. Working on the text serves every
/// kind of symbol.
fn candidates_for(specification: &Language) -> Result<Vec<String>> {
    let mut text = Vec::new();
    Checker::new().build(specification, Passes::new())?.write(&mut text, Format::Mata)?;
    let text = String::from_utf8(text)?;
    let (mut header, mut ends, mut edges) = (String::new(), [Vec::new(), Vec::new()], Vec::<Edge>::new());
    for line in text.lines() {
        match line.split_once(' ') {
            Some(("%Initial", states)) => ends[0].extend(states.split(' ')),
            Some(("%Final", states)) => ends[1].extend(states.split(' ')),
            Some((source, rest)) if !line.starts_with(['@', '%']) => {
                edges.extend(rest.rsplit_once(' ').map(|(label, target)| [source, label, target]));
            }
            _ => header += &format!("{line}\n"),
        }
    }
    if edges.len() < 100 {
        return Err("the specification needs at least 100 useful edges".into());
    }
    let trees = [tree(&edges, &ends[0], 0), tree(&edges, &ends[1], 2)];
    let (mut random, mut files) = (Rng::with_seed(1), BTreeSet::new());
    while files.len() < CANDIDATES {
        let (mut runs, mut ends) = (BTreeSet::new(), [BTreeSet::new(), BTreeSet::new()]);
        for _ in 0..8 {
            let middle = edges[random.usize(..edges.len())];
            runs.insert(middle);
            for side in 0..2 {
                let mut state = middle[2 * side];
                while let Some(edge) = trees[side][state] {
                    runs.insert(edge);
                    state = edge[2 * side];
                }
                ends[side].insert(state);
            }
        }
        let mut runs = Vec::from_iter(runs);
        if files.len() % 2 == 1 {
            let wrong = random.usize(..runs.len());
            runs[wrong][1] = edges[random.usize(..edges.len())][1];
        }
        let [initial, accepting] = ends.map(|states| Vec::from_iter(states).join(" "));
        let lines: String = runs.iter().map(|edge| edge.join(" ") + "\n").collect();
        files.insert(format!("{header}%Initial {initial}\n%Final {accepting}\n{lines}"));
    }
    Ok(files.into_iter().collect())
}

/// Both sides read each candidate, and the checker's side reads the specification once.
fn candidates(path: &Path) -> Result {
    let files = candidates_for(&Language::read(path)?)?;
    let answers = |ask: &dyn Fn(&Language) -> lazyfa::Result<bool>| -> lazyfa::Result<Vec<bool>> {
        files.iter().map(|file| ask(&Language::parse(file)?)).collect()
    };
    let started = Instant::now();
    let (checker, specification) = (Checker::new(), Language::read(path)?);
    let verdicts = answers(&|candidate| Ok(checker.included(candidate, &specification)?.holds()))?;
    let together = started.elapsed().as_secs_f64();

    let started = Instant::now();
    let separate = answers(&|candidate| Ok(candidate.included_in(&Language::read(path)?)?.holds()))?;
    let apart = started.elapsed().as_secs_f64();
    assert_eq!(verdicts, separate);

    let included = verdicts.iter().filter(|&&holds| holds).count();
    let lines = files.iter().map(|file| file.lines().count()).sum::<usize>() / CANDIDATES;
    println!(
        "{CANDIDATES} candidates of about {lines} edges against {specification:?}; {included} are included"
    );
    println!("  separate calls that each load it  {apart:9.3} s");
    println!("  one checker                       {together:9.3} s, {:.1} times faster", apart / together);
    Ok(())
}

/// The resident memory of a process, where the system tells.
fn resident(process: u32) -> String {
    let status = std::fs::read_to_string(format!("/proc/{process}/status")).unwrap_or_default();
    let size = status.lines().find_map(|line| line.strip_prefix("VmRSS:")?.trim().strip_suffix(" kB"));
    size.and_then(|size| size.parse::<f64>().ok()).map_or("?".into(), |size| format!("{:.1}", size / 1024.0))
}

/// Sends `count` requests through one `lazyfa batch`, and checks that every other one holds. Returns
/// the answers in a second, start included, and the resident memory after each tenth.
fn stream(count: usize, request: fn(usize) -> Value) -> Result<(f64, Vec<String>)> {
    let [(holding, spec), (failing, _)] = SMALL;
    let definitions = [("spec", spec), ("x0", holding), ("x1", failing)]
        .map(|(name, pattern)| json!({"define": name, "pattern": pattern}));
    let lines = definitions.iter().cloned().chain((0..count).map(request));
    let requests: String = lines.map(|line| format!("{line}\n")).collect();

    let started = Instant::now();
    let mut command = Command::new(env!("CARGO_BIN_EXE_lazyfa"));
    let mut child = command.arg("batch").stdin(Stdio::piped()).stdout(Stdio::piped()).spawn()?;
    let (mut input, output) = child.stdin.take().zip(child.stdout.take()).ok_or("no pipes")?;
    // The pipe stays open until the last reading, so that the process is still there.
    let writer = std::thread::spawn(move || input.write_all(requests.as_bytes()).map(|()| input));
    let (mut sizes, mut verdicts) = (Vec::new(), [0, 0]);
    for (number, answer) in (1..=count).zip(BufReader::new(output).lines().skip(definitions.len())) {
        let answer = answer?;
        verdicts[0] += usize::from(answer.contains(r#""holds": true"#));
        verdicts[1] += usize::from(answer.contains(r#""holds": false"#));
        sizes.extend((number % (count / 10) == 0).then(|| resident(child.id())));
    }
    let rate = count as f64 / started.elapsed().as_secs_f64();
    drop(writer.join().expect("writing does not panic")?);
    assert!(child.wait()?.success());
    assert_eq!(verdicts, [count / 2; 2]);
    Ok((rate, sizes))
}

fn about_a_name(number: usize) -> Value {
    json!({"id": number, "check": format!("x{} <= spec", number % 2)})
}

fn about_a_new_pattern(number: usize) -> Value {
    let name: String = number.to_string().bytes().map(|digit| char::from(digit - b'0' + b'a')).collect();
    let pattern = SMALL[number % 2].0.replace("bob", &name);
    json!({"id": number, "check": "x <= spec", "with": {"x": {"pattern": pattern}}})
}

fn batch() -> Result {
    println!("small questions that `lazyfa batch` answers in a second");
    println!("  about defined operands            {:9.0}", stream(100_000, about_a_name)?.0);
    println!("  each with a new pattern           {:9.0}", stream(100_000, about_a_new_pattern)?.0);
    Ok(())
}

fn memory() -> Result {
    println!("resident MiB after each tenth of a million questions, each with a new operand");
    let (checker, mut random, mut sizes) = (Checker::new(), Rng::with_seed(2), Vec::new());
    let specification = random_automaton(&mut random, 12, 3, 2.0);
    for number in 1..=MILLION {
        // Some candidates bring symbols that the specification lacks.
        let candidate = random_automaton(&mut random, 6, 2 + (number % 3) as u8, 1.0);
        drop(checker.included(&candidate, &specification)?);
        sizes.extend((number % (MILLION / 10) == 0).then(|| resident(std::process::id())));
    }
    println!("  one checker    {}", sizes.join(" "));
    println!("  lazyfa batch   {}", stream(MILLION, about_a_new_pattern)?.1.join(" "));
    Ok(())
}

fn main() -> Result {
    let arguments = std::env::args().skip(1).filter(|argument| !argument.starts_with("--"));
    let (parts, files): (Vec<String>, Vec<String>) = arguments.partition(|name| PARTS.contains(&&**name));
    let is_wanted = |name: &str| parts.is_empty() || parts.iter().any(|part| part == name);
    // This goes first, before the other parts have left free memory behind that could hide growth.
    if is_wanted("memory") {
        memory()?;
    }
    if is_wanted("batch") {
        batch()?;
    }
    if is_wanted("candidates") {
        let folder = tempfile::tempdir()?;
        let mut files: Vec<PathBuf> = files.into_iter().map(PathBuf::from).collect();
        if files.is_empty() {
            files.push(folder.path().join("specification.mata"));
            let generated = random_automaton(&mut Rng::with_seed(3), 4000, 16, 1.0);
            Checker::new().build(&generated, Passes::new())?.save(&files[0], Format::Mata)?;
        }
        files.iter().try_for_each(|file| candidates(file))?;
    }
    Ok(())
}
