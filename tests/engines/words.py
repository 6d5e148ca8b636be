"""The words on which a pattern is tried."""

import re
import unicodedata
from collections.abc import Iterable
from itertools import product
from random import Random

from model import Case

TRICKY = [
    *"\n\n\r\v\f\x1c\x85\u2028\u2029\t \xa0\ufeff\u180e",
    *"ABcikKsSIZ_019-/",
    *"éÉßÿµ\u017f\u212a\u0130\u0131\u1e9e\u01c5\u03c3\u03c2\u03a3",
    *"\u0663\xb2\u0301\u200d😀\U00010400\U00010428",
]
ENDS = ["\n", "\r", "\r\n", "\n\n", "\n\r", "\x85", "\u2028", " "]


def within(domain: str | None, words: Iterable[str]) -> list[str]:
    return [word for word in words if domain is None or re.fullmatch(f"{domain}*", word)]


def is_settled(word: str) -> bool:
    """Whether Unicode's versions, in which the engines differ, have long known these characters."""
    old = unicodedata.ucd_3_2_0
    return all(
        c in TRICKY or c < "\u0250" or old.category(c) == unicodedata.category(c) != "Cn" for c in word
    )


def spelled(case: Case, words: Iterable[str]) -> list[str]:
    """The words without repeats. Over bytes, what is no byte gives way to its UTF-8."""
    if case.over_bytes:
        words = (
            word if max(word, default="") <= "\xff" else word.encode().decode("latin-1") for word in words
        )
    return list(dict.fromkeys(words))


def short_words(case: Case, domain: str | None, random: Random) -> list[str]:
    """All short words over a few symbols, many single symbols, and some longer words."""
    tricky = within(domain, TRICKY)
    own = sorted({*case.pattern, "a", "b"})
    literals = [c for c in own if c in "ab" or c in tricky]
    symbols = [*random.sample(literals, 2), random.choice(own), random.choice(tricky)]
    words = ["".join(word) for length in range(4) for word in product(symbols, repeat=length)]
    words += ["".join(word) for length in range(2, 5) for word in product("ab", repeat=length)]
    words += ["".join(random.choices(literals[:2] + literals[-1:], k=length)) for length in [3, 4, 5, 6] * 3]
    words += [*own, *tricky, *ENDS, *("a" + end for end in ENDS)]
    words += ["".join(random.choices(symbols + literals, k=random.randint(4, 7))) for _ in range(10)]
    if "<" in case.pattern:
        words += [str(random.randrange(limit)).zfill(width) for limit in (12, 25, 120) for width in range(4)]
    if case.over_bytes:
        words += [c.encode().decode("latin-1") for c in literals]
    return spelled(case, within(domain, words))


def neighbours(case: Case, word: str, domain: str | None, random: Random) -> list[str]:
    """The word and small changes of it. Near a witness, matches and near misses are dense."""
    words = [word, word.swapcase(), word * 2, word + random.choice(ENDS), random.choice(ENDS) + word]
    for _ in range(6):
        at = random.randint(0, len(word))
        new = random.choice(["", "a", "b", word[at : at + 1] * 2, random.choice(TRICKY)])
        words.append(word[:at] + new + word[at + random.randint(0, 1) :])
    return spelled(case, within(domain, filter(is_settled, words)))
