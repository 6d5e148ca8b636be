//! `member`: whether an operand accepts a word.

use std::ffi::OsString;
use std::path::PathBuf;

use clap::{Args, ValueHint};
use lazyfa::{AlphabetKind, Language, Result, Word, printable};

use crate::options::flags::{Common, Symbols, Threads};
use crate::options::help::OPERAND;
use crate::output::report::{Answer, Exit};
use crate::work::invocation::Invocation;

#[derive(Args)]
pub(crate) struct Member {
    #[arg(help = OPERAND, value_hint = ValueHint::FilePath)]
    a: OsString,
    /// A printed witness, a JSON array of symbols, or a plain word; several arguments are one
    /// symbol each
    #[arg(required_unless_present = "word_file", allow_negative_numbers = true)]
    word: Vec<String>,
    /// Read the word from this file, or from standard input for `-`
    #[arg(long, value_name = "FILE", conflicts_with = "word")]
    word_file: Option<PathBuf>,
    #[command(flatten)]
    symbols: Symbols,
    #[command(flatten)]
    threads: Threads,
    #[command(flatten)]
    common: Common,
}

pub(crate) fn run(args: &Member) -> Exit {
    Invocation::answer(&args.common, |invocation| {
        let checker = invocation.enlist(args.symbols.checker()?.threads(args.threads.count));
        let language = invocation.operands.language(&args.a, &mut invocation.task)?;
        let word = args.read_word(&language, invocation)?;
        let answer = invocation.task.run_word(checker, &language, word)?;
        if let Answer::Member { rejected: Some(word) } = &answer {
            invocation.task.warnings.extend(args.misreading(word, &language));
        }
        Ok(answer)
    })
}

impl Member {
    fn read_word(&self, language: &Language, invocation: &mut Invocation) -> Result<Word> {
        let parse = |text: &str| Word::parse(text, language, self.symbols.codes);
        invocation.task.load(|task| match (&self.word_file, &self.word[..]) {
            (Some(path), _) => {
                let stream = invocation.operands.options_for(path, task)?.open(path)?;
                let (name, text) = (stream.name().to_owned(), stream.into_text()?);
                parse(text.strip_suffix('\n').unwrap_or(&text)).map_err(|error| error.in_file(name))
            }
            (None, [word]) => parse(word),
            (None, symbols) => Word::from_symbols(symbols, language),
        })
    }

    /// A hint if the `rejected` word may not be the one that the user meant.
    fn misreading(&self, rejected: &Word, language: &Language) -> Option<String> {
        if matches!(&self.word[..], [word] if word.contains('\\') && !word.contains('"')) {
            return Some(r#"a backslash outside double quotes is itself; paste a witness as '"a\n"'"#.into());
        }
        let alphabet = language.alphabet()?;
        let is_code = |symbol: &str| match alphabet.kind() {
            AlphabetKind::Names => self.symbols.codes,
            _ => symbol
                .parse()
                .ok()
                .and_then(char::from_u32)
                .is_some_and(|c| alphabet.contains(&c.to_string())),
        };
        let foreign = rejected.symbols().find(|symbol| !alphabet.contains(symbol) && !is_code(symbol))?;
        Some(printable(&format!("the operand has no symbol `{foreign}`")))
    }
}
