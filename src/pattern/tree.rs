//! The syntax tree of every dialect. It keeps all that bears on which words match, greed included.

use super::assertion::Assertion;
use super::chars::Case;
use super::expr::Expr;

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum Node {
    /// A position among the pattern's sets.
    Set(u32),
    Assert(Assertion),
    Sequence(Vec<Node>),
    /// In the order in which they are tried. With no branch, nothing matches.
    Either(Vec<Node>),
    Repeat(Box<Node>, Counts),
    /// A capturing group with its number, or with 0 what an escape such as `\R` stands for.
    Group(u32, Box<Node>),
    Look(Box<Node>, Look),
    /// Only the first match in the order of backtracking counts.
    Atomic(Box<Node>),
    /// What a group matched last, compared up to a case. `at` is the place in the pattern.
    Reference {
        group: u32,
        case: Option<Case>,
        at: usize,
    },
    /// The first branch if a group has matched, and the second if not.
    Condition {
        group: u32,
        branches: Box<[Node; 2]>,
        at: usize,
    },
    /// The pattern of the group with this number or name, once more.
    Call {
        group: Result<u32, String>,
        at: usize,
    },
    /// The words of all parts, and those not of one. Only Lucene has them, and no assertion.
    All(Vec<Node>),
    Not(Box<Node>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Counts {
    pub(super) min: u64,
    /// It may be [`Expr::UNBOUNDED`].
    pub(super) max: u64,
    pub(super) lazy: bool,
}

/// What an engine does with a copy that matches nothing, and with a group that has not matched.
#[derive(Clone, Copy, Debug)]
pub(super) struct Habits {
    /// Whether an empty copy ends its repetition: one that is needed for the minimum, and one that is
    /// optional under a maximum. Without a maximum, an optional one always does.
    pub(super) empty_copy_ends: [bool; 2],
    /// Whether a reference to such a group matches the empty word, and each copy forgets its groups.
    pub(super) unset_is_empty: bool,
}

/// What a lookaround asks of its body.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Look {
    pub(super) behind: bool,
    pub(super) negated: bool,
    /// Java steps back by code units, and by at most so many.
    pub(super) units: Option<u64>,
}

impl Look {
    pub(super) const fn new(behind: bool, negated: bool) -> Self {
        Look { behind, negated, units: None }
    }
}

impl Node {
    pub(super) const EMPTY: Node = Node::Sequence(Vec::new());
    pub(super) const NOTHING: Node = Node::Either(Vec::new());

    /// `wrap` of `parts`, or the only one.
    pub(super) fn joined(wrap: fn(Vec<Node>) -> Node, mut parts: Vec<Node>) -> Node {
        if parts.len() == 1 { parts.swap_remove(0) } else { wrap(parts) }
    }

    /// As many copies as there can be, from `min` to `max`.
    pub(super) fn repeat(self, min: u64, max: u64) -> Node {
        Node::Repeat(Box::new(self), Counts { min, max, lazy: false })
    }

    pub(super) fn children(&self) -> &[Node] {
        match self {
            Node::Set(_) | Node::Assert(_) | Node::Reference { .. } | Node::Call { .. } => &[],
            Node::Sequence(parts) | Node::Either(parts) | Node::All(parts) => parts,
            Node::Repeat(body, _)
            | Node::Group(_, body)
            | Node::Look(body, _)
            | Node::Atomic(body)
            | Node::Not(body) => std::slice::from_ref(body),
            Node::Condition { branches, .. } => &branches[..],
        }
    }

    pub(super) fn children_mut(&mut self) -> &mut [Node] {
        match self {
            Node::Set(_) | Node::Assert(_) | Node::Reference { .. } | Node::Call { .. } => &mut [],
            Node::Sequence(parts) | Node::Either(parts) | Node::All(parts) => parts,
            Node::Repeat(body, _)
            | Node::Group(_, body)
            | Node::Look(body, _)
            | Node::Atomic(body)
            | Node::Not(body) => std::slice::from_mut(body),
            Node::Condition { branches, .. } => &mut branches[..],
        }
    }

    /// This node and all below it, from left to right.
    pub(super) fn nodes(&self) -> impl Iterator<Item = &Node> {
        let mut waiting = vec![self];
        std::iter::from_fn(move || waiting.pop().inspect(|node| waiting.extend(node.children().iter().rev())))
    }

    /// The fewest and the most symbols that it can match.
    pub(super) fn width(&self) -> (u64, u64) {
        let widths = self.children().iter().map(Node::width);
        match self {
            Node::Set(_) => (1, 1),
            Node::Assert(_) | Node::Look(..) | Node::Repeat(_, Counts { max: 0, .. }) => (0, 0),
            Node::Reference { .. } | Node::Call { .. } | Node::All(_) | Node::Not(_) => (0, Expr::UNBOUNDED),
            Node::Sequence(_) => {
                widths.fold((0, 0), |a, b| (a.0.saturating_add(b.0), a.1.saturating_add(b.1)))
            }
            Node::Repeat(body, Counts { min, max, .. }) => {
                let (least, most) = body.width();
                (least.saturating_mul(*min), most.saturating_mul(*max))
            }
            _ => widths.reduce(|a, b| (a.0.min(b.0), a.1.max(b.1))).unwrap_or_default(),
        }
    }

    /// Whether it leaves no choice to come back to.
    pub(super) fn is_rigid(&self) -> bool {
        match self {
            Node::Look(..) | Node::Atomic(_) => true,
            Node::Group(0, body) => body.width().1 == 0,
            Node::Either(branches) if branches.len() > 1 => false,
            Node::Repeat(_, counts) if counts.min != counts.max => false,
            _ => self.children().iter().all(Node::is_rigid),
        }
    }
}
