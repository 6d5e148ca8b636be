//! Refines a partition, with a row of possible simulators for each block, to the greatest simulation.
//!
//! The scheme is that of Ranzato and Tapparo, "An Efficient Simulation Algorithm based on Abstract
//! Interpretation", without its counters. A state with an edge into a block can only be simulated by
//! states with an edge of that class into the block's row, so its own block is split by those states
//! and its row narrowed to them.
//!
//! Each row holds its block and is closed upwards under simulation, and so are the predecessors of a
//! row. Hence no true pair is lost and equivalent states are never parted. When no row has a change
//! to pass on, the rows are a simulation.
//!
//! Short rows go first, since they cost least and cut most. A row that lost few states passes on
//! only the loss, so the work on a row is in proportion to what it loses.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::row::{Keep, Marks, Row};
use crate::budget::{Meter, Run};
use crate::nfa::{Block, Buckets, Nfa, Refinable, State, of_class};

/// What the predecessors of a block have yet to learn about its row.
#[derive(Clone, Debug)]
enum News {
    Nothing,
    Lost(Vec<State>),
    WholeRow,
}

struct Refinement {
    partition: Refinable,
    rows: Vec<Row>,
    news: Vec<News>,
    /// Every block with news, by the length of its row, among stale entries.
    queue: BinaryHeap<Reverse<(u32, Block)>>,
    /// The blocks whose rows are being narrowed.
    narrowing: Marks,
    /// A list of so many states is as large as a row of bits.
    sparse_limit: usize,
}

/// The classes of simulation equivalence, and for each the states that simulate it.
pub(super) fn refine(nfa: &Nfa, meter: &mut Meter<'_>) -> Run<(Refinable, Vec<Row>)> {
    let (budget, states) = (meter.budget(), nfa.state_count());
    let reversed = nfa.reversed(budget)?;
    budget.reserve(nfa.memory())?;
    let mut refinement = Refinement {
        partition: Refinable::new(states, meter)?,
        rows: vec![Row::full(states)],
        news: vec![News::WholeRow],
        queue: BinaryHeap::from([Reverse((states as u32, 0))]),
        narrowing: Marks::new(states),
        sparse_limit: states / budget.thresholds.pick(32, 3),
    };
    let mut marks = Marks::new(states);
    let accepting: Vec<State> = nfa.accepting().collect();
    accepting.iter().for_each(|&state| marks.insert(state));
    refinement.narrow(&accepting, &marks, Keep::Marked, meter)?;
    marks.clear();

    // By class: the states with an edge into the block, and those that decide about their rows.
    let (mut sources, mut deciding) = (Buckets::new(nfa.class_count()), Buckets::new(nfa.class_count()));
    let mut listed = Vec::new();
    while let Some(Reverse((_, block))) = refinement.queue.pop() {
        meter.tick(8)?;
        let lost = match std::mem::replace(&mut refinement.news[block as usize], News::Nothing) {
            News::Nothing => continue,
            News::Lost(lost) => Some(lost),
            News::WholeRow => None,
        };
        for &member in refinement.partition.members(block) {
            meter.tick(1 + reversed.edges(member).len())?;
            reversed.edges(member).iter().for_each(|&edge| sources.push(edge));
        }
        if sources.classes().is_empty() {
            continue;
        }
        let row = &refinement.rows[block as usize];
        let entering = |state: State| {
            reversed.edges(state).iter().filter(|edge| !sources.targets(edge.class).is_empty())
        };
        if let Some(lost) = &lost {
            if let Row::Sparse(list) = row {
                meter.tick(list.len())?;
                list.iter().for_each(|&state| marks.insert(state));
            }
            let remains = |state: State| match row {
                Row::Dense { bits, .. } => bits.contains(state as usize),
                Row::Sparse(_) => marks.contains(state),
            };
            for &state in lost {
                meter.tick(1 + reversed.edges(state).len())?;
                for &edge in entering(state) {
                    let answers = of_class(nfa.edges(edge.target), edge.class);
                    meter.tick(4 + answers.len())?;
                    if !answers.iter().any(|answer| remains(answer.target)) {
                        deciding.push(edge);
                    }
                }
            }
            marks.clear();
        } else {
            listed.clear();
            row.for_each(|state| listed.push(state));
            for &state in &listed {
                meter.tick(2 + reversed.edges(state).len())?;
                entering(state).for_each(|&edge| deciding.push(edge));
            }
        }
        let keep = if lost.is_some() { Keep::Unmarked } else { Keep::Marked };
        for &class in deciding.classes() {
            deciding.targets(class).iter().for_each(|&state| marks.insert(state));
            refinement.narrow(sources.targets(class), &marks, keep, meter)?;
            marks.clear();
        }
        sources.clear();
        deciding.clear();
    }
    Ok((refinement.partition, refinement.rows))
}

impl Refinement {
    /// Splits the blocks of `sources` by `marks`, and narrows the rows of the parts on the kept
    /// side, where all `sources` are.
    fn narrow(&mut self, sources: &[State], marks: &Marks, keep: Keep, meter: &mut Meter<'_>) -> Run<()> {
        meter.tick(4 + sources.len() + marks.list().len())?;
        let mut splittable = false;
        for &source in sources {
            let block = self.partition.block_of(source);
            splittable |= self.partition.members(block).len() > 1;
            self.narrowing.insert(block);
        }
        if splittable {
            for &state in marks.list() {
                meter.tick(1)?;
                if self.narrowing.contains(self.partition.block_of(state)) {
                    self.partition.mark(state);
                }
            }
        }
        for at in 0..self.narrowing.list().len() {
            let block = self.narrowing.list()[at];
            let row = &self.rows[block as usize];
            meter.tick(2 + row.narrowing_cost(marks, keep, self.sparse_limit))?;
            let split = self.partition.split(block);
            // A row holds its block, so it changes whenever the block splits.
            let Some(narrowed) = row.narrowed(marks, keep, self.sparse_limit) else { continue };
            meter.tick(24 + narrowed.len().min(self.sparse_limit))?;
            let news = self.news_after(block, &narrowed, marks, keep);
            let Some(split) = split else {
                self.update(block, narrowed, news);
                continue;
            };
            meter.budget().grow(&mut self.rows, 1)?;
            meter.budget().grow(&mut self.news, 1)?;
            self.rows.push(Row::Sparse(Vec::new()));
            self.news.push(News::Nothing);
            let (kept, rest) = match keep {
                Keep::Marked => (split.marked, split.unmarked),
                Keep::Unmarked => (split.unmarked, split.marked),
            };
            if rest != block {
                let row = std::mem::replace(&mut self.rows[block as usize], Row::Sparse(Vec::new()));
                let news = std::mem::replace(&mut self.news[block as usize], News::Nothing);
                self.update(rest, row, news);
            }
            self.update(kept, narrowed, news);
        }
        self.narrowing.clear();
        Ok(())
    }

    /// The news of `block` once its row has become `narrowed`.
    fn news_after(&self, block: Block, narrowed: &Row, marks: &Marks, keep: Keep) -> News {
        let row = &self.rows[block as usize];
        let earlier = match &self.news[block as usize] {
            News::Nothing => &[][..],
            News::Lost(lost) => lost,
            News::WholeRow => return News::WholeRow,
        };
        if earlier.len() + row.len() - narrowed.len() > self.sparse_limit.min(narrowed.len() / 2) {
            return News::WholeRow;
        }
        let mut lost = earlier.to_vec();
        row.dropped(marks, keep, &mut lost);
        News::Lost(lost)
    }

    fn update(&mut self, block: Block, row: Row, news: News) {
        let at = block as usize;
        // One entry for each halving keeps the order close enough and the queue short.
        let queued = !matches!(self.news[at], News::Nothing)
            && self.rows[at].len().leading_zeros() == row.len().leading_zeros();
        if !queued && !matches!(news, News::Nothing) {
            self.queue.push(Reverse((row.len() as u32, block)));
        }
        (self.rows[at], self.news[at]) = (row, news);
    }
}
