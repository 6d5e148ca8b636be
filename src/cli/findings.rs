//! The report of an audit, in words and as JSON. Rules go by their lines.

use std::fmt;

use serde::ser::{Serialize, SerializeMap, Serializer};
use serde_json::{Value, json};

use super::report::{Cost, Exit, counted, limit_name};
use crate::alphabet::{Domain, SymbolKind};
use crate::audit::{Cover, Question, Report, RuleId, Undecided};
use crate::budget::Stop;
use crate::error::printable;
use crate::format::rules::RuleFile;
use crate::language::Quoted;

/// In words, a rule is cut after so many characters, and a list of covers after so many lines.
const SHOWN_CHARACTERS: usize = 100;
const SHOWN_COVERS: usize = 10;

pub(super) struct Findings {
    /// The name of the file.
    pub(super) name: String,
    pub(super) file: RuleFile,
    pub(super) report: Report,
    pub(super) cost: Cost,
}

/// Each byte as the character with its value.
fn characters(word: &[u8]) -> impl Iterator<Item = char> + Clone {
    word.iter().map(|&byte| char::from(byte))
}

impl Findings {
    /// A finding comes first, since nothing that was left out could undo it.
    pub(super) fn exit(&self) -> Exit {
        match &self.report {
            report if report.has_findings() => Exit::Fails,
            report if !report.unreadable.is_empty() => Exit::BadInput,
            report if !report.undecided.is_empty() => Exit::Unknown,
            _ => Exit::Holds,
        }
    }

    fn line(&self, rule: RuleId) -> usize {
        self.file.rules[rule].line
    }

    fn lines(&self, rules: &[RuleId]) -> Vec<usize> {
        rules.iter().map(|&rule| self.line(rule)).collect()
    }

    /// "line 3" or "lines 3, 5", with at most `most` numbers.
    fn listed(&self, rules: &[RuleId], most: usize) -> String {
        let shown: Vec<String> = rules.iter().take(most).map(|&rule| self.line(rule).to_string()).collect();
        let more =
            if rules.len() > most { format!(" and {} more", rules.len() - most) } else { String::new() };
        format!("line{} {}{more}", if rules.len() == 1 { "" } else { "s" }, shown.join(", "))
    }

    fn reason(&self, open: &Undecided) -> String {
        let limit = match open.stop {
            Stop::Limit(limit) => limit.to_string(),
            Stop::Quota => "the work that --effort allows was spent".to_owned(),
        };
        let task = match open.question {
            Question::Compiled => "compiling it".to_owned(),
            Question::Compared => "comparing it with the other rules".to_owned(),
            Question::Everything => "asking whether it matches everything".to_owned(),
            Question::CoveredBy(other) => format!("asking whether line {} covers it", self.line(other)),
            Question::Fires => "asking whether it can fire".to_owned(),
            Question::Overlaps(other) => format!("asking whether it overlaps line {}", self.line(other)),
        };
        match open.further {
            0 => format!("{limit} while {task}"),
            further => format!("{limit} while {task}; {} open", counted(further as u64, "more question")),
        }
    }

    /// Says `what` of `rule`, and shows the rule beneath.
    fn entry(&self, f: &mut fmt::Formatter<'_>, rule: RuleId, what: fmt::Arguments<'_>) -> fmt::Result {
        let text = self.file.rules[rule].text();
        let shown = &text[..text.char_indices().nth(SHOWN_CHARACTERS).map_or(text.len(), |(at, _)| at)];
        let cut = if shown.len() < text.len() { "..." } else { "" };
        writeln!(f, "{}:{}: {what}\n    {}{cut}", printable(&self.name), self.line(rule), printable(shown))
    }

    fn summary(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let report = &self.report;
        let counts = [
            (report.nothing.len(), "matching nothing"),
            (report.everything.len(), "matching everything"),
            (report.equal.iter().map(Vec::len).sum(), "equal to another"),
            (report.covered.len(), "covered"),
            (report.never_fire.len(), "never firing"),
            (report.overlaps.len(), if report.overlaps.len() == 1 { "overlap" } else { "overlaps" }),
            (report.unreadable.len(), "unreadable"),
            (report.undecided.len(), "undecided"),
        ];
        let found: Vec<String> = counts
            .iter()
            .filter(|(count, _)| *count > 0)
            .map(|(count, what)| format!("{count} {what}"))
            .collect();
        f.write_str(&counted(self.file.rules.len() as u64, "rule"))?;
        if self.file.comments > 0 {
            write!(f, " and {}", counted(self.file.comments as u64, "comment"))?;
        }
        writeln!(f, ": {}", if found.is_empty() { "clean".to_owned() } else { found.join(", ") })
    }
}

impl fmt::Display for Findings {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (report, name) = (&self.report, printable(&self.name));
        for &rule in &report.nothing {
            self.entry(f, rule, format_args!("matches nothing"))?;
        }
        for &rule in &report.everything {
            self.entry(f, rule, format_args!("matches everything"))?;
        }
        for group in &report.equal {
            self.entry(f, group[0], format_args!("equal to {}", self.listed(&group[1..], usize::MAX)))?;
        }
        for Cover { rule, by } in &report.covered {
            let each = if by.len() > 1 { "each of " } else { "" };
            self.entry(f, *rule, format_args!("covered by {each}{}", self.listed(by, SHOWN_COVERS)))?;
        }
        for Cover { rule, by } in &report.never_fire {
            let (lines, together) =
                (self.listed(by, usize::MAX), if by.len() > 1 { " together" } else { "" });
            self.entry(f, *rule, format_args!("never fires: covered by {lines}{together}"))?;
        }
        for overlap in &report.overlaps {
            let [first, second] = overlap.rules.map(|rule| self.line(rule));
            let word: String = characters(&overlap.word).collect();
            writeln!(
                f,
                "{name}:{first}: overlaps line {second} on {}",
                Quoted(&word, SymbolKind::Characters(Domain::Bytes))
            )?;
        }
        for (rule, fault) in &report.unreadable {
            writeln!(f, "{name}:{}: unreadable: {fault}", self.line(*rule))?;
        }
        for open in &report.undecided {
            self.entry(f, open.rule, format_args!("undecided: {}", self.reason(open)))?;
        }
        self.summary(f)
    }
}

/// The items of an iterator as an array that is never stored.
struct Each<I>(I);

impl<I: Iterator<Item: Serialize> + Clone> Serialize for Each<I> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_seq(self.0.clone())
    }
}

#[derive(serde::Serialize)]
struct SharedWord<W> {
    lines: [usize; 2],
    witness: W,
}

impl Serialize for Findings {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let report = &self.report;
        let cover = |cover: &Cover| json!({"line": self.line(cover.rule), "by": self.lines(&cover.by)});
        let overlaps = report.overlaps.iter().map(|overlap| SharedWord {
            lines: overlap.rules.map(|rule| self.line(rule)),
            witness: Each(characters(&overlap.word)),
        });
        let unreadable = report
            .unreadable
            .iter()
            .map(|(rule, fault)| json!({"line": self.line(*rule), "reason": fault.cause()}));
        let undecided = report.undecided.iter().map(|open| -> Value {
            let gave_up = if let Stop::Limit(limit) = open.stop { limit_name(limit) } else { "effort" };
            json!({"line": self.line(open.rule), "gave_up": gave_up, "reason": self.reason(open)})
        });
        let holds = match self.exit() {
            Exit::Holds => Some(true),
            Exit::Fails => Some(false),
            Exit::BadInput | Exit::Unknown => None,
        };
        let mut map = serializer.serialize_map(None)?;
        map.serialize_entry("holds", &holds)?;
        map.serialize_entry("rules", &self.file.rules.len())?;
        map.serialize_entry("comments", &self.file.comments)?;
        map.serialize_entry("nothing", &self.lines(&report.nothing))?;
        map.serialize_entry("everything", &self.lines(&report.everything))?;
        map.serialize_entry("equal", &Each(report.equal.iter().map(|group| self.lines(group))))?;
        map.serialize_entry("covered", &Each(report.covered.iter().map(cover)))?;
        map.serialize_entry("never_fire", &Each(report.never_fire.iter().map(cover)))?;
        map.serialize_entry("overlaps", &Each(overlaps))?;
        map.serialize_entry("unreadable", &Each(unreadable))?;
        map.serialize_entry("undecided", &Each(undecided))?;
        if !self.file.warnings.is_empty() {
            map.serialize_entry("warnings", &self.file.warnings)?;
        }
        map.serialize_entry("searches", &report.searches)?;
        map.serialize_entry("stats", &self.cost)?;
        map.end()
    }
}
