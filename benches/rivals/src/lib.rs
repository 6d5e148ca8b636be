//! What the rivals share: they report, and exit, as `lazyfa --json` does.

use std::error::Error;
use std::process::exit;
use std::time::{Duration, Instant};

pub type Fallible<T> = Result<T, Box<dyn Error>>;

/// Prints the verdict of a search that began at `solving`, and exits without freeing the operands.
pub fn report(holds: bool, explored: Option<usize>, load: Duration, solving: Instant) -> ! {
    let (load, solve) = (load.as_secs_f64(), solving.elapsed().as_secs_f64());
    let explored = explored.map_or("null".into(), |count| count.to_string());
    let stats = format!(r#""load_seconds": {load}, "solve_seconds": {solve}, "explored": {explored}"#);
    println!(r#"{{"holds": {holds}, "stats": {{{stats}}}}}"#);
    exit(i32::from(!holds))
}

/// Runs `command` on the arguments. An error exits with 2, since 1 is the answer no.
pub fn run(command: fn(&[&str]) -> Fallible<()>) {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    if let Err(error) = command(&arguments.iter().map(String::as_str).collect::<Vec<_>>()) {
        eprintln!("error: {error}");
        exit(2);
    }
}
