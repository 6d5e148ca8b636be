//! Patterns in dialects, and rule files as operands, through the command.
//!
//! `tests/engines.rs` compares random patterns with the engines. What is here needs none of them.
#![cfg(feature = "cli")]

mod terminal;

use serde_json::{Value, json};
use terminal::Folder;

fn code(args: &[&str]) -> i32 {
    Folder::with(&[]).run(args).code
}

fn batch(folder: &Folder, requests: &[Value]) -> Vec<Value> {
    let lines = String::from_iter(requests.iter().map(|line| format!("{line}\n")));
    folder.feed(&["batch", "--threads", "1"], lines).reports()
}

/// The definition of `p` as an operand such as `js/i:a`.
fn define(operand: &str) -> Value {
    let (dialect, pattern) = operand.split_once(':').unwrap();
    json!({"define": "p", "pattern": pattern, "dialect": dialect})
}

/// Each operand must be refused, with a cause that has its text.
fn assert_refused(cases: &[(&str, &str)]) {
    let answers = batch(&Folder::with(&[]), &Vec::from_iter(cases.iter().map(|case| define(case.0))));
    assert_eq!(answers.len(), cases.len());
    for ((operand, cause), answer) in cases.iter().zip(answers) {
        let told = answer["error"]["cause"].as_str().unwrap_or_default();
        assert!(told.contains(cause), "{operand:.80}: {told:?}");
    }
}

/// Each operand must match its first word and miss its second.
fn assert_tells_apart(cases: &[(&str, &str, &str)]) {
    let member = |word: &str| json!({"member": "p", "word": Vec::from_iter(word.chars())});
    let requests = cases.iter().flat_map(|case| [define(case.0), member(case.1), member(case.2)]);
    let answers = batch(&Folder::with(&[]), &Vec::from_iter(requests));
    assert_eq!(answers.len(), 3 * cases.len());
    for (case, own) in cases.iter().zip(answers.chunks(3)) {
        let is_right = own[0]["defined"] == "p" && own[1]["holds"] == true && own[2]["holds"] == false;
        assert!(is_right, "{case:?}: {own:?}");
    }
}

fn witness(report: &Value) -> String {
    report["witness"].as_array().unwrap().iter().map(|symbol| symbol.as_str().unwrap()).collect()
}

fn explored(report: &Value) -> u64 {
    report["stats"]["explored"].as_u64().unwrap()
}

#[test]
fn an_operand_names_its_dialect_and_flags() {
    let folder = Folder::with(&[]);
    let ran = folder.run(&["equiv", "--search", "--shortest", "js:^[a-z]+$", "python:^[a-z]+$"]);
    assert!(ran.code == 1 && ran.out.starts_with("not equivalent\nwitness: \"a\\n\""), "{ran:?}");
    for (operand, rust) in [
        (r"python/a:\d", "[0-9]"),
        (r"js/iu:k", "[kK\u{212A}]"),
        (r"java/i:k", "[kK]"),
        (r"pcre/xs:. a", "(?s).a"),
        (r"re2:\Qa:b.\E", r"a:b\."),
        (r"posix:[\w]", r"[\\w]"),
        ("glob/p:**/*.{c,h}", r"((?s).*/)?[^/]*\.[ch]"),
        ("lucene:<8-11>&~(.*0.*)", "8|9|11"),
        ("rust/i:a", "[aA]"),
    ] {
        assert_eq!(code(&["equiv", operand, &format!("re:{rust}")]), 0, "{operand}");
    }
    let ran = folder.run(&["empty", "js/q:a"]);
    assert!(ran.code == 2 && ran.err.contains("`q` is no flag of the dialect `js`"), "{ran:?}");
}

#[cfg(unix)]
#[test]
fn a_file_of_that_name_wins() {
    let nothing = "@NFA-explicit\n%Initial p\n%Final q\np a p\n";
    let folder = Folder::with(&[("js:a", nothing), ("rules:list", nothing), ("list", "a\n")]);
    let codes = ["js:a", "js:b", "rules:list", "rules:./list"].map(|it| folder.run(&["empty", it]).code);
    assert_eq!(codes, [0, 1, 0, 1]);
}

#[test]
fn what_re_refuses_comes_with_the_dialects_that_read_it() {
    let error = |operand| Folder::with(&[]).run(&["empty", operand]).err;
    assert!(error("re:a(?=b)").contains("`pcre:` or `python:` or `js:` or `java:` would read it"));
    assert!(error("re:(?<=(a|b)+)").contains("in place of `re:`, `js:` would read it"));
    assert!(error("re:(a").contains("unclosed group") && !error("re:(a").contains("would read"));
}

#[test]
fn a_batch_takes_dialects_flags_and_rules() {
    let folder = Folder::with(&[("globs", "*.JS\n*.ts\n")]);
    let answers = batch(
        &folder,
        &[
            json!({"define": "p", "pattern": r"(?=.*\.js$).*", "dialect": "js", "flags": "is"}),
            json!({"define": "r", "rules": "globs", "dialect": "glob"}),
            json!({"check": "r <= p", "shortest": true}),
            json!({"check": "x <= p", "with": {"x": {"rules": "globs", "dialect": "glob", "flags": "i"}}}),
            json!({"define": "e", "pattern": "a", "dialect": "perl"}),
            json!({"define": "e", "pattern": "a", "dialect": "js", "flags": "uv"}),
            json!({"define": "e", "rules": "globs", "flags": "i"}),
            json!({"define": "e", "rules": "globs"}),
        ],
    );
    assert_eq!(witness(&answers[2]), ".ts");
    assert_eq!(answers[3]["holds"], false);
    let causes =
        ["`perl` is no dialect", "exclude each other", "`flags` has no meaning", "nothing to repeat"];
    for (answer, cause) in answers[4..].iter().zip(causes) {
        assert!(answer["error"]["cause"].as_str().unwrap().contains(cause), "{answer}");
    }
}

#[test]
fn a_rule_file_is_the_union_of_its_rules() {
    let folder = Folder::with(&[("rules", "# note\n/ab/i\n\nc(?!d)\\w\n"), ("routes", "/a/\n/b/i\n")]);
    for (args, same) in [
        (&["rules:rules", "--bytes"][..], r"re:(?s).*((?i:ab)|c[\w--d]).*"),
        (&["rules:rules", "--whole", "--bytes"], r"re:(?i:ab)|c[\w--d]"),
        (&["rules:rules", "--whole", "--dialect", "python/a"], "re:/ab/i|c[[:word:]--d]"),
        (&["rules:routes", "--whole", "--dialect", "js"], "re:[abB]"),
        (&["rules:routes", "--whole", "--dialect", "js", "--slashes", "literal"], "re:/a/|/b/i"),
        (&["rules:routes", "--whole", "--dialect", "java", "--slashes", "delimit"], "re:[abB]"),
        (&["rules:routes", "--dialect", "glob"], "re:/a/|/b/i"),
    ] {
        let ran = folder.run(&[&["equiv", same], args].concat());
        assert_eq!((ran.code, &*ran.err), (0, ""), "{args:?}: {ran:?}");
    }
}

#[test]
fn an_unreadable_rule_is_an_error_with_file_and_line() {
    let folder = Folder::with(&[("bad", "a+\n# note\nx(b\n"), ("none", "# note\n")]);
    let (code, report) = folder.json(&["empty", "rules:bad", "--dialect", "python"]);
    let place = ["file", "line", "column", "cause"].map(|field| report["error"][field].clone());
    assert_eq!((code, json!(place)), (2, json!(["bad", 3, 2, "unclosed group"])));
    assert!(folder.run(&["empty", "rules:bad"]).err.starts_with("error: bad:3: unclosed group"));
    assert_eq!(folder.run(&["empty", "rules:none"]).err, "error: none: the file holds no rule\n");
}

#[test]
fn a_flag_for_rule_files_warns_if_there_is_none() {
    let folder = Folder::with(&[("list", "a\n")]);
    for flag in ["--whole", "--dialect=js", "--slashes=literal"] {
        let ran = folder.run(&["empty", "re:a", flag]);
        assert!(ran.code == 1 && ran.err.contains("are for rules:FILE, and no operand is one"), "{ran:?}");
        assert_eq!(folder.run(&["empty", "rules:list", flag]).err, "");
    }
}

#[test]
fn an_audit_reads_rules_in_a_dialect() {
    let folder = Folder::with(&[
        ("globs", "*.js\nsrc/*.js\n"),
        ("lucene", "[a-z]+&~(admin)\nuser\n<1-20>&[a-z]\nadmin\n"),
        ("js", "/é|😀/\n/./\n/../\n/É/i\n"),
    ]);
    let audit = |args: &[&str]| folder.json(&[&["audit"], args].concat()).1;
    let second_by_first = json!([{"line": 2, "by": [1]}]);
    assert_eq!(audit(&["globs", "--dialect", "glob"])["covered"], second_by_first);
    assert_eq!(audit(&["globs", "--dialect", "glob/p"])["holds"], true);
    let report = audit(&["lucene", "--dialect", "lucene"]);
    assert_eq!((&report["covered"], &report["nothing"]), (&second_by_first, &json!([3])));
    let report = audit(&["js", "--dialect", "js", "--whole", "--overlaps"]);
    let overlaps = report["overlaps"].as_array().unwrap().iter();
    let overlaps =
        Vec::from_iter(overlaps.map(|it| format!("{} {}", it["lines"], witness(it).to_lowercase())));
    assert_eq!(overlaps, ["[1,2] é", "[1,3] 😀", "[1,4] é", "[2,4] é"]);
}

#[test]
fn twenty_lookaheads_need_few_of_their_million_states() {
    let rules = String::from_iter(('a'..='t').map(|letter| format!("(?=.*{letter})")));
    let (_, report) = Folder::with(&[]).json(&["empty", &format!("python:{rules}.*"), "--threads", "1"]);
    assert!(('a'..='t').all(|letter| witness(&report).contains(letter)), "{report}");
    assert!(explored(&report) < 5000, "{report}");
}

#[test]
fn a_lookahead_with_an_exponential_powerset_is_not_built() {
    let (folder, pattern) = (Folder::with(&[]), "python:(?=[ab]*a[ab]{60}$)[ab]*");
    let (_, report) = folder.json(&["empty", pattern, "--threads", "1"]);
    assert_eq!(witness(&report).chars().nth_back(60), Some('a'));
    assert!(explored(&report) < 2000, "{report}");
    let (code, report) = folder.json(&["equiv", pattern, "re:[ab]*a[ab]{60}", "--threads", "1"]);
    assert!(code == 0 && explored(&report) < 50_000, "{report}");
}

#[test]
fn one_edited_rule_among_many_is_found_without_their_powerset() {
    let mut rng = fastrand::Rng::with_seed(1);
    let mut name = || String::from_iter((0..4).map(|_| rng.lowercase()));
    let old = Vec::from_iter((0..1500).map(|_| format!(r"{}=.*{}\d+", name(), name())));
    let mut new = old.clone();
    new[700] = new[700].replace('+', "{2}");
    let folder = Folder::with(&[("old", &old.join("\n")), ("new", &new.join("\n"))]);
    let (code, report) = folder.json(&["equiv", "rules:old", "rules:new", "--threads", "1"]);
    let matches = |rule: &str| regex::Regex::new(rule).unwrap().is_match(&witness(&report));
    assert!(code == 1 && matches(&old[700]) && !matches(&new[700]), "{report}");
    assert!(explored(&report) < 100_000, "{report}");
    let (code, report) = folder.json(&["include", "rules:new", "rules:old", "--threads", "1"]);
    assert!(code == 0 && explored(&report) < 100_000, "{report}");
}

#[test]
fn a_group_can_be_referred_to_up_to_1024_words() {
    assert_tells_apart(&[(r"python:([\x00-\u03FF])\1", "ϿϿ", "Ͽa")]);
    assert_refused(&[(r"python:([\x00-\u0400])\1", "more than 1024 words"), (r"js:(a+)\1", "1024 words")]);
}

#[test]
fn expansion_ends_at_four_million() {
    assert_refused(&[
        ("pcre:(?>(?:a|ab){1,60000}c)", "atomic groups expand to over 4 million positions"),
        (r"python:([ab]{10})([ab]{10})\1\2", "expand to over 4 million parts"),
    ]);
}

#[test]
fn nesting_ends_at_250_without_overflowing_the_stack() {
    for (dialect, open, close) in [
        ("python", "(", ")"),
        ("pcre", "(?>", ")"),
        ("js", "(?=a)(?:", ")"),
        ("js/v", "[", "]"),
        ("java", "[", "]"),
        ("re2", "(?:c|", ")"),
        ("posix", "(", ")"),
        ("glob/p", "{c,", "}"),
        ("lucene", "(", ")"),
    ] {
        let nested = |depth| format!("{dialect}:{}a{}", open.repeat(depth), close.repeat(depth));
        assert_tells_apart(&[(&nested(249), "a", "b")]);
        assert_refused(&[(&nested(251), "more than 250 deep"), (&nested(100_000), "more than 250 deep")]);
    }
    assert_tells_apart(&[(&format!("js:{}a{}.", "(?=".repeat(250), ")".repeat(250)), "a", "b")]);
}

#[test]
fn a_dot_of_javascript_counts_code_units() {
    let shortest = |dialect: &str| {
        let operand = format!(r"{dialect}:(?=.*\d)(?=.*[a-z])(?=.*[A-Z]).{{12,}}");
        witness(&Folder::with(&[]).json(&["empty", "--shortest", &operand]).1)
    };
    let word = shortest("js");
    assert_eq!((word.chars().count(), word.encode_utf16().count()), (8, 12), "{word}");
    assert_eq!(shortest("js/u").chars().count(), 12);
}

#[test]
fn corners_of_the_engines_mean_what_they_do_there() {
    assert_tells_apart(&[
        (r"pcre:\p{Grek}", "α", "\u{B7}"),
        (r"js/u:\p{scx=Grek}", "\u{B7}", "a"),
        (r"pcre:\p{Latin}", "\u{363}", "\u{301}"),
        (r"java:\p{Mn}", "\u{1734}", "a"),
        (r"java:\p{IsAlphabetic}", "a", "\u{363}"),
        ("pcre:(*atomic:a|ab)(*nla:c).", "ab", "abd"),
        ("pcre:.[[:<:]]?a", "-a", "aa"),
        (r"re2:]*\Q\E*", "]]", "a"),
        ("posix:{2,1}", "{2,1}", ""),
        ("posix:^{}", "{}", ""),
        (r"posix:(a|(b))\2", "bb", "ab"),
        (r"java:(?:\R)+\n", "\n\n", "\r\n"),
        (r"java:(?:\R|a)+\n", "\r\n", "\r"),
        (r"java:a(?:\b\R)+\n", "a\n\n", "a\r\n"),
        ("re2:[0-[:lower:]", "A", "a"),
        ("re2:(?P<n>a)(?P<n>b)", "ab", "a"),
        (r"java:([ab])*\1", "abb", "ab"),
        (r"java:[\Q\E^a]", "b", "a"),
        ("java/iu:[ß]ße", "ßẞE", "ẞße"),
        ("java/iu:[ᾈ-ᾉ]", "ᾀ", "ᾂ"),
        (r"js/v:(?=([\q{a|ab}]))\1b", "abb", "ab"),
    ]);
}

#[test]
fn a_search_of_java_starts_inside_a_character_unless_the_pattern_may_match_one() {
    let finds = |operand| code(&["include", "--search", "re:^\u{10400}$", operand]) == 0;
    let operands = [r"java/i:a?\B", r"java/iu:a?\B", r"java/iu:(?:ab)?\B", r"java/iu:[a-c]?\B"];
    assert_eq!(operands.map(finds), [true, false, true, false]);
    let operands =
        [r"java/iu:[a]?\B", r"java/iu:[k]?\B", r"java:\p{Alpha}?\B", r"java:\p{Zs}?\B", r"java/i:[a-c]?\B"];
    assert_eq!(operands.map(finds), [true, false, true, false, false]);
}

#[test]
fn what_an_engine_rejects_or_leaves_to_chance_is_refused() {
    assert_refused(&[
        (r"pcre:(?!\K)", "cannot stand in a lookaround"),
        ("python/a:(?u)", "flags"),
        ("python:(?u)(?a)", "flags"),
        ("posix:({)", "nothing to repeat"),
        (r"posix:{1}(a)\1", "nothing to repeat"),
        ("posix:a^*[[.a.]]", "nothing to repeat"),
        (r"re2:\p{Grek}", "unknown"),
        (r"pcre:\p{Kawi}", "unknown"),
        ("posix:a{2,1}", "out of order"),
        (r"posix:()|\1", "backreference"),
        (r"java:(?:([ab]))+\1", "an earlier attempt"),
        (r"java:(?:(a)b){2}|a\1", "an earlier attempt"),
        (r"python:(?>([ab]))+\1", "an earlier attempt"),
        (r"js:(?=(a?(a|b)\2?))\1", "or an atomic group"),
        ("java/x:[& a]", "a blank after `&`"),
        ("java/iu:ß", "`[ß]`"),
    ]);
}
