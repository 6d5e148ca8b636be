"""Times `empty` and `universal` on many patterns, from their text to the verdict, through `lazyfa batch`.

The list is JSON Lines, perhaps packed with xz, with the fields `pattern`, `dialect` and `flags`.
Exit codes: 0 every question was answered or its pattern refused; 1 one met the time limit.
"""

import argparse
import json
import lzma
import subprocess
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from harness.markdown import duration, table

QUANTILES = (0.5, 0.9, 0.99, 0.999)
SLOW_SECONDS = 0.05


def requests(entries: list[dict[str, Any]]) -> Iterator[dict[str, Any]]:
    for entry in entries:
        operand = {key: entry[key] for key in ("pattern", "dialect", "flags") if entry.get(key)}
        for search in (False, True):
            yield {"define": "p", "pattern": "", **operand, "search": search}
            yield from ({"check": f"{question}(p)"} for question in ("empty", "universal"))


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("patterns", type=Path)
    parser.add_argument("--lazyfa", type=Path, required=True, metavar="BINARY")
    options = parser.parse_args()
    content = options.patterns.read_bytes()
    lines = (lzma.decompress(content) if options.patterns.suffix == ".xz" else content).splitlines()
    asked = list(requests([json.loads(line) for line in lines]))
    command = [options.lazyfa.resolve(), "batch", "--threads", "1", "--timeout", "2"]
    text = "\n".join(map(json.dumps, asked)).encode()
    answers = map(json.loads, subprocess.run(command, input=text, stdout=subprocess.PIPE).stdout.splitlines())
    timed = []
    for request, answer in zip(asked, answers, strict=True):
        if "define" in request:
            pattern, defined = request, answer
        elif "error" not in defined:
            seconds = sum(
                own["stats"][key] for own in (defined, answer) for key in ("load_seconds", "solve_seconds")
            )
            timed.append((seconds, answer.get("holds") is None, f"{request['check']} {json.dumps(pattern)}"))
    timed.sort()
    slow = [each for each in timed if each[0] >= SLOW_SECONDS]
    print(
        f"{len(lines):,} patterns, {len(timed):,} questions, {len(slow)} of {duration(SLOW_SECONDS)} or more"
    )
    cells = [duration(timed[int(share * len(timed))][0]) for share in QUANTILES]
    print(table([f"{share:.1%}" for share in QUANTILES], [cells]))
    for seconds, gave_up, request in reversed(slow):
        print(f"{duration(seconds)}{' (unknown)' if gave_up else ''}: {request[:200]}")
    return int(any(gave_up for _, gave_up, _ in slow))


if __name__ == "__main__":
    sys.exit(main())
