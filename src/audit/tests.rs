use std::time::Duration;

use fastrand::Rng;

use super::auditor::AuditOptions;
use super::findings::Question;
use super::*;
use crate::budget::{Budget, Limits, Stop, Thresholds};
use crate::error::Limit;
use crate::format::rules::{Rule, RuleFile, RuleOptions};
use crate::pattern::tests::{random_pattern, short_words};

const SEARCH: AuditOptions = AuditOptions { first_match: false, overlaps: false, quota: 50_000_000 };

/// The lines are numbered from 0, so that they are positions too.
fn run(lines: &[impl AsRef<str>], options: AuditOptions, budget: &Budget) -> Findings {
    run_on(lines, false, options, budget)
}

fn run_on(lines: &[impl AsRef<str>], whole: bool, options: AuditOptions, budget: &Budget) -> Findings {
    let reading = RuleOptions { whole, ..RuleOptions::default() };
    let rules = lines.iter().enumerate().map(|(at, line)| Rule::new(at, line.as_ref().as_bytes())).collect();
    let mut audit = Audit::new().threads(3);
    audit.options = options;
    audit.run(|| RuleFile::of("rules".into(), rules, reading, &Budget::unlimited()), budget).unwrap()
}

fn lists(covers: &[Cover]) -> Vec<(usize, &[usize])> {
    covers.iter().map(|cover| (cover.line, &cover.by[..])).collect()
}

#[test]
fn each_kind_of_finding_is_reported_among_rules_of_the_same_buffers() {
    let rules =
        ["/admin/i", "[Aa]dmin", "a$b", "Admin|admin", "/admin/U", "/x*/R", "/y/R", r"(a+)\1", "other"];
    let report = run(&rules, SEARCH, &Budget::unlimited());
    assert_eq!((&report.nothing[..], &report.everything[..]), (&[2][..], &[5][..]));
    assert_eq!(report.equal, [[1, 3]]);
    assert_eq!(lists(&report.covered), [(1, &[0][..]), (3, &[0]), (6, &[5])]);
    assert_eq!(report.unreadable.iter().map(|entry| entry.0).collect::<Vec<_>>(), [7]);
    assert_eq!(report.undecided, []);
}

#[test]
fn rules_above_cover_a_rule_together_and_rules_below_do_not() {
    let rules = ["v[0-4]", "w", "v[5-9]", r"v\d", "v.", "w"];
    let report = run_on(&rules, true, AuditOptions { first_match: true, ..SEARCH }, &Budget::unlimited());
    assert_eq!(lists(&report.never_fire), [(3, &[0, 2][..]), (5, &[1])]);
    assert_eq!((report.equal, report.covered), (vec![vec![1, 5]], vec![]));
}

#[test]
fn every_item_of_a_list_is_a_rule() {
    let findings = Audit::new().whole(true).patterns(["", "#", "#?"]).unwrap();
    assert_eq!(lists(&findings.covered), [(1, &[3][..]), (2, &[3])]);
    assert_eq!(Audit::new().patterns([""; 0]).unwrap().to_string(), "0 rules: clean\n");
}

#[test]
fn unrelated_rules_need_no_search() {
    let rules: Vec<String> =
        (100..200).map(|number| format!(r"/^Host:[^\n]*site{number}\.com/smi")).collect();
    let report = run(&rules, AuditOptions { first_match: true, ..SEARCH }, &Budget::unlimited());
    assert_eq!((report.holds(), report.searches), (Some(true), 0));
}

#[test]
fn a_question_past_its_quota_is_undecided_and_costs_no_other() {
    let rules = ["^[ab]*a[ab]{12}$", "^[ab]*a[ab]{12}$|^c{1,9}$", "x{20000}", "def", "de"];
    let mut budget = Budget::unlimited();
    budget.thresholds = Thresholds::Lowest;
    let report = run(&rules, AuditOptions { quota: 9000, ..SEARCH }, &budget);
    let open: Vec<_> = report.undecided.iter().map(|open| (open.line, open.question, open.stop)).collect();
    assert_eq!(open, [(0, Question::CoveredBy(1), Stop::Quota), (2, Question::Compiled, Stop::Quota)]);
    assert_eq!(lists(&report.covered), [(3, &[4][..])]);
}

#[test]
fn when_the_time_is_up_no_rule_is_clean() {
    let report = run(&["a", "b"], SEARCH, &Budget::start(&Limits::new().timeout(Duration::ZERO)));
    let open: Vec<_> = report.undecided.iter().map(|open| (open.line, open.stop)).collect();
    assert_eq!(open, [(0, Stop::Limit(Limit::Timeout)), (1, Stop::Limit(Limit::Timeout))]);
}

/// The rules have no word above four letters, so the `regex` crate can list their languages.
#[test]
fn random_audits_agree_with_the_languages_written_out() {
    let words = short_words(b"ab", 4);
    let mut rng = Rng::with_seed(6);
    let mut found = [0; 4];
    for round in 0..150 {
        let mut rules: Vec<String> = Vec::new();
        while rules.len() < 9 {
            let rule =
                random_pattern(&mut rng, &["a", "b", "[ab]", "[ab]", "b?", r"\A"], 2).replace("?i:", "?:");
            let rule = format!("(?:{})", rule.replace("R:", ":"));
            let longest = regex_syntax::parse(&rule).unwrap().properties().maximum_len();
            rules.extend(longest.is_some_and(|length| length <= 4).then_some(rule));
        }
        let regexes: Vec<_> =
            rules.iter().map(|rule| regex::bytes::Regex::new(&format!("^{rule}$")).unwrap()).collect();
        let language = |regex: &regex::bytes::Regex| -> u32 {
            words.iter().enumerate().map(|(bit, word)| u32::from(regex.is_match(word)) << bit).sum()
        };
        let sets: Vec<u32> = regexes.iter().map(language).collect();
        let union = |ids: &[usize]| ids.iter().fold(0, |all, &id| all | sets[id]);
        let (live, nothing): (Vec<usize>, Vec<usize>) = (0..rules.len()).partition(|&id| sets[id] != 0);
        let among =
            |test: &dyn Fn(usize) -> bool| live.iter().copied().filter(|&id| test(id)).collect::<Vec<_>>();

        let mut budget = Budget::unlimited();
        budget.thresholds = [Thresholds::Tuned, Thresholds::Lowest][round % 2];
        let options = AuditOptions { overlaps: true, ..SEARCH };
        let report = run_on(&rules, true, options, &budget);
        assert_eq!((&report.nothing, report.undecided.len() + report.unreadable.len()), (&nothing, 0));
        let mut equal: Vec<_> =
            live.iter().map(|&a| among(&|b| sets[a] == sets[b])).filter(|all| all.len() > 1).collect();
        equal.sort();
        equal.dedup();
        assert_eq!(report.equal, equal, "{rules:?}");
        let covers = live.iter().map(|&rule| Cover {
            line: rule,
            by: among(&|b| sets[rule] != sets[b] && sets[rule] & !sets[b] == 0),
        });
        assert_eq!(
            report.covered,
            covers.filter(|cover| !cover.by.is_empty()).collect::<Vec<_>>(),
            "{rules:?}"
        );
        let pairs = live
            .iter()
            .flat_map(|&a| among(&|b| a < b && sets[a] & sets[b] != 0).into_iter().map(move |b| [a, b]));
        assert!(report.overlaps.iter().map(|overlap| overlap.lines).eq(pairs), "{rules:?}");
        assert!(
            report.overlaps.iter().all(|both| both.lines.iter().all(|&id| regexes[id].is_match(&both.text)))
        );

        let ordered = run_on(&rules, true, AuditOptions { first_match: true, ..options }, &budget);
        let shadowed = among(&|rule| sets[rule] & !union(&among(&|above| above < rule)) == 0);
        assert!(ordered.never_fire.iter().map(|cover| cover.line).eq(shadowed), "{rules:?}");
        for Cover { line: rule, by } in &ordered.never_fire {
            assert!(by.iter().all(|above| above < rule) && sets[*rule] & !union(by) == 0, "{rules:?}");
        }
        assert_eq!(ordered.equal, equal, "{rules:?}");
        let jointly = ordered.never_fire.iter().filter(|cover| cover.by.len() > 1).count();
        let counts = [nothing.len(), equal.len(), report.covered.len(), jointly];
        found = std::array::from_fn(|kind| found[kind] + counts[kind]);
    }
    assert!(found.iter().all(|&count| count > 10), "{found:?}");
}
