//! Chooses a gate partition, and assembles its complement.
//!
//! A word is split at its first gate symbol, or in the mirrored form at its last. One half of the
//! complement accepts it if no run gets to a gate with that symbol, the other if what follows the
//! gate is rejected. Runs that never pass a gate although the word has a gate symbol exist only on
//! the side where such symbols may occur; they are ruled out by an intersection.

use std::sync::Arc;

use ahash::AHashMap;
use fixedbitset::FixedBitSet;

use super::component::ComponentBuilder;
use super::conditions::{Condition, Crossing, Sides};
use super::cuts::{fronts, imbalance};
use super::{Attempt, Complement, Recipe, indivisible};
use crate::alphabet::Class;
use crate::budget::{Budget, Run};
use crate::lazy::complement::ports::{Port, PortNfa, Ported, StoredPorts};
use crate::lazy::complement::{Gated, Half, Link};
use crate::lazy::{AnyLazy, Product, each_class};
use crate::nfa::{Draft, Nfa, State};

/// Which form of the construction a partition calls for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Variant {
    pub(crate) condition: Condition,
    /// Whether it is the rear, and not the front, that has no gate symbol.
    pub(crate) mirrored: bool,
    /// Whether runs begin in the rear or, if mirrored, end in the front.
    pub(crate) intersected: bool,
    /// Whether the partition is one of the reversed automaton.
    pub(crate) reversed: bool,
}

/// A cut whose gates meet a condition.
pub(crate) struct Gate {
    sides: Sides,
    pub(crate) variant: Variant,
}

impl Gate {
    /// The best partition of `nfa`: one that needs no intersection, then one with equal gates,
    /// then the one whose sides differ least in size.
    pub(crate) fn find(nfa: &Nfa, budget: &Budget) -> Attempt<Gate> {
        budget.enter("finding a partition");
        if nfa.components(budget)?.count < 2 {
            return Ok(Err(indivisible(nfa)));
        }
        let reversed = nfa.reversed(budget)?;
        let (mut cuts, mut exhaustive): (Vec<(bool, usize, bool, FixedBitSet)>, _) = (Vec::new(), true);
        for (mirrored, [one, other]) in [(false, [nfa, &reversed]), (true, [&reversed, nfa])] {
            let fronts = fronts(one, other, budget)?;
            exhaustive &= fronts.exhaustive;
            for mut front in fronts.found {
                let intersected = one.initial().iter().any(|&state| !front.contains(state as usize));
                if mirrored {
                    front.toggle_range(..);
                }
                cuts.push((intersected, imbalance(&front), mirrored, front));
            }
        }
        cuts.sort_by_key(|&(intersected, imbalance, ..)| (intersected, imbalance));
        for group in cuts.chunk_by(|a, b| a.0 == b.0) {
            for condition in [Condition::Equal, Condition::Disjoint] {
                for &(intersected, _, mirrored, ref front) in group {
                    let sides = Sides::of(nfa, front, budget)?;
                    if sides.meet(condition, budget)? {
                        let variant = Variant { condition, mirrored, intersected, reversed: false };
                        return Ok(Ok(Gate { sides, variant }));
                    }
                }
            }
        }
        Ok(Err(match cuts.len() {
            0 if !exhaustive => "no cut with gates was found, and there are too many cuts to try all".into(),
            0 => "no cut has gates: on both sides of each, some edge has a symbol that crosses it".into(),
            count => format!(
                "the gates are neither equal nor disjoint at {} ({count} checked): two gates with one symbol \
                 share a prefix, yet differ both in their prefixes and in their suffixes",
                if exhaustive {
                    "any cut that has gates"
                } else {
                    "the most even of the cuts that have gates"
                }
            ),
        }))
    }

    /// Like [`find`](Self::find), but it falls back on a partition of the reversed automaton.
    pub(crate) fn find_either_way(nfa: &Nfa, budget: &Budget) -> Attempt<Gate> {
        let reason = match Self::find(nfa, budget)? {
            Ok(gate) => return Ok(Ok(gate)),
            Err(reason) => reason,
        };
        Ok(Self::find_reversed(nfa, budget)?.map_err(|_| reason))
    }

    /// A partition of the reversed automaton, with a complement that reads as `nfa` does.
    pub(super) fn find_reversed(nfa: &Nfa, budget: &Budget) -> Attempt<Gate> {
        let turn = |gate: Gate| Gate { variant: Variant { reversed: true, ..gate.variant }, ..gate };
        Ok(Self::find(&nfa.reversed(budget)?, budget)?.map(turn))
    }

    /// The states before the gates and after them.
    pub(crate) fn sizes(&self) -> [usize; 2] {
        let mut sizes = [self.sides.front.state_count(), self.sides.rear.state_count()];
        sizes.rotate_left(usize::from(self.variant.reversed));
        sizes
    }

    /// The variant and the partition, for people.
    pub(crate) fn describe(&self) -> String {
        let Variant { condition, mirrored, intersected, reversed } = self.variant;
        let mut text = String::from(["equal gates", "disjoint gates"][condition as usize]);
        for (flag, words) in [
            (reversed, " of the reversed automaton"),
            (mirrored, ", mirrored"),
            (intersected, ", with an intersection"),
        ] {
            text.push_str(if flag { words } else { "" });
        }
        let [front, rear] = self.sizes();
        format!(
            "{text}, components of {front} + {rear} states, edges between them: {}",
            self.sides.gates.len()
        )
    }

    pub(crate) fn complement(&self, recipe: &Recipe, budget: &Budget) -> Run<Complement> {
        let Variant { mirrored, intersected, reversed, .. } = self.variant;
        let (mut builder, mut names) = (ComponentBuilder::new(recipe), Vec::new());
        let mut make = |ports: PortNfa, complemented: bool| -> Run<Arc<dyn Ported>> {
            let ports = if reversed { ports.reversed(budget)? } else { ports };
            if !complemented {
                return Ok(Arc::new(StoredPorts::new(ports, budget)?));
            }
            let (complement, name) = builder.complement(ports, budget)?;
            names.push(name);
            Ok(complement)
        };
        let mut half = |([before, after], mut links): Plan, first_is_complemented: bool| {
            let mut parts = [make(before, first_is_complemented)?, make(after, !first_is_complemented)?];
            if reversed {
                parts.reverse();
                links.iter_mut().for_each(|link| std::mem::swap(&mut link.exit, &mut link.entry));
            }
            links.sort_unstable();
            Run::Ok(Half { parts, links })
        };
        let [prefix, suffix] = self.plans(budget)?;
        let mut generator: AnyLazy = Arc::new(Gated::new([half(prefix, true)?, half(suffix, false)?]));
        if intersected {
            let side = if mirrored { &self.sides.front } else { &self.sides.rear };
            generator = Arc::new(Product::new(vec![generator, make(PortNfa::plain(side.clone()), true)?]));
        }
        names[..2].rotate_left(usize::from(reversed));
        let (partition, names, built) = (self.describe(), names.join(", "), builder.built);
        let description =
            format!("{partition}; their complements: {names}; {built} states built for components");
        Ok(Complement { generator, description, rear_on_demand: false })
    }

    /// The half for bad prefixes, whose first part is still to be complemented, and the half for
    /// bad suffixes, whose second part is.
    fn plans(&self, budget: &Budget) -> Run<[Plan; 2]> {
        let Gate { sides, variant } = self;
        budget.reserve(2 * sides.front.memory() + sides.rear.memory())?;
        let classes = sides.front.class_count();
        let is_gate = |class: &Class| sides.gates.binary_search_by_key(class, |gate| gate.class).is_ok();
        let others: Arc<[Class]> = (0..classes).filter(|class| !is_gate(class)).collect();
        let (mut front, mut rear) = (PortNfa::plain(sides.front.clone()), PortNfa::plain(sides.rear.clone()));
        if variant.mirrored {
            (front, rear.alphabet) = (front.without_end(), Some(others.clone()));
        } else {
            (rear, front.alphabet) = (rear.without_start(), Some(others.clone()));
        }
        // One state that skips the side whose words do not matter.
        let skip = |side: &PortNfa| {
            let loops = each_class(side.alphabet.as_deref(), classes).map(|class| (0, class, 0));
            let draft = Draft { states: 1, edges: loops.collect(), initial: vec![0], accepting: vec![0] };
            draft.finish(classes, budget).map(PortNfa::plain)
        };
        let (mut exits, mut entries) = (Ports::default(), Ports::default());
        let prefix_link = |gates: &[Crossing]| Link {
            exit: exits.number(gates.iter().map(|gate| gate.source)),
            class: gates[0].class,
            entry: 0,
        };
        let prefix_links = sides.by_symbol().map(prefix_link).collect();
        let any_suffix = PortNfa { entries: vec![vec![0]], ..skip(&rear)?.without_start() };
        let (way_in, suffix_links) = if variant.condition == Condition::Equal {
            let link = |gates: &[Crossing]| Link {
                exit: 0,
                class: gates[0].class,
                entry: entries.number(gates.iter().map(|gate| gate.target)),
            };
            (PortNfa { exits: vec![vec![0]], ..skip(&front)? }, sides.by_symbol().map(link).collect())
        } else {
            let mut sources = Ports::default();
            let link = |gate: &Crossing| Link {
                exit: sources.number([gate.source]),
                class: gate.class,
                entry: entries.number([gate.target]),
            };
            let links = sides.gates.iter().map(link).collect();
            (PortNfa { exits: sources.sets, ..front.clone() }, links)
        };
        (front.exits, rear.entries) = (exits.sets, entries.sets);
        Ok([([front, any_suffix], prefix_links), ([way_in.without_end(), rear], suffix_links)])
    }
}

/// The parts and links of one half.
type Plan = ([PortNfa; 2], Vec<Link>);

/// Gives each distinct set of states one port.
#[derive(Default)]
struct Ports {
    sets: Vec<Vec<State>>,
    numbers: AHashMap<Vec<State>, Port>,
}

impl Ports {
    fn number(&mut self, states: impl IntoIterator<Item = State>) -> Port {
        let mut set: Vec<State> = states.into_iter().collect();
        set.sort_unstable();
        set.dedup();
        *self.numbers.entry(set).or_insert_with_key(|set| {
            self.sets.push(set.clone());
            self.sets.len() as Port - 1
        })
    }
}

/// The partition of `nfa` for the gate complement, for people.
pub(crate) fn describe_gate(nfa: &Nfa, budget: &Budget) -> Attempt<String> {
    Ok(Gate::find_either_way(nfa, budget)?.map(|gate| gate.describe()))
}
