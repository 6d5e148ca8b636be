//! Time, memory and state limits, cancellation and progress.
//!
//! Every loop whose length the input controls ticks a [`Meter`], which consults the [`Budget`]
//! every few microseconds. A unit of work is about one edge or set element handled. The planner
//! also hands out work in these units, so that its choices do not depend on the clock.

mod cancel;
mod job;
mod limits;
mod memory;
mod meter;
pub(crate) mod pages;
mod sort;
mod stop;
mod system;
pub(crate) mod threads;

pub use cancel::Cancel;
pub use job::Job;
pub use limits::Limits;
pub(crate) use meter::{Budget, Meter};
pub(crate) use stop::{Run, Stop, Thresholds};
