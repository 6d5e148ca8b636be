//! Satisfiability of a formula over several variables, by splitting cases.
//!
//! Each variable has a domain: the conjunction of all that is assumed of it alone, which is one
//! language. The other conjuncts are clauses. Their leaves are their largest parts that speak of one
//! variable. A leaf that its domain decides is replaced, until a clause is gone or narrows a domain in
//! turn. Where that ends, a leaf is assumed, and on failure its negation, as in Davis, Logemann and
//! Loveland, "A machine program for theorem-proving". When no clause is left, any words of the domains
//! are a model.

use std::collections::{BTreeMap, BTreeSet};

use ahash::{AHashMap, AHashSet};

use super::form::{FALSE, Form, Id, Subject, TRUE};
use super::languages::Languages;
use super::meaning::Values;
use super::term::TermId;
use crate::budget::Meter;
use crate::error::Result;
use crate::language::Stats;
use crate::solve::Call;

/// The size of a clause, and its position.
type Rank = (u64, usize);

/// A step that going back has to undo.
enum Step {
    /// The variable, its former domain, and what was assumed.
    Narrowed(TermId, Id, Id),
    Added,
    Closed(Rank),
}

pub(super) struct Cases<'a> {
    languages: &'a mut Languages,
    call: Call<'a>,
    stats: &'a mut Stats,
    meter: Meter<'a>,
    domains: BTreeMap<TermId, Id>,
    /// The leaves that the domains are made of.
    assumed: AHashSet<Id>,
    /// Each with its variables.
    clauses: Vec<(Id, Vec<TermId>)>,
    /// The clauses that have yet to be made true.
    open: BTreeSet<Rank>,
    /// The clauses that speak of each variable.
    watchers: AHashMap<TermId, Vec<Rank>>,
    /// The variables and the clauses that have not been looked at since they changed.
    narrowed: BTreeSet<TermId>,
    stale: BTreeSet<Rank>,
    trail: Vec<Step>,
}

impl<'a> Cases<'a> {
    pub(super) fn new(languages: &'a mut Languages, call: Call<'a>, stats: &'a mut Stats) -> Self {
        let (domains, assumed, clauses, open, watchers, narrowed, stale, trail) = Default::default();
        let meter = call.budget.meter();
        Cases {
            languages,
            call,
            stats,
            meter,
            domains,
            assumed,
            clauses,
            open,
            watchers,
            narrowed,
            stale,
            trail,
        }
    }

    /// Values under which all conjuncts of `formula` hold that have nothing opaque in them.
    pub(super) fn solve(mut self, formula: Id) -> Result<Option<Values>> {
        if !self.assume(formula)? {
            return Ok(None);
        }
        // Clauses that share no variable are searched apart, so that their cases do not multiply.
        let mut waiting = std::mem::take(&mut self.open);
        let mut reached = AHashSet::new();
        while let Some(first) = waiting.pop_first() {
            let mut stack = vec![first];
            while let Some(rank) = stack.pop() {
                self.meter.tick(16)?;
                self.open.insert(rank);
                for variable in self.clauses[rank.1].1.iter().filter(|&&variable| reached.insert(variable)) {
                    stack.extend(self.watchers[variable].iter().filter(|other| waiting.remove(other)));
                }
            }
            if !self.search()? {
                return Ok(None);
            }
        }
        let mut values = Values::new();
        for (variable, domain) in self.domains {
            let (bare, holds) = self.languages.forms.unsigned(domain);
            let value = match self.languages.forms[bare] {
                Form::Flag(_) => holds.then(Vec::new),
                _ if domain == TRUE => None,
                _ => self.languages.word(domain, self.call, self.stats)?.map(<[u32]>::to_vec),
            };
            values.extend(value.map(|value| (variable, value)));
        }
        Ok(Some(values))
    }

    /// Whether the open clauses can be made true. If so, they are.
    fn search(&mut self) -> Result<bool> {
        let mut choices = Vec::new();
        while let Some(&(_, smallest)) = self.open.first() {
            let mut leaf = self.promising_leaf(self.clauses[smallest].0)?;
            choices.push((self.trail.len(), leaf));
            self.meter.count_state()?;
            while !self.assume(leaf)? {
                let Some((height, chosen)) = choices.pop() else { return Ok(false) };
                self.go_back(height);
                leaf = self.languages.forms.not(chosen);
            }
        }
        Ok(true)
    }

    /// A leaf near the top of `clause`, negated if that is how it helps.
    fn promising_leaf(&mut self, clause: Id) -> Result<Id> {
        let (forms, mut id, mut holds) = (&mut self.languages.forms, clause, true);
        while forms.facts(id).subject == Subject::Mixed {
            self.meter.tick(4 + forms[id].parts().len())?;
            holds ^= matches!(forms[id], Form::Not(_));
            let parts = forms[id].parts().iter().copied();
            id = parts
                .min_by_key(|&part| (forms.facts(part).subject == Subject::Mixed, forms.facts(part).size))
                .expect("a clause has leaves");
        }
        Ok(forms.signed(id, holds))
    }

    fn go_back(&mut self, height: usize) {
        self.narrowed.clear();
        self.stale.clear();
        for step in self.trail.drain(height..).rev() {
            match step {
                Step::Narrowed(variable, former, leaf) => {
                    self.domains.insert(variable, former);
                    self.assumed.remove(&leaf);
                }
                Step::Added => {
                    let (clause, variables) = self.clauses.pop().expect("it was added");
                    self.open.remove(&(self.languages.forms.facts(clause).size, self.clauses.len()));
                    variables
                        .into_iter()
                        .for_each(|variable| _ = self.watchers.entry(variable).or_default().pop());
                }
                Step::Closed(rank) => _ = self.open.insert(rank),
            }
        }
    }

    /// Assumes `formula` and all that follows without a choice. It is false at a contradiction.
    fn assume(&mut self, formula: Id) -> Result<bool> {
        if !self.add(formula)? {
            return Ok(false);
        }
        loop {
            while let Some(variable) = self.narrowed.pop_first() {
                if !self.is_satisfiable(self.domains[&variable])? {
                    return Ok(false);
                }
                let watchers = self.watchers.get(&variable).map_or(&[][..], Vec::as_slice);
                self.meter.tick(16 + 8 * watchers.len())?;
                self.stale.extend(watchers.iter().filter(|rank| self.open.contains(rank)));
            }
            let Some(rank) = self.stale.pop_first() else { return Ok(true) };
            let rest = self.simplified(self.clauses[rank.1].0)?;
            if rest != self.clauses[rank.1].0 {
                self.open.remove(&rank);
                self.trail.push(Step::Closed(rank));
                if !self.add(rest)? {
                    return Ok(false);
                }
            }
        }
    }

    /// Sorts the conjuncts of `formula` into domains and clauses. It is false if one is [`FALSE`].
    fn add(&mut self, formula: Id) -> Result<bool> {
        let (mut stack, mut seen) = (vec![formula], AHashSet::new());
        while let Some(id) = stack.pop() {
            self.meter.tick(16)?;
            let forms = &mut self.languages.forms;
            let ((bare, holds), facts) = (forms.unsigned(id), *forms.facts(id));
            match (facts.subject, &forms[bare], holds) {
                _ if id == FALSE => return Ok(false),
                _ if id == TRUE || !seen.insert(id) => {}
                (Subject::One(variable), ..) => {
                    if self.assumed.insert(id) {
                        let domain = self.domains.entry(variable).or_insert(TRUE);
                        self.trail.push(Step::Narrowed(variable, *domain, id));
                        *domain = forms.boolean(true, vec![*domain, id]);
                        self.narrowed.insert(variable);
                    }
                }
                (_, Form::And(parts), true) | (_, Form::Or(parts), false) => {
                    stack.extend(parts.clone().into_iter().rev().map(|part| forms.signed(part, holds)));
                }
                _ if facts.culprit.is_some() => {}
                _ => self.add_clause(id)?,
            }
        }
        Ok(true)
    }

    fn add_clause(&mut self, clause: Id) -> Result<()> {
        let parts = self.down_to_leaves(clause)?;
        let forms = &self.languages.forms;
        let variable =
            |part| if let Subject::One(variable) = forms.facts(part).subject { Some(variable) } else { None };
        let variables = Vec::from_iter(BTreeSet::from_iter(parts.into_iter().filter_map(variable)));
        let rank = (forms.facts(clause).size, self.clauses.len());
        variables.iter().for_each(|&variable| self.watchers.entry(variable).or_default().push(rank));
        self.clauses.push((clause, variables));
        self.open.insert(rank);
        self.stale.insert(rank);
        self.trail.push(Step::Added);
        Ok(())
    }

    /// The distinct parts of `clause` as far as its leaves, each after its own parts.
    fn down_to_leaves(&mut self, clause: Id) -> Result<Vec<Id>> {
        let (forms, mut waiting, mut parts) = (&self.languages.forms, BTreeSet::from([clause]), Vec::new());
        while let Some(id) = waiting.pop_last() {
            parts.push(id);
            if forms.facts(id).subject == Subject::Mixed && !matches!(forms[id], Form::Inhabited(_)) {
                self.meter.tick(16 * forms[id].parts().len())?;
                waiting.extend(forms[id].parts());
            }
        }
        parts.reverse();
        Ok(parts)
    }

    /// What is left of `clause` when the leaves that are decided are replaced. Without a variable in
    /// it, that is [`TRUE`] or [`FALSE`].
    pub(super) fn simplified(&mut self, clause: Id) -> Result<Id> {
        let (parts, mut results) = (self.down_to_leaves(clause)?, Vec::<Id>::new());
        for &id in &parts {
            self.meter.tick(32)?;
            let forms = &mut self.languages.forms;
            let result = |part: &Id| results[parts.partition_point(|other| other < part)];
            results.push(match (forms.facts(id).subject, &forms[id]) {
                (Subject::One(variable), _) => self.decided(variable, id)?,
                (_, &Form::Inhabited(language)) => {
                    if self.is_satisfiable(language)? {
                        TRUE
                    } else {
                        FALSE
                    }
                }
                (_, Form::Not(part)) => forms.not(result(part)),
                (_, Form::Xor([a, b])) => forms.xor(result(a), result(b)),
                (_, form @ (Form::And(own) | Form::Or(own))) => {
                    forms.boolean(matches!(form, Form::And(_)), own.iter().map(result).collect())
                }
                _ => id,
            });
        }
        Ok(results[results.len() - 1])
    }

    /// The value that the domain of `variable` forces on `leaf`, or else `leaf`.
    fn decided(&mut self, variable: TermId, leaf: Id) -> Result<Id> {
        let Some(&domain) = self.domains.get(&variable).filter(|&&domain| domain != TRUE) else {
            return Ok(leaf);
        };
        let cases = [(leaf, FALSE), (self.languages.forms.not(leaf), TRUE)];
        if let Some(at) = cases.iter().position(|case| self.assumed.contains(&case.0)) {
            return Ok(cases[1 - at].1);
        }
        for (case, otherwise) in cases {
            let both = self.languages.forms.boolean(true, vec![domain, case]);
            if !self.is_satisfiable(both)? {
                return Ok(otherwise);
            }
        }
        Ok(leaf)
    }

    fn is_satisfiable(&mut self, id: Id) -> Result<bool> {
        // The laws leave nothing else of a formula about one Boolean variable.
        let forms = &self.languages.forms;
        Ok(matches!(forms[forms.unsigned(id).0], Form::Flag(_))
            || forms.facts(id).shortest.is_some()
            || self.languages.word(id, self.call, self.stats)?.is_some())
    }
}
