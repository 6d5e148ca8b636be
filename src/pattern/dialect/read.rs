//! From a text in some dialect to an expression.

use super::flags::Flags;
use super::kind::Dialect;
use super::reader::Reader;
use super::scanner::{Scanner, Symbols};
use super::syntax::Syntax;
use super::tables::{ANY_PCRE, JAVA, JAVASCRIPT, PCRE, POSIX, PYTHON, RE2, STRICT_JAVASCRIPT};
use crate::budget::Budget;
use crate::error::{Error, Result};
use crate::pattern::assertion::Assertion;
use crate::pattern::chars::Case;
use crate::pattern::encoding::Encoding;
use crate::pattern::expr::Expr;
use crate::pattern::limits::check_length;
use crate::pattern::lower::Tree;
use crate::pattern::translation::{Combined, PatternOptions, Translation};
use crate::pattern::tree::{Look, Node};
use crate::pattern::{chars::CharSet, rust};

const RUST: Syntax = Syntax {
    letters: &[('R', Flags::UNIX_LINES, true), ('U', Flags::UNGREEDY, true)],
    outer: "imsxRU",
    ..PCRE
};
const GLOB: Syntax =
    Syntax { letters: &[('p', Flags::PATHS, true)], outer: "ip", case: [Case::Simple; 2], ..PCRE };
const LUCENE: Syntax = Syntax { outer: "i", case: [Case::Ascii; 2], ..PCRE };

/// A dialect with its flags.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Grammar {
    /// `None` for the rules of a file that names no dialect.
    dialect: Option<Dialect>,
    flags: Flags,
}

impl Grammar {
    /// `dialect` with the flags that `letters` name.
    pub(crate) fn new(dialect: Dialect, letters: &str) -> Result<Self> {
        let syntax = Grammar { dialect: Some(dialect), flags: Flags::NONE }.syntax();
        let switch = |flags: Flags, letter: char| {
            let known = syntax.outer;
            syntax.switch(flags, (letter, true), known).ok_or_else(|| {
                Error::input(format!("`{letter}` is no flag of the dialect `{dialect}`, which has `{known}`"))
            })
        };
        let mut flags = letters.chars().try_fold(syntax.initial, switch)?;
        if let Some(pair) =
            ["uv", "au"].iter().find(|pair| pair.chars().all(|letter| letters.contains(letter)))
        {
            return Err(Error::input(format!("the flags `{pair}` exclude each other")));
        }
        if flags.has(Flags::CODE_POINTS | Flags::IGNORE_CASE) {
            flags = flags | Flags::WIDE_CLASSES;
        }
        Ok(Grammar { dialect: Some(dialect), flags })
    }

    /// PCRE over bytes, as far as its versions agree.
    pub(crate) fn of_rule(flags: Flags) -> Self {
        Grammar { dialect: None, flags: flags | ANY_PCRE.initial }
    }

    fn syntax(self) -> Syntax {
        match self.dialect {
            None => ANY_PCRE,
            Some(Dialect::Rust) => RUST,
            Some(Dialect::Python) => PYTHON,
            Some(Dialect::JavaScript) if self.flags.has(Flags::CODE_POINTS) => STRICT_JAVASCRIPT,
            Some(Dialect::JavaScript) => JAVASCRIPT,
            Some(Dialect::Java) => JAVA,
            Some(Dialect::Pcre) => PCRE,
            Some(Dialect::Re2) => RE2,
            Some(Dialect::Posix) => POSIX,
            Some(Dialect::Glob) => GLOB,
            Some(Dialect::Lucene) => LUCENE,
        }
    }

    /// The words that `text` matches.
    pub(crate) fn read(self, text: &[u8], options: PatternOptions, budget: &Budget) -> Result<Combined> {
        check_length(text.len())?;
        match self.dialect {
            Some(Dialect::Rust) => self.read_rust(text, options, budget).map(Combined::from),
            Some(dialect @ (Dialect::JavaScript | Dialect::Java | Dialect::Lucene)) if options.bytes => {
                Err(Error::input(format!("the dialect `{dialect}` has no patterns over bytes")))
            }
            Some(Dialect::Pcre) if options.bytes && self.flags.has(Flags::WIDE_CLASSES) => {
                Grammar { flags: self.flags | Flags::UTF8, ..self }.read_tabled(text, options, budget)
            }
            _ => self.read_tabled(text, options, budget),
        }
    }

    /// An error names the dialects that read what Rust's does not.
    fn read_rust(self, text: &[u8], options: PatternOptions, budget: &Budget) -> Result<Translation> {
        let pattern = str::from_utf8(text).map_err(|_| Error::input("this pattern must be UTF-8"))?;
        let is_on = |flags| self.flags.has(flags);
        let flags =
            [Flags::IGNORE_CASE, Flags::MULTI_LINE, Flags::DOT_ALL, Flags::UNIX_LINES, Flags::IGNORE_SPACE]
                .map(is_on);
        let fault = match rust::parse(pattern, flags, options.bytes, budget) {
            Ok((expr, sets)) => return Ok(Translation::new(expr, sets, options)),
            Err(Error::Input(fault)) => fault,
            Err(other) => return Err(other),
        };
        let reads = |dialect: &Dialect| {
            Self::new(*dialect, "")
                .and_then(|other| other.read(text, options, &budget.with_quota(1 << 22)))
                .is_ok()
        };
        let others = [Dialect::Pcre, Dialect::Python, Dialect::JavaScript, Dialect::Java, Dialect::Re2];
        let others = Vec::from_iter(others.into_iter().filter(reads).map(|dialect| format!("`{dialect}:`")));
        Err(if others.is_empty() {
            fault
        } else {
            fault.advising(&format!("in place of `re:`, {} would read it", others.join(" or ")))
        }
        .into())
    }

    fn read_tabled(self, text: &[u8], mut options: PatternOptions, budget: &Budget) -> Result<Combined> {
        let (is_javascript, code_points) =
            (self.dialect == Some(Dialect::JavaScript), self.flags.has(Flags::CODE_POINTS));
        let (kind, mut encoding) = match (options.bytes, code_points) {
            (true, true) => (Symbols::Characters, Encoding::Utf8),
            (true, false) => (Symbols::Bytes, Encoding::Plain),
            (false, false) if is_javascript => (Symbols::Units, Encoding::Surrogates),
            (false, _) => (Symbols::Characters, Encoding::Plain),
        };
        budget.reserve(text.len() * 2 * size_of::<Node>())?;
        let (scanner, (sets, open, names, spelled)) = (Scanner::new(text, kind)?, Default::default());
        let foreseen =
            if is_javascript { count_groups(text, self.flags.has(Flags::CLASS_SETS)) } else { (0, false) };
        let (syntax, flags, meter) = (self.syntax(), self.flags, budget.meter());
        let mut reader = Reader {
            scanner,
            syntax,
            flags,
            sets,
            groups: 0,
            open,
            names,
            foreseen,
            in_look: false,
            dangles: None,
            collates: false,
            has_astral: false,
            spelled,
            meter,
        };
        let mut root = match self.dialect {
            Some(Dialect::Glob) => reader.glob(0),
            Some(Dialect::Lucene) => reader.lucene(),
            _ => reader.pattern(),
        }?;
        if flags.has(Flags::ANCHORED) {
            root = Node::Sequence(vec![Node::Assert(Assertion::START), root]);
        }
        // Java and JavaScript can also stand between the two code units of a character.
        let looks = |node: &Node| {
            matches!(node, Node::Look(..)) || matches!(node, Node::Assert(own) if own.holds_between_others())
        };
        let may_start_inside = || options.search && root.nodes().any(looks);
        if encoding == Encoding::Surrogates && !reader.sets.meet((0xD800, 0xDFFF)) && !may_start_inside() {
            encoding = Encoding::Plain;
        } else if is_javascript && code_points && root.width().0 == 0 && may_start_inside() {
            encoding = Encoding::Marked { reads_halves: false };
        } else if self.dialect == Some(Dialect::Java) {
            let steps_back =
                root.nodes().any(|node| matches!(node, Node::Look(_, Look { units: Some(_), .. })));
            if steps_back && reader.sets.meet((0xD800, u32::MAX)) || !reader.has_astral && may_start_inside()
            {
                encoding = Encoding::Marked { reads_halves: true };
            }
            if encoding != Encoding::Plain && reader.has_astral {
                let mark = Box::new(reader.one_of(CharSet::of([(0xDC00, 0xDFFF)]))?);
                root = Node::Sequence(vec![Node::Look(mark, Look::new(false, true)), root]);
            }
        }
        // A text that is not UTF-8 throughout never matches, and a complement cannot be padded later.
        let is_boolean = self.dialect == Some(Dialect::Lucene);
        if options.search && (encoding == Encoding::Utf8 || is_boolean) {
            let around = reader.one_of(CharSet::all())?.repeat(0, Expr::UNBOUNDED);
            (root, options.search) = (Node::Sequence(vec![around.clone(), root, around]), false);
        }
        let Reader { scanner, sets, names, .. } = reader;
        let tree = Tree { root, sets, names, habits: syntax.habits, encoding };
        tree.lower(options, &|at, cause| scanner.fault(at, cause), budget)
    }
}

/// The capturing groups of a JavaScript pattern, and whether one has a name.
fn count_groups(text: &[u8], classes_nest: bool) -> (u32, bool) {
    let (mut rest, mut groups, mut has_name, mut depth) = (text, 0, false, 0u32);
    while let [first, tail @ ..] = rest {
        rest = tail;
        match (first, tail) {
            (b'\\', [_, tail @ ..]) => rest = tail,
            (b'[', _) if depth == 0 || classes_nest => depth += 1,
            (b']', _) => depth = depth.saturating_sub(1),
            (b'(', [b'?', b'<', b'=' | b'!', ..]) => {}
            (b'(', [b'?', b'<', ..]) if depth == 0 => (groups, has_name) = (groups + 1, true),
            (b'(', [b'?', ..]) => {}
            (b'(', _) if depth == 0 => groups += 1,
            _ => {}
        }
    }
    (groups, has_name)
}
