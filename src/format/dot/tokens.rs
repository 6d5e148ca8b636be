//! DOT source, made safe and plain for its parser.
//!
//! The parser knows only some of Graphviz's spellings of a name, keeps no lines, recurses, and
//! cannot be interrupted. So it gets a text of bounded size and depth in which each name is a
//! position in a table.

use crate::budget::Budget;
use crate::error::Result;
use crate::format::mata::quoted_length;
use crate::format::text::{count_lines, fault, placed, quoted, require_utf8};

const MAX_TOKENS: usize = 200_000;
const MAX_DEPTH: usize = 32;

/// A name, a number or a string, with its backslashes and entities.
#[derive(Default)]
pub(super) struct Name {
    pub(super) text: String,
    pub(super) line: usize,
    /// Whether it goes on a list of nodes, as `b` does in `a, b`. Only the first stands in the text.
    pub(super) is_listed: bool,
}

/// The name at position 0 is no node. A subgraph follows `0 ->` unless it ends an arrow already:
/// anywhere else, the parser would try it twice at each level of nesting, or not let an arrow leave it.
pub(super) struct Source {
    pub(super) text: String,
    pub(super) names: Vec<Name>,
}

#[derive(PartialEq)]
enum Token<'t> {
    Name(String),
    /// A keyword or punctuation.
    Mark(&'t str),
    Blank,
}

/// The first token of `text`, which is not empty, and its length.
fn token(text: &str) -> Result<(Token<'_>, usize)> {
    let in_name = |c: char| c.is_ascii_alphanumeric() || !c.is_ascii() || c == '_' || c == '.';
    let word = |from: usize| &text[..text[from..].find(|c| !in_name(c)).map_or(text.len(), |at| from + at)];
    Ok(match text.as_bytes() {
        [b'#', ..] | [b'/', b'/', ..] => (Token::Blank, text.find('\n').unwrap_or(text.len())),
        [b'/', b'*', ..] => {
            (Token::Blank, 4 + text[2..].find("*/").ok_or_else(|| fault("a comment is not closed"))?)
        }
        [byte, ..] if byte.is_ascii_whitespace() => (Token::Blank, 1),
        [b'"', ..] => {
            let length = quoted_length(text)?;
            (Token::Name(text[1..length - 1].to_owned()), length)
        }
        [b'<', ..] => html(text)?,
        [b'-', b'>' | b'-', ..] => (Token::Mark(&text[..2]), 2),
        [b'-', b'0'..=b'9' | b'.', ..] => (Token::Name(word(1).to_owned()), word(1).len()),
        _ if text.starts_with(in_name) => {
            let keywords = ["strict", "digraph", "graph", "subgraph", "node", "edge"];
            let keyword = keywords.into_iter().find(|keyword| keyword.eq_ignore_ascii_case(word(0)));
            (keyword.map_or_else(|| Token::Name(word(0).to_owned()), Token::Mark), word(0).len())
        }
        [b'{' | b'}' | b'[' | b']' | b'=' | b';' | b',' | b':' | b'+', ..] => (Token::Mark(&text[..1]), 1),
        [0, ..] => (Token::Name(text.chars().take(3).collect()), 1),
        _ => return Err(fault(format!("{} means nothing in DOT outside double quotes", quoted(&text[..1])))),
    })
}

/// The string that shows what the `<...>` at the start of `text` shows, less its markup.
fn html(text: &str) -> Result<(Token<'_>, usize)> {
    let (mut shown, mut depth) = (String::new(), 0usize);
    for (at, c) in text.char_indices() {
        match c {
            '>' if depth == 1 => return Ok((Token::Name(shown), at + 1)),
            '>' => depth -= 1,
            '<' => {
                depth += 1;
                if depth == 2 && text.get(at..at + 3).is_some_and(|tag| tag.eq_ignore_ascii_case("<br")) {
                    shown.push('\n');
                }
            }
            '\\' if depth == 1 => shown.push_str("\\\\"),
            _ if depth == 1 => shown.push(c),
            _ => {}
        }
    }
    Err(fault("a `<` is not closed"))
}

impl Source {
    pub(super) fn of(mut rest: &str, budget: &Budget) -> Result<Source> {
        let mut source = Source { text: String::new(), names: vec![Name::default()] };
        let (mut line, mut count, mut depth, mut in_list) = (1, 0, 0usize, false);
        // The mark just before, or nothing after a name.
        let (mut before, mut after_arrow, mut meter) = ("", false, budget.meter());
        while !rest.is_empty() {
            let refuse = |cause: String| Err(placed(fault(cause), line));
            let (token, length) = token(rest).map_err(|error| placed(error, line))?;
            meter.tick(4 + length)?;
            count += usize::from(token != Token::Blank);
            let Source { text, names } = &mut source;
            match token {
                _ if count > MAX_TOKENS => {
                    return refuse(format!("a picture may have at most {MAX_TOKENS} tokens"));
                }
                Token::Blank => {}
                Token::Name(name) => {
                    require_utf8(&name).map_err(|error| placed(error, line))?;
                    match (std::mem::take(&mut before), names.len()) {
                        // Ports and the names of subgraphs only affect the layout.
                        (":" | "subgraph", _) => {}
                        ("+", count @ 2..) => names[count - 1].text += &name,
                        (mark, position) => {
                            let is_listed = mark == "," && !in_list;
                            if !is_listed {
                                *text += &format!("{position} ");
                            }
                            names.push(Name { text: name, line, is_listed });
                            after_arrow = false;
                        }
                    }
                }
                Token::Mark(mark) => {
                    match mark {
                        "--" | "graph" if depth == 0 || mark == "--" => {
                            return refuse(
                                "the graph has no directions; an automaton is a `digraph` with `->`".into(),
                            );
                        }
                        "{" if depth == MAX_DEPTH => {
                            return refuse(format!("subgraphs nest more than {MAX_DEPTH} deep"));
                        }
                        "{" if depth > 0 => {
                            *text += if after_arrow { "subgraph { " } else { "0 -> subgraph { " }
                        }
                        "digraph" if count > 2 => {
                            return refuse("a second graph begins here; give each a file of its own".into());
                        }
                        "subgraph" | ":" | "+" | "," => {}
                        _ => text.extend([mark, " "]),
                    }
                    depth = (depth + usize::from(mark == "{")).saturating_sub(usize::from(mark == "}"));
                    in_list = mark == "[" || (in_list && mark != "]");
                    after_arrow = mark == "->" || (after_arrow && mark == "subgraph");
                    before = mark;
                }
            }
            let lines = count_lines(&rest.as_bytes()[..length]);
            text.extend(std::iter::repeat_n('\n', lines));
            (line, rest) = (line + lines, &rest[length..]);
        }
        source.text.truncate(source.text.trim_end().len());
        // The parser keeps several records for each token.
        budget.reserve(1200 * count)?;
        Ok(source)
    }
}
