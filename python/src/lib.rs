//! `lazyfa._native`: the library's calls on Python's values. It is private to the package, whose
//! Python sources hold the public interface and its documentation.
//!
//! All work goes through a [`call::Call`], which releases the GIL and watches for signals.

#![deny(unsafe_code)]

mod audit;
mod automaton;
mod call;
mod callbacks;
#[path = "../../src/bin/lazyfa/main.rs"]
mod command;
mod edges;
mod errors;
mod language;
mod questions;
mod symbols;
mod text;
mod words;

use pyo3::prelude::*;

// The command's modules look for each other at the root.
use command::{args, commands, options, output, work};

#[pymodule]
mod _native {
    use std::ffi::OsString;
    use std::io::Write;
    use std::panic::catch_unwind;

    use pyo3::prelude::*;

    #[pymodule_export]
    use crate::{
        audit::audit,
        automaton::{Automaton, build},
        call::{Cache, Call},
        callbacks::from_callbacks,
        edges::from_edges,
        language::Language,
        questions::{accepts, ask, trace},
        text::{from_words, parse, pattern, read, save, to_pattern, to_text},
        words::{Words, count, words},
    };

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");

    /// Runs the command, and ends it as Rust's runtime would.
    #[pyfunction]
    fn command(py: Python<'_>, arguments: Vec<OsString>) -> u8 {
        const PANICKED: u8 = 101;
        let code = py.detach(|| catch_unwind(|| crate::command::run(&arguments)));
        std::io::stdout().flush().ok();
        code.unwrap_or(PANICKED)
    }
}
