//! Numbers for the names in a file, with no allocation for each name.

use fixedbitset::FixedBitSet;
use hashbrown::HashTable;

use crate::budget::{Budget, Run, Stop};
use crate::error::Limit;
use crate::nfa::{Draft, MAX_SIZE, Origins, State};

/// Distinct texts, numbered in order of arrival.
#[derive(Default)]
pub(super) struct Names {
    text: Vec<u8>,
    spans: Vec<(usize, usize)>,
    table: HashTable<u32>,
    hasher: ahash::RandomState,
}

#[inline]
fn hash(hasher: &ahash::RandomState, name: &[u8]) -> u64 {
    use std::hash::{BuildHasher, Hasher};
    let mut state = hasher.build_hasher();
    state.write(name);
    state.finish()
}

impl Names {
    pub(super) fn len(&self) -> usize {
        self.spans.len()
    }

    #[inline]
    fn bytes(&self, id: u32) -> &[u8] {
        let (start, end) = self.spans[id as usize];
        &self.text[start..end]
    }

    pub(super) fn get(&self, id: u32) -> &str {
        str::from_utf8(self.bytes(id)).expect("only whole strings are stored")
    }

    pub(super) fn iter(&self) -> impl Iterator<Item = &str> {
        (0..self.len() as u32).map(|id| self.get(id))
    }

    #[inline]
    pub(super) fn find(&self, name: &[u8]) -> Option<u32> {
        self.table.find(hash(&self.hasher, name), |&id| self.bytes(id) == name).copied()
    }

    pub(super) fn intern(&mut self, name: &str, budget: &Budget) -> Run<u32> {
        if let Some(id) = self.find(name.as_bytes()) {
            return Ok(id);
        }
        if self.len() >= MAX_SIZE / 2 {
            return Err(Stop::Limit(Limit::Memory));
        }
        budget.grow(&mut self.text, name.len())?;
        budget.grow(&mut self.spans, 1)?;
        if self.table.len() == self.table.capacity() {
            self.grow_table(budget)?;
        }
        self.spans.push((self.text.len(), self.text.len() + name.len()));
        self.text.extend_from_slice(name.as_bytes());
        let id = self.len() as u32 - 1;
        self.enter(id);
        Ok(id)
    }

    fn enter(&mut self, id: u32) {
        let code = hash(&self.hasher, self.bytes(id));
        self.table.insert_unique(code, id, |_| unreachable!("the table has room"));
    }

    /// Rehashing millions of names takes longer than a limit may wait, so it is metered.
    fn grow_table(&mut self, budget: &Budget) -> Run<()> {
        let capacity = (2 * self.len()).max(56);
        budget.reserve(capacity * 6)?;
        self.table = HashTable::with_capacity(capacity);
        let mut meter = budget.meter();
        (0..self.len() as u32).try_for_each(|id| {
            self.enter(id);
            meter.tick(4)
        })
    }
}

/// The states of a file. Most files call them by one stem and a number, such as `q17`, and those
/// need no table: until [`States::close_gaps`], such a state is its number.
#[derive(Default)]
pub(super) struct States {
    /// The letters before the number in the first name of that form.
    stem: Option<Vec<u8>>,
    numbered: FixedBitSet,
    others: Names,
}

/// Numbers are below this, and the other states follow from here.
const OTHERS: State = 1 << 25;

/// The number at the start of `text` and its length, unless it has a leading zero or is too large.
#[inline]
fn leading_number(text: &[u8]) -> Option<(State, usize)> {
    let (mut number, mut length) = (0, 0);
    while let Some(digit @ 0..=9) = text.get(length).map(|byte| byte.wrapping_sub(b'0')) {
        number = number * 10 + State::from(digit);
        length += 1;
        if number >= OTHERS {
            return None;
        }
    }
    (length == 1 || (length > 1 && text[0] != b'0')).then_some((number, length))
}

impl States {
    /// The numbered state at the start of `text`, and the length of its name. It is yet to be
    /// [marked](Self::mark).
    #[inline]
    pub(super) fn leading(&self, text: &[u8]) -> Option<(State, usize)> {
        let stem = self.stem.as_deref()?;
        let (start, rest) = text.split_at_checked(stem.len())?;
        // A loop, because stems are too short to repay a call to `memcmp`.
        if start.iter().zip(stem).any(|(a, b)| a != b) {
            return None;
        }
        leading_number(rest).map(|(number, length)| (number, stem.len() + length))
    }

    /// The state that `name` is, if it is a numbered one.
    #[inline]
    pub(super) fn number(&self, name: &[u8]) -> Option<State> {
        self.leading(name).filter(|&(_, length)| length == name.len()).map(|(number, _)| number)
    }

    #[inline]
    pub(super) fn mark(&mut self, number: State) {
        if number as usize >= self.numbered.len() {
            self.numbered.grow((number as usize + 1).next_power_of_two().max(1024));
        }
        self.numbered.insert(number as usize);
    }

    pub(super) fn intern(&mut self, name: &str, budget: &Budget) -> Run<State> {
        if self.stem.is_none() {
            let (stem, rest) =
                name.as_bytes().split_at(name.bytes().take_while(u8::is_ascii_alphabetic).count());
            if leading_number(rest).is_some_and(|(_, length)| length == rest.len()) {
                self.stem = Some(stem.to_vec());
            }
        }
        match self.number(name.as_bytes()) {
            Some(number) => {
                self.mark(number);
                Ok(number)
            }
            None => Ok(OTHERS + self.others.intern(name, budget)?),
        }
    }

    pub(super) fn contains(&self, name: &str) -> bool {
        match self.number(name.as_bytes()) {
            Some(number) => self.numbered.contains(number as usize),
            None => self.others.find(name.as_bytes()).is_some(),
        }
    }

    /// Adds the states that are `wanted` to `list`.
    pub(super) fn list_into(
        &self,
        list: &mut Vec<State>,
        wanted: impl Fn(State) -> bool,
        budget: &Budget,
    ) -> Run<()> {
        let mut meter = budget.meter();
        let numbered = self.numbered.ones().map(|number| number as State);
        for state in numbered.chain(OTHERS..OTHERS + self.others.len() as State) {
            meter.tick(2)?;
            budget.grow(list, 1)?;
            list.extend(wanted(state).then_some(state));
        }
        Ok(())
    }

    /// What each state is called, once the gaps are closed.
    pub(super) fn into_origins(self) -> Origins {
        let States { stem, numbered, others: Names { text, spans, .. } } = self;
        Origins::File { stem: stem.unwrap_or_default(), numbered, text, spans }
    }

    /// Renumbers the states of `draft` from 0: numbered ones in their order, then the others.
    pub(super) fn close_gaps(&self, draft: &mut Draft, budget: &Budget) -> Run<()> {
        const WORD: usize = usize::BITS as usize;
        let words = self.numbered.as_slice();
        let mut count = 0;
        let mut before = Vec::with_capacity(words.len());
        for word in words {
            before.push(count);
            count += word.count_ones();
        }
        draft.states = count + self.others.len() as u32;
        if self.numbered.maximum().map_or(0, |last| last + 1) == draft.states as usize
            && self.others.len() == 0
        {
            return Ok(());
        }
        let rank = |state: State| match state.checked_sub(OTHERS) {
            Some(other) => count + other,
            None => {
                let (word, bit) = (state as usize / WORD, state as usize % WORD);
                before[word] + (words[word] & ((1 << bit) - 1)).count_ones()
            }
        };
        let mut meter = budget.meter();
        for chunk in draft.edges.chunks_mut(4096) {
            meter.tick(chunk.len())?;
            chunk.iter_mut().for_each(|edge| *edge = (rank(edge.0), edge.1, rank(edge.2)));
        }
        draft.initial.iter_mut().chain(&mut draft.accepting).for_each(|state| *state = rank(*state));
        Ok(())
    }
}

/// The name of the state that the digits in `text` number, for formats in which `07` is `7`.
pub(super) fn numeral(text: &str) -> Option<&str> {
    let zeros = text.len() - text.trim_start_matches('0').len();
    text.bytes().all(|byte| byte.is_ascii_digit()).then_some(&text[zeros.min(text.len().checked_sub(1)?)..])
}
