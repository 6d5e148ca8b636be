//! Boolean formulas, parsed without recursion into postfix form with negations at the leaves.

use super::tokens::{quoted_length, unquote};
use crate::budget::Budget;
use crate::error::{Error, InputError, Result};
use crate::format::names::Names;

/// Parentheses may nest this deep.
pub(super) const MAX_NESTING: usize = 10_000;

/// One step of a stack machine.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Step {
    Constant(bool),
    /// A variable, and the value that it must have.
    Literal(u32, bool),
    /// The conjunction of the last so many values, at least two.
    All(u32),
    /// The disjunction of the last so many values, at least two.
    Any(u32),
}

/// An open pair of parentheses.
#[derive(Clone, Copy, Default)]
struct Group {
    negated: bool,
    terms: u32,
    factors: u32,
}

impl Group {
    fn end_term(&mut self, steps: &mut Vec<Step>) {
        if self.factors > 1 {
            steps.push(if self.negated { Step::Any(self.factors) } else { Step::All(self.factors) });
        }
        (self.terms, self.factors) = (self.terms + 1, 0);
    }

    fn end(mut self, steps: &mut Vec<Step>) {
        self.end_term(steps);
        if self.terms > 1 {
            steps.push(if self.negated { Step::All(self.terms) } else { Step::Any(self.terms) });
        }
    }
}

/// Parses formulas over one set of variables.
pub(super) struct Parser {
    pub(super) variables: Names,
    /// Short names packed into a word, with their variables: a few names make up most of a file.
    recent: [(u64, u32); 64],
    open: Vec<Group>,
}

/// Whether a byte can be part of a name without quotes.
const IN_NAME: [bool; 256] = {
    let mut table = [true; 256];
    let mut ends = b" \t\n\x0C\r()&|!\"\\^~=<>+*,;".as_slice();
    while let [end, rest @ ..] = ends {
        table[*end as usize] = false;
        ends = rest;
    }
    table
};

#[cold]
fn wrong(cause: &str, text: &str, at: usize) -> Error {
    InputError::new(cause).pointing_at(text, at).into()
}

impl Parser {
    pub(super) fn new() -> Self {
        Parser { variables: Names::default(), recent: [(0, 0); 64], open: Vec::new() }
    }

    /// Appends the steps of `text`. `&` binds more tightly than `|`.
    pub(super) fn parse(&mut self, text: &str, steps: &mut Vec<Step>, budget: &Budget) -> Result<()> {
        let (bytes, mut meter) = (text.as_bytes(), budget.meter());
        let (mut group, mut negated, mut at) = (Group::default(), false, 0);
        self.open.clear();
        budget.grow(steps, text.len() / 4)?;
        loop {
            meter.tick(1)?;
            match bytes.get(at) {
                Some(b' ' | b'\t') => {}
                Some(b'!') => negated = !negated,
                Some(b'(') if self.open.len() == MAX_NESTING => {
                    return Err(wrong(&format!("parentheses nest more than {MAX_NESTING} deep"), text, at));
                }
                Some(b'(') => {
                    self.open.push(std::mem::replace(&mut group, Group { negated, ..Group::default() }))
                }
                _ => {
                    let (step, end) = self.operand(text, at, !negated, budget)?;
                    steps.push(step);
                    group.factors += 1;
                    at = end;
                    loop {
                        match bytes.get(at) {
                            Some(b' ' | b'\t') => {}
                            Some(b'&') => break,
                            Some(b'|') => break group.end_term(steps),
                            Some(b')') => {
                                group.end(steps);
                                group = self
                                    .open
                                    .pop()
                                    .ok_or_else(|| wrong("this `)` closes nothing", text, at))?;
                                group.factors += 1;
                            }
                            None if self.open.is_empty() => {
                                group.end(steps);
                                return Ok(());
                            }
                            None => return Err(wrong("a `)` is missing", text, at)),
                            Some(_) => return Err(wrong("expected `&`, `|` or `)`", text, at)),
                        }
                        at += 1;
                    }
                    negated = group.negated;
                }
            }
            at += 1;
        }
    }

    /// The variable or constant at `start`, and where it ends.
    #[inline]
    fn operand(&mut self, text: &str, start: usize, value: bool, budget: &Budget) -> Result<(Step, usize)> {
        let (mut end, mut packed) = (start, 0u64);
        while let Some(&byte) = text.as_bytes().get(end).filter(|&&byte| IN_NAME[byte as usize]) {
            packed = packed << 8 | u64::from(byte);
            end += 1;
        }
        let slot = (packed.wrapping_mul(0x9E37_79B9_7F4A_7C15) >> 58) as usize;
        let short = (1..=8).contains(&(end - start));
        if short && self.recent[slot].0 == packed {
            return Ok((Step::Literal(self.recent[slot].1, value), end));
        }
        let (step, end) = self.unfamiliar_operand(text, start, value, budget)?;
        if let (true, Step::Literal(variable, _)) = (short, step) {
            self.recent[slot] = (packed, variable);
        }
        Ok((step, end))
    }

    #[inline(never)]
    fn unfamiliar_operand(
        &mut self,
        text: &str,
        start: usize,
        value: bool,
        budget: &Budget,
    ) -> Result<(Step, usize)> {
        let rest = &text[start..];
        let length = if rest.starts_with('"') {
            quoted_length(rest)?
        } else {
            let mark = usize::from(rest.starts_with('\\'));
            mark + rest.bytes().skip(mark).take_while(|&byte| IN_NAME[byte as usize]).count()
        };
        let step = match &rest[..length] {
            "\\true" | "true" => Step::Constant(value),
            "\\false" | "false" => Step::Constant(!value),
            token if token.is_empty() || token.starts_with('\\') => {
                return Err(wrong("expected a name, `\\true`, `\\false`, `!` or `(`", text, start));
            }
            token => Step::Literal(self.variables.intern(&unquote(token), budget)?, value),
        };
        Ok((step, start + length))
    }
}
