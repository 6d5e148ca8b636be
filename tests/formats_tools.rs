//! Files exchanged with OpenFst, foma, HFST and Graphviz.
//!
//! A test whose tool is missing says that it is skipped, or fails if `LAZYFA_REQUIRE_TOOLS` is set.

use std::fs;
use std::io::Write;
use std::path::PathBuf;
use std::process::{Command, Output};

use lazyfa::{Automaton, Checker, Format, Language, Passes, ReadOptions};

/// A folder in which tools run.
struct Bench(tempfile::TempDir);

impl Bench {
    fn with(tool: &str) -> Option<Bench> {
        let folders = std::env::var_os("PATH").unwrap_or_default();
        if std::env::split_paths(&folders).any(|folder| folder.join(tool).is_file()) {
            return Some(Bench(tempfile::tempdir().unwrap()));
        }
        assert!(std::env::var_os("LAZYFA_REQUIRE_TOOLS").is_none(), "`{tool}` is not installed");
        // The test harness would swallow `eprintln!`.
        writeln!(std::io::stderr(), "SKIPPED: this test needs `{tool}`").ok();
        None
    }

    fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    fn try_run(&self, script: &str) -> Output {
        Command::new("sh").args(["-ec", script]).current_dir(&self.0).output().unwrap()
    }

    #[track_caller]
    fn run(&self, script: &str) -> String {
        let output = self.try_run(script);
        let complaints = String::from_utf8_lossy(&output.stderr);
        assert!(output.status.success() && complaints.is_empty(), "{script}: {complaints}");
        String::from_utf8(output.stdout).unwrap()
    }
}

fn built(language: &Language) -> Automaton {
    Checker::new().build(language, Passes::default()).unwrap()
}

fn equal(a: &Language, b: &Language) -> bool {
    a.equivalent_to(b).unwrap().holds()
}

/// An acceptor in OpenFst's text over the labels 1 and 2, with epsilon edges.
fn random_acceptor(random: &mut fastrand::Rng) -> String {
    let edges = (0..9).map(|_| format!("{} {} {}\n", random.u8(..5), random.u8(..5), random.u8(..3)));
    format!("0 1 1\n{}{}\n", edges.collect::<String>(), random.u8(..5))
}

#[test]
fn fstequivalent_agrees_with_our_verdicts() {
    let Some(bench) = Bench::with("fstequivalent") else { return };
    let mut verdicts = [0; 2];
    for seed in 0..16 {
        let random = &mut fastrand::Rng::with_seed(seed);
        let text = random_acceptor(random);
        let first = Language::parse(&text).unwrap();
        let second = match seed % 2 {
            0 => Checker::new().minimize(&first).unwrap(),
            _ => built(&first.union(&Language::parse(random_acceptor(random)).unwrap())),
        };
        fs::write(bench.path("a.att"), text).unwrap();
        second.save(bench.path("b.att"), Format::OpenFst).unwrap();
        bench.run(
            "for x in a b; do fstcompile --acceptor $x.att | fstrmepsilon | fstdeterminize > $x.fst; done",
        );
        let ours = equal(&first, &second.language());
        assert_eq!(bench.try_run("fstequivalent a.fst b.fst").status.code(), Some(if ours { 0 } else { 2 }));
        verdicts[usize::from(ours)] += 1;
    }
    assert!(verdicts.iter().all(|&count| count >= 3), "{verdicts:?}");
}

#[test]
fn what_fstprint_writes_loads() {
    let Some(bench) = Bench::with("fstprint") else { return };
    fs::write(bench.path("a.att"), "2 0 1 0.5\n0 1 0\n1 2 2\n1 3 1\n1 1.5\n").unwrap();
    fs::write(bench.path("names"), "<eps> 0\na 1\nb 2\n").unwrap();
    bench.run("fstcompile --acceptor --keep_state_numbering a.att a.fst");
    for (flags, format, pattern) in [
        ("--acceptor", Format::OpenFst, "1(21)*"),
        ("", Format::OpenFstTransducer, "1(21)*"),
        ("--acceptor --isymbols=names", Format::OpenFst, "a(ba)*"),
        ("--isymbols=names --osymbols=names", Format::Att, "a(ba)*"),
    ] {
        let read =
            ReadOptions::new().format(format).parse(bench.run(&format!("fstprint {flags} a.fst"))).unwrap();
        assert!(equal(&read, &Language::pattern(pattern).unwrap()), "{flags}");
    }
}

#[test]
fn fstcompile_loads_each_dialect_that_we_write() {
    let Some(bench) = Bench::with("fstcompile") else { return };
    fs::write(bench.path("names"), "<eps> 0\n0 1\n1 2\n2 3\n").unwrap();
    for (format, flags, pattern) in [
        (Format::OpenFst, "--acceptor", r"[^\s\S]"),
        (Format::OpenFstTransducer, "", "(1|12)*2"),
        (Format::OpenFstSymbols, "--acceptor --isymbols=names", "0*1|20"),
        (Format::Att, "--isymbols=names --osymbols=names", "0*1|20"),
    ] {
        let language = Language::pattern(pattern).unwrap();
        built(&language).save(bench.path("ours"), format).unwrap();
        let back = bench.run(&format!("fstcompile {flags} ours | fstprint {flags}"));
        assert!(equal(&ReadOptions::new().format(format).parse(back).unwrap(), &language), "{format}");
    }
}

#[test]
fn foma_and_we_load_each_others_files() {
    let Some(bench) = Bench::with("foma") else { return };
    for (theirs, ours) in
        [("[a|b]* a [a|b]", "[ab]*a[ab]"), ("[%0 1]+ | é", "(01)+|é"), ("(a)", "a?"), ("a (b) - a b", "a")]
    {
        let language = Language::pattern(ours).unwrap();
        bench.run(&format!("foma -q -e 'regex {theirs};' -e 'write att theirs.att' -s"));
        assert!(equal(&Language::read(bench.path("theirs.att")).unwrap(), &language), "{theirs}");
        built(&language).save(bench.path("ours.att"), Format::Foma).unwrap();
        for (other, verdict) in [(theirs, "1 (1 = TRUE"), ("b", "0 (1 = TRUE")] {
            let steps =
                format!("-e 'read att ours.att' -e 'minimize' -e 'regex {other};' -e 'test equivalent'");
            let said = bench.run(&format!("foma -q {steps} -s"));
            assert!(said.contains(verdict), "{ours} against {other}: {said}");
        }
    }
    bench.run("foma -q -e 'regex a % b;' -e 'write att space.att' -e 'regex a ?;' -e 'write att any.att' -s");
    assert!(Language::read(bench.path("space.att")).unwrap().accepts(["a", " b"]).unwrap());
    assert!(equal(&Language::read(bench.path("any.att")).unwrap(), &Language::pattern("(?s)a.").unwrap()));
    built(&Language::pattern("a b").unwrap()).save(bench.path("ours.att"), Format::Foma).unwrap();
    let said = bench.run("foma -q -e 'read att ours.att' -e 'regex a \" \" b;' -e 'test equivalent' -s");
    assert!(said.contains("1 (1 = TRUE"), "{said}");
}

#[test]
fn hfst_and_we_load_each_others_files() {
    let Some(bench) = Bench::with("hfst-txt2fst") else { return };
    for (theirs, ours) in [("[a|b]* a", "[ab]*a"), ("%0 \" \" (é)", "0 é?"), ("a [? - b] b", "a[^b]b")] {
        let text = bench.run(&format!("echo '{theirs}' | hfst-regexp2fst | tee theirs.hfst | hfst-fst2txt"));
        let read = ReadOptions::new().format(Format::Hfst).parse(text).unwrap();
        assert!(equal(&read, &Language::pattern(ours).unwrap()), "{theirs}");
        for (language, code) in [(read.complement(), 1), (read, 0)] {
            built(&language).save(bench.path("ours.att"), Format::Hfst).unwrap();
            let compared =
                bench.try_run("hfst-txt2fst ours.att > ours.hfst; hfst-compare -q ours.hfst theirs.hfst");
            assert_eq!(compared.status.code(), Some(code), "{theirs}");
        }
    }
}

#[test]
fn hfst_reads_a_file_in_any_order_as_we_do() {
    let Some(bench) = Bench::with("hfst-txt2fst") else { return };
    let text = "2\n1\t2\t<eps>\t<eps>\n3\t1\t@0@\t@_EPSILON_SYMBOL_@\n0\t3\ta\ta\n";
    fs::write(bench.path("a.att"), text).unwrap();
    assert_eq!(bench.run("hfst-txt2fst a.att | hfst-fst2strings"), "a<eps>\n");
    assert!(ReadOptions::new().format(Format::Hfst).parse(text).unwrap().accepts(["a", "<eps>"]).unwrap());
}

#[test]
fn graphviz_draws_what_we_write() {
    let Some(bench) = Bench::with("dot") else { return };
    let named = |name: &str| Language::builder().initial(0).edge(0, name, 1).accepting(1).finish().unwrap();
    for (language, shown) in [
        (named("a\\N"), r"&quot;a\\N&quot;"),
        (named("&lt; \u{1}"), r"&quot;&amp;lt; \u{1}&quot;"),
        (Language::pattern("[^a]").unwrap(), "[^a]"),
        (Language::pattern(r"\w").unwrap(), "…"),
        (Language::parse("@NFA-bits\n%Initial p\n%Final q\np x2 & !x1 q").unwrap(), "(x2 &amp; !x1)"),
        (Language::nothing(), "</svg>"),
    ] {
        built(&language).save(bench.path("picture.dot"), Format::Dot).unwrap();
        built(&language).save(bench.path("picture.svg"), Format::Svg).unwrap();
        let picture = fs::read_to_string(bench.path("picture.svg")).unwrap();
        assert_eq!(picture, bench.run("dot -Tsvg picture.dot"));
        assert!(picture.contains(shown), "{shown} is not in\n{picture}");
        for source in ["cat picture.dot", "dot -Tdot picture.dot"] {
            assert!(equal(&Language::parse(bench.run(source)).unwrap(), &language), "{source}: {shown}");
        }
    }
}

#[test]
fn a_large_automaton_is_not_drawn() {
    let error = built(&Language::pattern("a{1500}").unwrap()).write(Vec::new(), Format::Svg).unwrap_err();
    assert!(error.to_string().contains("at most 2000 states and arrows"), "{error}");
}
