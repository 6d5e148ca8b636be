//! The operands that a line of `batch` can give.

use std::path::PathBuf;

use serde::Deserialize;

use super::Context;
use super::fields::Fields;
use crate::cli::job::Job;
use crate::cli::operands::{Operand, Source};
use crate::cli::values::bad;
use crate::error::Result;
use crate::format::expression::Expression;
use crate::format::{Hidden, read_bytes};
use crate::{Builder, Language, Limits, ReadOptions};

/// An operand that no longer depends on any name, but may be yet to load.
pub(super) struct Definition {
    origin: Origin,
    options: ReadOptions,
    /// What its own fields hide. The flags of the batch are for all operands, and need not match this one.
    hidden: Vec<Hidden>,
}

enum Origin {
    Ready(Language),
    File(PathBuf),
    /// The content of a file.
    Text(String),
    Pattern(String),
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
        Definition { origin: Origin::Ready(language), options: ReadOptions::new(), hidden: Vec::new() }
    }
}

impl Definition {
    /// Reads all of `fields`. `limits` are those of the job that will load it.
    pub(super) fn read(mut fields: Fields, context: &Context, limits: &Limits) -> Result<Self> {
        let key =
            fields.first_of(&["file", "text", "pattern", "automaton", "words", "except", "expression"])?;
        let origin = match key {
            "file" => Origin::File(fields.require(key)?),
            "text" => Origin::Text(fields.require(key)?),
            "pattern" => Origin::Pattern(fields.require(key)?),
            "automaton" => Origin::Automaton(fields.require::<Inline>(key)?.into()),
            "words" | "except" => Origin::List { words: fields.require(key)?, except: key == "except" },
            _ => {
                let (text, bind) =
                    (fields.require::<String>(key)?, |name: &str| context.names.get(name).cloned());
                Origin::Ready(Expression::parse(&text)?.evaluate(bind, context.known())?)
            }
        };
        let mut options = context.reading.clone().limits(limits.clone());
        let mut hidden = Vec::new();
        if let Origin::File(_) | Origin::Text(_) = origin {
            options.format = fields.take_as("from", |name: String| name.parse())?.or(options.format);
            let (silent, hide): (Option<Vec<String>>, Option<Vec<String>>) =
                (fields.take("silent")?, fields.take("hide")?);
            hidden.extend(silent.iter().flatten().cloned().map(Hidden::Label));
            hidden.extend(hide.iter().flatten().cloned().map(Hidden::Action));
            (options.silent, options.hide) = (silent.unwrap_or(options.silent), hide.unwrap_or(options.hide));
        }
        if let Origin::Pattern(_) = origin {
            options.search = fields.take("search")?.unwrap_or(options.search);
        }
        if !matches!(origin, Origin::Ready(_) | Origin::Automaton(_)) {
            options.bytes = fields.take("bytes")?.unwrap_or(options.bytes);
        }
        fields.finish(key).map(|()| Definition { origin, options, hidden })
    }

    pub(super) fn load(&self, job: &mut Job) -> Result<Language> {
        let options = &self.options;
        job.hiding.asked.extend_from_slice(&self.hidden);
        let from = |source: Source<'_>, job: &mut Job| match source.is_standard_input() {
            true => Err(bad("in a batch, an operand cannot be standard input")),
            false => Ok(source.load(options, job)?.language),
        };
        job.load(|job| match &self.origin {
            Origin::Ready(language) => Ok(language.clone()),
            Origin::File(path) => from(Source::File(path), job),
            Origin::Text(text) => {
                Ok(Operand::read(read_bytes("<text>", text.as_bytes(), options, &job.budget)?, job).language)
            }
            Origin::Pattern(pattern) => from(Source::Pattern(pattern), job),
            Origin::Automaton(builder) => Ok(builder.assemble(&job.budget)?.into()),
            Origin::List { words, except } => {
                let list = match words {
                    Words::File(path) => from(Source::Words(path), job)?,
                    Words::Inline(words) => options.clone().limits(job.running.limits()).words(words)?,
                };
                Ok(if *except { list.complement() } else { list })
            }
        })
    }
}
