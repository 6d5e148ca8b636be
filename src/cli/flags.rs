//! The groups of flags that subcommands share. Each subcommand takes the groups that affect it.
//!
//! Doc comments on fields are the text of `--help`. One on a group would replace the description
//! of the subcommand, so groups have plain comments.

use std::time::Duration;

use clap::Args;
use clap::builder::{PossibleValuesParser, TypedValueParser};

use super::values::{self, METHODS, ORDERS, bad, choice};
use crate::error::Result;
use crate::format::word::symbol_list;
use crate::{Checker, Format, Limits, Method, Order, ReadOptions};

// How operands are read.
#[derive(Args)]
#[command(next_help_heading = "Input")]
pub(super) struct Reading {
    /// Read files in this format, whatever their content and name suggest
    #[arg(long, value_name = "FORMAT", ignore_case = true)]
    #[arg(value_parser = PossibleValuesParser::new(values::formats(Format::is_readable))
        .try_map(|name| name.parse::<Format>()))]
    from: Option<Format>,
    /// Edges with this label read nothing; may be repeated
    #[arg(long, value_name = "LABEL")]
    silent: Vec<String>,
    /// Drop this action, with any data, from every label, as mCRL2's --tau does; may be repeated
    #[arg(long, value_name = "ACTION")]
    hide: Vec<String>,
    /// Patterns and word lists are over bytes, not Unicode characters
    #[arg(long)]
    bytes: bool,
    /// Patterns match anywhere in a word, not only the whole of it
    #[arg(long)]
    search: bool,
}

impl Reading {
    pub(super) fn options(&self) -> ReadOptions {
        let Reading { from: format, bytes, search, .. } = *self;
        let (silent, hide) = (self.silent.clone(), self.hide.clone());
        ReadOptions { format, silent, hide, bytes, search, ..ReadOptions::new() }
    }
}

// What the symbols are.
#[derive(Args)]
#[command(next_help_heading = "Input")]
pub(super) struct Symbols {
    /// The alphabet outright, as a,b,c; words with other symbols do not count
    #[arg(long, value_name = "SYMBOLS", allow_hyphen_values = true)]
    alphabet: Option<String>,
    /// Where names meet characters, a numeric name is a code point
    #[arg(long)]
    codes: bool,
}

impl Symbols {
    /// A checker over this alphabet.
    pub(super) fn checker(&self) -> Result<Checker> {
        let checker = Checker::new().codes(self.codes);
        Ok(match &self.alphabet {
            Some(list) => checker.alphabet(symbol_list(list)?),
            None => checker,
        })
    }
}

// How a question is decided.
#[derive(Args)]
#[command(next_help_heading = "Search")]
pub(super) struct Solving {
    /// The complement to use; `auto` races those that suit the automata
    #[arg(long, default_value = "auto", value_parser = choice(METHODS))]
    method: Method,
    /// Search in this order only; by default the orders take turns
    #[arg(long, value_parser = choice(ORDERS))]
    order: Option<Order>,
    /// Give a witness of the least possible length
    #[arg(long)]
    shortest: bool,
}

impl Solving {
    pub(super) fn configure(&self, mut checker: Checker) -> Result<Checker> {
        checker.options.order = self.order;
        consistent(checker.method(self.method).shortest(self.shortest))
    }
}

/// Fails if one option of `checker` would override another.
pub(super) fn consistent(checker: Checker) -> Result<Checker> {
    match checker.options.order {
        Some(order) if checker.options.shortest && order != Order::Breadth => {
            Err(bad(format!("a shortest witness needs the order `breadth`, not `{}`", order.name())))
        }
        _ => Ok(checker),
    }
}

#[derive(Args)]
#[command(next_help_heading = "Resources")]
pub(super) struct Threads {
    /// Spread long work over this many threads [default: one for each core]
    #[arg(long = "threads", value_name = "N", default_value = "0", hide_default_value = true)]
    pub(super) count: usize,
}

#[derive(Args)]
#[command(next_help_heading = "Resources")]
pub(super) struct Limiting {
    /// Give up after this many seconds, loading included
    #[arg(long, value_name = "SECONDS", value_parser = values::seconds)]
    timeout: Option<Duration>,
    /// Give up when the process holds this much, as 512M or 2G [default: 3/4 of what is free]
    #[arg(long, value_name = "SIZE", value_parser = values::size)]
    max_memory: Option<u64>,
    /// Give up after exploring or building this many states
    #[arg(long, value_name = "N")]
    max_states: Option<u64>,
}

impl Limiting {
    pub(super) fn limits(&self) -> Limits {
        let Limiting { timeout, max_memory, max_states } = *self;
        let limits = timeout.into_iter().fold(Limits::new(), Limits::timeout);
        let limits = max_memory.into_iter().fold(limits, Limits::max_memory);
        max_states.into_iter().fold(limits, Limits::max_states)
    }
}

#[derive(Args, Clone, Copy, Default)]
#[command(next_help_heading = "Report")]
pub(super) struct Reporting {
    /// Report as one line of JSON on standard output, errors too
    #[arg(long)]
    pub(super) json: bool,
    /// Tell the planner's choices, counts and times on standard error
    #[arg(long)]
    pub(super) stats: bool,
    /// Print no report, warning or progress; the exit code tells the answer
    #[arg(short, long, conflicts_with_all = ["json", "stats"])]
    pub(super) quiet: bool,
}

// What every subcommand that loads operands takes.
#[derive(Args)]
pub(super) struct Common {
    #[command(flatten)]
    pub(super) reading: Reading,
    #[command(flatten)]
    pub(super) limiting: Limiting,
    #[command(flatten)]
    pub(super) reporting: Reporting,
}

// What decides how a search runs.
#[derive(Args)]
pub(super) struct Searching {
    #[command(flatten)]
    symbols: Symbols,
    #[command(flatten)]
    solving: Solving,
    #[command(flatten)]
    pub(super) threads: Threads,
}

impl Searching {
    pub(super) fn checker(&self) -> Result<Checker> {
        self.solving.configure(self.symbols.checker()?.threads(self.threads.count))
    }
}
