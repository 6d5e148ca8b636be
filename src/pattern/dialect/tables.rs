//! The dialects of the Perl family, and POSIX, each as what differs from the one that it is nearest to.

use regex_syntax::hir::Look as Standard;

use super::flags::Flags;
use super::syntax::{
    Anchor, Braces, Brackets, Engine, Escape, Lookbehind, NamedCase, Opening, Switches, Syntax,
};
use crate::pattern::chars::properties::{self, BLANK, JAVA_WORD, PCRE_SPACE};
use crate::pattern::chars::{Case, LATEST};
use crate::pattern::tree::{Habits, Look};

type Escapes = &'static [(char, Escape)];
type Openings = &'static [(&'static str, Opening)];

const START: Anchor = Anchor::Standard(Standard::Start);
const END: Anchor = Anchor::Standard(Standard::End);
const LINE_START: Anchor = Anchor::Standard(Standard::StartLF);
const LINE_END: Anchor = Anchor::Standard(Standard::EndLF);
const BOUNDARY: Anchor = Anchor::Word(Standard::WordAscii, Standard::WordUnicode);
const NO_BOUNDARY: Anchor = Anchor::Word(Standard::WordAsciiNegate, Standard::WordUnicodeNegate);

const CLASSES: Escapes = &[
    ('s', Escape::Space),
    ('S', Escape::Space),
    ('w', Escape::Word),
    ('W', Escape::Word),
    ('b', Escape::Anchor(BOUNDARY)),
    ('B', Escape::Anchor(NO_BOUNDARY)),
];
const PERL: Escapes = &[
    ('d', Escape::Digit),
    ('D', Escape::Digit),
    ('f', Escape::Symbol('\x0C')),
    ('n', Escape::Symbol('\n')),
    ('r', Escape::Symbol('\r')),
    ('t', Escape::Symbol('\t')),
    ('v', Escape::Symbol('\x0B')),
    ('x', Escape::Hex(2, 2, false)),
];
const BACKSPACE: Escapes = &[('b', Escape::BoundaryOrBackspace(BOUNDARY))];
const BELL_AND_START: Escapes = &[('a', Escape::Symbol('\x07')), ('A', Escape::Anchor(START))];
const PROPERTIES: Escapes = &[('p', Escape::Property), ('P', Escape::Property)];
const LATER_PERL: Escapes = &[
    ('e', Escape::Symbol('\x1B')),
    ('h', Escape::Members(BLANK)),
    ('H', Escape::Members(BLANK)),
    ('v', Escape::Members(r"\n-\r\x85\u2028\u2029")),
    ('V', Escape::Members(r"\n-\r\x85\u2028\u2029")),
    ('G', Escape::Anchor(START)),
    ('z', Escape::Anchor(END)),
    ('Q', Escape::Quote(true)),
    ('X', Escape::Unsupported("a grapheme cluster")),
];

const AHEAD: Opening = Opening::Look(Look::new(false, false));
const NOT_AHEAD: Opening = Opening::Look(Look::new(false, true));
const BEHIND: Opening = Opening::Look(Look::new(true, false));
const NOT_BEHIND: Opening = Opening::Look(Look::new(true, true));
const LOOKAROUND: Openings =
    &[("?:", Opening::Plain), ("?=", AHEAD), ("?!", NOT_AHEAD), ("?<=", BEHIND), ("?<!", NOT_BEHIND)];
const ANGLE_NAME: Openings = &[("?<", Opening::Named('>'))];
const PYTHONS: Openings = &[
    ("?>", Opening::Atomic),
    ("?P<", Opening::Named('>')),
    ("?P=", Opening::Reference),
    ("?(", Opening::Condition),
];

pub(super) const PCRE: Syntax = Syntax {
    initial: Flags::WIDE_CASE,
    letters: &[
        ('u', Flags::WIDE_CLASSES, true),
        ('n', Flags::NO_CAPTURE, true),
        ('A', Flags::ANCHORED, true),
        ('D', Flags::DOLLAR_END_ONLY, true),
        ('J', Flags::DUPLICATE_NAMES, true),
        ('U', Flags::UNGREEDY, true),
    ],
    outer: "imsxuUDA",
    inline: "imsxnJU^",
    switches: Switches::Anywhere,
    blanks: " \t\n\x0B\x0C\r\u{85}\u{200E}\u{200F}\u{2028}\u{2029}",
    unicode: 14,
    case: [Case::Ascii, Case::Simple14],
    named_case: NamedCase::Nothing,
    digit: ["0-9", r"\p{Nd}"],
    space: [r" \t-\r", PCRE_SPACE],
    word: ["[:word:]", r"\pL\pN_"],
    property: properties::pcre,
    posix: Some(properties::perl_posix),
    line_ends: r"\n",
    by_lines: false,
    caret: [START, Anchor::StartOfExistingLine],
    dollar: [Anchor::EndOfLastLine, LINE_END],
    escapes: &[
        &[
            (
                'c',
                Escape::Control(|code| {
                    matches!(code, 0x20..0x7F).then(|| u32::from((code as u8).to_ascii_uppercase() ^ 0x40))
                }),
            ),
            ('g', Escape::Numbered),
            ('k', Escape::Reference(&[['<', '>'], ['{', '}'], ['\'', '\'']])),
            ('o', Escape::OctalInBraces),
            ('x', Escape::Hex(0, 2, true)),
            ('C', Escape::Byte),
            ('K', Escape::Nothing),
            ('N', Escape::NoLineFeed),
            ('R', Escape::Spelled(r"(?>\r\n|\v)")),
            ('Z', Escape::Anchor(Anchor::EndOfLastLine)),
        ],
        BACKSPACE,
        BELL_AND_START,
        PROPERTIES,
        LATER_PERL,
        PERL,
        CLASSES,
    ],
    is_literal: |c| !c.is_ascii_alphanumeric(),
    engine: Engine::Pcre,
    brackets: Brackets::Perl,
    loose_hyphen: [false, false],
    braces: Braces::Literal,
    most_count: 65_535,
    most_copies: u64::MAX,
    marks: "?+",
    possesses_copies: false,
    commits_copies: false,
    dangling: "",
    repeatable: [false, true, true, false],
    habits: Habits { empty_copy_ends: [false, false], unset_is_empty: false },
    groups: &[
        LOOKAROUND,
        PYTHONS,
        &[
            ("?*", Opening::Unsupported("non-atomic lookaround")),
            ("?<*", Opening::Unsupported("non-atomic lookaround")),
            ("?'", Opening::Named('\'')),
            ("?|", Opening::Reset),
            ("?&", Opening::Call),
            ("?P>", Opening::Call),
            ("?R", Opening::Unsupported("recursion")),
            ("?C", Opening::Unsupported("a callout")),
            ("*atomic:", Opening::Atomic),
            ("*pla:", AHEAD),
            ("*positive_lookahead:", AHEAD),
            ("*nla:", NOT_AHEAD),
            ("*negative_lookahead:", NOT_AHEAD),
            ("*plb:", BEHIND),
            ("*positive_lookbehind:", BEHIND),
            ("*nlb:", NOT_BEHIND),
            ("*negative_lookbehind:", NOT_BEHIND),
            ("*FAIL)", Opening::Fail),
            ("*F)", Opening::Fail),
            ("*UTF)", Opening::Option(Flags::WIDE_CASE)),
            ("*UTF8)", Opening::Option(Flags::WIDE_CASE)),
            ("*UCP)", Opening::Option(Flags::WIDE)),
            ("*", Opening::Unsupported("a verb such as (*SKIP)")),
        ],
        ANGLE_NAME,
    ],
    is_name: |c, first| c == '_' || c.is_alphabetic() || c.is_numeric() && !first,
    lookbehind: Lookbehind::FixedInEachBranch,
};

/// The rules of a file that names no dialect, which are for any version of PCRE.
pub(super) const ANY_PCRE: Syntax = Syntax {
    initial: Flags::DUPLICATE_NAMES,
    unicode: LATEST,
    case: [Case::Ascii, Case::Simple],
    word: ["[:word:]", r"\pL\pN\p{Mn}\p{Pc}"],
    property: properties::any_pcre,
    posix: Some(properties::later_perl_posix),
    loose_hyphen: [true, false],
    braces: Braces::Ambiguous,
    is_name: |c, _| c == '_' || c.is_ascii_alphanumeric(),
    lookbehind: Lookbehind::Any,
    ..PCRE
};

pub(super) const PYTHON: Syntax = Syntax {
    initial: Flags::WIDE,
    letters: &[('a', Flags::WIDE, false), ('u', Flags::WIDE.and(Flags::SAYS_UNICODE), true)],
    outer: "aimsxu",
    inline: "aimsxu",
    switches: Switches::Leading,
    blanks: " \t\n\x0B\x0C\r",
    case: [Case::Ascii, Case::Python],
    space: [r" \t-\r", r"\pZ\t-\r\x1C-\x1F\x85"],
    property: properties::none,
    posix: None,
    caret: [START, LINE_START],
    escapes: &[
        &[
            ('u', Escape::Hex(4, 4, false)),
            ('B', Escape::Anchor(Anchor::InsideText)),
            ('N', Escape::Name),
            ('U', Escape::Hex(8, 8, false)),
            ('Z', Escape::Anchor(END)),
        ],
        BACKSPACE,
        BELL_AND_START,
        PERL,
        CLASSES,
    ],
    engine: Engine::Python,
    braces: Braces::OpenMinimum,
    most_count: u32::MAX as u64 - 1,
    possesses_copies: true,
    habits: Habits { empty_copy_ends: [false, true], unset_is_empty: false },
    groups: &[LOOKAROUND, PYTHONS],
    lookbehind: Lookbehind::Fixed,
    ..PCRE
};

const JAVASCRIPTS: Escapes = &[
    ('c', Escape::Control(|code| matches!(code, 0x41..=0x5A | 0x61..=0x7A).then_some(code % 32))),
    ('k', Escape::Reference(&[['<', '>']])),
];

/// With Annex B, by which an escape that is malformed stands for its letter.
pub(super) const JAVASCRIPT: Syntax = Syntax {
    initial: Flags::NONE,
    letters: &[
        ('u', Flags::CODE_POINTS.and(Flags::WIDE_CASE), true),
        ('v', Flags::CODE_POINTS.and(Flags::WIDE_CASE).and(Flags::CLASS_SETS), true),
        ('y', Flags::ANCHORED, true),
        ('d', Flags::NONE, true),
        ('g', Flags::NONE, true),
    ],
    outer: "dgimsuvy",
    inline: "",
    unicode: LATEST,
    case: [Case::JavaScript, Case::Simple],
    named_case: NamedCase::FoldsAfterNegating,
    digit: ["0-9"; 2],
    space: [r"\pZ\t-\r\uFEFF"; 2],
    word: ["[:word:]", r"[:word:]\u017F\u212A"],
    property: properties::javascript,
    posix: None,
    line_ends: r"\n\r\u2028\u2029",
    caret: [START, Anchor::AnyLineEnd(true)],
    dollar: [END, Anchor::AnyLineEnd(false)],
    escapes: &[&[('u', Escape::Hex(4, 4, false))], JAVASCRIPTS, BACKSPACE, PERL, CLASSES],
    is_literal: |_| true,
    engine: Engine::JavaScript,
    brackets: Brackets::JavaScript,
    loose_hyphen: [true, true],
    most_count: u64::MAX,
    marks: "?",
    repeatable: [false, true, false, false],
    habits: Habits { empty_copy_ends: [false, false], unset_is_empty: true },
    groups: &[LOOKAROUND, ANGLE_NAME],
    is_name: |c, first| c == '_' || c == '$' || c.is_alphabetic() || c.is_numeric() && !first,
    lookbehind: Lookbehind::Any,
    ..PCRE
};

/// With the flag `u` or `v`.
pub(super) const STRICT_JAVASCRIPT: Syntax = Syntax {
    escapes: &[&[('u', Escape::Unit(true))], JAVASCRIPTS, PROPERTIES, BACKSPACE, PERL, CLASSES],
    is_literal: |c| r"^$\.*+?()[]{}|/".contains(c),
    loose_hyphen: [false, false],
    braces: Braces::Reserved,
    repeatable: [false; 4],
    ..JAVASCRIPT
};

const JAVA_END: Anchor =
    Anchor::Spelled(Flags::UNIX_LINES, [r"(?=(?:\r\n?|(?<!\r)\n|[\x85\x{2028}\x{2029}])?\z)", r"(?=\n?\z)"]);

/// Java's boundary, or else its absence. A nonspacing mark belongs to the word of a letter before it.
macro_rules! java_boundary {
    ($after_word:literal, $after_other:literal) => {
        Anchor::Spelled(Flags::WIDE_CLASSES, [
            java_boundary!(r"[\pL\p{Nd}_]", $after_word, $after_other),
            java_boundary!(r"\w", $after_word, $after_other),
        ])
    };
    ($word:literal, $after_word:literal, $after_other:literal) => {
        concat!(
            r"(?(?<=(?:[^\PL\x{10000}-\x{10FFFF}]|[^\P{Nd}\x{10000}-\x{10FFFF}])[^\P{Mn}\x{10000}-\x{10FFFF}]*)",
            $after_word, $word, r"|\p{Mn})|(?(?<=", $word, ")", $after_word, $word, ")|", $after_other, $word, ")))"
        )
    };
}

pub(super) const JAVA: Syntax = Syntax {
    initial: Flags::NONE,
    letters: &[
        ('x', Flags::IGNORE_SPACE.and(Flags::LOOSE_CLASSES), true),
        ('d', Flags::UNIX_LINES, true),
        ('u', Flags::WIDE_CASE, true),
        ('U', Flags::WIDE, true),
    ],
    outer: "imsxudU",
    inline: "imsxudU",
    blanks: PYTHON.blanks,
    unicode: 13,
    case: [Case::Ascii, Case::Java],
    space: [r" \t-\r", r"\p{White_Space}"],
    word: ["[:word:]", JAVA_WORD],
    property: properties::java,
    posix: None,
    line_ends: r"\n\r\x85\u2028\u2029",
    caret: [
        START,
        Anchor::Spelled(
            Flags::UNIX_LINES,
            [r"(?<![^\n\r\x85\x{2028}\x{2029}])(?!\z|(?<=\r)\n)", r"(?<![^\n])(?!\z)"],
        ),
    ],
    dollar: [
        JAVA_END,
        Anchor::Spelled(Flags::UNIX_LINES, [r"(?![^\n\r\x85\x{2028}\x{2029}]|(?<=\r)\n)", r"(?![^\n])"]),
    ],
    escapes: &[
        &[
            ('b', Escape::Anchor(java_boundary!("(?!", "(?="))),
            ('B', Escape::Anchor(java_boundary!("(?=", "(?!"))),
            ('c', Escape::Control(|code| Some(code ^ 0x40))),
            ('k', Escape::Reference(&[['<', '>']])),
            ('u', Escape::Unit(false)),
            ('x', Escape::Hex(2, 2, true)),
            ('N', Escape::Name),
            ('R', Escape::Spelled(r"\r\n|\v")),
            ('Z', Escape::Anchor(JAVA_END)),
        ],
        BELL_AND_START,
        PROPERTIES,
        LATER_PERL,
        PERL,
        CLASSES,
    ],
    engine: Engine::Java,
    brackets: Brackets::Java,
    loose_hyphen: [true, false],
    braces: Braces::Malformed,
    most_count: i32::MAX as u64,
    possesses_copies: true,
    commits_copies: true,
    dangling: "{",
    repeatable: [true, true, true, false],
    habits: Habits { empty_copy_ends: [true, true], unset_is_empty: false },
    groups: &[LOOKAROUND, &[("?>", Opening::Atomic)], ANGLE_NAME],
    is_name: |c, first| c.is_ascii_alphabetic() || c.is_ascii_digit() && !first,
    lookbehind: Lookbehind::Bounded,
    ..PCRE
};

pub(super) const RE2: Syntax = Syntax {
    initial: Flags::WIDE_CASE.and(Flags::DUPLICATE_NAMES),
    outer: "imsU",
    inline: "imsU",
    switches: Switches::Transparent,
    named_case: NamedCase::FoldsBeforeNegating,
    space: [r" \t\n\x0C\r"; 2],
    property: properties::re2,
    caret: [START, LINE_START],
    dollar: [END, LINE_END],
    escapes: &[
        &[
            ('x', Escape::Hex(2, 2, true)),
            ('z', Escape::Anchor(END)),
            ('C', Escape::Byte),
            ('Q', Escape::Quote(false)),
        ],
        BELL_AND_START,
        PROPERTIES,
        PERL,
        CLASSES,
    ],
    is_literal: |c| c.is_ascii() && !c.is_ascii_alphanumeric(),
    engine: Engine::Re2,
    loose_hyphen: [true, false],
    most_count: 1000,
    most_copies: 1000,
    marks: "?",
    repeatable: [true, false, false, false],
    groups: &[
        &[("?:", Opening::Plain), ("?P<", Opening::Named('>'))],
        &[("?=", NO_LOOKAROUND), ("?!", NO_LOOKAROUND), ("?<=", NO_LOOKAROUND), ("?<!", NO_LOOKAROUND)],
        ANGLE_NAME,
    ],
    is_name: |c, _| c == '_' || c.is_alphanumeric(),
    ..PCRE
};

const NO_LOOKAROUND: Opening = Opening::Unsupported("in RE2, lookaround");

pub(super) const POSIX: Syntax = Syntax {
    initial: Flags::NONE,
    outer: "i",
    inline: "",
    posix: Some(properties::posix),
    by_lines: true,
    caret: [LINE_START; 2],
    dollar: [LINE_END; 2],
    escapes: &[
        &[
            ('<', Escape::Anchor(Anchor::Standard(Standard::WordStartAscii))),
            ('>', Escape::Anchor(Anchor::Standard(Standard::WordEndAscii))),
            ('`', Escape::Anchor(LINE_START)),
            ('\'', Escape::Anchor(LINE_END)),
        ],
        CLASSES,
    ],
    is_literal: |_| true,
    engine: Engine::Posix,
    brackets: Brackets::Posix,
    braces: Braces::Posix,
    most_count: 32_767,
    marks: "",
    dangling: "*+?{",
    repeatable: [true; 4],
    groups: &[],
    ..PCRE
};
