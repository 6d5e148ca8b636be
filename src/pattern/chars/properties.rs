//! The names that each engine takes in `\p{...}` and `[:name:]`.
//!
//! Each function gives the members in the syntax of the `regex` crate, for [`CharSet::named`], which
//! fails on a script or category that does not exist.

use super::set::{CharSet, LATEST};

/// A name, and whether the flags ask for classes beyond ASCII and for ignoring case.
#[derive(Clone, Copy)]
pub(in crate::pattern) struct Request<'a> {
    pub(in crate::pattern) name: &'a str,
    pub(in crate::pattern) wide: bool,
    pub(in crate::pattern) ignore_case: bool,
}

pub(in crate::pattern) type Lookup = fn(Request<'_>) -> Option<String>;

const CATEGORIES: &str = "C Cc Cf Cn Co Cs L Ll Lm Lo Lt Lu M Mc Me Mn N Nd Nl No P Pc Pd Pe Pf Pi Po Ps S Sc Sk \
    Sm So Z Zl Zp Zs";

const LONG_CATEGORIES: &str = "LC cntrl digit punct Other Control Format Unassigned Private_Use Surrogate Letter \
    Cased_Letter Lowercase_Letter Modifier_Letter Other_Letter Titlecase_Letter Uppercase_Letter Mark Combining_Mark \
    Spacing_Mark Enclosing_Mark Nonspacing_Mark Number Decimal_Number Letter_Number Other_Number Punctuation \
    Connector_Punctuation Dash_Punctuation Close_Punctuation Final_Punctuation Initial_Punctuation Other_Punctuation \
    Open_Punctuation Symbol Currency_Symbol Modifier_Symbol Math_Symbol Other_Symbol Separator Line_Separator \
    Paragraph_Separator Space_Separator";

const BINARY: &str = "ASCII Any Assigned ASCII_Hex_Digit AHex Alphabetic Alpha Bidi_Control Bidi_C Bidi_Mirrored \
    Bidi_M Case_Ignorable CI Cased Changes_When_Casefolded CWCF Changes_When_Casemapped CWCM Changes_When_Lowercased \
    CWL Changes_When_Titlecased CWT Changes_When_Uppercased CWU Dash Default_Ignorable_Code_Point DI Deprecated Dep \
    Diacritic Dia Emoji Emoji_Component EComp Emoji_Modifier EMod Emoji_Modifier_Base EBase Emoji_Presentation EPres \
    Extended_Pictographic ExtPict Extender Ext Grapheme_Base Gr_Base Grapheme_Extend Gr_Ext Hex_Digit Hex \
    IDS_Binary_Operator IDSB IDS_Trinary_Operator IDST ID_Continue IDC ID_Start IDS Ideographic Ideo Join_Control \
    Join_C Logical_Order_Exception LOE Lowercase Lower Math Noncharacter_Code_Point NChar Pattern_Syntax Pat_Syn \
    Pattern_White_Space Pat_WS Quotation_Mark QMark Radical Regional_Indicator RI Sentence_Terminal STerm Soft_Dotted \
    SD Terminal_Punctuation Term Unified_Ideograph UIdeo Uppercase Upper Variation_Selector VS White_Space space \
    WSpace XID_Continue XIDC XID_Start XIDS";

pub(in crate::pattern) const JAVA_WORD: &str = r"\p{Alphabetic}\pM\p{Nd}\p{Pc}\p{Join_C}";
pub(in crate::pattern) const PCRE_SPACE: &str = r"\pZ\t-\r\x85\u180E";
pub(in crate::pattern) const BLANK: &str = r"\p{Zs}\t\u180E";
const CASED: &str = r"\p{Lu}\p{Ll}\p{Lt}";
const JAVA_CASED: &str = r"\p{Lowercase}\p{Uppercase}\p{Lt}";

/// Without case, blanks, hyphens and underscores.
fn loose(name: &str) -> String {
    name.chars().filter(|c| !" _-".contains(*c)).map(|c| c.to_ascii_lowercase()).collect()
}

fn among(list: &str, name: &str) -> bool {
    list.split(' ').any(|known| known == name)
}

fn category(name: &str) -> String {
    // No word holds a surrogate.
    if matches!(name, "Cs" | "Surrogate") { "a&&b".into() } else { format!(r"\p{{gc={name}}}") }
}

/// The script of a `name` that has only the characters of one.
fn script(property: &str, name: &str) -> Option<String> {
    let is_plain =
        name.chars().all(|c| c.is_ascii_alphabetic() || c == '_') && !loose(name).starts_with("is");
    is_plain.then(|| format!(r"\p{{{property}={name}}}"))
}

/// As [`script`], if each word of the name is spelled as Unicode does.
fn exact_script(property: &str, name: &str) -> Option<String> {
    let is_capitalised = |word: &str| {
        word.split_at_checked(1).is_some_and(|(first, rest)| first != loose(first) && rest == loose(rest))
    };
    script(property, name).filter(|_| name == "SignWriting" || name.split('_').all(is_capitalised))
}

pub(in crate::pattern) fn none(_: Request<'_>) -> Option<String> {
    None
}

pub(in crate::pattern) fn javascript(Request { name, .. }: Request<'_>) -> Option<String> {
    let general = |name| (among(CATEGORIES, name) || among(LONG_CATEGORIES, name)).then(|| category(name));
    match name.split_once('=') {
        Some(("General_Category" | "gc", value)) => general(value),
        Some(("Script" | "sc", value)) => exact_script("sc", value),
        Some(("Script_Extensions" | "scx", value)) => exact_script("scx", value),
        Some(_) => None,
        None => general(name).or_else(|| among(BINARY, name).then(|| format!(r"\p{{{name}}}"))),
    }
}

pub(in crate::pattern) fn re2(Request { name, .. }: Request<'_>) -> Option<String> {
    match name {
        "Any" => Some(r"\p{Any}".into()),
        "C" => Some(r"\p{Cc}\p{Cf}\p{Co}".into()),
        _ if among(CATEGORIES, name) => (name != "Cn").then(|| category(name)),
        // It knows no script by its code of four letters.
        _ if name.len() == 4 && !among("Ahom Cham Lisu Miao Modi Newa Thai Toto", name) => None,
        _ => exact_script("sc", name),
    }
}

/// What all versions of PCRE agree on.
pub(in crate::pattern) fn any_pcre(Request { name, ignore_case, .. }: Request<'_>) -> Option<String> {
    match name {
        "Lu" | "Ll" | "Lt" if ignore_case => None,
        "Any" => Some(r"\p{Any}".into()),
        "L&" | "Lc" => Some(CASED.into()),
        _ => among(CATEGORIES, name).then(|| category(name)),
    }
}

pub(in crate::pattern) fn pcre(Request { name, .. }: Request<'_>) -> Option<String> {
    let name = loose(name);
    // PCRE lacks the first, and has other members for the second than Unicode gives it.
    let is_known = |known: &&str| loose(known) == name && !among("Assigned Bidi_Mirrored Bidi_M", known);
    let find = |list: &'static str| list.split(' ').find(is_known);
    let extended = |name| Some(script("sc", name)? + &script("scx", name)?);
    match (&*name, name.split_once([':', '='])) {
        (_, Some(("sc" | "script", value))) => script("sc", value),
        (_, Some(("scx" | "scriptextensions", value))) => extended(value),
        ("l&" | "lc", _) => Some(CASED.into()),
        ("xan", _) => Some(r"\pL\pN".into()),
        ("xwd", _) => Some(r"\pL\pN_".into()),
        ("xsp" | "xps", _) => Some(PCRE_SPACE.into()),
        ("xuc", _) => Some(r"$@`\xA0-\u{10FFFF}".into()),
        _ => find(CATEGORIES)
            .map(category)
            .or(find(BINARY).map(|name| format!(r"\p{{{name}}}")))
            .or(extended(&name)),
    }
}

/// The classes of the C locale.
pub(in crate::pattern) fn posix(Request { name, ignore_case, .. }: Request<'_>) -> Option<String> {
    let name = if ignore_case && matches!(name, "lower" | "upper") { "alpha" } else { name };
    among("alnum alpha blank cntrl digit graph lower print punct space upper xdigit", name)
        .then(|| format!("[:{name}:]"))
}

/// With the two that Perl adds, and with Unicode's members if they are asked for.
pub(in crate::pattern) fn perl_posix(request @ Request { name, wide, .. }: Request<'_>) -> Option<String> {
    let members = match name {
        "ascii" => "[:ascii:]",
        "word" if !wide => "[:word:]",
        _ if !wide => return posix(request),
        "alnum" => r"\pL\pN",
        "alpha" => r"\pL",
        "blank" => BLANK,
        "cntrl" => r"\p{Cc}",
        "digit" => r"\p{Nd}",
        "graph" => r"\pL\pM\pN\pP\pS\p{Cf}--\u061C\u180E\u2066-\u2069",
        "lower" => r"\p{Ll}",
        "print" => r"\pL\pM\pN\pP\pS\p{Cf}\p{Zs}--\u061C\u2066-\u2069",
        "punct" => r"\pP[:punct:]",
        "space" => PCRE_SPACE,
        "upper" => r"\p{Lu}",
        "word" => r"\pL\pN_",
        "xdigit" => "[:xdigit:]",
        _ => return None,
    };
    Some(members.into())
}

/// As of PCRE2 10.43, and without what versions disagree on when case is ignored.
pub(in crate::pattern) fn later_perl_posix(request: Request<'_>) -> Option<String> {
    match request.name {
        "lower" | "upper" if request.wide && request.ignore_case => None,
        "word" if request.wide => Some(r"\pL\pN\p{Mn}\p{Pc}".into()),
        "xdigit" if request.wide => Some(r"[:xdigit:]\uFF10-\uFF19\uFF21-\uFF26\uFF41-\uFF46".into()),
        _ => perl_posix(request),
    }
}

pub(in crate::pattern) fn java(request @ Request { name, wide, .. }: Request<'_>) -> Option<String> {
    let about = |name| Request { name, ..request };
    if let Some((property, value)) = name.split_once('=') {
        return match &*property.to_ascii_lowercase() {
            "sc" | "script" => script("sc", value),
            "blk" | "block" => block(value),
            "gc" | "general_category" => java_category(about(value)),
            _ => None,
        };
    }
    match name.split_at_checked(2) {
        Some(("In", name)) => block(name),
        Some(("Is", name)) => {
            let named = java_binary(about(name)).or(java_wide_posix(about(name)));
            named.map(str::to_owned).or(java_category(about(name))).or(script("sc", name))
        }
        _ => java_wide_posix(request).filter(|_| wide).map(str::to_owned).or(java_category(request)),
    }
}

fn java_binary(request @ Request { name, ignore_case, .. }: Request<'_>) -> Option<&'static str> {
    let posix = |name| java_wide_posix(Request { name, ..request });
    match &*name.to_ascii_lowercase() {
        "alphabetic" => posix("alpha"),
        "assigned" => Some(r"\p{Assigned}"),
        "control" => posix("cntrl"),
        "hexdigit" | "hex_digit" => posix("xdigit"),
        "ideographic" => Some(r"\p{Ideographic}"),
        "joincontrol" | "join_control" => Some(r"\p{Join_C}"),
        "letter" => Some(r"\pL"),
        "lowercase" => posix("lower"),
        "noncharactercodepoint" | "noncharacter_code_point" => Some(r"\p{NChar}"),
        "punctuation" => posix("punct"),
        "titlecase" => Some(if ignore_case { JAVA_CASED } else { r"\p{Lt}" }),
        "uppercase" => posix("upper"),
        "whitespace" | "white_space" => posix("space"),
        "word" => Some(JAVA_WORD),
        _ => None,
    }
}

fn java_wide_posix(Request { name, ignore_case, .. }: Request<'_>) -> Option<&'static str> {
    Some(match &*name.to_ascii_lowercase() {
        "lower" | "upper" if ignore_case => JAVA_CASED,
        "alnum" => r"\p{Alphabetic}\p{Nd}",
        "alpha" => r"\p{Alphabetic}",
        "blank" => r"\p{Zs}\t",
        "cntrl" => r"\p{Cc}",
        "digit" => r"\p{Nd}",
        "graph" => r"\pL\pM\pN\pP\pS\p{Cf}\p{Co}",
        "lower" => r"\p{Lowercase}",
        "print" => r"\pL\pM\pN\pP\pS\p{Cf}\p{Co}\p{Zs}",
        "punct" => r"\pP",
        "space" => r"\p{White_Space}",
        "upper" => r"\p{Uppercase}",
        "xdigit" => r"\p{Nd}\p{Hex}",
        _ => return None,
    })
}

fn java_category(request @ Request { name, ignore_case, .. }: Request<'_>) -> Option<String> {
    const IGNORABLE: &str = r"\x00-\x08\x0E-\x1B\x7F-\x9F\p{Cf}";
    let members = match name {
        "Lu" | "Ll" | "Lt" if ignore_case => CASED,
        _ if among(CATEGORIES, name) => return Some(category(name)),
        _ if among("Alnum Alpha Blank Cntrl Digit Graph Lower Print Punct Space Upper XDigit", name) => {
            return posix(Request { name: &loose(name), ..request });
        }
        "LC" => CASED,
        "LD" | "javaLetterOrDigit" => r"\pL\p{Nd}",
        "L1" => r"\x00-\xFF",
        "all" => r"\p{Any}",
        "ASCII" => "[:ascii:]",
        "javaLowerCase" | "javaUpperCase" | "javaTitleCase" | "javaAlphabetic" | "javaIdeographic"
        | "javaLetter" => java_binary(Request { name: &name[4..], ..request })?,
        "javaDigit" => r"\p{Nd}",
        "javaDefined" => r"\p{Assigned}",
        "javaJavaIdentifierStart" => r"\pL\p{Nl}\p{Sc}\p{Pc}",
        "javaJavaIdentifierPart" => {
            return Some(format!(r"\pL\p{{Nl}}\p{{Sc}}\p{{Pc}}\p{{Nd}}\p{{Mc}}\p{{Mn}}{IGNORABLE}"));
        }
        "javaUnicodeIdentifierStart" => r"\p{IDS}\u2E2F",
        "javaUnicodeIdentifierPart" => return Some(format!(r"\p{{IDC}}\u2E2F{IGNORABLE}")),
        "javaIdentifierIgnorable" => IGNORABLE,
        "javaSpaceChar" => r"\pZ",
        "javaWhitespace" => r"\pZ\t-\r\x1C-\x1F--\xA0\u2007\u202F",
        "javaISOControl" => r"\p{Cc}",
        "javaMirrored" => r"\p{Bidi_M}",
        _ => return None,
    };
    Some(members.into())
}

/// A block by Unicode's name, or by an older one that Java keeps.
fn block(name: &str) -> Option<String> {
    let name = loose(name);
    let name = match &*name {
        "greek" => "greekandcoptic",
        "cyrillicsupplementary" => "cyrillicsupplement",
        "combiningmarksforsymbols" => "combiningdiacriticalmarksforsymbols",
        "highsurrogates" | "highprivateusesurrogates" | "lowsurrogates" => return Some(category("Cs")),
        name => name,
    };
    // A block is a multiple of sixteen long, and begins at one.
    let assigned = CharSet::listed(r"\p{Assigned}", LATEST);
    let probes = assigned.ranges().iter().flat_map(|&(first, last)| (first..=last).step_by(16).chain([last]));
    let (mut blocks, mut last) =
        (probes.filter_map(|code| unicode_blocks::find_unicode_block(char::from_u32(code)?)), None);
    let block = blocks
        .find(|block| last.replace(block.start()) != Some(block.start()) && loose(block.name()) == name)?;
    Some(format!(r"\x{{{:X}}}-\x{{{:X}}}", block.start(), block.end()))
}
