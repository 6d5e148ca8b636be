"""The cactus plot and the scatter plot of solve times, over the cases that both sides tried."""

import math
from collections.abc import Sequence
from pathlib import Path

import matplotlib
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from harness.results import HELPED, Row, Run, by_suite
from mata.report import RESOLUTION, pairs, rival

STEPS_A_DECADE = 12


def write_plots(rows: Sequence[Row], folder: Path) -> None:
    rows = [row for row in rows if pairs([row])]
    if not rows:
        return
    folder.mkdir(exist_ok=True)
    for name, draw in (("cactus", cactus), ("scatter", scatter)):
        # Text stays text and ids are fixed, so the file is small and equal results give equal bytes.
        with matplotlib.rc_context({"svg.fonttype": "none", "svg.hashsalt": name}):
            figure = Figure(figsize=(7, 4.5), layout="constrained")
            axes = figure.add_subplot()
            draw(axes, rows)
            axes.minorticks_off()
            axes.grid(alpha=0.3)
            axes.legend(loc="upper left", bbox_to_anchor=(1, 1), frameon=False)
            figure.savefig(folder / f"{name}.svg", metadata={"Date": None, "Creator": None})


def cactus(axes: Axes, rows: Sequence[Row]) -> None:
    sides: dict[str, Sequence[Run | None]] = {
        "lazyfa": [pair.ours for pair in pairs(rows)],
        "Mata": [pair.theirs for pair in pairs(rows)],
    }
    if any(HELPED in row.runs for row in rows):
        sides["Mata, helped"] = [rival(row, helped=True) for row in rows]
    for name, runs in sides.items():
        times = sorted(max(run.solve, RESOLUTION) for run in runs if run and run.answered)
        axes.plot(range(1, len(times) + 1), times, label=f"{name} ({len(times):,})")
    axes.set(yscale="log", xlabel=f"cases answered, of {len(rows):,}", ylabel="seconds to solve a case")


def scatter(axes: Axes, rows: Sequence[Row]) -> None:
    def snap(seconds: float) -> float:
        # The grid is as fine as a marker is wide. Drawing each of its points once keeps the file small.
        return math.pow(10, round(math.log10(max(seconds, RESOLUTION)) * STEPS_A_DECADE) / STEPS_A_DECADE)

    def point(ours: Run, theirs: Run) -> tuple[float, float]:
        return snap(theirs.solve), snap(ours.solve)

    for suite, group in by_suite(rows).items():
        points = sorted({point(pair.ours, pair.theirs) for pair in pairs(group)})
        axes.plot(*zip(*points, strict=True), ".", markersize=6, markeredgewidth=0, label=suite)
    if unanswered := [point(p.ours, p.theirs) for p in pairs(rows) if p.ours.gave_up or p.theirs.gave_up]:
        axes.plot(
            *zip(*unanswered, strict=True), "kx", markersize=5, markeredgewidth=0.6, label="one gave up"
        )
    times = [time for pair in pairs(rows) for time in point(pair.ours, pair.theirs)]
    span = (min(times) / 2, max(times) * 2)
    for factor, style, label in (
        (1, "-", "equal"),
        (10, "--", "10 times faster"),
        (100, ":", "100 times faster"),
    ):
        axes.plot(span, [end / factor for end in span], style, color="grey", linewidth=0.8, label=label)
    axes.set(
        xscale="log", yscale="log", xlim=span, ylim=span, xlabel="Mata, seconds", ylabel="lazyfa, seconds"
    )
