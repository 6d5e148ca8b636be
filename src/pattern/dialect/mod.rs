//! Patterns as other engines read them. Each is translated exactly or refused.
//!
//! One `parser` serves the dialects of the Perl family and POSIX, and `tables` has what differs.
//! Globs and Lucene have grammars of their own. All give the same tree.

mod classes;
mod counts;
mod escapes;
mod flags;
mod glob;
mod kind;
mod lucene;
mod parser;
mod read;
mod reader;
mod scanner;
mod syntax;
mod tables;

pub(crate) use flags::Flags;
pub use kind::Dialect;
pub(crate) use read::Grammar;
pub(crate) use scanner::fault_at;
