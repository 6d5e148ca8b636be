//! The letters after the closing slash of a rule: those of Perl, PHP, JavaScript, Snort and Suricata.

use memchr::memchr;

use crate::pattern::Flags;

/// Snort's and Suricata's letters that choose the buffer, the position or the limits of a match.
const BUFFER_LETTERS: &[u8] = b"BCDHIKMOPQRSUVWY";

/// The letters that show whose a rule is. Both have `D`, `S` and `U`, with different meanings.
pub(super) const ONLY_PHP: &[u8] = b"uJX";
pub(super) const ONLY_SNORT: &[u8] = b"BCEGHIKMOPQRVWY";

/// A set of [`BUFFER_LETTERS`]. Rules with different sets do not see the same text.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Buffers(u16);

/// What `letters` say, with the meanings of `php` or else of Snort, or the position of an unknown one.
pub(super) fn read(letters: &[u8], php: bool) -> Result<(Flags, Buffers), usize> {
    let (mut flags, mut buffers) = (Flags::default(), Buffers::default());
    for (at, &letter) in letters.iter().enumerate() {
        flags = flags
            | match (letter, memchr(letter, BUFFER_LETTERS)) {
                (b'D', _) if php => Flags::DOLLAR_END_ONLY,
                (b'U', _) if php => Flags::UNGREEDY,
                // Speed and the checks of names and escapes have no bearing on which texts match.
                (b'S', _) if php => Flags::NONE,
                (b'J' | b'X', _) => Flags::NONE,
                (_, Some(bit)) => {
                    buffers.0 |= 1 << bit;
                    Flags::NONE
                }
                (b'A', _) => Flags::ANCHORED,
                (b'E', _) => Flags::DOLLAR_END_ONLY,
                (b'G', _) => Flags::UNGREEDY,
                (b'g', _) => Flags::GLOBAL,
                (b'i', _) => Flags::IGNORE_CASE,
                (b'm', _) => Flags::MULTI_LINE,
                (b's', _) => Flags::DOT_ALL,
                (b'u', _) => Flags::UTF8,
                (b'x', _) => Flags::IGNORE_SPACE,
                _ => return Err(at),
            };
    }
    Ok((flags, buffers))
}
