//! Calls, backreferences and conditionals, replaced by what they can stand for.
//!
//! The smallest part of the tree that holds a group and all references to it becomes one variant for
//! each word that the group can capture. That loses the order in which matches are tried, and what an
//! earlier copy of a repetition captured. Where either could matter, the pattern is refused.

use ahash::AHashMap;

use super::empty::fewer;
use crate::budget::Meter;
use crate::error::{Error, Result};
use crate::pattern::chars::CharSet;
use crate::pattern::limits::{MAX_CAPTURES, MAX_DEPTH, MAX_EXPANSION};
use crate::pattern::sets::Sets;
use crate::pattern::tree::{Counts, Habits, Look, Node};
use crate::util::with_room;

/// What the group holds.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
enum Capture {
    Unset,
    /// It is empty where only conditionals ask.
    Word(Vec<u32>),
    /// What an earlier copy, or a failed attempt, has left.
    Unknown,
}

/// The matches of a node, apart by what the group holds after them.
type Variants = Vec<(Capture, Node)>;

pub(super) struct Expansion<'a> {
    pub(super) sets: &'a mut Sets,
    pub(super) habits: Habits,
    /// The greatest symbol of a word.
    pub(super) last: u32,
    pub(super) fault: &'a dyn Fn(usize, String) -> Error,
    pub(super) meter: Meter<'a>,
    pub(super) added: u64,
}

/// One group that is referred to.
#[derive(Clone, Copy)]
struct Target {
    group: u32,
    /// The place of the first reference, and whether any is more than a conditional.
    at: usize,
    is_read: bool,
}

impl Target {
    fn is_named_by(self, node: &Node) -> bool {
        matches!(*node, Node::Group(group, _) | Node::Reference { group, .. } | Node::Condition { group, .. } if group == self.group)
    }

    fn occurs_in(self, node: &Node) -> bool {
        node.nodes().any(|node| self.is_named_by(node))
    }

    fn is_set_in(self, node: &Node) -> bool {
        node.nodes().any(|node| matches!(*node, Node::Group(group, _) if group == self.group))
    }

    /// Java and Python keep what a lookaround or an atomic group captured, even after a failure.
    fn leaks_from(self, node: &Node) -> bool {
        node.nodes().any(|own| matches!(own, Node::Look(..) | Node::Atomic(_)) && self.is_set_in(own))
    }
}

impl Expansion<'_> {
    pub(super) fn expand(&mut self, root: &mut Node, names: &AHashMap<String, Option<u32>>) -> Result<()> {
        if root.nodes().any(|node| matches!(node, Node::Call { .. })) {
            let original = root.clone();
            self.inline(root, &original, names, &mut Vec::new(), 0)?;
        }
        let mut targets: AHashMap<u32, (Target, usize)> = AHashMap::new();
        for node in root.nodes() {
            if let Node::Reference { group, at, .. } | Node::Condition { group, at, .. } = *node {
                let (target, uses) =
                    targets.entry(group).or_insert((Target { group, at, is_read: false }, 0));
                target.is_read |= matches!(node, Node::Reference { .. });
                *uses += 1;
            }
        }
        if targets.is_empty() {
            return Ok(());
        }
        // In the order in which the groups end, so that none has a reference left within it.
        let mut order = Vec::new();
        groups_by_end(root, &mut order);
        for (target, uses) in order.iter().filter_map(|group| targets.remove(group)) {
            self.resolve(root, target, uses == 1, [false; 2])?;
        }
        Ok(())
    }

    /// Notes that a copy of `node` was made.
    fn spend(&mut self, node: &Node, at: usize) -> Result<()> {
        let size = node.nodes().count();
        self.added += size as u64;
        if self.added > MAX_EXPANSION {
            return Err((self.fault)(
                at,
                "the pattern is too large: its backreferences and calls expand to over 4 million parts"
                    .into(),
            ));
        }
        Ok(self.meter.tick(16 * size)?)
    }

    /// Replaces each call by a copy of its group, which captures nothing.
    fn inline(
        &mut self,
        node: &mut Node,
        root: &Node,
        names: &AHashMap<String, Option<u32>>,
        open: &mut Vec<(u32, usize)>,
        depth: u32,
    ) -> Result<()> {
        let refuse = |at: usize, what: &str| Err((self.fault)(at, format!("{what} is not supported")));
        match (&mut *node, open.last()) {
            (_, Some(&(_, at))) if depth > 4 * MAX_DEPTH => refuse(at, "so deep a nesting of calls"),
            (Node::Reference { .. } | Node::Condition { .. }, Some(&(_, at))) => {
                refuse(at, "a call of a group with a backreference")
            }
            (Node::Group(_, body), Some(_)) => {
                *node = std::mem::replace(body, Node::EMPTY);
                with_room(|| self.inline(node, root, names, open, depth + 1))
            }
            (Node::Call { group, at }, _) => {
                let (at, number) = (
                    *at,
                    group
                        .as_ref()
                        .map_or_else(|name| names.get(name).copied().flatten(), |&number| Some(number)),
                );
                if number == Some(0) || open.iter().any(|own| Some(own.0) == number) {
                    return refuse(at, "recursion");
                }
                let mut visited = 0;
                let found = root
                    .nodes()
                    .inspect(|_| visited += 1)
                    .find(|own| matches!(own, Node::Group(own, _) if Some(*own) == number));
                *node =
                    found.ok_or_else(|| (self.fault)(at, "the call does not name one group".into()))?.clone();
                self.meter.tick(visited)?;
                self.spend(node, at)?;
                open.extend(number.map(|number| (number, at)));
                self.inline(node, root, names, open, depth).inspect(|()| _ = open.pop())
            }
            _ => node
                .children_mut()
                .iter_mut()
                .try_for_each(|child| with_room(|| self.inline(child, root, names, open, depth + 1))),
        }
    }

    fn refuse(&self, target: Target, why: &str) -> Error {
        let what = if target.is_read { "a backreference to" } else { "a conditional on" };
        (self.fault)(target.at, format!("{what} a group {why} is not supported"))
    }

    /// Expands the least part of `node` in which `target` occurs. `node` may lie in a repetition, and
    /// in an atomic group.
    fn resolve(
        &mut self,
        node: &mut Node,
        target: Target,
        used_once: bool,
        [repeated, atomic]: [bool; 2],
    ) -> Result<()> {
        self.meter.tick(4 * node.nodes().count())?;
        let mut places =
            node.children().iter().enumerate().filter(|(_, child)| target.occurs_in(child)).map(|(at, _)| at);
        let (first, last) = (places.next(), places.next_back());
        match (target.is_named_by(node), &mut *node, first, last) {
            (false, _, None, _) => return Ok(()),
            (false, _, Some(only), None) => {
                let is_repeat = matches!(node, Node::Repeat(_, counts) if counts.max > 1);
                // `(?=(X))` may yet turn out to be the start of an atomic group.
                let is_atomic = match node {
                    Node::Look(body, look) => {
                        !look.behind && !look.negated && matches!(**body, Node::Group(..))
                    }
                    _ => matches!(node, Node::Atomic(_)),
                };
                let within = [repeated || is_repeat, atomic || is_atomic];
                return with_room(|| self.resolve(&mut node.children_mut()[only], target, used_once, within));
            }
            (false, Node::Sequence(parts), Some(first), Some(last)) if last - first + 1 < parts.len() => {
                let between = Node::Sequence(parts.drain(first..=last).collect());
                parts.insert(first, between);
                return self.resolve(&mut parts[first], target, used_once, [repeated, atomic]);
            }
            _ => {}
        }
        if let Some(body) = self.atomic_idiom(node).filter(|_| used_once) {
            *node = Node::Atomic(body);
            return Ok(());
        }
        let is_fresh = self.habits.unset_is_empty || !(repeated || target.leaks_from(node));
        let variants =
            self.run(node, target, &if is_fresh { Capture::Unset } else { Capture::Unknown }, atomic)?;
        *node = Node::joined(Node::Either, variants.into_iter().map(|(_, variant)| variant).collect());
        Ok(())
    }

    /// The `X` of `(?=(X))\1`, which is how JavaScript writes an atomic group.
    fn atomic_idiom(&self, node: &Node) -> Option<Box<Node>> {
        let Node::Sequence(parts) = node else { return None };
        let [Node::Look(body, Look { behind: false, negated: false, .. }), Node::Reference { group, .. }] =
            &parts[..]
        else {
            return None;
        };
        // JavaScript does not even try an empty copy.
        let has_empty_copy = |own: &Node| matches!(own, Node::Repeat(body, _) if body.width().0 == 0);
        matches!(**body, Node::Group(own, _) if own == *group && !body.nodes().any(has_empty_copy))
            .then(|| body.clone())
    }

    /// The variants of `node` when the group holds `before`. Where they are `ordered`, they must exclude each other.
    fn run(&mut self, node: &Node, target: Target, before: &Capture, ordered: bool) -> Result<Variants> {
        self.spend(node, target.at)?;
        if !target.occurs_in(node) {
            return Ok(vec![(before.clone(), node.clone())]);
        }
        let (is_named, sets_it) = (target.is_named_by(node), target.is_set_in(node));
        let run = |this: &mut Self, node: &Node, ordered: bool| {
            with_room(|| this.run(node, target, before, ordered))
        };
        let wrapped = |variants: Variants, wrap: &dyn Fn(Box<Node>) -> Node| {
            variants.into_iter().map(|(after, own)| (after, wrap(Box::new(own)))).collect()
        };
        Ok(match node {
            Node::Reference { .. } | Node::Condition { .. } if is_named && *before == Capture::Unknown => {
                return Err(self.refuse(target, "that may hold what an earlier attempt matched"));
            }
            Node::Reference { case, .. } => {
                let symbol = |&code: &u32| {
                    let set = case.map_or(CharSet::one(code), |case| case.folded(CharSet::one(code), false));
                    Node::Set(self.sets.intern(set.ranges()))
                };
                let text = match before {
                    Capture::Word(word) => Node::Sequence(word.iter().map(symbol).collect()),
                    _ if self.habits.unset_is_empty => Node::EMPTY,
                    _ => Node::NOTHING,
                };
                self.spend(&text, target.at)?;
                vec![(before.clone(), text)]
            }
            Node::Condition { branches, .. } if is_named => {
                run(self, &branches[usize::from(*before == Capture::Unset)], ordered)?
            }
            _ if !sets_it => {
                let mut copy = node.clone();
                for child in copy.children_mut() {
                    *child = Node::joined(
                        Node::Either,
                        run(self, child, ordered)?.into_iter().map(|own| own.1).collect(),
                    );
                }
                vec![(before.clone(), copy)]
            }
            Node::Sequence(parts) => {
                let mut variants = vec![(before.clone(), Node::EMPTY)];
                // Runs of parts that do not set the group go together, so that the result stays shallow.
                for parts in parts.chunk_by(|a, b| !target.is_set_in(a) && !target.is_set_in(b)) {
                    let (part, mut longer) = (Node::joined(Node::Sequence, parts.to_vec()), Vec::new());
                    if ordered && target.is_set_in(&part) && !variants.iter().all(|own| own.1.is_rigid()) {
                        return Err(
                            self.refuse(target, "after a choice within a lookahead or an atomic group")
                        );
                    }
                    for (middle, start) in &variants {
                        for (after, own) in with_room(|| self.run(&part, target, middle, ordered))? {
                            self.spend(start, target.at)?;
                            longer.push((after, Node::Sequence(vec![start.clone(), own])));
                        }
                    }
                    variants = merged(longer);
                }
                variants
            }
            _ if ordered && !node.is_rigid() => {
                return Err(self.refuse(target, "with a choice within a lookaround or an atomic group"));
            }
            Node::Group(_, body) if is_named && !target.is_read => {
                vec![(Capture::Word(Vec::new()), (**body).clone())]
            }
            Node::Group(_, body) if is_named => merged(
                self.words(body, target)?.into_iter().map(|(word, own)| (Capture::Word(word), own)).collect(),
            ),
            Node::Group(number, body) => wrapped(run(self, body, ordered)?, &|own| Node::Group(*number, own)),
            Node::Atomic(body) => wrapped(run(self, body, true)?, &Node::Atomic),
            Node::Look(body, look @ Look { behind: false, negated: false, .. }) => {
                wrapped(run(self, body, true)?, &|own| Node::Look(own, *look))
            }
            Node::Either(branches) => merged(
                branches
                    .iter()
                    .map(|branch| run(self, branch, ordered))
                    .collect::<Result<Vec<_>>>()?
                    .concat(),
            ),
            Node::Repeat(_, Counts { max: 0, .. }) => vec![(before.clone(), Node::EMPTY)],
            &Node::Repeat(ref body, Counts { min, max, .. }) => {
                // Only the last copy counts, if it is sure to set the group and to read something.
                let is_plain = |own: &Node| !target.is_named_by(own) || matches!(own, Node::Group(..));
                let mut last =
                    self.run(body, target, if max > 1 { &Capture::Unknown } else { before }, ordered)?;
                let may_be_empty = body.width().0 == 0 && (max > 1 || min == 0 && self.habits.unset_is_empty);
                if may_be_empty
                    || max > 1
                        && (last.iter().any(|own| own.0 == Capture::Unknown) || !body.nodes().all(is_plain))
                {
                    return Err(self.refuse(target, "that a repetition may leave as it was"));
                }
                if max > min.max(1) && !self.habits.unset_is_empty && target.leaks_from(body) {
                    return Err(self.refuse(target, "that may hold what an earlier attempt matched"));
                }
                for (_, copy) in last.iter_mut().filter(|_| max > 1) {
                    self.spend(body, target.at)?;
                    let others = (**body).clone().repeat(min.saturating_sub(1), fewer(max, 1));
                    *copy = Node::Sequence(vec![others, std::mem::replace(copy, Node::EMPTY)]);
                }
                last.extend((min == 0).then(|| (before.clone(), Node::EMPTY)));
                merged(last)
            }
            _ => {
                return Err(self.refuse(target, "within a conditional, a lookbehind or a negative lookahead"));
            }
        })
    }

    /// Each way through `node`, with the word that it reads.
    fn words(&mut self, node: &Node, target: Target) -> Result<Vec<(Vec<u32>, Node)>> {
        let too_many = |this: &Self| this.refuse(target, &format!("with more than {MAX_CAPTURES} words"));
        let mut words = Vec::new();
        match node {
            &Node::Set(set) => {
                let members = CharSet::clipped(&self.sets.ranges[set as usize], (0, self.last));
                let codes = members.codes().take(MAX_CAPTURES + 1);
                words.extend(codes.map(|code| (vec![code], Node::Set(self.sets.intern(&[(code, code)])))));
            }
            Node::Assert(_) | Node::Look(..) => words.push((Vec::new(), node.clone())),
            Node::Group(number, body) => {
                let own = with_room(|| self.words(body, target))?.into_iter();
                words.extend(own.map(|(word, own)| (word, Node::Group(*number, Box::new(own)))));
            }
            Node::Either(branches) => {
                for branch in branches {
                    words.extend(with_room(|| self.words(branch, target))?);
                    if words.len() > MAX_CAPTURES {
                        break;
                    }
                }
            }
            Node::Sequence(parts) => words = self.words_in_row(parts.iter(), target)?,
            Node::Repeat(_, counts) if counts.max > MAX_CAPTURES as u64 => return Err(too_many(self)),
            &Node::Repeat(ref body, Counts { min, max, .. }) if body.width().0 > 0 => {
                for count in min..=max {
                    words.extend(self.words_in_row(std::iter::repeat_n(&**body, count as usize), target)?);
                    if words.len() > MAX_CAPTURES {
                        break;
                    }
                }
            }
            _ => {
                return Err(
                    self.refuse(target, "with an atomic group, or with a repetition of what may be empty,")
                );
            }
        }
        if words.len() > MAX_CAPTURES { Err(too_many(self)) } else { Ok(words) }
    }

    fn words_in_row<'n>(
        &mut self,
        parts: impl Iterator<Item = &'n Node>,
        target: Target,
    ) -> Result<Vec<(Vec<u32>, Node)>> {
        let mut rows = vec![(Vec::new(), Vec::new())];
        for part in parts {
            let ends = with_room(|| self.words(part, target))?;
            // One more than may be is enough for the caller to refuse.
            let pairs =
                rows.iter().flat_map(|row| ends.iter().map(move |end| (row, end))).take(MAX_CAPTURES + 1);
            rows = pairs
                .map(|((word, nodes), (more, node))| {
                    ([&word[..], more].concat(), [&nodes[..], std::slice::from_ref(node)].concat())
                })
                .collect();
            rows.iter().flat_map(|row| &row.1).try_for_each(|node| self.spend(node, target.at))?;
        }
        Ok(rows.into_iter().map(|(word, nodes)| (word, Node::Sequence(nodes))).collect())
    }
}

/// One variant for each capture, in the order of their first.
fn merged(variants: Variants) -> Variants {
    let (mut numbers, mut groups) = (AHashMap::new(), Vec::new());
    for (capture, node) in variants {
        let number = *numbers.entry(capture.clone()).or_insert(groups.len());
        groups.extend((number == groups.len()).then(|| (capture, Vec::new())));
        groups[number].1.push(node);
    }
    groups.into_iter().map(|(capture, nodes)| (capture, Node::joined(Node::Either, nodes))).collect()
}

fn groups_by_end(node: &Node, order: &mut Vec<u32>) {
    node.children().iter().for_each(|child| with_room(|| groups_by_end(child, order)));
    if let Node::Group(number, _) = node {
        order.push(*number);
    }
}
