"""Measures into a results file, then reports from that file."""

import datetime
import importlib.metadata
import importlib.util
import os
import platform
import shlex
import sys
from argparse import Namespace
from collections.abc import Iterator

import arguments
import planner
import rivals
import scaling
import smt
from harness import machine
from harness.cases import QUESTIONS, Case, UsageError, select
from harness.plan import Plan
from harness.results import Header, Results, Row, read_results, write_results
from harness.run_lazyfa import Lazyfa
from inputs import families
from inputs.public import read_cases
from mata import report as report_mata


def require(module: str) -> None:
    if importlib.util.find_spec(module) is None:
        raise UsageError(f"{module} is missing: pip install -r benches/compare/requirements.txt")


def choose_cases(options: Namespace, plan: Plan) -> list[Case]:
    cases = smt.read(options.cases) if options.mode == "smt" else read_cases(options.cases)
    plan.check_names(cases)
    if options.mode in ("auto", "threads", "rivals"):
        fixed = {"--method", "--order", "--shortest", "--threads"}
        cases = [case for case in cases if case.args[0] in QUESTIONS and fixed.isdisjoint(case.args)]
    present = dict.fromkeys(case.suite for case in cases)
    suites = options.suites or [suite for suite in plan.suites if suite in present] or list(present)
    return select(cases, suites, options.only, options.sample)


def measure(options: Namespace) -> None:
    options.root = arguments.root(options)
    plan = Plan(options.plan, options.limit)
    cases = choose_cases(options, plan)
    memory = options.memory << 20
    setting = {"Measured": datetime.date.today().isoformat(), "Machine": machine.describe()}
    if options.mode != "recipes":
        flags = tuple(shlex.split(options.flags))
        lazyfa = Lazyfa(options.lazyfa.resolve(), options.root, memory, options.repeat, flags)
        setting["Version"] = " ".join([lazyfa.version(), *flags])
    if options.mode in ("mata", "recipes"):
        require("libmata")
        # libmata imports numpy, whose thread pool must not exist when this process forks.
        os.environ["OPENBLAS_NUM_THREADS"] = "1"
        from mata import measure as measure_mata

        setting["Mata"] = (
            f"libmata {importlib.metadata.version('libmata')}, Python {platform.python_version()}"
        )
    if options.mode == "smt":
        if not options.cvc5:
            require("cvc5")
        solvers = smt.rivals(options.z3, options.cvc5, memory)
        setting |= {who: solver.description for who, solver in solvers.items()}
    setting["Memory cap"] = f"{options.memory:,} MiB"
    if options.repeat > 1:
        setting["Runs"] = f"the {'median' if options.mode == 'auto' else 'best'} of {options.repeat}"
    if options.only or options.sample:
        setting["Cases"] = "a selection from each suite"

    match options.mode:
        case "mata":
            rows = measure_mata.side_by_side(cases, plan, lazyfa, helped=not options.unhelped)
        case "recipes":
            rows = measure_mata.all_recipes(cases, plan, options.root, memory)
        case "auto":
            rows = planner.measure(cases, plan, lazyfa)
        case "rivals":
            rows = rivals.measure(cases, plan, lazyfa, options.plain, options.merc)
        case "smt":
            rows = smt.measure(cases, plan, lazyfa, solvers)
        case _:
            rows = scaling.measure(cases, plan, lazyfa)
    header = Header(options.mode, len(cases), setting, options.long)
    write_results(options.results, header, with_progress(rows, len(cases)))


def with_progress(rows: Iterator[Row], total: int) -> Iterator[Row]:
    suite = None
    for done, row in enumerate(rows, start=1):
        if row.case.suite != suite:
            suite = row.case.suite
            print(f"{datetime.datetime.now():%T} {suite}, from case {done} of {total}", file=sys.stderr)
        for fault in row.faults():
            print(fault, file=sys.stderr)
        yield row


def render(results: Results, margin: float) -> list[str]:
    match results.header.mode:
        case "mata":
            blocks = report_mata.side_by_side(results, margin)
        case "recipes":
            blocks = report_mata.all_recipes(results)
        case "auto":
            blocks = planner.report(results)
        case "rivals":
            blocks = rivals.report(results)
        case "smt":
            blocks = smt.report(results)
        case _:
            blocks = scaling.report(results)
    return ["\n".join(f"- {key}: {value}" for key, value in results.header.setting.items()), *blocks]


def report(options: Namespace) -> int:
    results = read_results(options.results)
    blocks, faults = render(results, options.margin), results.faults()
    if len(results.rows) < results.header.planned:
        faults.append(f"the run stopped after {len(results.rows)} of {results.header.planned} cases")
    print(*blocks, "\n".join(f"FAULT {fault}" for fault in faults) or "All answers agree.", sep="\n\n")
    if options.plots and (faults or results.header.mode != "mata"):
        print("The plots are left as they were: they need a run of `mata` without faults.", file=sys.stderr)
    elif options.plots:
        require("matplotlib")
        from mata import plots

        plots.write_plots(results.rows, options.plots)
    return 1 if faults else 0


def main() -> int:
    options = arguments.parse()
    try:
        if options.mode == "generate":
            families.generate(options.folder, options.families, options.seed)
            return 0
        if options.mode != "report":
            measure(options)
        return report(options)
    except (UsageError, OSError, UnicodeDecodeError) as error:
        print(f"error: {error}", file=sys.stderr)
        return 2
    except KeyboardInterrupt:
        if options.mode != "generate":
            print(f"Interrupted; `report {options.results}` shows the cases done so far.", file=sys.stderr)
        return 130


if __name__ == "__main__":
    sys.exit(main())
