//! The words of a list as symbols: how many there are, and each in turn.
//!
//! An edge stands for every symbol of its class, so one path can be many words.

use std::cell::OnceCell;

use super::{Listed, root};
use crate::alphabet::{Class, Members, Partition};
use crate::budget::{Budget, Run};
use crate::nfa::{Nfa, State};

/// A list together with the symbols of each class.
#[derive(Debug)]
pub(crate) struct Spelling<'a> {
    language: &'a Listed,
    partition: &'a Partition,
    /// Each is found when it is first needed.
    members: Vec<OnceCell<Members<'a>>>,
}

/// The symbols that can be read next, each with where it leads.
type Steps<'a> = Box<dyn Iterator<Item = (String, State)> + 'a>;

impl<'a> Spelling<'a> {
    pub(crate) fn new(language: &'a Listed, partition: &'a Partition) -> Self {
        Spelling { language, partition, members: vec![OnceCell::new(); partition.class_count() as usize] }
    }

    fn members(&self, class: Class) -> &Members<'a> {
        self.members[class as usize].get_or_init(|| self.partition.members(&[class]))
    }

    /// How many words are listed, or `None` if they are 2¹²⁸ or more.
    pub(crate) fn count(&self, budget: &Budget) -> Run<Option<u128>> {
        let size = |members: &Members<'_>| match members {
            Members::Names(names) => Some(names.len() as u128),
            Members::Ranges(ranges) => Some(ranges.iter().map(|(from, to)| u128::from(to - from + 1)).sum()),
            Members::Guard(guard) => u128::try_from(guard.exact_cardinality()).ok(),
        };
        let (mut sizes, mut meter) = (vec![None; self.members.len()], budget.meter());
        for class in self.language.used_classes() {
            meter.tick(sizes.len())?;
            sizes[class as usize] = size(self.members(class));
        }
        let list = &self.language.list;
        let count = |state, counts: &[Option<u128>]| {
            list.edges(state).iter().try_fold(u128::from(list.accepts(state)), |sum, edge| {
                sum.checked_add(counts[edge.target as usize]?.checked_mul(sizes[edge.class as usize]?)?)
            })
        };
        self.language.evaluate(Some(0), count, budget)
    }

    /// Each listed word once, after its prefixes. Words of characters are in the order of their codes.
    pub(crate) fn words(self) -> impl Iterator<Item = Vec<String>> {
        let list = &*self.language.list;
        let (mut word, mut path) = (Vec::new(), Vec::<Steps<'a>>::new());
        let mut reached = root(list);
        std::iter::from_fn(move || {
            loop {
                if let Some(state) = reached.take() {
                    path.push(self.steps(list, state));
                    if list.accepts(state) {
                        return Some(word.clone());
                    }
                }
                if let Some((symbol, target)) = path.last_mut()?.next() {
                    word.push(symbol);
                    reached = Some(target);
                } else {
                    path.pop();
                    word.pop();
                }
            }
        })
    }

    fn steps(&self, list: &Nfa, state: State) -> Steps<'a> {
        let (mut pieces, mut others) = (Vec::new(), Vec::<Steps<'a>>::new());
        for edge in list.edges(state) {
            let target = edge.target;
            match self.members(edge.class) {
                Members::Ranges(ranges) => pieces.extend(ranges.iter().map(|&range| (range, target))),
                members => {
                    let symbols = self.partition.spell(members.clone());
                    others.push(Box::new(symbols.map(move |symbol| (symbol, target))));
                }
            }
        }
        pieces.sort_unstable();
        let characters = pieces.into_iter().flat_map(|((first, last), target)| {
            (first..=last).filter_map(char::from_u32).map(move |c| (c.to_string(), target))
        });
        Box::new(characters.chain(others.into_iter().flatten()))
    }
}
