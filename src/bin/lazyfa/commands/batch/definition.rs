//! The operands that a line of `batch` can give.

use std::path::PathBuf;

use lazyfa::{Builder, Dialect, Error, Expression, Language, Result, Source};
use serde::Deserialize;

use super::context::Context;
use super::fields::Fields;
use crate::options::flags::Reading;
use crate::options::values;
use crate::work::operands::is_standard_input;
use crate::work::task::Task;
use crate::work::unused::{self, Wish};

/// An operand that no longer depends on any name, but may be yet to load.
pub(super) struct Definition {
    origin: Origin,
    reading: Reading,
    /// What its own fields hide. The flags of the batch are for all operands, and need not match this one.
    hidden: Vec<Wish>,
}

enum Origin {
    Ready(Language),
    File(PathBuf),
    /// The content of a file.
    Text(String),
    Pattern(String),
    Rules(PathBuf),
    Automaton(Builder),
    List {
        words: Words,
        except: bool,
    },
}

#[derive(Deserialize)]
#[serde(untagged, expecting = "expected the name of a file or an array of strings")]
enum Words {
    File(PathBuf),
    Inline(Vec<String>),
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields, expecting = "an object with `initial`, `accepting` and `transitions`")]
struct Inline {
    initial: Vec<u32>,
    accepting: Vec<u32>,
    /// With no symbol for epsilon.
    transitions: Vec<(u32, Option<String>, u32)>,
    #[serde(default)]
    symbols: Vec<String>,
}

impl From<Inline> for Builder {
    fn from(inline: Inline) -> Self {
        let mut builder = Language::builder();
        inline.initial.into_iter().fold(&mut builder, Builder::initial);
        inline.accepting.into_iter().fold(&mut builder, Builder::accepting);
        inline.symbols.iter().map(String::as_str).fold(&mut builder, Builder::symbol);
        for (source, symbol, target) in inline.transitions {
            match symbol {
                Some(symbol) => builder.edge(source, &symbol, target),
                None => builder.epsilon(source, target),
            };
        }
        builder
    }
}

impl From<Language> for Definition {
    fn from(language: Language) -> Self {
        Definition { origin: Origin::Ready(language), reading: Reading::default(), hidden: Vec::new() }
    }
}

impl Definition {
    /// Reads all of `fields`.
    pub(super) fn read(mut fields: Fields, context: &Context) -> Result<Self> {
        let key = fields.first_of(&[
            "file",
            "text",
            "pattern",
            "rules",
            "automaton",
            "words",
            "except",
            "expression",
        ])?;
        let origin = match key {
            "file" => Origin::File(fields.require(key)?),
            "text" => Origin::Text(fields.require(key)?),
            "pattern" => Origin::Pattern(fields.require(key)?),
            "rules" => Origin::Rules(fields.require(key)?),
            "automaton" => Origin::Automaton(fields.require::<Inline>(key)?.into()),
            "words" | "except" => Origin::List { words: fields.require(key)?, except: key == "except" },
            _ => {
                let expression = Expression::parse(&fields.require::<String>(key)?)?;
                Origin::Ready(expression.evaluate(|name| context.language(name))?)
            }
        };
        let (mut reading, mut hidden) = (context.reading.clone(), Vec::new());
        if let Origin::File(_) | Origin::Text(_) = origin {
            reading.from = fields.take_as("from", |name: String| name.parse())?.or(reading.from);
            let (silent, hide): (Option<Vec<String>>, Option<Vec<String>>) =
                (fields.take("silent")?, fields.take("hide")?);
            hidden.extend(unused::hidden(
                silent.as_deref().unwrap_or_default(),
                hide.as_deref().unwrap_or_default(),
            ));
            (reading.silent, reading.hide) = (silent.unwrap_or(reading.silent), hide.unwrap_or(reading.hide));
        }
        if let Origin::Pattern(_) = origin {
            reading.search = fields.take("search")?.unwrap_or(reading.search);
            reading.rules.dialect = Some((Dialect::Rust, String::new()));
        }
        if let Origin::Pattern(_) | Origin::Rules(_) = origin {
            let named = fields.take_as("dialect", |name: String| values::dialect(&name))?;
            reading.rules.dialect = named.or(reading.rules.dialect);
            // Without a dialect the field is left over, which is an error.
            if let Some((_, flags)) = &mut reading.rules.dialect {
                flags.extend(fields.take::<String>("flags")?);
            }
        }
        if let Origin::Rules(_) = origin {
            let slashes = fields.take_as("slashes", |name: String| values::named(values::SLASHES, &name))?;
            reading.rules.slashes = slashes.or(reading.rules.slashes);
            reading.rules.whole = fields.take("whole")?.unwrap_or(reading.rules.whole);
        }
        if !matches!(origin, Origin::Ready(_) | Origin::Automaton(_)) {
            reading.bytes = fields.take("bytes")?.unwrap_or(reading.bytes);
        }
        fields.finish(key).map(|()| Definition { origin, reading, hidden })
    }

    pub(super) fn load(&self, task: &mut Task) -> Result<Language> {
        task.wishes.asked.extend_from_slice(&self.hidden);
        let from = |source: Source<'_>, task: &mut Task| match is_standard_input(source) {
            true => Err(Error::input("in a batch, an operand cannot be standard input")),
            false => Ok(task.read(source, &self.reading)?.language),
        };
        task.load(|task| match &self.origin {
            Origin::Ready(language) => Ok(language.clone()),
            Origin::File(path) => from(Source::File(path), task),
            Origin::Text(text) => from(Source::Content(text.as_bytes()), task),
            Origin::Pattern(pattern) => from(Source::Pattern(pattern), task),
            Origin::Rules(path) => from(Source::Rules(path), task),
            Origin::Automaton(builder) => builder.finish_within(&task.job.limits()),
            Origin::List { words, except } => {
                let list = match words {
                    Words::File(path) => from(Source::Words(path), task)?,
                    Words::Inline(words) => self.reading.options(&task.job).words(words)?,
                };
                Ok(if *except { list.complement() } else { list })
            }
        })
    }
}
