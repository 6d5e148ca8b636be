//! Assertions such as `^` and `\b`, as tables over the symbols on either side of a position.

use std::sync::LazyLock;

use regex_syntax::hir::Look;

use super::chars::{CharSet, LATEST};
use crate::alphabet::Range;

/// All that an assertion can see of the symbol on one side of it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Context {
    Other,
    /// There is no symbol: the word begins or ends here.
    Nothing,
    AsciiWord,
    /// A word character beyond ASCII.
    UnicodeWord,
    CarriageReturn,
    LineFeed,
    /// A line feed that ends the word. Whatever holds beside a line feed holds beside this one.
    LastLineFeed,
}

use Context::{AsciiWord, CarriageReturn, LastLineFeed, LineFeed, Nothing, Other, UnicodeWord};

/// A set of contexts, one bit for each.
pub(super) type Contexts = u8;

impl Context {
    pub(super) const COUNT: usize = 7;
    pub(super) const ANY: Contexts = (1 << Self::COUNT) - 1;
    /// The contexts whose symbols are listed. All other symbols are [`Other`].
    pub(super) const LISTED: [Context; 4] = [AsciiWord, UnicodeWord, CarriageReturn, LineFeed];
    pub(super) const ALL: [Context; Self::COUNT] =
        [Other, Nothing, AsciiWord, UnicodeWord, CarriageReturn, LineFeed, LastLineFeed];

    pub(super) const fn bit(self) -> Contexts {
        1 << self as u8
    }

    /// The first context that none of `distinctions` tells from this one.
    pub(super) fn representative(self, distinctions: Distinctions) -> Context {
        let told_apart = (distinctions >> (8 * self as u8)) as Contexts;
        if self == LastLineFeed { self } else { Self::ALL[told_apart.trailing_ones() as usize] }
    }
}

/// Which symbols are in the contexts that differ between dialects. `None` stands for Rust's.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(super) struct Members {
    /// Word characters beyond ASCII.
    pub(super) wide_word: Option<Vec<Range>>,
    /// The ends of lines other than a line feed.
    pub(super) returns: Option<Vec<Range>>,
}

impl Members {
    /// The symbols of one of [`Context::LISTED`].
    pub(super) fn of(&self, context: Context) -> &[Range] {
        static BEYOND_ASCII: LazyLock<CharSet> = LazyLock::new(|| CharSet::listed(r"\w--[:ascii:]", LATEST));
        match context {
            AsciiWord => &[(0x30, 0x39), (0x41, 0x5A), (0x5F, 0x5F), (0x61, 0x7A)],
            UnicodeWord => self.wide_word.as_deref().unwrap_or_else(|| BEYOND_ASCII.ranges()),
            CarriageReturn => self.returns.as_deref().unwrap_or(&[(0x0D, 0x0D)]),
            LineFeed => &[(0x0A, 0x0A)],
            Other | Nothing | LastLineFeed => &[],
        }
    }
}

/// For each context, a byte with the contexts that it is told apart from.
pub(super) type Distinctions = u64;

/// For each context before a position, the contexts after it with which the assertion holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Assertion([Contexts; Context::COUNT]);

impl Assertion {
    pub(crate) const START: Self = {
        let mut rows = [0; Context::COUNT];
        rows[Nothing as usize] = Context::ANY;
        Assertion(rows)
    };
    pub(crate) const END: Self = Assertion([Nothing.bit(); Context::COUNT]);
    /// PCRE's `$` and `\Z`: at the end, or before a line feed that is last.
    pub(crate) const END_OF_LAST_LINE: Self = Assertion([Nothing.bit() | LastLineFeed.bit(); Context::COUNT]);

    /// PCRE's `^` with the flag `m`, for which no line starts after a line feed that is last.
    pub(crate) fn start_of_existing_line() -> Self {
        Self::tabulate(|before, after| before == Nothing || (before == LineFeed && after != Nothing))
    }

    /// JavaScript's `^` with the flag `m`, which holds `after` any end of a line, or else its `$`.
    pub(super) fn beside_any_line_end(after: bool) -> Self {
        Self::tabulate(|left, right| {
            matches!(if after { left } else { right }, Nothing | LineFeed | CarriageReturn)
        })
    }

    /// The same, but it does not hold in the empty word.
    pub(super) fn with_some_text(mut self) -> Self {
        self.0[Nothing as usize] &= !Nothing.bit();
        self
    }

    /// Whether it holds between two symbols that are no part of a word or of the end of a line.
    pub(super) fn holds_between_others(self) -> bool {
        self.allows_after(Other) & Other.bit() != 0
    }

    /// The assertion with the meaning that the `regex` crate gives to `look`.
    pub(crate) fn of(look: Look) -> Self {
        let unicode = regex_syntax::hir::LookSet::singleton(look).contains_word_unicode();
        let word = |context| context == AsciiWord || (unicode && context == UnicodeWord);
        Self::tabulate(|before, after| {
            let inside_crlf = before == CarriageReturn && after == LineFeed;
            match look {
                Look::Start => before == Nothing,
                Look::End => after == Nothing,
                Look::StartLF => matches!(before, Nothing | LineFeed),
                Look::EndLF => matches!(after, Nothing | LineFeed),
                Look::StartCRLF => matches!(before, Nothing | LineFeed | CarriageReturn) && !inside_crlf,
                Look::EndCRLF => matches!(after, Nothing | LineFeed | CarriageReturn) && !inside_crlf,
                Look::WordAscii | Look::WordUnicode => word(before) != word(after),
                Look::WordAsciiNegate | Look::WordUnicodeNegate => word(before) == word(after),
                Look::WordStartAscii | Look::WordStartUnicode => !word(before) && word(after),
                Look::WordEndAscii | Look::WordEndUnicode => word(before) && !word(after),
                Look::WordStartHalfAscii | Look::WordStartHalfUnicode => !word(before),
                Look::WordEndHalfAscii | Look::WordEndHalfUnicode => !word(after),
            }
        })
    }

    /// The table of a rule that treats all line feeds alike.
    fn tabulate(holds: impl Fn(Context, Context) -> bool) -> Self {
        let plain = |context| if context == LastLineFeed { LineFeed } else { context };
        Assertion(Context::ALL.map(|before| {
            let holding = Context::ALL.into_iter().filter(|&after| holds(plain(before), plain(after)));
            holding.map(Context::bit).sum()
        }))
    }

    pub(super) fn allows_after(self, before: Context) -> Contexts {
        self.0[before as usize]
    }

    /// Which contexts before a position it tells apart.
    pub(super) fn distinctions(self) -> Distinctions {
        let mut bytes = [0; 8];
        for (byte, row) in bytes.iter_mut().zip(self.0) {
            let differing = Context::ALL.into_iter().filter(|&other| self.allows_after(other) != row);
            *byte = differing.map(Context::bit).sum();
        }
        Distinctions::from_le_bytes(bytes)
    }

    /// Whether `context`, on either side, acts otherwise than [`Other`] does.
    pub(super) fn notices(self, context: Context) -> bool {
        self.allows_after(context) != self.allows_after(Other)
            || self.0.iter().any(|row| (row & context.bit() == 0) != (row & Other.bit() == 0))
    }
}

/// The contexts whose symbols must be in classes of their own. The rest count as [`Other`].
pub(super) fn contexts_told_apart(assertions: &[Assertion]) -> impl Iterator<Item = Context> {
    let noticed = |context| assertions.iter().any(|assertion| assertion.notices(context));
    Context::LISTED
        .into_iter()
        .filter(move |&context| noticed(context) || (context == LineFeed && noticed(LastLineFeed)))
}
