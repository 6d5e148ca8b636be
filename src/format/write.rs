//! From an automaton to a file in any format.
//!
//! The output depends only on the alphabet, the states' numbers and which symbols lead where. A
//! format that cannot hold the language refuses before it writes anything.

use std::io::Write;
use std::path::Path;

use super::printer::Printer;
use super::{Format, aldebaran, att, graphviz, jflap, mata, rabit, replace_file, timbuk};
use crate::alphabet::OTHER;
use crate::budget::Budget;
use crate::error::Result;
use crate::nfa::Labelled;

/// What there is to tell of a file that was written.
#[derive(Debug, Default)]
pub(crate) struct Written {
    /// The transitions in the file. The arrows of a picture are not counted.
    pub(crate) transitions: u64,
    /// What other tools will misread. Each is safe to print.
    pub(crate) warnings: Vec<String>,
}

/// Writes `automaton` to `out`, which needs no buffer of its own.
pub(crate) fn write(
    automaton: &Labelled,
    format: Format,
    out: &mut dyn Write,
    budget: &Budget,
) -> Result<Written> {
    // Formats disagree about epsilon, and Mata's own reader takes it for a symbol.
    let direct;
    let automaton = if !format.is_picture() && automaton.nfa.has_epsilon() {
        direct = Labelled::new(automaton.nfa.without_epsilon(budget)?, automaton.partition.clone());
        &direct
    } else {
        automaton
    };
    let out = &mut Printer::new(out, budget);
    if automaton.partition.reads_other() && !format.is_att() {
        let warning = format!("only lazyfa reads `{OTHER}` in the format {format} as any other symbol");
        out.written.warnings.push(warning);
    }
    match format {
        Format::Mata => mata::write(automaton, out),
        Format::Vata => mata::write_vata(automaton, out),
        Format::Timbuk => timbuk::write(automaton, out),
        Format::Aldebaran => aldebaran::write(automaton, out),
        Format::Rabit => rabit::write(automaton, out),
        Format::Att
        | Format::OpenFst
        | Format::OpenFstSymbols
        | Format::OpenFstTransducer
        | Format::Foma
        | Format::Hfst => att::write(automaton, format, out),
        Format::Jflap => jflap::write(automaton, out),
        Format::Dot => graphviz::write(automaton, out),
        Format::Svg => graphviz::draw(automaton, out),
    }?;
    out.flush()?;
    Ok(std::mem::take(&mut out.written))
}

/// Writes `automaton` to a file as [`replace_file`] does: whole or not at all.
pub(crate) fn write_path(automaton: &Labelled, format: Format, path: &Path, budget: &Budget) -> Result<()> {
    replace_file(path, |out| write(automaton, format, out, budget).map(drop))
}
