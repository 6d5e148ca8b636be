"""The command line."""

import argparse
import math
import re
from pathlib import Path

from plan import DEFAULT_LIMIT

DESCRIPTION = "Times lazyfa against Mata and against itself. docs/performance.md describes the method."
EPILOG = "Exit codes: 0 all answers agree; 1 an answer differs or a run failed; 2 bad usage."
MODES = {
    "mata": "lazyfa on one thread beside Mata",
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
    return parser.parse_args()


def add_measuring(mode: argparse.ArgumentParser, name: str) -> None:
    mode.set_defaults(repeat=1, long=0.0, flags="")
    add = mode.add_argument
    add("cases", type=Path, help="the list of cases, as JSON Lines")
    add("suites", nargs="*", help="default: those in suites.toml")
    add("--root", type=Path, required=True, help="the folder with the files that the cases name")
    add("--results", type=Path, default=Path(f"target/compare/{name}.jsonl"), help="default: %(default)s")
    add("--plan", type=Path, default=Path(__file__).with_name("suites.toml"), help="in place of suites.toml")
    add(
        "--limit",
        action="append",
        default=[],
        metavar="[SUITE[/CASE]=]SECONDS",
        help=f"time for one case; a bare number is for suites without their own (default: {DEFAULT_LIMIT:g})",
    )
    add("--memory", type=count, default=8192, metavar="MIB", help="cap for one run (default: %(default)s)")
    add("--only", type=pattern, default="", metavar="REGEX", help="only cases whose SUITE/CASE matches")
    add("--sample", type=count, metavar="N", help="only N evenly spaced cases of each suite")
    if name != "recipes":
        add("--lazyfa", type=Path, required=True, metavar="BINARY")
    if name == "mata":
        add("--unhelped", action="store_true", help="skip Mata's second run, on prepared operands")
    if name in ("auto", "threads"):
        add("--repeat", type=count, default=1, metavar="N", help="take the median of N runs")
    if name == "threads":
        add("--long", type=amount, default=1.0, metavar="SECONDS", help="a long search (default: 1)")
        add("--flags", default="", help="more flags for lazyfa, as in --flags='--method forward'")


def add_reporting(mode: argparse.ArgumentParser, name: str) -> None:
    mode.set_defaults(docs=None, margin=0.0)
    if name != "recipes":
        mode.add_argument("--docs", type=Path, metavar="FOLDER", help="also update FOLDER/performance.md")
    if name == "mata":
        summary = "list the cases lost by at least this much (default: 0.001)"
        mode.add_argument("--margin", type=amount, default=0.001, metavar="SECONDS", help=summary)
