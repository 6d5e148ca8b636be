//! The audit of a list of patterns, which go by their indices.

use std::collections::BTreeMap;

use lazyfa::{Audit, Cover, Slashes};
use pyo3::prelude::*;
use pyo3::types::PyDict;

use crate::call::{Call, natural};
use crate::errors::input_error;
use crate::text::dialect_named;

#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub(crate) struct Settings<'py> {
    dialect: String,
    flags: String,
    search: bool,
    first_match: bool,
    overlaps: bool,
    effort: Bound<'py, PyAny>,
}

/// The fields of `Findings`. The library's only warning here is of blanks, which a list has on purpose.
#[pyfunction]
pub(crate) fn audit<'py>(
    py: Python<'py>,
    call: &Call,
    patterns: Vec<String>,
    settings: Settings<'py>,
) -> PyResult<Bound<'py, PyDict>> {
    let audit = Audit::new()
        .dialect(dialect_named(&settings.dialect)?)
        .flags(settings.flags)
        .slashes(Slashes::Literal)
        .whole(!settings.search)
        .first_match(settings.first_match)
        .overlaps(settings.overlaps)
        .effort(natural("effort", &settings.effort)?)
        .threads(call.threads)
        .limits(call.limits.clone());
    let found = call.run(py, |_| audit.patterns(patterns))?;

    let indices = |lines: &Vec<usize>| Vec::from_iter(lines.iter().map(|line| line - 1));
    let covers = |covers: &[Cover]| {
        BTreeMap::from_iter(covers.iter().map(|cover| (cover.line - 1, indices(&cover.by))))
    };
    let overlaps = found
        .overlaps
        .iter()
        .map(|pair| ((pair.lines[0] - 1, pair.lines[1] - 1), String::from_utf8_lossy(&pair.text)));
    let unreadable =
        found.unreadable.iter().map(|(line, fault)| (line - 1, input_error(py, fault).into_value(py)));
    let undecided = found.undecided.iter().map(|rule| (rule.line - 1, rule.to_string()));

    let fields = PyDict::new(py);
    fields.set_item("holds", found.holds())?;
    fields.set_item("nothing", indices(&found.nothing))?;
    fields.set_item("everything", indices(&found.everything))?;
    fields.set_item("equal", Vec::from_iter(found.equal.iter().map(indices)))?;
    fields.set_item("covered", covers(&found.covered))?;
    fields.set_item("never_fire", covers(&found.never_fire))?;
    fields.set_item("overlaps", BTreeMap::from_iter(overlaps))?;
    fields.set_item("unreadable", BTreeMap::from_iter(unreadable))?;
    fields.set_item("undecided", BTreeMap::from_iter(undecided))?;
    Ok(fields)
}
