"""What `suites.toml` and `--limit` say about each case."""

import math
import tomllib
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path

from harness.cases import Case, UsageError

DEFAULT_LIMIT = 5.0


@dataclass(frozen=True)
class Entry:
    limit: float | None = None
    alone: bool = False
    recipe: dict[str, str] = field(default_factory=dict)
    helped: dict[str, str] = field(default_factory=dict)


class Plan:
    def __init__(self, path: Path, limits: Sequence[str]) -> None:
        """Each of `limits` is `SECONDS`, `SUITE=SECONDS` or `SUITE/CASE=SECONDS`."""
        try:
            tables = tomllib.loads(path.read_text(encoding="utf-8"))
            self._entries = {name: Entry(**table) for name, table in tables.items()}
        except (tomllib.TOMLDecodeError, TypeError) as error:
            raise UsageError(f"{path}: {error}") from error
        self.suites = [name for name in self._entries if "/" not in name]
        self._default_limit = DEFAULT_LIMIT
        self._overridden: list[str] = []
        for text in limits:
            name, _, number = text.rpartition("=")
            try:
                seconds = float(number)
            except ValueError:
                seconds = math.nan
            if not 0 < seconds < math.inf:
                raise UsageError(f"--limit {text}: `{number}` is not a positive number of seconds")
            if name:
                inherited = self._entries.get(name) or self._entries.get(name.partition("/")[0], Entry())
                self._entries[name] = replace(inherited, limit=seconds)
                self._overridden.append(name)
            else:
                self._default_limit = seconds

    def check_names(self, cases: Sequence[Case]) -> None:
        """A misspelt limit would otherwise be noticed only after the run."""
        known = {name for case in cases for name in (case.suite, case.label)}
        if unknown := [name for name in self._overridden if name not in known]:
            raise UsageError(f"--limit: no suite or case {', '.join(unknown)}")

    def entry(self, case: Case) -> Entry:
        return self._entries.get(case.label) or self._entries.get(case.suite, Entry())

    def limit(self, case: Case) -> float:
        return self.entry(case).limit or self._default_limit

    def is_apart(self, case: Case) -> bool:
        return case.label in self._entries
