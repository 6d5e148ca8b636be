//! Text that combines languages and asks about them: expressions, claims, benchmark programs and SMT-LIB.

mod claim;
mod expression;
mod parser;
mod program;
mod smt;
#[cfg(test)]
mod tests;

pub use claim::Claim;
pub use expression::Expression;
pub use program::Load;
pub use smt::{SmtResponse, SmtSession, SmtVerdict};
