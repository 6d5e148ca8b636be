//! Union, intersection and their kin: of two lists, and of a list with any regular language.
//!
//! Each pair of states that is visited is reached by a prefix of a listed word, so there are no
//! more pairs than letters (Proposition 3 and Section 4 of the paper).

use super::register::Register;
use super::revuz::{Unfolding, deterministic, minimal};
use super::{Listed, follow, root};
use crate::alphabet::Class;
use crate::budget::{Budget, Run};
use crate::lazy::{AnyLazy, Context, Lazy};
use crate::nfa::{Edge, Nfa, State};
use crate::sets::MAX_ID;

/// Stands in a pair for a side that the word has left.
const LEFT: State = MAX_ID;

fn pair_id(pairs: &mut Register<'_>, pair: [State; 2]) -> Run<u32> {
    pairs.id(&pair, pair.into_iter().find(|&state| state != LEFT).unwrap_or(0))
}

/// Two lists side by side.
struct Merged<'a, F> {
    lists: [&'a Nfa; 2],
    /// Whether the result lists a word, given which of the two do. It lists none that both lack.
    lists_word: F,
    pairs: Register<'a>,
}

impl<F: Fn(bool, bool) -> bool> Unfolding for Merged<'_, F> {
    type Node = u32;

    fn id(pair: u32) -> Option<u32> {
        Some(pair)
    }

    fn expand(&mut self, pair: u32, out: &mut Vec<(Class, u32)>, cx: &mut Context<'_>) -> Run<bool> {
        let [(first, first_accepts), (second, second_accepts)] = [0, 1].map(|side| {
            let (list, state) = (self.lists[side], self.pairs.key(pair)[side]);
            if state == LEFT { (&[][..], false) } else { (list.edges(state), list.accepts(state)) }
        });
        cx.meter.tick(8 * (first.len() + second.len()))?;
        let mut sides = [first.iter().peekable(), second.iter().peekable()];
        while let Some(class) = sides.iter_mut().filter_map(|side| Some(side.peek()?.class)).min() {
            let edges = sides.each_mut().map(|side| side.next_if(|edge| edge.class == class));
            let [in_first, in_second] = edges.map(|edge| edge.is_some());
            if in_first && in_second || (self.lists_word)(in_first, in_second) {
                let targets = edges.map(|edge| edge.map_or(LEFT, |edge| edge.target));
                out.push((class, pair_id(&mut self.pairs, targets)?));
            }
        }
        Ok((self.lists_word)(first_accepts, second_accepts))
    }
}

/// A list beside a deterministic generator, which is asked only for the classes of the list's edges.
struct Sifted<'a> {
    list: &'a Nfa,
    sieve: &'a dyn Lazy,
    /// Whether the words stay that the sieve accepts, or the others.
    keep_accepted: bool,
    pairs: Register<'a>,
}

impl Sifted<'_> {
    /// The pair, unless no word can stay from there on.
    fn pair(&mut self, own: State, other: Option<State>) -> Run<Option<u32>> {
        let hopeless = match other {
            None => self.keep_accepted,
            Some(other) => !self.keep_accepted && self.sieve.is_universal(other),
        };
        if hopeless { Ok(None) } else { pair_id(&mut self.pairs, [own, other.unwrap_or(LEFT)]).map(Some) }
    }
}

impl Unfolding for Sifted<'_> {
    type Node = u32;

    fn id(pair: u32) -> Option<u32> {
        Some(pair)
    }

    fn expand(&mut self, pair: u32, out: &mut Vec<(Class, u32)>, cx: &mut Context<'_>) -> Run<bool> {
        let (own, other) = (self.pairs.key(pair)[0], self.pairs.key(pair)[1]);
        let (mut classes, mut steps) = (cx.words.take(), cx.edges.take());
        classes.extend(self.list.edges(own).iter().map(|edge| edge.class));
        if other != LEFT && !classes.is_empty() {
            self.sieve.successors(other, Some(&classes), cx, &mut steps)?;
        }
        cx.meter.tick(8 * classes.len())?;
        for &Edge { class, target } in self.list.edges(own) {
            out.extend(self.pair(target, follow(&steps, class))?.map(|pair| (class, pair)));
        }
        cx.words.give(classes);
        cx.edges.give(steps);
        Ok(self.list.accepts(own) && (other != LEFT && self.sieve.accepts(other)) == self.keep_accepted)
    }
}

impl Listed {
    /// The words for which `holds` is true of their membership in this language and in `other`.
    pub(crate) fn combine(&self, other: &Self, holds: fn(bool, bool) -> bool, budget: &Budget) -> Run<Self> {
        let except = holds(self.except, other.except);
        let lists_word = |first, second| holds(first != self.except, second != other.except) != except;
        let (lists, mut pairs) = ([&*self.list, &*other.list], Register::new(budget));
        let start = pair_id(&mut pairs, lists.map(|list| root(list).unwrap_or(LEFT)))?;
        let merged = Merged { lists, lists_word, pairs };
        Ok(Self::new(minimal(merged, Some(start), self.list.class_count(), budget)?, except))
    }

    /// The union of a cofinite language with a regular one, or the intersection of a finite
    /// language with it. Either only drops words from the list.
    pub(crate) fn absorb(&self, regular: AnyLazy, budget: &Budget) -> Run<Self> {
        let ((sieve, other), pairs) = (deterministic(regular, budget)?, Register::new(budget));
        let mut sifted = Sifted { list: &self.list, sieve: &*sieve, keep_accepted: !self.except, pairs };
        let start = root(&self.list).map_or(Ok(None), |own| sifted.pair(own, other))?;
        Ok(Self::new(minimal(sifted, start, self.list.class_count(), budget)?, self.except))
    }
}
