//! Puts forms together, by the laws that take no search.
//!
//! No constructor looks deeper than its parts, and chains of one operator stay nested. So a term
//! costs time in proportion to its text however deep it is.

use super::form::{EMPTY_WORD, FALSE, Form, Forms, Id, Subject, TRUE};
use super::term::UNBOUNDED;
use super::text::{others, united};

/// A set with more ranges is not copied into a larger one.
const MOST_RANGES: usize = 256;

impl Forms {
    pub(super) fn text(&mut self, codes: &[u32]) -> Id {
        let parts = codes.iter().map(|&code| self.intern(Form::Set(vec![(code, code)]))).collect();
        self.concat(parts)
    }

    pub(super) fn concat(&mut self, mut parts: Vec<Id>) -> Id {
        parts.retain(|&part| part != EMPTY_WORD);
        match parts[..] {
            _ if parts.contains(&FALSE) => FALSE,
            [first, ..] if parts.iter().all(|&part| part == first) => {
                self.repeat(first, parts.len() as u64, parts.len() as u64)
            }
            _ => self.intern(Form::Concat(parts)),
        }
    }

    pub(super) fn repeat(&mut self, mut body: Id, mut min: u64, mut max: u64) -> Id {
        match body {
            _ if min > max => return FALSE,
            FALSE if min > 0 => return FALSE,
            _ if max == 0 || body == FALSE => return EMPTY_WORD,
            _ if body == TRUE || body == EMPTY_WORD || min == 1 && max == 1 => return body,
            _ => {}
        }
        if let Form::Loop(inner, least, most) = self[body] {
            let times = |a: u64, b: u64| u128::from(a) * u128::from(b);
            let exact = |a: u64, b: u64| a.checked_mul(b).filter(|&count| count != UNBOUNDED);
            let highest = if max.max(most) == UNBOUNDED { Some(UNBOUNDED) } else { exact(most, max) };
            // The counts that k and k + 1 copies can reach leave the widest gap at the least k.
            if (min == max || times(least, min + 1) <= times(most, min) + 1)
                && let (Some(lowest), Some(highest)) = (exact(least, min), highest)
            {
                (body, min, max) = (inner, lowest, highest);
            }
        }
        self.intern(Form::Loop(body, min, max))
    }

    pub(super) fn not(&mut self, id: Id) -> Id {
        match (id, &self[id]) {
            (FALSE, _) => TRUE,
            (TRUE, _) => FALSE,
            (_, &Form::Not(inner)) => inner,
            _ => self.intern(Form::Not(id)),
        }
    }

    /// `id` if it `holds`, else its negation.
    pub(super) fn signed(&mut self, id: Id, holds: bool) -> Id {
        if holds { id } else { self.not(id) }
    }

    /// The inverse of [`signed`](Self::signed), for a form that is no negation.
    pub(super) fn unsigned(&self, id: Id) -> (Id, bool) {
        match self[id] {
            Form::Not(inner) => (inner, false),
            _ if id == TRUE => (FALSE, false),
            _ => (id, true),
        }
    }

    pub(super) fn xor(&mut self, a: Id, b: Id) -> Id {
        let ((a, sign), (b, other_sign)) = (self.unsigned(a), self.unsigned(b));
        let bare = match [a.min(b), a.max(b)] {
            _ if a == b => FALSE,
            [FALSE, only] => only,
            parts => self.intern(Form::Xor(parts)),
        };
        self.signed(bare, sign == other_sign)
    }

    /// Chooses between two formulas.
    pub(super) fn ite(&mut self, condition: Id, then: Id, otherwise: Id) -> Id {
        if then == otherwise {
            return then;
        }
        let opposite = self.not(condition);
        let cases =
            vec![self.boolean(true, vec![condition, then]), self.boolean(true, vec![opposite, otherwise])];
        self.boolean(false, cases)
    }

    /// The conjunction of `parts` if `all` of them must hold, else their disjunction.
    pub(super) fn boolean(&mut self, all: bool, mut parts: Vec<Id>) -> Id {
        let (neutral, absorbing) = if all { (TRUE, FALSE) } else { (FALSE, TRUE) };
        self.merge_sets(all, &mut parts);
        // What speaks of one variable goes together, and needs no case split.
        let subject = |forms: &Self, part: Id| forms.facts(part).subject;
        parts.retain(|&part| part != neutral);
        parts.sort_unstable_by_key(|&part| subject(self, part));
        if parts.len() > 2 && subject(self, parts[0]) != subject(self, parts[parts.len() - 1]) {
            let together =
                |&a: &Id, &b: &Id| subject(self, a) == subject(self, b) && subject(self, a) != Subject::Mixed;
            let groups = Vec::from_iter(parts.chunk_by(together));
            parts = groups.into_iter().map(|group| self.boolean(all, group.to_vec())).collect();
        }
        parts.sort_unstable();
        parts.dedup();
        let cancels =
            |&part: &Id| matches!(self[part], Form::Not(inner) if parts.binary_search(&inner).is_ok());
        match parts[..] {
            _ if parts.contains(&absorbing) || parts.iter().any(cancels) => absorbing,
            [] => neutral,
            [only] => only,
            _ => self.intern(if all { Form::And(parts) } else { Form::Or(parts) }),
        }
    }

    /// Makes one of the sets of characters and their complements among `parts`.
    fn merge_sets(&mut self, all: bool, parts: &mut Vec<Id>) {
        // In a conjunction: the characters that some part rules out, and whether one asks for a character.
        let (mut excluded, mut is_confined, count) = (Vec::new(), false, parts.len());
        parts.retain(|&part| {
            let (bare, sign) = self.unsigned(part);
            let Form::Set(ranges) = &self[bare] else { return true };
            if ranges.len() > MOST_RANGES {
                return true;
            }
            is_confined |= sign == all;
            if sign == all {
                excluded.extend(others(ranges))
            } else {
                excluded.extend(ranges)
            }
            false
        });
        if parts.len() < count {
            let excluded = united(excluded);
            let set = self.intern(Form::Set(if is_confined { others(&excluded) } else { excluded }));
            parts.push(self.signed(set, is_confined == all));
        }
    }

    pub(super) fn inhabited(&mut self, language: Id) -> Id {
        match language {
            FALSE => FALSE,
            _ if self.facts(language).shortest.is_some() => TRUE,
            _ => self.intern(Form::Inhabited(language)),
        }
    }
}
