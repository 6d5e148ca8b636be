"""Finds where lazyfa and an engine disagree, and shrinks what it finds."""

import re
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache
from random import Random

from batch import Batch, Broken, Limited, Refused
from child import Died
from dialects import Dialect
from model import Answer, Case, Engine, Mode, Rejected, Unjudged
from words import is_settled, neighbours, short_words

EXCUSES = re.compile("backreference|conditional|not supported")
LONGEST_WITNESS = 40

# Each question over all words, and within the engine's domain `d`. `q` is the pattern before `p`.
QUESTIONS = {
    "empty": ("empty(p)", "empty(p & d)"),
    "universal": ("universal(p)", "d <= p"),
    "inclusion": ("p <= q", "p & d <= q"),
}


@dataclass
class Disagreement(Exception):
    kind: str  # "validity", "member", "failure", or one of `QUESTIONS`
    case: Case
    mode: Mode
    ours: str
    theirs: str
    word: str | None = None
    other: Case | None = None

    def way(self) -> tuple[str, ...]:
        """What shrinking keeps. Messages may name places, which move."""
        return self.kind, self.mode, re.sub(r"\d+", "", self.ours), re.sub(r"\d+", "", self.theirs)


class Comparison:
    def __init__(self, dialect: Dialect, engine: Engine, lazyfa: Batch) -> None:
        self.dialect, self.engine, self.lazyfa = dialect, engine, lazyfa
        self.counts: Counter[str] = Counter()
        self.excused: Counter[str] = Counter()
        self.known: Callable[[Case], dict[str, Answer]] = lru_cache(16)(lambda _: {})

    def judge(self, case: Case, other: Case | None, words: Sequence[str], random: Random | None) -> bool:
        """Whether both sides read the pattern. Raises the first `Disagreement`.

        `other` is the right side of an inclusion. With `random`, words near the witnesses are tried too.
        """
        mode = self.dialect.modes[0]
        try:
            try:
                answers = self.answers(case, words)
            except Rejected as rejection:
                try:
                    self.lazyfa.define("p", case, mode)
                except Refused:
                    return False
                raise Disagreement("validity", case, mode, "reads it", f"rejects it: {rejection}") from None
            self.counts["valid"] += 1
            for mode in self.dialect.modes:
                self.lazyfa.define("p", case, mode)
                self.members(case, mode, words, [answer.of(mode) for answer in answers])
                for kind in QUESTIONS:
                    if kind != "inclusion":
                        self.question(kind, case, None, mode, words, random)
                    elif other:
                        self.lazyfa.define("q", other, mode)
                        self.question(kind, case, other, mode, words, random)
            return True
        except Refused as refusal:
            if not EXCUSES.search(str(refusal)):
                raise Disagreement("validity", case, mode, f"refuses it: {refusal}", "reads it") from None
            self.excused[str(refusal)] += 1
        except Limited:
            self.excused["a limit of time or memory"] += 1
        except Unjudged:
            self.counts["unjudged"] += 1
        except (Broken, Died) as failure:
            raise Disagreement("failure", case, mode, str(failure), "goes on", other=other) from None
        return False

    def matches(self, case: Case, mode: Mode, words: Sequence[str]) -> list[bool | None]:
        return [answer.of(mode) for answer in self.answers(case, words)]

    def answers(self, case: Case, words: Sequence[str]) -> list[Answer]:
        """The engine is asked once for each word, since each question to grep starts a process."""
        known = self.known(case)
        if new := [word for word in words if word not in known]:
            known.update(zip(new, self.engine(case, new), strict=True))
        return [known[word] for word in words]

    def members(self, case: Case, mode: Mode, words: Sequence[str], expected: Sequence[bool | None]) -> None:
        for word, ours, theirs in zip(words, self.lazyfa.members("p", words), expected, strict=True):
            if theirs is not None:
                self.counts["words"] += 1
                self.counts[mode] += theirs
                if ours != theirs:
                    raise Disagreement("member", case, mode, str(ours), str(theirs), word)

    def question(
        self,
        kind: str,
        case: Case,
        other: Case | None,
        mode: Mode,
        words: Sequence[str],
        random: Random | None,
    ) -> None:
        """The engine must confirm a witness, and find none among the words if lazyfa has none."""
        domain = self.dialect.domain
        witness = self.lazyfa.witness(QUESTIONS[kind][domain is not None], domain)
        if witness is None:
            for word, refuted in zip(words, self.refutes(kind, case, other, mode, words), strict=True):
                if refuted:
                    raise Disagreement(kind, case, mode, "holds", "has this witness", word, other)
        elif len(witness) <= LONGEST_WITNESS and is_settled(witness):
            near = neighbours(case, witness, domain, random) if random else [witness]
            self.members(case, mode, near, self.matches(case, mode, near))
            [refuted] = self.refutes(kind, case, other, mode, [witness])
            if other and refuted is False:
                # A wrong membership in the other pattern is the simpler report.
                [ours], [theirs] = self.lazyfa.members("q", [witness]), self.matches(other, mode, [witness])
                if theirs is not None and ours != theirs:
                    raise Disagreement("member", other, mode, str(ours), str(theirs), witness)
            if refuted is False:
                raise Disagreement(kind, case, mode, "has this witness", "denies it", witness, other)
            self.counts["witnesses"] += refuted is True

    def refutes(
        self, kind: str, case: Case, other: Case | None, mode: Mode, words: Sequence[str]
    ) -> list[bool | None]:
        left = [True] * len(words) if kind == "universal" else self.matches(case, mode, words)
        above = case if kind == "universal" else other
        right = self.matches(above, mode, words) if above else [False] * len(words)
        return [None if a is None or b is None else a and not b for a, b in zip(left, right, strict=True)]

    def run(self, cases: Sequence[Case], random: Random) -> Iterator[Disagreement]:
        previous: dict[bool, Case] = {}
        for case in cases:
            words = short_words(case, self.dialect.domain, random)
            try:
                if self.judge(case, previous.get(case.over_bytes), words, random):
                    previous[case.over_bytes] = case
            except Disagreement as disagreement:
                yield disagreement

    def shrunk(self, found: Disagreement) -> Disagreement:
        """Deletes flags and characters for as long as the same kind of disagreement remains."""
        trial = Comparison(replace(self.dialect, modes=(found.mode,)), self.engine, self.lazyfa)
        while True:
            word = found.word or ""
            words = sorted({word, *word, *deletions(word)}, key=lambda each: (len(each), each))
            for case in smaller(found.case):
                try:
                    trial.judge(case, found.other, words, None)
                except Disagreement as disagreement:
                    if disagreement.way() == found.way():
                        found = disagreement
                        break
            else:
                return found


def deletions(text: str) -> Iterator[str]:
    """The text without a part, long parts first."""
    lengths = {len(text) // 2, len(text) // 4, *range(1, 7)} - {0}
    for length in sorted(lengths, reverse=True):
        yield from (text[:at] + text[at + length :] for at in range(len(text) - length + 1))


def smaller(case: Case) -> Iterator[Case]:
    text = case.pattern
    # A group's parentheses can only go together.
    groups = re.finditer(r"(?=(\((?:\?<?[=!]|\?>|\?[-\w]*:)?((?:[^()]|\([^()]*\))*)\)))", text)
    unwrapped = [text[: group.start(1)] + group[2] + text[group.end(1) :] for group in groups]
    yield from (replace(case, flags=case.flags.replace(flag, "")) for flag in case.flags)
    yield from (replace(case, pattern=pattern) for pattern in dict.fromkeys([*unwrapped, *deletions(text)]))
