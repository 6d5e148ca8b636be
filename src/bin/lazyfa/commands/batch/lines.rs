//! The lines of a stream of requests, in UTF-8 or UTF-16.
//!
//! A client may wait for an answer before it writes more, so nothing here reads past a line.

use std::io::{self, BufRead, BufReader, Cursor, Read};
use std::path::Path;

use encoding_rs::{Decoder, DecoderResult, UTF_16BE, UTF_16LE};
use lazyfa::{Error, Limit, Limits, ReadOptions, Result};

use crate::work::signals;

/// The longest line, in bytes of UTF-8.
const MAX_LINE: u64 = 64 << 20;

/// Stands for damaged UTF-16, which then costs only its line. UTF-8 never has this byte.
const DAMAGE: u8 = 0xFF;

/// UTF-16, read as UTF-8.
struct Decoded<R> {
    stream: R,
    /// `None` after the end of the stream.
    decoder: Option<Decoder>,
}

impl<R: BufRead> Read for Decoded<R> {
    /// `buffer` must have room for a character and a byte, as that of a [`BufReader`] has.
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        while let Some(decoder) = &mut self.decoder {
            let (bytes, room) = (self.stream.fill_buf()?, buffer.len() - 1);
            let last = bytes.is_empty();
            let (outcome, read, written) =
                decoder.decode_to_utf8_without_replacement(bytes, &mut buffer[..room], last);
            self.stream.consume(read);
            if let DecoderResult::Malformed(..) = outcome {
                buffer[written] = DAMAGE;
                return Ok(written + 1);
            }
            self.decoder.take_if(|_| last);
            if written > 0 {
                return Ok(written);
            }
        }
        Ok(0)
    }
}

/// `stream` as UTF-8, and whether it was UTF-16. JSON begins with ASCII, so two bytes tell.
fn as_utf8<'a>(mut stream: impl Read + 'a) -> io::Result<(Box<dyn Read + 'a>, bool)> {
    let mut head = Vec::new();
    stream.by_ref().take(2).read_to_end(&mut head)?;
    let encoding = match head[..] {
        [0xFF, 0xFE] | [b'{' | b' ' | b'\t' | b'\r' | b'\n', 0] => UTF_16LE,
        [0xFE, 0xFF] | [0, b'{' | b' ' | b'\t' | b'\r' | b'\n'] => UTF_16BE,
        _ => return Ok((Box::new(Cursor::new(head).chain(stream)), false)),
    };
    let stream = BufReader::new(Cursor::new(head).chain(stream));
    Ok((Box::new(Decoded { stream, decoder: Some(encoding.new_decoder_without_bom_handling()) }), true))
}

/// Visits each line that is not blank, with its number, as soon as it has arrived.
pub(super) fn for_each_line(path: &Path, mut visit: impl FnMut(usize, Result<&[u8]>)) -> Result<()> {
    // Limits are for single requests. Only an interrupt ends the stream.
    let interrupt = signals::interrupt();
    let limits = Limits::new().max_memory(u64::MAX).cancel_with(&interrupt);
    let stream = ReadOptions::new().standard_input(true).limits(limits).open(path)?;
    let failed = |error: io::Error| Error::io(path.display(), error);
    let (stream, utf16) = as_utf8(stream).map_err(failed)?;
    let (mut input, mut line) = (BufReader::new(stream), Vec::new());
    for number in 1.. {
        if interrupt.is_cancelled() {
            return Err(Error::GaveUp(Limit::Cancelled));
        }
        line.clear();
        line.shrink_to(1 << 20);
        if input.by_ref().take(MAX_LINE + 1).read_until(b'\n', &mut line).map_err(failed)? == 0 {
            break;
        }
        let mut text = line.trim_ascii_end();
        // Joining or converting files can leave marks on any line.
        while let Some(rest) = text.strip_prefix("\u{FEFF}".as_bytes()) {
            text = rest;
        }
        if line.len() as u64 > MAX_LINE && line.last() != Some(&b'\n') {
            visit(
                number,
                Err(Error::input("the line is longer than 64 MiB; put a large automaton in a file")),
            );
            input.skip_until(b'\n').map_err(failed)?;
        } else if utf16 && text.contains(&DAMAGE) {
            visit(
                number,
                Err(Error::input("the requests begin as UTF-16, but this line is damaged or cut short")),
            );
        } else if !text.is_empty() {
            visit(number, Ok(text));
        }
    }
    Ok(())
}
