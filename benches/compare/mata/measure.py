"""The two modes that run Mata: beside lazyfa, and against itself to choose its recipes."""

import sys
import tempfile
from collections import defaultdict
from collections.abc import Iterator, Sequence
from pathlib import Path

from harness.cases import Case, Cutoff, UsageError
from harness.plan import Entry, Plan
from harness.results import HELPED, LAZYFA, MATA, Row, Run
from harness.run_lazyfa import Lazyfa
from mata.recipes import CANDIDATES
from mata.run import run_mata
from mata.tasks import Task, UnsupportedError, make_task


def side_by_side(cases: Sequence[Case], plan: Plan, lazyfa: Lazyfa, *, helped: bool) -> Iterator[Row]:
    cutoffs: dict[str, Cutoff] = defaultdict(Cutoff)
    for case, task in with_tasks(cases, lazyfa.root):
        entry, limit = plan.entry(case), plan.limit(case)
        runs = {LAZYFA: lazyfa.run(case, limit)}
        if task is not None and not entry.alone:
            for who, recipe in recipes(entry, task.question, helped=helped).items():
                if cutoffs[who].skips(case):
                    runs[who] = Run("not tried", note=recipe)
                else:
                    runs[who] = run_mata(task, recipe, limit, lazyfa.memory_bytes)
                    cutoffs[who].record(case, gave_up=runs[who].gave_up)
        yield Row(case, limit, runs, plan.is_apart(case))


def all_recipes(cases: Sequence[Case], plan: Plan, root: Path, memory_bytes: int) -> Iterator[Row]:
    for case, task in with_tasks(cases, root):
        limit = plan.limit(case)
        runs = (
            {
                f"{task.question}: {recipe}": run_mata(task, recipe, limit, memory_bytes)
                for recipe in CANDIDATES[task.question]
            }
            if task
            else {}
        )
        yield Row(case, limit, runs)


def recipes(entry: Entry, question: str, *, helped: bool) -> dict[str, str]:
    candidates = CANDIDATES[question]
    chosen = {MATA: entry.recipe.get(question, candidates[0])}
    if helped and question in entry.helped:
        chosen[HELPED] = entry.helped[question]
    for recipe in chosen.values():
        if recipe not in candidates:
            raise UsageError(f"`{question}` has no recipe {recipe}; there are {', '.join(candidates)}")
    return chosen


def with_tasks(cases: Sequence[Case], root: Path) -> Iterator[tuple[Case, Task | None]]:
    with tempfile.TemporaryDirectory() as scratch:
        for case in cases:
            task = None
            try:
                task = make_task(case, root, Path(scratch))
            except UnsupportedError as reason:
                print(f"{case.label} is not given to Mata: {reason}", file=sys.stderr)
            yield case, task
