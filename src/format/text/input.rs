//! The one place where bytes become lines: files, standard input, gzip, encodings, line ends.
//!
//! Whatever was saved, readers see no byte-order mark and only `\n` as a line end. Text is
//! handed on in blocks of whole lines through one small buffer, since touching fresh memory for
//! a whole file costs more than parsing it.

use std::borrow::Cow;
use std::io::{Cursor, ErrorKind, Read};
use std::path::Path;

use memchr::{memchr, memchr2, memrchr};

use super::encoding::{self, Content};
use super::faults::{count_lines, placed};
use super::stream::{self, Stream};
use crate::budget::Budget;
use crate::error::{Error, InputError, Limit, Result};

/// An open input. All errors from it name the file.
pub(crate) struct Input<'a> {
    name: String,
    content: Content,
    /// Whether bytes that are not UTF-8 are marked and handed on.
    commented: bool,
    source: Box<dyn Read + 'a>,
    /// The size of the source, or 0 where it is not known.
    size: u64,
    /// `buffer[..filled]` is read and cleaned, but not yet handed on.
    buffer: Vec<u8>,
    filled: usize,
    ended: bool,
    /// Whether the last byte read was `\r`, whose `\n` may still come.
    after_return: bool,
    /// The lines that were handed on.
    lines: usize,
    budget: &'a Budget,
}

const BLOCK: usize = 32 << 10;

impl<'a> Input<'a> {
    /// Opens a file. With `standard_input`, `-` is that.
    pub(crate) fn open(
        path: &Path,
        standard_input: bool,
        content: Content,
        budget: &'a Budget,
    ) -> Result<Self> {
        let Stream { name, reader, size, .. } = Stream::open(path, standard_input, budget)?;
        Self::start(name, reader, size, content, budget)
    }

    /// Reads `bytes` as if they were the file `name`.
    pub(crate) fn of_bytes(
        name: &str,
        bytes: &'a [u8],
        content: Content,
        budget: &'a Budget,
    ) -> Result<Self> {
        Self::start(name.to_owned(), Box::new(bytes), bytes.len() as u64, content, budget)
    }

    fn start(
        name: String,
        source: Box<dyn Read + 'a>,
        size: u64,
        content: Content,
        budget: &'a Budget,
    ) -> Result<Self> {
        // One spare byte lets the first fill see the end of a small file.
        let length = if size == 0 { BLOCK } else { size.saturating_add(1).min(BLOCK as u64) as usize };
        let mut input = Input {
            name,
            content,
            commented: false,
            source,
            size,
            buffer: vec![0; length],
            filled: 0,
            ended: false,
            after_return: false,
            lines: 0,
            budget,
        };
        input.unwrap_layers().map_err(|error| error.in_file(&input.name))?;
        Ok(input)
    }

    fn unwrap_layers(&mut self) -> Result<()> {
        self.fill()?;
        if self.head().starts_with(stream::GZIP_MAGIC) {
            let rest = std::mem::replace(&mut self.source, Box::new(std::io::empty()));
            self.source = stream::gunzip(Cursor::new(self.head().to_vec()).chain(rest), self.budget);
            self.buffer.resize(BLOCK, 0);
            (self.filled, self.ended, self.size) = (0, false, 0);
            self.fill()?;
        }
        if let Some(utf16) = encoding::recognise(self.head(), self.content)? {
            while !self.ended {
                self.fill()?;
            }
            self.buffer = encoding::to_utf8(self.head(), utf16, self.budget)?;
            self.filled = self.buffer.len();
        }
        // Joining or converting files can leave more than one mark.
        let marks = self.head().chunks(3).take_while(|&bytes| bytes == "\u{FEFF}".as_bytes()).count();
        if marks > 0 {
            self.buffer.copy_within(3 * marks..self.filled, 0);
            self.filled -= 3 * marks;
        }
        self.clean(0)
    }

    /// For a format with comments, whose reader calls [`encoding::require_utf8`] on all else.
    pub(crate) fn with_comments(self) -> Self {
        Input { commented: true, ..self }
    }

    /// The name by which messages call the input.
    pub(crate) fn name(&self) -> &str {
        &self.name
    }

    /// The beginning of the input, by which to recognise its format.
    pub(crate) fn head(&self) -> &[u8] {
        &self.buffer[..self.filled]
    }

    /// About how many lines there are, going by the beginning.
    pub(crate) fn expected_lines(&self) -> usize {
        let sample = &self.head()[self.filled.saturating_sub(BLOCK / 2)..];
        let size = self.size.max(self.filled as u64);
        (size / (sample.len() / (count_lines(sample) + 1)).max(6) as u64) as usize
    }

    /// Reads until the buffer, which grows if it is full, is full or the source ends.
    fn fill(&mut self) -> Result<()> {
        if self.filled == self.buffer.len() {
            let more = self.filled.clamp(BLOCK, 1 << 20);
            self.budget.grow(&mut self.buffer, more)?;
            self.buffer.resize(self.filled + more, 0);
        }
        while !self.ended && self.filled < self.buffer.len() {
            self.budget.check()?;
            match self.source.read(&mut self.buffer[self.filled..]) {
                Ok(0) => self.ended = true,
                Ok(count) => self.filled += count,
                Err(error) if error.kind() == ErrorKind::Interrupted => {}
                Err(error) => {
                    return Err(match error.downcast::<Limit>().map_err(std::io::Error::downcast) {
                        Ok(limit) => Error::GaveUp(limit),
                        Err(Ok(fault)) => Error::Input(fault),
                        Err(Err(error)) => Error::io(&self.name, error),
                    });
                }
            }
        }
        Ok(())
    }

    /// Makes each line end in `buffer[from..filled]` one `\n`, and refuses NUL in text.
    fn clean(&mut self, from: usize) -> Result<()> {
        let forbidden = if self.content == Content::Bytes { b'\r' } else { 0 };
        let mut meter = self.budget.meter();
        let (mut next, mut kept) = (from, from);
        while next < self.filled {
            meter.tick(2)?;
            if std::mem::take(&mut self.after_return) && self.buffer[next] == b'\n' {
                next += 1;
            }
            let end = memchr2(b'\r', forbidden, &self.buffer[next..self.filled])
                .map_or(self.filled, |at| next + at);
            if kept < next {
                self.buffer.copy_within(next..end, kept);
            }
            kept += end - next;
            if end < self.filled {
                if self.buffer[end] == 0 {
                    return Err(self.fault_at(kept, "there is a NUL byte, so this is not a text file".into()));
                }
                self.buffer[kept] = b'\n';
                kept += 1;
                self.after_return = true;
            }
            next = end + 1;
        }
        self.filled = kept;
        Ok(())
    }

    /// The fault of a byte that is not text.
    fn fault_at(&self, offset: usize, mut cause: String) -> Error {
        if self.content == Content::Words {
            cause += "; to read each byte as a symbol, use --bytes";
        }
        let line = self.lines + count_lines(&self.buffer[..offset]) + 1;
        Error::from(InputError::new(cause).at_line(line)).in_file(&self.name)
    }

    fn not_utf8(&self, offset: usize) -> Error {
        self.fault_at(offset, encoding::not_utf8(&format!("{:02X}", self.buffer[offset])))
    }

    fn read_more(&mut self) -> Result<()> {
        let from = self.filled;
        self.fill().map_err(|error| error.in_file(&self.name))?;
        self.clean(from)
    }

    /// All of the input, for [`byte_lines`].
    pub(crate) fn into_bytes(mut self) -> Result<Vec<u8>> {
        self.read_rest()?;
        Ok(self.buffer)
    }

    /// All of the input, for [`lines`].
    pub(crate) fn into_text(mut self) -> Result<String> {
        self.read_rest()?;
        String::from_utf8(std::mem::take(&mut self.buffer)).or_else(|error| {
            let offset = error.utf8_error().valid_up_to();
            self.buffer = error.into_bytes();
            if self.commented {
                encoding::marked(&self.buffer, self.budget)
            } else {
                Err(self.not_utf8(offset))
            }
        })
    }

    fn read_rest(&mut self) -> Result<()> {
        if !self.ended {
            let rest = usize::try_from(self.size).unwrap_or(usize::MAX).saturating_sub(self.buffer.len());
            self.budget.grow(&mut self.buffer, rest.saturating_add(1 << 20))?;
        }
        while !self.ended {
            self.read_more()?;
        }
        self.buffer.truncate(self.filled);
        Ok(())
    }

    /// Calls `visit` with the number and text of each line, and places its errors on that line.
    #[inline]
    pub(crate) fn for_each_line(mut self, mut visit: impl FnMut(usize, &str) -> Result<()>) -> Result<()> {
        let mut meter = self.budget.meter();
        let mut searched = 0;
        loop {
            let last = memrchr(b'\n', &self.head()[searched..]).map_or(0, |at| searched + at + 1);
            let end = if self.ended { self.filled } else { last };
            let text = match str::from_utf8(&self.buffer[..end]) {
                Ok(text) => Cow::Borrowed(text),
                Err(_) if self.commented => encoding::marked(&self.buffer[..end], self.budget)?.into(),
                Err(error) => return Err(self.not_utf8(error.valid_up_to())),
            };
            let mut block = &*text;
            while !block.is_empty() {
                let (line, rest) = block.split_at(memchr(b'\n', block.as_bytes()).unwrap_or(block.len()));
                block = rest.get(1..).unwrap_or_default();
                self.lines += 1;
                meter.tick(2)?;
                visit(self.lines, line).map_err(|error| placed(error, self.lines).in_file(&self.name))?;
            }
            if self.ended {
                return Ok(());
            }
            if end > 0 {
                self.buffer.copy_within(end..self.filled, 0);
                self.filled -= end;
            }
            searched = self.filled;
            self.read_more()?;
        }
    }
}

impl Stream {
    /// The rest as text, as the readers of automata see it: unpacked if it is gzip, decoded from UTF-8
    /// or UTF-16, without a byte-order mark, and with `\n` for every line end.
    pub fn into_text(self) -> Result<String> {
        Input::start(self.name, self.reader, self.size, Content::Text, &self.budget)?.into_text()
    }
}

/// The lines of [`Input::into_text`], numbered from 1. A final line end begins no further line.
pub(crate) fn lines(text: &str) -> impl Iterator<Item = (usize, &str)> {
    (1..).zip(text.split_terminator('\n'))
}

/// The lines of [`Input::into_bytes`], as [`lines`] gives those of text.
pub(crate) fn byte_lines(bytes: &[u8]) -> impl Iterator<Item = (usize, &[u8])> {
    let lines = bytes.split_inclusive(|&byte| byte == b'\n');
    (1..).zip(lines.map(|line| line.strip_suffix(b"\n").unwrap_or(line)))
}
