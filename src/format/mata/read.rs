//! Sections, lines and transitions.

use super::keys::Keys;
use super::tokens::{before_comment, split_token, unquote};
use super::{guards, intervals};
use crate::alphabet::Labels;
use crate::error::Result;
use crate::format::input::{Input, fault, placed, quoted};
use crate::format::sketch::Sketch;
use crate::nfa::State;

/// The kind of a section.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Section {
    /// `@NFA`, which follows VATA's rules for comments, epsilon and arities.
    Vata,
    Explicit,
    Bits,
    Intervals,
}

impl Section {
    fn of_line(line: &str) -> Result<Section> {
        let name = before_comment(line)?.trim_ascii();
        let what = match name {
            "@NFA" => return Ok(Section::Vata),
            "@NFA-explicit" | "@DFA-explicit" => return Ok(Section::Explicit),
            "@NFA-bits" | "@DFA-bits" => return Ok(Section::Bits),
            "@NFA-intervals" | "@DFA-intervals" => return Ok(Section::Intervals),
            _ if name.starts_with("@AFA") => "an alternating automaton",
            _ if name.starts_with("@NTA") => "a tree automaton",
            _ if name.starts_with("@NFT") || name.starts_with("@LVLFA") => "a transducer",
            _ => "of an unknown kind",
        };
        Err(fault(format!(
            "the section {} is {what}; only @NFA, @NFA-explicit, @NFA-bits and @NFA-intervals are read",
            quoted(name)
        )))
    }
}

struct Reader<'s, 'a> {
    sketch: &'s mut Sketch<'a>,
    section: Option<Section>,
    keys: Keys,
    /// The line on which each label first stands.
    label_lines: Vec<usize>,
    /// The lines so far of a statement that goes on, and the number of the first.
    continued: Option<(String, usize)>,
}

/// Reads a Mata or VATA file into `sketch`, and returns the meaning of its labels.
pub(in crate::format) fn read(input: Input<'_>, sketch: &mut Sketch<'_>) -> Result<Labels> {
    let mut reader =
        Reader { sketch, section: None, keys: Keys::default(), label_lines: Vec::new(), continued: None };
    input.for_each_line(|number, line| match reader.familiar_transition(line.as_bytes()) {
        Some((source, label, target)) => {
            reader.sketch.states.mark(source);
            reader.sketch.states.mark(target);
            Ok(reader.sketch.push_edge(source, label, target)?)
        }
        None => reader.line(number, line),
    })?;
    reader.finish()
}

impl Reader<'_, '_> {
    /// Nearly every line joins two numbered states by a label that an earlier line has shown to be
    /// well formed. Such a line needs no tokens.
    #[inline]
    fn familiar_transition(&self, line: &[u8]) -> Option<(State, u32, State)> {
        let states = &self.sketch.states;
        let (source, length) = states.leading(line)?;
        let [b' ', rest @ ..] = &line[length..] else { return None };
        let gap = rest.iter().rposition(|&byte| byte == b' ')?;
        let target = states.number(&rest[gap + 1..])?;
        let label = self.sketch.labels.find(&rest[..gap])?;
        self.continued.is_none().then_some((source, label, target))
    }

    #[inline(never)]
    fn line(&mut self, number: usize, line: &str) -> Result<()> {
        let mut line = line.trim_ascii();
        if line.is_empty() || (line.starts_with('#') && self.continued.is_none()) {
            return Ok(());
        }
        if self.section == Some(Section::Vata) {
            line = before_comment(line)?.trim_ascii_end();
        }
        let part = line.strip_suffix('\\');
        if part.is_none() && self.continued.is_none() {
            return self.statement(number, line);
        }
        let (mut joined, first) = self.continued.take().unwrap_or((String::new(), number));
        self.sketch.budget.reserve(if joined.capacity() - joined.len() <= line.len() {
            joined.len()
        } else {
            0
        })?;
        joined.extend([part.unwrap_or(line), " "]);
        if part.is_some() {
            self.continued = Some((joined, first));
            return Ok(());
        }
        self.statement(first, joined.trim_ascii()).map_err(|error| placed(error, first))
    }

    fn statement(&mut self, number: usize, line: &str) -> Result<()> {
        match (line.bytes().next(), self.section) {
            (None, _) => {}
            (Some(b'@'), None) => self.section = Some(Section::of_line(line)?),
            (Some(b'@'), Some(_)) => {
                return Err(fault(
                    "a second section begins here, but an operand is one automaton; \
                     give each section a file of its own",
                ));
            }
            (_, None) => {
                let cause = format!("{} stands before any section line, such as @NFA-explicit", quoted(line));
                return Err(fault(cause));
            }
            (Some(b'%'), Some(_)) => self.keys.read(number, line, self.sketch)?,
            (_, Some(section)) => {
                let (source, label, target) = split_transition(line, section)?;
                if self.sketch.edge(&unquote(source), label, &unquote(target))? as usize
                    == self.label_lines.len()
                {
                    self.label_lines.push(number);
                }
            }
        }
        Ok(())
    }

    fn finish(self) -> Result<Labels> {
        let Reader { sketch, section, keys, label_lines, continued } = self;
        if let Some((_, line)) = continued {
            return Err(placed(fault("the file ends after a `\\` that continues this line"), line));
        }
        let section = section.ok_or_else(|| fault("there is no section line, such as @NFA-explicit"))?;
        keys.resolve_state_sets(sketch)?;
        match section {
            Section::Bits => guards::interpret(sketch, &keys, &label_lines),
            Section::Intervals => intervals::interpret(sketch, &keys, &label_lines),
            Section::Explicit | Section::Vata => {
                keys.declare_symbols(section, sketch)?;
                sketch.symbols(|text| {
                    let silent = keys.is_epsilon(text) || (section == Section::Vata && text == "()");
                    (!silent).then(|| unquote(text))
                })
            }
        }
    }
}

/// The source, label and target of a transition, each still in its quotes.
fn split_transition(line: &str, section: Section) -> Result<(&str, &str, &str)> {
    let malformed = || fault(format!("expected `source label target`, found {}", quoted(line)));
    let (mut source, mut rest) = split_token(line)?;
    if matches!(section, Section::Vata | Section::Explicit) {
        let (label, rest) = split_token(rest)?;
        let (target, rest) = split_token(rest)?;
        let rest = rest.trim_ascii_start();
        let complete = !target.is_empty() && (rest.is_empty() || rest.starts_with('#'));
        return if complete { Ok((source, label, target)) } else { Err(malformed()) };
    }
    if section == Section::Bits {
        rest = before_comment(rest)?.trim_ascii_end();
        if let Some(at @ 1..) = source.find(['(', '!', '\\']).filter(|_| !source.starts_with('"')) {
            (source, rest) =
                before_comment(line)?.trim_ascii_end().split_at_checked(at).ok_or_else(malformed)?;
        }
    }
    let start = match rest.strip_suffix('"') {
        Some(open) => open.rmatch_indices('"').map(|(at, _)| at).find(|&at| !open[..at].ends_with('\\')),
        None => {
            let closes = |c: char| c.is_ascii_whitespace() || (section == Section::Bits && c == ')');
            rest.rfind(closes).map(|at| at + 1)
        }
    };
    let (label, target) = rest.split_at(start.ok_or_else(malformed)?);
    let label = label.trim_ascii();
    let is_guard =
        section == Section::Bits && !target.starts_with('"') && target.contains(['(', '&', '|', '!', '\\']);
    if label.is_empty() || target.is_empty() || is_guard {
        Err(malformed())
    } else {
        Ok((source, label, target))
    }
}
