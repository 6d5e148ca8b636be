//! What terms mean, in normal forms of which each distinct one is stored once.
//!
//! Formulas and regular expressions share their Boolean operators. So a formula that speaks of one
//! string variable is, as it stands, the expression for that variable's values. A constant string is
//! the expression for just that string, so joining two copies nothing.

use ahash::AHashMap;

use super::term::{TermId, UNBOUNDED};
use super::text::{LAST, readable};
use crate::alphabet::Range;
use crate::budget::{Meter, Run};

/// A position among [`Forms`]. A form's parts have lower ones.
pub(super) type Id = usize;

/// Also the language without a word.
pub(super) const FALSE: Id = 0;
pub(super) const ANY_CHARACTER: Id = 1;
/// Also the language of all words.
pub(super) const TRUE: Id = 2;
pub(super) const EMPTY_WORD: Id = 3;

/// The most sets in one pattern, which has a copy of a shared part for each use.
pub(super) const LARGEST_PATTERN: u64 = 1 << 18;
const DEEPEST_PATTERN: u32 = 100;
/// The counts of a pattern have to add up without overflow.
const HIGHEST_PATTERN_COUNT: u64 = 1 << 40;

/// A formula of one variable that multiplies out to more cases is split like one of several. A product
/// would begin with a tuple for each case. This also bounds how deep the operators of a language nest.
const WIDEST_LANGUAGE: u32 = 128;

#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) enum Form {
    Set(Vec<Range>),
    Concat(Vec<Id>),
    Loop(Id, u64, u64),
    Prefixes(Id),
    Suffixes(Id),
    Not(Id),
    /// The parts are sorted and distinct, as are those of `Or`.
    And(Vec<Id>),
    Or(Vec<Id>),
    Xor([Id; 2]),
    /// A string variable is in a language.
    In(TermId, Id),
    /// A Boolean variable.
    Flag(TermId),
    /// A language has a word.
    Inhabited(Id),
    Variable(TermId),
    Length(TermId),
    Number(i128),
    /// A condition and two values that are no formulas.
    Ite([Id; 3]),
    /// Some value that is not known, with a number of its own and the term that is to blame.
    Opaque(usize, TermId),
}

impl Form {
    pub(super) fn parts(&self) -> &[Id] {
        match self {
            Form::Concat(parts) | Form::And(parts) | Form::Or(parts) => parts,
            Form::Xor(parts) => parts,
            Form::Ite(parts) => parts,
            Form::Loop(part, ..)
            | Form::Prefixes(part)
            | Form::Suffixes(part)
            | Form::Not(part)
            | Form::In(_, part)
            | Form::Inhabited(part) => std::slice::from_ref(part),
            _ => &[],
        }
    }

    /// Whether `part` has the same associative operator.
    pub(super) fn continues_in(&self, part: &Form) -> bool {
        matches!(
            (self, part),
            (Form::Concat(_), Form::Concat(_)) | (Form::And(_), Form::And(_)) | (Form::Or(_), Form::Or(_))
        )
    }
}

/// What a form speaks of.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Subject {
    Nothing,
    One(TermId),
    /// It cannot be asked about as one language.
    Mixed,
}

#[derive(Clone, Copy)]
pub(super) struct Facts {
    pub(super) subject: Subject,
    /// Whether it can be one pattern.
    pub(super) is_pattern: bool,
    /// Its leaves, each as often as it is used.
    pub(super) size: u64,
    /// The length of the constant string that it is.
    pub(super) length: Option<u64>,
    /// The length of its shortest words, if it has some and [`Forms::shortest_word`] can read one off.
    pub(super) shortest: Option<u64>,
    /// A term in it that has no meaning here.
    pub(super) culprit: Option<TermId>,
    depth: u32,
    /// The cases of its disjunctive normal form, and of its negation's.
    widths: [u32; 2],
}

pub(super) struct Forms {
    forms: Vec<(Form, Facts)>,
    ids: AHashMap<Form, Id>,
}

impl std::ops::Index<Id> for Forms {
    type Output = Form;

    fn index(&self, id: Id) -> &Form {
        &self.forms[id].0
    }
}

impl Default for Forms {
    fn default() -> Self {
        let mut forms = Forms { forms: Vec::new(), ids: AHashMap::new() };
        let all = Form::Loop(ANY_CHARACTER, 0, UNBOUNDED);
        for form in [Form::Set(Vec::new()), Form::Set(vec![(0, LAST)]), all, Form::Concat(Vec::new())] {
            forms.intern(form);
        }
        forms
    }
}

impl Forms {
    pub(super) fn len(&self) -> usize {
        self.forms.len()
    }

    pub(super) fn facts(&self, id: Id) -> &Facts {
        &self.forms[id].1
    }

    pub(super) fn intern(&mut self, form: Form) -> Id {
        if let Some(&id) = self.ids.get(&form) {
            return id;
        }
        self.forms.push((form.clone(), self.facts_of(&form)));
        self.ids.insert(form, self.forms.len() - 1);
        self.forms.len() - 1
    }

    /// A shortest word of a form with a known [`Facts::shortest`], such as a constant string.
    pub(super) fn shortest_word(&self, id: Id, meter: &mut Meter<'_>) -> Run<Vec<u32>> {
        let length = |id: Id| self.facts(id).shortest.expect("each part that is read has a word");
        let (mut codes, mut stack) = (Vec::new(), vec![(id, 1)]);
        meter.budget().grow(&mut codes, length(id).min(1 << 48) as usize)?;
        while let Some((id, copies)) = stack.pop() {
            meter.tick(4 + self[id].parts().len())?;
            if length(id) == 0 {
                continue;
            }
            stack.extend((copies > 1).then(|| (id, copies - 1)));
            match self[id] {
                Form::Set(ref ranges) => codes.push(readable(ranges)),
                Form::Loop(body, copies, _) => stack.push((body, copies)),
                Form::Or(ref parts) => {
                    stack.extend(parts.iter().min_by_key(|&&part| length(part)).map(|&part| (part, 1)))
                }
                ref form => stack.extend(form.parts().iter().rev().map(|&part| (part, 1))),
            }
        }
        Ok(codes)
    }

    fn facts_of(&self, form: &Form) -> Facts {
        let parts = || form.parts().iter().map(|&part| self.facts(part));
        let size = parts().map(|part| part.size).fold(0, u64::saturating_add).max(1);
        let depth_of = |&part: &Id| self.facts(part).depth + u32::from(!form.continues_in(&self[part]));
        let depth = form.parts().iter().map(depth_of).max().unwrap_or(0);
        let subject = match *form {
            Form::In(variable, _) | Form::Flag(variable) => Subject::One(variable),
            Form::Inhabited(_) | Form::Opaque(..) => Subject::Mixed,
            _ => parts()
                .map(|part| part.subject)
                .reduce(|a, b| if a == b { a } else { Subject::Mixed })
                .unwrap_or(Subject::Nothing),
        };
        let suits_pattern = match *form {
            Form::Set(_) | Form::Concat(_) | Form::Or(_) | Form::In(..) => true,
            Form::Loop(_, min, max) => (if max == UNBOUNDED { min } else { max }) <= HIGHEST_PATTERN_COUNT,
            Form::Not(part) => matches!(self[part], Form::Set(_)),
            _ => false,
        };
        let fits = size <= LARGEST_PATTERN && depth <= DEEPEST_PATTERN && subject != Subject::Mixed;
        let is_pattern = suits_pattern && fits && parts().all(|part| part.is_pattern);
        let length = match *form {
            Form::Set(ref ranges) => matches!(ranges[..], [(first, last)] if first == last).then_some(1),
            Form::Concat(_) => parts().try_fold(0, |sum, part| part.length?.checked_add(sum)),
            Form::Loop(part, min, max) if min == max => {
                self.facts(part).length.and_then(|length| length.checked_mul(min))
            }
            _ => None,
        };
        let shortest = match *form {
            Form::Set(ref ranges) => ranges.first().map(|_| 1),
            Form::Not(part) => self.facts(part).shortest.filter(|&length| length > 0).map(|_| 0),
            Form::Loop(_, 0, _) => Some(0),
            Form::Loop(part, min, _) => self.facts(part).shortest.map(|length| length.saturating_mul(min)),
            Form::Concat(_) => parts().try_fold(0, |sum, part| Some(part.shortest?.saturating_add(sum))),
            // `None` is the least.
            Form::Or(_) | Form::In(..) => parts().map(|part| part.shortest).min().flatten(),
            _ => None,
        }
        .filter(|_| subject != Subject::Mixed);
        let culprit = if let Form::Opaque(_, term) = *form {
            Some(term)
        } else {
            parts().find_map(|part| part.culprit)
        };
        let widths = if is_pattern { [1, 1] } else { self.widths(form) };
        let is_wide = subject != Subject::Nothing && widths[0].max(widths[1]) > WIDEST_LANGUAGE;
        Facts {
            subject: if is_wide { Subject::Mixed } else { subject },
            is_pattern,
            size,
            length,
            shortest,
            culprit,
            depth,
            widths,
        }
    }

    fn widths(&self, form: &Form) -> [u32; 2] {
        let parts = || form.parts().iter().map(|&part| self.facts(part));
        let product = |sign: usize| parts().map(|part| part.widths[sign]).fold(1, u32::saturating_mul);
        match *form {
            Form::Not(_) => [product(1), product(0)],
            Form::And(_) => [product(0), parts().map(|part| part.widths[1]).fold(0, u32::saturating_add)],
            Form::Or(_) => {
                // The patterns among the parts become one.
                let others = parts().filter(|part| !part.is_pattern).map(|part| part.widths[0]);
                [others.fold(parts().any(|part| part.is_pattern).into(), u32::saturating_add), product(1)]
            }
            // Its parts are determinised, and run side by side.
            Form::Xor(_) => {
                [parts().map(|part| part.widths[0].max(part.widths[1])).fold(0, u32::saturating_add); 2]
            }
            _ => [1, 1],
        }
    }
}
