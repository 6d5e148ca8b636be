//! What a line of `batch` asks for. The field names are a promise to scripts.

use std::collections::BTreeMap;

use lazyfa::{Checker, Claim, Error, Expression, Language, Limits, Result, Word};
use serde::Deserialize;

use super::context::Context;
use super::definition::Definition;
use super::fields::Fields;
use crate::commands::words::{Selection, count_of};
use crate::options::flags::Solving;
use crate::options::values::{self, METHODS, ORDERS, named};
use crate::output::report::Answer;
use crate::work::task::Task;
use crate::work::unshared;

pub(super) enum Request {
    Define { name: String, definition: Box<Definition>, limits: Limits },
    Drop(String),
    Ask(Box<Query>),
}

/// A question with all that it needs, so that later lines cannot change its answer.
pub(super) struct Query {
    checker: Checker,
    pub(super) limits: Limits,
    asked: Asked,
    /// One for each name in it.
    operands: BTreeMap<String, Definition>,
}

enum Asked {
    Claim(Claim<Expression>, Solving),
    Member(Expression, GivenWord),
    Words(Expression, Selection),
    Count(Expression, Option<u64>),
    Pattern(Expression),
}

#[derive(Deserialize)]
#[serde(untagged, expecting = "expected a string of characters or an array of strings")]
enum GivenWord {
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
        let key = fields.first_of(&["define", "drop", "check", "member", "count", "words", "regex"])?;
        let text: String = fields.require(key)?;
        match key {
            "define" => {
                Expression::check_name(&text)?;
                let read = limits(&mut fields, context)
                    .and_then(|limits| Ok((Definition::read(fields, context)?.into(), limits)));
                context.names.remove(&text);
                read.map(|(definition, limits)| Request::Define { name: text, definition, limits })
            }
            "drop" => fields.finish(key).map(|()| Request::Drop(text)),
            _ => Ok(Request::Ask(Box::new(Query::read(key, &text, fields, context)?))),
        }
    }
}

/// The limits that also bound loading.
fn limits(fields: &mut Fields, context: &Context) -> Result<Limits> {
    let size = |size: Size| match size {
        Size::Bytes(bytes) => Ok(bytes),
        Size::Text(text) => values::size(&text),
    };
    let usual = context.limits.clone();
    let limits = fields.take_as("timeout", values::duration)?.into_iter().fold(usual, Limits::timeout);
    Ok(fields.take_as("max_memory", size)?.into_iter().fold(limits, Limits::max_memory))
}

impl Query {
    fn read(key: &str, text: &str, mut fields: Fields, context: &Context) -> Result<Self> {
        let limits = limits(&mut fields, context)?;
        let limits = fields.take("max_states")?.into_iter().fold(limits, Limits::max_states);
        let checker = fields
            .take::<Vec<String>>("alphabet")?
            .into_iter()
            .fold(context.checker.clone(), Checker::alphabet);
        let checker = fields.take("codes")?.into_iter().fold(checker, Checker::codes);
        let asked = if key == "member" {
            Asked::Member(Expression::parse(text)?, fields.require("word")?)
        } else if key == "regex" {
            Asked::Pattern(Expression::parse(text)?)
        } else if key == "count" {
            Asked::Count(Expression::parse(text)?, fields.take("length")?)
        } else if key == "words" {
            let (limit, max_length) = (fields.take("limit")?, fields.take("max_length")?);
            let random = fields.take("random")?.unwrap_or(false);
            let seed = if random { fields.take("seed")? } else { None };
            Asked::Words(Expression::parse(text)?, Selection { limit, max_length, random, seed })
        } else {
            let usual = context.solving;
            let solving = Solving {
                method: fields
                    .take_as("method", |name: String| named(METHODS, &name))?
                    .unwrap_or(usual.method),
                order: fields.take_as("order", |name: String| named(ORDERS, &name))?.or(usual.order),
                shortest: fields.take("shortest")?.unwrap_or(usual.shortest),
            };
            Asked::Claim(Claim::parse(text)?, solving)
        };
        let (mut own, mut operands) = (fields.take("with")?.unwrap_or_default(), BTreeMap::new());
        fields.finish(key)?;
        let mut bind = |side: &Expression| bind(side, &mut own, &mut operands, context);
        match &asked {
            Asked::Claim(claim, _) => claim.try_map(bind).map(drop)?,
            Asked::Member(expression, _)
            | Asked::Words(expression, _)
            | Asked::Count(expression, _)
            | Asked::Pattern(expression) => bind(expression)?,
        }
        if let Some(name) = own.keys().next() {
            return Err(Error::input(format!("`with` gives `{name}`, which the question does not use")));
        }
        let checker =
            if let Asked::Claim(_, solving) = asked { solving.configure(checker)? } else { checker };
        Ok(Query { checker, limits, asked, operands })
    }

    pub(super) fn answer(&self, task: &mut Task) -> Result<Answer> {
        let loaded =
            self.operands.iter().map(|(name, definition)| Ok((name.as_str(), definition.load(task)?)));
        let languages: BTreeMap<&str, Language> = loaded.collect::<Result<_>>()?;
        let evaluate = |side: &Expression| side.evaluate(|name| Ok(languages[name].clone()));
        let checker = self.checker.clone().limits(task.job.limits());
        match &self.asked {
            Asked::Claim(claim, solving) => {
                task.warnings.extend(unshared::warning(languages.iter()));
                let claim = claim.try_map(evaluate)?;
                solving.admit(&claim)?;
                task.decide(&checker, &claim)
            }
            Asked::Member(expression, word) => {
                let language = evaluate(expression)?;
                let word = match word {
                    GivenWord::Text(text) => Word::from_text(text, &language),
                    GivenWord::Symbols(symbols) => Word::from_symbols(symbols, &language),
                };
                task.run_word(&checker, &language, word?)
            }
            Asked::Words(expression, selection) => {
                task.solve(&checker, |checker| selection.gather(&evaluate(expression)?, checker))
            }
            Asked::Pattern(expression) => task.solve(&checker, |checker| {
                Ok(Answer::Pattern(None, checker.to_pattern(&evaluate(expression)?)?))
            }),
            Asked::Count(expression, length) => {
                task.solve(&checker, |checker| count_of(&evaluate(expression)?, *length, checker))
            }
        }
    }
}

/// Adds what each name in `side` stands for: one of the question's `own` operands, or else a definition.
fn bind(
    side: &Expression,
    own: &mut BTreeMap<String, Fields>,
    operands: &mut BTreeMap<String, Definition>,
    context: &Context,
) -> Result<()> {
    for name in side.names() {
        if operands.contains_key(name) {
            continue;
        }
        let definition = match (own.remove(name), context.names.get(name)) {
            (Some(fields), _) => Definition::read(fields, context)?,
            (None, Some(language)) => language.clone().into(),
            (None, None) => {
                // Evaluating makes the error point at the name.
                let known = || own.keys().chain(operands.keys()).map(String::as_str).chain(context.known());
                let fail = |at: &str| {
                    if at == name { Err(Error::unknown_name(name, known())) } else { Ok(Language::nothing()) }
                };
                return side.evaluate(fail).map(drop);
            }
        };
        operands.insert(name.to_owned(), definition);
    }
    Ok(())
}
