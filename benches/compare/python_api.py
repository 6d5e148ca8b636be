"""Times the installed Python package beside greenery, interegular and libmata.

Each measurement runs in a forked process, which a time limit ends. Exit codes: 0 all verdicts agree;
1 one differs, or lazyfa gave none; 2 bad usage.
"""

import argparse
import importlib.metadata
import json
import os
import platform
import signal
import statistics
import sys
import tempfile
import time
import timeit
from collections.abc import Callable, Sequence
from dataclasses import asdict
from functools import partial
from pathlib import Path
from typing import Any

from lazyfa import Checker, Language

from arguments import add_cases, amount, count, root
from harness import machine
from harness.cases import UsageError, select
from harness.markdown import duration, mean_ratio, ratio, table
from harness.results import Run
from harness.run_lazyfa import Lazyfa
from inputs.public import read_cases
from mata.tasks import make_task

PAIRS = Path(__file__).parents[1] / "regexsolver" / "pairs.txt"
# The flags under which `re` means by a pattern what the rival does.
FLAGS = {"greenery": "as", "interegular": "a"}
MEMORY = 8192 << 20


def in_child(work: Callable[[], Run], limit: float) -> Run:
    """`work` starts the alarm itself, once it has rehearsed."""
    with tempfile.TemporaryFile("w+") as message:
        if (child := os.fork()) == 0:
            try:
                try:
                    run = work()
                except Exception as error:
                    run = Run("error", note=type(error).__name__)
                signal.setitimer(signal.ITIMER_REAL, 0)
                print(json.dumps(asdict(run)), file=message, flush=True)
            finally:
                os._exit(0)
        code = os.waitstatus_to_exitcode(os.waitpid(child, 0)[1])
        message.seek(0)
        if code == -signal.SIGALRM:
            return Run("timeout", solve=limit)
        return Run("error", note=f"exit code {code}") if code else Run(**json.load(message))


def cell(run: Run) -> str:
    return duration(run.solve) if run.answered else run.note if run.outcome == "error" else run.outcome


def faults(name: str, ours: Run, others: Sequence[Run]) -> list[str]:
    if all(run.outcome == "error" for run in [ours, *others]):
        return []
    if not ours.answered:
        return [f"{name}: lazyfa gave no verdict: {cell(ours)}"]
    return [f"{name}: the verdicts differ" for run in others if run.answered and run.holds != ours.holds]


def from_text(make: Callable[[str], Any], question: str, left: str, right: str) -> bool:
    a, b = make(left), make(right)
    return bool(a <= b if question == "include" else a == b)


def repeated(decide: Callable[[str, str, str], bool], pair: Sequence[str], limit: float) -> Run:
    """The median of the repetitions that fit in 100 ms."""
    decide("equiv", "x", "x+")
    signal.setitimer(signal.ITIMER_REAL, limit + 0.1)
    times: list[float] = []
    while sum(times) < 0.1:
        start = time.perf_counter()
        holds = decide(*pair)
        times.append(time.perf_counter() - start)
    return Run("answered", solve=statistics.median(times), holds=holds)


def patterns(options: argparse.Namespace) -> list[str]:
    import greenery
    import interegular

    parsers = {"greenery": greenery.parse, "interegular": interegular.parse_pattern}
    lines = [line for line in PAIRS.read_text(encoding="utf-8").splitlines() if line and line[0] != "#"]
    found = []
    for rival, parse in parsers.items():

        def machine_of(text: str, parse: Callable[[str], Any] = parse) -> Any:  # noqa: ANN401
            return parse(text).to_fsm()

        makers: list[Callable[[str], Any]] = [partial(Language.pattern, flags=FLAGS[rival]), machine_of]
        rows, times = [], []
        for at in range(0, len(lines), 3)[: options.sample]:
            name, question = lines[at].split()
            pair = (question, lines[at + 1], lines[at + 2])
            ours, theirs = (
                in_child(partial(repeated, partial(from_text, make), pair, options.limit), options.limit)
                for make in makers
            )
            found += faults(f"{rival}, {name}", ours, [theirs])
            rows.append([name, cell(ours), cell(theirs), ratio(theirs.solve, ours.solve)])
            if ours.timed and theirs.timed:
                times.append((theirs.solve, ours.solve))
        rows.append([f"**geometric mean of {len(times)}**", "", "", mean_ratio(times)])
        head = ["pair", "lazyfa", f"{rival} {importlib.metadata.version(rival)}", "ratio"]
        print(table(head, rows), end="\n\n", flush=True)
    print(f"A time-out counts at the limit of {options.limit:g} s. A pair that a rival refuses is left out.")
    return found


def small(options: argparse.Namespace) -> list[str]:
    a, b, checker = Language.pattern("ab+c"), Language.pattern("[a-c]+"), Checker()
    questions: dict[str, Callable[[], object]] = {
        "`a <= b`, which holds": lambda: a <= b,
        "`b.included_in(a)`, with a witness": lambda: b.included_in(a),
        "the same with `timeout` and `max_memory`": lambda: b.included_in(a, timeout=1, max_memory=MEMORY),
        "`checker.included(a, b)`": lambda: checker.included(a, b),
        "`a.is_empty()`": a.is_empty,
        "`'abbc' in a`": lambda: "abbc" in a,
        "`Language.pattern('ab+c')`": lambda: Language.pattern("ab+c"),
    }
    rows = [
        [
            name,
            duration(statistics.median(timeit.repeat(ask, number=options.calls, repeat=5)) / options.calls),
        ]
        for name, ask in questions.items()
    ]
    print(table(["with a = `ab+c` and b = `[a-c]+`", "one call"], rows))
    return []


def from_files(files: Sequence[str], toy: str, limit: float) -> Run:
    """As for Mata, it rehearses on a toy, and loading has a clock of its own."""
    Language.parse(toy).included_in(Language.parse(toy))
    start = time.perf_counter()
    left, right = map(Language.read, files)
    signal.setitimer(signal.ITIMER_REAL, limit)
    loaded = time.perf_counter()
    holds = left.included_in(right).holds
    return Run("answered", load=loaded - start, solve=time.perf_counter() - loaded, holds=holds)


def armc(options: argparse.Namespace) -> list[str]:
    # libmata imports numpy, whose thread pool must not exist when this process forks.
    os.environ["OPENBLAS_NUM_THREADS"] = "1"
    from mata.run import TOY, run_mata

    options.root = root(options)
    command = Lazyfa(options.lazyfa.resolve(), options.root, MEMORY)
    found, rows, measured = [], [], []
    for case in select(read_cases(options.cases), ["armc"], "", options.sample):
        with tempfile.TemporaryDirectory() as scratch:
            task = make_task(case, options.root, Path(scratch))
            ours = in_child(partial(from_files, task.files, TOY, options.limit), options.limit)
            binary = command.run(case, options.limit)
            mata = run_mata(task, "antichains", options.limit, MEMORY)
        found += faults(case.label, ours, [binary, mata, Run("answered", holds=bool(case.expect["holds"]))])
        rows.append([case.name, *map(cell, (ours, binary, mata))])
        if ours.timed and binary.timed and mata.timed:
            measured.append((ours, binary, mata))
    print(table(["case, solving", "package", "command", "libmata"], rows), end="\n\n")
    leads = [
        [
            who,
            mean_ratio((runs[2].solve, runs[at].solve) for runs in measured),
            mean_ratio((runs[2].load + runs[2].solve, runs[at].load + runs[at].solve) for runs in measured),
        ]
        for at, who in enumerate(["package", "command"])
    ]
    print(table([f"lead over libmata, geometric mean of {len(measured)}", "solving", "with loading"], leads))
    return found


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    modes = parser.add_subparsers(required=True)
    texts = modes.add_parser(
        "patterns", help="beside greenery and interegular, from the text of two patterns"
    )
    calls = modes.add_parser("small", help="the cost of a small question")
    files = modes.add_parser("armc", help="beside libmata and the command, on one thread")
    for mode, measure in ((texts, patterns), (calls, small), (files, armc)):
        mode.set_defaults(measure=measure)
    for mode, limit in ((texts, 5.0), (files, 60.0)):
        mode.add_argument("--limit", type=amount, default=limit, help="seconds a case (default: %(default)s)")
        mode.add_argument("--sample", type=count, metavar="N", help="only N cases")
    calls.add_argument("--calls", type=count, default=10_000, help="calls a round (default: %(default)s)")
    add_cases(files)
    files.add_argument("--lazyfa", type=Path, required=True, metavar="BINARY")
    options = parser.parse_args()

    print(f"- Machine: {machine.describe()}\n- Python {platform.python_version()}\n", flush=True)
    try:
        found = options.measure(options)
    except (UsageError, OSError, ImportError) as error:
        print(f"error: {error}", file=sys.stderr)
        return 2
    print("", *(f"FAULT {fault}" for fault in found), sep="\n")
    return 1 if found else 0


if __name__ == "__main__":
    sys.exit(main())
