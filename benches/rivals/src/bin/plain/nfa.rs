//! Automata as sorted adjacency lists, read from `@NFA-explicit` and Aldebaran files.

use ahash::AHashMap;
use lazyfa_rivals::Fallible;

/// The label of `tau`. It sorts before every symbol.
pub const SILENT: u32 = 0;

/// Numbers the symbols of all operands together, from 1.
#[derive(Default)]
pub struct Alphabet(AHashMap<String, u32>);

impl Alphabet {
    pub fn last(&self) -> u32 {
        self.0.len() as u32
    }

    fn label(&mut self, name: &str) -> u32 {
        self.0.get(name).copied().unwrap_or_else(|| {
            self.0.insert(name.into(), self.last() + 1);
            self.last()
        })
    }
}

pub struct Nfa {
    pub initial: Vec<u32>,
    pub accepting: Vec<bool>,
    pub has_silent: bool,
    starts: Vec<u32>,
    edges: Vec<(u32, u32)>,
}

impl Nfa {
    pub fn read(path: &str, alphabet: &mut Alphabet) -> Fallible<Self> {
        let text = std::fs::read_to_string(path).map_err(|error| format!("{path}: {error}"))?;
        let parse = if text.starts_with("des") { Self::aldebaran } else { Self::mata };
        Ok(parse(&text, alphabet).ok_or(format!("{path}: neither @NFA-explicit nor Aldebaran"))?)
    }

    /// Pairs of a label and a target, in order.
    pub fn edges(&self, state: u32) -> &[(u32, u32)] {
        &self.edges[self.starts[state as usize] as usize..self.starts[state as usize + 1] as usize]
    }

    pub fn targets(&self, state: u32, label: u32) -> impl Iterator<Item = u32> {
        let edges = self.edges(state);
        let from = edges.partition_point(|edge| edge.0 < label);
        edges[from..].iter().take_while(move |edge| edge.0 == label).map(|edge| edge.1)
    }

    pub fn accepts(&self, state: u32) -> bool {
        self.accepting[state as usize]
    }

    fn new(initial: Vec<u32>, accepting: Vec<bool>, mut edges: Vec<(u32, u32, u32)>) -> Self {
        if !edges.is_sorted_by_key(|edge| edge.0) {
            edges.sort_unstable_by_key(|edge| edge.0);
        }
        edges.chunk_by_mut(|a, b| a.0 == b.0).for_each(<[_]>::sort_unstable);
        let mut starts = vec![0; accepting.len() + 1];
        edges.iter().for_each(|edge| starts[edge.0 as usize + 1] += 1);
        (1..starts.len()).for_each(|state| starts[state] += starts[state - 1]);
        let has_silent = edges.iter().any(|edge| edge.1 == SILENT);
        let edges = edges.into_iter().map(|(_, label, target)| (label, target)).collect();
        Self { initial, accepting, has_silent, starts, edges }
    }

    fn aldebaran(text: &str, alphabet: &mut Alphabet) -> Option<Self> {
        fn fields(line: &str) -> Option<(u32, &str, u32)> {
            let (first, rest) = line.trim_ascii().strip_prefix('(')?.strip_suffix(')')?.split_once(',')?;
            let (middle, last) = rest.rsplit_once(',')?;
            Some((first.trim_ascii().parse().ok()?, middle.trim_ascii(), last.trim_ascii().parse().ok()?))
        }
        let mut lines = text.strip_prefix("des")?.lines().filter(|line| !line.is_empty());
        let (initial, _, states) = fields(lines.next()?).filter(|header| header.0 < header.2)?;
        let edges = lines.map(|line| {
            let (source, name, target) = fields(line).filter(|edge| edge.0.max(edge.2) < states)?;
            let name = name.trim_matches('"');
            Some((source, if name == "tau" { SILENT } else { alphabet.label(name) }, target))
        });
        Some(Self::new(vec![initial], vec![true; states as usize], edges.collect::<Option<_>>()?))
    }

    /// States must be `q` and a number, which spares a table of names.
    fn mata(text: &str, alphabet: &mut Alphabet) -> Option<Self> {
        let (mut initial, mut last, mut edges) = (Vec::new(), Vec::new(), Vec::new());
        let mut states = 0;
        let mut state = |name: &str| {
            let number: u32 = name.strip_prefix('q')?.parse().ok()?;
            states = states.max(number as usize + 1);
            Some(number)
        };
        for line in text.strip_prefix("@NFA-explicit")?.lines() {
            let mut words = line.split_ascii_whitespace();
            match words.next() {
                None | Some("%Alphabet-auto") => {}
                Some("%Initial") => initial.extend(words.map(&mut state).collect::<Option<Vec<_>>>()?),
                Some("%Final") => last.extend(words.map(&mut state).collect::<Option<Vec<_>>>()?),
                Some(source) => {
                    edges.push((state(source)?, alphabet.label(words.next()?), state(words.next()?)?));
                }
            }
        }
        let mut accepting = vec![false; states];
        last.into_iter().for_each(|state| accepting[state as usize] = true);
        Some(Self::new(initial, accepting, edges))
    }
}
