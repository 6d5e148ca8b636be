//! Questions as text, and with operands of any type.

use std::sync::Arc;

use super::expression::Expression;
use super::parser::Parser;
use crate::error::Result;
use crate::language::{Language, Question};

/// A [`Question`] that owns its sides, which need not be languages yet.
///
/// ```
/// use lazyfa::{Checker, Claim, Language};
///
/// let claim = Claim::parse("a+ <= (a | b)*")?;
/// let claim = claim.try_map(|side| side.evaluate(|name| Language::words([name])))?;
/// assert!(Checker::new().ask(claim.question()).verdict?.holds());
/// # Ok::<(), lazyfa::Error>(())
/// ```
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Claim<T> {
    /// `X <= Y`, or `Y >= X`.
    Included(T, T),
    /// `X == Y`.
    Equivalent(T, T),
    /// `empty(X)`.
    Empty(T),
    /// `universal(X)`.
    Universal(T),
    /// `finite(X)`.
    Finite(T),
    /// `cofinite(X)`.
    Cofinite(T),
}

impl<T> Claim<T> {
    /// What it claims, as the variant's name in lower case.
    pub fn property(&self) -> &'static str {
        match self {
            Claim::Included(..) => "included",
            Claim::Equivalent(..) => "equivalent",
            Claim::Empty(_) => "empty",
            Claim::Universal(_) => "universal",
            Claim::Finite(_) => "finite",
            Claim::Cofinite(_) => "cofinite",
        }
    }

    /// The same claim about what `map` makes of each side in turn.
    pub fn try_map<'a, U>(&'a self, mut map: impl FnMut(&'a T) -> Result<U>) -> Result<Claim<U>> {
        Ok(match self {
            Claim::Included(a, b) => Claim::Included(map(a)?, map(b)?),
            Claim::Equivalent(a, b) => Claim::Equivalent(map(a)?, map(b)?),
            Claim::Empty(a) => Claim::Empty(map(a)?),
            Claim::Universal(a) => Claim::Universal(map(a)?),
            Claim::Finite(a) => Claim::Finite(map(a)?),
            Claim::Cofinite(a) => Claim::Cofinite(map(a)?),
        })
    }
}

impl Claim<Language> {
    /// The question whether it holds, for [`Checker::ask`](crate::Checker::ask).
    pub fn question(&self) -> Question<'_> {
        match self {
            Claim::Included(a, b) => Question::Included(a, b),
            Claim::Equivalent(a, b) => Question::Equivalent(a, b),
            Claim::Empty(a) => Question::Empty(a),
            Claim::Universal(a) => Question::Universal(a),
            Claim::Finite(a) => Question::Finite(a),
            Claim::Cofinite(a) => Question::Cofinite(a),
        }
    }
}

impl Claim<Expression> {
    /// Reads `X <= Y`, `X >= Y`, `X == Y` or a property such as `empty(X)`. An error points at the fault.
    pub fn parse(text: &str) -> Result<Self> {
        let (mut parser, text) = (Parser::new(text)?, Arc::<str>::from(text));
        let side = |steps| Expression { text: text.clone(), steps };
        let property: Option<fn(Expression) -> Self> = match parser.name() {
            "empty" => Some(Claim::Empty),
            "universal" => Some(Claim::Universal),
            "finite" => Some(Claim::Finite),
            "cofinite" => Some(Claim::Cofinite),
            _ => None,
        };
        if let Some(property) = property.filter(|_| parser.rest().starts_with('(')) {
            parser.group()?;
            return parser.end("the end of the question").map(side).map(property);
        }
        parser.at = 0;
        parser.infix(0)?;
        let left = side(parser.take());
        let relation: fn(Expression, Expression) -> Self = if parser.eat("<=") {
            Claim::Included
        } else if parser.eat(">=") {
            |a, b| Claim::Included(b, a)
        } else if parser.eat("==") {
            Claim::Equivalent
        } else {
            return Err(parser.expected("an operator, `<=`, `>=` or `==`"));
        };
        parser.infix(0)?;
        Ok(relation(left, side(parser.end("an operator or the end of the question")?)))
    }
}
