"""Numbers and tables as Markdown that also reads well on a terminal."""

import math
import statistics
from collections.abc import Iterable, Sequence

NONE = "-"


def rounded(number: float) -> str:
    """Three significant digits, and never an exponent."""
    decimals = max(0, 2 - math.floor(math.log10(number))) if number > 0 else 0
    return f"{number:,.{decimals}f}"


def duration(seconds: float) -> str:
    for unit, size in (("s", 1.0), ("ms", 1e-3), ("µs", 1e-6)):
        if seconds >= size:
            return f"{rounded(seconds / size)} {unit}"
    return "0 s"


def mebibytes(size: int) -> str:
    return f"{max(size, 0) / 2**20:,.1f}"


def ratio(numerator: float, denominator: float) -> str:
    return rounded(numerator / denominator) if numerator > 0 and denominator > 0 else NONE


def mean_ratio(fractions: Iterable[tuple[float, float]]) -> str:
    """The geometric mean of those that `ratio` would show."""
    ratios = [above / below for above, below in fractions if above > 0 and below > 0]
    return rounded(statistics.geometric_mean(ratios)) if ratios else NONE


def table(head: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    """The first column is aligned left, and the others right."""
    lines = [list(head), *([str(cell) for cell in row] for row in rows)]
    widths = [max(3, *map(len, column)) for column in zip(*lines, strict=True)]
    lines.insert(1, ["-" * widths[0], *("-" * (width - 1) + ":" for width in widths[1:])])
    return "\n".join(
        "| " + " | ".join([first.ljust(widths[0]), *map(str.rjust, rest, widths[1:])]) + " |"
        for first, *rest in lines
    )
