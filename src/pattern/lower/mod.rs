//! From the syntax tree to an expression, with the same words.
//!
//! Calls and backreferences are expanded in the tree (`references`). Atomic groups become lookahead
//! (`atomic`), and so do the assertions within a lookaround (`leaves`).

mod atomic;
mod empty;
mod leaves;
mod lowering;
mod references;

pub(super) use lowering::Tree;
