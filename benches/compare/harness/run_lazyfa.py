"""Runs lazyfa, or a rival, on one case and reads its JSON report."""

import json
import os
import shutil
import signal
import subprocess
import tempfile
import time
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from harness.cases import Case, UsageError
from harness.results import Run

# lazyfa enforces its own limit; it is killed only if it overstays by this many seconds.
GRACE = 10.0


@dataclass(frozen=True)
class Lazyfa:
    binary: Path
    root: Path
    memory_bytes: int
    repeats: int = 1
    common_flags: tuple[str, ...] = ()

    def version(self) -> str:
        try:
            return subprocess.check_output([self.binary, "--version"], text=True).strip()
        except (OSError, subprocess.CalledProcessError) as error:
            raise UsageError(f"--lazyfa: cannot run {self.binary}: {error}") from error

    def run(self, case: Case, limit: float, flags: Sequence[str] = (), threads: int = 1) -> Run:
        """The median of `repeats` runs by solve time, or the first run that gives no answer."""
        runs = []
        for _ in range(self.repeats):
            runs.append(self.run_once(case, limit, flags, threads))
            if not runs[-1].answered:
                return runs[-1]
        return sorted(runs, key=lambda run: run.solve)[len(runs) // 2]

    def run_once(self, case: Case, limit: float, flags: Sequence[str] = (), threads: int = 1) -> Run:
        command = [str(self.binary), *case.args, *self.common_flags, *flags, "--json"]
        command += ["--threads", str(threads), "--max-memory", f"{self.memory_bytes >> 20}M"]
        if "--timeout" not in case.args:
            command += ["--timeout", f"{limit:.6f}"]
        return run_process(command, self.root, limit, GRACE)


def best_of(rounds: int, tools: Mapping[str, Callable[[], Run]]) -> dict[str, Run]:
    """Each tool's run of least wall time, or its first that gives no answer or changes the verdict.

    The tools take turns, so that a slow spell of the machine falls on all of them.
    """
    best = {who: tool() for who, tool in tools.items()}
    for who in [*tools] * (rounds - 1):
        if best[who].answered:
            run = tools[who]()
            if run.answered and run.holds != best[who].holds:
                run = Run("error", note="the verdict changes from run to run")
            best[who] = min(best[who], run, key=lambda run: (run.answered, run.wall))
    return best


def run_process(command: Sequence[str], root: Path, limit: float, grace: float) -> Run:
    """Runs a command that reports as lazyfa does. One with `grace` is expected to keep the limit itself."""
    # Linux carries a process's peak memory across `exec`, so a child of this interpreter would report
    # the interpreter's size. GNU time is a parent of about one megabyte.
    gnu_time = shutil.which("time")
    if gnu_time is None:
        raise UsageError("GNU time is needed to measure memory: install the package `time`")
    start = time.perf_counter()
    with (
        tempfile.NamedTemporaryFile("r") as peak,
        subprocess.Popen(
            [gnu_time, "--quiet", "--format=%M", f"--output={peak.name}", *command],
            cwd=root,
            stdin=subprocess.DEVNULL,
            stdout=subprocess.PIPE,
            stderr=subprocess.PIPE,
            text=True,
            process_group=0,
        ) as process,
    ):
        try:
            output, errors = process.communicate(timeout=limit + grace)
        except subprocess.TimeoutExpired:
            overstayed = Run("error", note=f"still running {grace:g} s after its limit")
            return overstayed if grace else Run("timeout", solve=limit)
        finally:
            if process.poll() is None:
                os.killpg(process.pid, signal.SIGKILL)
        wall = time.perf_counter() - start
        run = read_report(output, errors, process.returncode, limit)
        return replace(run, wall=wall, peak_bytes=int(peak.read() or 0) * 1024)


def read_report(output: str, errors: str, code: int, limit: float) -> Run:
    failure = Run("error", note=f"exit code {code}: {' '.join((errors or output).split())[:200]}")
    try:
        report = json.loads(output)
        stats = report["stats"]
        run = Run(
            "answered",
            load=stats["load_seconds"],
            solve=stats["solve_seconds"],
            holds=report.get("holds"),
            states=report.get("states"),
            explored=stats.get("explored"),
        )
    except (ValueError, KeyError, TypeError):
        # Rust aborts with these words when a rival meets its cap.
        return Run("memory") if "memory allocation of" in errors else failure
    match code, report.get("gave_up"):
        case 3, "timeout":
            return replace(run, outcome="timeout", solve=limit)
        case 3, reason:
            return replace(run, outcome="memory", note=str(reason))
        case _:
            return run if code == int(run.holds is False) else failure
