"""Several threads against one, as whole processes timed from outside.

Only a question that holds must exhaust its states, so only there do all thread counts have the same work.
The ceiling is what the machine gains by running two one-thread processes at once.
"""

from collections.abc import Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from functools import partial

from harness.cases import Case
from harness.markdown import duration, mean_ratio, ratio, table
from harness.plan import Plan
from harness.results import Results, Row, Run
from harness.run_lazyfa import Lazyfa, best_of

THREADS = ("1", "2", "8", "32")
PROBE, PAIR = "probe", "two processes"
SMALL_SECONDS = 0.01
# Of more cases than this, only the long ones are listed.
MOST_LISTED = 40


def slower_of_two(lazyfa: Lazyfa, case: Case, limit: float) -> Run:
    with ThreadPoolExecutor(2) as pool:
        runs = pool.map(lambda _: lazyfa.run_once(case, limit), range(2))
        return max(runs, key=lambda run: (not run.answered, run.wall))


def measure(cases: Sequence[Case], plan: Plan, lazyfa: Lazyfa) -> Iterator[Row]:
    for case in cases:
        limit = plan.limit(case)
        # This run only sorts the case and warms the caches. Were it also counted, a run that noise had
        # made fast would be counted as small, and two threads would look slower than they are.
        runs = {PROBE: lazyfa.run_once(case, limit)}
        if runs[PROBE].answered:
            tools = {count: partial(lazyfa.run_once, case, limit, threads=int(count)) for count in THREADS}
            runs |= best_of(lazyfa.repeats, tools | {PAIR: partial(slower_of_two, lazyfa, case, limit)})
        yield Row(case, limit, runs)


def gains(row: Row) -> list[tuple[float, float]]:
    """As fractions: the speed-up of each count above one, the ceiling, and two threads' share of it."""
    one, two, pair = (row.runs[who].wall for who in ("1", "2", PAIR))
    return [*((one, row.runs[count].wall) for count in THREADS[1:]), (2 * one, pair), (pair, 2 * two)]


def report(results: Results) -> list[str]:
    threshold = results.header.long_seconds
    rows = [row for row in results.rows if all(run.answered for run in row.runs.values())]
    long = [row for row in rows if row.runs[PROBE].holds and row.runs[PROBE].wall >= threshold]
    rest = [row for row in rows if row not in long]
    groups = {
        f"hold, and take {threshold:g} s or more": long,
        f"take under {SMALL_SECONDS * 1000:g} ms": [r for r in rest if r.runs[PROBE].wall < SMALL_SECONDS],
        "lie between, or do not hold": [r for r in rest if r.runs[PROBE].wall >= SMALL_SECONDS],
    }
    head = [*(f"gain of {count}" for count in THREADS[1:]), "ceiling", "gain of 2 / ceiling"]
    means = [
        [name, len(group), *map(mean_ratio, zip(*map(gains, group), strict=True))]
        for name, group in groups.items()
        if group
    ]
    blocks = ["Geometric means:", table(["questions that", "cases", *head], means)]
    if listed := rows if len(rows) <= MOST_LISTED else long:
        blocks.append("Wall time and explored states, by number of threads:")
        blocks.append(table(["case", *THREADS, *head], map(detail, listed)))
    for row in results.rows:
        if stopped := [f"{who} ({run.outcome})" for who, run in row.runs.items() if not run.answered]:
            blocks.append(f"{row.case.label} is left out, for want of an answer from: {', '.join(stopped)}.")
    return blocks


def detail(row: Row) -> list[str]:
    cells = (f"{duration(row.runs[count].wall)}, {row.runs[count].explored or 0:,}" for count in THREADS)
    return [row.case.label, *cells, *(ratio(*pair) for pair in gains(row))]
