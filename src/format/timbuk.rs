//! Timbuk's tree automata, where they are automata on words.
//!
//! A nullary symbol makes a state initial and is not in the alphabet; a unary one is a letter.

use super::Format;
use super::names::Names;
use super::sketch::Sketch;
use super::spelling::Spelled;
use super::text::{Input, Printer, fault, put, quoted, require_utf8};
use crate::alphabet::Labels;
use crate::error::{Error, Result};
use crate::nfa::Labelled;

/// Where the reader is. The header is a stream of words, whatever its lines.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Part {
    Start,
    Ops,
    Name,
    States,
    /// After the word `Final`.
    Final,
    Accepting,
    Transitions,
}

struct Reader<'s, 'a> {
    sketch: &'s mut Sketch<'a>,
    part: Part,
    /// The words so far of a declaration such as `a : 1`.
    declaration: String,
    nullary: Names,
}

pub(super) fn read(input: Input<'_>, sketch: &mut Sketch<'_>) -> Result<Labels> {
    let mut meter = sketch.budget.meter();
    let mut reader =
        Reader { sketch, part: Part::Start, declaration: String::new(), nullary: Names::default() };
    input.with_comments().for_each_line(|_, line| match (reader.part, line.trim_ascii()) {
        (_, "") => Ok(()),
        (Part::Start, line) if line.starts_with('#') => Ok(()),
        (Part::Transitions, line) => require_utf8(line).and_then(|()| reader.transition(line)),
        (_, mut rest) => {
            require_utf8(rest)?;
            while !rest.is_empty() && reader.part != Part::Transitions {
                meter.tick(8)?;
                let (word, after) = rest.split_once(|c: char| c.is_ascii_whitespace()).unwrap_or((rest, ""));
                reader.word(word)?;
                rest = after.trim_ascii_start();
            }
            if rest.is_empty() { Ok(()) } else { reader.transition(rest) }
        }
    })?;
    if reader.part != Part::Transitions {
        return Err(fault("the file ends before `Transitions`"));
    }
    sketch.plain_symbols()
}

fn tree(symbol: &str) -> Error {
    fault(format!("{} takes several states, which makes this a tree automaton", quoted(symbol)))
}

fn state_name(word: &str) -> &str {
    word.strip_suffix(":0").unwrap_or(word)
}

impl Reader<'_, '_> {
    fn word(&mut self, word: &str) -> Result<()> {
        let expected = |what: &str| Err(fault(format!("expected {what}, found {}", quoted(word))));
        match (self.part, word) {
            (Part::Start, "Ops") => self.part = Part::Ops,
            (Part::Start, _) => return expected("`Ops`"),
            (Part::Ops, "Automaton") if self.declaration.is_empty() => self.part = Part::Name,
            (Part::Ops, _) => self.declare(word)?,
            (Part::Name, "States") => self.part = Part::States,
            (Part::Name, "Final" | "Transitions") => return expected("`States`"),
            (Part::Name, _) => {}
            (Part::States, "Final") => self.part = Part::Final,
            (Part::States, "Transitions") => return expected("`Final States`"),
            (Part::States, _) => drop(self.sketch.state(state_name(word))?),
            (Part::Final, "States") => self.part = Part::Accepting,
            (Part::Final, _) => return expected("`States` after `Final`"),
            (_, "Transitions") => self.part = Part::Transitions,
            (_, "->") => return expected("`Transitions` before the first of them"),
            _ => self.sketch.accepting(state_name(word))?,
        }
        Ok(())
    }

    fn declare(&mut self, word: &str) -> Result<()> {
        let no_arity = |text: &str| fault(format!("expected `symbol:arity`, found {}", quoted(text)));
        if !(self.declaration.is_empty() || self.declaration.ends_with(':') || word.starts_with(':')) {
            return Err(no_arity(&self.declaration));
        }
        self.declaration.push_str(word);
        let Some((name, arity)) = self.declaration.rsplit_once(':').filter(|(_, arity)| !arity.is_empty())
        else {
            return Ok(());
        };
        match arity.parse::<u64>() {
            Ok(0) if !name.is_empty() => self.nullary.intern(name, self.sketch.budget)?,
            Ok(1) if !name.is_empty() => self.sketch.label(name)?,
            Ok(2..) => return Err(tree(name)),
            _ => return Err(no_arity(&self.declaration)),
        };
        self.declaration.clear();
        Ok(())
    }

    fn transition(&mut self, line: &str) -> Result<()> {
        let malformed = || match line.split_ascii_whitespace().next() {
            Some("Automaton" | "Ops") => fault("a second automaton begins here; give each a file of its own"),
            _ => fault(format!("expected `symbol(source) -> target`, found {}", quoted(line))),
        };
        let (left, target) = line.split_once("->").ok_or_else(malformed)?;
        let (symbol, source) = match left.split_once('(') {
            Some((symbol, rest)) => (symbol, rest.trim_ascii_end().strip_suffix(')').ok_or_else(malformed)?),
            None => (left, ""),
        };
        let [symbol, source, target] = [symbol, source, target].map(str::trim_ascii);
        if source.contains(',') {
            return Err(tree(symbol));
        }
        let is_word =
            |text: &str| !text.bytes().any(|byte| byte.is_ascii_whitespace() || b"()".contains(&byte));
        if symbol.is_empty() || target.is_empty() || ![symbol, source, target].into_iter().all(is_word) {
            return Err(malformed());
        }
        let is_nullary = self.nullary.find(symbol.as_bytes()).is_some();
        let is_unary = self.sketch.labels.find(symbol.as_bytes()).is_some();
        let wrong = |what: &str| Err(fault(format!("{} {what}", quoted(symbol))));
        match source {
            "" if is_unary && !is_nullary => wrong("has arity 1, but here it takes no state"),
            "" if !is_nullary && self.sketch.states.contains(symbol) => {
                wrong("is a state, and edges with no symbol are not read; if it is also a symbol, declare it")
            }
            "" => Ok(self.sketch.initial(state_name(target))?),
            _ if is_nullary && !is_unary => wrong("has arity 0, but here it takes a state"),
            _ => Ok(self.sketch.edge(state_name(source), symbol, state_name(target)).map(drop)?),
        }
    }
}

pub(super) fn write(automaton: &Labelled, out: &mut Printer<'_>) -> Result<()> {
    let spelled = Spelled::new(automaton, Format::Timbuk, out.budget)?;
    spelled.require_on_a_line(
        |symbol| {
            let is_special = |c: char| c.is_whitespace() || "(),:".contains(c);
            !(symbol.is_empty()
                || symbol.contains(is_special)
                || symbol.contains("->")
                || symbol == "Automaton")
        },
        "it has no quoting for a keyword, white space, `(`, `)`, `,`, `:` or `->`",
    )?;
    let mut start = String::from("x");
    while spelled.symbols.contains(&start) {
        start.push('x');
    }
    put!(out, "Ops ", start.as_str(), ":0")?;
    spelled.symbols.iter().try_for_each(|symbol| put!(out, " ", symbol.as_str(), ":1"))?;
    out.state_list("\n\nAutomaton A\nStates", automaton.nfa.states())?;
    out.state_list("Final States", automaton.nfa.accepting())?;
    out.push("Transitions\n");
    automaton.nfa.initial().iter().try_for_each(|&state| put!(out, start.as_str(), " -> q", state, "\n"))?;
    spelled.for_each_edge(out.budget, |source, symbol, target| {
        out.written.transitions += 1;
        put!(out, symbol, "(q", source, ") -> q", target, "\n")
    })
}
