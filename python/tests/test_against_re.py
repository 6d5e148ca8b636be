"""Random patterns, with `re` as the judge."""

import itertools
import pickle
import re

from hypothesis import given
from hypothesis import strategies as st

from lazyfa import Checker, Language

LETTERS = "abA\né"
TEXTS = ["".join(word) for length in range(4) for word in itertools.product(LETTERS, repeat=length)]
ATOMS = ["a", "b", "A", "é", ".", r"\n", "[ab]", "[^a]", r"\w", r"\s", "", "^", "$", r"\b", r"\Z", "(?<!a)"]
UNARY = ["(?:{})*", "(?:{})+", "(?:{})??", "(?:{}){{1,2}}", "(?={})", "(?!{})", "(?i:{})"]

sources = st.recursive(
    st.sampled_from(ATOMS),
    lambda inner: (
        st.builds(str.format, st.sampled_from(UNARY), inner)
        | st.builds(str.format, st.sampled_from(["{}{}", "(?:{}|{})"]), inner, inner)
    ),
    max_leaves=5,
)
flags = st.sampled_from([0, re.I, re.S, re.M, re.A, re.A | re.I | re.S])
patterns = st.builds(re.compile, sources, flags)


def members(language):
    return set(language.words(max_length=3, alphabet=LETTERS))


def matched(match):
    return set(filter(match, TEXTS))


@given(patterns, st.booleans(), st.lists(st.text(LETTERS, max_size=6), max_size=5))
def test_a_pattern_has_the_words_that_re_matches(pattern, search, texts):
    language, match = (
        Language.pattern(pattern, search=search),
        pattern.search if search else pattern.fullmatch,
    )
    assert members(language) == matched(match)
    assert language.count(max_length=3, alphabet=LETTERS) == len(matched(match))
    assert [text in language for text in texts] == [bool(match(text)) for text in texts]


@given(sources, flags)
def test_a_pattern_over_bytes_has_the_words_that_re_matches(source, flags):
    pattern = re.compile(source.encode("latin-1"), flags)
    words = Language.pattern(pattern).words(max_length=3, alphabet=LETTERS.encode("latin-1"))
    assert set(words) == set(filter(pattern.fullmatch, (text.encode("latin-1") for text in TEXTS)))


@given(patterns, patterns)
def test_re_confirms_verdicts_and_witnesses(left, right):
    a, b = Language.pattern(left), Language.pattern(right)
    lacking = matched(left.fullmatch) - matched(right.fullmatch)
    verdict = a.included_in(b, shortest=True)
    if verdict:
        assert not lacking
    else:
        assert left.fullmatch(verdict.witness) and not right.fullmatch(verdict.witness)
        assert all(len(verdict.witness) <= len(text) for text in lacking)
    same = Checker().equivalent(a, b)
    assert same.holds == (verdict.holds and b <= a)
    if not same:
        sides = [bool(pattern.fullmatch(same.witness)) for pattern in (left, right)]
        assert sides == [same.side == "left", same.side == "right"]


@given(patterns, patterns)
def test_operators_act_as_on_sets(left, right):
    a, b = Language.pattern(left), Language.pattern(right)
    x, y = matched(left.fullmatch), matched(right.fullmatch)
    assert [members(each) for each in (a & b, a | b, a - b, a ^ b)] == [x & y, x | y, x - y, x ^ y]
    assert members(~a) == set(TEXTS) - x
    assert members(a + b) == {u + v for u in x for v in y if len(u + v) <= 3}
    assert members(a.reverse()) == {u[::-1] for u in x}


@given(patterns)
def test_edges_and_pickles_keep_the_words(pattern):
    dfa = Language.pattern(pattern).minimize(alphabet=LETTERS)
    copy = Language.from_edges(dfa.edges(), initial=dfa.initial, accepting=dfa.accepting)
    for language in (copy, pickle.loads(pickle.dumps(dfa))):
        assert set(map("".join, members(language))) == matched(pattern.fullmatch)
