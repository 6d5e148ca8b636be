//! The subcommands. Doc comments here are the text of `--help`.

use clap::Parser;
use clap_complete::Shell;

use crate::commands::{audit, batch, build, info, member, questions, smt, words};
use crate::options::help;

// `defer` spares each run the definition of the subcommands that it does not use.
/// Decide inclusion, equivalence, universality and emptiness of regular languages
#[derive(Parser)]
#[command(name = "lazyfa", bin_name = "lazyfa", version, defer = true, max_term_width = 100)]
#[command(after_help = help::OVERVIEW)]
pub(crate) enum Command {
    /// Is every word of A in B?
    #[command(after_help = help::INCLUDE)]
    Include(questions::Pair),
    /// Are A and B the same language?
    #[command(after_help = help::EQUIV)]
    Equiv(questions::Pair),
    /// Is the intersection of the operands empty?
    #[command(after_help = help::EMPTY)]
    Empty(questions::Empty),
    /// Does A accept every word?
    #[command(after_help = help::UNIVERSAL)]
    Universal(questions::Universal),
    /// Does A accept this word?
    #[command(after_help = help::MEMBER)]
    Member(member::Member),
    /// Answer a question about expressions
    #[command(after_help = help::CHECK)]
    Check(questions::Check),
    /// Answer the questions of a benchmark program
    #[command(after_help = help::RUN)]
    Run(questions::Program),
    /// Find the rules of a file that match nothing, or that others make redundant
    #[command(after_help = help::AUDIT)]
    Audit(audit::Audit),
    /// Answer a stream of questions, as JSON Lines
    #[command(after_help = help::BATCH)]
    Batch(batch::Batch),
    /// Solve regular constraints on strings, in SMT-LIB 2.6
    #[command(after_help = help::SMT)]
    Smt(smt::Smt),
    /// Write an automaton for the words that A rejects
    #[command(after_help = help::COMPLEMENT)]
    Complement(build::Complement),
    /// Write a deterministic automaton for A
    #[command(after_help = help::DETERMINIZE)]
    Determinize(build::Determinize),
    /// Write the minimal deterministic automaton for A
    #[command(after_help = help::MINIMIZE)]
    Minimize(build::Minimize),
    /// Shrink A by simulation
    #[command(after_help = help::REDUCE)]
    Reduce(build::Reduce),
    /// Write an automaton for an expression
    #[command(after_help = help::BUILD)]
    Build(build::Build),
    /// Write A in another format
    #[command(after_help = help::CONVERT)]
    Convert(build::Convert),
    /// Describe A: sizes, alphabet, word lengths, determinism, components
    #[command(after_help = help::INFO)]
    Info(info::Info),
    /// Print words of A: the shortest first, or drawn at random
    #[command(after_help = help::WORDS)]
    Words(words::Words),
    /// Print the exact number of words of A
    #[command(after_help = help::COUNT)]
    Count(words::Count),
    /// Print a completion script for a shell
    #[command(after_help = help::COMPLETIONS)]
    Completions {
        /// The shell that will load the script
        shell: Shell,
    },
    /// Print the manual page
    #[command(after_help = help::MAN)]
    Man {
        /// Print the page of this subcommand
        subcommand: Option<String>,
    },
}
