//! `smt`: the theory of strings, the conversation, and agreement with Z3.
//!
//! A test that needs `z3` says that it is skipped without it, or fails if `LAZYFA_REQUIRE_TOOLS` is set.
//! `LAZYFA_SEED` draws other random formulas, and `LAZYFA_FORMULAS` says how many.

#![cfg(feature = "cli")]

mod terminal;

use std::io::{BufRead, BufReader, Write};
use std::process::Command;

use easy_smt::{Context, ContextBuilder, Response};
use fastrand::Rng;
use lazyfa::{Checker, SmtResponse, SmtSession, SmtVerdict};
use serde_json::json;
use terminal::{Folder, Ran};

const VARIABLES: &str =
    "(declare-const x String) (declare-const y String) (declare-const p Bool) (declare-const q Bool)\n";

/// Runs `script` from its second line, after the declarations.
fn run(flags: &[&str], script: &str) -> Ran {
    Folder::with(&[]).feed(&[&["smt"], flags].concat(), format!("{VARIABLES}{script}"))
}

/// The responses of the library, on the small stack of a test.
fn responses(script: &str) -> Vec<String> {
    let (mut session, script) = (SmtSession::new(Checker::new()), format!("{VARIABLES}{script}"));
    session.run(script.as_bytes()).map(|response| response.unwrap().to_string()).collect()
}

#[track_caller]
fn assert_verdicts(verdict: &str, formulas: &[&str]) {
    for formula in formulas {
        assert_eq!(responses(&format!("(assert {formula}) (check-sat)")), [verdict], "{formula}");
    }
}

/// Each law holds whatever its variables are.
#[track_caller]
fn assert_laws(laws: &[&str]) {
    for law in laws {
        assert_verdicts("sat", &[law]);
        assert_verdicts("unsat", &[&format!("(not {law})")]);
    }
}

#[test]
fn operators_mean_what_the_theory_says_at_their_edges() {
    assert_laws(&[
        r#"(= re.none (re.range "b" "a") (re.range "" "a") (re.range "a" "bc") ((_ re.loop 3 2) re.all))"#,
        r#"(= (str.to_re "") ((_ re.^ 0) re.none) (re.* re.none) (re.opt re.none) ((_ re.loop 0 0) re.all))"#,
        r#"(str.in_re "ab" (re.comp (re.range "a" "z")))"#,
        r#"(= (re.diff re.all (str.to_re "") re.allchar) (re.++ re.allchar (re.+ re.allchar)))"#,
        r#"(not (str.in_re "aaaa" ((_ re.loop 1 2) ((_ re.^ 3) (str.to_re "a")))))"#,
        r#"(= (str.in.re x (re.loop (str.to.re "a") 1 2)) (or (= x "a") (= "aa" x)))"#,
        r#"(= (str.prefixof x "ab") (or (= x "") (= x "a") (= x "ab")))"#,
        r#"(= (str.suffixof x "ab") (or (= x "") (= x "b") (= x "ab")))"#,
        r#"(= (str.contains "ab" x) (or (str.prefixof x "ab") (= x "b")))"#,
        r#"(=> (str.prefixof "ab" x) (str.suffixof "c" x) (and (str.contains x "b") (< 2 (str.len x))))"#,
        r#"(and (> (str.len x) (- 1)) (str.contains x "") (not (distinct p q true)))"#,
        r#"(let ((p q) (q p)) (let ((r p)) (= (xor r q true) (= p q))))"#,
        r#"(= (= (ite p x "a") "b") (and p (= x "b")))"#,
    ]);
}

#[test]
fn literals_have_the_theorys_escapes_and_no_others() {
    assert_laws(&[
        r#"(= "A" "\u0041" "\u{41}" "\u{00041}" (_ char #x41))"#,
        r#"(= """" "\u{22}")"#,
        r#"(= 1 (str.len "\u{2FFFF}") (str.len "\") (str.len "é"))"#,
        r#"(= 4 (str.len "\u{}") (str.len "\x41") (str.len "\u41") (str.len "\n\t"))"#,
        r#"(= 9 (str.len "\u{30000}"))"#,
        r#"(= 5 (str.len "\u{5c}u{a}"))"#,
    ]);
}

#[test]
fn the_alphabet_ends_at_2ffff_and_has_the_surrogates() {
    assert_laws(&[
        r#"(= re.allchar (re.range "\u{0}" "\u{2ffff}"))"#,
        r#"(= re.all (re.* (re.union (re.range "\u{0}" "\u{d900}") (re.+ (re.range "\u{d901}" "\u{2ffff}")))))"#,
        r#"(distinct "\ud83d\ude00" "\u{1f600}")"#,
    ]);
    let script = r#"(declare-const x String) (assert (= (str.len x) 1))
        (assert (not (str.in_re x (re.+ (re.union (re.range "\u{0}" "\u{dbfe}") (re.range "\u{dc00}" "\u{2ffff}"))))))
        (check-sat)"#;
    let response = SmtSession::new(Checker::new()).run(script.as_bytes()).next().unwrap().unwrap();
    let SmtResponse::Checked(SmtVerdict::Sat(model), _) = response else { panic!("{response}") };
    assert_eq!(model, [("x".to_owned(), vec![0xDBFF])]);

    let script = r#"(assert (= x "\udfff\u{2ffff}\""")) (check-sat) (get-value (x))"#;
    assert_eq!(run(&[], script).out, "sat\n((x \"\\u{dfff}\\u{2ffff}\\u{5c}\"\"\"))\n");
    assert!(run(&["--json"], script).out.contains(r#""x": "\udfff\ud87f\udfff\\\"""#));
}

#[test]
fn an_equality_defines_a_declared_regular_expression() {
    let script = r#"(declare-const r RegLan) (declare-const s RegLan)
        (assert (str.in_re x s)) (assert (= s (re.++ r r))) (assert (= (re.range "a" "a") r))
        (check-sat) (get-value (x r))
        (push) (assert (= r (str.to_re "b"))) (check-sat) (pop)
        (declare-const t RegLan) (assert (= t (re.comp t))) (check-sat)"#;
    assert_eq!(responses(script), ["sat", r#"((x "aa") (r (str.to_re "a")))"#, "unsat", "unknown"]);
}

fn client() -> Context {
    ContextBuilder::new().solver(env!("CARGO_BIN_EXE_lazyfa")).solver_args(["smt"]).build().unwrap()
}

/// The client waits for `success` or an answer after each command, so this ends only if all are flushed.
#[test]
fn a_client_pushes_pops_resets_and_reads_models() -> std::io::Result<()> {
    let mut solver = client();
    solver.set_logic("QF_S")?;
    let x = solver.declare_const("x", solver.atom("String"))?;
    let flag = solver.declare_const("flag", solver.bool_sort())?;
    let length = solver.list(vec![solver.atom("str.len"), x]);
    let pairs = solver.list(vec![solver.atom("str.in_re"), x, solver.atom(r#"(re.+ (str.to_re "ab"))"#)]);
    solver.assert(solver.and(pairs, solver.eq(flag, solver.gt(length, solver.numeral(2)))))?;

    solver.push()?;
    solver.assert(solver.eq(length, solver.numeral(3)))?;
    assert_eq!(solver.check()?, Response::Unsat);
    solver.pop()?;

    solver.push_many(2)?;
    solver.assert(solver.eq(length, solver.numeral(4)))?;
    assert_eq!(solver.check()?, Response::Sat);
    let values = solver.get_value(vec![x, length, flag])?;
    assert_eq!(solver.get_str(values[0].1), Some("abab"));
    assert_eq!((solver.get_u8(values[1].1), values[2].1), (Some(4), solver.true_()));
    assert_eq!(solver.check_assuming([solver.not(flag)])?, Response::Unsat);
    solver.pop_many(2)?;

    assert_eq!(solver.check_assuming([solver.not(flag)])?, Response::Sat);
    let model = solver.get_model()?;
    assert_eq!(
        solver.display(model).to_string(),
        r#"((define-fun x () String "ab") (define-fun flag () Bool false))"#
    );
    assert!(solver.pop().is_err());

    solver.assert(solver.false_())?;
    solver.raw_send(solver.list(vec![solver.atom("reset")]))?;
    assert_eq!(solver.raw_recv()?, solver.atoms().success);
    solver.set_option(":print-success", solver.true_())?;
    solver.declare_const("x", solver.bool_sort())?;
    assert_eq!(solver.check()?, Response::Sat);
    solver.exit()
}

#[test]
fn an_answer_waits_for_nothing_after_its_command() {
    for (flags, answer) in [(&["smt"][..], "sat\n"), (&["smt", "--json"], "{\"result\": \"sat\"")] {
        let folder = Folder::with(&[]);
        let mut child = folder.command(flags).spawn().unwrap();
        child.stdin.as_mut().unwrap().write_all(b"(check-sat)").unwrap();
        let mut line = String::new();
        BufReader::new(child.stdout.as_mut().unwrap()).read_line(&mut line).unwrap();
        assert!(line.starts_with(answer), "{line}");
        assert!(child.wait().unwrap().success());
    }
}

#[test]
fn success_is_printed_only_on_request_and_nothing_runs_after_exit() {
    let script = "(push 1) (set-option :print-success true) (pop 1) (check-sat) (set-option :seed 1) \
        (set-option :print-success false) (assert p) (echo \"a\"\"b\") (exit) (check-sat)";
    assert_eq!(responses(script), ["success", "success", "sat", "unsupported", "\"a\"\"b\""]);
}

#[test]
fn names_and_models_end_with_their_level() {
    let script = r#"(push 1) (declare-const z String) (assert (= z "a")) (check-sat) (pop 1)
        (get-model) (assert (= z "b")) (declare-const z Bool) (assert z) (check-sat) (get-value (z))"#;
    let answers = responses(script);
    assert!(answers[1].contains("there is no model") && answers[2].contains("`z` is not declared"));
    assert_eq!(answers[3..], ["sat", "((z true))"]);
}

#[test]
fn a_term_outside_the_fragment_is_named_and_never_guessed_at() {
    for (formula, term) in [
        (r#"(= (str.++ x y) "a")"#, "(str.++ x y)"),
        ("(= x y)", "(= x y)"),
        ("(< (+ (str.len x) 1) 0)", "(+ (str.len x) 1)"),
        ("(< (str.len x) (str.len y))", "(< (str.len x) (str.len y))"),
        ("(str.in_re x (str.to_re y))", "(str.to_re y)"),
        (r#"(or p (= (str.at x 0) "a"))"#, "(str.at x 0)"),
        ("(forall ((z String)) (= z x))", "(forall ((z String)) (= z x))"),
    ] {
        let ran = run(
            &[],
            &format!("(set-info :status sat) (assert {formula}) (check-sat) (get-info :reason-unknown)"),
        );
        assert_eq!(ran.code, 3, "{ran:?}");
        assert!(ran.out.starts_with("unknown\n(:reason-unknown \"line 2, column "), "{ran:?}");
        assert!([&ran.out, &ran.err].iter().all(|text| text.contains(&format!("`{term}`"))), "{ran:?}");
    }
    assert_verdicts("unsat", &[r#"(and (= x y) (= x "a") (= x "b"))"#]);
}

#[test]
fn calls_of_a_quantified_function_are_not_taken_for_one_another() {
    let script = r#"(define-fun least ((s String)) Bool (forall ((z String)) (str.prefixof s z)))
        (assert (least "")) (assert (not (least "a"))) (check-sat)"#;
    assert_eq!(responses(script), ["unknown"]);
}

#[test]
fn an_error_has_its_place_and_the_script_goes_on() {
    for (command, column, cause) in [
        ("(assert (= x z))", 14, "`z` is not declared"),
        (r#"(assert (and (= x "é") x))"#, 24, "expected the sort Bool"),
        ("(assert (not p q))", 9, "`not` takes 1 argument, not 2"),
        ("(assert (str.in_re x ((_ re.^ a) re.all)))", 31, "expected a numeral"),
        ("(assert (= x (_ char #x30000)))", 22, "#x0 to #x2FFFF"),
        ("(assert (let ((a p) (a q)) a))", 21, "`a` is bound twice"),
        ("(assert 1x)", 9, "`1x` is no symbol"),
        ("(declare-const x Int)", 16, "declared already"),
        ("(declare-const z Text)", 18, "expected a sort"),
        ("(solve)", 2, "expected a command"),
        ("(pop 1)", 1, "cannot pop"),
        ("  ) stray", 3, "closes nothing"),
    ] {
        let ran = run(&[], &format!("{command}\n(check-sat)"));
        assert!(ran.out.starts_with(&format!("(error \"line 2, column {column}: ")), "{command}: {ran:?}");
        assert!(ran.out.contains(cause) && ran.out.ends_with("\")\nsat\n") && ran.code == 2, "{ran:?}");
    }
    assert_eq!(responses(" (assert (not p)"), ["(error \"line 2, column 2: this `(` is never closed\")"]);
    assert_eq!(responses("(echo \"a)"), ["(error \"line 2, column 7: this `\"\"` is never closed\")"]);
}

#[test]
fn json_has_one_report_for_each_check_and_each_error() {
    let script = r#"(set-option :print-success true) (assert (= x "a")) (check-sat) (get-model) (echo "b")
        (check-sat-assuming (false)) (check-sat-assuming ((= x y)))"#;
    let ran = run(&["--json"], script);
    let [sat, unsat, unknown] = &ran.reports()[..] else { panic!("{ran:?}") };
    assert_eq!([sat, unsat, unknown].map(|report| &report["result"]), ["sat", "unsat", "unknown"]);
    assert_eq!((&sat["model"], unsat.get("model")), (&json!({"x": "a", "y": ""}), None));
    assert!(unknown["reason"].as_str().unwrap().contains("(= x y)") && ran.code == 3);
    assert!(ran.reports().iter().all(|report| report["stats"]["solve_seconds"].is_number()));

    let ran = run(&["--json"], "(assert z) (check-sat-assuming ((= x y)))");
    let error = &ran.reports()[0]["error"];
    assert_eq!((ran.code, &error["line"], &error["column"]), (2, &json!(2), &json!(9)));
}

#[test]
fn a_file_is_read_and_either_verdict_exits_with_0() {
    let folder = Folder::with(&[("a.smt2", "(check-sat) (assert false) (check-sat)")]);
    let ran = folder.run(&["smt", "a.smt2"]);
    assert_eq!((ran.code, &*ran.out, &*ran.err), (0, "sat\nunsat\n", ""));
    let ran = folder.run(&["smt", "missing.smt2"]);
    assert!(ran.code == 2 && ran.err.contains("missing.smt2"), "{ran:?}");
}

#[test]
fn a_limit_gives_unknown_and_holds_for_each_check_alone() {
    let multiple = |n| format!("(str.in_re x (re.+ ((_ re.^ {n}) re.allchar)))");
    let script = format!(
        "(check-sat-assuming ({} {})) (check-sat-assuming ({}))",
        multiple(997),
        multiple(991),
        multiple(2)
    );
    let ran = run(&["--json", "--max-states", "500"], &script);
    let [first, second] = &ran.reports()[..] else { panic!("{ran:?}") };
    assert_eq!([&first["result"], &first["gave_up"], &second["result"]], ["unknown", "states", "sat"]);
    assert_eq!(ran.code, 3);
}

#[test]
fn deep_nesting_needs_no_stack() {
    let nested = |open: &str, core: &str, depth: usize| {
        let unclosed = open.matches('(').count() - open.matches(')').count();
        format!("{}{core}{}", open.repeat(depth), ")".repeat(unclosed * depth))
    };
    let member = |open: &str, depth| format!("(str.in_re x {})", nested(open, r#"(str.to_re "a")"#, depth));
    assert_verdicts("unsat", &[&nested("(not ", "true", 50_001)]);
    assert_verdicts("unknown", &[&format!("(= 0 {})", nested("(+ 1 ", "1", 20_000))]);
    assert_verdicts(
        "sat",
        &[
            &nested("(let ((p (not p))) ", "p", 20_000),
            &nested("(and p (or q ", r#"(= x "a")"#, 5000),
            &format!(r#"(= "b" {})"#, nested(r#"(ite p "a" "#, "x", 5000)),
            &member(r#"(re.++ (str.to_re "b") "#, 10_000),
            &member(r#"(re.opt (re.++ (str.to_re "b") "#, 2000),
            &member(r#"(re.comp (re.++ (str.to_re "b") "#, 2000),
        ],
    );
    // A search follows complements only so deep.
    let searched =
        |depth| format!("(and (= (str.len x) 2) {})", member(r#"(re.comp (re.++ (str.to_re "b") "#, depth));
    assert_verdicts("sat", &[&searched(100)]);
    assert_verdicts("unknown", &[&searched(2000)]);
}

#[test]
fn nested_counts_alone_take_no_search() {
    let count = |inner: &str| format!(r#"((_ re.loop 50 100) (re.++ (str.to_re "b") {inner}))"#);
    let ran = run(
        &["--json"],
        &format!("(assert (str.in_re x {})) (check-sat)", count(&count(&count("re.allchar")))),
    );
    let report = &ran.reports()[0];
    let word = (0..3).fold("a".to_owned(), |inner, _| format!("b{inner}").repeat(50));
    assert!(report["model"]["x"] == word && report["stats"]["explored"] == 0);
}

#[test]
fn chains_of_lets_and_functions_are_not_multiplied_out() {
    let chain = |first: &str, step: &str, body: &str| {
        format!("(let ((a {first})) {}{body}{}", format!("(let ((a {step})) ").repeat(60), ")".repeat(61))
    };
    let twice = r#"(re.union (re.++ a (str.to_re "b")) (re.++ (str.to_re "c") a) (str.to_re "d"))"#;
    assert_verdicts(
        "sat",
        &[
            &chain(r#"(= x "a")"#, r#"(or (and a p) (and (not a) (= y "b")))"#, "a"),
            &chain(r#"(= x "a")"#, r#"(ite (str.contains x "b") a (not a))"#, "a"),
            &chain(r#""a""#, "(str.++ a a)", "(= (str.len a) 1152921504606846976)"),
            &chain("re.allchar", twice, "(str.in_re x a)"),
        ],
    );
    let define = |n| format!("(define-fun f{} ((s String)) Bool (xor (f{n} s) (and p (f{n} s))))", n + 1);
    let functions = String::from_iter((0..60).map(define));
    let script = format!(
        r#"(define-fun f0 ((s String)) Bool (= s "a")) {functions} (assert (f60 x)) (check-sat) (get-value (x p))"#
    );
    assert_eq!(responses(&script), ["sat", r#"((x "a") (p false))"#]);
}

/// Random terms of the fragment.
struct Terms(Rng);

impl Terms {
    fn pick(&mut self, choices: &str) -> String {
        self.0.choice(Vec::from_iter(choices.split(' '))).unwrap().to_owned()
    }

    fn text(&mut self, length: usize) -> String {
        let characters = r#"a a a a a b b b b c c "" \u{0} \u{d7ff} \ud800 \u{dfff} \u{e000} \u{2ffff}"#;
        format!("\"{}\"", String::from_iter((0..length).map(|_| self.pick(characters))))
    }

    fn any_text(&mut self) -> String {
        let length = self.0.usize(..4);
        self.text(length)
    }

    fn several(&mut self, operators: &str, term: impl Fn(&mut Self) -> String) -> String {
        let args = Vec::from_iter((0..2 + self.0.u8(..4) / 3).map(|_| term(self)));
        format!("({} {})", self.pick(operators), args.join(" "))
    }

    fn regex(&mut self, depth: u8) -> String {
        let inner = |terms: &mut Self| terms.regex(depth - 1);
        match self.0.u8(..if depth == 0 { 4 } else { 14 }) {
            0 => self.pick("re.allchar re.allchar re.all re.none"),
            1 => format!("(re.range {} {})", self.text(1), self.text(1)),
            2 | 3 => format!("(str.to_re {})", self.any_text()),
            4..=6 => format!("({} {})", self.pick("re.* re.+ re.opt re.comp re.comp"), inner(self)),
            7 => format!("((_ re.loop {} {}) {})", self.0.u8(..3), self.0.u8(..5), inner(self)),
            8 => format!("((_ re.^ {}) {})", self.0.u8(..4), inner(self)),
            _ => self.several("re.++ re.++ re.++ re.union re.union re.inter re.diff", inner),
        }
    }

    fn string(&mut self) -> String {
        match self.0.u8(..12) {
            0 => self.any_text(),
            1 => format!("(ite {} {} {})", self.formula(0), self.string(), self.string()),
            _ => self.pick("x x x y"),
        }
    }

    /// `operators` on `a` and `b` in either order.
    fn relation(&mut self, operators: &str, a: &str, b: &str) -> String {
        let (a, b) = if self.0.bool() { (a, b) } else { (b, a) };
        format!("({} {a} {b})", self.pick(operators))
    }

    fn formula(&mut self, depth: u8) -> String {
        let inner = |terms: &mut Self| terms.formula(depth - 1);
        match self.0.u8(if depth == 0 { 0..10 } else { 7..20 }) {
            0 => self.pick("p q"),
            1 => self.several("= distinct", |terms| terms.regex(1)),
            2 | 3 => {
                let (string, text) = (self.string(), self.any_text());
                self.relation("= distinct str.prefixof str.suffixof str.contains", &string, &text)
            }
            4 => {
                let (length, bound) = (format!("(str.len {})", self.string()), self.0.u8(..6).to_string());
                self.relation("= distinct < <= > >=", &length, &bound)
            }
            5..=9 => format!("(str.in_re {} {})", self.string(), self.regex(3)),
            10 | 11 => format!("(not {})", inner(self)),
            12 => format!("(ite {} {} {})", inner(self), inner(self), inner(self)),
            13 => format!("(let ((p {})) {})", inner(self), inner(self)),
            _ => self.several("and and and or or => xor = distinct", inner),
        }
    }
}

#[test]
fn z3_confirms_our_models_and_finds_none_where_we_find_none() {
    if Command::new("z3").arg("--version").output().is_err() {
        assert!(std::env::var_os("LAZYFA_REQUIRE_TOOLS").is_none(), "`z3` is not installed");
        // The test harness would swallow `eprintln!`.
        writeln!(std::io::stderr(), "SKIPPED: this test needs `z3`").ok();
        return;
    }
    let setting = |name, default| std::env::var(name).map_or(default, |value| value.parse::<u64>().unwrap());
    let (first, count) = (setting("LAZYFA_SEED", 0) << 32, setting("LAZYFA_FORMULAS", 200));
    // One session answers all, so that what it keeps between checks is tested too.
    let mut session = SmtSession::new(Checker::new());
    assert_eq!(session.run(VARIABLES.as_bytes()).count(), 0);
    let questions = Vec::from_iter((first..first + count).map(|seed| {
        let terms = &mut Terms(Rng::with_seed(seed));
        let assertions =
            String::from_iter((0..3).map(|depth| format!("(assert {})\n", terms.formula(depth))));
        let script = format!("(push) {assertions} (check-sat) (get-model) (pop)");
        let answers =
            Vec::from_iter(session.run(script.as_bytes()).map(|answer| answer.unwrap().to_string()));
        let [verdict, model] = &answers[..] else { panic!("{script}: {answers:?}") };
        assert_ne!(verdict, "unknown", "{script}");
        let names = if verdict == "sat" { &model[1..model.len() - 1] } else { VARIABLES };
        (verdict.clone(), format!("(push)\n{names}{assertions}(check-sat) (pop)\n"))
    }));

    let script = String::from_iter(questions.iter().map(|question| &*question.1));
    let folder = Folder::with(&[("all.smt2", &script)]);
    let theirs = Ran::from(Command::new("z3").arg("-t:5000").arg(folder.path("all.smt2")).output().unwrap());
    assert_eq!(theirs.out.lines().count(), questions.len(), "{theirs:?}");
    let (mut agreed, mut disputes) = ([0, 0], String::new());
    for ((ours, question), theirs) in questions.iter().zip(theirs.out.lines()) {
        if theirs == ours {
            agreed[usize::from(ours == "sat")] += 1;
        } else if theirs != "unknown" {
            disputes += &format!("; we say {ours}, and Z3 says {theirs}\n{question}");
        }
    }
    println!("of {count} formulas, Z3 confirms {agreed:?} as unsat and sat");
    assert!(disputes.is_empty(), "{disputes}");
    assert!(agreed.iter().all(|&agreed| agreed > count / 5), "{agreed:?}");
}
