//! The findings in words.

use std::fmt;

use super::findings::{Cover, Findings, Overlap, Question, Undecided};
use crate::alphabet::{Domain, SymbolKind};
use crate::error::printable;
use crate::language::Quoted;

/// A rule is cut after so many characters, and a list of covers after so many lines.
const SHOWN_CHARACTERS: usize = 100;
const SHOWN_COVERS: usize = 10;

fn counted(count: usize, thing: &str) -> String {
    format!("{count} {thing}{}", if count == 1 { "" } else { "s" })
}

/// "line 3" or "lines 3, 5", with at most `most` numbers.
fn listed(lines: &[usize], most: usize) -> String {
    let shown: Vec<String> = lines.iter().take(most).map(usize::to_string).collect();
    let more = if lines.len() > most { format!(" and {} more", lines.len() - most) } else { String::new() };
    format!("line{} {}{more}", if lines.len() == 1 { "" } else { "s" }, shown.join(", "))
}

impl fmt::Display for Undecided {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.limit() {
            Some(limit) => write!(f, "{limit} while "),
            None => f.write_str("the work that --effort allows was spent while "),
        }?;
        match self.question {
            Question::Compiled => f.write_str("compiling it"),
            Question::Compared => f.write_str("comparing it with the other rules"),
            Question::Everything => f.write_str("asking whether it matches everything"),
            Question::CoveredBy(other) => write!(f, "asking whether line {other} covers it"),
            Question::Fires => f.write_str("asking whether it can fire"),
            Question::Overlaps(other) => write!(f, "asking whether it overlaps line {other}"),
        }?;
        if self.further == 0 {
            Ok(())
        } else {
            write!(f, "; {} open", counted(self.further, "more question"))
        }
    }
}

impl Findings {
    /// Says `what` of the rule on `line`, and shows the rule beneath.
    fn entry(&self, f: &mut fmt::Formatter<'_>, line: usize, what: fmt::Arguments<'_>) -> fmt::Result {
        let rules = &self.file.rules;
        let text =
            rules.binary_search_by_key(&line, |rule| rule.line).map_or("".into(), |at| rules[at].text());
        let shown = &text[..text.char_indices().nth(SHOWN_CHARACTERS).map_or(text.len(), |(at, _)| at)];
        let cut = if shown.len() < text.len() { "..." } else { "" };
        writeln!(f, "{}:{line}: {what}\n    {}{cut}", printable(&self.file.name), printable(shown))
    }

    fn summary(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let counts = [
            (self.nothing.len(), "matching nothing"),
            (self.everything.len(), "matching everything"),
            (self.equal.iter().map(Vec::len).sum(), "equal to another"),
            (self.covered.len(), "covered"),
            (self.never_fire.len(), "never firing"),
            (self.overlaps.len(), if self.overlaps.len() == 1 { "overlap" } else { "overlaps" }),
            (self.unreadable.len(), "unreadable"),
            (self.undecided.len(), "undecided"),
        ];
        let found = counts.iter().filter(|(count, _)| *count > 0);
        let found: Vec<String> = found.map(|(count, what)| format!("{count} {what}")).collect();
        f.write_str(&counted(self.rules(), "rule"))?;
        if self.comments() > 0 {
            write!(f, " and {}", counted(self.comments(), "comment"))?;
        }
        writeln!(f, ": {}", if found.is_empty() { "clean".to_owned() } else { found.join(", ") })
    }
}

impl fmt::Display for Findings {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let name = printable(&self.file.name);
        for &line in &self.nothing {
            self.entry(f, line, format_args!("matches nothing"))?;
        }
        for &line in &self.everything {
            self.entry(f, line, format_args!("matches everything"))?;
        }
        for (&line, others) in self.equal.iter().filter_map(|group| group.split_first()) {
            self.entry(f, line, format_args!("equal to {}", listed(others, usize::MAX)))?;
        }
        for Cover { line, by } in &self.covered {
            let each = if by.len() > 1 { "each of " } else { "" };
            self.entry(f, *line, format_args!("covered by {each}{}", listed(by, SHOWN_COVERS)))?;
        }
        for Cover { line, by } in &self.never_fire {
            let (lines, together) = (listed(by, usize::MAX), if by.len() > 1 { " together" } else { "" });
            self.entry(f, *line, format_args!("never fires: covered by {lines}{together}"))?;
        }
        for Overlap { lines: [first, second], text } in &self.overlaps {
            let (text, domain) = match self.file.options.is_over_bytes() {
                true => (text.iter().map(|&byte| char::from(byte)).collect(), Domain::Bytes),
                false => (String::from_utf8_lossy(text), Domain::Unicode),
            };
            let text = Quoted(&text, SymbolKind::Characters(domain));
            writeln!(f, "{name}:{first}: overlaps line {second} on {text}")?;
        }
        for (line, fault) in &self.unreadable {
            writeln!(f, "{name}:{line}: unreadable: {fault}")?;
        }
        for open in &self.undecided {
            self.entry(f, open.line, format_args!("undecided: {open}"))?;
        }
        self.summary(f)
    }
}
