//! No parser panics or hangs, and what one accepts survives writing and reading back.
//!
//! The variable `PARSER` names the parser. An input is a plain file, and its length picks the options.

#![no_main]

use std::io::{Read, Write};
use std::sync::LazyLock;
use std::time::Duration;

use lazyfa::{
    Alphabet, Audit, Checker, Claim, Dialect, Error, Format, Language, Limits, Passes, ReadOptions, Result,
    SmtResponse, SmtSession, SmtVerdict, Verdict, Word,
};

fn limits() -> Limits {
    Limits::new().max_states(2000).max_memory(1 << 30)
}

fn checker() -> Checker {
    Checker::new().threads(1).limits(limits())
}

/// A file with this content, for the parsers that take a path.
fn saved(content: &[u8]) -> tempfile::TempPath {
    // Opening it again would truncate it, which makes some file systems wait for the disk.
    let mut file = tempfile::NamedTempFile::new().unwrap();
    file.write_all(content).unwrap();
    file.into_temp_path()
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

/// `FLAGS:PATTERN`. Witnesses replay, and a word that matches whole is also found by a search.
fn pattern(text: &str, dialect: Dialect, options: ReadOptions) -> Result<()> {
    let flagged = text.split_once(':').filter(|(flags, _)| flags.chars().all(char::is_alphabetic));
    let (flags, pattern) = flagged.unwrap_or(("", text));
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

fn check(parser: &str, content: &[u8]) -> Result<()> {
    static OPERANDS: LazyLock<[Language; 3]> = LazyLock::new(|| {
        [
            "@NFA\n%Initial p\n%Final q\np a q\np b p",
            "@NFA\n%Initial p\n%Final p\np ab p",
            "@NFA-bits\n%Initial p\n%Final p\np x p",
        ]
        .map(|text| Language::parse(text).unwrap())
    });
    static READABLE: LazyLock<Vec<Format>> =
        LazyLock::new(|| Format::ALL.iter().copied().filter(|format| format.is_readable()).collect());
    let (bytes, choice) = (content.len() % 2 == 1, content.len() / 2);
    let pick = |formats: &[Format]| formats[choice % formats.len()];
    let written = pick(&READABLE);
    let (options, text) =
        (ReadOptions::new().bytes(bytes).limits(limits()), String::from_utf8_lossy(content));
    let file = |format| automaton(&options.clone().format(format).parse(content)?, written, &options);
    match parser {
        "any" => automaton(&options.parse(content)?, written, &options)?,
        "mata" => file(pick(&[Format::Mata, Format::Vata]))?,
        "att" => {
            use Format::*;
            file(pick(&[Att, OpenFst, OpenFstSymbols, OpenFstTransducer, Foma, Hfst]))?
        }
        "expression" => {
            _ = Claim::parse(&text);
            let read = |text: &str| Language::expression(text, ["a", "b", "c"].into_iter().zip(&*OPERANDS));
            let language = read(&text)?;
            checker().empty(&language).map(drop)?;
            if let Ok(wrapped) = read(&format!("rev(~~rev({text}))")) {
                assert_same(Ok(wrapped), &language, content);
            }
        }
        "program" => {
            let (given, load) = (2 * usize::from(bytes), |_| Ok(OPERANDS[0].clone()));
            for (_, claim) in options.read_program(saved(content), given, load)? {
                checker().ask(claim.question()).verdict.map(drop)?;
            }
        }
        "rules" => {
            let audit = Audit::new().whole(bytes).overlaps(true).effort(1).threads(1).limits(limits());
            assert_harmless(&audit.file(saved(content))?.to_string());
        }
        "words" => {
            let (language, mut written) = (options.read_words(saved(content))?, Vec::new());
            checker().list(&language)?.write(&mut written)?;
            assert_same(options.read_words(saved(&written)), &language, &written);
        }
        "word" => {
            _ = Alphabet::parse_list(&text);
            for language in OPERANDS.iter().chain([&options.pattern(".*")?]) {
                _ = accepts_typed(language, &text);
            }
        }
        "smt" => smt(content)?,
        _ => match parser.parse() {
            Ok(dialect) => pattern(&text, dialect, options)?,
            Err(_) => file(parser.parse().expect("PARSER names a parser"))?,
        },
    }
    Ok(())
}

libfuzzer_sys::fuzz_target!(|content: &[u8]| {
    static PARSER: LazyLock<String> = LazyLock::new(|| std::env::var("PARSER").expect("PARSER is set"));
    if let Err(error) = check(&PARSER, content) {
        assert_harmless(&error.to_string());
    }
});
