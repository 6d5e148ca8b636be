"""Runs Mata on one task, in a forked process with a time limit and a memory cap.

The clocks surround Mata's calls alone. libmata is imported before the fork, and the child rehearses on a
toy automaton first, so that it does not pay for mapping Mata's code while a clock runs.
"""

import gc
import json
import os
import resource
import signal
import tempfile
import time
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import IO, Any, NoReturn

from libmata import alphabets, parser

from harness.results import Outcome, Run
from mata.recipes import Alphabet, Nfa, Solver
from mata.tasks import Task

# Loading has an allowance of its own, so that all of a case's limit is left for solving.
LOAD_LIMIT = 120.0
# How C++, Python and the C library each report a failed allocation.
OUT_OF_MEMORY = ("bad_alloc", "MemoryError", "cannot allocate memory")
# Deterministic in both directions, so that a product of any number of copies stays as small.
TOY = "@NFA-bits\n%Initial q0\n%Final q1\nq0 (a0 | a1) q1\nq1 (!a0 & !a1) q0\n"


def run_mata(task: Task, recipe: str, limit: float, memory_bytes: int) -> Run:
    with (
        tempfile.NamedTemporaryFile("w", suffix=".mata") as toy,
        tempfile.TemporaryFile("w+") as messages,
        tempfile.TemporaryFile("w+", errors="replace") as errors,
    ):
        print(TOY, end="", file=toy, flush=True)
        child = os.fork()
        if child == 0:
            os.dup2(errors.fileno(), 2)
            work_and_exit(task, recipe, limit, memory_bytes, toy.name, messages)
        _, status, usage = os.wait4(child, 0)
        ended = time.monotonic()
        messages.seek(0)
        errors.seek(0)
        facts = {key: value for line in messages for key, value in json.loads(line).items()}
        complaint = errors.read().strip()

    run = Run(
        "answered",
        load=facts.get("load", 0.0),
        peak_bytes=usage.ru_maxrss * 1024,
        baseline_bytes=facts.get("baseline", 0),
        note=recipe,
    )
    if "solve" in facts:
        return replace(run, solve=facts["solve"], holds=facts.get("holds"), states=facts.get("states"))
    code = os.waitstatus_to_exitcode(status)
    outcome: Outcome = "error"
    if code == -signal.SIGALRM:
        outcome = "timeout"
    elif any(sign in complaint for sign in OUT_OF_MEMORY):
        outcome = "memory"
    if outcome == "error" or "load" not in facts:
        phase = "solving" if "load" in facts else "loading"
        cause = complaint.splitlines()[-1] if complaint else f"{outcome}, exit code {code}"
        return Run("error", note=f"while {phase}: {cause}")
    # More memory might have let it finish the next moment, so it is charged only the time that it used.
    spent = limit if outcome == "timeout" else min(limit, ended - facts["loaded_at"])
    return replace(run, outcome=outcome, solve=spent)


def work_and_exit(
    task: Task, recipe: str, limit: float, memory_bytes: int, toy: str, messages: IO[str]
) -> NoReturn:
    """The child's life. SIGALRM keeps its default action, which ends the process even inside C++."""

    def tell(**facts: object) -> None:
        print(json.dumps(facts), file=messages, flush=True)

    try:
        gc.disable()
        signal.signal(signal.SIGINT, signal.SIG_DFL)
        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
        signal.setitimer(signal.ITIMER_REAL, LOAD_LIMIT)
        toys, toy_alphabet = load([toy] * min(len(task.files), 2), ())
        Solver(recipe, task, toy_alphabet).solve([toys[index % 2] for index in range(len(task.files))])

        mapped, resident = (
            int(pages) * resource.getpagesize() for pages in Path("/proc/self/statm").read_text().split()[:2]
        )
        resource.setrlimit(resource.RLIMIT_AS, (mapped + memory_bytes, mapped + memory_bytes))
        tell(baseline=resident)

        start = time.perf_counter()
        automata, alphabet = load(task.files, task.declared_symbols)
        tell(load=time.perf_counter() - start, loaded_at=time.monotonic())

        solver = Solver(recipe, task, alphabet)
        signal.setitimer(signal.ITIMER_REAL, limit)
        start = time.perf_counter()
        answer: Any = solver.solve(automata)
        solve = time.perf_counter() - start
        if isinstance(answer, bool):
            tell(solve=solve, holds=answer)
        else:
            tell(solve=solve, states=answer.num_of_states())
    except Exception as error:
        os.write(2, repr(error).encode())
    finally:
        # Returning would run the parent's clean-up a second time.
        os._exit(0)


def load(files: Sequence[str], declared_symbols: Sequence[str]) -> tuple[list[Nfa], Alphabet]:
    alphabet = alphabets.OnTheFlyAlphabet()
    # Given a list, Mata copies each parsed file several times; one file need not pay for that.
    if len(files) == 1:
        automata = [parser.from_mata(files[0], alphabet)]
    else:
        automata = parser.from_mata(list(files), alphabet)
    for symbol in declared_symbols:
        alphabet.translate_symbol(symbol)
    return automata, alphabet
