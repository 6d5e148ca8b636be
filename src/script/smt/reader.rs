//! Reads one command at a time.
//!
//! A client may wait for an answer before it writes more, so nothing is read after a command's last
//! parenthesis. A command with a bad token is read to its end all the same, and costs one error.

use std::io::{BufRead, BufReader, ErrorKind, Read};

use super::sexpr::{Kind, Place, Token, Tokens, fault_at, is_symbol_byte};
use crate::budget::Meter;
use crate::error::{Error, Limit, Result};

pub(super) struct Reader<R> {
    input: BufReader<R>,
    /// Of the next byte.
    place: Place,
    has_ended: bool,
    /// Whether text outside a command has had its error, which covers all up to the next command.
    is_lost: bool,
}

impl<R: Read> Reader<R> {
    pub(super) fn new(input: R) -> Self {
        Reader { input: BufReader::new(input), place: (1, 1), has_ended: false, is_lost: false }
    }

    fn peek(&mut self) -> Result<Option<u8>> {
        while self.input.buffer().is_empty() && !self.has_ended {
            match self.input.fill_buf() {
                Ok(bytes) => self.has_ended = bytes.is_empty(),
                Err(error) if error.kind() == ErrorKind::Interrupted => {}
                Err(error) => {
                    return Err(error
                        .downcast::<Limit>()
                        .map_or_else(|e| Error::io("the script", e), Error::GaveUp));
                }
            }
        }
        Ok(self.input.buffer().first().copied())
    }

    /// Passes the byte that was just seen.
    fn pass(&mut self, byte: u8) {
        let ((line, column), continues) = (self.place, byte & 0xC0 == 0x80);
        self.place = if byte == b'\n' { (line + 1, 1) } else { (line, column + usize::from(!continues)) };
        self.input.consume(1);
    }

    /// Passes bytes while `take` takes them.
    fn pass_while(&mut self, meter: &mut Meter<'_>, mut take: impl FnMut(u8) -> bool) -> Result<()> {
        while let Some(byte) = self.peek()?.filter(|&byte| take(byte)) {
            meter.tick(1)?;
            self.pass(byte);
        }
        Ok(())
    }

    /// Reads the atom that begins with `first` into `bytes`. It has no kind if it is malformed.
    fn atom(&mut self, first: u8, bytes: &mut Vec<u8>, meter: &mut Meter<'_>) -> Result<Option<Kind>> {
        let mut keep = |byte: u8| {
            bytes.push(byte);
            true
        };
        if !matches!(first, b'"' | b'|') {
            self.pass_while(meter, |byte| {
                !byte.is_ascii_whitespace() && !b"()\"|;".contains(&byte) && keep(byte)
            })?;
            return Ok(classify(bytes));
        }
        let start = self.place;
        loop {
            self.pass(first);
            self.pass_while(meter, |byte| byte != first && keep(byte))?;
            if self.peek()?.is_none() {
                return Err(fault_at(start, format!("this `{}` is never closed", char::from(first))));
            }
            self.pass(first);
            if first == b'|' {
                return Ok(Some(Kind::Quoted));
            }
            if self.peek()? != Some(b'"') {
                return Ok(Some(Kind::Literal));
            }
            keep(first);
        }
    }

    /// The next command, unless the input has ended. It can go on after an [`Error::Input`].
    pub(super) fn command(&mut self, meter: &mut Meter<'_>) -> Result<Option<Tokens>> {
        let (mut command, mut open, mut bytes) = (Tokens::default(), Vec::<usize>::new(), Vec::new());
        let mut fault = None;
        loop {
            meter.tick(8)?;
            self.pass_while(meter, |byte| byte.is_ascii_whitespace())?;
            let (place, at, start) = (self.place, command.tokens.len(), command.text.len());
            let kind = match self.peek()? {
                None if open.is_empty() => return Ok(None),
                None => return Err(fault_at(command.tokens[0].place, "this `(` is never closed")),
                Some(b';') => {
                    self.pass_while(meter, |byte| byte != b'\n' && byte != b'\r')?;
                    continue;
                }
                Some(b'(') => {
                    self.pass(b'(');
                    self.is_lost = false;
                    open.push(at);
                    Kind::List
                }
                Some(b')') => {
                    self.pass(b')');
                    match open.pop() {
                        Some(list) => command.tokens[list].end = at,
                        None => {
                            self.stray(place, "this `)` closes nothing")?;
                            continue;
                        }
                    }
                    if open.is_empty() {
                        return fault.map_or(Ok(Some(command)), Err);
                    }
                    continue;
                }
                Some(first) => {
                    bytes.clear();
                    let kind = self.atom(first, &mut bytes, meter)?;
                    match (kind, str::from_utf8(&bytes)) {
                        (None, Ok("\u{FEFF}")) if open.is_empty() => self.place = place,
                        _ if open.is_empty() => self.stray(place, "a command begins with `(`")?,
                        (Some(_), Ok(text)) => command.text.push_str(text),
                        // Old files name their authors in Latin-1.
                        (Some(Kind::Quoted), Err(_)) => {
                            command.text.extend(bytes.iter().map(|&byte| char::from(byte)))
                        }
                        (Some(_), Err(_)) => {
                            _ = fault.get_or_insert_with(|| fault_at(place, "this literal is not UTF-8"))
                        }
                        (None, _) => {
                            let word = String::from_utf8_lossy(&bytes[..bytes.len().min(60)]);
                            fault.get_or_insert_with(|| {
                                fault_at(place, format!("`{word}` is no symbol, keyword or number"))
                            });
                        }
                    }
                    let Some(kind) = kind.filter(|_| !open.is_empty()) else { continue };
                    kind
                }
            };
            meter.budget().grow(&mut command.tokens, 1)?;
            command.tokens.push(Token { kind, place, text: start..command.text.len(), end: at + 1 });
        }
    }

    fn stray(&mut self, place: Place, cause: &str) -> Result<()> {
        if std::mem::replace(&mut self.is_lost, true) { Ok(()) } else { Err(fault_at(place, cause)) }
    }
}

fn classify(word: &[u8]) -> Option<Kind> {
    let all = |bytes: &[u8], test: fn(u8) -> bool| !bytes.is_empty() && bytes.iter().all(|&byte| test(byte));
    let digits = |bytes: &[u8]| all(bytes, |byte| byte.is_ascii_digit());
    match word {
        [b':', name @ ..] => all(name, is_symbol_byte).then_some(Kind::Keyword),
        [b'#', b'x', rest @ ..] => all(rest, |byte| byte.is_ascii_hexdigit()).then_some(Kind::Constant),
        [b'#', b'b', rest @ ..] => all(rest, |byte| matches!(byte, b'0' | b'1')).then_some(Kind::Constant),
        _ if digits(word) => Some(Kind::Numeral),
        [b'0'..=b'9', ..] => word.splitn(2, |&byte| byte == b'.').all(digits).then_some(Kind::Constant),
        _ => all(word, is_symbol_byte).then_some(Kind::Symbol),
    }
}
