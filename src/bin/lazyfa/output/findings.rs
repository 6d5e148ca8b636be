//! The findings of an audit as JSON. The field names are a promise to scripts.

use lazyfa::{Cover, Findings};
use serde::ser::{Serialize, SerializeMap, Serializer};
use serde_json::json;

use super::json::Each;
use super::report::{Cost, Exit, limit_name};

pub(crate) struct AuditReport {
    pub(crate) findings: Findings,
    pub(crate) is_over_bytes: bool,
    pub(crate) cost: Cost,
}

impl AuditReport {
    pub(crate) fn exit(&self) -> Exit {
        match self.findings.holds() {
            Some(true) => Exit::Holds,
            Some(false) => Exit::Fails,
            None if self.findings.unreadable.is_empty() => Exit::Unknown,
            None => Exit::BadInput,
        }
    }
}

#[derive(serde::Serialize)]
struct SharedWord {
    lines: [usize; 2],
    witness: Vec<char>,
}

impl Serialize for AuditReport {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let findings = &self.findings;
        let cover = |cover: &Cover| json!({"line": cover.line, "by": cover.by});
        let symbols = |text: &[u8]| match self.is_over_bytes {
            true => Vec::from_iter(text.iter().map(|&byte| char::from(byte))),
            false => String::from_utf8_lossy(text).chars().collect(),
        };
        let overlaps = findings
            .overlaps
            .iter()
            .map(|overlap| SharedWord { lines: overlap.lines, witness: symbols(&overlap.text) });
        let unreadable =
            findings.unreadable.iter().map(|(line, fault)| json!({"line": line, "reason": fault.cause()}));
        let undecided = findings.undecided.iter().map(|open| {
            let gave_up = open.limit().map_or("effort", limit_name);
            json!({"line": open.line, "gave_up": gave_up, "reason": open.to_string()})
        });
        let mut map = serializer.serialize_map(None)?;
        map.serialize_entry("holds", &findings.holds())?;
        map.serialize_entry("rules", &findings.rules())?;
        map.serialize_entry("comments", &findings.comments())?;
        map.serialize_entry("nothing", &findings.nothing)?;
        map.serialize_entry("everything", &findings.everything)?;
        map.serialize_entry("equal", &findings.equal)?;
        map.serialize_entry("covered", &Each(findings.covered.iter().map(cover)))?;
        map.serialize_entry("never_fire", &Each(findings.never_fire.iter().map(cover)))?;
        map.serialize_entry("overlaps", &Each(overlaps))?;
        map.serialize_entry("unreadable", &Each(unreadable))?;
        map.serialize_entry("undecided", &Each(undecided))?;
        if !findings.warnings().is_empty() {
            map.serialize_entry("warnings", findings.warnings())?;
        }
        map.serialize_entry("searches", &findings.searches)?;
        map.serialize_entry("stats", &self.cost)?;
        map.end()
    }
}
