"""The figures of a comparison."""

import textwrap
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from alb.core.encoding import Floats
from alb.core.result import WEIGHTED
from alb.lab.comparison_tables import losses, sample, tested
from alb.lab.document import Document
from alb.lab.indicators import HIGHER_IS_BETTER
from alb.lab.plots import draw_fronts, drawing, objective_pairs, styles
from alb.lab.records import Group, Record
from alb.lab.statistics import Ranking


def add_figures(document: Document, name: str, group: Group) -> None:
    """Box plots, the median run's front of each method, and convergence."""
    indicators = tested(group)
    if not indicators:
        return
    pairs = objective_pairs(group.goal) if group.goal.is_front else []
    curves = [WEIGHTED] if group.goal.weights else list(group.goal.objectives)
    if pairs:
        with drawing(11, 1.3 + 0.45 * len(group.methods)) as figure:
            _draw_spread(figure.subplots(1, len(indicators), sharey=True, squeeze=False)[0], indicators, group)
            document.figure(f"{name}-boxes", figure)
        with drawing(max(6.5, 3.7 * len(pairs)), 4) as figure:
            fronts = {method: _median_run(records).points for method, records in group.methods.items()}
            for axes, pair in zip(figure.subplots(1, len(pairs), squeeze=False)[0], pairs, strict=True):
                draw_fronts(axes, pair, group.goal, fronts, group.reference)
            figure.axes[0].legend()
            figure.suptitle("Each method's run of median hypervolume")
            document.figure(f"{name}-fronts", figure)
    with drawing(11, 3.3) as figure:
        panels = figure.subplots(1, len(curves) + (not pairs), squeeze=False)[0]
        if not pairs:
            _draw_spread(panels[:1], indicators, group)
        for axes, curve in zip(panels[-len(curves) :], curves, strict=True):
            draw_convergence(axes, curve, group.methods)
        document.figure(f"{name}-convergence", figure)


def draw_boxes(axes: Any, samples: Mapping[str, Sequence[float]]) -> None:
    drawn = axes.boxplot(list(samples.values()), orientation="horizontal", patch_artist=True, widths=0.6)
    axes.set_yticks(range(1, len(samples) + 1), [textwrap.fill(name, 30) for name in samples])
    for box, median, (colour, _) in zip(drawn["boxes"], drawn["medians"], styles(), strict=False):
        box.set(facecolor=colour, alpha=0.5)
        median.set(color="black")
    axes.yaxis.set_inverted(True)


def draw_convergence(axes: Any, objective: str, methods: Mapping[str, Sequence[Record]]) -> None:
    """The median and quartiles of the best value so far. A line starts once every run with a plan has one."""
    for (method, records), (colour, _) in zip(methods.items(), styles(), strict=False):
        histories = [record.history for record in records if record.history]
        if histories:
            first = max(1e-4, *(history[0]["seconds"] for history in histories))
            times = np.geomspace(first, max(first * 1.1, *(record.seconds for record in records)), 100)
            low, middle, high = np.percentile([_best_at(times, each, objective) for each in histories], [25, 50, 75], 0)
            axes.step(times, middle, where="post", color=colour, label=method)
            axes.fill_between(times, low, high, step="post", color=colour, alpha=0.15, linewidth=0)
    axes.set(xscale="log", xlabel="seconds", ylabel=f"best {objective} so far")
    axes.xaxis.set_major_formatter("{x:g}")
    axes.tick_params(which="minor", labelbottom=False)
    if axes.lines:
        axes.legend(loc="upper right")


def add_critical_difference(document: Document, ranking: Ranking) -> None:
    """Demšar's diagram: a bar joins methods whose mean ranks differ by less than the critical difference."""
    methods = sorted(ranking.mean_ranks, key=ranking.mean_ranks.__getitem__)
    ranks, gap = [ranking.mean_ranks[method] for method in methods], ranking.critical_difference
    reach = [sum(other - rank < gap for other in ranks) - 1 for rank in ranks]
    cliques = [(ranks[i], ranks[end]) for i, end in enumerate(reach) if end > i and (i == 0 or end > reach[i - 1])]
    with drawing(8, 1.4 + 0.3 * (len(methods) + len(cliques))) as figure:
        axes = figure.subplots()
        for level, (start, end) in enumerate(cliques, 1):
            axes.plot([start - 0.02, end + 0.02], [-0.6 * level] * 2, color="black", linewidth=4)
        for place, (method, rank) in enumerate(zip(methods, ranks, strict=True)):
            depth = -0.6 * len(cliques) - len(methods) + place
            axes.plot([rank, rank], [0, depth], color="grey", linewidth=1)
            axes.annotate(f" {method} ({rank:.2f})", (rank, depth), va="center")
        axes.set(xlim=(0.9, len(methods) + 0.1), xticks=range(1, len(methods) + 1), yticks=[])
        axes.set_ylim(top=0)
        axes.xaxis.tick_top()
        axes.spines[["left", "bottom"]].set_visible(False)
        axes.spines["top"].set_visible(True)
        axes.set_title(f"Mean rank (1 is best); critical difference {gap:.2f}")
        document.figure("critical-difference", figure)


def _draw_spread(panels: Sequence[Any], indicators: Sequence[str], group: Group) -> None:
    for axes, name in zip(panels, indicators, strict=True):
        draw_boxes(axes, {method: sample(records, name) for method, records in group.methods.items()})
        axes.set_xlabel(f"{name} ({'higher' if name in HIGHER_IS_BETTER else 'lower'} is better)")


def _median_run(records: Sequence[Record]) -> Record:
    return records[int(np.argsort(losses(records, "hypervolume"), kind="stable")[(len(records) - 1) // 2])]


def _best_at(times: Floats, history: list[dict[str, Any]], objective: str) -> Floats:
    places = np.searchsorted([moment["seconds"] for moment in history], times * (1 + 1e-9), side="right") - 1
    return np.array([moment["best"][objective] for moment in history])[places]
