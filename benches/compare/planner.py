"""`--method auto` against the best fixed method and order for each case."""

from collections.abc import Iterator, Sequence

from harness.cases import Case
from harness.markdown import NONE, duration, ratio, table
from harness.plan import Plan
from harness.results import Results, Row, Run, by_suite
from harness.run_lazyfa import Lazyfa

AUTO = "auto"
CHOICES = [
    (method, order) for method in ("forward", "reverse") for order in ("breadth", "smallest", "nearest")
]
# A choice that needs this many times as long as `auto` cannot be the best, so it is stopped.
PATIENCE = 3
SLACK_SECONDS = 0.02
WORST_SHOWN = 10


def measure(cases: Sequence[Case], plan: Plan, lazyfa: Lazyfa) -> Iterator[Row]:
    for case in cases:
        limit = plan.limit(case)
        auto = lazyfa.run(case, limit)
        runs = {AUTO: auto}
        if auto.timed:
            # The timeout covers loading too.
            timeout = min(limit, PATIENCE * (auto.load + auto.solve) + SLACK_SECONDS)
            for method, order in CHOICES:
                runs[f"{method} {order}"] = lazyfa.run(case, timeout, ["--method", method, "--order", order])
        yield Row(case, limit, runs)


def best(row: Row) -> tuple[str, Run]:
    """Where no fixed choice answers, `auto` stands in, so such a case wins it no credit."""
    fixed = [(who, run) for who, run in row.runs.items() if who != AUTO and run.answered]
    return min(fixed, key=lambda choice: choice[1].solve, default=(NONE, row.runs[AUTO]))


def report(results: Results) -> list[str]:
    rows = [row for row in results.rows if row.runs[AUTO].timed]

    def totals(name: str, group: Sequence[Row]) -> list[object]:
        auto = sum(row.runs[AUTO].solve for row in group)
        fixed = sum(best(row)[1].solve for row in group)
        unanswered = sum(row.runs[AUTO].gave_up for row in group)
        return [name, len(group), unanswered, duration(auto), duration(fixed), ratio(auto, fixed)]

    def choice(name: str) -> list[object]:
        wins = sum(best(row)[0] == name for row in rows)
        return [name, wins, sum(row.runs[name].gave_up for row in rows)]

    def case(row: Row) -> list[object]:
        auto, (name, fixed) = row.runs[AUTO], best(row)
        return [
            row.case.label,
            name,
            duration(auto.solve),
            duration(fixed.solve),
            ratio(auto.solve, fixed.solve),
        ]

    worst = sorted(rows, key=lambda row: best(row)[1].solve - row.runs[AUTO].solve)[:WORST_SHOWN]
    return [
        table(
            ["suite", "cases", "auto gives up", "auto", "best fixed choice", "auto / best"],
            [totals(*suite) for suite in [*by_suite(rows).items(), ("**all**", rows)]],
        ),
        table(["fixed choice", "best on", "stopped on"], [choice(" ".join(pair)) for pair in CHOICES]),
        "The cases on which `auto` loses the most time:",
        table(["case", "best choice", "auto", "best", "auto / best"], map(case, worst)),
    ]
