"""Raw results: a JSON Lines file with a header, then one row per case, written as they come.

Every report is a function of such a file alone, so it can be remade without measuring again.
"""

import json
from collections.abc import Iterable
from dataclasses import asdict, dataclass, field
from pathlib import Path
from typing import Literal

from harness.cases import Case, UsageError

Outcome = Literal["answered", "timeout", "memory", "unknown", "error", "not tried"]

# The runs of a row in the comparison with Mata.
LAZYFA, MATA, HELPED = "lazyfa", "Mata", "Mata, helped"


@dataclass(frozen=True)
class Run:
    """One tool on one case. After a time-out `solve` is the limit, a lower bound on the true time."""

    outcome: Outcome
    load: float = 0.0
    solve: float = 0.0
    holds: bool | None = None
    states: int | None = None
    peak_bytes: int = 0
    baseline_bytes: int = 0
    explored: int | None = None
    wall: float = 0.0
    note: str = ""

    @property
    def answered(self) -> bool:
        return self.outcome == "answered"

    @property
    def gave_up(self) -> bool:
        return self.outcome in ("timeout", "memory")

    @property
    def timed(self) -> bool:
        """Whether its times may enter a ratio."""
        return self.answered or self.gave_up


@dataclass(frozen=True)
class Row:
    """Every run of one case, by the name of the tool or the configuration."""

    case: Case
    limit: float
    runs: dict[str, Run]
    apart: bool = False

    def faults(self) -> list[str]:
        """Answers that differ from the expected one or from each other, and errors.

        Where Mata fails beside lazyfa, the report names the case and the other figures stand.
        """
        checked = {who: run for who, run in self.runs.items() if who not in (MATA, HELPED)}
        found = [f"{who}: {run.note}" for who, run in checked.items() if run.outcome == "error"]
        answered = {who: run for who, run in self.runs.items() if run.answered}
        bound = self.case.expect.get("states_at_most")
        # A reduced automaton is not unique, so such a case bounds the size in place of fixing it.
        for key in ("holds", "states") if bound is None else ("holds",):
            answers = {who: getattr(run, key) for who, run in answered.items()}
            if key in self.case.expect:
                answers["expected"] = self.case.expect[key]
            if len(set(answers.values())) > 1:
                found.append(f"{key} differs: " + ", ".join(f"{who} {it}" for who, it in answers.items()))
        for who, run in answered.items():
            if bound is not None and (run.states is None or run.states > bound):
                found.append(f"{who} has {run.states} states, expected at most {bound}")
        return [f"{self.case.label}: {fault}" for fault in found]


@dataclass(frozen=True)
class Header:
    """What was run and where."""

    mode: str
    planned: int
    setting: dict[str, str]
    long_seconds: float = 0.0


@dataclass
class Results:
    header: Header
    rows: list[Row] = field(default_factory=list)

    def faults(self) -> list[str]:
        return [fault for row in self.rows for fault in row.faults()]


def by_suite(rows: Iterable[Row]) -> dict[str, list[Row]]:
    suites: dict[str, list[Row]] = {}
    for row in rows:
        suites.setdefault(row.case.suite, []).append(row)
    return suites


def write_results(path: Path, header: Header, rows: Iterable[Row]) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    with path.open("w", encoding="utf-8") as file:
        print(json.dumps(asdict(header)), file=file, flush=True)
        for row in rows:
            print(json.dumps(asdict(row)), file=file, flush=True)


def read_results(path: Path) -> Results:
    try:
        header, *lines = map(json.loads, path.read_text(encoding="utf-8").splitlines())
        results = Results(Header(**header))
        for line in lines:
            case = Case(**{**line["case"], "args": tuple(line["case"]["args"])})
            runs = {who: Run(**run) for who, run in line["runs"].items()}
            results.rows.append(Row(case, line["limit"], runs, line["apart"]))
    except (ValueError, KeyError, TypeError) as error:
        raise UsageError(f"{path}: not a results file: {error}") from error
    return results
