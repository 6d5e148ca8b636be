//! What subcommands have in common on the command line.

pub(crate) mod flags;
pub(crate) mod help;
pub(crate) mod values;
