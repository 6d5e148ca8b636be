//! What a line of `batch` asks for. The field names are a promise to scripts.

use std::collections::BTreeMap;

use serde::Deserialize;

use super::Context;
use super::definition::Definition;
use super::fields::Fields;
use crate::cli::flags::consistent;
use crate::cli::job::Job;
use crate::cli::operands::compare_symbols;
use crate::cli::report::Answer;
use crate::cli::values::{self, METHODS, ORDERS, bad, named};
use crate::error::Result;
use crate::format::expression::{Claim, Expression, check_name};
use crate::format::word::{Typed, Vocabulary};
use crate::{Checker, Language, Limits};

pub(super) enum Request {
    Define { name: String, definition: Box<Definition>, limits: Limits },
    Drop(String),
    Ask(Box<Query>),
}

/// A question with all that it needs, so that later lines cannot change its answer.
pub(super) struct Query {
    checker: Checker,
    /// A question or, beside a word, an expression.
    text: String,
    word: Option<Word>,
    /// One for each name in the text.
    operands: BTreeMap<String, Definition>,
}

#[derive(Deserialize)]
#[serde(untagged, expecting = "expected a string of characters or an array of strings")]
enum Word {
    Text(String),
    Symbols(Vec<String>),
}

#[derive(Deserialize)]
#[serde(untagged, expecting = "expected a number of bytes or a string such as \"512M\"")]
enum Size {
    Bytes(u64),
    Text(String),
}

impl Request {
    /// Reads the `fields` of a line other than its id. A definition frees its name at once, so
    /// that if it fails no later question is answered for the old language.
    pub(super) fn read(mut fields: Fields, context: &mut Context) -> Result<Self> {
        let key = fields.first_of(&["define", "drop", "check", "member"])?;
        let text: String = fields.require(key)?;
        match key {
            "define" => {
                check_name(&text)?;
                let read = limits(&mut fields, context)
                    .and_then(|limits| Ok((Definition::read(fields, context, &limits)?.into(), limits)));
                context.names.remove(&text);
                read.map(|(definition, limits)| Request::Define { name: text, definition, limits })
            }
            "drop" => fields.finish(key).map(|()| Request::Drop(text)),
            _ => Ok(Request::Ask(Box::new(Query::read(key, text, fields, context)?))),
        }
    }
}

/// The limits that also bound loading.
fn limits(fields: &mut Fields, context: &Context) -> Result<Limits> {
    let size = |size: Size| match size {
        Size::Bytes(bytes) => Ok(bytes),
        Size::Text(text) => values::size(&text),
    };
    let usual = context.checker.options.limits.clone();
    let limits = fields.take_as("timeout", values::duration)?.into_iter().fold(usual, Limits::timeout);
    Ok(fields.take_as("max_memory", size)?.into_iter().fold(limits, Limits::max_memory))
}

impl Query {
    fn read(key: &str, text: String, mut fields: Fields, context: &Context) -> Result<Self> {
        let mut checker = context.checker.clone().limits(limits(&mut fields, context)?);
        let options = &mut checker.options;
        options.limits =
            fields.take("max_states")?.into_iter().fold(options.limits.clone(), Limits::max_states);
        options.alphabet.symbols = fields.take("alphabet")?.or(options.alphabet.symbols.take());
        options.alphabet.codes = fields.take("codes")?.unwrap_or(options.alphabet.codes);
        let (sides, word) = if key == "member" {
            (vec![Expression::parse(&text)?], Some(fields.require("word")?))
        } else {
            options.method =
                fields.take_as("method", |name: String| named(METHODS, &name))?.unwrap_or(options.method);
            options.order = fields.take_as("order", |name: String| named(ORDERS, &name))?.or(options.order);
            options.shortest = fields.take("shortest")?.unwrap_or(options.shortest);
            (Claim::parse(&text)?.into_sides(), None)
        };
        let own = fields.take("with")?.unwrap_or_default();
        fields.finish(key)?;
        let operands = bind(&sides, own, context, &options.limits)?;
        Ok(Query { checker: consistent(checker)?, text, word, operands })
    }

    pub(super) fn limits(&self) -> &Limits {
        &self.checker.options.limits
    }

    pub(super) fn answer(&self, job: &mut Job) -> Result<Answer> {
        let loaded =
            self.operands.iter().map(|(name, definition)| Ok((name.as_str(), definition.load(job)?)));
        let languages: BTreeMap<&str, Language> = loaded.collect::<Result<_>>()?;
        let evaluate =
            |side: &Expression<'_>| side.evaluate(|name| languages.get(name).cloned(), std::iter::empty());
        let Some(word) = &self.word else {
            compare_symbols(languages.iter(), job);
            return job.decide(&self.checker, &Claim::parse(&self.text)?.try_map(evaluate)?);
        };
        let language = evaluate(&Expression::parse(&self.text)?)?;
        let vocabulary = Vocabulary::of(&language, self.checker.options.alphabet.codes, &job.budget)?;
        let word = match word {
            Word::Text(text) => Typed::literal(text, vocabulary),
            Word::Symbols(symbols) => Typed::Symbols(symbols.clone()),
        };
        job.run_word(&self.checker, &language, word.checked(vocabulary)?)
    }
}

/// What each name in `sides` stands for: one of the question's `own` operands, or else a definition.
fn bind(
    sides: &[Expression<'_>],
    mut own: BTreeMap<String, Fields>,
    context: &Context,
    limits: &Limits,
) -> Result<BTreeMap<String, Definition>> {
    let mut operands = BTreeMap::new();
    for side in sides {
        for name in side.names() {
            if operands.contains_key(name) {
                continue;
            }
            let definition = match (own.remove(name), context.names.get(name)) {
                (Some(fields), _) => Definition::read(fields, context, limits)?,
                (None, Some(language)) => language.clone().into(),
                (None, None) => {
                    let known = own.keys().chain(operands.keys()).map(String::as_str);
                    return Err(side.unknown(name, known.chain(context.known())));
                }
            };
            operands.insert(name.to_owned(), definition);
        }
    }
    match own.keys().next() {
        Some(name) => Err(bad(format!("`with` gives `{name}`, which the question does not use"))),
        None => Ok(operands),
    }
}
