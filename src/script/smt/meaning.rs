//! From terms to forms. Whatever lies outside the fragment becomes opaque, and is never guessed at.

use ahash::{AHashMap, AHashSet};

use super::form::{ANY_CHARACTER, EMPTY_WORD, FALSE, Form, Forms, Id, TRUE};
use super::term::{Head, Op, Sort, Term, TermId, UNBOUNDED};
use crate::budget::{Meter, Run};
use crate::util::with_room;

/// The term that each defined constant of sort `RegLan` equals.
pub(super) type Definitions = AHashMap<TermId, TermId>;

/// The characters of each string variable. A Boolean one has an entry if it is true.
pub(super) type Values = AHashMap<TermId, Vec<u32>>;

/// A term, and the number of the arguments that its parameters stand for.
type Use = (TermId, usize);

pub(super) struct Interpreter<'a> {
    terms: &'a [Term],
    definitions: &'a Definitions,
    /// With them, variables are replaced by their values.
    values: Option<&'a Values>,
    forms: &'a mut Forms,
    meter: Meter<'a>,
    known: AHashMap<Use, Id>,
    /// The distinct arguments of calls, and the number of each.
    calls: (Vec<Vec<Id>>, AHashMap<Vec<Id>, usize>),
    /// What operators gave for arguments with a choice in them.
    lifted: AHashMap<(TermId, Vec<Id>), Id>,
    opaque: usize,
}

impl<'a> Interpreter<'a> {
    pub(super) fn new(
        terms: &'a [Term],
        definitions: &'a Definitions,
        values: Option<&'a Values>,
        forms: &'a mut Forms,
        meter: Meter<'a>,
    ) -> Self {
        let (known, calls, lifted) = Default::default();
        Interpreter { terms, definitions, values, forms, meter, known, calls, lifted, opaque: 0 }
    }

    pub(super) fn form(&mut self, root: TermId) -> Run<Id> {
        let terms = self.terms;
        let within = |term: TermId, call: usize| (term, if terms[term].has_parameter { call } else { 0 });
        // A defined constant that is met again while it is unfolded has a circular definition.
        let (mut stack, mut unfolding) = (vec![(root, 0)], AHashMap::new());
        while let Some(&(id, call)) = stack.last() {
            let (term, height) = (&terms[id], stack.len());
            self.meter.tick(32)?;
            if self.known.contains_key(&(id, call)) {
                stack.pop();
                continue;
            }
            let is_foreign = term.sort == Sort::Other || matches!(term.head, Head::Op(Op::Foreign));
            let mut args = Vec::new();
            for &arg in term.args.iter().filter(|_| !is_foreign) {
                self.meter.tick(16)?;
                match self.known.get(&within(arg, call)) {
                    Some(&form) => args.push(form),
                    None => stack.push(within(arg, call)),
                }
            }
            if stack.len() > height {
                continue;
            }
            let mut unfold = |known: &AHashMap<Use, Id>, body: Use| {
                known.get(&body).copied().ok_or_else(|| stack.push(body)).ok()
            };
            let form = match term.head {
                _ if is_foreign => Some(self.opaque(id)),
                Head::Op(op) => Some(self.lift(id, op, args)?),
                Head::Text(ref codes) => Some(self.text(codes)?),
                Head::Number(number) => Some(self.forms.intern(Form::Number(number.into()))),
                Head::Parameter(at) => Some(self.calls.0[call][at]),
                Head::Call(body) => {
                    let (lists, numbers) = &mut self.calls;
                    let number = numbers.entry(args).or_insert_with_key(|args| {
                        lists.push(args.clone());
                        lists.len() - 1
                    });
                    unfold(&self.known, within(body, *number))
                }
                Head::Constant => match self.definitions.get(&id) {
                    Some(&body) if *unfolding.entry(id).or_insert(height) == height => {
                        unfold(&self.known, (body, 0))
                    }
                    Some(_) => Some(self.opaque(id)),
                    None => Some(self.constant(id)?),
                },
            };
            self.known.extend(form.map(|form| ((id, call), form)));
        }
        Ok(self.known[&(root, 0)])
    }

    fn text(&mut self, codes: &[u32]) -> Run<Id> {
        let mut pieces = Vec::new();
        for piece in codes.chunks(1 << 12) {
            self.meter.tick(16 * piece.len())?;
            pieces.push(self.forms.text(piece));
        }
        Ok(self.forms.concat(pieces))
    }

    fn constant(&mut self, id: TermId) -> Run<Id> {
        Ok(match (self.terms[id].sort, self.values.map(|values| values.get(&id))) {
            (Sort::String, None) => self.forms.intern(Form::Variable(id)),
            (Sort::Bool, None) => self.forms.intern(Form::Flag(id)),
            (_, None) => self.opaque(id),
            (Sort::String, Some(codes)) => codes.map_or(Ok(EMPTY_WORD), |codes| self.text(codes))?,
            (Sort::Int, Some(_)) => self.forms.intern(Form::Number(0)),
            (_, Some(entry)) => truth(entry.is_some()),
        })
    }

    fn opaque(&mut self, culprit: TermId) -> Id {
        self.opaque += 1;
        self.forms.intern(Form::Opaque(self.opaque, culprit))
    }

    fn choose(&mut self, sort: Sort, condition: Id, then: Id, otherwise: Id) -> Id {
        match condition {
            FALSE => otherwise,
            _ if condition == TRUE || then == otherwise => then,
            _ if sort == Sort::Bool => self.forms.ite(condition, then, otherwise),
            _ => self.forms.intern(Form::Ite([condition, then, otherwise])),
        }
    }

    /// Applies the operator of the term `id`, to each case of an argument that is a choice.
    fn lift(&mut self, id: TermId, op: Op, args: Vec<Id>) -> Run<Id> {
        self.meter.tick(16 * args.len())?;
        let terms = self.terms;
        if op == Op::Ite {
            return Ok(self.choose(terms[id].sort, args[0], args[1], args[2]));
        }
        if let Some(at) = args.iter().position(|&arg| matches!(self.forms[arg], Form::Ite(_))) {
            if let Some(&known) = self.lifted.get(&(id, args.clone())) {
                return Ok(known);
            }
            let choice = self.forms[args[at]].parts().to_vec();
            let mut case = |value: Id| {
                with_room(|| self.lift(id, op, [&args[..at], &[value], &args[at + 1..]].concat()))
            };
            let (then, otherwise) = (case(choice[1])?, case(choice[2])?);
            let form = self.choose(terms[id].sort, choice[0], then, otherwise);
            self.lifted.insert((id, args), form);
            return Ok(form);
        }
        // Only a formula may have an opaque part.
        let is_logical = terms[id].args.iter().any(|&arg| terms[arg].sort == Sort::Bool);
        let culprit = args.iter().find_map(|&arg| self.forms.facts(arg).culprit).filter(|_| !is_logical);
        let form = if culprit.is_some() { None } else { self.apply(op, is_logical, args)? };
        // A bare name tells less than the term in which it stands.
        Ok(form.unwrap_or_else(|| {
            self.opaque(culprit.filter(|&term| !matches!(terms[term].head, Head::Constant)).unwrap_or(id))
        }))
    }

    fn apply(&mut self, op: Op, is_logical: bool, mut args: Vec<Id>) -> Run<Option<Id>> {
        let (forms, count) = (&mut *self.forms, args.len());
        if let Op::Equal | Op::Distinct | Op::Less { .. } = op {
            let mut parts = Vec::new();
            for (at, &a) in args.iter().enumerate() {
                for &b in args[at + 1..].iter().take(if op == Op::Distinct { count } else { 1 }) {
                    self.meter.tick(32)?;
                    let Some(part) = forms.relate(op, is_logical, a, b) else { return Ok(None) };
                    parts.push(forms.signed(part, op != Op::Distinct));
                }
            }
            return Ok(Some(forms.boolean(true, parts)));
        }
        let negated = match op {
            Op::Implies => 0..count - 1,
            Op::Difference => 1..count,
            _ => 0..0,
        };
        args[negated].iter_mut().for_each(|arg| *arg = forms.not(*arg));
        Ok(forms.apply(op, args))
    }
}

fn truth(holds: bool) -> Id {
    if holds { TRUE } else { FALSE }
}

/// The theory's operators. Each gives `None` where its arguments take it out of the fragment.
impl Forms {
    fn apply(&mut self, op: Op, args: Vec<Id>) -> Option<Id> {
        Some(match (op, &args[..]) {
            (Op::Truth(holds), _) => truth(holds),
            (Op::AnyCharacter, _) => ANY_CHARACTER,
            (Op::Not, &[part]) => self.not(part),
            (Op::And | Op::Difference, _) => self.boolean(true, args),
            (Op::Or | Op::Implies, _) => self.boolean(false, args),
            (Op::Xor, _) => args.into_iter().fold(FALSE, |sum, part| self.xor(sum, part)),
            (Op::Minus, &[number]) => self.intern(Form::Number(-self.number(number)?)),
            (Op::Length, &[string]) => match self[string] {
                Form::Variable(variable) => self.intern(Form::Length(variable)),
                _ => self.intern(Form::Number(self.facts(string).length?.into())),
            },
            (Op::InRe, &[string, language]) => self.member(string, language),
            (Op::Prefix | Op::Suffix, &[part, whole]) | (Op::Contains, &[whole, part]) => {
                self.occurs(op, part, whole)?
            }
            _ if args.iter().any(|&arg| self.is_variable(arg)) => return None,
            (Op::Concat, _) => self.concat(args),
            (Op::ToRe, &[text]) => text,
            (Op::Range, &[first, last]) => match (&self[first], &self[last]) {
                (Form::Set(first), Form::Set(last)) if first <= last => {
                    self.intern(Form::Set(vec![(first[0].0, last[0].0)]))
                }
                _ => FALSE,
            },
            (Op::Loop(min, max), &[body]) => self.repeat(body, min, max),
            (Op::LoopBy, &[body, min, ref max @ ..]) => {
                let count = |id: Id| u64::try_from(self.number(id)?).ok().filter(|&count| count != UNBOUNDED);
                let (min, max) = (count(min)?, max.first().map_or(Some(UNBOUNDED), |&max| count(max))?);
                self.repeat(body, min, max)
            }
            _ => return None,
        })
    }

    fn is_variable(&self, id: Id) -> bool {
        matches!(self[id], Form::Variable(_))
    }

    fn number(&self, id: Id) -> Option<i128> {
        if let Form::Number(number) = self[id] { Some(number) } else { None }
    }

    fn member(&mut self, string: Id, language: Id) -> Id {
        match self[string] {
            _ if language == FALSE || language == TRUE => language,
            Form::Variable(variable) => self.intern(Form::In(variable, language)),
            _ => {
                let both = self.boolean(true, vec![string, language]);
                self.inhabited(both)
            }
        }
    }

    /// Whether `part` is a prefix or a suffix of `whole`, or anywhere in it.
    fn occurs(&mut self, op: Op, part: Id, mut whole: Id) -> Option<Id> {
        if !self.is_variable(part) {
            let padding = |is_flush: bool| if is_flush { EMPTY_WORD } else { TRUE };
            let language = self.concat(vec![padding(op == Op::Prefix), part, padding(op == Op::Suffix)]);
            return Some(self.member(whole, language));
        }
        if self.is_variable(whole) {
            return (part == whole).then_some(TRUE);
        }
        if op != Op::Suffix {
            whole = self.intern(Form::Prefixes(whole));
        }
        if op != Op::Prefix {
            whole = self.intern(Form::Suffixes(whole));
        }
        Some(self.member(part, whole))
    }

    /// Whether `a` and `b` are in the order that `op` names, or else whether they are equal.
    fn relate(&mut self, op: Op, is_logical: bool, a: Id, b: Id) -> Option<Id> {
        // The range of `b - a`.
        const FAR: i128 = 1 << 100;
        let (least, most) = match op {
            Op::Less { or_equal, mirrored: false } => (i128::from(!or_equal), FAR),
            Op::Less { or_equal, mirrored: true } => (-FAR, -i128::from(!or_equal)),
            _ => (0, 0),
        };
        let (variable, min, max) = match (&self[a], &self[b]) {
            _ if a == b => return Some(truth((least..=most).contains(&0))),
            (Form::Number(a), Form::Number(b)) => return Some(truth((least..=most).contains(&(b - a)))),
            (Form::Number(a), &Form::Length(variable)) => (variable, a + least, a + most),
            (&Form::Length(variable), Form::Number(b)) => (variable, b - most, b - least),
            (Form::Length(_), _) | (Form::Variable(_), Form::Variable(_)) => return None,
            (Form::Variable(_), _) => return Some(self.member(a, b)),
            (_, Form::Variable(_)) => return Some(self.member(b, a)),
            _ => {
                let difference = self.xor(a, b);
                let differs = if is_logical { difference } else { self.inhabited(difference) };
                return Some(self.not(differs));
            }
        };
        let count = |length: i128| u64::try_from(length.max(0)).ok().filter(|&count| count != UNBOUNDED);
        let lengths = match max {
            ..0 => FALSE,
            _ => self.repeat(ANY_CHARACTER, count(min)?, if max > FAR / 2 { UNBOUNDED } else { count(max)? }),
        };
        let string = self.intern(Form::Variable(variable));
        Some(self.member(string, lengths))
    }
}

/// The constants of sort `RegLan` that an equality among `assertions` defines. The equality stays
/// asserted, so a second one for the same constant is checked against the first.
pub(super) fn definitions(terms: &[Term], assertions: &[TermId], meter: &mut Meter<'_>) -> Run<Definitions> {
    let is_constant = |id: TermId| matches!(terms[id], Term { head: Head::Constant, sort: Sort::RegLan, .. });
    let (mut stack, mut seen) = (Vec::from_iter(assertions.iter().rev().copied()), AHashSet::new());
    let (mut aliases, mut found) = (AHashMap::<TermId, Vec<TermId>>::new(), Vec::new());
    while let Some(id) = stack.pop() {
        let Term { head, args, .. } = &terms[id];
        meter.tick(8 + args.len())?;
        match head {
            Head::Op(Op::And) if seen.insert(id) => stack.extend(args.iter().rev()),
            Head::Op(Op::Equal) if seen.insert(id) => {
                let pairs = args.windows(2).flat_map(|pair| [(pair[0], pair[1]), (pair[1], pair[0])]);
                for (constant, other) in pairs.filter(|pair| is_constant(pair.0)) {
                    if is_constant(other) {
                        aliases.entry(other).or_default().push(constant)
                    } else {
                        found.push((constant, other))
                    }
                }
            }
            _ => {}
        }
    }
    let (mut definitions, mut waiting) = (Definitions::new(), std::collections::VecDeque::from(found));
    while let Some((constant, body)) = waiting.pop_front() {
        meter.tick(16)?;
        definitions.entry(constant).or_insert(body);
        waiting.extend(aliases.remove(&constant).into_iter().flatten().map(|alias| (alias, constant)));
    }
    Ok(definitions)
}
