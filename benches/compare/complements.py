"""Compares the sizes of the complements that lazyfa's methods give.

Exit codes: 0 every run ended as it may; 1 a run failed, or `best` missed its expected size; 2 bad usage.
"""

import argparse
import datetime
import statistics
import sys
from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from arguments import add_cases, amount, count, pattern, root
from harness import machine
from harness.cases import Case, UsageError, select
from harness.markdown import NONE, table
from harness.results import Run
from harness.run_lazyfa import Lazyfa
from inputs.public import read_cases

POWERSETS, STRUCTURED = ("forward", "reverse"), ("sequential", "gate")
SINGLE = (*POWERSETS, *STRUCTURED)
METHODS = (*SINGLE, "best")


@dataclass(frozen=True)
class Sizes:
    """Every method on one automaton."""

    case: Case
    runs: dict[str, Run]

    def least(self, methods: Sequence[str]) -> int | None:
        return min((size for m in methods if (size := self.runs[m].states) is not None), default=None)

    def is_refused(self, method: str) -> bool:
        return "does not apply" in self.runs[method].note

    def wins(self, method: str) -> bool:
        own, others = self.least([method]), self.least([other for other in SINGLE if other != method])
        return own is not None and (others is None or own < others)

    def failed(self) -> list[str]:
        return [m for m, run in self.runs.items() if run.outcome == "error" and not self.is_refused(m)]

    def faults(self) -> list[str]:
        faults = [f"{method}: {self.runs[method].note}" for method in self.failed()]
        best, most = self.least(["best"]), self.case.expect.get("states_at_most")
        if most is not None and (best is None or best > most):
            faults.append(f"best: {'no result' if best is None else best}, expected at most {most} states")
        return faults


def measure(lazyfa: Lazyfa, case: Case, limit: float, threads: int) -> Sizes:
    bare = replace(case, args=(*case.args[:2], "--minimize", "--reduce"))
    return Sizes(case, {m: lazyfa.run(bare, limit, ["--method", m], threads) for m in METHODS})


def summary(rows: Sequence[Sizes], method: str) -> list[object]:
    pairs = [(row.least([method]), row.least(["forward"])) for row in rows]
    both = [(own, forward) for own, forward in pairs if own is not None and forward is not None]
    ratios = [max(own, 1) / max(forward, 1) for own, forward in both]
    return [
        f"`{method}`",
        sum(row.runs[method].answered for row in rows),
        sum(row.is_refused(method) for row in rows),
        sum(row.runs[method].gave_up for row in rows),
        sum(row.wins(method) for row in rows) if method in SINGLE else NONE,
        sum(own < forward for own, forward in both),
        sum(own > forward for own, forward in both),
        f"{statistics.geometric_mean(ratios):.2f}" if ratios else NONE,
    ]


def parse() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    add = parser.add_argument
    add_cases(parser)
    add("suites", nargs="*", default=["best"], help="suites of `complement` cases (default: best)")
    add("--lazyfa", type=Path, required=True, metavar="BINARY")
    add("--limit", type=amount, default=5.0, metavar="SECONDS", help="for one run (default: 5)")
    add("--threads", type=count, default=2, metavar="N", help="for one run (default: 2)")
    add("--memory", type=count, default=2048, metavar="MIB", help="for one run (default: 2048)")
    add("--only", type=pattern, default="", metavar="REGEX", help="only cases whose SUITE/CASE matches")
    add("--sample", type=count, metavar="N", help="only N evenly spaced cases of each suite")
    return parser.parse_args()


def compare(options: argparse.Namespace) -> int:
    lazyfa = Lazyfa(options.lazyfa.resolve(), root(options), options.memory << 20)
    version = lazyfa.version()
    cases = [case for case in read_cases(options.cases) if case.args[0] == "complement"]
    rows = []
    for case in select(cases, options.suites, options.only, options.sample):
        rows.append(row := measure(lazyfa, case, options.limit, options.threads))
        sizes = ", ".join(f"{m} {NONE if run.states is None else run.states}" for m, run in row.runs.items())
        print(f"{case.label}: {sizes}", file=sys.stderr)
    head = ["method", "finishes", "refused", "gives up", "strictly smallest"]
    head += ["below forward", "above forward", "mean ratio"]
    text = table(head, [summary(rows, method) for method in METHODS]) + (
        f"\n\n{len(rows)} automata, with {options.limit:g} s, {options.threads} threads and"
        f" {options.memory} MiB for each run.\n{version}, {datetime.date.today()}, {machine.describe()}."
    )
    print(text)
    faults = [f"{row.case.label}: {fault}" for row in rows for fault in row.faults()]
    for fault in faults:
        print(f"FAIL {fault}")
    return int(bool(faults))


if __name__ == "__main__":
    try:
        sys.exit(compare(parse()))
    except (UsageError, OSError) as error:
        print(f"error: {error}", file=sys.stderr)
        sys.exit(2)
