"""The list of cases: one JSON object a line, with `suite`, `name`, `args` and `expect`."""

import json
import re
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

QUESTIONS = frozenset({"include", "equiv", "empty", "universal", "check", "run"})

# `chain-50` and `chain-50-3` are members of size 50 of the family `chain`.
MEMBER = re.compile(r"([A-Za-z_]\w*)-(\d+)(?:-.*)?")


class UsageError(Exception):
    """The command line, or a file that it names, cannot be used."""


@dataclass(frozen=True)
class Case:
    """One run of lazyfa. Paths in `args` are relative to the root folder."""

    suite: str
    name: str
    args: tuple[str, ...]
    expect: dict[str, int]

    @property
    def label(self) -> str:
        return f"{self.suite}/{self.name}"

    @property
    def family(self) -> str:
        """A case whose name gives no size is a family of its own."""
        member = MEMBER.fullmatch(self.name)
        return f"{self.suite}/{member[1]}" if member else self.label

    @property
    def size(self) -> int:
        member = MEMBER.fullmatch(self.name)
        return int(member[2]) if member else 0


def read_list(path: Path) -> list[Case]:
    cases = []
    for number, line in enumerate(path.read_text(encoding="utf-8").splitlines(), start=1):
        if not line.strip():
            continue
        try:
            fields = json.loads(line)
            cases.append(
                Case(fields["suite"], fields["name"], tuple(fields["args"]), fields.get("expect", {}))
            )
        except (ValueError, KeyError, TypeError) as error:
            raise UsageError(f"{path}:{number}: not a case with suite, name and args: {error}") from error
    return cases


def select(cases: Sequence[Case], suites: Sequence[str], only: str, sample: int | None) -> list[Case]:
    """The cases of `suites` whose label matches `only`, each family from small to large.

    `sample` keeps that many of each suite, evenly spaced.
    """
    known = dict.fromkeys(case.suite for case in cases)
    if unknown := [suite for suite in suites if suite not in known]:
        raise UsageError(f"no suite {', '.join(unknown)}; there are {', '.join(known)}")
    chosen: list[Case] = []
    for suite in dict.fromkeys(suites):
        families: dict[str, list[Case]] = {}
        for case in cases:
            if case.suite == suite and re.search(only, case.label):
                families.setdefault(case.family, []).append(case)
        members = [case for family in families.values() for case in sorted(family, key=lambda c: c.size)]
        if sample is not None and sample < len(members):
            members = [members[index * len(members) // sample] for index in range(sample)]
        chosen += members
    if not chosen:
        raise UsageError("no case is selected")
    return chosen


class Cutoff:
    """Gives a family up after two failures in a row, but only for members larger than both."""

    def __init__(self) -> None:
        self._failed_sizes: dict[str, list[int]] = {}

    def record(self, case: Case, *, gave_up: bool) -> None:
        sizes = self._failed_sizes.setdefault(case.family, [])
        if gave_up:
            sizes.append(case.size)
        else:
            sizes.clear()

    def skips(self, case: Case) -> bool:
        sizes = self._failed_sizes.get(case.family, [])
        return len(sizes) >= 2 and case.size > max(sizes[-2:])
