//! The powerset of any generator, expanded on demand.
//!
//! A set keeps only the members that no other member subsumes, which leaves its language as it
//! is. One set subsumes another if each member of the other is subsumed by one of its own.

use std::sync::atomic::AtomicU32;
use std::sync::{Arc, OnceLock};

use crate::budget::{Budget, Run};
use crate::lazy::effort::keep_maximal;
use crate::lazy::{AnyLazy, Context, Effort, Estimate, Lazy, Summary, Wanted, close, each_class};
use crate::nfa::{Edge, State, of_class};
use crate::sets::{Interner, MAX_ID, Memo, Signature, mix};

/// Stands for the empty set, to which no edge is given.
const DEAD: State = MAX_ID;

/// A deterministic generator of the same language.
pub(crate) fn determinized(inner: AnyLazy, budget: &Budget) -> AnyLazy {
    if inner.is_deterministic() {
        return inner;
    }
    let memo = Memo::new(inner.class_count(), budget.thresholds);
    Arc::new(Determinized {
        ordered: inner.is_ordered(),
        inner,
        sets: Interner::new(),
        memo,
        universal: OnceLock::new(),
    })
}

struct Facts {
    signature: Signature,
    accepts: bool,
    distance: u32,
    successors: AtomicU32,
}

struct Determinized {
    inner: AnyLazy,
    ordered: bool,
    /// Each set is its members' keys and ids, in sorted pairs.
    sets: Interner<Facts>,
    memo: Memo,
    /// The member that stands for every universal one, so that they make one set.
    universal: OnceLock<[u32; 2]>,
}

impl Determinized {
    fn members(&self, state: State) -> &[[u32; 2]] {
        self.sets.words(state).as_chunks().0
    }

    /// The id of the set of `states`, which are used up.
    fn intern(&self, states: &mut Vec<State>, cx: &mut Context<'_>) -> Run<State> {
        close(&*self.inner, states, cx)?;
        let (mut words, mut kept, mut best) = (cx.words.take(), cx.words.take(), cx.words.take());
        cx.meter.tick(24 + 8 * states.len())?;
        for state in states.drain(..) {
            let pair = [if self.ordered { self.inner.summary(state).key } else { state }, state];
            if self.inner.is_universal(state) {
                words.clear();
                words.extend(self.universal.get_or_init(|| pair));
                break;
            }
            words.extend(pair);
        }
        let pairs = words.as_chunks_mut::<2>().0;
        cx.meter.budget().sort(pairs)?;
        for group in pairs.chunk_by(|a, b| a[0] == b[0]) {
            let subsumes = |strong, weak, effort: &mut Effort| self.inner.subsumes(strong, weak, effort);
            keep_maximal(group.iter().map(|pair| pair[1]), subsumes, &mut best, &mut cx.meter)?;
            kept.extend(best.drain(..).flat_map(|state| [group[0][0], state]));
        }
        let id = if kept.is_empty() {
            DEAD
        } else {
            self.sets.intern(&kept, cx.meter.budget(), || {
                cx.meter.tick(32 + 8 * kept.len()).map(|()| self.facts(kept.as_chunks().0))
            })?
        };
        cx.words.give(words);
        cx.words.give(kept);
        cx.words.give(best);
        Ok(id)
    }

    fn facts(&self, members: &[[u32; 2]]) -> Facts {
        // A stronger set has every key of a weaker one, and under each a member that is as strong.
        let mut strengths = Signature::EMPTY;
        for &[key, state] in members {
            strengths
                .set(mix(0, key) as usize % if self.ordered { Signature::BITS / 2 } else { Signature::BITS });
            if self.ordered {
                let upper = Signature([0, 0, u64::MAX, u64::MAX]);
                strengths = strengths | upper & !self.inner.summary(state).signature;
            }
        }
        Facts {
            signature: !strengths,
            accepts: members.iter().any(|&[_, state]| self.inner.accepts(state)),
            distance: members
                .iter()
                .map(|&[_, state]| self.inner.estimate(state).distance)
                .min()
                .unwrap_or(0),
            successors: AtomicU32::new(0),
        }
    }
}

impl Lazy for Determinized {
    fn class_count(&self) -> u32 {
        self.inner.class_count()
    }

    fn initial(&self, cx: &mut Context<'_>, out: &mut Vec<State>) -> Run<()> {
        let mut states = Vec::new();
        self.inner.initial(cx, &mut states)?;
        out.extend(Some(self.intern(&mut states, cx)?).filter(|&id| id != DEAD));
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
        let (mut missing, mut edges) = (cx.words.take(), cx.edges.take());
        missing.extend(each_class(wanted, self.class_count()).filter(|&class| known.get(class).is_none()));
        if !missing.is_empty() {
            for &[_, member] in self.members(state) {
                self.inner.successors(member, Some(&missing), cx, &mut edges)?;
            }
            cx.meter.tick(4 * edges.len())?;
            cx.meter.budget().sort(&mut edges)?;
            edges.dedup();
        }
        let mut work = 4;
        for class in each_class(wanted, self.class_count()) {
            work += 2 * known.work();
            // Another thread may fill an entry in between, but none is ever lost from `known`.
            let target = match known.get(class) {
                Some(target) => target,
                None => {
                    missing.clear();
                    missing.extend(of_class(&edges, class).iter().map(|edge| edge.target));
                    let target = if missing.is_empty() { DEAD } else { self.intern(&mut missing, cx)? };
                    known.set(class, target, cx.meter.budget())?;
                    target
                }
            };
            if target != DEAD {
                out.push(Edge { class, target });
            }
        }
        cx.words.give(missing);
        cx.edges.give(edges);
        cx.meter.tick(work)
    }

    fn accepts(&self, state: State) -> bool {
        self.sets.fact(state).accepts
    }

    fn is_universal(&self, state: State) -> bool {
        matches!(*self.members(state), [[_, only]] if self.inner.is_universal(only))
    }

    fn is_deterministic(&self) -> bool {
        true
    }

    fn is_ordered(&self) -> bool {
        true
    }

    fn subsumes(&self, strong: State, weak: State, effort: &mut Effort) -> bool {
        let (mut rest, needed) = (self.members(strong), self.members(weak));
        let parts = rest.len() + needed.len();
        let mut covered = |&[key, state]: &[u32; 2], effort: &mut Effort| {
            effort.work += 4;
            rest = &rest[rest.iter().take_while(|other| other[0] < key).count()..];
            let peers = &rest[..rest.iter().take_while(|other| other[0] == key).count()];
            peers.binary_search(&[key, state]).is_ok()
                || peers
                    .iter()
                    .map_while(|other| effort.spend().then(|| self.inner.subsumes(other[1], state, effort)))
                    .any(|subsumed| subsumed)
        };
        strong == weak
            || self.sets.fact(strong).signature.is_within(&self.sets.fact(weak).signature)
                && effort.bounded(parts, |effort| needed.iter().all(|member| covered(member, effort)))
    }

    fn summary(&self, state: State) -> Summary {
        Summary { key: 0, signature: self.sets.fact(state).signature }
    }

    fn estimate(&self, state: State) -> Estimate {
        Estimate {
            distance: self.sets.fact(state).distance,
            chances: self.members(state).len() as u32,
            burden: 0,
        }
    }

    fn memory(&self) -> usize {
        self.sets.memory() + self.memo.memory()
    }
}
