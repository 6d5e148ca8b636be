//! The powerset of a stored automaton, expanded on demand.
//!
//! A set accepts the union of its members' languages, so a superset subsumes it. In the
//! complement it is the other way round: the smaller set subsumes the larger (De Wulf, Doyen,
//! Henzinger and Raskin, "Antichains: A New Algorithm for Checking Universality of Finite
//! Automata").
//!
//! Each set is closed under silent steps as it is made, and then keeps only the states that read or
//! accept.

use std::sync::Arc;
use std::sync::atomic::AtomicU32;

use super::dominance::Dominance;
use super::post::Post;
use crate::alphabet::Class;
use crate::budget::{Budget, Run};
use crate::lazy::{Context, Effort, Estimate, Lazy, Stored, Summary, Wanted, close, each_class};
use crate::nfa::{Edge, State};
use crate::sets::{Interner, MAX_ID, Memo, Signature, Signer, Universe};

/// The successor that accepts nothing, to which no edge is given.
const DEAD: State = MAX_ID;
/// The target of an edge that is still to be computed.
const PENDING: State = MAX_ID + 1;

/// Whether a powerset has the automaton's language or its complement.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Polarity {
    Same,
    Complement,
}

#[derive(Debug)]
struct Facts {
    signature: Signature,
    size: u32,
    /// The least of any member.
    distance: u32,
    successors: AtomicU32,
}

/// The reachable sets of an automaton's states.
pub(crate) struct Subsets {
    source: Arc<Stored>,
    polarity: Polarity,
    /// If there is one, sets hold only their maximal states.
    order: Option<Arc<Dominance>>,
    universe: Universe,
    signer: Signer,
    post: Post,
    sets: Interner<Facts>,
    memo: Memo,
}

impl Subsets {
    pub(crate) fn new(source: Arc<Stored>, polarity: Polarity, budget: &Budget) -> Self {
        let states = source.nfa().state_count();
        Subsets {
            polarity,
            order: None,
            universe: Universe::new(states, budget.thresholds),
            signer: Signer::new(states, budget.thresholds),
            post: Post::new(source.nfa(), budget),
            sets: Interner::new(),
            memo: Memo::new(source.class_count(), budget.thresholds),
            source,
        }
    }

    /// Compares sets by `order`, which is the simulation on the automaton.
    pub(crate) fn ordered_by(self, order: Arc<Dominance>) -> Self {
        Subsets { order: Some(order), ..self }
    }

    /// The generator's state for the set of `states`, unless it accepts nothing for sure.
    pub(crate) fn of_states(&self, mut states: Vec<State>, cx: &mut Context<'_>) -> Run<Option<State>> {
        Ok(Some(self.intern(&mut states, &mut Vec::new(), cx)?).filter(|&id| id != DEAD))
    }

    /// Visits the members of `set`, and returns their number.
    pub(crate) fn for_each_member(&self, set: State, visit: impl FnMut(State)) -> usize {
        self.universe.for_each(self.sets.words(set), visit);
        self.sets.fact(set).size as usize
    }

    /// The first member of `set` that passes `test`.
    #[inline]
    pub(crate) fn find_member(&self, set: State, test: impl FnMut(State) -> bool) -> Option<State> {
        self.universe.find(self.sets.words(set), test)
    }

    /// Whether `state` of the automaton is in `set`, or simulated by a member.
    #[inline]
    pub(crate) fn covers(&self, set: State, state: State, effort: &mut Effort) -> bool {
        effort.work += 4;
        let simulates = |order: &Arc<Dominance>| {
            let signature = self.sets.fact(set).signature;
            order.signature(state).is_within(&if self.polarity == Polarity::Same {
                !signature
            } else {
                signature
            }) && self
                .find_member(set, |member| {
                    effort.work += 2;
                    order.simulates(member, state)
                })
                .is_some()
        };
        self.universe.contains(self.sets.words(set), state) || self.order.as_ref().is_some_and(simulates)
    }

    /// The id of the set of `states`, which are used up.
    fn intern(&self, states: &mut Vec<State>, bits: &mut Vec<u32>, cx: &mut Context<'_>) -> Run<State> {
        if self.source.has_silent() {
            close(&*self.source, states, cx)?;
            states.retain(|&state| self.source.matters(state));
        }
        if self.source.has_universal()
            && let Some(&universal) = states.iter().find(|&&state| self.source.is_universal(state))
        {
            if self.polarity == Polarity::Complement {
                return Ok(DEAD);
            }
            states.clear();
            states.push(universal);
        }
        if states.is_empty() && self.polarity == Polarity::Same {
            return Ok(DEAD);
        }
        if let Some(order) = &self.order {
            order.compress(states, cx)?;
        }
        let mut work = 24 + states.len() / 2;
        let set = self.universe.encode(states, bits);
        let id = self.sets.intern(set, cx.meter.budget(), || {
            let distances = self.source.distances();
            let (mut signature, mut size, mut distance) = (Signature::EMPTY, 0, u32::MAX);
            self.universe.for_each(set, |state| {
                match &self.order {
                    Some(order) => signature = signature | order.signature(state),
                    None => self.signer.add(&mut signature, state),
                }
                size += 1;
                distance = distance.min(distances[state as usize]);
            });
            work += 24 + size as usize + set.len() / 2;
            let signature = if self.polarity == Polarity::Same { !signature } else { signature };
            Ok(Facts { signature, size, distance, successors: AtomicU32::new(0) })
        })?;
        cx.meter.tick(work + set.len() / 4)?;
        Ok(id)
    }

    /// Fills in the pending targets among `edges`, whose classes are `missing`.
    fn expand(&self, state: State, missing: &[Class], edges: &mut [Edge], cx: &mut Context<'_>) -> Run<()> {
        let facts = self.sets.fact(state);
        let known = self.memo.of(state, &facts.successors)?;
        let (mut buckets, mut bits) = (std::mem::take(&mut cx.buckets), cx.words.take());
        if buckets.len() < missing.len() {
            buckets.resize_with(missing.len(), Vec::new);
        }
        let set = (self.sets.words(state), facts.size as usize);
        self.post.gather(self.source.nfa(), self.universe, set, missing, &mut buckets, cx)?;
        let (mut nowhere, mut last, mut of_last) = (None, cx.words.take(), DEAD);
        for (edge, bucket) in edges.iter_mut().filter(|edge| edge.target == PENDING).zip(&mut buckets) {
            edge.target = match (bucket.is_empty(), nowhere) {
                (true, Some(id)) => id,
                (true, None) => *nowhere.insert(self.intern(bucket, &mut bits, cx)?),
                (false, _) if !self.source.has_silent() => self.intern(bucket, &mut bits, cx)?,
                // A few targets can have a large closure, and many classes the same targets.
                (false, _) => {
                    if *bucket != last {
                        last.clone_from(bucket);
                        of_last = self.intern(bucket, &mut bits, cx)?;
                    }
                    of_last
                }
            };
            bucket.clear();
            known.set(edge.class, edge.target, cx.meter.budget())?;
        }
        cx.buckets = buckets;
        cx.words.give(last);
        cx.words.give(bits);
        Ok(())
    }
}

impl Lazy for Subsets {
    fn class_count(&self) -> u32 {
        self.source.class_count()
    }

    fn initial(&self, cx: &mut Context<'_>, out: &mut Vec<State>) -> Run<()> {
        out.extend(self.of_states(self.source.initial_states().to_vec(), cx)?);
        Ok(())
    }

    fn successors(
        &self,
        state: State,
        wanted: Wanted<'_>,
        cx: &mut Context<'_>,
        out: &mut Vec<Edge>,
    ) -> Run<()> {
        let known = self.memo.of(state, &self.sets.fact(state).successors)?;
        let (first, mut missing, mut work) = (out.len(), cx.words.take(), 4);
        for class in each_class(wanted, self.class_count()) {
            work += known.work();
            match known.get(class) {
                Some(DEAD) => {}
                Some(target) => out.push(Edge { class, target }),
                None => {
                    missing.push(class);
                    out.push(Edge { class, target: PENDING });
                }
            }
        }
        if !missing.is_empty() {
            self.expand(state, &missing, &mut out[first..], cx)?;
            out.extract_if(first.., |edge| edge.target == DEAD).for_each(drop);
        }
        cx.words.give(missing);
        cx.meter.tick(work)
    }

    fn accepts(&self, state: State) -> bool {
        (self.sets.fact(state).distance == 0) == (self.polarity == Polarity::Same)
    }

    fn is_universal(&self, state: State) -> bool {
        match (self.polarity, self.sets.fact(state).size) {
            (Polarity::Complement, 0) => true,
            (Polarity::Same, 1) if self.source.has_universal() => {
                self.find_member(state, |member| self.source.is_universal(member)).is_some()
            }
            _ => false,
        }
    }

    fn is_deterministic(&self) -> bool {
        true
    }

    fn is_ordered(&self) -> bool {
        true
    }

    fn subsumes(&self, strong: State, weak: State, effort: &mut Effort) -> bool {
        let (small, large) = if self.polarity == Polarity::Same { (weak, strong) } else { (strong, weak) };
        if !self.sets.fact(strong).signature.is_within(&self.sets.fact(weak).signature) {
            return false;
        }
        if self.order.is_some() {
            return small == large
                || self.find_member(small, |member| !self.covers(large, member, effort)).is_none();
        }
        let (members, others) = (self.sets.words(small), self.sets.words(large));
        small == large
            || self.sets.fact(small).size < self.sets.fact(large).size && {
                effort.work +=
                    4 + if self.universe.is_dense(members) { members.len() / 32 } else { members.len() / 2 };
                self.universe.is_subset(members, others)
            }
    }

    fn summary(&self, state: State) -> Summary {
        Summary { key: 0, signature: self.sets.fact(state).signature }
    }

    fn conditions(&self, state: State, most: usize) -> Option<Vec<u32>> {
        let useless = self.signer.is_exact() || self.order.is_some() || self.polarity == Polarity::Same;
        (!useless && self.sets.fact(state).size as usize <= most).then(|| {
            let mut members = Vec::new();
            self.for_each_member(state, |member| members.push(member));
            members
        })
    }

    fn estimate(&self, state: State) -> Estimate {
        let &Facts { size, distance, .. } = self.sets.fact(state);
        match self.polarity {
            Polarity::Same => Estimate { distance, chances: size, burden: 0 },
            Polarity::Complement => Estimate { distance: u32::from(distance == 0), chances: 0, burden: size },
        }
    }

    fn memory(&self) -> usize {
        let own = self.order.as_ref().map_or(0, |order| order.memory() + self.source.nfa().memory());
        own + self.sets.memory() + self.memo.memory() + self.post.memory()
    }
}
