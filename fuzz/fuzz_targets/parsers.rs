//! No parser panics or hangs, and what one accepts survives writing and reading back.

#![no_main]

use std::io::Read;
use std::sync::LazyLock;
use std::time::Duration;

use arbitrary::{Arbitrary, Unstructured};
use lazyfa::{
    Alphabet, Audit, Checker, Claim, Dialect, Error, Format, Language, Limits, Passes, ReadOptions, Result,
    SmtResponse, SmtSession, SmtVerdict, Verdict, Word,
};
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
    Smt,
    Pattern,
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
        let parser =
            dice.pick(&[Recognised, Named, Expression, Program, Rules, WordList, Word, Smt, Pattern]);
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

fn assert_harmless(message: &str) {
    assert!(!message.contains(|c: char| c.is_control() && c != '\n'), "{message:?} could drive a terminal");
}

fn accepts_typed(language: &Language, text: &str) -> Result<bool> {
    Checker::new().member(language, &Word::parse(text, language, false)?)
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
            let accepted = accepts_typed(language, &witness.to_string());
            assert!(matches!(accepted, Ok(true)), "{witness} gave {accepted:?}");
            Ok(())
        }
    }
}

/// Each error has its place, and the definitions of a model can be read back.
fn smt(script: &[u8]) -> Result<()> {
    // The limit on states does not bound the unfolding of functions.
    let session = || SmtSession::new(checker().limits(limits().timeout(Duration::from_millis(200))));
    for response in session().run(script.chain(&b"\n(get-model)"[..])) {
        match response? {
            SmtResponse::Failed(fault) => {
                assert!(fault.line().is_some() && fault.column().is_some(), "{fault} has no place");
                assert_harmless(&fault.to_string());
            }
            SmtResponse::Checked(SmtVerdict::Unknown(reason), _) => assert_harmless(&reason.to_string()),
            SmtResponse::Text(model) if model.starts_with("(\n") => {
                let definitions = &model.as_bytes()[1..model.len() - 1];
                let complaint = session().run(definitions).next().transpose()?;
                assert!(complaint.is_none(), "{complaint:?}\n{model}");
            }
            _ => {}
        }
    }
    Ok(())
}

/// `DIALECT/FLAGS:PATTERN`. Witnesses replay, and a word that matches whole is also found by a search.
fn pattern(operand: &str, options: ReadOptions) -> Result<()> {
    let (prefix, pattern) = operand.split_once(':').unwrap_or(("pcre", operand));
    let (name, flags) = prefix.split_once('/').unwrap_or((prefix, ""));
    let dialect = name.parse().unwrap_or(Dialect::ALL[name.len() % Dialect::ALL.len()]);
    // The limit on states does not bound the expansion of backreferences.
    let options = options.dialect(dialect).flags(flags).limits(limits().timeout(Duration::from_secs(1)));
    let (whole, found) = (options.pattern(pattern)?, options.search(true).pattern(pattern)?);
    for (side, matches) in [(whole.complement(), false), (whole.clone(), true)] {
        if let Verdict::Fails(word) = checker().empty(&side)? {
            assert_eq!(checker().accepts(&whole, word.text().chars())?, matches, "{word}");
        }
    }
    let verdict = checker().included(&whole, &found)?;
    assert!(verdict.witness().is_none(), "{verdict:?}");
    Ok(())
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
            _ = Claim::parse(&text);
            let read = |text: &str| Language::expression(text, ["a", "b", "c"].into_iter().zip(&*OPERANDS));
            let language = read(&text)?;
            checker().empty(&language).map(drop)?;
            if let Ok(wrapped) = read(&format!("rev(~~rev({text}))")) {
                assert_same(Ok(wrapped), &language, case.content);
            }
        }
        Parser::Program => {
            let (given, load) = (2 * usize::from(case.bytes), |_| Ok(OPERANDS[0].clone()));
            for (_, claim) in options.read_program(saved(case.content), given, load)? {
                checker().ask(claim.question()).verdict.map(drop)?;
            }
        }
        Parser::Rules => {
            let audit = Audit::new().whole(case.bytes).overlaps(true).effort(1).threads(1).limits(limits());
            assert_harmless(&audit.file(saved(case.content))?.to_string());
        }
        Parser::WordList => {
            let (language, mut written) = (options.read_words(saved(case.content))?, Vec::new());
            checker().list(&language)?.write(&mut written)?;
            assert_same(options.read_words(saved(&written)), &language, &written);
        }
        Parser::Word => {
            _ = Alphabet::parse_list(&text);
            for language in OPERANDS.iter().chain([&options.pattern(".*")?]) {
                _ = accepts_typed(language, &text);
            }
        }
        Parser::Smt => smt(case.content)?,
        Parser::Pattern => pattern(&text, options)?,
    }
    Ok(())
}

libfuzzer_sys::fuzz_target!(|case: Case<'_>| {
    if let Err(error) = check(&case) {
        assert_harmless(&error.to_string());
    }
});
