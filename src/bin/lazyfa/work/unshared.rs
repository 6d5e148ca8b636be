//! Warns of an operand whose symbols no other has. The work is linear in the operands' names.

use std::cell::LazyCell;

use ahash::AHashMap;
use lazyfa::{Alphabet, AlphabetKind, Language, printable};

/// The warning about the first of `operands` that shares no symbol, or no variable, with any other.
pub(crate) fn warning<'a, N: ToString>(operands: impl Iterator<Item = (N, &'a Language)>) -> Option<String> {
    let alphabets = operands.filter_map(|(name, language)| Some((name, language.alphabet()?)));
    let named: Vec<(N, Alphabet)> = alphabets.filter(|(_, own)| own.names().next().is_some()).collect();
    let kind = named.get(1)?.1.kind();
    if named.iter().any(|(_, own)| own.kind() != kind || own.is_open()) {
        return None;
    }
    let owners = LazyCell::new(|| {
        let mut owners = AHashMap::<&str, usize>::new();
        named.iter().flat_map(|(_, own)| own.names()).for_each(|name| *owners.entry(name).or_default() += 1);
        owners
    });
    let shares = |at: usize| {
        // A neighbour nearly always settles it, and then large alphabets are not hashed.
        let (own, next) = (&named[at].1, &named[(at + 1) % named.len()].1);
        own.names().next() == next.names().next()
            || (kind == AlphabetKind::Names && own.names().any(|name| next.contains(name)))
            || own.names().any(|name| owners[name] > 1)
    };
    let at = (0..named.len()).find(|&at| !shares(at))?;
    let what = if kind == AlphabetKind::Bits { "variable" } else { "symbol" };
    let others = if let [a, b] = &named[..] { [b, a][at].0.to_string() } else { "the others".into() };
    let name = named[at].0.to_string();
    Some(printable(&format!("{name} shares no {what} with {others}; do they name them in different ways?")))
}
