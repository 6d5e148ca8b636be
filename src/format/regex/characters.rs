//! The shortest way to write a set of characters. A name such as `\d` is used only where all its
//! characters belong.

use std::fmt::Write;
use std::rc::Rc;
use std::sync::LazyLock;

use ahash::AHashMap;
use regex_syntax::hir::{self, HirKind};

use crate::alphabet::{Class, Domain, Members, OTHER, Partition, Range, SymbolKind};
use crate::budget::Budget;
use crate::error::{Error, Result, is_printable};
use crate::format::text::quoted;
use crate::nfa::Nfa;

/// Ascending, and no two touch.
type Ranges = Vec<Range>;

type Named = Vec<(String, Ranges)>;

const PERL: [&str; 3] = [r"\d", r"\s", r"\w"];

const PROPERTIES: &str = "L Lu Ll Lo M N P S Z C Alphabetic Lowercase Uppercase XID_Start XID_Continue Emoji \
                          Latin Greek Cyrillic Arabic Hebrew Han Hiragana Katakana Hangul Thai Devanagari";

static OF_BYTES: LazyLock<Named> = LazyLock::new(|| named(PERL.map(String::from), Domain::Bytes));
static OF_UNICODE: LazyLock<Named> = LazyLock::new(|| {
    let properties = PROPERTIES.split(' ').map(|name| format!(r"\p{{{name}}}"));
    named(PERL.map(String::from).into_iter().chain(properties), Domain::Unicode)
});

/// Each name and its negation, with their characters.
fn named(names: impl IntoIterator<Item = String>, domain: Domain) -> Named {
    let both = |name: String| {
        let parsed =
            regex_syntax::ParserBuilder::new().unicode(domain == Domain::Unicode).build().parse(&name);
        let ranges: Ranges = match parsed.expect("the name is known").kind() {
            HirKind::Class(hir::Class::Unicode(set)) => {
                set.iter().map(|own| (own.start().into(), own.end().into())).collect()
            }
            HirKind::Class(hir::Class::Bytes(set)) => {
                set.iter().map(|own| (own.start().into(), own.end().into())).collect()
            }
            _ => unreachable!("a name is a class"),
        };
        let others = without(domain.ranges(), &ranges);
        let negation = name[..2].to_ascii_uppercase() + &name[2..];
        [(name, without(domain.ranges(), &others)), (negation, others)]
    };
    names.into_iter().flat_map(both).collect()
}

fn without(ranges: &[Range], mut holes: &[Range]) -> Ranges {
    let mut left = Vec::new();
    for &(mut first, last) in ranges {
        holes = &holes[holes.partition_point(|hole| hole.1 < first)..];
        for &(from, to) in holes.iter().take_while(|hole| hole.0 <= last) {
            left.extend((first < from).then(|| (first, from - 1)));
            first = to + 1;
        }
        left.extend((first <= last).then_some((first, last)));
    }
    left
}

fn is_within(some: &[Range], all: &[Range]) -> bool {
    let around = |first| all.get(all.partition_point(|range| range.1 < first));
    some.iter().all(|&(first, last)| around(first).is_some_and(|range| range.0 <= first && last <= range.1))
}

fn joined(mut ranges: Ranges) -> Ranges {
    ranges.sort_unstable();
    ranges.dedup_by(|next, kept| {
        let touches = next.0 == kept.1 + 1;
        kept.1 = if touches { next.1 } else { kept.1 };
        touches
    });
    ranges
}

/// The characters of the classes of an automaton, and the texts of the sets that were made of them.
pub(super) struct Characters {
    domain: Domain,
    /// Whether a character from 128 to 255 may stand for a byte. An alphabet that was given outright does not tell.
    may_be_bytes: bool,
    classes: AHashMap<Class, Ranges>,
    texts: AHashMap<Rc<[Class]>, String>,
}

impl Characters {
    /// Refuses unless each symbol on an edge of `nfa` is a character.
    pub(super) fn of(nfa: &Nfa, partition: &Partition, budget: &Budget) -> Result<Self> {
        let refusal =
            |what: String| Error::Refused(format!("a pattern reads characters, so it cannot hold {what}"));
        let domain = match partition.kind() {
            SymbolKind::Bits => return Err(refusal("bit vectors".into())),
            SymbolKind::Characters(domain) => domain,
            SymbolKind::Names => Domain::Unicode,
        };
        let single = |name: &str| name.parse::<char>().ok().map(|c| (u32::from(c), u32::from(c)));
        let of_name = |name: &str| match single(name) {
            Some(range) => Ok(vec![range]),
            None if name == OTHER => {
                let known = partition.names().iter().filter_map(|name| single(name)).collect();
                Ok(without(domain.ranges(), &joined(known)))
            }
            None => Err(refusal(format!("the symbol {}, which is not one character", quoted(name)))),
        };
        let (mut classes, mut meter) = (AHashMap::new(), budget.meter());
        for edge in nfa.states().flat_map(|state| nfa.edges(state)) {
            meter.tick(2)?;
            if classes.contains_key(&edge.class) {
                continue;
            }
            meter.tick(partition.memory() / 64)?;
            let ranges = match partition.members(&[edge.class]) {
                Members::Names(names) => names.into_iter().map(of_name).collect::<Result<Vec<_>>>()?.concat(),
                Members::Ranges(ranges) => ranges,
                Members::Guard(_) => unreachable!("bit vectors were refused"),
            };
            classes.insert(edge.class, ranges);
        }
        let may_be_bytes = partition.kind() != SymbolKind::Characters(Domain::Unicode);
        Ok(Characters { domain, may_be_bytes, classes, texts: AHashMap::new() })
    }

    pub(super) fn is_single(&self, set: &[Class]) -> bool {
        matches!(set, [class] if matches!(self.classes[class][..], [(first, last)] if first == last))
    }

    /// The text of a set that has been [named](Self::name).
    pub(super) fn text(&self, set: &[Class]) -> &str {
        &self.texts[set]
    }

    /// Finds the text of `set`, and tells the work that this took.
    pub(super) fn name(&mut self, set: &Rc<[Class]>) -> usize {
        let ranges = joined(set.iter().flat_map(|class| &self.classes[class]).copied().collect());
        let others = without(self.domain.ranges(), &ranges);
        let text = match (&ranges[..], &others[..]) {
            ([], _) => r"[^\s\S]".into(),
            (_, []) => "(?s:.)".into(),
            (_, [(0x0A, 0x0A)]) => ".".into(),
            (&[(first, last)], _) if first == last => self.character(first, r"\.+*?()|[]{}^$"),
            _ => {
                let (inside, outside) = (self.listed(&ranges), self.listed(&others));
                match &inside[..] {
                    [name] if self.names().iter().any(|known| known.0 == *name) => name.clone(),
                    _ if inside.concat().len() <= outside.concat().len() + 1 => {
                        format!("[{}]", inside.concat())
                    }
                    _ => format!("[^{}]", outside.concat()),
                }
            }
        };
        self.texts.insert(set.clone(), text);
        64 * ranges.len()
    }

    fn names(&self) -> &'static Named {
        if self.domain == Domain::Bytes { &OF_BYTES } else { &OF_UNICODE }
    }

    /// What stands between the brackets for `ranges`: names for as long as one shortens it, and then the rest.
    fn listed(&self, ranges: &[Range]) -> Vec<String> {
        // No name of Unicode is shorter than one or two ranges.
        let names = self.names().iter().filter(|_| ranges.len() > 2 || self.domain == Domain::Bytes);
        let fitting: Vec<_> = names.filter(|name| is_within(&name.1, ranges)).collect();
        let (mut parts, mut left, mut text) = (Vec::new(), ranges.to_vec(), self.spelled(ranges));
        loop {
            let with = |&(name, own): &&'static (String, Ranges)| {
                let left = without(&left, own);
                (name, self.spelled(&left), left)
            };
            match fitting.iter().map(with).min_by_key(|(name, rest, _)| name.len() + rest.len()) {
                Some((name, rest, ranges)) if name.len() + rest.len() < text.len() => {
                    parts.push(name.clone());
                    (text, left) = (rest, ranges);
                }
                _ => break,
            }
        }
        parts.extend(Some(text).filter(|text| !text.is_empty()));
        parts
    }

    fn spelled(&self, ranges: &[Range]) -> String {
        let (mut text, mut ranges) = (String::new(), ranges.to_vec());
        // A range may pass over the surrogates.
        ranges.dedup_by(|next, kept| {
            (kept.1, next.0) == (0xD7FF, 0xE000) && {
                kept.1 = next.1;
                true
            }
        });
        for (first, last) in ranges {
            text += &self.character(first, r"\[]^-");
            text += if last > first + 1 { "-" } else { "" };
            text.extend((last > first).then(|| self.character(last, r"\[]^-")));
        }
        text
    }

    fn character(&self, code: u32, special: &str) -> String {
        let c = char::from_u32(code).expect("no class holds a surrogate");
        let mut text = String::new();
        match c {
            '\t' | '\n' | '\r' => write!(text, "{}", c.escape_default()),
            _ if special.contains(c) => write!(text, r"\{c}"),
            ' '..='~' => write!(text, "{c}"),
            '\0'..='\u{FF}' if self.may_be_bytes || !c.is_alphanumeric() => write!(text, r"\x{code:02X}"),
            _ if is_printable(c) => write!(text, "{c}"),
            _ => write!(text, r"\x{{{code:X}}}"),
        }
        .expect("a string takes any text");
        text
    }
}
