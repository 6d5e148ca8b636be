//! Generators: automata that are never stored, and the combinators that make more of them.
//!
//! Every generator has the exact language that it stands for, so the same one serves a search
//! and a build. Pruning that is sound only for emptiness lives in the search, which reads the
//! hints of [`Lazy`].

pub(crate) mod complement;
mod context;
mod custom;
mod deep;
mod determinized;
mod dominance;
mod effort;
mod generator;
mod parity;
mod post;
mod product;
mod regular;
mod stored;
mod subsets;
mod translated;

pub(crate) use context::Context;
pub use custom::Generator;
pub(crate) use custom::{Source, source};
pub(crate) use deep::guarded;
pub(crate) use determinized::determinized;
pub(crate) use dominance::Dominance;
pub(crate) use generator::{AnyLazy, Direction, Estimate, Lazy, Summary, Wanted, each_class, select};
pub(crate) use parity::Parity;
pub(crate) use product::{Batch, Factors, Product};
pub(crate) use regular::{Plus, Regular};
pub(crate) use stored::Stored;
pub(crate) use subsets::{Polarity, Subsets};
pub(crate) use translated::translated;
