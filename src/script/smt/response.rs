//! What a session answers.

use std::fmt;

use super::sexpr::quoted;
use crate::error::{Error, InputError};
use crate::language::Stats;

/// The response to a command of an [`SmtSession`](crate::SmtSession). It displays as SMT-LIB, without a
/// last line end.
#[derive(Debug)]
#[non_exhaustive]
pub enum SmtResponse {
    /// To `check-sat` or `check-sat-assuming`: the verdict, and what it cost.
    Checked(SmtVerdict, Stats),
    /// To a command that is malformed or out of place, and has had no effect. It has a line and a column.
    Failed(InputError),
    /// Any other, such as `success` or a model.
    Text(String),
}

/// Whether the assertions of an [`SmtSession`](crate::SmtSession) can all hold.
#[derive(Debug)]
pub enum SmtVerdict {
    /// They hold with these values of the string variables, which are in the order of their
    /// declaration. A value is a list of code points, because the theory's strings may have surrogates.
    Sat(Vec<(String, Vec<u32>)>),
    /// They cannot.
    Unsat,
    /// A limit was reached ([`Error::GaveUp`]), or a term is beyond what is decided ([`Error::Refused`]).
    Unknown(Error),
}

impl fmt::Display for SmtResponse {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            SmtResponse::Checked(SmtVerdict::Sat(_), _) => f.write_str("sat"),
            SmtResponse::Checked(SmtVerdict::Unsat, _) => f.write_str("unsat"),
            SmtResponse::Checked(SmtVerdict::Unknown(_), _) => f.write_str("unknown"),
            SmtResponse::Failed(fault) => write!(f, "(error {})", quoted(&fault.to_string())),
            SmtResponse::Text(text) => f.write_str(text),
        }
    }
}
