//! Expressions over named languages.

use std::ops::Bound;
use std::sync::Arc;

use ahash::AHashMap;

use super::parser::{Parser, Step, is_name_character};
use crate::error::{Error, Result};
use crate::format::text::quoted;
use crate::language::Language;

/// A well-formed expression whose names are not bound yet, so that only the operands which it uses
/// need to be loaded. [`Language::expression`] gives the syntax.
///
/// ```
/// use lazyfa::{Expression, Language};
///
/// let expression = Expression::parse("(a | b)* - a")?;
/// assert!(expression.names().eq(["a", "b", "a"]));
/// let language = expression.evaluate(|name| Language::words([name]))?;
/// assert!(language.accepts("ab".chars())?);
/// # Ok::<(), lazyfa::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Expression {
    /// For a side of a question, the whole question.
    pub(super) text: Arc<str>,
    pub(super) steps: Vec<Step>,
}

impl Expression {
    /// Reads `text`. An error points at the fault.
    pub fn parse(text: &str) -> Result<Self> {
        let mut parser = Parser::new(text)?;
        parser.infix(0)?;
        Ok(Expression { steps: parser.end("an operator or the end of the expression")?, text: text.into() })
    }

    /// Fails unless an expression can mention `name`: it is made of letters, digits and `_`.
    pub fn check_name(name: &str) -> Result<()> {
        if !name.is_empty() && name.chars().all(is_name_character) {
            return Ok(());
        }
        Err(Error::input(format!("{} is no name; a name is made of letters, digits and `_`", quoted(name))))
    }

    /// Each occurrence of a name, from left to right.
    pub fn names(&self) -> impl Iterator<Item = &str> {
        let name = |step: &Step| if let Step::Name(at) = step { Some(&self.text[at.clone()]) } else { None };
        self.steps.iter().filter_map(name)
    }

    /// Its language, where `bind` gives that of each of its [`names`](Self::names). An input error
    /// from `bind` that has no place, such as [`Error::unknown_name`], is made to point at the name.
    pub fn evaluate(&self, mut bind: impl FnMut(&str) -> Result<Language>) -> Result<Language> {
        const WELL_FORMED: &str = "the parser puts operands before their operator";
        let mut stack = Vec::new();
        for step in &self.steps {
            let language = match step {
                Step::Name(at) => bind(&self.text[at.clone()]).map_err(|error| match error {
                    Error::Input(fault) if fault.has_no_place() => {
                        fault.pointing_at(&self.text, at.start).into()
                    }
                    other => other,
                })?,
                Step::Unary(apply) => apply(&stack.pop().expect(WELL_FORMED)),
                &Step::Repeat(min, max) => {
                    let counts = (Bound::Included(min), max.map_or(Bound::Unbounded, Bound::Included));
                    stack.pop().expect(WELL_FORMED).repeat(counts)
                }
                Step::Binary(apply) => {
                    let right = stack.pop().expect(WELL_FORMED);
                    apply(&stack.pop().expect(WELL_FORMED), &right)
                }
            };
            stack.push(language);
        }
        Ok(stack.pop().expect(WELL_FORMED))
    }
}

impl Language {
    /// The language of an expression over named `operands`.
    ///
    /// From tightest to loosest, the operators are `X*`, `X+`, `X?`, `X{2,5}` and `rev(X)`; `~X`;
    /// `X . Y`; the quotients `X / Y` and `Y \ X`; `X & Y` and `X - Y`; `X ^ Y`; `X | Y`.
    /// Parentheses nest up to 500 deep, and the text has up to 4 MiB.
    ///
    /// ```
    /// use lazyfa::Language;
    ///
    /// let (word, keyword) = (Language::pattern("[a-z]+")?, Language::pattern("if|else")?);
    /// let name = Language::expression("word - keyword", [("word", &word), ("keyword", &keyword)])?;
    /// assert!(name.accepts("iffy".chars())? && !name.accepts("if".chars())?);
    /// # Ok::<(), lazyfa::Error>(())
    /// ```
    pub fn expression<'a>(
        expression: &str,
        operands: impl IntoIterator<Item = (&'a str, &'a Language)>,
    ) -> Result<Self> {
        let operands: AHashMap<&str, &Language> = operands.into_iter().collect();
        Expression::parse(expression)?.evaluate(|name| match operands.get(name) {
            Some(&language) => Ok(language.clone()),
            None => Err(Error::unknown_name(name, operands.keys().copied())),
        })
    }
}

impl Error {
    /// The input error for a `name` that is not among the `known` ones. It lists some of those.
    pub fn unknown_name<'k>(name: &str, known: impl IntoIterator<Item = &'k str>) -> Self {
        const LISTED: usize = 20;
        let mut known = Vec::from_iter(known);
        known.sort_unstable();
        known.dedup();
        let list = match known.len() {
            0 => "no name is defined".into(),
            1..=LISTED => format!("the known names are {}", known.join(", ")),
            count => {
                format!("the known names are {} and {} more", known[..LISTED].join(", "), count - LISTED)
            }
        };
        Error::input(format!("the name {} is unknown; {list}", quoted(name)))
    }
}
