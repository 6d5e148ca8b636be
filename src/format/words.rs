//! Lists of words, one to a line.
//!
//! A line is its word as it stands, less the blanks around it. Quotes are syntax only around what
//! a plain line could not hold, so that a list saved by anything else keeps its quotes.

use std::borrow::Cow;
use std::io::Write;
use std::path::Path;

use super::input::{Content, Input, byte_lines, fault, placed, quoted};
use super::language::as_file;
use super::printer::Printer;
use super::{ReadOptions, replace_file};
use crate::alphabet::Domain;
use crate::budget::Budget;
use crate::cofinite::Words;
use crate::error::{Error, Result, is_printable};
use crate::language::{Language, WordList};

/// A list with more words than this is not written.
const MAX_WRITTEN: u128 = u32::MAX as u128;

const MARK: &[u8] = "\u{FEFF}".as_bytes();

impl Language {
    /// Exactly these words, in any order and with any duplicates, over all characters.
    ///
    /// It takes time linear in their letters, and fails only if memory runs out.
    ///
    /// ```
    /// use lazyfa::Language;
    ///
    /// assert!(Language::words(["if", "else"])?.included_in(&Language::pattern("[a-z]+")?)?.holds());
    /// # Ok::<(), lazyfa::Error>(())
    /// ```
    pub fn words(words: impl IntoIterator<Item = impl AsRef<str>>) -> Result<Self> {
        collect(words, |word| word.as_ref().as_bytes(), &ReadOptions::new())
    }

    /// Every word but these: the [`complement`](Self::complement) of [`words`](Self::words).
    ///
    /// ```
    /// use lazyfa::Language;
    ///
    /// let verdict = Language::pattern("i[a-z]")?.included_in(&Language::except(["if", "else"])?)?;
    /// assert_eq!(verdict.witness().unwrap().text(), "if");
    /// # Ok::<(), lazyfa::Error>(())
    /// ```
    pub fn except(words: impl IntoIterator<Item = impl AsRef<str>>) -> Result<Self> {
        Ok(Self::words(words)?.complement())
    }
}

impl ReadOptions {
    /// [`Language::words`] with these options. Without [`bytes`](Self::bytes), each word must be UTF-8.
    ///
    /// ```
    /// let magic = lazyfa::ReadOptions::new().bytes(true).words([b"\x1F\x8B", b"\xFF\xD8"])?;
    /// assert!(magic.accepts(['\u{FF}', '\u{D8}'])?);
    /// # Ok::<(), lazyfa::Error>(())
    /// ```
    pub fn words(&self, words: impl IntoIterator<Item = impl AsRef<[u8]>>) -> Result<Language> {
        collect(words, |word| word.as_ref(), self)
    }

    /// The words in a file, one to a line. Blank lines and the blanks around a word are skipped,
    /// and the line `""` is the empty word.
    ///
    /// ```
    /// # let folder = tempfile::tempdir()?;
    /// # let path = folder.path().join("blocked.txt");
    /// std::fs::write(&path, "root\nadmin\n")?;
    /// let allowed = lazyfa::ReadOptions::new().read_words(&path)?.complement();
    /// assert!(!allowed.accepts("root".chars())?);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn read_words(&self, path: impl AsRef<Path>) -> Result<Language> {
        Ok(read_words(as_file(path.as_ref()), self, &Budget::start(&self.limits))?.0)
    }
}

impl WordList {
    /// Writes one word to a line, as [`ReadOptions::read_words`] reads them. It refuses symbols
    /// that are not single characters, and more than 2³² − 1 words.
    ///
    /// ```
    /// let mut text = Vec::new();
    /// lazyfa::Language::pattern("(no|yes)?")?.list()?.write(&mut text)?;
    /// assert_eq!(text, b"\"\"\nno\nyes\n");
    /// # Ok::<(), lazyfa::Error>(())
    /// ```
    pub fn write(&self, mut out: impl Write) -> Result<()> {
        write_words(self, &mut out, &Budget::unlimited())
    }

    /// Writes it to a file, which is replaced whole or left as it was.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<()> {
        replace_file(as_file(path.as_ref()), |out| self.write(out))
    }
}

fn domain(options: &ReadOptions) -> Domain {
    if options.bytes { Domain::Bytes } else { Domain::Unicode }
}

fn finish(words: Words, budget: &Budget) -> Result<Language> {
    let (list, partition) = words.finish(budget)?;
    Ok(Language::of_list(&list, partition))
}

fn collect<T>(
    words: impl IntoIterator<Item = T>,
    spelling: impl Fn(&T) -> &[u8],
    options: &ReadOptions,
) -> Result<Language> {
    let budget = Budget::start(&options.limits);
    let (mut list, mut meter) = (Words::new(domain(options)), budget.meter());
    for (number, word) in (1u64..).zip(words) {
        let word = spelling(&word);
        if !options.bytes && !word.is_ascii() && str::from_utf8(word).is_err() {
            return Err(fault(format!("word {number} is not UTF-8; set `bytes` to read it as bytes")));
        }
        list.push(word, &mut meter)?;
    }
    finish(list, &budget)
}

/// Reads a file, or standard input for `-`. The warnings name file and line, and are safe to print.
pub(crate) fn read_words(
    path: &Path,
    options: &ReadOptions,
    budget: &Budget,
) -> Result<(Language, Vec<String>)> {
    let input = Input::open(path, if options.bytes { Content::Bytes } else { Content::Words }, budget)?;
    let name = input.name().to_owned();
    let (mut list, mut meter, mut warnings) = (Words::new(domain(options)), budget.meter(), Vec::new());
    let mut is_empty = true;
    let mut add = |number: usize, line: &[u8]| -> Result<()> {
        let line = trimmed(line);
        is_empty &= line.is_empty();
        if warnings.is_empty() && line.contains(&b'\t') {
            let line = quoted(&String::from_utf8_lossy(line));
            let warning = fault(format!("{line} has a tab inside; the whole line is read as one word"));
            warnings.push(options.announce(placed(warning, number), &name));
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
        warnings.push(options.announce(fault("the list is empty, so it is read as no word at all"), &name));
    }
    Ok((finish(list, budget)?, warnings))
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

/// Writes `list` to `out`, which needs no buffer of its own. A refusal comes before any output.
pub(crate) fn write_words(list: &WordList, out: &mut dyn Write, budget: &Budget) -> Result<()> {
    if list.count().is_none_or(|count| count > MAX_WRITTEN) {
        let count = list.count().map_or("at least 2^128".into(), |count| count.to_string());
        return Err(Error::Refused(format!("there are {count} words; at most {MAX_WRITTEN} are written")));
    }
    if let Some(name) = list.symbol_that_is_no_character() {
        let name = quoted(&name);
        return Err(Error::Refused(format!(
            "a list of words cannot hold the symbol {name}, which is not one character"
        )));
    }
    let (mut out, mut line) = (Printer::new(out, budget), Vec::new());
    for symbols in list.iter() {
        spell(&symbols.concat(), list.bytes, &mut line);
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
