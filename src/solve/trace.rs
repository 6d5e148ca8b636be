//! Finds a run on one word, on the automaton or generator as its author gave it.

use std::hash::Hash;
use std::sync::Arc;

use hashbrown::HashTable;

use super::call::Call;
use super::member::classes_of;
use crate::alphabet::{Class, Labels};
use crate::budget::{Budget, Run};
use crate::error::{Error, Result};
use crate::language::{Language, StateName, Stats, Step, WordRef};
use crate::lazy::Generator;
use crate::nfa::{Draft, EPSILON, Labelled, State, of_class};

impl Call<'_> {
    pub(crate) fn trace(
        &self,
        language: &Language,
        word: &[String],
        stats: &mut Stats,
    ) -> Result<Option<Vec<Step<StateName>>>> {
        let Some(Labelled { nfa, origins, .. }) = language.as_automaton() else {
            return Err(Error::Refused(
                "only a stored automaton has states to trace: trace an operand of the expression, or an \
                 automaton that is built from it"
                    .into(),
            ));
        };
        let Some(word) = self.own_classes(language, word, stats)? else { return Ok(None) };
        let follow = |&state: &State, class: Option<Class>, out: &mut Vec<State>| {
            out.extend(of_class(nfa.edges(state), class.unwrap_or(EPSILON)).iter().map(|edge| edge.target));
        };
        let run =
            shortest_run(nfa.initial().to_vec(), &word, follow, |&state| nfa.accepts(state), self.budget)?;
        let namer = origins.as_ref().map(|origins| origins.namer());
        let name = |state| namer.as_ref().map_or(StateName::Number(state), |name| StateName::of(name(state)));
        let named = |Step { position, state }| Step { position, state: name(state) };
        Ok(run.map(|run| run.into_iter().map(named).collect()))
    }

    pub(crate) fn trace_generator<G: Generator>(
        &self,
        generator: &G,
        word: &[String],
        stats: &mut Stats,
    ) -> Result<Option<Vec<Step<G::State>>>> {
        let (partition, cover) = Labels::Names(generator.symbols()).refine(self.budget)?;
        let nothing = Draft::default().finish(partition.class_count(), self.budget)?;
        let symbols = Labelled::new(nothing, Arc::new(partition)).into();
        let Some(word) = self.own_classes(&symbols, word, stats)? else { return Ok(None) };
        let mut edges = Vec::new();
        let follow = |state: &G::State, class: Option<Class>, out: &mut Vec<G::State>| {
            let Some(class) = class else { return generator.silent(state, out) };
            generator.successors(state, &mut edges);
            out.extend(edges.drain(..).filter(|edge| cover[edge.0] == [class]).map(|edge| edge.1));
        };
        Ok(shortest_run(generator.initial(), &word, follow, |state| generator.accepts(state), self.budget)?)
    }

    /// `word` in the classes of `operand`, unless it has a symbol outside the alphabet.
    fn own_classes(
        &self,
        operand: &Language,
        word: &[String],
        stats: &mut Stats,
    ) -> Result<Option<Vec<Class>>> {
        self.budget.enter("running the word");
        self.with_operands(&[operand], stats, |bound, _| {
            let joint = classes_of(WordRef::Symbols(word), bound, self.options.alphabet.codes, self.budget)?;
            Ok(joint
                .map(|joint| joint.into_iter().map(|class| bound.alphabet.maps[0].local(class)).collect()))
        })
    }
}

struct Node<S> {
    state: S,
    /// The symbols that have been read.
    read: usize,
    parent: Option<usize>,
}

/// An accepting run with the fewest steps. `follow` appends the targets on a class, or those of silent
/// steps. The search is breadth-first over steps of both kinds, so endless silent steps hide no run.
fn shortest_run<S: Eq + Hash>(
    mut targets: Vec<S>,
    word: &[Class],
    mut follow: impl FnMut(&S, Option<Class>, &mut Vec<S>),
    accepts: impl Fn(&S) -> bool,
    budget: &Budget,
) -> Run<Option<Vec<Step<S>>>> {
    let (mut nodes, mut seen) = (Vec::<Node<S>>::new(), HashTable::<(u64, usize)>::new());
    let (hasher, mut meter) = (ahash::RandomState::new(), budget.meter());
    let mut add = |nodes: &mut Vec<Node<S>>, targets: &mut Vec<S>, read: usize, parent| -> Run<()> {
        meter.tick(64 * (1 + targets.len()))?;
        for state in targets.drain(..) {
            let hash = hasher.hash_one((&state, read));
            if seen.find(hash, |&(_, at)| nodes[at].read == read && nodes[at].state == state).is_none() {
                meter.count_state()?;
                budget.grow(nodes, 1)?;
                seen.insert_unique(hash, (hash, nodes.len()), |entry| entry.0);
                nodes.push(Node { state, read, parent });
            }
        }
        Ok(())
    };
    add(&mut nodes, &mut targets, 0, None)?;
    let mut at = 0;
    while let Some(&Node { read, .. }) = nodes.get(at) {
        if let Some(&class) = word.get(read) {
            follow(&nodes[at].state, Some(class), &mut targets);
            add(&mut nodes, &mut targets, read + 1, Some(at))?;
        } else if accepts(&nodes[at].state) {
            return Ok(Some(run_to(at, nodes)));
        }
        follow(&nodes[at].state, None, &mut targets);
        add(&mut nodes, &mut targets, read, Some(at))?;
        at += 1;
    }
    Ok(None)
}

fn run_to<S>(last: usize, mut nodes: Vec<Node<S>>) -> Vec<Step<S>> {
    let (mut run, mut next) = (Vec::new(), Some(last));
    while let Some(at) = next {
        // A parent stands before its child, so this moves none that is still needed.
        let Node { state, read, parent } = nodes.swap_remove(at);
        let position = parent.map(|parent| nodes[parent].read).filter(|&before| before < read);
        run.push(Step { position, state });
        next = parent;
    }
    run.reverse();
    run
}
