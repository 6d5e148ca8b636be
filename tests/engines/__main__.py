"""Compares lazyfa with a dialect's own engine, on seeded random patterns and on lazyfa's witnesses.

The exit code is 0 if they agree, 1 if they do not or the run proves little, and 77 without the engine.
"""

import argparse
import sys
from contextlib import ExitStack
from itertools import islice
from pathlib import Path
from random import Random

from batch import Batch
from compare import Comparison, Disagreement
from dialects import DIALECTS
from grammar import Grammar
from model import Case, Missing

MOST_EXCUSED = 0.1


def quoted(text: str) -> str:
    """Backslashes stay as they are, and what cannot be seen is named by its number."""
    return "`" + "".join(c if c.isprintable() else f"<U+{ord(c):04X}>" for c in text) + "`"


def described(name: str, found: Disagreement) -> str:
    def operand(case: Case) -> str:
        flags = f"/{case.flags}" if case.flags else ""
        return f"{name}{flags}{' bytes' if case.over_bytes else ''} {quoted(case.pattern)}"

    parts = [operand(found.case), *(["<=", operand(found.other)] if found.other else [])]
    parts += [found.mode, found.kind, *([] if found.word is None else [ascii(found.word)])]
    return " ".join(f"{' '.join(parts)}: lazyfa {found.ours}; engine {found.theirs}".splitlines())


def weaknesses(comparison: Comparison, patterns: int) -> list[str]:
    counts = comparison.counts
    checks = {
        "too few valid patterns": counts["valid"] < max(1, patterns * 0.4),
        "too few matches": any(counts[mode] < counts["valid"] for mode in comparison.dialect.modes),
        "too few witnesses": counts["witnesses"] < counts["valid"] / 2,
        "too many patterns excused": comparison.excused.total() > counts["valid"] * MOST_EXCUSED,
    }
    return [weakness for weakness, applies in checks.items() if applies]


def main() -> int:
    parser = argparse.ArgumentParser(prog="python3 tests/engines", description=__doc__)
    parser.add_argument("binary", type=Path, help="the lazyfa command")
    parser.add_argument("dialect", choices=DIALECTS)
    parser.add_argument("--seed", type=int, default=1, metavar="N")
    parser.add_argument("--patterns", type=int, default=300, metavar="N")
    parser.add_argument("--show", type=int, default=20, metavar="N", help="stop at so many disagreements")
    options = parser.parse_args()
    if not options.binary.is_file():
        parser.error(f"there is no file {options.binary}")
    name, dialect, random = options.dialect, DIALECTS[options.dialect], Random(options.seed)
    # Drawn first, so that the patterns of a seed do not depend on anybody's answers.
    cases = [Grammar(name, random).case() for _ in range(options.patterns)]
    with ExitStack() as stack:
        try:
            engine = dialect.start(stack)
        except Missing as missing:
            print(f"the comparison for {name} needs {missing}")
            return 77
        lazyfa = Batch(options.binary, name)
        stack.callback(lazyfa.child.close)
        comparison = Comparison(dialect, engine, lazyfa)
        found = [comparison.shrunk(each) for each in islice(comparison.run(cases, random), options.show)]

    found.sort(key=lambda each: (len(each.case.pattern), len(each.case.flags), len(each.word or "")))
    lines: dict[tuple[Case, str], str] = {}
    for each in found:
        lines.setdefault((each.case, each.kind), described(name, each))
    for line in lines.values():
        print(line)
    for cause, count in comparison.excused.most_common(5):
        print(f"excused {count}: {cause}")
    problems = weaknesses(comparison, len(cases))
    for problem in problems:
        print(f"FAILED: {problem}")
    counts = comparison.counts
    print(
        f"{name}, seed {options.seed}: {len(cases)} patterns, {counts['valid']} valid,"
        f" {comparison.excused.total()} excused, {counts['unjudged']} unjudged, {counts['words']} words,"
        f" {counts['whole']} whole matches, {counts['search']} found, {counts['witnesses']} witnesses,"
        f" {len(found)} disagreements ({len(lines)} distinct)"
    )
    return 1 if found or problems else 0


if __name__ == "__main__":
    sys.exit(main())
