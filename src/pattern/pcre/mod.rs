//! Patterns with the syntax and meaning of PCRE, over bytes. Each is translated exactly or refused.

mod bytes;
mod flags;
mod parser;
mod scanner;
mod unicode;

pub(crate) use flags::Flags;
pub(crate) use parser::parse;
pub(crate) use scanner::fault_at;
