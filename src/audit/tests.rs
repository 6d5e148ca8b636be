use std::time::Duration;

use fastrand::Rng;

use super::*;
use crate::budget::{Limits, Stop, Thresholds};
use crate::error::Limit;
use crate::format::input::{Content, Input};
use crate::format::rules::RuleFile;
use crate::pattern::tests::{random_pattern, short_words};

const SEARCH: AuditOptions =
    AuditOptions { whole: false, first_match: false, overlaps: false, quota: 50_000_000 };

fn run(lines: &[impl AsRef<str>], options: AuditOptions, budget: &Budget) -> Report {
    let text: String = lines.iter().map(|line| format!("{}\n", line.as_ref())).collect();
    let unlimited = Budget::unlimited();
    let input = Input::of_bytes("rules", text.as_bytes(), Content::Bytes, &unlimited).unwrap();
    let rules = RuleFile::read(input, None, &unlimited).unwrap().rules;
    Audit::new(&rules, options, &Checker::new().threads(3), budget).unwrap().run()
}

fn lists(covers: &[Cover]) -> Vec<(RuleId, &[RuleId])> {
    covers.iter().map(|cover| (cover.rule, &cover.by[..])).collect()
}

#[test]
fn each_kind_of_finding_is_reported_within_its_scope() {
    let rules =
        ["/admin/i", "[Aa]dmin", "a$b", "Admin|admin", "/admin/U", "/x*/R", "/y/R", r"(a)\1", "other"];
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
    let report = run(&rules, AuditOptions { whole: true, first_match: true, ..SEARCH }, &Budget::unlimited());
    assert_eq!(lists(&report.never_fire), [(3, &[0, 2][..]), (5, &[1])]);
    assert_eq!((report.equal, report.covered), (vec![vec![1, 5]], vec![]));
}

#[test]
fn unrelated_rules_need_no_search() {
    let rules: Vec<String> =
        (100..200).map(|number| format!(r"/^Host:[^\n]*site{number}\.com/smi")).collect();
    let report = run(&rules, AuditOptions { first_match: true, ..SEARCH }, &Budget::unlimited());
    assert_eq!(report, Report::default());
}

#[test]
fn a_question_past_its_quota_is_undecided_and_costs_no_other() {
    let rules = ["^[ab]*a[ab]{12}$", "^[ab]*a[ab]{12}$|^c{1,9}$", "x{60000}", "def", "de"];
    let mut budget = Budget::unlimited();
    budget.thresholds = Thresholds::Lowest;
    let report = run(&rules, AuditOptions { quota: 5000, ..SEARCH }, &budget);
    let open: Vec<_> = report.undecided.iter().map(|open| (open.rule, open.question, open.stop)).collect();
    assert_eq!(open, [(0, Question::CoveredBy(1), Stop::Quota), (2, Question::Compiled, Stop::Quota)]);
    assert_eq!(lists(&report.covered), [(3, &[4][..])]);
}

#[test]
fn when_the_time_is_up_no_rule_is_clean() {
    let report = run(&["a", "b"], SEARCH, &Budget::start(&Limits::new().timeout(Duration::ZERO)));
    let open: Vec<_> = report.undecided.iter().map(|open| (open.rule, open.stop)).collect();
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
        let union = |ids: &[RuleId]| ids.iter().fold(0, |all, &id| all | sets[id]);
        let (live, nothing): (Vec<RuleId>, Vec<RuleId>) = (0..rules.len()).partition(|&id| sets[id] != 0);
        let among =
            |test: &dyn Fn(RuleId) -> bool| live.iter().copied().filter(|&id| test(id)).collect::<Vec<_>>();

        let mut budget = Budget::unlimited();
        budget.thresholds = [Thresholds::Tuned, Thresholds::Lowest][round % 2];
        let options = AuditOptions { whole: true, overlaps: true, ..SEARCH };
        let report = run(&rules, options, &budget);
        assert_eq!((&report.nothing, report.undecided.len() + report.unreadable.len()), (&nothing, 0));
        let mut equal: Vec<_> =
            live.iter().map(|&a| among(&|b| sets[a] == sets[b])).filter(|all| all.len() > 1).collect();
        equal.sort();
        equal.dedup();
        assert_eq!(report.equal, equal, "{rules:?}");
        let covers = live
            .iter()
            .map(|&rule| Cover { rule, by: among(&|b| sets[rule] != sets[b] && sets[rule] & !sets[b] == 0) });
        assert_eq!(
            report.covered,
            covers.filter(|cover| !cover.by.is_empty()).collect::<Vec<_>>(),
            "{rules:?}"
        );
        let pairs = live
            .iter()
            .flat_map(|&a| among(&|b| a < b && sets[a] & sets[b] != 0).into_iter().map(move |b| [a, b]));
        assert!(report.overlaps.iter().map(|overlap| overlap.rules).eq(pairs), "{rules:?}");
        assert!(
            report.overlaps.iter().all(|both| both.rules.iter().all(|&id| regexes[id].is_match(&both.word)))
        );

        let ordered = run(&rules, AuditOptions { first_match: true, ..options }, &budget);
        let shadowed = among(&|rule| sets[rule] & !union(&among(&|above| above < rule)) == 0);
        assert!(ordered.never_fire.iter().map(|cover| cover.rule).eq(shadowed), "{rules:?}");
        for Cover { rule, by } in &ordered.never_fire {
            assert!(by.iter().all(|above| above < rule) && sets[*rule] & !union(by) == 0, "{rules:?}");
        }
        assert_eq!(ordered.equal, equal, "{rules:?}");
        let jointly = ordered.never_fire.iter().filter(|cover| cover.by.len() > 1).count();
        let counts = [nothing.len(), equal.len(), report.covered.len(), jointly];
        found = std::array::from_fn(|kind| found[kind] + counts[kind]);
    }
    assert!(found.iter().all(|&count| count > 10), "{found:?}");
}
