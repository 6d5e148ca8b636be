"""lazyfa on one thread beside the commands of benches/rivals, as whole processes timed from outside."""

from collections.abc import Iterator, Sequence
from functools import partial
from pathlib import Path

from harness.cases import Case
from harness.markdown import NONE, duration, mean_ratio, mebibytes, ratio, table
from harness.plan import Plan
from harness.results import LAZYFA, Results, Row, Run, by_suite
from harness.run_lazyfa import Lazyfa, best_of, run_process

PLAIN, MERC, REDUCING = "plain", "MERC", "MERC, reducing"
TOOLS = (LAZYFA, PLAIN, MERC, REDUCING)


def commands(case: Case, plain: Path, merc: Path | None) -> dict[str, list[str]]:
    """The rivals that take this question."""
    question, suffixes = case.args[0], {Path(name).suffix for name in case.args[1:]}
    found = {}
    if question in ("include", "empty", "universal") and suffixes <= {".aut", ".mata"}:
        found[PLAIN] = [str(plain.resolve()), *case.args]
    if merc and question == "include" and suffixes == {".aut"}:
        found[MERC] = [str(merc.resolve()), *case.args]
        found[REDUCING] = [*found[MERC], "--preprocess"]
    return found


def measure(
    cases: Sequence[Case], plan: Plan, lazyfa: Lazyfa, plain: Path, merc: Path | None
) -> Iterator[Row]:
    cap = ["prlimit", f"--data={lazyfa.memory_bytes}", "--core=0"]
    for case in cases:
        limit = plan.limit(case)
        tools = {LAZYFA: partial(lazyfa.run_once, case, limit)}
        for who, command in commands(case, plain, merc).items():
            tools[who] = partial(run_process, cap + command, lazyfa.root, limit, grace=0)
        yield Row(case, limit, best_of(lazyfa.repeats, tools))


def walls(row: Row, *rivals: str) -> tuple[float, float]:
    """The least time of `rivals`, and lazyfa's. Giving up counts at the limit, and 0 is no figure."""
    times = {who: run.wall if run.answered else row.limit for who, run in row.runs.items() if run.timed}
    return min((times[who] for who in rivals if who in times), default=0), times.get(LAZYFA, 0)


def cell(run: Run | None) -> str:
    if run is None:
        return NONE
    return f"{duration(run.wall)}, {mebibytes(run.peak_bytes)}" if run.answered else run.outcome


def report(results: Results) -> list[str]:
    def pairs(row: Row) -> list[tuple[float, float]]:
        ours = row.runs[LAZYFA]
        return [(ours.wall, ours.load if ours.answered else 0), walls(row, PLAIN), walls(row, MERC, REDUCING)]

    lines = []
    for suite, rows in by_suite(results.rows).items():
        for row in rows:
            cells = [*(cell(row.runs.get(who)) for who in TOOLS), duration(row.runs[LAZYFA].load)]
            lines.append([row.case.label, *cells, *(ratio(*pair) for pair in pairs(row))])
        means = map(mean_ratio, zip(*map(pairs, rows), strict=True))
        lines.append([f"**{suite}**, geometric mean", *[""] * (len(TOOLS) + 1), *means])
    head = ["case", *TOOLS, "lazyfa's load", "lazyfa / load", "plain / lazyfa", "better MERC / lazyfa"]
    note = "Wall time, and peak memory in MiB. In a ratio of two tools, giving up counts at the time limit."
    return [note, table(head, lines)]
