use super::*;

const VARIABLES: [&str; 7] = ["a0", "a1", "a10", "x", "y2", "a_long_variable", "b_long_variable"];

/// A random formula, and a bit for each assignment that satisfies it.
fn formula(random: &mut fastrand::Rng, depth: u32) -> (String, u128) {
    match if depth == 0 { random.u8(..10) } else { random.u8(..60) } {
        0 if random.bool() => ("\\true".into(), u128::MAX),
        0 => ("\\false".into(), 0),
        1..10 => {
            let variable = random.usize(..VARIABLES.len());
            let table = (0..128).filter(|row| row >> variable & 1 == 1).map(|row| 1u128 << row).sum();
            (VARIABLES[variable].into(), table)
        }
        10..24 => {
            let (text, table) = formula(random, depth - 1);
            (format!("!{text}"), !table)
        }
        _ => {
            let (mut text, mut sum, mut product) = (String::from("("), 0, u128::MAX);
            for part in 0..random.usize(1..6) {
                if part > 0 && random.bool() {
                    (sum, product) = (sum | product, u128::MAX);
                    text.push('|');
                } else if part > 0 {
                    text.push_str(" & ");
                }
                let (operand, table) = formula(random, depth - 1);
                text.push_str(&operand);
                product &= table;
            }
            (text + ")", sum | product)
        }
    }
}

fn table(automaton: &Labelled) -> u128 {
    let holds = |row: &usize| {
        let names = VARIABLES.iter().enumerate().filter(|(at, _)| row >> at & 1 == 1).map(|(_, &name)| name);
        accepts(automaton, &[&format!("{{{}}}", names.collect::<Vec<_>>().join(","))])
    };
    (0..128).filter(holds).map(|row| 1u128 << row).sum()
}

fn one_edge(variables: &str, guard: &str) -> String {
    format!("@NFA-bits\n%Alphabet-enum {variables}\n%Initial q0\n%Final q1\nq0 {guard} q1\n")
}

#[test]
fn formulas_keep_their_truth_table_when_read_and_written() {
    // More than 64 variables leave every guard to BDD operations.
    let many: String = (0..70).map(|number| format!("z{number} ")).collect();
    for seed in 0..400 {
        let (text, expected) = formula(&mut fastrand::Rng::with_seed(seed), 4);
        for declared in ["", &many] {
            let read = automaton(&one_edge(declared, &text));
            assert_eq!(table(&read), expected, "{text}");
            let file = written(&read, Format::Mata).unwrap();
            assert_eq!(automaton(&file).partition, read.partition, "{text}\n{file}");
            assert_eq!(table(&automaton(&file)), expected, "{text}\n{file}");
        }
    }
}

#[test]
fn the_written_guard_does_not_depend_on_how_the_classes_are_split() {
    let all = VARIABLES.join(" ");
    for seed in 0..200 {
        let random = &mut fastrand::Rng::with_seed(seed);
        let ((guard, _), (cut, _)) = (formula(random, 3), formula(random, 3));
        let whole = written(&automaton(&one_edge(&all, &guard)), Format::Mata).unwrap();
        let parts =
            one_edge(&all, &format!("{guard} & {cut}")) + &format!("q0 !{cut} & {guard} q1\nq1 {cut} q2");
        let split = written(&automaton(&parts), Format::Mata).unwrap();
        assert!(split.starts_with(&whole), "{whole}\n{split}");
    }
}

fn parity(variables: std::ops::Range<usize>) -> String {
    if variables.len() == 1 {
        return format!("a{}", variables.start);
    }
    let middle = variables.start + variables.len() / 2;
    let (left, right) = (parity(variables.start..middle), parity(middle..variables.end));
    format!("({left} & !{right} | !{left} & {right})")
}

#[test]
fn guards_with_exponentially_many_paths_are_written_briefly() {
    let pairs = |inner: &str, outer: &str| {
        (0..60).map(|at| format!("(x{at} {inner} y{at})")).collect::<Vec<_>>().join(outer)
    };
    let equal = (0..40).map(|at| format!("(x{at} & y{at} | !x{at} & !y{at})")).collect::<Vec<_>>().join("&");
    let chain = (0..4000).map(|at| format!("a{at}")).collect::<Vec<_>>().join(" & ");
    for guard in [pairs("|", " & "), pairs("&", " | "), equal, parity(0..48), chain] {
        let read = automaton(&one_edge("", &guard));
        let file = written(&read, Format::Mata).unwrap();
        assert!(file.len() < 4 * guard.len(), "{} bytes for a guard of {}", file.len(), guard.len());
        assert_eq!(automaton(&file), read);
    }
}

#[test]
fn a_guard_with_no_short_form_is_refused() {
    let error = written(&automaton(&one_edge("", &parity(0..700))), Format::Mata).unwrap_err();
    assert!(error.to_string().contains("more than 262144 literals"), "{error}");
}

#[test]
fn variables_are_declared_as_marked_only_if_all_bear_the_marker() {
    let file = |guard| written(&automaton(&one_edge("", guard)), Format::Mata).unwrap();
    let ends = "%Initial q0\n%Final q1\n";
    assert_eq!(
        file("!a1&a2"),
        format!("@NFA-bits\n%Alphabet-enum a1 a2\n%Alphabet-marked\n{ends}q0 (a2 & !a1) q1\n")
    );
    assert_eq!(file("a1|x2"), format!("@NFA-bits\n%Alphabet-enum a1 x2\n{ends}q0 (x2 | a1) q1\n"));
}
