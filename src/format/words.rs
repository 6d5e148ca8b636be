//! Lists of words, one to a line.
//!
//! A line is its word as it stands, less the blanks around it. Quotes are syntax only around what
//! a plain line could not hold, so that a list saved by anything else keeps its quotes.

use std::borrow::Cow;
use std::io::Write;
use std::path::Path;

use super::ReadOptions;
use super::text::{Content, Input, Printer, byte_lines, fault, placed, quoted};
use crate::budget::Budget;
use crate::cofinite::Words;
use crate::error::{Error, Result, is_printable};

const MARK: &[u8] = "\u{FEFF}".as_bytes();

/// Adds the words of a file to `list`, and returns the warnings about it.
pub(crate) fn read_words(
    path: &Path,
    options: &ReadOptions,
    list: &mut Words,
    budget: &Budget,
) -> Result<Vec<Error>> {
    let content = if options.bytes { Content::Bytes } else { Content::Words };
    let input = Input::open(path, options.standard_input, content, budget)?;
    let name = input.name().to_owned();
    let (mut meter, mut warnings) = (budget.meter(), Vec::new());
    let mut is_empty = true;
    let mut add = |number: usize, line: &[u8]| -> Result<()> {
        let line = trimmed(line);
        is_empty &= line.is_empty();
        if warnings.is_empty() && line.contains(&b'\t') {
            let line = quoted(&String::from_utf8_lossy(line));
            let warning = fault(format!("{line} has a tab inside; the whole line is read as one word"));
            warnings.push(placed(warning, number).in_file(&name));
        }
        match unquoted(line, options.bytes) {
            _ if line.is_empty() => meter.tick(1)?,
            word => list.push(&word, &mut meter)?,
        }
        Ok(())
    };
    if options.bytes {
        byte_lines(&input.into_bytes()?).try_for_each(|(number, line)| add(number, line))?;
    } else {
        input.for_each_line(|number, line| add(number, line.as_bytes()))?;
    }
    if is_empty {
        warnings.push(fault("the list is empty, so it is read as no word at all").in_file(&name));
    }
    Ok(warnings)
}

/// Without the blanks at its ends, and without the byte-order mark that joining files leaves.
#[inline]
fn trimmed(line: &[u8]) -> &[u8] {
    let mut line = line.strip_prefix(MARK).unwrap_or(line);
    while let [b' ' | b'\t', rest @ ..] | [rest @ .., b' ' | b'\t'] = line {
        line = rest;
    }
    line
}

/// The word of a trimmed line.
#[inline]
fn unquoted(line: &[u8], bytes: bool) -> Cow<'_, [u8]> {
    match line {
        [b'"', inside @ .., b'"']
            if inside.is_empty() || inside.contains(&b'\\') || trimmed(inside) != inside =>
        {
            unescaped(inside, bytes).map_or(Cow::Borrowed(line), Cow::Owned)
        }
        _ => Cow::Borrowed(line),
    }
}

/// `None` unless every backslash begins an escape and every quote is escaped.
fn unescaped(mut text: &[u8], bytes: bool) -> Option<Vec<u8>> {
    let mut word = Vec::with_capacity(text.len());
    loop {
        let (code, rest) = match text {
            [] => return Some(word),
            [b'\\', plain @ (b'\\' | b'"'), rest @ ..] => (u32::from(*plain), rest),
            [b'\\', b'n', rest @ ..] => (0x0A, rest),
            [b'\\', b'r', rest @ ..] => (0x0D, rest),
            [b'\\', b't', rest @ ..] => (0x09, rest),
            [b'\\', b'u', b'{', rest @ ..] => {
                let digits = rest.iter().take_while(|digit| digit.is_ascii_hexdigit()).count();
                let code = u32::from_str_radix(str::from_utf8(&rest[..digits]).ok()?, 16).ok()?;
                (code, rest[digits..].strip_prefix(b"}")?)
            }
            [b'\\' | b'"', ..] => return None,
            [plain, rest @ ..] => {
                word.push(*plain);
                text = rest;
                continue;
            }
        };
        if bytes {
            word.push(u8::try_from(code).ok()?);
        } else {
            word.extend_from_slice(char::from_u32(code)?.encode_utf8(&mut [0; 4]).as_bytes());
        }
        text = rest;
    }
}

/// Writes `words` to `out`, which needs no buffer of its own. With `bytes`, a character stands for one.
pub(crate) fn write_words(
    words: impl Iterator<Item = String>,
    bytes: bool,
    out: &mut dyn Write,
    budget: &Budget,
) -> Result<()> {
    let (mut out, mut line) = (Printer::new(out, budget), Vec::new());
    for word in words {
        spell(&word, bytes, &mut line);
        out.push(&line[..]);
        out.flush_if_full()?;
    }
    out.flush()
}

/// Makes `line` the line of `word`, in which a byte is the character with its value.
fn spell(word: &str, bytes: bool, line: &mut Vec<u8>) {
    let append = |line: &mut Vec<u8>, c: char| match u8::try_from(c) {
        Ok(byte) if bytes => line.push(byte),
        _ => line.extend_from_slice(c.encode_utf8(&mut [0; 4]).as_bytes()),
    };
    // At the head of a file, the three highest bytes can pass for the mark of an encoding or archive.
    let needs_escape = |c: char| match c {
        '\u{80}'.. if bytes => c >= '\u{FD}',
        _ => c.is_control() || c == '\u{FEFF}',
    };
    line.clear();
    word.chars().for_each(|c| append(line, c));
    if word.is_empty() || word.contains(needs_escape) || *unquoted(trimmed(line), bytes) != **line {
        line.clear();
        line.push(b'"');
        for c in word.chars() {
            match c {
                '"' | '\\' | '\n' | '\r' | '\t' => line.extend(c.escape_default().map(|c| c as u8)),
                _ if !is_printable(c) || bytes && !c.is_ascii() => {
                    line.extend(c.escape_unicode().map(|c| c as u8))
                }
                _ => append(line, c),
            }
        }
        line.push(b'"');
    }
    line.push(b'\n');
}
