//! The tools of partition refinement, which minimisation, bisimulation and simulation share.
//!
//! [`Refinable`] is the structure of Valmari and Lehtinen, "Efficient Minimization of DFAs with
//! Partial Transition Functions": each block is a range of one array, with its marked states first,
//! so that a split costs no more than the marking did.

use super::{Edge, State};
use crate::alphabet::Class;
use crate::budget::{Meter, Run, pages};

/// The number of a block of states.
pub(crate) type Block = u32;

#[derive(Clone, Copy, Debug)]
struct Place {
    block: Block,
    position: u32,
}

#[derive(Clone, Copy, Debug)]
struct Range {
    start: u32,
    unmarked: u32,
    end: u32,
}

/// The two parts of a block that was split. The smaller has the new number.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Split {
    pub(crate) marked: Block,
    pub(crate) unmarked: Block,
}

impl Split {
    pub(crate) fn smaller(self) -> Block {
        self.marked.max(self.unmarked)
    }
}

/// A partition of states whose blocks can be split.
#[derive(Debug)]
pub(crate) struct Refinable {
    members: Vec<State>,
    places: Vec<Place>,
    ranges: Vec<Range>,
}

impl Refinable {
    /// One block of all the states.
    pub(crate) fn new(states: usize, meter: &mut Meter<'_>) -> Run<Self> {
        meter.budget().reserve(states * (size_of::<State>() + size_of::<Place>()))?;
        let end = states as u32;
        let (mut members, mut places) = (pages::with_capacity(states), pages::with_capacity(states));
        for from in (0..end).step_by(1 << 16) {
            let chunk = from..end.min(from + (1 << 16));
            meter.tick(chunk.len() / 2)?;
            members.extend(chunk.clone());
            places.extend(chunk.map(|position| Place { block: 0, position }));
        }
        // Room that is never written takes no memory, and this way nothing is ever copied.
        let mut ranges = pages::with_capacity(states);
        ranges.push(Range { start: 0, unmarked: 0, end });
        Ok(Refinable { members, places, ranges })
    }

    /// A block for the states with each of the `leaders`, which are their own.
    pub(crate) fn of_leaders(leaders: Vec<State>, meter: &mut Meter<'_>) -> Run<Self> {
        let mut partition = Self::new(leaders.len(), meter)?;
        let Refinable { members, places, ranges } = &mut partition;
        // Until the ranges are laid out, a leader's place has the size of its block.
        places.iter_mut().for_each(|place| place.position = 0);
        leaders.iter().for_each(|&leader| places[leader as usize].position += 1);
        ranges.clear();
        let mut start = 0;
        for place in places.iter_mut().filter(|place| place.position > 0) {
            place.block = ranges.len() as Block;
            ranges.push(Range { start, unmarked: start, end: start });
            start += place.position;
        }
        for (state, leader) in (0..).zip(leaders) {
            meter.tick(4)?;
            let block = places[leader as usize].block;
            let end = &mut ranges[block as usize].end;
            (members[*end as usize], places[state as usize]) = (state, Place { block, position: *end });
            *end += 1;
        }
        Ok(partition)
    }

    pub(crate) fn block_count(&self) -> usize {
        self.ranges.len()
    }

    #[inline]
    pub(crate) fn block_of(&self, state: State) -> Block {
        self.places[state as usize].block
    }

    #[inline]
    pub(crate) fn members(&self, block: Block) -> &[State] {
        let range = self.ranges[block as usize];
        &self.members[range.start as usize..range.end as usize]
    }

    #[inline]
    pub(crate) fn is_marked(&self, state: State) -> bool {
        let Place { block, position } = self.places[state as usize];
        position < self.ranges[block as usize].unmarked
    }

    /// The marked states of `block`, in the order of their marking, and the others.
    #[inline]
    pub(crate) fn by_mark(&self, block: Block) -> (&[State], &[State]) {
        let range = self.ranges[block as usize];
        self.members(block).split_at((range.unmarked - range.start) as usize)
    }

    pub(crate) fn unmark(&mut self, block: Block) {
        let range = &mut self.ranges[block as usize];
        range.unmarked = range.start;
    }

    /// Marks an unmarked state. Returns its block if that has to be [split](Self::split) and has
    /// not been returned since it last was.
    #[inline]
    pub(crate) fn mark(&mut self, state: State) -> Option<Block> {
        let Place { block, position } = self.places[state as usize];
        let range = &mut self.ranges[block as usize];
        if range.end - range.start == 1 {
            return None;
        }
        debug_assert!(position >= range.unmarked);
        let displaced = std::mem::replace(&mut self.members[range.unmarked as usize], state);
        self.members[position as usize] = displaced;
        self.places[displaced as usize].position = position;
        self.places[state as usize].position = range.unmarked;
        range.unmarked += 1;
        (range.unmarked == range.start + 1).then_some(block)
    }

    /// Parts the marked states of `block` from the rest, if there are both, and clears the marks.
    #[inline]
    pub(crate) fn split(&mut self, block: Block) -> Option<Split> {
        let new = self.ranges.len() as Block;
        let range = &mut self.ranges[block as usize];
        let Range { start, unmarked: middle, end } = *range;
        range.unmarked = start;
        if middle == start || middle == end {
            return None;
        }
        let marked = Range { start, unmarked: start, end: middle };
        let unmarked = Range { start: middle, unmarked: middle, end };
        let (larger, smaller, split) = if middle - start <= end - middle {
            (unmarked, marked, Split { marked: new, unmarked: block })
        } else {
            (marked, unmarked, Split { marked: block, unmarked: new })
        };
        *range = larger;
        self.ranges.push(smaller);
        for &state in &self.members[smaller.start as usize..smaller.end as usize] {
            self.places[state as usize].block = new;
        }
        Some(split)
    }
}

/// The targets of edges, grouped by class in time that does not depend on the alphabet's size.
#[derive(Debug)]
pub(crate) struct Buckets {
    targets: Vec<Vec<State>>,
    used: Vec<Class>,
}

impl Buckets {
    pub(crate) fn new(classes: u32) -> Self {
        Buckets { targets: vec![Vec::new(); classes as usize], used: Vec::new() }
    }

    #[inline]
    pub(crate) fn push(&mut self, edge: Edge) {
        let bucket = &mut self.targets[edge.class as usize];
        if bucket.is_empty() {
            self.used.push(edge.class);
        }
        bucket.push(edge.target);
    }

    /// The classes that have a target, in the order of their first.
    pub(crate) fn classes(&self) -> &[Class] {
        &self.used
    }

    #[inline]
    pub(crate) fn targets(&self, class: Class) -> &[State] {
        &self.targets[class as usize]
    }

    pub(crate) fn clear(&mut self) {
        self.used.drain(..).for_each(|class| self.targets[class as usize].clear());
    }
}
