"""Matplotlib figures, drawn without pyplot and so without global state or a screen."""

import io
import warnings
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from functools import cache
from itertools import combinations, cycle
from typing import Any

import matplotlib
from matplotlib.figure import Figure

from alb.core.encoding import Floats
from alb.lab.indicators import Goal, Reference
from alb.lab.store.entry import Sketch

HALF_PAGE = 5  # inches of a figure that fits a phone, or a column of a paper

# Okabe and Ito's colours, which colour-blind readers can tell apart; the markers do the same in print.
_COLOURS = ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#000000")
_MARKERS = "os^Dv<>P"
_STYLE = {
    "text.parse_math": False,  # a $ in a user's name is a $
    "font.size": 9,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.formatter.useoffset": False,
    "legend.frameon": False,
    "pdf.fonttype": 42,
}


@contextmanager
def _house_style() -> Iterator[None]:
    with matplotlib.rc_context(_STYLE), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")
        yield


@contextmanager
def drawing(width: float, height: float) -> Iterator[Figure]:
    """A figure in the house style. Render it inside the block."""
    with _house_style():
        yield Figure(figsize=(width, height), dpi=110, layout="constrained")


def rendered(figure: Figure, kind: str = "png") -> bytes:
    buffer = io.BytesIO()
    figure.savefig(buffer, format=kind, **({"pil_kwargs": {"compress_level": 3}} if kind == "png" else {}))
    return buffer.getvalue()


def styles() -> Iterator[tuple[str, str]]:
    """A colour and a marker for each of any number of series."""
    return zip(cycle(_COLOURS), cycle(_MARKERS))


def line_styles() -> Iterator[dict[str, str]]:
    """In the same colours as `styles`, with other dashes once those repeat."""
    return cycle({"color": colour, "linestyle": dash} for dash in ("-", "--", ":", "-.") for colour in _COLOURS)


def logarithmic(axes: Any) -> None:
    """The x axis, with plain numbers at the powers of ten only."""
    axes.set_xscale("log")
    axes.xaxis.set_major_formatter("{x:g}")
    axes.tick_params(which="minor", labelbottom=False)


def objective_pairs(goal: Goal) -> list[tuple[int, int]]:
    return list(combinations(range(len(goal.objectives)), 2))


def draw_fronts(
    axes: Any, pair: tuple[int, int], goal: Goal, fronts: Mapping[str, Floats], reference: Reference | None
) -> None:
    x, y = pair
    if reference is not None:
        points = reference.points
        axes.plot(points[:, x], points[:, y], "+", color="grey", markersize=10, label=f"reference ({reference.source})")
    for (name, points), (colour, marker) in zip(fronts.items(), styles(), strict=False):
        axes.plot(points[:, x], points[:, y], marker, color=colour, fillstyle="none", markersize=6, label=name)
    axes.set(xlabel=goal.objectives[x], ylabel=goal.objectives[y])


def run_plot(sketch: Sketch) -> bytes:
    """One run's front, a panel for each pair of objectives; with one objective, its way down to the result."""
    pairs, reference = objective_pairs(sketch.goal), sketch.reference
    with _house_style():
        figure = _run_figure(max(1, len(pairs)))
        for axes in figure.axes:
            for line in list(axes.lines):
                line.remove()
            axes.relim()
        for axes, pair in zip(figure.axes, pairs, strict=False):
            draw_fronts(axes, pair, sketch.goal, {"": sketch.points}, reference)
        if not pairs:
            _draw_descent(figure.axes[0], sketch)
        against = f"; grey is the reference ({reference.source})" if reference and len(reference.points) else ""
        figure.suptitle(sketch.title + against, fontsize=9)
        return rendered(figure)


@cache
def _run_figure(panels: int) -> Figure:
    """Kept from run to run, with fixed margins: making axes and laying them out costs more than all of MLflow."""
    figure = Figure(figsize=(4.8 * panels, 3.6), dpi=100)
    figure.subplots_adjust(left=0.18 / panels, right=1 - 0.04 / panels, bottom=0.14, top=0.9, wspace=0.27)
    for axes in figure.subplots(1, panels, squeeze=False)[0]:
        axes.locator_params(nbins=5)
        axes.set_title("", y=1)
        axes.xaxis.set_label_coords(0.5, -0.11)
        axes.yaxis.set_label_coords(-0.17, 0.5)
    return figure


def _draw_descent(axes: Any, sketch: Sketch) -> None:
    (name,), reference = sketch.goal.objectives, sketch.reference
    seconds = [*(moment.seconds for moment in sketch.history), sketch.seconds]
    values = [*(moment.best[name] for moment in sketch.history), sketch.points[0][0]]
    axes.step(seconds, values, where="post", marker=".", color=_COLOURS[0])
    if reference is not None and len(reference.points):
        axes.plot([0, sketch.seconds], [reference.ideal[0]] * 2, ":", color="grey")
    axes.set(xlabel="seconds", ylabel=name)
