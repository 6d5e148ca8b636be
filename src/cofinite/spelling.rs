//! The words of a list as symbols.

use super::{Listed, root};
use crate::alphabet::{Speller, Steps};

impl Listed {
    /// Each listed word once, after its prefixes. Words of characters are in the order of their codes.
    pub(crate) fn spelled(&self, speller: Speller) -> impl Iterator<Item = Vec<String>> {
        let list = &*self.list;
        let (mut word, mut path) = (Vec::new(), Vec::<Steps>::new());
        let mut reached = root(list);
        std::iter::from_fn(move || {
            loop {
                if let Some(state) = reached.take() {
                    path.push(speller.steps(list.edges(state).iter().map(|edge| (edge.class, edge.target))));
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
}
