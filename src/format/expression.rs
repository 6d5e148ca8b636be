//! Expressions over named languages, and questions about them.
//!
//! From tightest to loosest: `X*`, `X+`, `X?` and `rev(X)`; `~X`; `X . Y`; `X & Y` and `X - Y`;
//! `X ^ Y`; `X | Y`. Binary operators group from the left. Text becomes postfix steps, so a fault
//! is found before any operand is loaded, and only parentheses make the parser recurse.

use ahash::AHashMap;

use super::input::quoted;
use crate::error::{Error, InputError, Result};
use crate::language::Language;
use crate::util::with_room;

/// The deepest nesting of parentheses.
const MAX_DEPTH: usize = 500;

/// The longest text, in bytes. It bounds the work of parsing, which has no budget.
const MAX_LENGTH: usize = 4 << 20;

type Unary = fn(&Language) -> Language;
type Binary = fn(&Language, &Language) -> Language;

const POSTFIX: [(&str, Unary); 3] = [("*", Language::star), ("+", Language::plus), ("?", Language::optional)];

/// Each with its strength: a higher one binds tighter.
const INFIX: [(&str, u8, Binary); 5] = [
    (".", 4, Language::concat),
    ("&", 3, Language::intersection),
    ("-", 3, Language::difference),
    ("^", 2, Language::symmetric_difference),
    ("|", 1, Language::union),
];

#[derive(Clone, Copy, Debug)]
enum Step<'t> {
    /// A slice of the text.
    Name(&'t str),
    Unary(Unary),
    Binary(Binary),
}

/// A well-formed expression whose names are not bound yet.
#[derive(Clone, Debug)]
pub(crate) struct Expression<'t> {
    text: &'t str,
    steps: Vec<Step<'t>>,
}

/// A question about operands of any type.
#[derive(Clone, Debug)]
pub(crate) enum Claim<T> {
    Included(T, T),
    Equivalent(T, T),
    Empty(T),
    Universal(T),
    Finite(T),
    Cofinite(T),
}

impl<T> Claim<T> {
    pub(crate) fn into_sides(self) -> Vec<T> {
        match self {
            Claim::Included(a, b) | Claim::Equivalent(a, b) => vec![a, b],
            Claim::Empty(a) | Claim::Universal(a) | Claim::Finite(a) | Claim::Cofinite(a) => vec![a],
        }
    }

    pub(crate) fn try_map<U>(&self, mut map: impl FnMut(&T) -> Result<U>) -> Result<Claim<U>> {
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

impl<'t> Claim<Expression<'t>> {
    /// Reads `X <= Y`, `X >= Y`, `X == Y` or a property such as `empty(X)`.
    pub(crate) fn parse(text: &'t str) -> Result<Self> {
        let mut parser = Parser::new(text)?;
        let property: Option<fn(Expression<'t>) -> Self> = match parser.name() {
            "empty" => Some(Claim::Empty),
            "universal" => Some(Claim::Universal),
            "finite" => Some(Claim::Finite),
            "cofinite" => Some(Claim::Cofinite),
            _ => None,
        };
        if let Some(property) = property.filter(|_| parser.rest().starts_with('(')) {
            parser.group()?;
            return parser.end("the end of the question").map(property);
        }
        parser.at = 0;
        parser.infix(0)?;
        let left = parser.take();
        let relation: fn(Expression<'t>, Expression<'t>) -> Self = if parser.eat("<=") {
            Claim::Included
        } else if parser.eat(">=") {
            |a, b| Claim::Included(b, a)
        } else if parser.eat("==") {
            Claim::Equivalent
        } else {
            return Err(parser.expected("an operator, `<=`, `>=` or `==`"));
        };
        parser.infix(0)?;
        Ok(relation(left, parser.end("an operator or the end of the question")?))
    }
}

impl<'t> Expression<'t> {
    pub(crate) fn parse(text: &'t str) -> Result<Self> {
        let mut parser = Parser::new(text)?;
        parser.infix(0)?;
        parser.end("an operator or the end of the expression")
    }

    /// Each occurrence of a name.
    pub(crate) fn names(&self) -> impl Iterator<Item = &'t str> {
        self.steps.iter().filter_map(|step| if let Step::Name(name) = step { Some(*name) } else { None })
    }

    /// The error for one of its [`names`](Self::names) that is not among the `known` ones.
    pub(crate) fn unknown<'k>(&self, name: &'t str, known: impl Iterator<Item = &'k str>) -> Error {
        fault_at(self.text, name.as_ptr().addr() - self.text.as_ptr().addr(), unknown_name(name, known))
    }

    /// The language, where `bind` gives that of each name. `known` is for the message if it does not.
    pub(crate) fn evaluate<'k>(
        &self,
        mut bind: impl FnMut(&str) -> Option<Language>,
        known: impl Iterator<Item = &'k str>,
    ) -> Result<Language> {
        const WELL_FORMED: &str = "the parser puts operands before their operator";
        let mut stack = Vec::new();
        for &step in &self.steps {
            let language = match step {
                Step::Name(name) => match bind(name) {
                    Some(language) => language,
                    None => return Err(self.unknown(name, known)),
                },
                Step::Unary(apply) => apply(&stack.pop().expect(WELL_FORMED)),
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
    /// From tightest to loosest, the operators are `X*`, `X+`, `X?` and `rev(X)`; `~X`; `X . Y`;
    /// `X & Y` and `X - Y`; `X ^ Y`; `X | Y`. Parentheses nest up to 500 deep, and the text has
    /// up to 4 MiB.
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
        let bind = |name: &str| operands.get(name).map(|&language| language.clone());
        Expression::parse(expression)?.evaluate(bind, operands.keys().copied())
    }
}

fn is_name_character(c: char) -> bool {
    c.is_alphanumeric() || c == '_'
}

/// Fails unless an expression can mention `name`.
pub(crate) fn check_name(name: &str) -> Result<(), InputError> {
    if !name.is_empty() && name.chars().all(is_name_character) {
        return Ok(());
    }
    Err(InputError::new(format!("{} is no name; a name is made of letters, digits and `_`", quoted(name))))
}

/// The message for a name that is not among the `known` ones.
pub(crate) fn unknown_name<'k>(name: &str, known: impl Iterator<Item = &'k str>) -> String {
    const LISTED: usize = 20;
    let mut known: Vec<&str> = known.collect();
    known.sort_unstable();
    known.dedup();
    let list = match known.len() {
        0 => "no name is defined".into(),
        1..=LISTED => format!("the known names are {}", known.join(", ")),
        count => format!("the known names are {} and {} more", known[..LISTED].join(", "), count - LISTED),
    };
    format!("the name {} is unknown; {list}", quoted(name))
}

fn fault_at(text: &str, at: usize, cause: String) -> Error {
    InputError::new(cause).pointing_at(text, at).into()
}

struct Parser<'t> {
    text: &'t str,
    at: usize,
    depth: usize,
    steps: Vec<Step<'t>>,
}

impl<'t> Parser<'t> {
    fn new(text: &'t str) -> Result<Self, InputError> {
        if text.len() > MAX_LENGTH {
            return Err(InputError::new("the expression is longer than 4 MiB"));
        }
        Ok(Parser { text, at: 0, depth: 0, steps: Vec::new() })
    }

    /// The text from the next token on.
    fn rest(&mut self) -> &'t str {
        let rest = self.text[self.at..].trim_start();
        self.at = self.text.len() - rest.len();
        rest
    }

    fn eat(&mut self, token: &str) -> bool {
        let found = self.rest().starts_with(token);
        self.at += if found { token.len() } else { 0 };
        found
    }

    /// Reads a name, which is empty if there is none.
    fn name(&mut self) -> &'t str {
        let name = self.rest().split(|c| !is_name_character(c)).next().unwrap_or_default();
        self.at += name.len();
        name
    }

    fn expected(&mut self, wanted: &str) -> Error {
        let (rest, at) = (self.rest(), self.at);
        let found = match (self.name(), rest.chars().next()) {
            (_, None) => "the end".into(),
            ("", Some(c)) => format!("`{c}`"),
            (name, _) => quoted(name),
        };
        fault_at(self.text, at, format!("expected {wanted}, found {found}"))
    }

    fn take(&mut self) -> Expression<'t> {
        Expression { text: self.text, steps: std::mem::take(&mut self.steps) }
    }

    fn end(&mut self, wanted: &str) -> Result<Expression<'t>> {
        if self.rest().is_empty() { Ok(self.take()) } else { Err(self.expected(wanted)) }
    }

    /// Reads operands joined by operators that are stronger than `floor`.
    fn infix(&mut self, floor: u8) -> Result<()> {
        self.operand()?;
        while let Some(&(_, strength, apply)) =
            INFIX.iter().find(|&&(token, strength, _)| strength > floor && self.eat(token))
        {
            self.infix(strength)?;
            self.steps.push(Step::Binary(apply));
        }
        Ok(())
    }

    fn operand(&mut self) -> Result<()> {
        let mut negated = false;
        while self.eat("~") {
            negated = !negated;
        }
        let name = self.name();
        let at = self.at - name.len();
        match (name, self.rest().starts_with('(')) {
            ("", true) => self.group()?,
            ("", false) => return Err(self.expected("a name, `~`, `rev(` or `(`")),
            ("rev", true) => {
                self.group()?;
                self.steps.push(Step::Unary(Language::reverse));
            }
            (_, true) => {
                let cause = format!(
                    "{} is no operator here; only `rev` takes parentheses, and `.` concatenates",
                    quoted(name)
                );
                return Err(fault_at(self.text, at, cause));
            }
            (_, false) => self.steps.push(Step::Name(name)),
        }
        while let Some(&(_, apply)) = POSTFIX.iter().find(|(token, _)| self.eat(token)) {
            self.steps.push(Step::Unary(apply));
        }
        self.steps.extend(negated.then_some(Step::Unary(Language::complement)));
        Ok(())
    }

    /// Reads an expression in parentheses, of which the first is next.
    fn group(&mut self) -> Result<()> {
        if self.depth == MAX_DEPTH {
            return Err(fault_at(self.text, self.at, format!("parentheses nest more than {MAX_DEPTH} deep")));
        }
        (self.at, self.depth) = (self.at + 1, self.depth + 1);
        with_room(|| self.infix(0))?;
        self.depth -= 1;
        if self.eat(")") { Ok(()) } else { Err(self.expected("an operator or `)`")) }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn language(text: &str) -> Result<Language> {
        let [a, b, c] = ["x|xy", "y|xy|", "x|y"].map(|pattern| Language::pattern(pattern).unwrap());
        Language::expression(text, [("a", &a), ("b", &b), ("c", &c), ("rev", &c)])
    }

    fn same(a: &str, b: &str) -> bool {
        language(a).unwrap().equivalent_to(&language(b).unwrap()).unwrap().holds()
    }

    #[test]
    fn operators_bind_in_the_documented_order() {
        for (bare, meant, other) in [
            ("~a*", "~(a*)", "(~a)*"),
            ("~a . c", "(~a) . c", "~(a . c)"),
            ("a . b?", "a . (b?)", "(a . b)?"),
            ("a & b . c", "a & (b . c)", "(a & b) . c"),
            ("a - b & c", "(a - b) & c", "a - (b & c)"),
            ("a - b - c", "(a - b) - c", "a - (b - c)"),
            ("a ^ b & c", "a ^ (b & c)", "(a ^ b) & c"),
            ("a | b ^ c", "a | (b ^ c)", "(a | b) ^ c"),
            ("rev(a . rev)+", "(rev(c) . rev(a))+", "(a . c)+"),
            ("~~a", "a", "~a"),
        ] {
            assert!(same(bare, meant) && !same(bare, other), "{bare}");
        }
    }

    #[test]
    fn a_fault_points_at_its_place() {
        for (text, column) in
            [("", 1), ("a &", 4), ("a b", 3), ("(a", 3), ("a)", 2), ("a | d", 5), ("a(b)", 1)]
        {
            let Err(Error::Input(fault)) = language(text) else { panic!("{text} is accepted") };
            assert_eq!(fault.column(), Some(column), "{text}");
        }
    }

    #[test]
    fn nesting_and_length_are_bounded_and_long_chains_work() {
        assert!(language(&"a|".repeat(MAX_LENGTH)).unwrap_err().to_string().contains("4 MiB"));
        let nested = |depth: usize| format!("{}a{}", "a|a^a&a.(".repeat(depth), ")".repeat(depth));
        assert!(language(&nested(MAX_DEPTH)).is_ok());
        assert!(language(&nested(MAX_DEPTH + 1)).unwrap_err().to_string().contains("500 deep"));
        assert!(language(&"(".repeat(1_000_000)).unwrap_err().to_string().contains("500 deep"));
        assert!(same(&format!("{}b", "a | ".repeat(100_000)), "a | b"));
        assert!(same(&format!("{}a", "~".repeat(1_000_001)), "~a"));
    }
}
