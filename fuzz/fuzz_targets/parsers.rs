//! No parser panics or hangs, and what one accepts survives writing and reading back.

#![no_main]

use std::sync::LazyLock;

use arbitrary::{Arbitrary, Unstructured};
use lazyfa::{Checker, Error, Format, Language, Limits, Passes, ReadOptions, Result, Verdict, fuzzing};
use lazyfa_fuzz::oracle::Dice;

#[derive(Clone, Copy, Debug)]
enum Parser {
    Recognised,
    Named,
    Expression,
    Program,
    Rules,
    WordList,
    Word,
}

/// Three bytes of options, then the content of a file.
#[derive(Debug)]
struct Case<'a> {
    parser: Parser,
    bytes: bool,
    format: Format,
    content: &'a [u8],
}

impl<'a> Arbitrary<'a> for Case<'a> {
    fn arbitrary(dice: &mut Unstructured<'a>) -> arbitrary::Result<Self> {
        use Parser::*;
        let parser = dice.pick(&[Recognised, Named, Expression, Program, Rules, WordList, Word, Recognised]);
        let (bytes, format) = (dice.one_in(2), dice.pick(&readable()));
        Ok(Case { parser, bytes, format, content: dice.bytes(dice.len())? })
    }
}

fn readable() -> Vec<Format> {
    Format::ALL.iter().copied().filter(|format| format.is_readable()).collect()
}

fn limits() -> Limits {
    Limits::new().max_states(2000).max_memory(1 << 30)
}

fn checker() -> Checker {
    Checker::new().threads(1).limits(limits())
}

/// A file with this content, for the parsers that take a path.
fn saved(content: &[u8]) -> tempfile::TempPath {
    let path = tempfile::NamedTempFile::new().unwrap().into_temp_path();
    std::fs::write(&path, content).unwrap();
    path
}

/// Reading back what was written may reach a limit, but nothing else may go wrong.
fn assert_same(read: Result<Language>, original: &Language, written: &[u8]) {
    let verdict = read.and_then(|read| checker().equivalent(&read, original));
    assert!(
        matches!(verdict, Ok(Verdict::Holds) | Err(Error::GaveUp(_))),
        "{verdict:?}\n{}",
        written.escape_ascii()
    );
}

fn automaton(language: &Language, format: Format, options: &ReadOptions) -> Result<()> {
    let automaton = checker().build(language, Passes::new())?;
    automaton.write(std::io::sink(), Format::Dot)?;
    for format in [Format::Mata, format] {
        let mut written = Vec::new();
        match automaton.write(&mut written, format) {
            Err(Error::Refused(_)) => assert!(written.is_empty()),
            result => {
                result.unwrap();
                assert_same(options.clone().format(format).parse(&written), language, &written);
            }
        }
    }
    // A witness that is printed can be typed in again.
    match checker().empty(language)? {
        Verdict::Holds => Ok(()),
        Verdict::Fails(witness) => {
            let accepted = fuzzing::accepts_typed(language, &witness.to_string());
            assert!(matches!(accepted, Ok(true)), "{witness} gave {accepted:?}");
            Ok(())
        }
    }
}

fn check(case: &Case<'_>) -> Result<()> {
    static OPERANDS: LazyLock<[Language; 3]> = LazyLock::new(|| {
        [
            "@NFA\n%Initial p\n%Final q\np a q\np b p",
            "@NFA\n%Initial p\n%Final p\np ab p",
            "@NFA-bits\n%Initial p\n%Final p\np x p",
        ]
        .map(|text| Language::parse(text).unwrap())
    });
    let (options, text) =
        (ReadOptions::new().bytes(case.bytes).limits(limits()), String::from_utf8_lossy(case.content));
    match case.parser {
        Parser::Recognised => automaton(&options.parse(case.content)?, case.format, &options)?,
        Parser::Named => {
            automaton(&options.clone().format(case.format).parse(case.content)?, case.format, &options)?
        }
        Parser::Expression => {
            _ = fuzzing::question(&text);
            let read = |text: &str| Language::expression(text, ["a", "b", "c"].into_iter().zip(&*OPERANDS));
            let language = read(&text)?;
            checker().empty(&language).map(drop)?;
            if let Ok(wrapped) = read(&format!("rev(~~rev({text}))")) {
                assert_same(Ok(wrapped), &language, case.content);
            }
        }
        Parser::Program => {
            for language in fuzzing::program(&saved(case.content), 2 * usize::from(case.bytes), &OPERANDS[0])?
            {
                checker().empty(&language).map(drop)?;
            }
        }
        Parser::Rules => {
            for language in fuzzing::rules(case.content, case.bytes)? {
                automaton(&language, Format::Mata, &options.clone().bytes(true))?;
            }
        }
        Parser::WordList => {
            let (language, mut written) = (options.read_words(saved(case.content))?, Vec::new());
            checker().list(&language)?.write(&mut written)?;
            assert_same(options.read_words(saved(&written)), &language, &written);
        }
        Parser::Word => {
            _ = fuzzing::symbols(&text);
            for language in OPERANDS.iter().chain([&options.pattern(".*")?]) {
                _ = fuzzing::accepts_typed(language, &text);
            }
        }
    }
    Ok(())
}

libfuzzer_sys::fuzz_target!(|case: Case<'_>| {
    if let Err(error) = check(&case) {
        let message = error.to_string();
        assert!(
            !message.contains(|c: char| c.is_control() && c != '\n'),
            "{message:?} could drive a terminal"
        );
    }
});
