//! The quick way from a formula to its BDD, for guards that are a short disjunction of cubes once
//! they are multiplied out. Nearly all real guards are.
//!
//! A cube is two machine words, and the BDD comes from splitting the list of cubes on one variable
//! after another. Both steps can be exponential, so both give up after work in proportion to the
//! formula, and leave the guard to BDD operations.

use ahash::AHashMap;
use biodivine_lib_bdd::{Bdd, BddNode, BddPointer, BddVariable};

use super::formula::Step;
use crate::budget::{Meter, Run};

/// The levels that must be true, and those that must be false. None is in both.
#[derive(Clone, Copy, Default)]
struct Cube {
    ones: u64,
    zeros: u64,
}

impl Cube {
    fn and(self, other: Cube) -> Option<Cube> {
        let both = Cube { ones: self.ones | other.ones, zeros: self.zeros | other.zeros };
        (both.ones & both.zeros == 0).then_some(both)
    }
}

/// Formulas longer than this are not tried, which keeps one attempt well below a limit's delay.
const MAX_STEPS: usize = 1 << 14;

/// Working space that is kept between guards.
#[derive(Default)]
pub(super) struct Cubes {
    /// A stack of disjunctions, and where each begins.
    cubes: Vec<Cube>,
    starts: Vec<usize>,
    nodes: Vec<BddNode>,
    known: AHashMap<u64, BddPointer>,
    /// The work left for this guard.
    fuel: usize,
}

impl Cubes {
    /// The BDD of `steps`, where `levels` gives each variable's place in the order.
    pub(super) fn guard(
        &mut self,
        steps: &[Step],
        levels: &[u16],
        meter: &mut Meter<'_>,
    ) -> Run<Option<Bdd>> {
        if levels.len() > u64::BITS as usize || steps.len() > MAX_STEPS {
            return Ok(None);
        }
        let allowed = 256 + 64 * steps.len();
        self.fuel = allowed;
        let guard = self.multiply_out(steps, levels).and_then(|()| self.diagram(levels.len() as u16));
        meter.tick(steps.len() + allowed - self.fuel)?;
        Ok(guard)
    }

    fn spend(&mut self, work: usize) -> Option<()> {
        self.fuel = self.fuel.checked_sub(work)?;
        Some(())
    }

    fn multiply_out(&mut self, steps: &[Step], levels: &[u16]) -> Option<()> {
        self.cubes.clear();
        self.starts.clear();
        for &step in steps {
            match step {
                Step::Constant(value) => {
                    self.starts.push(self.cubes.len());
                    self.cubes.extend(value.then(Cube::default));
                }
                Step::Literal(variable, value) => {
                    let level = levels[variable as usize];
                    self.starts.push(self.cubes.len());
                    self.cubes
                        .push(Cube { ones: u64::from(value) << level, zeros: u64::from(!value) << level });
                }
                Step::Any(count) => self.starts.truncate(self.starts.len() + 1 - count as usize),
                Step::All(count) => self.conjoin(self.starts.len() - count as usize)?,
            }
        }
        Some(())
    }

    /// Replaces the disjunctions from the `first` on by their conjunction.
    fn conjoin(&mut self, first: usize) -> Option<()> {
        let end = self.cubes.len();
        self.starts.push(end);
        let singles = self.starts[first..].windows(2).filter(|part| part[1] - part[0] == 1);
        let common = singles.map(|part| self.cubes[part[0]]).try_fold(Cube::default(), Cube::and);
        self.cubes.extend(common);
        let mut product = end;
        for part in first..self.starts.len() - 1 {
            let (factor, so_far) = (self.starts[part]..self.starts[part + 1], product..self.cubes.len());
            if factor.len() != 1 {
                self.spend(factor.len() * so_far.len())?;
                product = so_far.end;
                for left in so_far {
                    for right in factor.clone() {
                        self.cubes.extend(self.cubes[left].and(self.cubes[right]));
                    }
                }
            }
        }
        self.cubes.drain(self.starts[first]..product);
        self.starts.truncate(first + 1);
        Some(())
    }

    fn diagram(&mut self, variables: u16) -> Option<Bdd> {
        self.known.clear();
        self.known.reserve(100);
        self.nodes.clear();
        self.nodes.extend([BddNode::mk_zero(variables), BddNode::mk_one(variables)]);
        let root = self.split(0, 0)?;
        // Every node made is below the root, so the root is the last, as the crate expects.
        Bdd::from_nodes(&self.nodes[..=root.to_index()]).ok()
    }

    /// The node for the disjunction `cubes[from..]`, without the levels in `decided`. It recurses
    /// once for each of 64 levels at most.
    fn split(&mut self, from: usize, decided: u64) -> Option<BddPointer> {
        let end = self.cubes.len();
        self.spend(1 + end - from)?;
        let (mut tested, mut common) = (0, Cube { ones: !decided, zeros: !decided });
        for cube in &self.cubes[from..] {
            let open = (cube.ones | cube.zeros) & !decided;
            if open == 0 {
                return Some(BddPointer::one());
            }
            tested |= open;
            common = Cube { ones: common.ones & cube.ones, zeros: common.zeros & cube.zeros };
        }
        if tested == 0 {
            return Some(BddPointer::zero());
        }
        // Down to the first level on which the cubes disagree, the BDD is a plain chain.
        let disputed = tested & !(common.ones | common.zeros);
        let bit = disputed & disputed.wrapping_neg();
        let mut chain = tested & bit.wrapping_sub(1);
        let mut branch = |value: bool| {
            for at in from..end {
                let cube = self.cubes[at];
                if (if value { cube.zeros } else { cube.ones }) & bit == 0 {
                    self.cubes.push(cube);
                }
            }
            let node = self.split(end, decided | chain | bit);
            self.cubes.truncate(end);
            node
        };
        let mut node = BddPointer::one();
        if bit != 0 {
            let (low, high) = (branch(false)?, branch(true)?);
            node = self.node(bit.ilog2(), low, high);
        }
        self.spend(chain.count_ones() as usize)?;
        while let Some(level) = chain.checked_ilog2() {
            chain ^= 1 << level;
            node = match common.ones >> level & 1 {
                0 => self.node(level, node, BddPointer::zero()),
                _ => self.node(level, BddPointer::zero(), node),
            };
        }
        Some(node)
    }

    fn node(&mut self, level: u32, low: BddPointer, high: BddPointer) -> BddPointer {
        if low == high {
            return low;
        }
        // The fuel keeps both indices far below 2^24.
        let key = u64::from(level) << 48 | (low.to_index() as u64) << 24 | high.to_index() as u64;
        *self.known.entry(key).or_insert_with(|| {
            self.nodes.push(BddNode::mk_node(BddVariable::from_index(level as usize), low, high));
            BddPointer::from_index(self.nodes.len() - 1)
        })
    }
}
