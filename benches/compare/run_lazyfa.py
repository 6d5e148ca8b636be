"""Runs the lazyfa command on one case and reads its JSON report."""

import json
import os
import shutil
import signal
import subprocess
import tempfile
from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from cases import Case, UsageError
from results import Run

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
            runs.append(self._run_once(case, limit, [*flags, "--threads", str(threads)]))
            if not runs[-1].answered:
                return runs[-1]
        return sorted(runs, key=lambda run: run.solve)[len(runs) // 2]

    def _run_once(self, case: Case, limit: float, flags: Sequence[str]) -> Run:
        # Linux carries a process's peak memory across `exec`, so a child of this interpreter would report
        # the interpreter's size. GNU time is a parent of about one megabyte.
        gnu_time = shutil.which("time")
        if gnu_time is None:
            raise UsageError("GNU time is needed to measure memory: install the package `time`")
        command = [str(self.binary), *case.args, *self.common_flags, *flags, "--json"]
        command += ["--max-memory", f"{self.memory_bytes >> 20}M"]
        if "--timeout" not in case.args:
            command += ["--timeout", f"{limit:.6f}"]
        with (
            tempfile.NamedTemporaryFile("r") as peak,
            subprocess.Popen(
                [gnu_time, "--quiet", "--format=%M", f"--output={peak.name}", *command],
                cwd=self.root,
                stdin=subprocess.DEVNULL,
                stdout=subprocess.PIPE,
                stderr=subprocess.PIPE,
                text=True,
                process_group=0,
            ) as process,
        ):
            try:
                output, errors = process.communicate(timeout=limit + GRACE)
            except subprocess.TimeoutExpired:
                return Run("error", note=f"still running {GRACE:g} s after its limit")
            finally:
                if process.poll() is None:
                    os.killpg(process.pid, signal.SIGKILL)
            run = read_report(output, errors, process.returncode, limit)
            return replace(run, peak_bytes=int(peak.read() or 0) * 1024)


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
            waiting=stats.get("waiting_seconds"),
        )
    except (ValueError, KeyError, TypeError):
        return failure
    match code, report.get("gave_up"):
        case 3, "timeout":
            return replace(run, outcome="timeout", solve=limit)
        case 3, reason:
            return replace(run, outcome="memory", note=str(reason))
        case _:
            return run if code == int(run.holds is False) else failure
