"""The reports on Mata. A case enters a total or a ratio only if both sides were timed on it."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from statistics import geometric_mean

from harness.markdown import NONE, duration, mebibytes, ratio, rounded, table
from harness.results import HELPED, LAZYFA, MATA, Results, Row, Run, by_suite

HARD_SECONDS = 0.01
# No clock here is good to less than this, and a ratio needs a positive divisor.
RESOLUTION = 1e-6


@dataclass(frozen=True)
class Pair:
    label: str
    ours: Run
    theirs: Run

    @property
    def seconds_lost(self) -> float:
        """Positive if lazyfa loses. Where Mata gives no answer there is nothing to lose."""
        return self.ours.solve - self.theirs.solve if self.theirs.answered else 0.0

    @property
    def lost(self) -> bool:
        return self.seconds_lost > 0 or (self.theirs.answered and not self.ours.answered)


def rival(row: Row, *, helped: bool) -> Run | None:
    return row.runs.get(HELPED if helped and HELPED in row.runs else MATA)


def pairs(rows: Sequence[Row], *, helped: bool = False) -> list[Pair]:
    return [
        Pair(row.case.label, row.runs[LAZYFA], theirs)
        for row in rows
        if (theirs := rival(row, helped=helped)) and theirs.timed and row.runs[LAZYFA].timed
    ]


def groups(rows: Sequence[Row]) -> dict[str, list[Row]]:
    """The suites, their sum, and then the cases that would swamp a sum."""
    together = [row for row in rows if MATA in row.runs and not row.apart]
    apart = {row.case.label: [row] for row in rows if MATA in row.runs and row.apart}
    return by_suite(together) | ({"**all suites**": together} if together else {}) | apart


SOLVE_HEAD = [
    "suite",
    "compared",
    "lazyfa",
    "Mata",
    "ratio",
    "hard cases",
    "their mean ratio",
    "lazyfa loses",
]
SOLVE_HEAD += ["lazyfa gives up", "Mata gives up", "not tried"]


def solve_line(name: str, rows: Sequence[Row], *, helped: bool = False) -> list[object]:
    compared = pairs(rows, helped=helped)
    ours, theirs = sum(pair.ours.solve for pair in compared), sum(pair.theirs.solve for pair in compared)
    hard = [
        p.theirs.solve / max(p.ours.solve, RESOLUTION) for p in compared if p.theirs.solve >= HARD_SECONDS
    ]
    outcomes = Counter(run.outcome for row in rows if (run := rival(row, helped=helped)))
    return [
        name,
        len(compared),
        duration(ours),
        duration(theirs),
        ratio(theirs, ours),
        len(hard),
        rounded(geometric_mean(hard)) if hard else NONE,
        sum(pair.lost for pair in compared),
        sum(row.runs[LAZYFA].gave_up for row in rows),
        outcomes["timeout"] + outcomes["memory"],
        outcomes["not tried"],
    ]


LOAD_HEAD = ["suite", "lazyfa load", "Mata load", "ratio", "load and solve ratio"]
LOAD_HEAD += [
    "to lazyfa's whole process",
    "the same, where it searches",
    "lazyfa MiB",
    "Mata MiB",
    "Mata less Python",
]


def whole(compared: Sequence[Pair]) -> str:
    """Mata's own calls against lazyfa's process, timed from outside."""
    return ratio(sum(p.theirs.load + p.theirs.solve for p in compared), sum(p.ours.wall for p in compared))


def load_line(name: str, rows: Sequence[Row]) -> list[object]:
    compared = pairs(rows)
    ours, theirs = [pair.ours for pair in compared], [pair.theirs for pair in compared]
    our_load, their_load = sum(run.load for run in ours), sum(run.load for run in theirs)
    return [
        name,
        duration(our_load),
        duration(their_load),
        ratio(their_load, our_load),
        ratio(their_load + sum(run.solve for run in theirs), our_load + sum(run.solve for run in ours)),
        whole(compared),
        whole([pair for pair in compared if pair.ours.explored]),
        mebibytes(max((run.peak_bytes for run in ours), default=0)),
        mebibytes(max((run.peak_bytes for run in theirs), default=0)),
        mebibytes(max((run.peak_bytes - run.baseline_bytes for run in theirs), default=0)),
    ]


def recipe_line(name: str, rows: Sequence[Row]) -> list[object]:
    def used(who: str) -> str:
        recipes = {run.note for row in rows if (run := row.runs.get(who)) and run.timed}
        return ", ".join(f"`{recipe}`" for recipe in sorted(recipes)) or NONE

    return [name, f"{max(row.limit for row in rows):g} s", used(MATA), used(HELPED)]


def losses(rows: Sequence[Row], margin: float) -> list[str]:
    """Each case that lazyfa loses to Mata, helped or not, against the faster of the two."""
    lost = []
    for row in rows:
        either = [pair for helped in (False, True) for pair in pairs([row], helped=helped) if pair.lost]
        if either:
            lost.append(max(either, key=lambda pair: pair.seconds_lost))
    lost.sort(key=lambda pair: -pair.seconds_lost)
    listed = [pair for pair in lost if pair.seconds_lost >= margin or not pair.ours.answered]
    total = sum(pair.seconds_lost for pair in lost)
    with_loading = sum(pair.seconds_lost > pair.theirs.load - pair.ours.load for pair in lost)
    blocks = [
        f"Cases that Mata, helped or not, solves faster: {len(lost)}, by {duration(total)} in all. "
        f"Still lost once loading is counted: {with_loading}. "
        f"Lost by {duration(margin)} or more: {len(listed)}."
    ]
    if listed:
        lines = [[p.label, solve_time(p.ours), solve_time(p.theirs), f"`{p.theirs.note}`"] for p in listed]
        blocks.append(table(["case", "lazyfa", "Mata", "Mata's recipe"], lines))
    return blocks


def solve_time(run: Run) -> str:
    return duration(run.solve) if run.answered else run.outcome


def alone_line(row: Row) -> list[object]:
    run = row.runs[LAZYFA]
    answer = {True: "holds", False: "fails", None: NONE}[run.holds]
    if run.answered and run.states is not None:
        answer = f"{run.states:,} states"
    return [row.case.label, f"{row.limit:g} s", answer, solve_time(run), mebibytes(run.peak_bytes)]


def side_by_side(results: Results, margin: float) -> list[str]:
    rows, grouped = results.rows, groups(results.rows)
    blocks = []
    if grouped:
        blocks += ["### Solve time", table(SOLVE_HEAD, [solve_line(*group) for group in grouped.items()])]
        skipped = [
            row.runs[LAZYFA] for row in rows if MATA in row.runs and row.runs[MATA].outcome == "not tried"
        ]
        if solved := [run.solve for run in skipped if run.answered]:
            blocks.append(
                f"lazyfa answers {len(solved)} of the {len(skipped)} cases not tried in Mata, "
                f"the slowest in {duration(max(solved))}."
            )
        blocks += [
            "### Load time and peak memory",
            table(LOAD_HEAD, [load_line(*g) for g in grouped.items()]),
        ]
        if helped := [group for group in grouped.items() if any(HELPED in row.runs for row in group[1])]:
            lines = [solve_line(*group, helped=True) for group in helped]
            blocks += ["### Solve time when Mata is helped", table(SOLVE_HEAD, lines)]
        blocks += ["### Cases that lazyfa loses", *losses(rows, margin)]
        lines = [recipe_line(*group) for group in grouped.items() if not group[0].startswith("**")]
        blocks += ["### Limits and recipes", table(["suite", "limit", "Mata", "Mata, helped"], lines)]
    if failures := [
        f"- {row.case.label}: {who} fails {run.note}"
        for row in rows
        for who, run in row.runs.items()
        if who != LAZYFA and run.outcome == "error"
    ]:
        blocks += ["### Cases left out because Mata fails on them", "\n".join(failures)]
    if alone := [alone_line(row) for row in rows if MATA not in row.runs]:
        blocks += ["### lazyfa alone", table(["case", "limit", "answer", "solve", "MiB"], alone)]
    return blocks


def all_recipes(results: Results) -> list[str]:
    lines: list[list[object]] = []
    for suite, rows in by_suite(results.rows).items():
        timed: dict[str, list[Run]] = {}
        for row in rows:
            if all(run.timed for run in row.runs.values()):
                for recipe, run in row.runs.items():
                    timed.setdefault(recipe, []).append(run)
        for recipe, runs in timed.items():
            total = duration(sum(run.solve for run in runs))
            lines.append([suite, recipe, len(runs), sum(run.gave_up for run in runs), total])
    return [table(["suite", "recipe", "cases", "gives up", "solve"], lines)]
