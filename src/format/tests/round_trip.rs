use super::*;
use crate::alphabet::{Domain, Labels, OTHER};
use crate::error::Error;
use crate::nfa::Draft;

#[rustfmt::skip]
const AWKWARD: [&str; 67] = [
    "a", "b", "0", "1", "00", "x", "q0", "é", "😀", "#", "%", "@", "\\", "\"", "'", "<", "&", "[", "(", ")", ",", " ",
    "\t", "\n", "\r", "\0", "\u{1}", "\u{85}", "\u{FEFF}", "-", "!", "|", ":", "", "()", "a b", " a", "a ", "a,b", "a:1",
    "x:0", "->", "a\\", "\"a\"", "a#b", "%Final", "@NFA", "tau", "<eps>", "@0@", "@_SPACE_@", "Automaton", "States",
    "Transitions", "true", "\\true", "[a-z]", "&lt;", "des (", "Ops",
    "ε", "eps", "b|a", "a|b", "%a", "[a", OTHER,
];

fn random_automaton(random: &mut fastrand::Rng, labels: &Labels, count: usize) -> Labelled {
    let states = random.u32(..5);
    let mut draft = Draft { states, ..Draft::default() };
    for _ in 0..random.u32(..=3 * states) {
        let label = if count == 0 || random.u8(..8) == 0 { EPSILON } else { random.u32(..count as u32) };
        draft.edges.push((random.u32(..states), label, random.u32(..states)));
    }
    let everywhere = random.u8(..3) == 0;
    draft.initial = (0..states).filter(|_| random.u8(..5) < 2).collect();
    draft.accepting = (0..states).filter(|_| everywhere || random.bool()).collect();
    Labelled::assemble(draft, labels, &Budget::unlimited()).unwrap()
}

#[test]
fn every_format_keeps_the_language_and_the_alphabet_or_refuses() {
    for &format in Format::ALL.iter().filter(|format| format.is_readable()) {
        let mut held = 0;
        for seed in 0..1500 {
            let random = &mut fastrand::Rng::with_seed(seed);
            let (count, pool) = (random.usize(..4), [9, 33, AWKWARD.len()][random.usize(..3)]);
            let names = (0..count).map(|_| AWKWARD[random.usize(..pool)].to_owned()).collect();
            let original = random_automaton(random, &Labels::Names(names), count);
            let file = match written(&original, format) {
                Err(Error::Refused(_)) => continue,
                file => file.unwrap(),
            };
            held += 1;
            // Only a label that may be epsilon, or that version 1 reads in its own way, can leave the
            // dialect open.
            let recognisable = !alphabet(&original).iter().any(|&symbol| match format {
                Format::OpenFstSymbols => symbol == "0",
                Format::Foma | Format::Hfst => symbol == "<eps>",
                Format::Aldebaran1 => symbol.contains('|'),
                Format::Rabit1 => symbol.starts_with('%'),
                _ => false,
            });
            let named = Some(ReadOptions::new().format(format));
            for options in named.into_iter().chain(recognisable.then(ReadOptions::new)) {
                let read =
                    load_with("file", &file, &options).unwrap_or_else(|error| panic!("{error}\n{file}"));
                assert_eq!(alphabet(&read.automaton), alphabet(&original), "{format}\n{file}");
                assert_eq!(words(&read.automaton, 3), words(&original, 3), "{format}\n{file}");
                assert!(
                    read.warnings.is_empty() || options.format.is_none() || format == Format::Att,
                    "{file}"
                );
            }
        }
        assert!(held > 300, "{format} held only {held} automata");
    }
}

#[test]
fn quoting_holds_every_name_that_stays_on_a_line() {
    let names: Vec<String> =
        AWKWARD.iter().filter(|name| !name.contains(['\n', '\r', '\0'])).map(|&name| name.into()).collect();
    let edges = (0..names.len() as u32).map(|label| (0, label, label + 1)).collect();
    let draft = Draft { states: names.len() as u32 + 1, edges, initial: vec![0], accepting: vec![1] };
    let original = Labelled::assemble(draft, &Labels::Names(names), &Budget::unlimited()).unwrap();
    for format in [Format::Mata, Format::Vata] {
        assert_eq!(automaton(&written(&original, format).unwrap()), original);
    }
}

#[test]
fn awkward_variables_survive() {
    let original = automaton(
        "@NFA-bits\n%Alphabet-enum \"un used\"\n%Initial q0\n%Final q1\nq0 \"a&b\" & !\"true\" | \"#\" q1\nq1 !\"#\" q0\nq1 !\"a\\\"\" q1",
    );
    assert_eq!(original.partition.variables().len(), 5);
    for format in [Format::Mata, Format::Dot] {
        assert_eq!(automaton(&written(&original, format).unwrap()), original);
    }
}

#[test]
fn intervals_keep_their_characters_and_their_domain() {
    const CODES: [u32; 16] = [0, 9, 10, 32, 34, 35, 45, 91, 92, 93, 94, 97, 255, 0xD7FF, 0xE000, 0x10_FFFF];
    let symbols: Vec<String> = CODES
        .iter()
        .flat_map(|&code| [code, code + 1])
        .filter_map(char::from_u32)
        .map(String::from)
        .collect();
    let symbols: Vec<&str> = symbols.iter().map(String::as_str).collect();
    for seed in 0..150 {
        let random = &mut fastrand::Rng::with_seed(seed);
        let mut range = || {
            let (a, b) = (CODES[random.usize(..CODES.len())], CODES[random.usize(..CODES.len())]);
            (a.min(b), a.max(b))
        };
        let sets = vec![vec![range()], vec![range(), range()], vec![(0, range().0), (range().1, 0x10_FFFF)]];
        let domain = if seed % 2 == 0 { Domain::Unicode } else { Domain::Bytes };
        let original = random_automaton(random, &Labels::Ranges(domain, sets), 3);
        let file = written(&original, if seed % 4 < 2 { Format::Mata } else { Format::Dot }).unwrap();
        let read = automaton(&file);
        assert_eq!(read.partition.kind(), original.partition.kind());
        assert_eq!(words_over(&read, &symbols, 2), words_over(&original, &symbols, 2), "{file}");
    }
}

#[test]
fn output_does_not_depend_on_how_the_classes_are_split() {
    let merged = automaton("@NFA-explicit\n%Initial q0\n%Final q0 q1\nq0 a q1\nq0 c q1\nq0 b q0");
    let edges = vec![(0, 0, 1), (0, 1, 0), (0, 2, 1)];
    let draft = Draft { states: 2, edges, initial: vec![0], accepting: vec![0, 1] };
    let (partition, _) =
        Labels::Names(["a", "b", "c"].map(String::from).into()).refine(&Budget::unlimited()).unwrap();
    let split = Labelled::new(draft.finish(3, &Budget::unlimited()).unwrap(), partition.into());
    assert_ne!(merged.nfa.class_count(), split.nfa.class_count());
    for &format in Format::ALL.iter().filter(|&&format| format != Format::Svg) {
        assert_eq!(written(&merged, format).unwrap(), written(&split, format).unwrap());
    }
}

#[test]
fn refusals_give_the_reason() {
    let ends = "%Initial p\n%Final q\n";
    for (text, format, reason) in [
        (format!("@NFA-bits\n{ends}p x q"), Format::Timbuk, "guards over bit vectors"),
        (format!("@NFA-intervals\n{ends}p [^a] q"), Format::Vata, "more than 10000 characters"),
        (format!("@NFA\n{ends}p a q"), Format::Aldebaran, "lacks a prefix"),
        (format!("@NFA\n{ends}"), Format::Aldebaran, "the empty language"),
        (format!("@NFA\n{ends}p ab q"), Format::Jflap, "the symbol `ab`: its symbols are single characters"),
        (format!("@NFA\n{ends}p 0 q"), Format::OpenFst, "it is epsilon"),
        (format!("@NFA\n{ends}p a,b q"), Format::Rabit, "no quoting"),
        (format!("@NFA\n{ends}p %a q"), Format::Rabit, "comments"),
        (format!("@NFA\n{ends}%Final p\np b|a q"), Format::Aldebaran, "sorted order"),
        (format!("@NFA\n{ends}p {OTHER} q"), Format::OpenFstSymbols, "reserved"),
    ] {
        let error = written(&automaton(&text), format).unwrap_err().to_string();
        assert!(
            error.starts_with(&format!("the format {format} cannot hold")) && error.contains(reason),
            "{error}"
        );
    }
}

#[test]
fn a_few_characters_are_spelled_out() {
    let file =
        written(&automaton("@NFA-intervals\n%Initial p\n%Final q\np [a-cé] q"), Format::Timbuk).unwrap();
    assert_eq!(words(&automaton(&file), 1), ["a", "b", "c", "é"]);
}
