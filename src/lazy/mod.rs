//! Generators: automata that are expanded on demand, and the combinators that make more of them.
//!
//! Every generator has the exact language that it stands for, so the same one serves a search
//! and a build. Pruning that is sound only for emptiness lives in the search, which reads the
//! hints of [`Lazy`].

pub(crate) mod complement;
mod context;
mod custom;
mod deep;
mod effort;
mod generator;
mod parity;
mod pattern;
mod powerset;
mod product;
mod regular;
mod remainder;
mod repeated;
mod silent;
mod stored;
mod translated;

pub(crate) use context::{Batch, Context};
pub use custom::Generator;
pub(crate) use custom::{Source, source};
pub(crate) use deep::guarded;
pub(crate) use effort::Effort;
pub(crate) use generator::{AnyLazy, Direction, Estimate, Lazy, Summary, Wanted, each_class, select};
pub(crate) use parity::Parity;
pub(crate) use pattern::{Counter, Counting, Encoded, Lookaround, Looking, Spelling, Tick};
pub(crate) use powerset::{Dominance, Polarity, Subsets, determinized};
pub(crate) use product::{Factors, Product};
pub(crate) use regular::{Operator, Regular};
pub(crate) use remainder::Remainder;
pub(crate) use repeated::Repeated;
pub(crate) use silent::{close, without_silent};
pub(crate) use stored::Stored;
pub(crate) use translated::translated;
