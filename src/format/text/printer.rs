//! Buffered output that watches the budget.

use std::io::Write;

use super::replace::UNNAMED_OUTPUT;
use crate::budget::Budget;
use crate::error::{Error, Result};

/// What can be printed, without the cost of `std::fmt` on each of millions of edges.
pub(crate) trait Piece {
    fn append_to(&self, buffer: &mut Vec<u8>);
}

impl Piece for &str {
    #[inline]
    fn append_to(&self, buffer: &mut Vec<u8>) {
        buffer.extend_from_slice(self.as_bytes());
    }
}

impl Piece for &[u8] {
    #[inline]
    fn append_to(&self, buffer: &mut Vec<u8>) {
        buffer.extend_from_slice(self);
    }
}

impl Piece for u32 {
    #[inline]
    fn append_to(&self, buffer: &mut Vec<u8>) {
        let (mut digits, mut start, mut rest) = ([0; 10], 10, *self);
        while start == 10 || rest > 0 {
            start -= 1;
            digits[start] = b'0' + (rest % 10) as u8;
            rest /= 10;
        }
        buffer.extend_from_slice(&digits[start..]);
    }
}

/// Prints strings and numbers one after another.
macro_rules! put {
    ($printer:expr, $($piece:expr),+ $(,)?) => {{
        $($printer.push($piece);)+
        $printer.flush_if_full()
    }};
}
pub(crate) use put;

/// What there is to tell of a file that was written.
#[derive(Debug, Default)]
pub(crate) struct Tally {
    /// The transitions in the file. The arrows of a picture are not counted.
    pub(crate) transitions: u64,
    /// What other tools will misread. Each is safe to print.
    pub(crate) warnings: Vec<String>,
}

pub(crate) struct Printer<'a> {
    out: &'a mut dyn Write,
    buffer: Vec<u8>,
    pub(crate) budget: &'a Budget,
    pub(crate) written: Tally,
}

impl<'a> Printer<'a> {
    pub(crate) fn new(out: &'a mut dyn Write, budget: &'a Budget) -> Self {
        Printer { out, buffer: Vec::new(), budget, written: Tally::default() }
    }

    #[inline]
    pub(crate) fn push(&mut self, piece: impl Piece) {
        piece.append_to(&mut self.buffer);
    }

    #[inline]
    pub(crate) fn flush_if_full(&mut self) -> Result<()> {
        if self.buffer.len() < 64 << 10 { Ok(()) } else { self.flush() }
    }

    pub(crate) fn flush(&mut self) -> Result<()> {
        self.budget.check()?;
        let written = self.out.write_all(&self.buffer).and_then(|()| self.out.flush());
        self.buffer.clear();
        written.map_err(|error| Error::io(UNNAMED_OUTPUT, error))
    }

    /// Prints a line of `key` and the names of `states`.
    pub(crate) fn state_list(&mut self, key: &str, states: impl IntoIterator<Item = u32>) -> Result<()> {
        self.push(key);
        states.into_iter().try_for_each(|state| put!(self, " q", state))?;
        put!(self, "\n")
    }
}
