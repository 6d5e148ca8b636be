//! Builds the automaton of an expression, and runs the passes that were asked for.

use std::sync::Arc;

use super::cofinite::Demand;
use super::compile::{Compiler, Halt, Style, directions, has_complement, lazy_directions};
use super::language::Expr;
use super::lower::{Lowering, Signed};
use super::scope::Scope;
use super::term::{EMPTY_WORD, Id, Term, Terms};
use super::{Automaton, Checker, Language, Method, Stats, best};
use crate::budget::{Budget, Run};
use crate::build::{self, Determinization, Materialisation, Minimization};
use crate::error::Result;
use crate::lazy::{Direction, Shared};
use crate::nfa::{Labelled, Nfa};

/// What [`Checker::build`] does to an automaton once it is built. By default, nothing.
///
/// The passes run in the order in which they stand here.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[must_use]
pub struct Passes {
    pub(crate) determinize: Option<Determinization>,
    pub(crate) minimize: Option<Minimization>,
    pub(crate) reduce: bool,
    pub(crate) complete: bool,
}

impl Passes {
    /// No pass.
    pub fn new() -> Self {
        Self::default()
    }

    /// Makes the result deterministic from left to right, whatever the method.
    pub fn determinize(self, algorithm: Determinization) -> Self {
        Passes { determinize: Some(algorithm), ..self }
    }

    /// Minimises each deterministic construction in its own reading direction. With
    /// [`Method::Auto`], [`Method::Forward`] or [`determinize`](Self::determinize) the result is
    /// the minimal DFA, and equal languages over one alphabet give equal automata.
    pub fn minimize(self, algorithm: Minimization) -> Self {
        Passes { minimize: Some(algorithm), ..self }
    }

    /// Merges states and prunes edges by simulation. The automaton never grows.
    pub fn reduce(self) -> Self {
        Passes { reduce: true, ..self }
    }

    /// Adds the dead state, if some state lacks an edge.
    pub fn complete(self) -> Self {
        Passes { complete: true, ..self }
    }
}

impl Checker {
    /// Stores the automaton of `language`, trimmed, and runs `passes` on it.
    ///
    /// ```
    /// use lazyfa::{Checker, Language, Method, Passes};
    ///
    /// // Read from the right, this complement is small. From the left it has 2^20 states.
    /// let complement = Language::pattern("[ab]*a[ab]{19}")?.complement();
    /// let checker = Checker::new().alphabet(["a", "b"]).method(Method::Reverse);
    /// assert_eq!(checker.build(&complement, Passes::new())?.state_count(), 21);
    /// # Ok::<(), lazyfa::Error>(())
    /// ```
    pub fn build(&self, language: &Language, passes: Passes) -> Result<Automaton> {
        self.construct(language, passes, &self.start(), &mut Stats::default()).map(Automaton)
    }

    /// The minimal DFA of `language`, without a dead state. See [`Automaton`] for an example.
    pub fn minimize(&self, language: &Language) -> Result<Automaton> {
        self.build(
            language,
            Passes::new().determinize(Determinization::Auto).minimize(Minimization::default()),
        )
    }

    /// [`build`](Self::build) under a budget that is already running.
    pub(crate) fn construct(
        &self,
        language: &Language,
        passes: Passes,
        budget: &Budget,
        stats: &mut Stats,
    ) -> Result<Labelled> {
        let (method, threads) = (self.options.method, self.options.threads);
        let folded = self.fold(&[language], Demand::Whole, budget, stats)?;
        let language = folded.as_ref().map_or(language, |folded| &folded[0]);
        self.within(&[language], budget, stats, |scope, stats| {
            let mut lowering = Lowering::new(scope, method, budget);
            // The best complement is sought for the language under the complement, as a whole.
            let root = match (method, language.expr()) {
                (Method::Best, Expr::Not(inner)) => lowering.lower(Signed::new(inner, false))?,
                (Method::Best, _) => return Err(method.nothing_to_complement()),
                _ => lowering.lower(Signed::new(language, false))?,
            };
            let terms = &lowering.terms;
            if method.is_structured() && !has_complement(root, terms) {
                return Err(method.nothing_to_complement());
            }
            let mut site = Site { scope, terms, root, passes, threads, budget };
            let nfa = match terms[root] {
                _ if method == Method::Best => site.smallest_complement(root, method, &mut stats.notes)?,
                Term::Not(inner) if method.is_structured() && inner != EMPTY_WORD => {
                    site.smallest_complement(inner, method, &mut stats.notes)?
                }
                _ => {
                    let (direction, nfa) = match site.minimal_list(language, method, &mut stats.notes)? {
                        Some(nfa) => (Direction::Forward, nfa),
                        None => site.raise(method, &mut stats.notes)?,
                    };
                    site.finish(nfa, direction, method.is_structured())?
                }
            };
            Ok(Labelled { nfa, partition: scope.alphabet.partition.clone() })
        })
    }
}

/// One automaton to be built.
struct Site<'a> {
    scope: &'a Scope<'a>,
    terms: &'a Terms,
    root: Id,
    passes: Passes,
    threads: usize,
    budget: &'a Budget,
}

impl Site<'_> {
    /// The minimal DFA of a word list or its complement. It strikes the passes that have nothing
    /// left to do, unless an algorithm was chosen for them.
    fn minimal_list(
        &mut self,
        language: &Language,
        method: Method,
        notes: &mut Vec<String>,
    ) -> Run<Option<Arc<Nfa>>> {
        let list = if method == Method::Auto { self.scope.listed(language, self.budget)? } else { None };
        let Some(list) = list else { return Ok(None) };
        self.budget.enter("building");
        let nfa = list.automaton(self.budget)?;
        notes.push(format!("word lists: minimal in linear time (Revuz): {} states", nfa.state_count()));
        let Passes { determinize, minimize, .. } = self.passes;
        if determinize.unwrap_or_default() == Determinization::Auto
            && minimize.unwrap_or_default() == Minimization::default()
        {
            (self.passes.determinize, self.passes.minimize) = (None, None);
        }
        Ok(Some(Arc::new(nfa)))
    }

    /// The trimmed automaton of the root, and the direction in which it reads.
    fn raise(&self, method: Method, notes: &mut Vec<String>) -> Result<(Direction, Arc<Nfa>), Halt> {
        let Site { scope, terms, root, passes, budget, .. } = *self;
        // A result that has to be canonical cannot depend on who wins a race.
        let canonical = passes.minimize.is_some() || passes.determinize.is_some();
        let directions = match method {
            Method::Auto if canonical => &[Direction::Forward],
            Method::Auto if !has_complement(root, terms) => &lazy_directions(root, terms, scope)[..1],
            _ => match directions(root, method, terms, scope) {
                [_, _] if self.favours_backward()? => &[Direction::Backward, Direction::Forward],
                directions => directions,
            },
        };
        if let (&Term::Operand { position, reversed }, &[direction]) = (&terms[root], directions)
            && scope.alphabet.maps[position].is_identity()
        {
            let nfa = scope.operands[position]
                .nfa(if reversed { direction.opposite() } else { direction }, budget)?;
            if nfa.class_count() == scope.class_count() {
                return Ok((direction, nfa.clone()));
            }
        }
        let (mut generators, mut refusal) = (Vec::new(), None);
        for &direction in directions {
            let style = Style {
                structured: Some(method).filter(|method| method.is_structured()),
                ..Style::plain(direction)
            };
            let mut compiler = Compiler::new(scope, terms, style, notes, budget);
            compiler.passes = passes;
            match compiler.generator(root) {
                Ok(generator) => generators.push((style, generator)),
                Err(halt @ Halt::Refused(_)) => refusal = refusal.or(Some(halt)),
                Err(halt) => return Err(halt),
            }
        }
        if let Some(refusal) = refusal.filter(|_| generators.is_empty()) {
            return Err(refusal);
        }
        let (style, nfa) = self.first_to_finish(&generators)?;
        notes.push(format!("built {style}: {} states", nfa.state_count()));
        Ok((style.direction, Arc::new(nfa.trimmed(budget)?)))
    }

    /// Whether `powSC` predicts smaller powersets when the root is read backward.
    fn favours_backward(&self) -> Run<bool> {
        let mut scores = [0; 2];
        for term in self.terms.below(self.root) {
            if let Term::Not(inner) = *term
                && let Term::Operand { position, reversed } = self.terms[inner]
            {
                for direction in Direction::BOTH {
                    let nfa = self.scope.operands[position].nfa(direction, self.budget)?;
                    scores[direction as usize ^ usize::from(reversed)] += nfa.pow_sc(self.budget)?;
                }
            }
        }
        Ok(scores[1] < scores[0])
    }

    /// The complement of `inner` by each partitioning and direction of `method`, after the passes.
    fn smallest_complement(
        &self,
        inner: Id,
        method: Method,
        notes: &mut Vec<String>,
    ) -> Result<Arc<Nfa>, Halt> {
        let Site { scope, terms, passes, threads, budget, .. } = *self;
        let structured = Some(method).filter(|method| method.is_structured());
        let style = Style { structured, ..Style::plain(Direction::Forward) };
        let nfa = build::materialise(
            &*Compiler::new(scope, terms, style, notes, budget).generator(inner)?,
            budget,
        )?;
        let nfa = best::smallest(&nfa, method, passes, threads, notes, budget)?;
        let rest = Passes { reduce: passes.reduce && passes.determinize.is_some(), ..passes };
        Ok(Site { passes: rest, ..*self }.finish(Arc::new(nfa), Direction::Forward, true)?)
    }

    fn first_to_finish(&self, generators: &[(Style, Shared)]) -> Run<(Style, Nfa)> {
        let mut builds = Vec::new();
        for (_, generator) in generators {
            builds.push(Materialisation::start(&**generator, self.threads, self.budget)?);
        }
        let mut states = self.budget.thresholds.pick(64, 1);
        loop {
            for at in 0..builds.len() {
                if builds[at].advance(states, self.budget)? {
                    return Ok((generators[at].0, builds.swap_remove(at).finish(self.budget)?));
                }
            }
            states += states.div_ceil(4);
        }
    }

    /// Turns `nfa` to read forward, and runs the passes. A `structured` complement has had its
    /// deterministic components minimised already.
    fn finish(&self, mut nfa: Arc<Nfa>, direction: Direction, structured: bool) -> Run<Arc<Nfa>> {
        let Site { passes, threads, budget, .. } = *self;
        if direction == Direction::Backward && passes.determinize.is_some() {
            nfa = Arc::new(nfa.reversed(budget)?);
        }
        match (passes.determinize, passes.minimize) {
            (None, Some(_)) if structured => {}
            (algorithm, Some(minimization)) => {
                nfa = Arc::new(build::minimize(
                    &nfa,
                    minimization,
                    algorithm.unwrap_or_default(),
                    threads,
                    budget,
                )?);
            }
            (Some(algorithm), None) => nfa = Arc::new(build::determinize(&nfa, algorithm, threads, budget)?),
            (None, None) => {}
        }
        if direction == Direction::Backward && passes.determinize.is_none() {
            nfa = Arc::new(nfa.reversed(budget)?);
        }
        if passes.reduce {
            nfa = Arc::new(build::reduce(&nfa, budget)?);
        }
        if passes.complete {
            nfa = Arc::new(build::complete(&nfa, budget)?);
        }
        Ok(nfa)
    }
}
