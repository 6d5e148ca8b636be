//! From an automaton to a file in any format.
//!
//! The output depends only on the alphabet, the states' numbers and which symbols lead where. A
//! format that cannot hold the language refuses before it writes anything.

use std::io::Write;

use super::text::{Printer, Tally, put};
use super::{Format, aldebaran, att, dot, jflap, mata, rabit, regex, timbuk};
use crate::alphabet::OTHER;
use crate::budget::Budget;
use crate::error::Result;
use crate::nfa::Labelled;

/// Writes `automaton` to `out`, which needs no buffer of its own.
pub(crate) fn write(
    automaton: &Labelled,
    format: Format,
    out: &mut dyn Write,
    budget: &Budget,
) -> Result<Tally> {
    // Formats disagree about epsilon, and Mata's own reader takes it for a symbol.
    let direct;
    let automaton = if !format.is_picture() && automaton.nfa.has_epsilon() {
        direct = Labelled::new(automaton.nfa.without_epsilon(budget)?, automaton.partition.clone());
        &direct
    } else {
        automaton
    };
    let out = &mut Printer::new(out, budget);
    if automaton.partition.reads_other() && !format.is_att() && format != Format::Regex {
        let warning = format!("only lazyfa reads `{OTHER}` in the format {format} as any other symbol");
        out.written.warnings.push(warning);
    }
    match format {
        Format::Mata => mata::write(automaton, out),
        Format::Vata => mata::write_vata(automaton, out),
        Format::Timbuk => timbuk::write(automaton, out),
        Format::Aldebaran | Format::Aldebaran1 => aldebaran::write(automaton, format, out),
        Format::Rabit | Format::Rabit1 => rabit::write(automaton, format, out),
        Format::Att
        | Format::OpenFst
        | Format::OpenFstSymbols
        | Format::OpenFstTransducer
        | Format::Foma
        | Format::Hfst => att::write(automaton, format, out),
        Format::Jflap => jflap::write(automaton, out),
        Format::Dot => dot::write(automaton, out),
        Format::Svg => dot::draw(automaton, out),
        Format::Regex => put!(out, regex::pattern(automaton, budget)?.as_str(), "\n"),
    }?;
    out.flush()?;
    Ok(std::mem::take(&mut out.written))
}
