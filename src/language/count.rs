//! A number of words.

use std::fmt;

use num_bigint::BigUint;

/// An exact number of words, of any size. It displays as its decimal digits, or as `infinite`.
///
/// ```
/// let identifiers = lazyfa::Language::pattern("[a-z][a-z0-9]*")?;
/// assert!(identifiers.count(..)?.is_infinite());
/// assert_eq!(identifiers.count(..=2)?.to_u128(), Some(26 + 26 * 36));
/// assert_eq!(identifiers.count(100..=100)?.to_string().len(), 156);
/// # Ok::<(), lazyfa::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Count(pub(crate) Option<BigUint>);

impl Count {
    /// Whether the words never end.
    pub fn is_infinite(&self) -> bool {
        self.0.is_none()
    }

    /// The number, if it is finite and fits.
    pub fn to_u128(&self) -> Option<u128> {
        self.0.as_ref()?.try_into().ok()
    }

    /// The digits of a finite number in base 256, the least first, for a big integer of any library.
    pub fn to_le_bytes(&self) -> Option<Vec<u8>> {
        self.0.as_ref().map(BigUint::to_bytes_le)
    }
}

impl fmt::Display for Count {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.0 {
            Some(number) => number.fmt(f),
            None => f.pad("infinite"),
        }
    }
}
