"""The command line."""

import argparse
import math
import re
from pathlib import Path

from harness.cases import UsageError
from harness.plan import DEFAULT_LIMIT

DESCRIPTION = "Times lazyfa against Mata, other rivals and itself. docs/performance.md describes the method."
EPILOG = "Exit codes: 0 all answers agree; 1 an answer differs or a run failed; 2 bad usage."
LONG_LIMIT = 30.0
MODES = {
    "mata": "lazyfa on one thread beside Mata",
    "rivals": "lazyfa on one thread beside a plain search and MERC",
    "smt": "`lazyfa smt` on one thread beside Z3 and cvc5",
    "auto": "`--method auto` against the best fixed method and order",
    "threads": "several threads against one",
    "recipes": "Mata's algorithms against each other",
}


def count(text: str) -> int:
    if int(text) < 1:
        raise ValueError(text)
    return int(text)


def amount(text: str) -> float:
    if not 0 <= float(text) < math.inf:
        raise ValueError(text)
    return float(text)


def pattern(text: str) -> str:
    try:
        return re.compile(text).pattern
    except re.error as error:
        raise argparse.ArgumentTypeError(str(error)) from error


def add_cases(parser: argparse.ArgumentParser, folder: str = "with clones of the public benchmarks") -> None:
    parser.add_argument("cases", type=Path, help=f"a list of cases, as JSON Lines, or a folder {folder}")
    parser.add_argument("--root", type=Path, help="where a list's files are (default: beside it)")


def root(options: argparse.Namespace) -> Path:
    folder: Path = options.root or (options.cases if options.cases.is_dir() else options.cases.parent)
    if not folder.is_dir():
        raise UsageError(f"{folder} is not a folder")
    return folder


def parse() -> argparse.Namespace:
    parser = argparse.ArgumentParser("benches/compare", description=DESCRIPTION, epilog=EPILOG)
    modes = parser.add_subparsers(dest="mode", required=True)
    for name, summary in MODES.items():
        mode = modes.add_parser(name, help=summary, description=summary)
        add_measuring(mode, name)
        add_reporting(mode, name)
    report = modes.add_parser("report", help="remake a report from its raw results")
    report.add_argument("results", type=Path)
    add_reporting(report, "mata")
    generate = modes.add_parser("generate", help="write generated operands and their cases.jsonl")
    generate.add_argument("folder", type=Path)
    generate.add_argument("families", nargs="*", metavar="FAMILY[=SIZE]", help="default: all, at full size")
    generate.add_argument("--seed", type=int, default=0)
    return parser.parse_args()


def add_measuring(mode: argparse.ArgumentParser, name: str) -> None:
    mode.set_defaults(repeat=1, long=0.0, flags="")
    add = mode.add_argument
    whole_processes = name in ("rivals", "smt", "threads")
    limit = LONG_LIMIT if whole_processes else DEFAULT_LIMIT
    if name == "smt":
        add_cases(mode, "with .smt2 files")
    else:
        add_cases(mode)
    add("suites", nargs="*", help="default: those in suites.toml")
    add("--results", type=Path, default=Path(f"target/compare/{name}.jsonl"), help="default: %(default)s")
    add("--plan", type=Path, default=Path(__file__).with_name("suites.toml"), help="in place of suites.toml")
    add(
        "--limit",
        action="append",
        default=[str(limit)],
        metavar="[SUITE[/CASE]=]SECONDS",
        help=f"time for one case; a bare number is for suites without their own (default: {limit:g})",
    )
    add("--memory", type=count, default=8192, metavar="MIB", help="cap for one run (default: %(default)s)")
    add("--only", type=pattern, default="", metavar="REGEX", help="only cases whose SUITE/CASE matches")
    add("--sample", type=count, metavar="N", help="only N evenly spaced cases of each suite")
    if name != "recipes":
        add("--lazyfa", type=Path, required=True, metavar="BINARY")
    if name == "mata":
        add("--unhelped", action="store_true", help="skip Mata's second run, on prepared operands")
    if name == "rivals":
        add("--plain", type=Path, required=True, metavar="BINARY", help="built from benches/rivals")
        add("--merc", type=Path, metavar="BINARY", help="likewise, with `--features merc`")
    if name == "smt":
        add("--z3", default="z3", metavar="BINARY", help="default: the one on the path")
        add(
            "--cvc5",
            metavar="BINARY",
            help="default: the Python package, less the time that it takes to start",
        )
    if whole_processes:
        add("--repeat", type=count, default=3, metavar="N", help="take the best of N runs (default: 3)")
        add("--flags", default="", help="more flags for lazyfa, as in --flags='--method forward'")
    if name == "auto":
        add("--repeat", type=count, default=1, metavar="N", help="take the median of N runs")
    if name == "threads":
        add("--long", type=amount, default=1.0, metavar="SECONDS", help="a long search (default: 1)")


def add_reporting(mode: argparse.ArgumentParser, name: str) -> None:
    mode.set_defaults(plots=None, margin=0.0)
    if name == "mata":
        mode.add_argument("--plots", type=Path, metavar="FOLDER", help="also draw two plots there")
        summary = "list the cases lost by at least this much (default: 0.001)"
        mode.add_argument("--margin", type=amount, default=0.001, metavar="SECONDS", help=summary)
