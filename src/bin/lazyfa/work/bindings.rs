//! The names of an expression, and the operands that they stand for.

use ahash::{AHashMap, AHashSet};
use lazyfa::{Error, Expression, Language, Result, printable};

use super::operands::Operands;
use super::task::Task;

/// The `NAME=OPERAND` arguments of an expression.
pub(crate) struct Bindings<'a> {
    operands: Vec<(&'a str, &'a str)>,
    languages: AHashMap<&'a str, Language>,
}

impl<'a> Bindings<'a> {
    /// Reads the arguments and loads nothing yet.
    pub(crate) fn parse(arguments: &'a [String]) -> Result<Self> {
        let mut bindings = Bindings { operands: Vec::new(), languages: AHashMap::new() };
        for argument in arguments {
            let (name, operand) = argument
                .split_once('=')
                .ok_or_else(|| Error::input(format!("`{argument}` has no name; write it as NAME=OPERAND")))?;
            Expression::check_name(name)?;
            if bindings.languages.insert(name, Language::nothing()).is_some() {
                return Err(Error::input(format!("the name `{name}` is given twice")));
            }
            bindings.operands.push((name, operand));
        }
        Ok(bindings)
    }

    /// The language of `expression`. Before [`load`](Self::load), this only checks its names.
    pub(crate) fn evaluate(&self, expression: &Expression) -> Result<Language> {
        let unknown = |name: &str| Error::unknown_name(name, self.languages.keys().copied());
        expression.evaluate(|name| self.languages.get(name).cloned().ok_or_else(|| unknown(name)))
    }

    /// Loads every operand. Those that are not `used` count only for the alphabet; the result
    /// adds their symbols to a language.
    pub(crate) fn load(
        &mut self,
        used: &AHashSet<&str>,
        threads: usize,
        operands: &mut Operands,
        task: &mut Task,
    ) -> Result<impl Fn(Language) -> Language + use<>> {
        let mut unused = Vec::new();
        operands.read_ahead(self.operands.iter().map(|(_, operand)| operand.as_ref()), threads, task);
        for &(name, operand) in &self.operands {
            let language = operands.language(operand.as_ref(), task)?;
            if !used.contains(name) {
                task.warnings.push(printable(&format!("`{name}` is not used; it only adds to the alphabet")));
                unused.push(language.intersection(&Language::nothing()));
            }
            self.languages.insert(name, language);
        }
        Ok(move |language| unused.iter().fold(language, |language: Language, other| language.union(other)))
    }
}
