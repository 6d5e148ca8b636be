"""What each engine's documentation offers, as tables for the generator. Spaces separate a table's entries.

An entry may be invalid under some flags, since the engine decides what is valid.
"""

from collections.abc import Callable
from contextlib import ExitStack
from dataclasses import dataclass, replace

import real
from model import Engine, Mode


@dataclass(frozen=True)
class Dialect:
    start: Callable[[ExitStack], Engine]
    modes: tuple[Mode, ...] = ("whole", "search")
    # The characters that the engine can be asked about, as a class in Rust's and Python's syntax.
    domain: str | None = None
    flags: str = ""
    inline_flags: str = ""
    # Escapes for a character and for a set, in brackets and outside.
    escapes: str = ""
    sets: str = ""
    properties: str = ""
    # Only in brackets, and only outside.
    members: str = ""
    atoms: str = "."
    anchors: str = ""
    # Openings of groups, and references to them. `%` is the group's number.
    captures: str = "("
    groups: str = ""
    lookaround: bool = False
    backreferences: str = ""
    conditions: str = ""
    counts: str = "{2} {0} {1} {3} {0,1} {0,2} {1,2} {2,3} {0,} {1,} {2,}"
    # What may follow a quantifier.
    greed: str = ""
    # Invalid, obscure or beyond regular languages: only for mutations and soup.
    oddities: str = ""


CONTROLS = r"\n \r \t \f \x41 \x61 \x0a \x85 \xe9 \xC9 \. \\ \- \] \[ \^ \$ \* \( \| \{ \/ "
PERL_SETS = r"\d \D \w \W \s \S "
PERL_ODDITIES = r"""(? (?: (?= (?! (?< (?<= (?<! (?> (?P (?# (?i) (?x) (?-i) (?i: (?-: (?i-i: (?) (?<n> (?P<n>
    (?<1> \b \B \A \Z \z \G \Q \E \c \x \x4 \x{ \x{110000} \u \u12 \p \p{ \pL \p{Foo} \N \k \g \0 \1 \8 \18
    \400 \e \h \i \y \_ \é [\b] [\B] [\1] [\8] [\A] [\d-a] [a-\d] [\w-\d] && -- ~~ || """
POSIX_NAMES = "alpha digit alnum upper lower space blank punct print graph cntrl xdigit"
POSIX_CLASSES = " ".join(f"[:{name}:]" for name in POSIX_NAMES.split())
PERL_CLASSES = POSIX_CLASSES + " [:word:] [:ascii:] [:^alpha:] [:^upper:] [:^lower:] [:^space:] [:^word:] "
CATEGORIES = "L Lu Ll Lt Lo M Mn N Nd P Pc S So Z Zs Zl Cc "
DEFAULT_COUNTS = Dialect.counts

PYTHON = Dialect(
    real.python,
    flags="aimsx",
    inline_flags="aimsxu",
    escapes=CONTROLS + r"\a \v \0 \012 \101 \u00e9 \u212a \u017F \U0001F600 \U00010400 \# \& \é",
    sets=PERL_SETS,
    members=r"\b \1 \12 [ && ~~",
    atoms=". . . . (?#c) { } ] {} {a}",
    anchors=r"^ $ \A \Z \b \B",
    captures="( ( (?P<g%>",
    groups="(?: (?: (?>",
    lookaround=True,
    backreferences=r"\% (?P=g%)",
    conditions="% g%",
    counts=DEFAULT_COUNTS + " {,2} {,}",
    greed="? +",
    oddities=PERL_ODDITIES + r"(?L) (?a) (?u) (?-a: (?P=n) (?(1) \N{DASH} \N{SPACE} \U00110000 \ud83d",
)

JS = Dialect(
    real.js,
    flags="iimsuuvvdg",
    escapes=CONTROLS
    + r"\v \0 \cJ \cj \u00e9 \u212a \u017F \u2028 \u{61} \u{1F600} \ud83d\ude00 \ud83d \ude00"
    r" \012 \101 \a \c1 \k",
    sets=PERL_SETS,
    properties=CATEGORIES + "Letter LC gc=Lu General_Category=Nd Script=Greek sc=Latn scx=Arab Alphabetic Any"
    " ASCII Lowercase Uppercase White_Space Emoji ID_Start Hex_Digit",
    members=r"\b \- \c_ \B \1",
    atoms=". . . . . [^] [] { } ] {,2}",
    anchors=r"^ $ \b \B",
    captures="( ( (?<g%>",
    groups="(?:",
    lookaround=True,
    backreferences=r"\% \k<g%>",
    greed="?",
    oddities=PERL_ODDITIES + r"\u{ \u{110000} \k<n> \q{ \q{a|bc} \p{lu} \p{Greek} \P{RGI_Emoji} !! (?<$>",
)

JAVA = Dialect(
    real.java,
    flags="iimsxudU",
    inline_flags="imsxudU",
    escapes=CONTROLS + r"\a \e \cJ \012 \0101 \00 \u00e9 \u212a \u017F \u2028 \x{61} \x{1F600} \ud83d\ude00"
    r" \# \& \é \Qa.\E \Q]\E",
    sets=PERL_SETS * 2 + r"\h \H \v \V \pL \PL",
    properties=CATEGORIES + "Lower Upper Alpha Digit Alnum Punct Graph Print Blank Cntrl XDigit Space ASCII"
    " IsL IsLu LC LD L1 gc=Ll IsLatin sc=Greek script=Arabic InGreek blk=BasicLatin IsAlphabetic IsLetter"
    " IsLowercase IsUppercase IsTitlecase IsWhite_Space IsPunctuation IsHex_Digit IsDigit IsAlnum IsWord"
    " javaLowerCase javaUpperCase javaWhitespace javaLetterOrDigit",
    members="& ^",
    atoms=r". . . . \R \R } ] \Q\E",
    anchors=r"^ ^ $ $ \A \Z \z \G \b \B",
    captures="( ( (?<g%>",
    groups="(?: (?: (?>",
    lookaround=True,
    backreferences=r"\% \k<g%>",
    greed="? +",
    oddities=PERL_ODDITIES + r"\X \R [\R] \b{g} \k<n> \N{SPACE} \08 \p{lower} \p{Is} [a&&] [&&a] (?<a_b>",
)

PCRE = Dialect(
    real.pcre,
    flags="iimsxUDAuu",
    inline_flags="imsxUnJ",
    escapes=CONTROLS + r"\a \e \cJ \cj \0 \012 \101 \o{141} \xa \x{61} \x{e9} \x{212a} \x{17f} \x{1F600}"
    r" \N{U+E9} \# \é \Qa.\E \Q]\E",
    sets=PERL_SETS * 2 + r"\h \H \v \V \pL \PL",
    properties=CATEGORIES + "L& ^Lu Any Xan Xsp Xps Xwd Xuc Greek Latin Arabic sc:Latn scx=Greek Alphabetic"
    " Lowercase White_Space lu",
    members=PERL_CLASSES + r"\b \1 \8 \E [",
    atoms=r". . . . . \N \R \R (?#c) { } ] {,2} \Q\E \E (?^) (?xx) (*FAIL)",
    anchors=r"^ ^ ^ $ $ $ \A \Z \z \G \b \b \B \K [[:<:]] [[:>:]]",
    captures="( ( ( (?<g%> (?P<g%> (?'g%'",
    groups="(?: (?: (?: (?> (?> (?| (*atomic: (*pla: (*negative_lookahead:",
    lookaround=True,
    backreferences=r"\% \% \g% \g{%} \g{-1} \k<g%> \k{g%} \k'g%' (?P=g%)",
    conditions="% % <g%> g% -1 ?=a ?!b ?<=a",
    greed="? +",
    oddities=PERL_ODDITIES
    + r"\X \C \R [\R] [\N] \o \o{8} \x{d800} \L \U (?R) (?1) (?&n) (?(DEFINE) (?C1) (?*"
    r" (*ACCEPT) (*SKIP) (*UCP) (*UTF) (*CRLF) (*ANY) (*BSR_ANYCRLF) (*F) (?(1) {65536}",
)

RE2 = Dialect(
    real.re2,
    flags="iimsU",
    inline_flags="imsU",
    escapes=CONTROLS + r"\a \v \0 \012 \101 \x{61} \x{212a} \x{17f} \x{1F600} \# \_",
    sets=PERL_SETS * 2 + r"\pL \PL \pN",
    properties=CATEGORIES + "C ^Lu Any Greek Latin Arabic",
    members=PERL_CLASSES + "[ &&",
    atoms=r". . . . { } ] {,2} \Qa.\E \Q\E",
    anchors=r"^ $ \A \z \b \B",
    captures="( ( (?P<g%>",
    groups="(?:",
    greed="?",
    oddities=PERL_ODDITIES + r"\C {1001} {01} \p{Cn} \p{LC} \p{greek} \p{Grek} \x{d800}",
)

POSIX = Dialect(
    real.posix,
    domain=r"[\x01-\x09\x0b-\x7f]",
    flags="i",
    members=POSIX_CLASSES + r" \ \w \n [ [.a.] [.-.] [=a=] [.a.]-c",
    atoms=r". . . . \w \W \s \S \. \\ \[ \* \( \) \| \{ \+ \^ \$ \d \n { } ]",
    anchors=r"^ ^ $ $ \b \B \< \> \` \'",
    backreferences=r"\%",
    counts=DEFAULT_COUNTS + " {,2} {,}",
    greed="? + * {2}",
    oddities=r"\1 \< \> (?: (? [. .] [= =] [.ab.] [.space.] [[:word:]] [[:alpha:]-z] [a-c-e] {32768}",
)

GLOB = Dialect(real.glob, modes=("whole",), members=r"\ \d [ * ? ! ^ && ~~ || [:alpha:]", oddities="[! ** /")

LUCENE = Dialect(
    real.lucene,
    modes=("whole",),
    domain=r"[\x00-\ud7ff\ue000-\uffff]",
    escapes=r"\. \\ \- \] \[ \^ \* \( \| \{ \& \~ \@ \# \< \" \a \n \é",
    members='[ . & ~ " @',
    atoms='. . . @ @ # () "" "ab" "a*" "\\" <1-20> <01-10> <0-9> <12-3> <007-11> <0-100> ^ $ > } ]',
    greed="? + * {2}",
    oddities='& ~ @ # " < > <a> <1-> <-1> <1-2 <1-2-3> <+1-2> <1-99999999999>',
)

DIALECTS = {
    "python": PYTHON,
    "js": JS,
    "java": JAVA,
    "pcre": PCRE,
    "re2": RE2,
    "posix": POSIX,
    "glob": GLOB,
    "lucene": LUCENE,
}

# JavaScript forbids more with `u` or `v`, and without them knows no properties.
JS_UNICODE = replace(
    JS,
    escapes=CONTROLS.replace(r"\- ", "")
    + r"\v \0 \cJ \u00e9 \u212a \u017F \u{61} \u{1F600} \ud83d\ude00 \ud83d",
    members=r"\b \-",
    atoms=". . . . [^] []",
)
