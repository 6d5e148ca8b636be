//! The conversation: each command, what it changes and what it answers.

use std::fmt;
use std::io::Read;
use std::sync::Arc;
use std::time::Instant;

use super::elaborate::Elaborator;
use super::reader::Reader;
use super::response::{SmtResponse, SmtVerdict};
use super::scope::Scope;
use super::sexpr::{Kind, Sexpr, quoted};
use super::solver::{Model, Solver};
use super::term::{Head, Op, Sort, TermId};
use crate::budget::{Budget, Limits, Meter};
use crate::checker::Checker;
use crate::error::{Error, Limit, Result};

/// A solver for regular constraints on strings that speaks SMT-LIB 2.6.
///
/// It decides Boolean combinations of atoms that each speak of one string variable, and answers
/// `unknown` to the rest. All its questions go to one [`Checker`], whose limits hold for each `check-sat`.
///
/// ```
/// use lazyfa::{Checker, SmtResponse, SmtSession, SmtVerdict};
///
/// let mut session = SmtSession::new(Checker::new());
/// let script = r#"(declare-const x String) (assert (str.in_re x (re.+ (str.to_re "ab")))) (check-sat)"#;
/// let response = session.run(script.as_bytes()).next().unwrap()?;
/// assert!(matches!(response, SmtResponse::Checked(SmtVerdict::Sat(_), _)));
///
/// let more = "(assert (= (str.len x) 3)) (check-sat)";
/// assert_eq!(session.run(more.as_bytes()).next().unwrap()?.to_string(), "unsat");
/// # Ok::<(), lazyfa::Error>(())
/// ```
pub struct SmtSession {
    checker: Checker,
    scope: Scope,
    solver: Solver,
    /// What the last `check-sat` has left, while the assertions are still the same.
    last: Option<Outcome>,
    prints_success: bool,
}

enum Outcome {
    Sat(Model),
    /// With the value of `:reason-unknown`.
    Unknown(String),
}

/// The commands that are carried out, each with the form that an error shows.
const FORMS: [&str; 26] = [
    "assert TERM",
    "check-sat",
    "check-sat-assuming (TERM ...)",
    "declare-const NAME SORT",
    "declare-datatype NAME (CONSTRUCTOR ...)",
    "declare-datatypes ((NAME ARITY) ...) (DATATYPE ...)",
    "declare-fun NAME (SORT ...) SORT",
    "declare-sort NAME ARITY",
    "define-const NAME SORT TERM",
    "define-fun NAME ((NAME SORT) ...) SORT TERM",
    "define-fun-rec NAME ((NAME SORT) ...) SORT TERM",
    "define-funs-rec (DECLARATION ...) (TERM ...)",
    "define-sort NAME (NAME ...) SORT",
    "echo STRING",
    "exit",
    "get-info :KEYWORD",
    "get-model",
    "get-option :KEYWORD",
    "get-value (TERM ...)",
    "pop LEVELS",
    "push LEVELS",
    "reset",
    "reset-assertions",
    "set-info :KEYWORD VALUE",
    "set-logic NAME",
    "set-option :KEYWORD VALUE",
];

impl fmt::Debug for SmtSession {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("SmtSession").field("checker", &self.checker).finish_non_exhaustive()
    }
}

impl SmtSession {
    /// A session with nothing declared. The alphabet is the theory's, whatever `checker` says.
    pub fn new(mut checker: Checker) -> Self {
        checker.options.alphabet = Default::default();
        SmtSession {
            checker,
            scope: Scope::default(),
            solver: Solver::default(),
            last: None,
            prints_success: false,
        }
    }

    /// Carries out the commands of `script` up to its end or `exit`, as their responses are asked for.
    /// It never waits for input beyond the command that it answers.
    ///
    /// A bad command gives [`SmtResponse::Failed`], and the script goes on. An error ends it: the script
    /// could not be read, or reading it was cancelled or met the memory limit.
    pub fn run(&mut self, script: impl Read) -> impl Iterator<Item = Result<SmtResponse>> {
        let (mut reader, mut has_ended, mut limits) = (Reader::new(script), false, Limits::new());
        let own = &self.checker.options.limits.bounds;
        (limits.bounds.max_memory, limits.bounds.cancel) = (own.max_memory, own.cancel.clone());
        limits.bounds.max_growth = own.max_growth;
        std::iter::from_fn(move || {
            while !has_ended {
                let (budget, mark) = (Budget::start(&limits), self.scope.mark());
                let meter = &mut budget.meter();
                let result = reader.command(meter).and_then(|command| {
                    has_ended = command.is_none();
                    let Some(command) = command.map(Arc::new) else { return Ok(None) };
                    let command = Sexpr { command: &command, at: 0 };
                    let response = self.execute(command, meter).inspect_err(|_| self.scope.undo(mark))?;
                    has_ended = command.items()[0].word() == "exit";
                    Ok(response)
                });
                has_ended |= !matches!(result, Ok(_) | Err(Error::Input(_)));
                match result {
                    Ok(None) => {}
                    Err(Error::Input(fault)) => return Some(Ok(SmtResponse::Failed(fault))),
                    result => return result.transpose(),
                }
            }
            None
        })
    }

    fn execute(&mut self, command: Sexpr<'_>, meter: &mut Meter<'_>) -> Result<Option<SmtResponse>> {
        let items = command.items();
        let (name, args) = items.split_first().ok_or_else(|| command.unexpected("a command"))?;
        let text = |text: String| Ok(Some(SmtResponse::Text(text)));
        let is_keyword = |key: Sexpr<'_>| key.kind() == Kind::Keyword;
        match (name.word(), args) {
            ("assert", &[term]) => {
                let term = Elaborator::new(&mut self.scope, meter).term(term, Sort::Bool)?;
                self.assert(term);
            }
            ("check-sat", []) => return Ok(Some(self.check(&[]))),
            ("check-sat-assuming", &[terms]) => {
                let terms = self.terms(&terms.list()?, Sort::Bool, meter)?;
                return Ok(Some(self.check(&terms)));
            }
            ("get-model", []) => return text(self.model(command)?),
            ("get-value", &[terms]) if !terms.items().is_empty() => {
                let (mark, sources) = (self.scope.mark(), terms.items());
                let terms = self.terms(&sources, Sort::Other, meter)?;
                let pairs = sources.iter().zip(self.values(command, &terms)?);
                let pairs = Vec::from_iter(
                    pairs.map(|(term, value)| format!("({} {value})", term.written(usize::MAX))),
                );
                self.scope.undo(mark);
                return text(format!("({})", pairs.join(" ")));
            }
            ("push" | "pop", [] | [_]) => {
                let (count, levels) =
                    (args.first().map_or(Ok(Some(1)), |count| count.numeral())?, self.scope.levels());
                let change = if name.word() == "push" { u64::checked_add } else { u64::checked_sub };
                let impossible =
                    || command.fault(format!("cannot {} so many levels: there are {levels}", name.word()));
                self.scope.set_levels(count.and_then(|count| change(levels, count)).ok_or_else(impossible)?);
                self.last = None;
            }
            ("reset-assertions", []) => {
                self.scope.reset_assertions();
                self.last = None;
            }
            ("reset", []) => {
                // A client that had asked for `success` still waits for this one.
                let former = std::mem::replace(self, SmtSession::new(self.checker.clone()));
                return Ok(former.success());
            }
            ("set-option", &[key, value]) if is_keyword(key) => {
                if !self.set_option(key.word(), value)? {
                    return text("unsupported".into());
                }
            }
            ("get-option", &[key]) if is_keyword(key) => {
                return text(self.option(key.word()).unwrap_or("unsupported").into());
            }
            ("get-info", &[key]) if is_keyword(key) => return text(self.info(key)?),
            ("echo", &[message]) if message.kind() == Kind::Literal => {
                return text(message.written(usize::MAX));
            }
            ("set-logic", &[logic]) => _ = logic.symbol()?,
            ("set-info", &[key] | &[key, _]) if is_keyword(key) => {}
            ("exit", []) => {}
            (
                "get-assertions"
                | "get-assignment"
                | "get-proof"
                | "get-unsat-assumptions"
                | "get-unsat-core",
                [],
            ) => {
                return text("unsupported".into());
            }
            (word, _) => {
                if !Elaborator::new(&mut self.scope, meter).declaration(word, args)? {
                    return Err(match FORMS.iter().find(|form| form.split(' ').next() == Some(word)) {
                        Some(form) => command.unexpected(&format!("`({form})`")),
                        None => name.unexpected("a command"),
                    });
                }
                // A recursive definition is an assertion, and may be a false one.
                if word.ends_with("-rec") {
                    let definition = self.scope.add(Head::Op(Op::Foreign), Vec::new(), Sort::Bool, command);
                    self.assert(definition);
                }
            }
        }
        Ok(self.success())
    }

    fn success(&self) -> Option<SmtResponse> {
        self.prints_success.then(|| SmtResponse::Text("success".into()))
    }

    fn terms(&mut self, sources: &[Sexpr<'_>], sort: Sort, meter: &mut Meter<'_>) -> Result<Vec<TermId>> {
        let mut elaborator = Elaborator::new(&mut self.scope, meter);
        sources.iter().map(|&source| elaborator.term(source, sort)).collect()
    }

    fn assert(&mut self, term: TermId) {
        self.scope.assertions.push(term);
        self.last = None;
    }

    fn check(&mut self, assumptions: &[TermId]) -> SmtResponse {
        let Scope { terms, constants, assertions, .. } = &self.scope;
        let (result, stats) = self.checker.call(|call, stats| {
            let (started, states) = (Instant::now(), call.budget.states());
            let result = self.solver.check(terms, &[assertions, assumptions].concat(), call, stats);
            stats.solving = started.elapsed().saturating_sub(stats.refining);
            stats.explored = call.budget.states() - states;
            result
        });
        let verdict;
        (verdict, self.last) = match result {
            Ok(None) => (SmtVerdict::Unsat, None),
            Ok(Some(model)) => {
                let entry = |id: &TermId| {
                    (terms[*id].source().text().to_owned(), model.values.get(id).cloned().unwrap_or_default())
                };
                let strings = constants.iter().filter(|&&id| terms[id].sort == Sort::String);
                (SmtVerdict::Sat(strings.map(entry).collect()), Some(Outcome::Sat(model)))
            }
            Err(error) => {
                let reason = match error {
                    Error::GaveUp(Limit::Memory) => "memout".into(),
                    Error::GaveUp(Limit::Timeout) => "timeout".into(),
                    _ => quoted(&cause(&error)),
                };
                (SmtVerdict::Unknown(error), Some(Outcome::Unknown(reason)))
            }
        };
        SmtResponse::Checked(verdict, stats)
    }

    fn values(&mut self, command: Sexpr<'_>, wanted: &[TermId]) -> Result<Vec<String>> {
        let Some(Outcome::Sat(model)) = &self.last else {
            return Err(command.fault("there is no model: it takes a `sat` for the present assertions"));
        };
        let (values, _) =
            self.checker.call(|call, _| self.solver.values(&self.scope.terms, model, wanted, call));
        values.map_err(|error| command.fault(format!("no value was found: {}", cause(&error))))
    }

    fn model(&mut self, command: Sexpr<'_>) -> Result<String> {
        let mut constants = self.scope.constants.clone();
        constants.retain(|&id| self.scope.terms[id].sort != Sort::Other);
        let lines = constants.iter().zip(self.values(command, &constants)?).map(|(&id, value)| {
            let term = &self.scope.terms[id];
            format!("  (define-fun {} () {:?} {value})\n", term.source().written(usize::MAX), term.sort)
        });
        Ok(format!("(\n{})", String::from_iter(lines)))
    }

    fn option(&self, key: &str) -> Option<&'static str> {
        let shown = |on: bool| if on { "true" } else { "false" };
        Some(match key {
            ":print-success" => shown(self.prints_success),
            ":global-declarations" => shown(self.scope.is_global),
            ":produce-models" | ":incremental" => "true",
            ":produce-assertions"
            | ":produce-assignments"
            | ":produce-proofs"
            | ":produce-unsat-assumptions"
            | ":produce-unsat-cores" => "false",
            ":regular-output-channel" => "\"stdout\"",
            ":diagnostic-output-channel" => "\"stderr\"",
            _ => return None,
        })
    }

    /// Whether the option can have this value.
    fn set_option(&mut self, key: &str, value: Sexpr<'_>) -> Result<bool> {
        let on = || value.word().parse::<bool>().map_err(|_| value.unexpected("`true` or `false`"));
        match key {
            ":print-success" => self.prints_success = on()?,
            ":global-declarations" if self.scope.levels() > 0 => {
                return Err(value.fault("this option cannot change after a `push`"));
            }
            ":global-declarations" => self.scope.is_global = on()?,
            // They only allow commands, which are always allowed.
            ":produce-models" | ":incremental" => _ = on()?,
            _ => return Ok(self.option(key) == Some(&value.excerpt())),
        }
        Ok(true)
    }

    fn info(&self, key: Sexpr<'_>) -> Result<String> {
        let value = match (key.word(), &self.last) {
            (":name", _) => quoted("lazyfa"),
            (":version", _) => quoted(env!("CARGO_PKG_VERSION")),
            (":authors", _) => quoted("the lazyfa project"),
            (":error-behavior", _) => "continued-execution".into(),
            (":assertion-stack-levels", _) => self.scope.levels().to_string(),
            (":reason-unknown", Some(Outcome::Unknown(reason))) => reason.clone(),
            (":reason-unknown", _) => {
                return Err(key.fault("there is no reason: it takes an `unknown` for the present assertions"));
            }
            _ => return Ok("unsupported".into()),
        };
        Ok(format!("({} {value})", key.word()))
    }
}

fn cause(error: &Error) -> String {
    if let Error::GaveUp(limit) = error { limit.to_string() } else { error.to_string() }
}
