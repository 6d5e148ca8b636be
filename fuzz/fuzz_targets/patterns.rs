//! A pattern is accepted exactly if the `regex` crate accepts it, and matches the same words.

#![no_main]

use arbitrary::{Arbitrary, Unstructured};
use lazyfa::{Checker, Error, Limits, ReadOptions};
use lazyfa_fuzz::oracle::Dice;

const ATOMS: &str = r"a b A k é . \n \r [^a] [a-z&&[^k]] [a&&b] () (?i) (?m) (?s) (?mR) ^ $ \A \z (?m:^) (?m:$)
    (?mR:^) (?mR:$) \b \B \< \> \b{start-half} \b{end-half} (?-u:\b) (?-u:\B) (?-u:\<) (?-u:\w) \d \s \W
    [[:upper:]] (?-u:\xC3) (?u:[^é])";
const REPEATS: [&str; 10] = ["*", "+", "?", "*?", "{2}", "{0}", "{0,2}", "{2,}", "{1,3}", "{3,4}"];
const GROUPS: [&str; 8] = ["", "?i:", "?m:", "?s:", "?mR:", "?-u:", "?x: ", "?U:"];
const CHARACTERS: [char; 12] = ['a', 'b', 'A', '\n', '\r', ' ', 'é', 'É', '\u{212A}', '0', '_', '→'];

#[derive(Debug)]
struct Case {
    pattern: String,
    bytes: bool,
    search: bool,
    words: Vec<String>,
}

fn compose(dice: &mut Unstructured<'_>, depth: u32) -> String {
    let part = |dice: &mut Unstructured<'_>| compose(dice, depth - 1);
    match if depth == 0 { 0 } else { dice.below(10) } {
        0 | 1 => dice.pick(&Vec::from_iter(ATOMS.split_whitespace())).to_owned(),
        2..=5 => part(dice) + &part(dice),
        6 => format!("({}|{})", part(dice), part(dice)),
        7 => format!("({}{})", dice.pick(&GROUPS), part(dice)),
        _ => format!("(?:{}){}", part(dice), dice.pick(&REPEATS)),
    }
}

/// One byte of options. Then the pattern as it is written, or the choices that compose one.
impl<'a> Arbitrary<'a> for Case {
    fn arbitrary(dice: &mut Unstructured<'a>) -> arbitrary::Result<Self> {
        let options = dice.below(8);
        let (pattern, mut letters) = if options & 4 == 0 {
            (compose(dice, 5), (0..3).map(|_| dice.pick(&CHARACTERS)).collect())
        } else {
            let text = String::from_utf8_lossy(dice.bytes(dice.len().min(60))?).into_owned();
            let letters: Vec<char> = text.chars().filter(|c| !c.is_ascii_punctuation()).take(2).collect();
            (text, letters)
        };
        letters.extend(['a', '\n']);
        let mut words = vec![String::new()];
        for at in 0..1 + letters.len() {
            let longer: Vec<String> = letters.iter().map(|letter| format!("{}{letter}", words[at])).collect();
            words.extend(longer);
        }
        words.extend((0..4).map(|_| (0..3 + dice.below(6)).map(|_| dice.pick(&letters)).collect()));
        Ok(Case { pattern, bytes: options & 1 != 0, search: options & 2 != 0, words })
    }
}

/// Over bytes, a character of a word stands for the byte with its value.
type Matcher = Box<dyn Fn(&str) -> bool>;

fn reference(pattern: &str, bytes: bool) -> Result<Matcher, regex::Error> {
    const SIZE: usize = 400_000;
    Ok(if bytes {
        let regex = regex::bytes::RegexBuilder::new(pattern).unicode(false).size_limit(SIZE).build()?;
        Box::new(move |word| regex.is_match(&Vec::from_iter(word.chars().map(|c| u8::try_from(c).unwrap()))))
    } else {
        let regex = regex::RegexBuilder::new(pattern).size_limit(SIZE).build()?;
        Box::new(move |word| regex.is_match(word))
    })
}

fn check(case: &Case) -> lazyfa::Result<()> {
    let read = || ReadOptions::new().bytes(case.bytes).search(case.search).pattern(&case.pattern);
    let mut matches = match reference(&case.pattern, case.bytes) {
        Ok(matches) => matches,
        Err(regex::Error::CompiledTooBig(_)) => return Ok(()),
        Err(error) => {
            assert!(matches!(read(), Err(Error::Input(_))), "accepted in spite of {error}");
            return Ok(());
        }
    };
    if !case.search {
        // A comment in the pattern can swallow the closing parenthesis.
        let Ok(whole) = reference(&format!(r"\A(?:{})\z", case.pattern), case.bytes) else { return Ok(()) };
        matches = whole;
    }
    let language = match read() {
        Err(Error::Input(error))
            if ["Unicode word boundary", "too large"].iter().any(|it| error.cause().contains(it)) =>
        {
            return Ok(());
        }
        language => language?,
    };
    let checker = Checker::new().threads(1).limits(Limits::new().max_states(2000));
    for word in &case.words {
        let word: String = if case.bytes { word.bytes().map(char::from).collect() } else { word.clone() };
        assert_eq!(checker.accepts(&language, word.chars())?, matches(&word), "on {word:?}");
    }
    // Witnesses reach the long and the odd words that the samples miss.
    let longer = ReadOptions::new().bytes(case.bytes).pattern("(?s).{4,}")?;
    for (side, matched) in [(language.complement(), false), (language, true)] {
        for words in [side.intersection(&longer), side] {
            let verdict = checker.empty(&words)?;
            assert!(verdict.witness().is_none_or(|word| matches(&word.text()) == matched), "{verdict:?}");
        }
    }
    Ok(())
}

libfuzzer_sys::fuzz_target!(|case: Case| {
    assert!(matches!(check(&case), Ok(()) | Err(Error::GaveUp(_))), "{:?}", check(&case));
});
