//! Writes Mata, in the dialect that suits the alphabet, and VATA.

use std::borrow::Cow;

use super::intervals::class_text;
use super::phrase::guard_text;
use super::tokens::quote;
use crate::alphabet::{Domain, Members, Partition, SymbolKind};
use crate::budget::Budget;
use crate::error::Result;
use crate::format::Format;
use crate::format::bundles::Bundles;
use crate::format::spelling::Spelled;
use crate::format::text::{Printer, put};
use crate::nfa::{Labelled, Nfa};

/// A set of symbols as a list, a class or a formula.
pub(in crate::format) fn label_text(
    members: Members<'_>,
    partition: &Partition,
    budget: &Budget,
) -> Result<String> {
    match (members, partition.kind()) {
        (Members::Names(names), _) => {
            Ok(names.into_iter().map(quote).collect::<Vec<Cow<'_, str>>>().join(", "))
        }
        (Members::Ranges(ranges), SymbolKind::Characters(domain)) => Ok(class_text(&ranges, domain)),
        (Members::Ranges(_), _) => unreachable!("only characters come in ranges"),
        (Members::Guard(guard), _) => guard_text(&guard, partition.variables(), budget),
    }
}

pub(in crate::format) fn write(automaton: &Labelled, out: &mut Printer<'_>) -> Result<()> {
    let (partition, budget) = (&*automaton.partition, out.budget);
    let mut bundles = Bundles::new(automaton, |members| label_text(members, partition, budget));
    match partition.kind() {
        SymbolKind::Names => return write_explicit(automaton, Format::Mata, out),
        SymbolKind::Characters(Domain::Unicode) => put!(out, "@NFA-intervals\n%Alphabet-utf\n")?,
        SymbolKind::Characters(Domain::Bytes) => put!(out, "@NFA-intervals\n%Alphabet-bytes\n")?,
        SymbolKind::Bits => {
            // A guard that is too long must be found before anything is written.
            bundles.for_each(budget, |_, _, _| Ok(()))?;
            out.push("@NFA-bits\n%Alphabet-enum");
            partition.variables().iter().rev().try_for_each(|variable| put!(out, " ", &*quote(variable)))?;
            // Mata drops the `a` from the variables of a file that declares none. Unless it does so
            // here too, it takes the same variable in the two files for two.
            let marked = partition.variables().iter().all(|variable| quote(variable).starts_with('a'));
            out.push(if marked { "\n%Alphabet-marked\n" } else { "\n" });
        }
    }
    write_ends(&automaton.nfa, out)?;
    bundles.for_each(budget, |source, label, target| {
        out.written.transitions += 1;
        put!(out, "q", source, " ", label.expect("epsilon edges were removed"), " q", target, "\n")
    })
}

pub(in crate::format) fn write_vata(automaton: &Labelled, out: &mut Printer<'_>) -> Result<()> {
    write_explicit(automaton, Format::Vata, out)
}

fn write_explicit(automaton: &Labelled, format: Format, out: &mut Printer<'_>) -> Result<()> {
    let mut spelled = Spelled::new(automaton, format, out.budget)?;
    spelled.require_on_a_line(|_| true, "")?;
    spelled.symbols.iter_mut().for_each(|symbol| *symbol = quote(symbol).into_owned());
    out.push(if format == Format::Vata { "@NFA\n%Alphabet" } else { "@NFA-explicit\n%Alphabet-enum" });
    spelled.symbols.iter().try_for_each(|symbol| put!(out, " ", symbol.as_str()))?;
    out.push("\n");
    if format == Format::Vata {
        out.state_list("%States", automaton.nfa.states())?;
    }
    write_ends(&automaton.nfa, out)?;
    spelled.for_each_edge(out.budget, |source, symbol, target| {
        out.written.transitions += 1;
        put!(out, "q", source, " ", symbol, " q", target, "\n")
    })
}

fn write_ends(nfa: &Nfa, out: &mut Printer<'_>) -> Result<()> {
    out.state_list("%Initial", nfa.initial().iter().copied())?;
    out.state_list("%Final", nfa.accepting())
}
