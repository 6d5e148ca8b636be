"""Several threads against one.

Only a question that holds must exhaust its states, so only there do all thread counts have the same work.
"""

from collections.abc import Iterator, Sequence

from cases import Case
from markdown import NONE, duration, ratio, table
from plan import Plan
from results import Results, Row, Run
from run_lazyfa import Lazyfa

THREADS = (1, 2, 8, 32)
SMALL_SECONDS = 0.01


def is_long(single: Run, long_seconds: float) -> bool:
    return single.holds is True and single.solve >= long_seconds


def measure(cases: Sequence[Case], plan: Plan, lazyfa: Lazyfa, long_seconds: float) -> Iterator[Row]:
    for case in cases:
        limit = plan.limit(case)
        # This run only sorts the case and warms the caches. Were it also counted, a run that noise had
        # made fast would be counted as small, and two threads would look slower than they are.
        probe = lazyfa.run(case, limit)
        runs = {"probe": probe}
        if probe.answered:
            counts = THREADS if is_long(probe, long_seconds) else THREADS[:2]
            runs |= {str(count): lazyfa.run(case, limit, threads=count) for count in counts}
        yield Row(case, limit, runs)


def report(results: Results) -> list[str]:
    threshold = results.header.long_seconds
    rows = [row for row in results.rows if len(row.runs) > 1 and all(run.timed for run in row.runs.values())]
    long = [row for row in rows if is_long(row.runs["probe"], threshold)]
    rest = [row for row in rows if not is_long(row.runs["probe"], threshold)]
    groups = {
        f"hold, and take {threshold:g} s or more": long,
        f"take under {SMALL_SECONDS * 1000:g} ms": [r for r in rest if r.runs["probe"].solve < SMALL_SECONDS],
        "lie between, or do not hold": [r for r in rest if r.runs["probe"].solve >= SMALL_SECONDS],
    }

    def totals(name: str, group: Sequence[Row]) -> list[object]:
        one, two = (sum(row.runs[count].solve for row in group) for count in ("1", "2"))
        return [name, len(group), duration(one), duration(two), ratio(one, two)]

    blocks = [
        table(
            ["questions that", "cases", "one thread", "two threads", "speed-up"],
            [totals(*group) for group in groups.items()],
        )
    ]
    if left_out := len(results.rows) - len(rows):
        blocks.append(f"Left out for want of an answer: {left_out}.")
    if long:
        head = ["case", "threads", "solve", "speed-up", "explored", "against one thread", "waiting", "share"]
        blocks.append(table(head, [detail(row, count) for row in long for count in THREADS]))
    return blocks


def detail(row: Row, count: int) -> list[object]:
    one, run = row.runs["1"], row.runs[str(count)]
    return [
        row.case.label if count == 1 else "",
        count,
        duration(run.solve) + ("" if run.answered else f" ({run.outcome})"),
        ratio(one.solve, run.solve),
        NONE if run.explored is None else f"{run.explored:,}",
        ratio(run.explored or 0, one.explored or 0),
        NONE if run.waiting is None else duration(run.waiting),
        NONE if run.waiting is None else f"{run.waiting / (count * run.solve):.0%}",
    ]
