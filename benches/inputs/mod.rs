//! Seeded automata for the benchmarks of questions.

use fastrand::Rng;
use lazyfa::Language;

/// A random automaton after Tabakov and Vardi: each symbol has `density` edges for each state, and
/// half of the states accept. The initial state has a further edge on each symbol, so that no
/// question ends at its first step.
pub fn random_automaton(random: &mut Rng, states: u32, symbols: u8, density: f64) -> Language {
    let mut builder = Language::builder();
    builder.initial(0);
    for state in (0..states).step_by(2) {
        builder.accepting(state);
    }
    for symbol in (b'a'..).take(symbols.into()).map(|letter| char::from(letter).to_string()) {
        builder.edge(0, &symbol, random.u32(..states));
        for _ in 0..(f64::from(states) * density) as usize {
            builder.edge(random.u32(..states), &symbol, random.u32(..states));
        }
    }
    builder.finish().expect("it fits in memory")
}

/// A small inclusion that holds, and one that does not.
pub const SMALL: [(&str, &str); 2] =
    [(r"(ann|bob)@corp\.com", r"[a-z]+@[a-z]+\.com"), (r"(ann|bob)@corp\.(com|org)", r"[a-z]+@[a-z]+\.com")];
