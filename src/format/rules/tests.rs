use std::io::Write;

use fastrand::Rng;

use super::*;
use crate::budget::Budget;
use crate::error::{Error, Result};
use crate::format::text::{Content, Input};
use crate::language::Language;
use crate::pattern::Dialect;
use crate::pattern::tests::{random_pattern, short_words};

fn read(bytes: &[u8], slashes: Slashes) -> Result<RuleFile> {
    let budget = Budget::unlimited();
    RuleFile::read(
        Input::of_bytes("rules", bytes, Content::Bytes, &budget)?,
        RuleOptions { slashes, ..RuleOptions::default() },
        &budget,
    )
}

fn compile(line: &str) -> Result<(Language, Buffers)> {
    let (file, budget) = (read(line.as_bytes(), Slashes::Delimit)?, &Budget::unlimited());
    let (pattern, buffers) = file.rules[0].translate(&file.options, budget)?;
    Ok((Language::of_pattern(pattern, budget)?, buffers))
}

fn matches(language: &Language, text: &[u8]) -> bool {
    language.accepts(text.iter().map(|&byte| char::from(byte))).unwrap()
}

fn warnings(file: &RuleFile) -> Vec<String> {
    file.warnings.iter().map(ToString::to_string).collect()
}

#[test]
fn the_syntax_that_both_share_means_what_it_does_in_the_regex_crate() {
    let atoms = r"a a A . \n \x41 \w \W \s [^a] [[:^upper:]] [Z-a] () (a|) (?i) (?s) \A \z (?m:$) \b \B";
    let atoms: Vec<&str> = atoms.split(' ').collect();
    let words = short_words(b"aA\n \xE9", 3);
    let mut rng = Rng::with_seed(4);
    for round in 0..1000 {
        let pattern = random_pattern(&mut rng, &atoms, 1 + round % 4).replace("R:", ":");
        let ours = compile(&format!("/{pattern}/")).unwrap().0;
        let theirs = regex::bytes::RegexBuilder::new(&pattern).unicode(false).build().unwrap();
        for word in &words {
            assert_eq!(matches(&ours, word), theirs.is_match(word), "{pattern:?} on {word:?}");
        }
    }
}

#[test]
fn the_flag_u_matches_the_utf8_that_the_regex_crate_does() {
    let atoms = r"k é É . (?s:.) \x{212A} \xE9 [^é] [à-😀] \d \PL [\pN\s] () (?i) \A \z (?m:$)";
    let atoms: Vec<&str> = atoms.split(' ').collect();
    let symbols = ["k", "\u{212A}", "é", "É", "٣", "😀", "\n"];
    let words = short_words(&[0_u8, 1, 2, 3, 4, 5, 6], 2);
    let mut rng = Rng::with_seed(6);
    for round in 0..200 {
        let pattern = random_pattern(&mut rng, &atoms, 1 + round % 3).replace("R:", ":");
        let (ours, theirs) =
            (compile(&format!("/{pattern}/u")).unwrap().0, regex::Regex::new(&pattern).unwrap());
        for word in &words {
            let word: String = word.iter().map(|&at| symbols[usize::from(at)]).collect();
            assert_eq!(matches(&ours, word.as_bytes()), theirs.is_match(&word), "{pattern:?} on {word:?}");
            assert!(!matches(&ours, &[word.as_bytes(), b"\xC3"].concat()), "{pattern:?} on {word:?}");
        }
    }
}

#[test]
fn what_only_pcre_has_means_what_it_does_there() {
    for (rule, matched, missed) in [
        (r"^a{b}{1,x}{$", "a{b}{1,x}{", "ab"),
        (r"\<\=\'\ \_", "<=' _", "=' _"),
        (r"^\0\012\101\o{102}\18$", "\0\nAB\x018", "0"),
        (r"^\x4\xg\x{41}\cJ\e", "\x04\0gA\n\x1B", "x4"),
        ("a$", "a\n", "a\n\n"),
        (r"a\Z", "a\n", "a\nb"),
        (r"a$\n\n", "", "a\n\n"),
        (r"a$\n$", "a\n", "a"),
        ("/a$/E", "a", "a\n"),
        (r"/\n^/m", "\na", "a\n"),
        ("/b/A", "ba", "ab"),
        ("/a b # c/x", "ab", "a b"),
        (r"/^[ ]\ \Q a\E$/x", "   a", "a"),
        ("/a(?-i)b|c/i", "Ab", "C"),
        ("/(a(?-i)b)c/i", "AbC", "ABC"),
        (r"^\Qa.\E+(?#note)b\E", "a..b", "axb"),
        (r"^[]a][^]][\w-.][a-][\b][[][a&&b]$", "]x--\x08[&", "]]--\x08[&"),
        (r"^[\Q]-\Ea]$", "-", "^"),
        (r"^\h\v\N\s$", "\t\x0Ca\x0B", "\t\x0C\n\x0B"),
        (r"^\R\n", "\r\n\n", "\r\n"),
        (r"^(?<n>a)(?P<m>b)(?'o'c)(?|d|e)\K", "abce", "abc"),
        (r"^(\d++)x*+-a{2}+a", "12-aaa", "12-aa"),
        ("/a/b/", "a/b", "a"),
        (r"^\pL\PL$", "a1", "é1"),
        ("/^.$/g", "a", "é"),
        (r"/^\w+$/u", "ß²_\u{301}", "\u{903}"),
        (r"/^\s\h\v\R$/u", "\u{180E}\u{3000}\u{2028}\u{2029}", " \u{2028}\n\n"),
        (r"/^[[:alpha:]][[:^punct:]]\p{^L&}\é$/u", "ж€中é", "ж$中é"),
        (r"/^[[:ascii:]]$/iu", "k", "\u{212A}"),
        ("/^(?^)é\u{2028}+$/u", "é\u{2028}\u{2028}", "é"),
        ("/^é\u{2028}+$/xu", "éé", "é\u{2028}"),
        (r"/[^\p{Any}]/u", "", "a"),
        (r"/^\w++\s/u", "é\u{A0}", "é"),
        ("/a$/uD", "a", "a\n"),
        ("/a$/DR", "a\n", "b"),
        (r"^(a|b)\1", "bb", "ba"),
        ("a(?!b)", "ac", "ab"),
        ("(?<=a)b", "ab", "cb"),
        ("^(?>a|ab)c", "ac", "abc"),
        ("/^(?>a+)a/G", "aa", "a"),
        ("a*+b?a", "aba", "aa"),
        (r"/\bé/u", "-é", "àé"),
        (r"/\w++é/u", "", "aé"),
        ("^(a|b)(?1)$", "ab", "a"),
        ("^(a)?(?(1)b|c)$", "ab", "ac"),
    ] {
        let automaton = compile(rule).unwrap().0;
        assert_eq!(matches(&automaton, matched.as_bytes()), !matched.is_empty(), "{rule} on {matched:?}");
        assert!(!matches(&automaton, missed.as_bytes()), "{rule} on {missed:?}");
    }
}

#[test]
fn what_has_no_exact_translation_is_refused_with_the_reason() {
    let deep = "(".repeat(100_000);
    for (rule, cause) in [
        (r"(a+)\1", "backreference"),
        (r"\k<a>", "backreference"),
        (r"(?:(a)|b)+\1", "backreference"),
        ("(?(1)a|b)", "conditional"),
        ("(a(?1))", "recursion"),
        ("(*UTF)a", "verb"),
        ("a{,3}", "some versions"),
        ("a{3,2}", "out of order"),
        ("a{65536}", "above 65535"),
        (r"(((a|\b){1000}){1000}){1000}", "too large"),
        ("a**", "nothing to repeat"),
        (r"\index", r"unknown escape \i"),
        (r"(?=a\K)", "lookaround"),
        (r"\x{100}", "above 0xFF"),
        (r"/\x{D800}/u", "not a Unicode character"),
        (r"/\p{Greek}/u", "versions of PCRE"),
        (r"/\p{L/u", "malformed name"),
        (r"/\p{Lu}/iu", "versions of PCRE"),
        (r"/[\w]/gu", "JavaScript"),
        ("[z-a]", "invalid range"),
        ("[:alpha:]", "inside brackets"),
        ("[[:nope:]]", "unknown POSIX"),
        ("[a", "unclosed character class"),
        ("(a", "unclosed group"),
        ("a)", "unopened group"),
        ("/a", "closing slash"),
        ("/a/iq", "unknown flag `q`"),
        ("a\0", "NUL"),
        (&deep, "nested more than 250"),
    ] {
        let Err(Error::Input(error)) = compile(rule) else { panic!("{rule} was not refused") };
        assert!(error.cause().contains(cause), "{rule}: {error}");
    }
}

#[test]
fn the_deepest_group_can_hold_a_repetition() {
    let rule = format!("^{}a+{}$", "(".repeat(250), ")".repeat(250));
    assert!(matches(&compile(&rule).unwrap().0, b"aa"));
}

#[test]
fn random_text_is_read_or_refused_without_a_panic() {
    let pieces: Vec<&str> =
        r"\ \ ( ) (? [ ] [: :] { } , ^ $ | * + ? - / # < > ' a x o c Q E P p L 0 1 9 é".split(' ').collect();
    let mut rng = Rng::with_seed(5);
    let mut read = 0;
    for _ in 0..30_000 {
        let line: String = (0..rng.usize(1..8)).map(|_| pieces[rng.usize(..pieces.len())]).collect();
        read += usize::from(compile(&line).is_ok());
        let dialect = Dialect::ALL[rng.usize(..Dialect::ALL.len())];
        crate::ReadOptions::new().dialect(dialect).search(true).pattern(&line).ok();
    }
    assert!((3000..27_000).contains(&read), "{read}");
}

#[test]
fn only_the_letters_of_snort_choose_buffers() {
    let buffers = |rule| compile(rule).unwrap().1;
    assert_eq!(buffers("/a/smiG"), buffers("a"));
    assert_eq!(buffers("/a/RUi"), buffers("/b/UR"));
    assert_ne!(buffers("/a/U"), buffers("/a/"));
    assert_ne!(buffers("/a/U"), buffers("/a/R"));
    assert_eq!(buffers("/a/gJXuDSU"), buffers("a"));
    assert!(
        buffers("/a/Q") != buffers("/a/V")
            && buffers("/a/V") != buffers("/a/W")
            && buffers("/a/W") != buffers("a")
    );
}

#[test]
fn the_file_decides_whose_the_shared_letters_are() {
    for (text, php, warns) in [
        ("/a$/D\n/b/u", true, false),
        ("/a$/D\n/b/R\n/c/u", false, false),
        ("/a$/D\n/b/U", true, true),
        ("/a$/D\n/b/D", false, true),
        ("/a$/Dm\n/b/U", false, false),
    ] {
        let file = read(text.as_bytes(), Slashes::Auto).unwrap();
        assert_eq!((file.rules[0].php, !file.warnings.is_empty()), (php, warns), "{text}");
    }
}

#[test]
fn blanks_count_in_a_bare_rule_only() {
    let file = read(b"a \n /b/i\t\n\tc\n \n # note\nd\\ \ne\\\\ \n", Slashes::Auto).unwrap();
    assert_eq!(Vec::from_iter(file.rules.iter().map(Rule::text)), ["a ", "/b/i", "\tc", r"d\ ", r"e\\ "]);
    let [warning] = &warnings(&file)[..] else { panic!("{:?}", file.warnings) };
    assert!(warning.starts_with("rules:1: a blank") && warning.contains("lines 3, 7;"), "{warning}");
    assert_eq!(read(b" /b/ ", Slashes::Literal).unwrap().rules[0].text(), " /b/ ");
}

#[test]
fn the_lines_that_start_with_a_slash_decide_what_it_is() {
    let delimited = |file: &RuleFile| file.rules.iter().map(|rule| rule.delimited).collect::<Vec<bool>>();
    let routes = b"/health\n/users/\n/users/\\d+\n";
    let guessed = read(routes, Slashes::Auto).unwrap();
    assert!(delimited(&guessed) == [false; 3] && warnings(&guessed)[0].starts_with("rules:2: "));
    assert_eq!(read(routes, Slashes::Literal).unwrap().warnings, []);
    assert_eq!(delimited(&read(routes, Slashes::Delimit).unwrap()), [true; 3]);
    assert_eq!(delimited(&read(b"/a/i\nb\n/c/q", Slashes::Auto).unwrap()), [true, false, true]);
    for (text, is_delimited, warning) in [
        ("/a/gi\n/b/u", true, ""),
        ("/^a/qq\n/b$/t", true, ""),
        ("/api/\n/api/v1/", true, "rules:2: read as /pattern/"),
        ("/api/\n/api\\/v1/", true, ""),
        ("/shop/cart\n/shop/list", false, ""),
        ("/shop/cart\n/shop/id", false, ""),
        ("/shop/cart\n/shop/img", false, "rules:2: read as a bare pattern"),
        ("/a/i\n/b/Ti\n/c/Ti", false, "rules:2: read as a bare pattern, since `T` is not a known flag"),
    ] {
        let file = read(text.as_bytes(), Slashes::Auto).unwrap();
        let told = warnings(&file).concat();
        assert_eq!(delimited(&file)[0], is_delimited, "{text}");
        assert!(told.starts_with(warning) && told.is_empty() == warning.is_empty(), "{text}: {told}");
    }
}

#[test]
fn a_file_reads_the_same_however_it_was_saved() {
    let clean = "/a/i\n# note\n\nb\\ \né\n";
    let mut gzip = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    gzip.write_all(clean.as_bytes()).unwrap();
    for saved in [
        clean.into(),
        format!("\u{FEFF}{clean}").into_bytes(),
        clean.replace('\n', "\r\n").into_bytes(),
        clean.replace('\n', "\r").into_bytes(),
        clean.trim_end().into(),
        format!("\u{FEFF}{clean}").encode_utf16().flat_map(u16::to_le_bytes).collect(),
        format!("\u{FEFF}{clean}").encode_utf16().flat_map(u16::to_be_bytes).collect(),
        gzip.finish().unwrap(),
    ] {
        let file = read(&saved, Slashes::Auto).unwrap();
        let rules: Vec<_> = file.rules.iter().map(|rule| (rule.line, rule.text())).collect();
        assert_eq!(rules, [(1, "/a/i".into()), (4, "b\\ ".into()), (5, "é".into())], "{saved:?}");
    }
}

#[test]
fn a_file_without_rules_is_an_error() {
    assert_eq!(read(b"# none\n\n", Slashes::Auto).unwrap_err().to_string(), "rules: the file holds no rule");
}
