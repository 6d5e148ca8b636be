//! The lines that begin with `%`.

use ahash::AHashSet;

use super::section::Section;
use super::state_sets;
use super::tokens::{before_comment_token, split_token, tokens, unquote};
use crate::alphabet::Domain;
use crate::error::Result;
use crate::format::sketch::Sketch;
use crate::format::text::{fault, placed, quoted, require_utf8};

/// What the keys of a section say, as far as it has to wait for the end.
#[derive(Default)]
pub(super) struct Keys {
    /// The declared symbols or variables, in their quotes, and the last line that declares any.
    pub(super) alphabet: Vec<String>,
    pub(super) alphabet_line: usize,
    pub(super) domain: Option<Domain>,
    /// Whether the ends of intervals are decimal numbers.
    pub(super) numbers: bool,
    epsilon: AHashSet<String>,
    /// Lists of states that may be formulas, with their role and line.
    formulas: Vec<(Role, String, usize)>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Role {
    Initial,
    Accepting,
    Declared,
}

impl Keys {
    pub(super) fn read(&mut self, number: usize, line: &str, sketch: &mut Sketch<'_>) -> Result<()> {
        let (key, values) = split_token(line)?;
        if line.contains('\0') {
            let lists_symbols = matches!(key, "%Alphabet" | "%Alphabet-enum" | "%Epsilon");
            require_utf8(if lists_symbols { line } else { before_comment_token(line)? })?;
        }
        match key {
            "%Initial" | "%Final" => {
                let role = if key == "%Final" { Role::Accepting } else { Role::Initial };
                if values.bytes().fold(false, |found, byte| found | is_operator(byte)) {
                    self.formulas.push((role, values.to_owned(), number));
                } else {
                    list_states(role, values, sketch)?;
                }
            }
            "%States" | "%States-enum" => list_states(Role::Declared, values, sketch)?,
            "%Alphabet" | "%Alphabet-enum" => {
                let mut meter = sketch.budget.meter();
                for token in tokens(values) {
                    meter.tick(16)?;
                    sketch.budget.grow(&mut self.alphabet, 1)?;
                    self.alphabet.push(token?.to_owned());
                }
                self.alphabet_line = number;
            }
            "%Epsilon" => {
                for token in tokens(values) {
                    sketch.budget.check()?;
                    self.epsilon.insert(unquote(token?).into_owned());
                }
            }
            "%Alphabet-utf" => self.domain = Some(Domain::Unicode),
            "%Alphabet-bytes" => self.domain = Some(Domain::Bytes),
            "%Alphabet-numbers" => self.numbers = true,
            "%Alphabet-auto" | "%Alphabet-marked" | "%Alphabet-chars" | "%States-auto" | "%States-marked"
            | "%Name" | "%Symbol-Vars" => {}
            _ => {
                return Err(fault(format!(
                    "the key {} is unknown; the usual ones are %Initial, %Final, %Alphabet-enum and %Epsilon",
                    quoted(key)
                )));
            }
        }
        Ok(())
    }

    /// Whether the label `text` was declared to read nothing.
    pub(super) fn is_epsilon(&self, text: &str) -> bool {
        !self.epsilon.is_empty() && self.epsilon.contains(&*unquote(text))
    }

    /// Settles the lists that hold operators, now that all states are known.
    pub(super) fn resolve_state_sets(&self, sketch: &mut Sketch<'_>) -> Result<()> {
        let mut sets = Vec::new();
        for (role, text, line) in &self.formulas {
            let result = if is_list(text, sketch) {
                list_states(*role, text, sketch)
            } else {
                state_sets::evaluate(text, sketch).map(|set| sets.push((*role, set)))
            };
            result.map_err(|error| placed(error, *line))?;
        }
        for (role, set) in sets {
            let list =
                if role == Role::Initial { &mut sketch.draft.initial } else { &mut sketch.draft.accepting };
            set.list_into(list, &sketch.states, sketch.budget)?;
        }
        Ok(())
    }

    /// Adds the declared symbols to the labels.
    pub(super) fn declare_symbols(&self, section: Section, sketch: &mut Sketch<'_>) -> Result<()> {
        let is_used = |token: &str| sketch.labels.find(token.as_bytes()).is_some();
        if self.alphabet.iter().rev().skip(1).any(|token| token == "#") && !is_used("#") {
            sketch.warn(self.alphabet_line, "`#` and what follows it are read as symbols, not as a comment");
        }
        let is_used = |token: &str| sketch.labels.find(token.as_bytes()).is_some();
        let ranked = section == Section::Vata
            && self.alphabet.iter().all(|token| with_arity(token).is_some() && !is_used(token));
        let mut meter = sketch.budget.meter();
        for token in &self.alphabet {
            meter.tick(16)?;
            match with_arity(token).filter(|_| ranked) {
                None => sketch.label(token)?,
                Some((_, 0)) => continue,
                Some((name, 1)) => sketch.label(name)?,
                Some(_) => {
                    let cause = format!("the arity of {} makes this a tree automaton", quoted(token));
                    return Err(placed(fault(cause), self.alphabet_line));
                }
            };
        }
        Ok(())
    }
}

/// Whether `text` only names states. One may well be called `(0,1)`, if the transitions say so.
fn is_list(text: &str, sketch: &Sketch<'_>) -> bool {
    tokens(text).flatten().take_while(|token| !token.starts_with('#')).all(|token| {
        token.starts_with('"') || !token.bytes().any(is_operator) || sketch.states.contains(token)
    })
}

fn is_operator(byte: u8) -> bool {
    matches!(byte, b'!' | b'&' | b'|' | b'(' | b'\\')
}

fn with_arity(token: &str) -> Option<(&str, u32)> {
    let (name, arity) = token.rsplit_once(':')?;
    Some((name, arity.parse().ok()?))
}

/// No line can begin with a state whose name begins with `#`, so here it begins a comment.
fn list_states(role: Role, list: &str, sketch: &mut Sketch<'_>) -> Result<()> {
    let mut meter = sketch.budget.meter();
    for token in tokens(list) {
        meter.tick(4)?;
        match (token?, role) {
            (token, _) if token.starts_with('#') => break,
            (token, Role::Initial) => sketch.initial(&unquote(token))?,
            (token, Role::Accepting) => sketch.accepting(&unquote(token))?,
            (token, Role::Declared) => drop(sketch.state(&unquote(token))?),
        }
    }
    Ok(())
}
