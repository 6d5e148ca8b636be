//! What `info` tells, as JSON and in words.

use std::fmt;

use lazyfa::{Alphabet, AlphabetKind, Facts, Fit, Format, printable};
use serde::Serialize;
use serde::ser::SerializeMap;
use serde_json::{Value, json};

/// `count` things, for people.
pub(super) fn counted(count: u64, thing: &str) -> String {
    format!("{count} {thing}{}", if count == 1 { "" } else { "s" })
}

#[derive(Serialize)]
struct Symbols<'a> {
    kind: &'static str,
    classes: usize,
    #[serde(skip_serializing_if = "Option::is_none")]
    symbols: Option<Vec<&'a str>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    variables: Option<Vec<&'a str>>,
}

impl<'a> Symbols<'a> {
    fn of(alphabet: &'a Alphabet) -> Self {
        let bare = |kind| Symbols { kind, classes: alphabet.class_count(), symbols: None, variables: None };
        match alphabet.kind() {
            AlphabetKind::Unicode => bare("unicode"),
            AlphabetKind::Bytes => bare("bytes"),
            AlphabetKind::Bits => Symbols { variables: Some(alphabet.names().collect()), ..bare("bits") },
            _ => Symbols { symbols: Some(alphabet.names().collect()), ..bare("names") },
        }
    }
}

impl fmt::Display for Symbols<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        const LISTED: usize = 12;
        let list = |names: &[&str], what: &str| {
            let more = if names.len() > LISTED { " ..." } else { "" };
            let first = printable(&names[..names.len().min(LISTED)].join(" "));
            format!("{} ({first}{more})", counted(names.len() as u64, what))
        };
        match (&self.symbols, &self.variables) {
            (Some(symbols), _) => f.write_str(&list(symbols, "named symbol")),
            (_, Some(variables)) => write!(f, "bit vectors over {}", list(variables, "variable")),
            _ => f.write_str(if self.kind == "bytes" { "bytes" } else { "Unicode characters" }),
        }
    }
}

pub(super) fn fields<M: SerializeMap>(
    facts: &Facts,
    format: Option<Format>,
    map: &mut M,
) -> Result<(), M::Error> {
    #[derive(Serialize)]
    struct Methods {
        sequential: Value,
        gate: Value,
    }
    let fit = |fit: &Fit| json!({"applies": fit.applies, "detail": fit.detail});
    map.serialize_entry("format", &format.map(Format::name))?;
    map.serialize_entry("states", &facts.size.states)?;
    map.serialize_entry("transitions", &facts.size.transitions)?;
    map.serialize_entry("epsilon_transitions", &facts.epsilon_transitions)?;
    map.serialize_entry("initial_states", &facts.initial_states)?;
    map.serialize_entry("accepting_states", &facts.accepting_states)?;
    map.serialize_entry("useful_states", &facts.useful_states)?;
    map.serialize_entry("alphabet", &Symbols::of(&facts.alphabet))?;
    map.serialize_entry("deterministic", &facts.deterministic)?;
    map.serialize_entry("min_length", &facts.min_length)?;
    map.serialize_entry("max_length", &facts.max_length)?;
    map.serialize_entry("components", &facts.components)?;
    map.serialize_entry("largest_component", &facts.largest_component)?;
    map.serialize_entry(
        "pow_sc",
        &json!({"forward": facts.pow_sc_forward, "reverse": facts.pow_sc_reverse}),
    )?;
    map.serialize_entry("methods", &Methods { sequential: fit(&facts.sequential), gate: fit(&facts.gate) })
}

pub(super) fn describe(facts: &Facts, format: Option<Format>, f: &mut fmt::Formatter<'_>) -> fmt::Result {
    let Facts { size, initial_states: initial, accepting_states: accepting, useful_states: useful, .. } =
        facts;
    if let Some(format) = format {
        writeln!(f, "format: {format}")?;
    }
    writeln!(f, "states: {} ({initial} initial, {accepting} accepting, {useful} useful)", size.states)?;
    writeln!(f, "transitions: {} ({} epsilon)", size.transitions, facts.epsilon_transitions)?;
    let symbols = Symbols::of(&facts.alphabet);
    writeln!(f, "alphabet: {symbols}\nsymbol classes: {}", symbols.classes)?;
    writeln!(f, "deterministic: {}", if facts.deterministic { "yes" } else { "no" })?;
    match (facts.min_length, facts.max_length) {
        (None, _) => writeln!(f, "word lengths: none, the language is empty"),
        (Some(min), None) => writeln!(f, "word lengths: {min} to infinite"),
        (Some(min), Some(max)) => writeln!(f, "word lengths: {min} to {max}"),
    }?;
    let largest = counted(facts.largest_component as u64, "state");
    writeln!(f, "components: {} (the largest has {largest})", facts.components)?;
    writeln!(f, "powSC: {} forward, {} reverse", facts.pow_sc_forward, facts.pow_sc_reverse)?;
    [("sequential", &facts.sequential), ("gate", &facts.gate)].into_iter().try_for_each(|(method, fit)| {
        let verdict =
            fit.applies.map_or("unknown", |applies| if applies { "applies" } else { "does not apply" });
        writeln!(f, "method {method}: {verdict} ({})", fit.detail)
    })
}
