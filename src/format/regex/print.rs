//! The text of a pattern, with parentheses only where they are needed.

use super::tree::{Counts, ENDLESS, Id, Node, Tree};
use crate::util::with_room;

enum Piece<'a> {
    Text(&'a str),
    Part(Id),
    Group(Id),
}

impl Tree {
    /// Visits the pieces of the text of `node`, and gives the levels of nesting that it adds itself.
    fn pieces(&self, node: &Node, mut visit: impl FnMut(Piece<'_>)) -> u32 {
        match node {
            Node::Set(classes) => {
                let text = self.characters.text(classes);
                visit(Piece::Text(text));
                return 2 * u32::from(text.starts_with(['[', '(']));
            }
            Node::Sequence(items) if items.is_empty() => visit(Piece::Text("()")),
            Node::Sequence(items) => items.iter().for_each(|&item| {
                visit(if let Node::Alternation(_) = self.node(item) {
                    Piece::Group(item)
                } else {
                    Piece::Part(item)
                })
            }),
            Node::Alternation(choices) => {
                (1..choices.len()).for_each(|_| visit(Piece::Text("|")));
                choices.iter().for_each(|&choice| visit(Piece::Part(choice)));
            }
            &Node::Repeat(Counts { body, min, max }) => {
                let set = if let Node::Set(classes) = self.node(body) { Some(classes) } else { None };
                // A double letter is spelled out, as is one that may be double.
                if set.is_some_and(|set| self.characters.is_single(set))
                    && min > 0
                    && (max == 2 || min == 3 && max == 3)
                {
                    (0..max).for_each(|_| visit(Piece::Part(body)));
                    visit(Piece::Text(if min < max { "?" } else { "" }));
                    return 2;
                }
                visit(if set.is_some() { Piece::Part(body) } else { Piece::Group(body) });
                visit(Piece::Text(&match (min, max) {
                    (0, 1) => "?".into(),
                    (0, ENDLESS) => "*".into(),
                    (1, ENDLESS) => "+".into(),
                    (_, ENDLESS) => format!("{{{min},}}"),
                    _ if min == max => format!("{{{min}}}"),
                    _ => format!("{{{min},{max}}}"),
                }));
            }
        }
        1
    }

    /// The length of the text of `node`, and a bound on its nesting.
    pub(super) fn measure(&self, node: &Node) -> (usize, u32) {
        let (mut length, mut depth) = (0usize, 0);
        let own = self.pieces(node, |piece| {
            let (more, deep) = match piece {
                Piece::Text(text) => (text.len(), 0),
                Piece::Part(id) => (self.length(id), self.depth(id)),
                Piece::Group(id) => (self.length(id) + 2, self.depth(id) + 1),
            };
            (length, depth) = (length + more, depth.max(deep));
        });
        (length, depth + own)
    }

    pub(super) fn print(&self, id: Id) -> String {
        with_room(|| {
            if let Node::Alternation(choices) = self.node(id) {
                let mut texts: Vec<String> = choices.iter().map(|&choice| self.print(choice)).collect();
                texts.sort_unstable();
                return texts.join("|");
            }
            let mut text = String::new();
            self.pieces(self.node(id), |piece| match piece {
                Piece::Text(own) => text.push_str(own),
                Piece::Part(part) => text.push_str(&self.print(part)),
                Piece::Group(part) => text.extend(["(", &self.print(part), ")"]),
            });
            text
        })
    }
}
