//! Text that combines languages and asks about them: expressions, claims and benchmark programs.

mod claim;
mod expression;
mod parser;
mod program;
#[cfg(test)]
mod tests;

pub use claim::Claim;
pub use expression::Expression;
pub use program::Load;
