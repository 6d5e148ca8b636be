//! What the command says about itself: usage errors, completions and the manual page.

use std::ffi::OsString;
use std::io::Write;

use clap::CommandFactory;
use clap::error::ErrorKind;
use clap_complete::Shell;
use clap_mangen::Man;
use clap_mangen::roff::{Roff, roman};
use lazyfa::Error;

use crate::args::Command;
use crate::options::flags::Reporting;
use crate::output::console::{self, harmless};
use crate::output::json;
use crate::output::report::{Exit, Failure, Report};

/// Prints the help, version or usage error that parsing the arguments ended with.
pub(crate) fn explain(error: &clap::Error, arguments: &[OsString]) -> Exit {
    if !error.use_stderr() {
        return error.print().map_or_else(|error| console::unprinted(&error, Exit::Holds), |()| Exit::Holds);
    }
    let text = harmless(&error.render().to_string());
    let wants_json =
        arguments.iter().take_while(|&argument| argument != "--").any(|argument| argument == "--json");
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

pub(crate) fn completions(shell: Shell) -> Exit {
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut definition(), "lazyfa", &mut script);
    console::print(&script, Exit::Holds)
}

pub(crate) fn man(subcommand: Option<&str>) -> Exit {
    let all = definition();
    let chosen = subcommand.map_or(Ok(&all), |name| {
        let known = all.get_subcommands().map(clap::Command::get_name);
        all.find_subcommand(name).ok_or_else(|| Error::unknown_name(name, known))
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
