//! An audit as callers set it up and start it.

use std::path::Path;
use std::time::Instant;

use super::auditor::{AuditOptions, Auditor};
use super::compare::{compare, compile};
use super::findings::Findings;
use crate::budget::{Budget, Limits};
use crate::checker::Checker;
use crate::error::Result;
use crate::format::rules::{Rule, RuleFile, RuleOptions, Slashes};
use crate::format::text::{Content, Input};
use crate::pattern::Dialect;

/// The units of work in one unit of effort.
const EFFORT_UNIT: u64 = 1_000_000;

/// Finds the rules that match nothing or everything, or that others make redundant.
///
/// A rule is bare or `/pattern/flags`, and by default PCRE over bytes. One that cannot be read is
/// among the [`Findings`], and so are those that a limit leaves undecided once all are read.
///
/// ```
/// let audit = lazyfa::Audit::new().whole(true).first_match(true);
/// let findings = audit.patterns(["v[0-4]", "v[5-9]", r"v\d", "w"])?;
/// assert_eq!(findings.holds(), Some(false));
/// assert_eq!((findings.never_fire[0].line, &findings.never_fire[0].by[..]), (3, &[1, 2][..]));
/// # Ok::<(), lazyfa::Error>(())
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct Audit {
    pub(super) options: AuditOptions,
    pub(super) reading: RuleOptions,
    standard_input: bool,
    checker: Checker,
}

impl Default for Audit {
    fn default() -> Self {
        let options = AuditOptions { first_match: false, overlaps: false, quota: 200 * EFFORT_UNIT };
        Audit { options, reading: RuleOptions::default(), standard_input: false, checker: Checker::new() }
    }
}

impl Audit {
    /// An audit of rules that match anywhere in a text and all fire, on every core.
    pub fn new() -> Self {
        Self::default()
    }

    /// Whether a rule matches whole texts, as a route or a token does.
    pub fn whole(mut self, whole: bool) -> Self {
        self.reading.whole = whole;
        self
    }

    /// Whether only the first matching rule fires. Then [`Findings::never_fire`] takes the place
    /// of [`Findings::covered`].
    pub fn first_match(mut self, first_match: bool) -> Self {
        self.options.first_match = first_match;
        self
    }

    /// Whether to find each pair of rules that share a text.
    pub fn overlaps(mut self, overlaps: bool) -> Self {
        self.options.overlaps = overlaps;
        self
    }

    /// Leaves a question undecided after this much work, in millions of steps. The default is 200.
    pub fn effort(mut self, millions: u64) -> Self {
        self.options.quota = millions.saturating_mul(EFFORT_UNIT);
        self
    }

    /// Says whether a slash at the start of a rule opens `/pattern/flags`.
    pub fn slashes(mut self, slashes: Slashes) -> Self {
        self.reading.slashes = slashes;
        self
    }

    /// Reads the rules as this engine does, over characters. Globs and Lucene's patterns match whole texts.
    pub fn dialect(mut self, dialect: Dialect) -> Self {
        self.reading.dialect = Some(dialect);
        self
    }

    /// The flags that every rule has, in the letters of its [`dialect`](Self::dialect).
    pub fn flags(mut self, letters: impl Into<String>) -> Self {
        self.reading.flags = letters.into();
        self
    }

    /// Whether the path `-` is standard input. By default it names a file.
    pub fn standard_input(self, standard_input: bool) -> Self {
        Audit { standard_input, ..self }
    }

    /// Spreads the work over this many threads. 0, the default, is one for each core.
    pub fn threads(self, threads: usize) -> Self {
        Audit { checker: self.checker.threads(threads), ..self }
    }

    /// Bounds each run as a whole.
    pub fn limits(self, limits: Limits) -> Self {
        Audit { checker: self.checker.limits(limits), ..self }
    }

    /// Audits a file with one rule a line. Blank lines and those that start with `#` are skipped,
    /// and it is an error if nothing is left.
    pub fn file(&self, path: impl AsRef<Path>) -> Result<Findings> {
        let budget = &Budget::start(&self.checker.options.limits);
        let input = || Input::open(path.as_ref(), self.standard_input, Content::Bytes, budget);
        self.run(|| RuleFile::read(input()?, self.reading.clone(), budget), budget)
    }

    /// Audits a list in which every item is a rule. The first counts as line 1.
    pub fn patterns(&self, patterns: impl IntoIterator<Item = impl AsRef<[u8]>>) -> Result<Findings> {
        let budget = &Budget::start(&self.checker.options.limits);
        let rules = (1..).zip(patterns).map(|(line, pattern)| Rule::new(line, pattern.as_ref()));
        self.run(|| RuleFile::of("<patterns>".into(), rules.collect(), self.reading.clone(), budget), budget)
    }

    pub(super) fn run(&self, read: impl FnOnce() -> Result<RuleFile>, budget: &Budget) -> Result<Findings> {
        let (started, file, mut findings) = (Instant::now(), read()?, Findings::default());
        let auditor = Auditor::new(self.options, file.rules.len(), &self.checker, budget);
        let subjects = compile(&file, &auditor, &mut findings)?;
        findings.loading = started.elapsed();
        compare(subjects, auditor, &mut findings);
        Ok(Findings { warnings: file.warnings.iter().map(ToString::to_string).collect(), file, ..findings })
    }
}
