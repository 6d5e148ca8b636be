//! AT&T text, from OpenFst, foma and HFST.
//!
//! The dialects differ in whether a fourth column is a label or a weight, in the labels that read
//! nothing, and in the initial state. Where a file leaves the first open it is refused; where it
//! leaves another open, the usual reading comes with a warning.

use std::borrow::Cow;

use ahash::AHashMap;

use super::Format;
use super::names::numeral;
use super::sketch::Sketch;
use super::spelling::Spelled;
use super::text::{Input, Printer, fault, put, quoted};
use crate::alphabet::{Labels, OTHER};
use crate::error::{Error, Result};
use crate::nfa::{Labelled, State};

const EPSILONS: [&str; 2] = ["@0@", "@_EPSILON_SYMBOL_@"];
/// The usual names of epsilon in OpenFst's symbol tables. To foma and HFST they are symbols.
const OPENFST_EPSILONS: [&str; 2] = ["<eps>", "<epsilon>"];
const HFST_ESCAPES: [(&str, &str); 3] = [(" ", "@_SPACE_@"), ("\t", "@_TAB_@"), (":", "@_COLON_@")];

fn is_foma_or_hfst(dialect: Format) -> bool {
    matches!(dialect, Format::Foma | Format::Hfst)
}

fn is_epsilon(label: &str, dialect: Format) -> bool {
    EPSILONS.contains(&label) || (OPENFST_EPSILONS.contains(&label) && !is_foma_or_hfst(dialect))
}

/// Whether foma and HFST give `label` a meaning that no set of symbols has.
fn is_special(label: &str) -> bool {
    let is_flag =
        matches!(label.as_bytes(), [b'@', b'P' | b'N' | b'R' | b'D' | b'C' | b'U' | b'E', b'.', .., b'@']);
    is_flag || label == "@_UNKNOWN_SYMBOL_@"
}

fn is_number(label: &str) -> bool {
    numeral(label) == Some(label)
}

/// Up to six columns, and how many there are. Any white space separates them, unless tabs enclose
/// a symbol with spaces or, where an edge may have two labels, the empty spelling of epsilon.
fn columns(line: &str, twice: bool) -> ([&str; 6], usize) {
    fn collect<'t>(texts: impl Iterator<Item = &'t str>) -> ([&'t str; 6], usize) {
        let mut columns = [""; 6];
        let count = columns.iter_mut().zip(texts).map(|(column, text)| *column = text).count();
        (columns, count)
    }
    if line.contains(' ') || line.contains("\t\t") {
        let ([source, target, symbol, again, weight, more], count) =
            collect(line.trim_ascii_start().splitn(6, '\t'));
        let is_empty = |label: &str| label.is_empty() || EPSILONS.contains(&label);
        let symbol = match again.strip_prefix(symbol) {
            _ if twice && count > 3 && is_empty(symbol) && is_empty(again) => Some(EPSILONS[0]),
            Some(padding) if symbol.contains(' ') && padding.trim_ascii().is_empty() => Some(symbol),
            _ => None,
        };
        if let Some(symbol) = numeral(source).and(numeral(target)).and(symbol) {
            let rest = [weight, more].into_iter().flat_map(str::split_ascii_whitespace);
            return collect([source, target, symbol, symbol].into_iter().chain(rest));
        }
    }
    collect(line.split_ascii_whitespace())
}

struct Reader<'s, 'a> {
    sketch: &'s mut Sketch<'a>,
    dialect: Format,
    /// Whether edges have two labels, once that is known.
    twice: Option<bool>,
    /// The first line, if it begins with another state than 0.
    late_start: Option<usize>,
    /// The first line with the label `0`, with one of [`OPENFST_EPSILONS`], and with a weight that is dropped.
    zero: Option<usize>,
    named_epsilon: Option<usize>,
    weighted: Option<usize>,
    /// For each state with an infinite final weight, how many accepting states were listed before it.
    revoked: AHashMap<State, usize>,
}

pub(super) fn read(input: Input<'_>, dialect: Format, sketch: &mut Sketch<'_>) -> Result<Labels> {
    let twice = (dialect != Format::Att).then_some(has_two_labels(dialect));
    let (late_start, zero, named_epsilon, weighted, revoked) = Default::default();
    let mut reader = Reader { sketch, dialect, twice, late_start, zero, named_epsilon, weighted, revoked };
    input.for_each_line(|number, line| reader.line(number, line))?;
    let Reader { twice, late_start, zero, named_epsilon, weighted, revoked, .. } = reader;
    let mut listed = 0;
    sketch.draft.accepting.retain(|state| {
        listed += 1;
        revoked.get(state).is_none_or(|&before| listed > before)
    });
    if sketch.draft.initial.is_empty() {
        sketch.warn(1, "the file is empty, which is read as the automaton that accepts nothing");
    }
    if let Some(line) = weighted {
        sketch.warn(line, "weights are dropped: a word is accepted whatever its weight");
    }
    if dialect == Format::Att && twice != Some(false) {
        let start =
            "the first line's state is read as initial, as in OpenFst, but foma and HFST start at state 0";
        let epsilon = "this label is read as epsilon, as in OpenFst, but to foma and HFST it is a symbol";
        for (line, cause) in [(late_start, start), (named_epsilon, epsilon)] {
            if let Some(line) = line {
                sketch.warn(line, format!("{cause}; choose with --from openfst-transducer, foma or hfst"));
            }
        }
    }
    let numeric = sketch.labels.iter().all(is_number);
    let zero_is_epsilon = numeric
        && match dialect {
            Format::Att => twice != Some(true),
            dialect => matches!(dialect, Format::OpenFst | Format::OpenFstTransducer),
        };
    if let Some(line) = zero.filter(|_| numeric && dialect == Format::Att) {
        let cause = match zero_is_epsilon {
            true => "the label 0 is read as OpenFst's epsilon; if it is a symbol, use --from openfst-symbols",
            false => {
                "the label 0 is read as a symbol, as in foma; if it is epsilon, use --from openfst-transducer"
            }
        };
        sketch.warn(line, cause);
    }
    sketch.symbols(|label| {
        let mut name = Cow::from(label);
        if matches!(dialect, Format::Att | Format::Hfst) && label.contains("@_") {
            HFST_ESCAPES.iter().for_each(|(plain, escape)| name = name.replace(escape, plain).into());
        }
        (!(is_epsilon(label, dialect) || (zero_is_epsilon && label == "0"))).then_some(name)
    })
}

fn has_two_labels(dialect: Format) -> bool {
    !matches!(dialect, Format::OpenFst | Format::OpenFstSymbols)
}

fn transducer(input: &str, output: &str) -> Error {
    fault(format!("the edge turns {} into {}; transducers are not supported", quoted(input), quoted(output)))
}

impl Reader<'_, '_> {
    fn line(&mut self, number: usize, line: &str) -> Result<()> {
        let (fields, count) = columns(line, self.twice != Some(false));
        let malformed = || {
            let labels = if self.twice == Some(true) { "label label" } else { "label" };
            fault(format!(
                "expected `source target {labels} [weight]` or `state [weight]`, found {}",
                quoted(line.trim_ascii())
            ))
        };
        let state = |text| numeral(text).ok_or_else(malformed);
        let (source, edge, weight) = match fields[..count] {
            [] => return Ok(()),
            ["--"] => return Err(fault("a second automaton begins here; give each a file of its own")),
            [accepting] => (state(accepting)?, None, None),
            [accepting, weight] => (state(accepting)?, None, Some(weight)),
            [source, target, label, ref rest @ ..] => {
                let (source, target) = (state(source)?, state(target)?);
                let twice = self.twice.unwrap_or(!rest.is_empty());
                let is_guess = self.dialect == Format::Att;
                let dialect = self.dialect;
                let is_label = |output: &str| {
                    output == label || (is_epsilon(label, dialect) && is_epsilon(output, dialect))
                };
                let weight = match (twice, rest) {
                    (false, []) => None,
                    (true, [output, weight @ ..]) if is_label(output) && weight.len() <= 1 => {
                        weight.first().copied()
                    }
                    (false, [weight]) if !is_guess => Some(*weight),
                    (_, [fourth]) if is_guess && fourth.parse::<f64>().is_ok() => return Err(ambiguous()),
                    (true, []) if is_guess => return Err(ambiguous()),
                    (true, [output] | [output, _]) => return Err(transducer(label, output)),
                    _ => return Err(malformed()),
                };
                self.twice = Some(twice);
                (source, Some((label, target)), weight)
            }
        };
        if self.sketch.draft.initial.is_empty() {
            self.late_start = (source != "0").then_some(number);
            self.sketch.initial(if is_foma_or_hfst(self.dialect) { "0" } else { source })?;
        }
        let present = weight.map_or(Ok(true), |weight| self.is_finite(number, weight))?;
        match edge {
            None if present => self.sketch.accepting(source)?,
            None => drop(self.revoked.insert(self.sketch.state(source)?, self.sketch.draft.accepting.len())),
            Some((label, _)) if is_special(label) => {
                return Err(fault(format!("the special symbol {} is not supported", quoted(label))));
            }
            Some((label, target)) if present => {
                self.zero = self.zero.or((label == "0").then_some(number));
                self.named_epsilon =
                    self.named_epsilon.or(OPENFST_EPSILONS.contains(&label).then_some(number));
                self.sketch.edge(source, label, target)?;
            }
            Some((label, _)) => drop(self.sketch.label(label)?),
        }
        Ok(())
    }

    /// An infinite weight is how OpenFst writes that an edge or acceptance is absent.
    fn is_finite(&mut self, number: usize, weight: &str) -> Result<bool> {
        let value = weight.parse::<f64>().ok().filter(|value| !value.is_nan());
        let value = value.ok_or_else(|| fault(format!("expected a weight, found {}", quoted(weight))))?;
        if value != 0.0 && value != f64::INFINITY {
            self.weighted.get_or_insert(number);
        }
        Ok(value != f64::INFINITY)
    }
}

fn ambiguous() -> Error {
    fault(
        "the fourth column could be a weight or a second label; use --from openfst for a weighted \
         acceptor (transducers are not supported)",
    )
}

/// Refuses the symbols that `dialect` has no way to write, and escapes the others.
fn adapt_symbols(spelled: &mut Spelled, dialect: Format) -> Result<()> {
    let is_reserved = |symbol: &str| match symbol {
        OTHER => !(dialect == Format::Att || is_foma_or_hfst(dialect)),
        _ => is_epsilon(symbol, dialect) || is_special(symbol) || symbol.contains("@_"),
    };
    spelled
        .require_on_a_line(|symbol| !symbol.is_empty() && !is_reserved(symbol), "that name is reserved")?;
    match dialect {
        Format::Att | Format::Hfst => {
            for (plain, escape) in &HFST_ESCAPES[..2] {
                spelled.symbols.iter_mut().for_each(|symbol| *symbol = symbol.replace(plain, escape));
            }
        }
        Format::Foma | Format::OpenFstSymbols => {}
        _ if spelled.symbols.iter().all(|symbol| is_number(symbol)) => {
            spelled.require(|symbol| symbol != "0", "among numbers it is epsilon; use openfst-symbols")?;
        }
        _ => {}
    }
    spelled.require(
        |symbol| !symbol.contains(|c: char| c.is_ascii_whitespace() && (c, dialect) != (' ', Format::Foma)),
        "white space separates columns; hfst has escapes",
    )
}

pub(super) fn write(automaton: &Labelled, dialect: Format, out: &mut Printer<'_>) -> Result<()> {
    let mut spelled = Spelled::new(automaton, dialect, out.budget)?;
    adapt_symbols(&mut spelled, dialect)?;
    let start = spelled.start_and_keep_alphabet(out.budget)?;
    // OpenFst starts at the first line's state and foma at state 0, so the start trades places with 0.
    let traded = |state: State| {
        if state == start {
            0
        } else if state == 0 {
            start
        } else {
            state
        }
    };
    let (mut row, mut meter) = (Vec::new(), out.budget.meter());
    let twice = has_two_labels(dialect);
    let edge = |out: &mut Printer<'_>, source: State, label: &str, target: State| {
        let (gap, again) = if twice { ("\t", label) } else { ("", "") };
        out.written.transitions += 1;
        put!(out, source, "\t", target, "\t", label, gap, again, "\n")
    };
    for number in 0..spelled.state_count() {
        spelled.row(traded(number), &mut row, &mut meter)?;
        for &(symbol, target) in &row {
            edge(out, number, &spelled.symbols[symbol as usize], traded(target))?;
        }
        if spelled.accepts(traded(number)) {
            put!(out, number, "\n")?;
        } else if number == 0 && row.is_empty() {
            // The language is empty, but the start needs a line. A loop changes nothing.
            match spelled.symbols.first() {
                Some(symbol) => edge(out, 0, symbol, 0)?,
                None if matches!(dialect, Format::Att | Format::Foma | Format::Hfst) => {
                    edge(out, 0, "@0@", 0)?
                }
                None => put!(out, "0\tInfinity\n")?,
            }
        }
    }
    Ok(())
}
