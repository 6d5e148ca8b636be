//! The pairs of rules that share a word.
//!
//! Where rules match anywhere in a text, nearly all pairs do, and a word of one beside a word of
//! the other shows it. So a few such guesses are tried on both rules before any search.

use super::auditor::Auditor;
use super::findings::{Overlap, Question};
use super::matcher::Matcher;
use super::subject::Subject;
use crate::budget::{Budget, Run};

/// The parts of each guess at a word that the rules at `a` and `b` share, in either order.
fn guesses(peers: &[Subject], a: usize, b: usize) -> [[&[u8]; 3]; 6] {
    let (first, second) = (&peers[a.min(b)].samples[0][..], &peers[a.max(b)].samples[0][..]);
    [
        [first, b"", b""],
        [second, b"", b""],
        [first, b"", second],
        [second, b"", first],
        [first, b"\n", second],
        [second, b"\n", first],
    ]
}

/// For each of `peers`, a bit for each guess about it and the rule at `own` that this rule matches.
fn matched_guesses(own: usize, peers: &[Subject], budget: &Budget) -> Run<Vec<u8>> {
    budget.check()?;
    let counting = budget.with_quota(u64::MAX);
    let mut matcher = Matcher::new(&peers[own], &counting)?;
    let mut row = vec![0; peers.len()];
    for (other, bits) in row.iter_mut().enumerate() {
        for (bit, parts) in guesses(peers, own, other).iter().enumerate() {
            *bits |= u8::from(matcher.matches(parts)? == Some(true)) << bit;
        }
    }
    Ok(row)
}

/// Appends the overlaps among `peers` to `found`.
pub(super) fn find(peers: &[Subject], auditor: &Auditor<'_>, found: &mut Vec<Overlap>) -> Run<()> {
    auditor.budget.reserve(peers.len().saturating_mul(peers.len()))?;
    let matched = auditor.map(peers.len(), |own| matched_guesses(own, peers, auditor.budget));
    let matched: Vec<Vec<u8>> = matched.into_iter().collect::<Run<_>>()?;
    for (a, first) in peers.iter().enumerate() {
        auditor.budget.check()?;
        let row = auditor.map(peers.len() - a - 1, |offset| {
            let b = a + 1 + offset;
            let (second, good) = (&peers[b], matched[a][b] & matched[b][a]);
            let ask = |budget: &Budget| auditor.shared_word(first, second, budget);
            let text = match guesses(peers, a, b).get(good.trailing_zeros() as usize) {
                Some(parts) => parts.concat(),
                None => auditor.decide(first, Question::Overlaps(second.line), ask)??,
            };
            Some(Overlap { lines: [first.line, second.line], text })
        });
        auditor.budget.grow(found, row.len())?;
        found.extend(row.into_iter().flatten());
    }
    Ok(())
}
