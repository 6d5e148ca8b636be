"""`lazyfa smt` on one thread beside Z3 and cvc5, as whole processes timed from outside."""

import contextlib
import importlib.metadata
import os
import resource
import shutil
import statistics
import subprocess
import sys
import threading
import time
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path

from harness.cases import Case, UsageError, read_list
from harness.markdown import duration, ratio, table
from harness.plan import Plan
from harness.results import LAZYFA, Results, Row, Run
from harness.run_lazyfa import Lazyfa, best_of

Z3, CVC5 = "Z3", "cvc5"
TOOLS = (LAZYFA, Z3, CVC5)

# A file is listed if lazyfa takes this many seconds more than Z3.
MARGIN = 0.020


@dataclass(frozen=True)
class Solver:
    command: Sequence[str]
    memory_bytes: int
    description: str = ""
    # Seconds that are not held against it.
    allowance: float = 0.0

    def run(self, file: Path, limit: float) -> Run:
        """GNU time, or a wait that polls, would add as much as a small file takes."""
        start = time.perf_counter()
        with subprocess.Popen(
            [*self.command, str(file)],
            stdin=subprocess.DEVNULL,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            text=True,
            errors="replace",
        ) as process:
            alarm = threading.Timer(limit + self.allowance, process.kill)
            alarm.start()
            try:
                with contextlib.suppress(ProcessLookupError):
                    resource.prlimit(process.pid, resource.RLIMIT_DATA, (self.memory_bytes,) * 2)
                output, _ = process.communicate()
                wall = max(0.0, time.perf_counter() - start - self.allowance)
            finally:
                alarm.cancel()
                process.kill()
        return Run("timeout", wall=limit) if wall >= limit else replace(read_answer(output), wall=wall)


def read_answer(output: str) -> Run:
    """The first answer. One that follows an error is about other assertions than the file's."""
    for line in output.splitlines():
        if line in ("sat", "unsat"):
            return Run("answered", holds=line == "sat")
        if line == "unknown" or line.startswith("(error"):
            break
    return Run("unknown", note=" ".join(output.split())[:200])


def read(path: Path) -> list[Case]:
    """The files under a folder, or the `smt` cases of a list. A case holds if it is satisfiable."""
    if path.is_dir():
        files = sorted(file.relative_to(path) for file in path.rglob("*.smt2"))
        return [Case("smt", str(file.with_suffix("")), ("smt", str(file)), {}) for file in files]
    return [
        replace(
            case, expect={"holds": str(case.expect["result"]) == "sat"} if "result" in case.expect else {}
        )
        for case in read_list(path)
        if case.args[0] == "smt"
    ]


def installed(name: str, memory_bytes: int) -> Solver:
    binary = shutil.which(name)
    if binary is None:
        raise UsageError(f"{name} is missing: pip install -r benches/compare/requirements.txt")
    version = subprocess.run([binary, "--version"], capture_output=True, text=True, check=False).stdout
    return Solver([binary], memory_bytes, version.partition("\n")[0])


def rivals(z3: str, cvc5: str | None, memory_bytes: int) -> dict[str, Solver]:
    if cvc5:
        return {Z3: installed(z3, memory_bytes), CVC5: installed(cvc5, memory_bytes)}
    package = Solver([sys.executable, str(Path(__file__).with_name("run_cvc5.py"))], memory_bytes)
    start = min(package.run(Path(os.devnull), 60).wall for _ in range(10))
    description = (
        f"{importlib.metadata.version('cvc5')} in Python, less {duration(start)} a file for starting"
    )
    return {Z3: installed(z3, memory_bytes), CVC5: replace(package, description=description, allowance=start)}


def measure(cases: Sequence[Case], plan: Plan, lazyfa: Lazyfa, others: Mapping[str, Solver]) -> Iterator[Row]:
    ours = Solver([str(lazyfa.binary), "smt", "--threads", "1", *lazyfa.common_flags], lazyfa.memory_bytes)
    for case in cases:
        file, limit = lazyfa.root / case.args[1], plan.limit(case)
        if not file.is_file():
            raise UsageError(f"{case.label}: there is no file {file}")
        tools = {who: partial(solver.run, file, limit) for who, solver in {LAZYFA: ours, **others}.items()}
        yield Row(case, limit, best_of(lazyfa.repeats, tools))


def cell(run: Run) -> str:
    return duration(run.wall) if run.answered else run.outcome


def report(results: Results) -> list[str]:
    if not results.rows:
        return []
    runs = {who: [row.runs[who] for row in results.rows] for who in TOOLS}
    walls = {who: [run.wall for run in runs[who]] for who in TOOLS}
    lines = [
        [
            who,
            len(runs[who]),
            sum(not run.answered for run in runs[who]),
            *(duration(summary(walls[who])) for summary in (sum, statistics.median, max)),
        ]
        for who in TOOLS
    ]
    total, better = min((sum(walls[who]), who) for who in (Z3, CVC5))
    lost = [
        [row.case.label, *(cell(row.runs[who]) for who in TOOLS)]
        for row in results.rows
        if not row.runs[LAZYFA].answered or row.runs[LAZYFA].wall > row.runs[Z3].wall + MARGIN
    ]
    return [
        "Wall time. An unsolved file counts with the time that it took, which is at most the limit.",
        table(["solver", "files", "unsolved", "total", "median", "slowest"], lines),
        f"The better rival, {better}, takes {ratio(total, sum(walls[LAZYFA]))} times as long as lazyfa.",
        f"Unsolved by lazyfa, or over {MARGIN * 1000:g} ms slower than in Z3: {len(lost)} files.",
        *([table(["file", *TOOLS], lost)] if lost else []),
    ]
