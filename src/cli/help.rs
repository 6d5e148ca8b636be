//! What the command says about itself: examples, usage errors, completions and the manual page.

use std::io::Write;

use clap::CommandFactory;
use clap::error::ErrorKind;
use clap_complete::Shell;
use clap_mangen::Man;
use clap_mangen::roff::{Roff, roman};

use super::args::Command;
use super::console::{self, harmless};
use super::flags::Reporting;
use super::json;
use super::report::{Exit, Failure, Report};
use crate::error::Error;
use crate::format::expression::unknown_name;

pub(super) const OPERAND: &str = "A file, `-` for standard input, re:PATTERN, words:FILE or except:FILE";

pub(super) const OVERVIEW: &str = r"Operands:
  FILE         an automaton, in a format that is recognised; `-` is standard input
  re:PATTERN   the words that the pattern matches, in the syntax of Rust's regex crate
  words:FILE   exactly the lines of the file
  except:FILE  every word but the lines of the file

Exit codes:
  0  it holds, or the automaton was written
  1  it does not hold
  2  bad input or usage
  3  a limit was reached, and the answer is unknown

Examples:
  lazyfa include 're:[a-z]+@corp\.com' 're:.*@.*\.com'
  lazyfa equiv old.mata new.mata --timeout 10 --json
  lazyfa minimize spec.mata -o spec.svg";

pub(super) const INCLUDE: &str = r"The witness of a no is a word of A that is not in B.

Examples:
  lazyfa include system.mata spec.mata
  lazyfa include 're:[a-z]+@corp\.com' 're:.*@.*\.org' --shortest";

pub(super) const EQUIV: &str = "The witness of a no is in only one of them: A is the left side, B the right.

Examples:
  lazyfa equiv old.mata new.mata
  lazyfa equiv 're:(ab)*a' 're:a(ba)*' --json";

pub(super) const EMPTY: &str = "The witness of a no is a word that every operand accepts.

Examples:
  lazyfa empty system.mata bad.mata
  lazyfa empty 're:/srv/.*' 're:.*/data' --shortest";

pub(super) const UNIVERSAL: &str = "The witness of a no is a word that A rejects.

Examples:
  lazyfa universal cases.mata
  lazyfa universal 're:(a*b)*a*' --alphabet a,b";

pub(super) const MEMBER: &str = r#"Paste a witness between single quotes. Put `--` before a word that begins with `-`.

Examples:
  lazyfa member 're:[a-z]+' hello
  lazyfa member 're:\w\s' '"a\n"'
  lazyfa member protocol.mata 'send ack'
  lazyfa member protocol.mata '["send", "ack"]'"#;

macro_rules! with_operators {
    ($examples:literal) => {
        concat!(
            "Operators, from tightest to loosest:
  X*  X+  X?  rev(X)  repetition, option, reversal
  ~X                  complement
  X . Y               concatenation
  X & Y   X - Y       intersection, difference
  X ^ Y               symmetric difference
  X | Y               union

Examples:
",
            $examples
        )
    };
}

pub(super) const CHECK: &str = with_operators!(
    "  lazyfa check 'allow - admin <= ~deny' 'allow=re:/.*' 'admin=re:/admin.*' 'deny=re:/admin/.*'
  lazyfa check 'empty(a & rev(a))' a=protocol.mata"
);

pub(super) const RUN: &str =
    "In X-program.emp, `load_automaton aut1` reads X-aut1.mata. Each question gets a report, and the \
limits cover the whole program.

Examples:
  lazyfa run query-program.emp
  lazyfa run inclusion.emp system.mata spec.mata --json";

pub(super) const AUDIT: &str =
    "Rules are PCRE over bytes. The exit code is 1 if there is a finding; otherwise it is 2 if a rule \
cannot be read, 3 if one is undecided, and 0 if all are clean.

Examples:
  lazyfa audit rules.pcre
  lazyfa audit routes.txt --whole --first-match
  lazyfa audit tokens.txt --whole --overlaps --json";

pub(super) const BATCH: &str = r#"Each line gets one answer with its id, as soon as that is known. The flags are defaults for every request, and the limits hold for each request alone. The exit code is 0 when all lines were answered.

Requests:
  {"define": "spec", "file": "spec.mata"}
  {"define": "ab", "pattern": "(ab)*"}
  {"id": 1, "check": "ab <= spec", "timeout": 5}
  {"id": 2, "check": "empty(x & ab)", "with": {"x": {"pattern": "b.*"}}}
  {"id": 3, "member": "~spec", "word": ["a", "b"]}
  {"drop": "ab"}

Examples:
  lazyfa batch < questions.jsonl > answers.jsonl
  lazyfa batch questions.jsonl --threads 1 --timeout 10"#;

pub(super) const COMPLEMENT: &str = "Examples:
  lazyfa complement spec.mata -o bad.mata
  lazyfa complement 're:[ab]*a[ab]{20}' --alphabet a,b --method reverse --minimize";

pub(super) const DETERMINIZE: &str = "Examples:
  lazyfa determinize spec.mata -o dfa.mata
  lazyfa determinize spec.mata --algorithm compression --complete --json";

pub(super) const MINIMIZE: &str = "Equal languages over one alphabet give the same file, byte for byte.

Examples:
  lazyfa minimize spec.mata -o minimal.mata
  lazyfa minimize 're:[ab]*abb' --algorithm brzozowski --to dot";

pub(super) const REDUCE: &str = "The language stays the same, and the automaton never grows.

Examples:
  lazyfa reduce system.mata -o smaller.mata";

pub(super) const BUILD: &str = with_operators!(
    "  lazyfa build 'name - keyword' 'name=re:[a-z]+' 'keyword=re:if|else' --minimize
  lazyfa build '(a . b)*' a=system.mata b=spec.mata -o loop.mata"
);

pub(super) const CONVERT: &str = "Examples:
  lazyfa convert system.mata -o system.jff
  lazyfa convert 're:(ab)*' --alphabet a,b --to timbuk";

pub(super) const INFO: &str = "The lower powSC predicts the direction with the smaller powerset.

Examples:
  lazyfa info system.mata
  lazyfa info 're:[ab]*a[ab]{9}' --json";

pub(super) const COMPLETIONS: &str = "Examples:
  lazyfa completions bash > ~/.local/share/bash-completion/completions/lazyfa
  lazyfa completions fish > ~/.config/fish/completions/lazyfa.fish";

pub(super) const MAN: &str = "Examples:
  lazyfa man | man -l -
  lazyfa man include > lazyfa-include.1";

/// Prints the help, version or usage error that parsing the arguments ended with.
pub(super) fn explain(error: &clap::Error) -> Exit {
    if !error.use_stderr() {
        return error.print().map_or_else(|error| console::unprinted(&error, Exit::Holds), |()| Exit::Holds);
    }
    let text = harmless(&error.render().to_string());
    let wants_json =
        std::env::args_os().take_while(|argument| argument != "--").any(|argument| argument == "--json");
    if !wants_json || error.kind() == ErrorKind::DisplayHelpOnMissingArgumentOrSubcommand {
        console::tell(&text);
        return Exit::BadInput;
    }
    let message = text.trim_start_matches("error: ").trim_end();
    let cause: Vec<&str> = message.lines().map(str::trim).take_while(|line| !line.is_empty()).collect();
    let report = Report::from(Failure::new("usage", message.to_owned(), cause.join(" ")));
    console::print(&json::line(&report), Exit::BadInput)
}

/// The whole definition, with the subcommands that parsing leaves for later.
fn definition() -> clap::Command {
    let mut command = Command::command();
    command.build();
    command
}

pub(super) fn completions(shell: Shell) -> Exit {
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut definition(), "lazyfa", &mut script);
    console::print(&script, Exit::Holds)
}

pub(super) fn man(subcommand: Option<&str>) -> Exit {
    let all = definition();
    let chosen = subcommand.map_or(Ok(&all), |name| {
        let known = all.get_subcommands().map(clap::Command::get_name);
        all.find_subcommand(name).ok_or_else(|| super::values::bad(unknown_name(name, known)))
    });
    match chosen.and_then(|command| page(command).map_err(|error| Error::io("the manual page", error))) {
        Ok(page) => console::print(&page, Exit::Holds),
        Err(error) => console::show(&Failure::from(&error).into(), Reporting::default(), false),
    }
}

fn page(command: &clap::Command) -> std::io::Result<Vec<u8>> {
    let mut page = Vec::new();
    let source = concat!("lazyfa ", env!("CARGO_PKG_VERSION"));
    Man::new(command.clone().after_help(None::<&str>)).source(source).render(&mut page)?;
    // The generator would run the tables and examples together as one paragraph.
    let mut notes = Roff::new();
    notes.control("SH", ["NOTES"]);
    for line in command.get_after_help().map(ToString::to_string).unwrap_or_default().lines() {
        notes.control(if line.starts_with(' ') { "nf" } else { "fi" }, []).text([roman(line)]);
    }
    page.write_all(notes.to_roff().as_bytes())?;
    Ok(page)
}
