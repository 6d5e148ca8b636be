//! The notes and examples of `--help`.

pub(crate) const OPERAND: &str =
    "A file, `-` for standard input, re:PATTERN, DIALECT:PATTERN, rules:FILE, words:FILE or except:FILE";

pub(crate) const OVERVIEW: &str = r"Operands:
  FILE         an automaton, in a format that is recognised; `-` is standard input
  re:PATTERN   the words that the pattern matches, in the syntax of Rust's regex crate
  js:PATTERN   the same as JavaScript reads it, and js/iu:PATTERN with flags; likewise
               python, java, pcre, re2, posix, glob and lucene
  rules:FILE   the texts that some rule of the file matches; see `lazyfa audit`
  words:FILE   exactly the lines of the file
  except:FILE  every word but the lines of the file

Exit codes:
  0  it holds, or the automaton was written
  1  it does not hold
  2  bad input or usage
  3  a limit was reached, and the answer is unknown

Examples:
  lazyfa include 're:[a-z]+@corp\.com' 're:.*@.*\.com'
  lazyfa equiv --search 'js:^[a-z]+$' 'python:^[a-z]+$'
  lazyfa equiv old.mata new.mata --timeout 10 --json
  lazyfa minimize spec.mata -o spec.svg";

pub(crate) const INCLUDE: &str = r"The witness of a no is a word of A that is not in B.

Examples:
  lazyfa include system.mata spec.mata
  lazyfa include 're:[a-z]+@corp\.com' 're:.*@.*\.org' --shortest";

pub(crate) const EQUIV: &str = "The witness of a no is in only one of them: A is the left side, B the right.

Examples:
  lazyfa equiv old.mata new.mata
  lazyfa equiv 're:(ab)*a' 're:a(ba)*' --json";

pub(crate) const EMPTY: &str = "The witness of a no is a word that every operand accepts.

Examples:
  lazyfa empty system.mata bad.mata
  lazyfa empty 're:/srv/.*' 're:.*/data' --shortest";

pub(crate) const UNIVERSAL: &str = "The witness of a no is a word that A rejects.

Examples:
  lazyfa universal cases.mata
  lazyfa universal 're:(a*b)*a*' --alphabet a,b";

pub(crate) const MEMBER: &str = r#"Paste a witness between single quotes. Put `--` before a word that begins with `-`.

Examples:
  lazyfa member 're:[a-z]+' hello
  lazyfa member 're:\w\s' '"a\n"'
  lazyfa member protocol.mata 'send ack'
  lazyfa member protocol.mata '["send", "ack"]'"#;

macro_rules! with_operators {
    ($examples:literal) => {
        concat!(
            "Operators, from tightest to loosest:
  X*  X+  X?  rev(X)  repetition, option, reversal
  X{2}  X{2,}  X{2,5} counted repetition
  ~X                  complement
  X . Y               concatenation
  X / Y   Y \\ X       X with a word of Y taken off its end, or its start
  X & Y   X - Y       intersection, difference
  X ^ Y               symmetric difference
  X | Y               union

Examples:
",
            $examples
        )
    };
}

pub(crate) const CHECK: &str = with_operators!(
    "  lazyfa check 'allow - admin <= ~deny' 'allow=re:/.*' 'admin=re:/admin.*' 'deny=re:/admin/.*'
  lazyfa check 'empty(a & rev(a))' a=protocol.mata"
);

pub(crate) const RUN: &str =
    "In X-program.emp, `load_automaton aut1` reads X-aut1.mata. Each question gets a report, and the \
limits cover the whole program.

Examples:
  lazyfa run query-program.emp
  lazyfa run inclusion.emp system.mata spec.mata --json";

pub(crate) const AUDIT: &str =
    "Rules are PCRE over bytes. The exit code is 1 if there is a finding; otherwise it is 2 if a rule \
cannot be read, 3 if one is undecided, and 0 if all are clean.

Examples:
  lazyfa audit rules.pcre
  lazyfa audit routes.txt --whole --first-match
  lazyfa audit tokens.txt --whole --overlaps --json";

pub(crate) const BATCH: &str = r#"Each line gets one answer with its id, as soon as that is known. The flags are defaults for every request, and the limits hold for each request alone. The exit code is 0 when all lines were answered.

Requests:
  {"define": "spec", "file": "spec.mata"}
  {"define": "ab", "pattern": "(ab)*"}
  {"id": 1, "check": "ab <= spec", "timeout": 5}
  {"id": 2, "check": "empty(x & ab)", "with": {"x": {"pattern": "b.*"}}}
  {"id": 3, "member": "~spec", "word": ["a", "b"]}
  {"id": 4, "words": "spec - ab", "limit": 5}
  {"id": 5, "count": "spec", "length": 10}
  {"id": 6, "regex": "spec - ab"}
  {"drop": "ab"}

Examples:
  lazyfa batch < questions.jsonl > answers.jsonl
  lazyfa batch questions.jsonl --threads 1 --timeout 10"#;

pub(crate) const SMT: &str =
    "Each check-sat gets sat, unsat or unknown at once, and the limits hold for each alone. \
The exit code is 2 if a command had an error; otherwise it is 3 if an answer was unknown, and 0 if none was.

Examples:
  lazyfa smt query.smt2
  lazyfa smt --json --timeout 10 < queries.smt2";

pub(crate) const COMPLEMENT: &str = "Examples:
  lazyfa complement spec.mata -o bad.mata
  lazyfa complement 're:[ab]*a[ab]{20}' --alphabet a,b --method reverse --minimize";

pub(crate) const DETERMINIZE: &str = "Examples:
  lazyfa determinize spec.mata -o dfa.mata
  lazyfa determinize spec.mata --algorithm compression --complete --json";

pub(crate) const MINIMIZE: &str = "Equal languages over one alphabet give the same file, byte for byte.

Examples:
  lazyfa minimize spec.mata -o minimal.mata
  lazyfa minimize 're:[ab]*abb' --algorithm brzozowski --to dot";

pub(crate) const REDUCE: &str = "The language stays the same, and the automaton never grows.

Examples:
  lazyfa reduce system.mata -o smaller.mata";

pub(crate) const BUILD: &str = with_operators!(
    "  lazyfa build 'name - keyword' 'name=re:[a-z]+' 'keyword=re:if|else' --to regex
  lazyfa build '(a . b)*' a=system.mata b=spec.mata -o loop.mata"
);

pub(crate) const CONVERT: &str = "Examples:
  lazyfa convert system.mata -o system.jff
  lazyfa convert 're:(ab)*' --alphabet a,b --to timbuk";

pub(crate) const INFO: &str = "The lower powSC predicts the direction with the smaller powerset.

Examples:
  lazyfa info system.mata
  lazyfa info 're:[ab]*a[ab]{9}' --json";

pub(crate) const WORDS: &str = "Each word is on a line, in the form of a witness.

Examples:
  lazyfa words protocol.mata --limit 5
  lazyfa words 're:[a-z]+@corp' --random --max-length 12 --seed 1";

pub(crate) const COUNT: &str = "It prints the number in decimal, or `infinite`.

Examples:
  lazyfa count 're:[0-9a-f]{64}'
  lazyfa count 're:[ab]*a[ab]{60}' --length 100 --json";

pub(crate) const COMPLETIONS: &str = "Examples:
  lazyfa completions bash > ~/.local/share/bash-completion/completions/lazyfa
  lazyfa completions fish > ~/.config/fish/completions/lazyfa.fish";

pub(crate) const MAN: &str = "Examples:
  lazyfa man | man -l -
  lazyfa man include > lazyfa-include.1";
