//! The letters after the closing slash of a rule: those of Perl, PHP, JavaScript, Snort and Suricata.

use memchr::memchr;

use super::pcre::Flags;

/// Snort's and Suricata's letters that choose the buffer, the position or the limits of a match.
const SCOPE_LETTERS: &[u8] = b"BCDHIKMOPQRSUVWY";

/// The letters that show whose a rule is. Both have `D`, `S` and `U`, with different meanings.
pub(super) const ONLY_PHP: &[u8] = b"uJX";
pub(super) const ONLY_SNORT: &[u8] = b"BCEGHIKMOPQRVWY";

/// A set of [`SCOPE_LETTERS`]. Rules of different scopes do not see the same text.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Scope(u16);

/// What `letters` say, with the meanings of `php` or else of Snort, or the position of an unknown one.
pub(super) fn read(letters: &[u8], php: bool) -> Result<(Flags, Scope), usize> {
    let (mut flags, mut scope) = (Flags::default(), Scope::default());
    for (at, &letter) in letters.iter().enumerate() {
        match (letter, memchr(letter, SCOPE_LETTERS)) {
            (b'D', _) if php => flags.dollar_end_only = true,
            // Greed, speed and the checks of names and escapes have no bearing on which texts match.
            (b'S' | b'U', _) if php => {}
            (b'G' | b'J' | b'X', _) => {}
            (_, Some(bit)) => scope.0 |= 1 << bit,
            (b'A', _) => flags.anchored = true,
            (b'E', _) => flags.dollar_end_only = true,
            (b'g', _) => flags.global = true,
            (b'u', _) => flags.unicode = true,
            _ => *flags.named(letter).ok_or(at)? = true,
        }
    }
    Ok((flags, scope))
}
