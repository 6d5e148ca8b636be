"""Making languages, asking about them, and looking inside."""

import functools
import itertools
import math
import operator
import re
import shutil

import pytest

from lazyfa import Automaton, Checker, InputError, InputWarning, Language, audit

pattern = Language.pattern
SYSTEM = 'des (0,3,3)\n(0,"send(1)",1)\n(1,"log",2)\n(2,"ack",0)\n'
BITS = "@NFA-bits\n%Initial p\n%Final q\np (a1 & !a2) q\n"


def automaton(*edges, **keywords):
    return Language.from_edges(edges, initial=[edges[0][0]], accepting=[edges[-1][2]], **keywords)


def test_a_witness_has_the_type_of_its_alphabet():
    assert pattern("é😀").is_empty().witness == "é😀"
    assert pattern(b"a\xff").is_empty().witness == b"a\xff"
    assert automaton((0, "a", 1), (1, 7, 2)).is_empty().witness == ("a", "7")
    assert Language.parse(BITS).is_empty().witness == ("{a1}",)
    assert Language.from_words([b"\xff"]).is_empty().witness == b"\xff"


def test_the_empty_word_as_a_witness_is_a_no():
    verdict = pattern("a*").included_in(pattern("a+"))
    assert (bool(verdict), verdict.holds, verdict.witness) == (False, False, "")
    assert str(verdict) == "not included: ''"
    assert pattern("a").included_in(pattern("a+")).witness is None


def test_a_repeatable_part_can_be_repeated():
    language = pattern("x(ab)+y")
    verdict = language.is_finite()
    word, part = verdict.witness, verdict.repeatable
    assert word[: part.start] + word[part] * 3 + word[part.stop :] in language
    assert (~pattern("a|b")).is_cofinite() and not language.is_cofinite()


def test_comparisons_are_those_of_sets():
    few, many = pattern("a"), pattern("a+")
    compare = [operator.lt, operator.le, operator.eq, operator.ne, operator.ge, operator.gt]
    for (a, x), (b, y) in itertools.product([(few, {1}), (many, {1, 2}), (pattern("b"), {3})], repeat=2):
        assert [relation(a, b) for relation in compare] == [relation(x, y) for relation in compare]
    assert few != "a" and many and not few - many
    for misuse in (lambda: few <= "a", lambda: few | "a", lambda: few.included_in("a"), lambda: hash(few)):
        with pytest.raises(TypeError):
            misuse()


def test_regular_operators():
    a, ab = pattern("a"), pattern("ab")
    assert [a.star(), a.plus(), a.optional()] == [pattern("a*"), pattern("a+"), pattern("a?")]
    assert [a.repeat(2, 3), a.repeat(2, None)] == [pattern("aaa?"), pattern("aa+")]
    assert [ab.left_quotient(a), ab.right_quotient(pattern("b"))] == [pattern("b"), a]
    assert [ab.rename({"a": "c"}), ab.hide(["b"])] == [pattern("cb"), a]
    assert [a + Language.empty_word(), a | Language.nothing()] == [a, a]


def test_a_long_chain_of_operators_needs_no_recursion():
    union = functools.reduce(operator.or_, [Language.nothing()] * 50_000, pattern("a"))
    assert "a" in union and len(repr(union)) < 300


def test_dialects_flags_and_search():
    assert "a\n" in pattern("a$", search=True) and "a\n" not in pattern("a$", dialect="js", search=True)
    assert pattern("a", flags="i") == pattern("a", flags=re.I) == pattern(re.compile("a #", re.I | re.X))
    assert "src/a.rs" in pattern("**/*.rs", dialect="glob", flags="p")
    assert list(pattern(b"\\\\\xe9\\\xe9")) == [b"\\\xe9\xe9"]


def test_words_counts_and_draws():
    assert list(itertools.islice(pattern("[ab]+"), 3)) == ["a", "b", "aa"]
    assert list(pattern("a*").words(min_length=1, max_length=2)) == ["a", "aa"]
    assert [pattern(text).count() for text in ("[0-9a-f]{40}", "a*", "a^")] == [16**40, math.inf, 0]
    first, second = (list(itertools.islice(pattern("[a-z]{9}").sample(seed=1), 5)) for _ in range(2))
    assert first == second and len(set(first)) == 5


def test_labels_of_edges():
    assert automaton(("p", ("a", "z"), "q"), ("q", None, "p"), ("q", "!", 3)) == pattern("[a-z]+!")
    assert automaton((0, (b"\x80", b"\xff"), 1), (1, b"a", 2)) == pattern(b"[\x80-\xff]a")
    assert automaton([0, 97, 1]).equivalent_to(pattern("a"), codes=True)
    assert automaton((0, "go", 0), symbols=["stop"]).is_universal(shortest=True).witness == ("stop",)


def test_a_run_has_the_states_that_were_given():
    language = automaton(((0, 0), "go", "busy"), ("busy", None, 5))
    assert language.trace(["go"]) == [(None, (0, 0)), (0, "busy"), (None, 5)]
    assert language.trace(["go", "go"]) is None
    assert Language.parse(BITS).trace(["{a1}"]) == [(None, "p"), (0, "q")]


@pytest.mark.parametrize("language", [pattern("[a-z]é*"), pattern(b"[a-z]\xe9*"), automaton((0, "go", 1))])
def test_an_automaton_can_be_inspected_and_copied(language):
    dfa = language.minimize()
    assert isinstance(dfa, Automaton) and dfa.deterministic and dfa.states == range(2)
    assert dfa.successors(min(dfa.initial), b"a") | dfa.successors(min(dfa.initial), "go") == dfa.accepting
    assert Language.from_edges(dfa.edges(), initial=dfa.initial, accepting=dfa.accepting) == language
    assert len(language.minimize(complete=True).states) == 3
    for state in (-1, 2):
        with pytest.raises(IndexError):
            dfa.edges(state)


def test_the_passes_of_a_build():
    language = pattern("[ab]*a[ab]{3}")
    assert not language.build().deterministic and language.build(determinize=True).deterministic
    assert len(pattern("[ab]*|[ab]*a[ab]{3}").build(reduce=True).states) == 1
    assert len((~language).build(method="best", alphabet="ab", threads=2).states) < 16


def test_too_many_bit_vectors_are_not_listed():
    guard = " | ".join(f"a{number}" for number in range(40))
    built = Language.parse(f"@NFA-bits\n%Initial p\n%Final q\np ({guard}) q\n").build()
    with pytest.raises(ValueError, match="bit vectors"):
        list(built.edges())


@pytest.mark.skipif(shutil.which("dot") is None, reason="needs Graphviz")
def test_a_small_automaton_draws_itself(monkeypatch):
    assert "<svg" in pattern("ab").build()._repr_svg_()
    assert pattern("a{200}").build()._repr_svg_() is None
    monkeypatch.setenv("PATH", "")
    assert pattern("ab").build()._repr_svg_() is None


def test_files_and_patterns_are_read_back(tmp_path):
    system = Language.parse(SYSTEM, silent=["log"], hide=["send"])
    assert ["ack", "ack"] in system
    system.write(tmp_path / "system.vtf.gz")
    assert Language.read(tmp_path / "system.vtf.gz") == system
    assert Language.parse(system.to_text(format="timbuk").encode(), format="timbuk") == system
    rest = pattern("[a-z]+") - pattern("if")
    assert pattern(rest.to_pattern(), dialect="rust") == rest


def test_errors_carry_their_place(tmp_path):
    with pytest.raises(InputError) as error:
        pattern("éa(b")
    assert (error.value.cause, error.value.column, error.value.file) == ("unclosed group", 3, None)
    path = tmp_path / "bad.mata"
    path.write_text("@NFA-explicit\nq a\n")
    with pytest.raises(ValueError, match=r"bad\.mata:2: ") as error:
        Language.read(path)
    assert (error.value.file, error.value.line) == (str(path), 2)
    for use in (Language.read, pattern("a").write):
        with pytest.raises(FileNotFoundError) as error:
            use(tmp_path / "no" / "file")
        assert error.value.filename == str(tmp_path / "no" / "file")


def test_warnings_point_at_the_caller_and_name_keywords():
    with pytest.warns(InputWarning) as warnings:
        Language.parse("des (0,1,1)\n(0,i,0)\n", hide=["typo"])
    assert [warning.filename for warning in warnings] == [__file__] * 2
    assert "use silent=['i']" in str(warnings[0].message) and "typo" in str(warnings[1].message)


@pytest.mark.parametrize(
    ("error", "message", "misuse"),
    [
        (TypeError, "Language.pattern", lambda: Language()),
        (TypeError, "not int", lambda: pattern(5)),
        (ValueError, "'python'", lambda: pattern("a", dialect="perl")),
        (ValueError, "its own", lambda: pattern(re.compile("a"), flags="i")),
        (ValueError, "letters", lambda: pattern("a", dialect="js", flags=re.I)),
        (ValueError, "LOCALE", lambda: pattern(re.compile(b"a", re.L))),
        (TypeError, "'shortest'", lambda: pattern("a").count(shortest=True)),
        (TypeError, "'time'", lambda: Checker(time=1)),
        (ValueError, "timeout", lambda: Checker(timeout=math.nan)),
        (ValueError, "threads", lambda: pattern("a").is_empty(threads=-1)),
        (TypeError, "max_memory", lambda: pattern("a").is_empty(max_memory="1G")),
        (TypeError, "cancel", lambda: pattern("a").is_empty(cancel=True)),
        (TypeError, "not bytes", lambda: b"a" in pattern("a")),
        (TypeError, "not str", lambda: "a" in ~pattern(b"a")),
        (TypeError, "a symbol", lambda: [1.5] in pattern("a")),
        (ValueError, "no common alphabet", lambda: pattern("a") <= pattern(b"a")),
        (TypeError, "collection", lambda: Language.from_words("abc")),
        (TypeError, "all str", lambda: Language.from_words(["a", b"b"])),
        (TypeError, "collection", lambda: Language.from_edges([], initial="q0", accepting=[])),
        (TypeError, "edge 0", lambda: Language.from_edges([(0, 1)], initial=[], accepting=[])),
        (ValueError, "None", lambda: automaton((0, "", 1))),
        (ValueError, "range", lambda: automaton((0, ("z", "a"), 1))),
        (ValueError, "infinitely many", lambda: pattern("a*").sample()),
        (ValueError, "whole", lambda: audit(["*"], dialect="glob", search=True)),
    ],
)
def test_misuse_is_refused(error, message, misuse):
    with pytest.raises(error, match=message):
        misuse()


def test_a_checker_keeps_work_and_options():
    checker, spec = Checker(alphabet=iter("ab"), shortest=True), pattern("[ab]*a[ab]{8}")
    assert [bool(checker.included(pattern(f"b*a{{{n}}}"), spec)) for n in (8, 9)] == [False, True]
    assert checker.cache_size > 0
    assert checker.universal(pattern("[ab]*")) and not checker.universal(pattern("[ab]*"), alphabet=None)
    assert checker.empty(pattern("c")) and not checker.accepts(pattern("c"), "c")
    assert checker.finite(pattern("c*")) and checker.cofinite(pattern("[ab]+"))


def test_an_audit_goes_by_indices():
    found = audit(["a", "a|b", "(", re.compile("A", re.I), "a^", "b|a", "/x/ "], overlaps=True)
    assert (found.holds, found.nothing, found.equal, found.covered) == (False, [4], [[1, 5]], {0: [1, 3, 5]})
    assert found.overlaps[0, 3] == "a" and found.unreadable[2].column == 1 and len(found.unreadable) == 1
    assert audit(["v[0-4]", "v[5-9]", "v[0-9]"], first_match=True).never_fire == {2: [0, 1]}
    assert audit(["ab", "b", ""], search=True).everything == [2]
    assert audit(["ab", "b"]).holds and audit(["("]).holds is None
