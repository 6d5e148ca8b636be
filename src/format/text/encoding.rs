//! Tells UTF-16 from UTF-8, and names the binary files that are mistaken for text.
//!
//! A comment may hold bytes of any code page, and only a reader knows where its comments are. So
//! such bytes are [`marked`] with a NUL, which no text has, and the reader refuses those it would keep.

use encoding_rs::{DecoderResult, Encoding, UTF_16BE, UTF_16LE};
use memchr::memchr;

use super::faults::{count_lines, fault, placed};
use crate::budget::Budget;
use crate::error::Result;

/// What an input must consist of.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Content {
    /// UTF-8 or UTF-16 without NUL characters.
    Text,
    /// As [`Text`](Self::Text), where the user could have asked for bytes instead.
    Words,
    /// Any bytes. What is plainly UTF-16 still becomes UTF-8.
    Bytes,
}

const NOT_TEXT: [(&[u8], &str); 7] = [
    (b"\xFF\xFE\0\0", "UTF-32; save it as UTF-8 or UTF-16"),
    (b"\0\0\xFE\xFF", "UTF-32; save it as UTF-8 or UTF-16"),
    (b"PK\x03\x04", "a zip archive; unpack it first"),
    (b"\xFD7zXZ\0", "compressed with xz; unpack it first"),
    (b"\x28\xB5\x2F\xFD", "compressed with zstd; unpack it first"),
    (b"\xD6\xFD\xB2\x7E", "a binary OpenFst file; turn it into text with fstprint"),
    (b"HFST\0", "a binary HFST file; turn it into text with hfst-fst2txt"),
];

/// The kind of UTF-16 that a file beginning with `head` is in, if any.
pub(super) fn recognise(head: &[u8], content: Content) -> Result<Option<&'static Encoding>> {
    if let Some((_, what)) = NOT_TEXT.iter().find(|(magic, _)| head.starts_with(magic)) {
        return Err(fault(format!("the file is {what}")));
    }
    if let Some((marked, _)) = Encoding::for_bom(head) {
        return Ok(Some(marked).filter(|&marked| marked != encoding_rs::UTF_8));
    }
    let sample = &head[..head.len().min(4096)];
    if memchr(0, sample).is_none() || sample.len() % 2 == 1 {
        return Ok(None);
    }
    // Without a mark, UTF-16 shows in line ends that are whole units or in mostly Latin letters.
    // One stray NUL in UTF-8 has neither, and raw bytes need both.
    let fits = |unit: fn([u8; 2]) -> u16| {
        let units = || sample.chunks_exact(2).map(|pair| unit([pair[0], pair[1]]));
        let latin = 4 * units().filter(|&unit| unit < 0x100).count() > sample.len();
        let ends = units().filter(|&unit| unit == 0x0A || unit == 0x0D).count();
        let end_bytes = sample.iter().filter(|&&byte| byte == b'\n' || byte == b'\r').count();
        let plausible = match content {
            Content::Text | Content::Words => latin || 2 * ends > end_bytes,
            Content::Bytes => latin && 2 * ends > end_bytes,
        };
        plausible && units().all(|unit| unit != 0)
    };
    Ok(fits(u16::from_le_bytes).then_some(UTF_16LE).or_else(|| fits(u16::from_be_bytes).then_some(UTF_16BE)))
}

pub(super) fn to_utf8(bytes: &[u8], encoding: &'static Encoding, budget: &Budget) -> Result<Vec<u8>> {
    let mut decoder = encoding.new_decoder_without_bom_handling();
    let (mut text, mut piece, mut rest) = (Vec::new(), vec![0; 32 << 10], bytes);
    loop {
        budget.check()?;
        let (outcome, read, written) = decoder.decode_to_utf8_without_replacement(rest, &mut piece, true);
        budget.grow(&mut text, written)?;
        text.extend_from_slice(&piece[..written]);
        rest = &rest[read..];
        match outcome {
            DecoderResult::InputEmpty => return Ok(text),
            DecoderResult::OutputFull => {}
            DecoderResult::Malformed(..) => {
                let cause = format!("the file begins as {} but is damaged or cut short", encoding.name());
                return Err(placed(fault(cause), count_lines(&text) + 1));
            }
        }
    }
}

/// `bytes` as text, with a NUL and two hexadecimal digits for each byte that is not UTF-8.
#[cold]
pub(super) fn marked(bytes: &[u8], budget: &Budget) -> Result<String> {
    budget.reserve(3 * bytes.len())?;
    let (mut text, mut meter) = (String::with_capacity(bytes.len()), budget.meter());
    for chunk in bytes.utf8_chunks() {
        meter.tick(16)?;
        text.push_str(chunk.valid());
        text.extend(chunk.invalid().iter().map(|byte| format!("\0{byte:02X}")));
    }
    Ok(text)
}

/// Refuses `text` if it has a [`marked`] byte.
#[inline]
pub(crate) fn require_utf8(text: &str) -> Result<()> {
    match memchr(0, text.as_bytes()) {
        None => Ok(()),
        Some(at) => Err(fault(not_utf8(text.get(at + 1..at + 3).unwrap_or_default()))),
    }
}

pub(super) fn not_utf8(digits: &str) -> String {
    format!("the byte 0x{digits} is not UTF-8; save the file as UTF-8 or UTF-16")
}
