//! Names separated by white space, in double quotes where they need protection.

use std::borrow::Cow;

use crate::error::Result;
use crate::format::text::fault;

/// The length of the quoted name at the start of `text`, with both quotes.
pub(in crate::format) fn quoted_length(text: &str) -> Result<usize> {
    let mut bytes = text.bytes().enumerate().skip(1);
    while let Some((at, byte)) = bytes.next() {
        match byte {
            b'"' => return Ok(at + 1),
            b'\\' => drop(bytes.next()),
            _ => {}
        }
    }
    Err(fault("a double quote is not closed"))
}

/// The first token of `text`, with its quotes, and the rest. Both are empty at the end.
pub(super) fn split_token(text: &str) -> Result<(&str, &str)> {
    let text = text.trim_ascii_start();
    if !text.starts_with('"') {
        return Ok(
            text.split_at(text.bytes().position(|byte| byte.is_ascii_whitespace()).unwrap_or(text.len()))
        );
    }
    let (token, rest) = text.split_at(quoted_length(text)?);
    Ok((token, rest))
}

/// The tokens of `text`, with their quotes.
pub(super) fn tokens(mut text: &str) -> impl Iterator<Item = Result<&str>> {
    std::iter::from_fn(move || match split_token(std::mem::take(&mut text)) {
        Ok(("", _)) => None,
        Ok((token, rest)) => {
            text = rest;
            Some(Ok(token))
        }
        Err(error) => Some(Err(error)),
    })
}

/// The name that a token spells.
pub(super) fn unquote(token: &str) -> Cow<'_, str> {
    let Some(inner) = token.strip_prefix('"').and_then(|rest| rest.strip_suffix('"')) else {
        return token.into();
    };
    if !inner.contains('\\') {
        return inner.into();
    }
    let mut name = String::with_capacity(inner.len());
    let mut characters = inner.chars().peekable();
    while let Some(c) = characters.next() {
        name.push(characters.next_if(|next| c == '\\' && matches!(next, '"' | '\\')).unwrap_or(c));
    }
    name.into()
}

/// `line` up to its first `#` outside quotes.
pub(super) fn before_comment(line: &str) -> Result<&str> {
    let mut from = 0;
    while let Some(at) = memchr::memchr2(b'#', b'"', &line.as_bytes()[from..]).map(|at| from + at) {
        if line.as_bytes()[at] == b'#' {
            return Ok(&line[..at]);
        }
        let opens = at == 0 || b" \t()!&|".contains(&line.as_bytes()[at - 1]);
        from = at + if opens { quoted_length(&line[at..])? } else { 1 };
    }
    Ok(line)
}

/// `line` up to its first token that begins with `#`.
pub(super) fn before_comment_token(line: &str) -> Result<&str> {
    let mut rest = line;
    while !(rest.is_empty() || rest.starts_with('#')) {
        rest = split_token(rest)?.1.trim_ascii_start();
    }
    Ok(&line[..line.len() - rest.len()])
}

/// The token that spells `name`: bare if it means nothing else anywhere, in any dialect.
pub(in crate::format) fn quote(name: &str) -> Cow<'_, str> {
    let is_plain = |c: char| c.is_alphanumeric() || "_.'$/?[]{}-".contains(c);
    if !matches!(name, "" | "true" | "false") && name.chars().all(is_plain) {
        return name.into();
    }
    format!("\"{}\"", name.replace('\\', "\\\\").replace('"', "\\\"")).into()
}
