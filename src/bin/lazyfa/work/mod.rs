//! Work under limits: loading operands, calling the library, and ending in time.

pub(crate) mod bindings;
pub(crate) mod invocation;
pub(crate) mod operands;
pub(crate) mod signals;
pub(crate) mod task;
pub(crate) mod unshared;
pub(crate) mod unused;
pub(crate) mod watchdog;
