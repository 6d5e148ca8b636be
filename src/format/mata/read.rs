//! Sections, lines and transitions.

use super::keys::Keys;
use super::section::Section;
use super::tokens::{before_comment, unquote};
use super::transition::Transition;
use super::{guards, intervals};
use crate::alphabet::{Labels, SymbolKind};
use crate::error::Result;
use crate::format::names::Names;
use crate::format::sketch::Sketch;
use crate::format::text::{Input, fault, placed, quoted, require_utf8};
use crate::nfa::State;

struct Reader<'s, 'a> {
    sketch: &'s mut Sketch<'a>,
    section: Option<Section>,
    keys: Keys,
    /// The line on which each label first stands.
    label_lines: Vec<usize>,
    /// The targets that `&` joins to a guard, and the line on which each first stands.
    joined: (Names, Vec<usize>),
    /// The lines so far of a statement that goes on, and the number of the first.
    continued: Option<(String, usize)>,
}

/// Reads a Mata or VATA file into `sketch`, and returns the meaning of its labels.
pub(in crate::format) fn read(input: Input<'_>, sketch: &mut Sketch<'_>) -> Result<Labels> {
    let (section, keys, label_lines, joined, continued) = Default::default();
    let mut reader = Reader { sketch, section, keys, label_lines, joined, continued };
    input.with_comments().for_each_line(|number, line| {
        match reader.familiar_transition(line.as_bytes()) {
            Some((source, label, target)) => {
                reader.sketch.states.mark(source);
                reader.sketch.states.mark(target);
                Ok(reader.sketch.push_edge(source, label, target)?)
            }
            None => reader.line(number, line),
        }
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
                let Transition { source, label, target, is_joined } = Transition::split(line, section)?;
                [source, label, target].into_iter().try_for_each(require_utf8)?;
                if label == "\\false" && matches!(target, "\\true" | "\\false") {
                    return Ok(self.sketch.state(&unquote(source)).map(drop)?);
                }
                let (targets, lines) = &mut self.joined;
                if is_joined && targets.intern(&unquote(target), self.sketch.budget)? as usize == lines.len()
                {
                    lines.push(number);
                }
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
        let Reader { sketch, section, keys, label_lines, joined, continued } = self;
        if let Some((_, line)) = continued {
            return Err(placed(fault("the file ends after a `\\` that continues this line"), line));
        }
        let section = section.ok_or_else(|| fault("there is no section line, such as @NFA-explicit"))?;
        keys.resolve_state_sets(sketch)?;
        let labels = interpret(section, sketch, &keys, &label_lines)?;
        // What is left of `p a & b q` without its target looks like an edge to `b`.
        if let Labels::Guards { variables, .. } = &labels
            && let Some(id) = variables.iter().filter_map(|name| joined.0.find(name.as_bytes())).min()
        {
            let cause =
                format!("the line ends in the variable {}; its target is missing", quoted(joined.0.get(id)));
            return Err(placed(fault(cause), joined.1[id as usize]));
        }
        Ok(labels)
    }
}

/// The meaning of the labels of `sketch`, which first stand on `lines`.
fn interpret(section: Section, sketch: &mut Sketch<'_>, keys: &Keys, lines: &[usize]) -> Result<Labels> {
    match section {
        Section::Bits => guards::interpret(sketch, keys, lines),
        Section::Intervals => intervals::interpret(sketch, keys, lines),
        Section::Explicit | Section::Vata => {
            keys.declare_symbols(section, sketch)?;
            sketch.symbols(|text| {
                let silent = keys.is_epsilon(text) || (section == Section::Vata && text == "()");
                (!silent).then(|| unquote(text))
            })
        }
    }
}

/// The meaning of labels in Mata's syntax that another format holds. `alphabet` declares symbols or variables.
pub(in crate::format) fn read_labels(
    kind: SymbolKind,
    alphabet: Vec<String>,
    sketch: &mut Sketch<'_>,
    lines: &[usize],
) -> Result<Labels> {
    let mut keys = Keys::default();
    let section;
    (section, keys.domain) = match kind {
        SymbolKind::Names => (Section::Explicit, None),
        SymbolKind::Bits => (Section::Bits, None),
        SymbolKind::Characters(domain) => (Section::Intervals, Some(domain)),
    };
    (keys.alphabet, keys.alphabet_line) = (alphabet, 1);
    interpret(section, sketch, &keys, lines)
}
