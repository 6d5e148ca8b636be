//! Builds the automaton of an expression, and runs the passes that were asked for.

use std::sync::Arc;

use super::best;
use super::call::Call;
use super::fold::Demand;
use crate::budget::{Budget, Run};
use crate::build::{self, Materialisation};
use crate::compile::{
    BoundOperands, Compiler, EMPTY_WORD, Halt, Help, Id, Lowering, Signed, Strategy, Term, Terms, directions,
    generators, has_complement, lazy_directions,
};
use crate::error::Result;
use crate::language::{Expr, Language, Method, Operand, Passes, Stats};
use crate::lazy::{AnyLazy, Direction, Polarity, Stored, Subsets};
use crate::nfa::{Labelled, Nfa};

impl Call<'_> {
    /// The automaton of `language`, after `passes`.
    pub(crate) fn construct(
        &self,
        language: &Language,
        passes: Passes,
        stats: &mut Stats,
    ) -> Result<Labelled> {
        let budget = self.budget;
        let (method, threads) = (self.options.method, self.options.threads);
        let folded = self.fold(&[language], Demand::Whole, stats)?;
        let language = folded.as_ref().map_or(language, |folded| &folded[0]);
        self.with_operands(&[language], stats, |bound, stats| {
            let mut lowering = Lowering::new(bound, method, budget);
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
            let mut job = BuildJob { bound, terms, root, passes, threads, budget };
            let nfa = match terms[root] {
                _ if method == Method::Best => job.smallest_complement(root, method, &mut stats.notes)?,
                Term::Not(inner) if method.is_structured() && inner != EMPTY_WORD => {
                    job.smallest_complement(inner, method, &mut stats.notes)?
                }
                _ => {
                    let (direction, nfa) = match job.minimal_list(language, method, &mut stats.notes)? {
                        Some(nfa) => (Direction::Forward, nfa),
                        None => job.materialise(method, &mut stats.notes)?,
                    };
                    job.finish(nfa, direction, method.is_structured())?
                }
            };
            Ok(Labelled::new(nfa, bound.alphabet.partition.clone()))
        })
    }
}

/// One automaton to be built.
struct BuildJob<'a> {
    bound: &'a BoundOperands<'a>,
    terms: &'a Terms,
    root: Id,
    passes: Passes,
    threads: usize,
    budget: &'a Budget,
}

impl BuildJob<'_> {
    /// The minimal DFA of a word list or its complement. It strikes the passes that have nothing
    /// left to do, unless an algorithm was chosen for them.
    fn minimal_list(
        &mut self,
        language: &Language,
        method: Method,
        notes: &mut Vec<String>,
    ) -> Run<Option<Arc<Nfa>>> {
        let list = if method == Method::Auto { self.bound.listed(language, self.budget)? } else { None };
        let Some(list) = list else { return Ok(None) };
        self.budget.enter("building");
        let nfa = list.automaton(self.budget)?;
        notes.push(format!("word lists: minimal in linear time (Revuz): {} states", nfa.state_count()));
        if self.passes.leaves_the_choice() {
            (self.passes.determinize, self.passes.minimize) = (None, None);
        }
        Ok(Some(Arc::new(nfa)))
    }

    /// The trimmed automaton of the root, and the direction in which it reads.
    fn materialise(&self, method: Method, notes: &mut Vec<String>) -> Result<(Direction, Arc<Nfa>), Halt> {
        let BuildJob { bound, terms, root, passes, budget, .. } = *self;
        // A result that has to be canonical cannot depend on who wins a race.
        let canonical = passes.minimize.is_some() || passes.determinize.is_some();
        let directions = match method {
            Method::Auto if canonical => &[Direction::Forward],
            Method::Auto if !has_complement(root, terms) => &lazy_directions(root, terms, bound)[..1],
            _ => match directions(root, method, terms, bound) {
                [_, _] if self.favours_backward()? => &[Direction::Backward, Direction::Forward],
                directions => directions,
            },
        };
        if matches!(method, Method::Auto | Method::Forward)
            && let Some(nfa) = self.without_expanding(notes)?
        {
            return Ok((Direction::Forward, Arc::new(nfa)));
        }
        if let (&Term::Operand { position, reversed }, &[direction]) = (&terms[root], directions)
            && bound.alphabet.maps[position].is_identity()
        {
            let nfa = bound.operands[position]
                .nfa(if reversed { direction.opposite() } else { direction }, budget)?;
            if nfa.class_count() == bound.class_count() {
                return Ok((direction, nfa.clone()));
            }
        }
        let generators = generators((root, terms, bound), (method, passes), directions, notes, budget)?;
        let (strategy, nfa) = first_to_finish(&generators, self.threads, budget)?;
        notes.push(format!("built {strategy}: {} states", nfa.state_count()));
        Ok((strategy.direction, Arc::new(nfa.trimmed(budget)?)))
    }

    /// The trimmed automaton of the root by a way that suits the passes, if writing out its counts or
    /// removing its silent steps would be the larger part of the work.
    fn without_expanding(&self, notes: &mut Vec<String>) -> Result<Option<Nfa>, Halt> {
        let BuildJob { bound, terms, root, passes, threads, budget } = *self;
        let wants_dfa =
            (passes.minimize.is_some() || passes.determinize.is_some()) && passes.leaves_the_choice();
        let (mut silent, mut counted) = (false, false);
        for operand in
            bound.operands.iter().filter(|_| wants_dfa || passes.reduce && passes.leaves_the_choice())
        {
            silent |= operand.has_silent(budget)?;
            counted |= !operand.is_stored() && matches!(operand.operand(), Operand::Pattern(_));
        }
        let strategy =
            Strategy { help: counted.then_some(Help::Counters), ..Strategy::plain(Direction::Forward) };
        let mut compiler = Compiler::new(bound, terms, strategy, notes, budget);
        let generator: AnyLazy = if silent && !counted && matches!(terms[root], Term::Operand { .. }) {
            let quotient = compiler.stored(root)?.merged(budget)?;
            if !wants_dfa {
                return Ok(Some(quotient.without_epsilon(budget)?.trimmed(budget)?));
            }
            Arc::new(Subsets::new(Arc::new(Stored::of(Arc::new(quotient), budget)?), Polarity::Same, budget))
        } else if wants_dfa && (silent || counted) {
            compiler.deterministic(root)?
        } else {
            return Ok(None);
        };
        Ok(Some(Materialisation::start(&*generator, threads, budget)?.finish(budget)?.trimmed(budget)?))
    }

    /// Whether `powSC` predicts smaller powersets when the root is read backward.
    fn favours_backward(&self) -> Run<bool> {
        let mut scores = [0; 2];
        for term in self.terms.below(self.root) {
            if let Term::Not(inner) = *term
                && let Term::Operand { position, reversed } = self.terms[inner]
                && self.bound.operands[position].is_stored()
                && !self.bound.operands[position].has_silent(self.budget)?
            {
                for direction in Direction::BOTH {
                    let nfa = self.bound.operands[position].nfa(direction, self.budget)?;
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
        let BuildJob { bound, terms, passes, threads, budget, .. } = *self;
        let strategy = Strategy::of(method, Direction::Forward);
        let nfa = build::materialise(
            &*Compiler::new(bound, terms, strategy, notes, budget).generator(inner)?,
            budget,
        )?;
        let nfa = best::smallest(&nfa, method, passes, threads, notes, budget)?;
        let rest = Passes { reduce: passes.reduce && passes.determinize.is_some(), ..passes };
        Ok(BuildJob { passes: rest, ..*self }.finish(Arc::new(nfa), Direction::Forward, true)?)
    }

    /// Turns `nfa` to read forward, and runs the passes. A `structured` complement has had its
    /// deterministic components minimised already.
    fn finish(&self, mut nfa: Arc<Nfa>, direction: Direction, structured: bool) -> Run<Arc<Nfa>> {
        let BuildJob { passes, threads, budget, .. } = *self;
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

/// Stores `generators` in turns, and gives the first that is complete, with its tag.
pub(super) fn first_to_finish<T: Copy>(
    generators: &[(T, AnyLazy)],
    threads: usize,
    budget: &Budget,
) -> Run<(T, Nfa)> {
    let mut builds = Vec::new();
    for (_, generator) in generators {
        builds.push(Materialisation::start(&**generator, threads, budget)?);
    }
    let mut states = budget.thresholds.pick(64, 1);
    loop {
        for at in 0..builds.len() {
            if builds[at].advance(states, budget)? {
                return Ok((generators[at].0, builds.swap_remove(at).finish(budget)?));
            }
        }
        states += states.div_ceil(4);
    }
}
