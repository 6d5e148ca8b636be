//! The file formats by name, by extension and by the look of their first lines.

use std::fmt;
use std::path::Path;
use std::str::FromStr;

use super::text::{fault, quoted};
use crate::error::{Error, Result};

/// A file format for automata.
///
/// ```
/// use lazyfa::Format;
///
/// assert_eq!("timbuk".parse::<Format>()?, Format::Timbuk);
/// assert_eq!(Format::from_extension("spec.VTF.gz"), Some(Format::Vata));
/// # Ok::<(), lazyfa::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Format {
    /// Mata, with named symbols, bit-vector guards or character intervals.
    Mata,
    /// VATA's `.vtf`.
    Vata,
    /// Timbuk, for words.
    Timbuk,
    /// Aldebaran, from mCRL2 and CADP. Every state accepts.
    Aldebaran,
    /// The `.ba` of RABIT and Reduce, read as an automaton on finite words.
    Rabit,
    /// AT&T text. Reading works out the dialect; writing is as for [`Hfst`](Self::Hfst).
    Att,
    /// AT&T text with one label and an optional weight. If all labels are numbers, 0 is epsilon.
    OpenFst,
    /// As [`OpenFst`](Self::OpenFst), with labels from a symbol table: 0 is an ordinary symbol.
    OpenFstSymbols,
    /// As [`OpenFst`](Self::OpenFst), with each label twice.
    OpenFstTransducer,
    /// AT&T text with each label twice, where `@0@` is epsilon and 0 is an ordinary symbol.
    Foma,
    /// As [`Foma`](Self::Foma), with spaces and tabs in symbols escaped.
    Hfst,
    /// JFLAP's XML.
    Jflap,
    /// Graphviz source, drawn by the common habit for automata.
    Dot,
    /// A picture drawn by Graphviz's `dot`, which must be installed. It is only written.
    Svg,
    /// One line with a pattern, as [`Language::to_pattern`](crate::Language::to_pattern) gives it. It is only
    /// written.
    Regex,
    /// Version 1 of lazyfa's [`Aldebaran`](Self::Aldebaran), in which a label with `|` stays as it is spelled.
    Aldebaran1,
    /// Version 1 of lazyfa's [`Rabit`](Self::Rabit), in which a symbol may begin with `%`.
    Rabit1,
}

const EXTENSIONS: [(&str, Format); 11] = [
    ("mata", Format::Mata),
    ("vtf", Format::Vata),
    ("tmb", Format::Timbuk),
    ("timbuk", Format::Timbuk),
    ("aut", Format::Aldebaran),
    ("ba", Format::Rabit),
    ("att", Format::Att),
    ("jff", Format::Jflap),
    ("dot", Format::Dot),
    ("gv", Format::Dot),
    ("svg", Format::Svg),
];

impl Format {
    /// Every format.
    pub const ALL: &[Format] = &[
        Format::Mata,
        Format::Vata,
        Format::Timbuk,
        Format::Aldebaran,
        Format::Rabit,
        Format::Att,
        Format::OpenFst,
        Format::OpenFstSymbols,
        Format::OpenFstTransducer,
        Format::Foma,
        Format::Hfst,
        Format::Jflap,
        Format::Dot,
        Format::Svg,
        Format::Regex,
        Format::Aldebaran1,
        Format::Rabit1,
    ];

    /// The name that `--from`, `--to` and [`FromStr`] take. They also take its extension.
    pub fn name(self) -> &'static str {
        match self {
            Format::Mata => "mata",
            Format::Vata => "vata",
            Format::Timbuk => "timbuk",
            Format::Aldebaran => "aldebaran",
            Format::Rabit => "rabit",
            Format::Att => "att",
            Format::OpenFst => "openfst",
            Format::OpenFstSymbols => "openfst-symbols",
            Format::OpenFstTransducer => "openfst-transducer",
            Format::Foma => "foma",
            Format::Hfst => "hfst",
            Format::Jflap => "jflap",
            Format::Dot => "dot",
            Format::Svg => "svg",
            Format::Regex => "regex",
            Format::Aldebaran1 => "aldebaran-1",
            Format::Rabit1 => "rabit-1",
        }
    }

    /// Whether the format can be read as well as written.
    pub fn is_readable(self) -> bool {
        !matches!(self, Format::Svg | Format::Regex)
    }

    pub(crate) fn is_picture(self) -> bool {
        matches!(self, Format::Dot | Format::Svg)
    }

    pub(super) fn is_att(self) -> bool {
        use Format::{Att, Foma, Hfst, OpenFst, OpenFstSymbols, OpenFstTransducer};
        matches!(self, Att | OpenFst | OpenFstSymbols | OpenFstTransducer | Foma | Hfst)
    }

    /// The format that a file's extension stands for, in either case and before any `.gz`.
    pub fn from_extension(path: impl AsRef<Path>) -> Option<Format> {
        let mut path = path.as_ref();
        if path.extension()?.eq_ignore_ascii_case("gz") {
            path = Path::new(path.file_stem()?);
        }
        Self::of_extension(path.extension()?.to_str()?)
    }

    /// The extensions that stand for it, without the dot. A dialect may have none.
    pub fn extensions(self) -> impl Iterator<Item = &'static str> {
        EXTENSIONS.iter().filter(move |&&(_, format)| format == self).map(|&(extension, _)| extension)
    }

    fn of_extension(extension: &str) -> Option<Format> {
        EXTENSIONS.iter().find(|(known, _)| known.eq_ignore_ascii_case(extension)).map(|&(_, format)| format)
    }

    /// The format of the file `name`, which begins with `head`. A header that only one format has
    /// outweighs the extension, which in turn outweighs the look of the edges.
    pub(super) fn recognise(name: &str, head: &[u8]) -> Result<Format> {
        let by_name = Self::from_extension(name);
        let lines = head.split(|&byte| byte == b'\n').map(<[u8]>::trim_ascii).filter(|line| !line.is_empty());
        if head.starts_with(b"##foma-net") {
            return Err(fault("the file is a saved foma stack; write it with foma's `write att`"));
        }
        let is_empty = lines.clone().next().is_none();
        // RABIT's comments begin as Mata's keys do.
        let is_key = |line: &[u8]| by_name != Some(Format::Rabit) && matches!(line, [_, b'A'..=b'Z', ..]);
        let commented = head.trim_ascii_start().starts_with(b"%");
        let is_rabit = commented && lines.clone().filter(|line| line[0] != b'%').take(2).any(is_edge);
        let lines = lines.filter(|line| line[0] != b'%' || (is_key(line) && !is_rabit));
        let first = lines.clone().find(|line| line[0] != b'#').unwrap_or_default();
        let word = first.split(u8::is_ascii_whitespace).next().unwrap_or_default();
        Ok(match first {
            _ if by_name == Some(Format::Rabit) && is_edge(first) => Format::Rabit,
            [b'@', b'A'..=b'Z', ..] | [b'%', b'A'..=b'Z', ..] => match by_name {
                Some(Format::Mata) => Format::Mata,
                Some(Format::Vata) if !word.contains(&b'-') => Format::Vata,
                _ if word == b"@NFA" => Format::Vata,
                _ => Format::Mata,
            },
            _ if word == b"Ops" => Format::Timbuk,
            [b'd', b'e', b's', rest @ ..] if rest.trim_ascii().starts_with(b"(") => Format::Aldebaran,
            [b'<', b'?' | b'!', ..] if by_name != Some(Format::Svg) => Format::Jflap,
            _ if word.starts_with(b"<structure") => Format::Jflap,
            _ if is_digraph(first) => Format::Dot,
            _ => match by_name {
                Some(format) => format,
                None if is_empty => return Err(fault("the file is empty")),
                None if first.is_empty() => Format::Mata,
                None if matches!(first, [b'/', b'/' | b'*', ..]) && lines.clone().any(is_digraph) => {
                    Format::Dot
                }
                None if !is_att_edge(first) && lines.clone().take(2).any(is_edge) => Format::Rabit,
                None if lines.clone().all(is_bracketed_number) => Format::Rabit,
                None if word.iter().all(u8::is_ascii_digit) => Format::Att,
                None => {
                    return Err(fault(format!(
                        "no known format begins with {}; name the format with --from, or read a list \
                         of words as words:FILE",
                        quoted(&String::from_utf8_lossy(first))
                    )));
                }
            },
        })
    }
}

fn is_edge(line: &[u8]) -> bool {
    line.contains(&b',') && memchr::memmem::find(line, b"->").is_some()
}

fn is_digraph(line: &[u8]) -> bool {
    let mut words =
        line.split(|&byte| byte.is_ascii_whitespace() || byte == b'{').filter(|word| !word.is_empty());
    words
        .find(|word| !word.eq_ignore_ascii_case(b"strict"))
        .is_some_and(|word| word.eq_ignore_ascii_case(b"digraph"))
}

fn is_bracketed_number(line: &[u8]) -> bool {
    matches!(line, [b'[', digits @ .., b']'] if digits.iter().all(u8::is_ascii_digit))
}

fn is_att_edge(line: &[u8]) -> bool {
    let fields = line.split(u8::is_ascii_whitespace).filter(|field| !field.is_empty());
    fields.take(2).filter(|field| field.iter().all(u8::is_ascii_digit)).count() == 2
}

impl fmt::Display for Format {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

impl FromStr for Format {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self> {
        let named = Self::ALL.iter().copied().find(|format| format.name().eq_ignore_ascii_case(name));
        named.or_else(|| Self::of_extension(name)).ok_or_else(|| {
            let names: Vec<&str> = Self::ALL.iter().map(|format| format.name()).collect();
            fault(format!("{} is no format; the formats are {}", quoted(name), names.join(", ")))
        })
    }
}
