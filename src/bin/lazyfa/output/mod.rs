//! Reports, in words and as JSON, and the streams that they go to.

pub(crate) mod console;
mod facts;
pub(crate) mod findings;
pub(crate) mod json;
pub(crate) mod progress;
pub(crate) mod report;
