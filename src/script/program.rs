//! Benchmark programs (`.emp`): automata to load, operations on them, and questions.
//!
//! A program has one alphabet, made of the symbols of all the automata that it loads.

use std::path::{Path, PathBuf};

use ahash::AHashMap;

use super::claim::Claim;
use crate::budget::Budget;
use crate::error::{Error, Result};
use crate::format::ReadOptions;
use crate::format::text::{Content, Input, fault, lines, placed, quoted, require_utf8};
use crate::language::Language;

/// Where a program takes an automaton from. See [`ReadOptions::read_program`].
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Load {
    /// The operand at this position among those given with the program.
    Given(usize),
    /// A file beside the program.
    Beside(PathBuf),
}

impl ReadOptions {
    /// The questions of a benchmark program (`.emp`), each with its line, over the alphabet of all
    /// the automata that it loads.
    ///
    /// `given` operands come with the program; if there are none, its automata are files beside it.
    /// `load` gives each when the program asks for it.
    ///
    /// ```
    /// use lazyfa::{Checker, Language, Load, ReadOptions};
    ///
    /// # let folder = tempfile::tempdir()?;
    /// # let path = folder.path().join("inclusion.emp");
    /// std::fs::write(&path, "load_automaton a\nload_automaton b\nincl a b\n")?;
    /// let claims = ReadOptions::new().read_program(&path, 2, |load| match load {
    ///     Load::Given(position) => Language::pattern(["x+", "x*"][position]),
    ///     Load::Beside(path) => Language::read(path),
    /// })?;
    /// let (line, claim) = &claims[0];
    /// assert!(*line == 3 && Checker::new().ask(claim.question()).verdict?.holds());
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn read_program(
        &self,
        path: impl AsRef<Path>,
        given: usize,
        mut load: impl FnMut(Load) -> Result<Language>,
    ) -> Result<Vec<(usize, Claim<Language>)>> {
        let (path, budget) = (path.as_ref(), Budget::start(&self.limits));
        let input = Input::open(path, self.standard_input, Content::Text, &budget)?;
        let name = input.name().to_owned();
        let text = input.with_comments().into_text()?;
        let path = Some(path).filter(|&path| !(self.standard_input && path == "-"));
        let mut program =
            Program { path, given, load: &mut load, loaded: Vec::new(), names: AHashMap::new() };
        let (mut questions, mut meter) = (Vec::new(), budget.meter());
        for (number, line) in lines(&text) {
            meter.tick(line.len() + 8)?;
            let claim = program.statement(line).map_err(|error| placed(error, number).in_file(&name))?;
            questions.extend(claim.map(|claim| (number, claim)));
        }
        let used = program.loaded.len();
        if used < given {
            return Err(
                fault(format!("{given} automata are given, but the program loads {used}")).in_file(name)
            );
        }
        let Some(all) = fold(&program.loaded, Language::intersection).filter(|_| !questions.is_empty())
        else {
            return Err(fault("the program asks no question").in_file(name));
        };
        let widen = |language: &Language| Ok(language.with_symbols_of(&all));
        questions.iter().map(|(line, claim)| Ok((*line, claim.try_map(widen)?))).collect()
    }
}

fn fold(parts: &[Language], join: fn(&Language, &Language) -> Language) -> Option<Language> {
    parts.iter().cloned().reduce(|a, b| join(&a, &b))
}

struct Program<'a> {
    /// `None` for standard input.
    path: Option<&'a Path>,
    given: usize,
    load: &'a mut dyn FnMut(Load) -> Result<Language>,
    loaded: Vec<Language>,
    names: AHashMap<&'a str, Language>,
}

impl<'a> Program<'a> {
    fn statement(&mut self, line: &'a str) -> Result<Option<Claim<Language>>> {
        if line.trim_start().starts_with('#') {
            return Ok(None);
        }
        require_utf8(line)?;
        if let Some((name, operation)) = line.split_once('=') {
            let [name] = name.split_whitespace().collect::<Vec<_>>()[..] else {
                return Err(fault("one name must stand before `=`"));
            };
            let language = self.operation(operation.trim())?;
            self.names.insert(name, language);
            return Ok(None);
        }
        match line.split_whitespace().collect::<Vec<_>>()[..] {
            [] => {}
            ["load_automaton", name] => {
                let language = self.load_next(name)?;
                self.names.insert(name, language);
            }
            ["load_automata"] if self.given == 0 => {
                return Err(fault("`load_automata` needs automata after the program on the command line"));
            }
            ["load_automata"] => {
                for position in self.loaded.len()..self.given {
                    self.loaded.push((self.load)(Load::Given(position))?);
                }
            }
            ["is_empty", a] => return Ok(Some(Claim::Empty(self.named(a)?))),
            ["incl", a, b] => return Ok(Some(Claim::Included(self.named(a)?, self.named(b)?))),
            _ => {
                return Err(fault(format!(
                    "{} is no statement; expected `load_automaton A`, `load_automata`, `A = (...)`, \
                     `is_empty A` or `incl A B`",
                    quoted(line.trim())
                )));
            }
        }
        Ok(None)
    }

    fn load_next(&mut self, name: &str) -> Result<Language> {
        let source = match self.given {
            0 => Load::Beside(self.beside(name)?),
            given if self.loaded.len() < given => Load::Given(self.loaded.len()),
            given => return Err(fault(format!("the program loads more automata than the {given} given"))),
        };
        let language = (self.load)(source)?;
        self.loaded.push(language.clone());
        Ok(language)
    }

    /// In `X-program.emp`, the automaton `aut1` is `X-aut1.mata`.
    fn beside(&self, name: &str) -> Result<PathBuf> {
        let Some(path) = self.path else {
            return Err(fault("a program on standard input needs its automata on the command line"));
        };
        if name.contains(std::path::is_separator) {
            return Err(fault(format!("{} cannot name a file beside the program", quoted(name))));
        }
        let file = path.file_name().unwrap_or_default().to_string_lossy();
        let prefix = match file.to_ascii_lowercase().rfind("program") {
            Some(end) => file[..end].to_owned(),
            None => format!("{}-", path.file_stem().unwrap_or_default().display()),
        };
        Ok(path.with_file_name(format!("{prefix}{name}.mata")))
    }

    fn named(&self, name: &str) -> Result<Language> {
        self.names.get(name).cloned().ok_or_else(|| Error::unknown_name(name, self.names.keys().copied()))
    }

    fn operation(&self, text: &str) -> Result<Language> {
        let inner = text.strip_prefix('(').and_then(|text| text.strip_suffix(')'));
        let mut words = inner.unwrap_or_default().split_whitespace();
        let operator = words.next().unwrap_or_default();
        let parts: Vec<Language> = words.map(|name| self.named(name)).collect::<Result<_>>()?;
        let language = match (operator, &parts[..]) {
            ("compl", [a]) => Some(a.complement()),
            ("inter", _) => fold(&parts, Language::intersection),
            ("union", _) => fold(&parts, Language::union),
            ("concat", _) => fold(&parts, Language::concat),
            ("interall", []) => fold(&self.loaded, Language::intersection),
            _ => None,
        };
        language.ok_or_else(|| {
            fault(format!(
                "{} is no operation; expected `(compl A)`, `(inter A ...)`, `(union A ...)`, \
                 `(concat A ...)` or, after a load, `(interall)`",
                quoted(text)
            ))
        })
    }
}
