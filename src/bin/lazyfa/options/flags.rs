//! The groups of flags that subcommands share. Each subcommand takes the groups that affect it.
//!
//! Doc comments on fields are the text of `--help`. One on a group would replace the description
//! of the subcommand, so groups have plain comments.

use std::time::Duration;

use clap::Args;
use clap::builder::{PossibleValuesParser, TypedValueParser};
use lazyfa::{
    Alphabet, Checker, Claim, Dialect, Error, Format, Job, Language, Limits, Method, Order, ReadOptions,
    Result, Slashes,
};

use super::values::{self, METHODS, ORDERS, SLASHES, choice};

// How operands are read.
#[derive(Args, Clone, Default)]
#[command(next_help_heading = "Input")]
pub(crate) struct Reading {
    /// Read files in this format, whatever their content and name suggest
    #[arg(long, value_name = "FORMAT", ignore_case = true)]
    #[arg(value_parser = PossibleValuesParser::new(values::formats(Format::is_readable))
        .try_map(|name| name.parse::<Format>()))]
    pub(crate) from: Option<Format>,
    /// Edges with this label read nothing; may be repeated
    #[arg(long, value_name = "LABEL")]
    pub(crate) silent: Vec<String>,
    /// Drop this action, with any data, from every label, as mCRL2's --tau does; may be repeated
    #[arg(long, value_name = "ACTION")]
    pub(crate) hide: Vec<String>,
    /// Patterns and word lists are over bytes, not Unicode characters
    #[arg(long)]
    pub(crate) bytes: bool,
    /// Patterns match anywhere in a word, not only the whole of it
    #[arg(long)]
    pub(crate) search: bool,
    #[command(flatten)]
    pub(crate) rules: Rules,
}

// How rule files are read.
#[derive(Args, Clone, Default)]
#[command(next_help_heading = "Rule files")]
pub(crate) struct Rules {
    /// Rules are in this dialect, such as python, js or glob/p [default: PCRE over bytes]
    #[arg(long, value_name = "NAME[/FLAGS]", value_parser = values::dialect)]
    pub(crate) dialect: Option<(Dialect, String)>,
    /// A rule matches whole texts, as a route or a token does, not anywhere in them
    #[arg(long)]
    pub(crate) whole: bool,
    /// Whether a slash at the start of a line opens /pattern/flags or is part of the pattern [default: auto]
    #[arg(long, value_name = "ROLE", value_parser = choice(SLASHES))]
    pub(crate) slashes: Option<Slashes>,
}

impl Reading {
    /// The same, with another dialect and its flags.
    pub(crate) fn in_dialect(&self, dialect: Option<(Dialect, String)>) -> Reading {
        Reading { rules: Rules { dialect, ..self.rules.clone() }, ..self.clone() }
    }

    pub(crate) fn options(&self, job: &Job) -> ReadOptions {
        let options = ReadOptions::new().bytes(self.bytes).search(self.search).standard_input(true);
        let options = options.whole_rules(self.rules.whole).slashes(self.rules.slashes.unwrap_or_default());
        let options = self
            .rules
            .dialect
            .iter()
            .fold(options, |options, (name, flags)| options.dialect(*name).flags(flags));
        let options = self.from.into_iter().fold(options.limits(job.limits()), ReadOptions::format);
        self.hide.iter().fold(self.silent.iter().fold(options, ReadOptions::silent), ReadOptions::hide)
    }
}

// What the symbols are.
#[derive(Args)]
#[command(next_help_heading = "Input")]
pub(crate) struct Symbols {
    /// The alphabet outright, as a,b,c; words with other symbols do not count
    #[arg(long, value_name = "SYMBOLS", allow_hyphen_values = true)]
    alphabet: Option<String>,
    /// Where names meet characters, a numeric name is a code point
    #[arg(long)]
    pub(crate) codes: bool,
}

impl Symbols {
    /// A checker over this alphabet.
    pub(crate) fn checker(&self) -> Result<Checker> {
        let checker = Checker::new().codes(self.codes);
        Ok(match &self.alphabet {
            Some(list) => checker.alphabet(Alphabet::parse_list(list)?),
            None => checker,
        })
    }
}

// How a question is decided.
#[derive(Args, Clone, Copy)]
#[command(next_help_heading = "Search")]
pub(crate) struct Solving {
    /// The complement to use; `auto` races those that suit the automata
    #[arg(long, default_value = "auto", value_parser = choice(METHODS))]
    pub(crate) method: Method,
    /// Search in this order only; by default the orders take turns
    #[arg(long, value_parser = choice(ORDERS))]
    pub(crate) order: Option<Order>,
    /// Give a witness of the least possible length
    #[arg(long)]
    pub(crate) shortest: bool,
}

impl Solving {
    /// Fails if one option would override another.
    pub(crate) fn configure(self, checker: Checker) -> Result<Checker> {
        let overruled = |order| self.shortest && order != Order::Breadth && self.order == Some(order);
        if let Some((name, _)) = ORDERS.iter().find(|&&(_, order)| overruled(order)) {
            return Err(Error::input(format!("a shortest witness needs the order `breadth`, not `{name}`")));
        }
        Ok(self.order.into_iter().fold(checker.method(self.method).shortest(self.shortest), Checker::order))
    }

    /// Fails if an option would have no effect on `claim`.
    pub(crate) fn admit(self, claim: &Claim<Language>) -> Result<()> {
        if matches!(claim, Claim::Finite(_) | Claim::Cofinite(_)) && self.order.is_some() {
            return Err(Error::Refused(
                "a cycle is searched for in one order only; ask without --order".into(),
            ));
        }
        Ok(())
    }
}

#[derive(Args)]
#[command(next_help_heading = "Resources")]
pub(crate) struct Threads {
    /// Spread long work over this many threads [default: one for each core]
    #[arg(long = "threads", value_name = "N", default_value = "0", hide_default_value = true)]
    pub(crate) count: usize,
}

#[derive(Args)]
#[command(next_help_heading = "Resources")]
pub(crate) struct Limiting {
    /// Give up after this many seconds, loading included
    #[arg(long, value_name = "SECONDS", value_parser = values::seconds)]
    pub(crate) timeout: Option<Duration>,
    /// Give up when the process holds this much, as 512M or 2G [default: 3/4 of what is free]
    #[arg(long, value_name = "SIZE", value_parser = values::size)]
    max_memory: Option<u64>,
    /// Give up after exploring or building this many states
    #[arg(long, value_name = "N")]
    max_states: Option<u64>,
}

impl Limiting {
    pub(crate) fn limits(&self) -> Limits {
        let Limiting { timeout, max_memory, max_states } = *self;
        let limits = timeout.into_iter().fold(Limits::new(), Limits::timeout);
        let limits = max_memory.into_iter().fold(limits, Limits::max_memory);
        max_states.into_iter().fold(limits, Limits::max_states)
    }
}

#[derive(Args, Clone, Copy, Default)]
#[command(next_help_heading = "Report")]
pub(crate) struct Reporting {
    /// Report as one line of JSON on standard output, errors too
    #[arg(long)]
    pub(crate) json: bool,
    /// Tell the planner's choices, counts and times on standard error
    #[arg(long)]
    pub(crate) stats: bool,
    /// Print no report, warning or progress; the exit code tells the answer
    #[arg(short, long, conflicts_with_all = ["json", "stats"])]
    pub(crate) quiet: bool,
}

// What every subcommand that loads operands takes.
#[derive(Args)]
pub(crate) struct Common {
    #[command(flatten)]
    pub(crate) reading: Reading,
    #[command(flatten)]
    pub(crate) limiting: Limiting,
    #[command(flatten)]
    pub(crate) reporting: Reporting,
}

// What decides how a search runs.
#[derive(Args)]
pub(crate) struct Searching {
    #[command(flatten)]
    symbols: Symbols,
    #[command(flatten)]
    pub(crate) solving: Solving,
    #[command(flatten)]
    pub(crate) threads: Threads,
}

impl Searching {
    pub(crate) fn checker(&self) -> Result<Checker> {
        self.solving.configure(self.symbols.checker()?.threads(self.threads.count))
    }
}
