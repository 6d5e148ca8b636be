//! From a file in any format to an automaton.

use super::hiding::Hidden;
use super::sketch::Sketch;
use super::text::{Input, fault};
use super::{Format, ReadOptions, aldebaran, att, dot, jflap, mata, rabit, timbuk};
use crate::budget::Budget;
use crate::error::{Error, Result};
use crate::nfa::Labelled;

/// An automaton fresh from a file. It may have epsilon edges.
#[derive(Debug)]
pub(crate) struct Parsed {
    pub(crate) automaton: Labelled,
    pub(crate) format: Format,
    /// Readings that the user may not have meant, as input errors that name the file.
    pub(crate) warnings: Vec<Error>,
    /// The requests to hide that matched a label.
    pub(crate) matched: Vec<Hidden>,
}

pub(crate) fn read(input: Input<'_>, options: &ReadOptions, budget: &Budget) -> Result<Parsed> {
    let name = input.name().to_owned();
    let load = || -> Result<Parsed> {
        let format = options.format.map_or_else(|| Format::recognise(&name, input.head()), Ok)?;
        let mut sketch = Sketch::new(input.expected_lines(), options, budget);
        let labels = match format {
            // In AT&T text, and only there, an empty file is an automaton.
            _ if input.head().is_empty() && !format.is_att() => return Err(fault("the file is empty")),
            Format::Mata | Format::Vata => mata::read(input, &mut sketch)?,
            Format::Timbuk => timbuk::read(input, &mut sketch)?,
            Format::Aldebaran | Format::Aldebaran1 => aldebaran::read(input, format, &mut sketch)?,
            Format::Rabit | Format::Rabit1 => rabit::read(input, format, &mut sketch)?,
            Format::Att
            | Format::OpenFst
            | Format::OpenFstSymbols
            | Format::OpenFstTransducer
            | Format::Foma
            | Format::Hfst => att::read(input, format, &mut sketch)?,
            Format::Jflap => jflap::read(input, &mut sketch)?,
            Format::Dot => dot::read(input, &mut sketch)?,
            Format::Regex => {
                return Err(fault(format!(
                    "the format {format} is written but not read; read its line as a pattern"
                )));
            }
            Format::Svg => {
                return Err(fault(format!(
                    "the format {format} is written but not read; read the picture's dot source instead"
                )));
            }
        };
        let (automaton, warnings, matched) = sketch.finish(&labels)?;
        let warnings = warnings.into_iter().map(|warning| warning.in_file(&name)).collect();
        Ok(Parsed { automaton, format, warnings, matched })
    };
    load().map_err(|error| error.in_file(&name))
}
