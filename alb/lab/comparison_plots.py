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
from alb.lab.plots import draw_fronts, drawing, logarithmic, objective_pairs, styles
from alb.lab.records import Group, Record, methods_of, run_by_all
from alb.lab.standings import proof_seconds, target_seconds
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
    if any(record.evaluations for record in group.records):
        with drawing(11, 3.3) as figure:
            for axes, curve in zip(figure.subplots(1, len(curves), squeeze=False)[0], curves, strict=True):
                draw_convergence(axes, curve, group.methods, "evaluations")
            document.figure(f"{name}-convergence-evaluations", figure)


def draw_boxes(axes: Any, samples: Mapping[str, Sequence[float]]) -> None:
    drawn = axes.boxplot(list(samples.values()), orientation="horizontal", patch_artist=True, widths=0.6)
    axes.set_yticks(range(1, len(samples) + 1), [textwrap.fill(name, 30) for name in samples])
    for box, median, (colour, _) in zip(drawn["boxes"], drawn["medians"], styles(), strict=False):
        box.set(facecolor=colour, alpha=0.5)
        median.set(color="black")
    axes.yaxis.set_inverted(True)


def draw_convergence(
    axes: Any, objective: str, methods: Mapping[str, Sequence[Record]], effort: str = "seconds"
) -> None:
    """The median and quartiles of the best value so far. A line starts once every run with a plan has one."""
    for (method, records), (colour, _) in zip(methods.items(), styles(), strict=False):
        histories = [record.history for record in records if record.history]
        last = max(getattr(record, effort) for record in records)
        if histories and last:  # not every method counts evaluations
            first = max(1e-4 if effort == "seconds" else 1, *(history[0][effort] for history in histories))
            steps = np.geomspace(first, max(first * 1.1, last), 100)
            bests = [_best_at(steps, each, effort, objective) for each in histories]
            low, middle, high = np.percentile(bests, [25, 50, 75], 0)
            axes.step(steps, middle, where="post", color=colour, label=method)
            axes.fill_between(steps, low, high, step="post", color=colour, alpha=0.15, linewidth=0)
    axes.set(xlabel=effort, ylabel=f"best {objective} so far")
    logarithmic(axes)
    if axes.lines:
        axes.legend(loc="upper right")


def add_performance_profile(document: Document, groups: Sequence[Group]) -> None:
    """Dolan and Moré's: the share of the instances that a method finishes within a factor of the fastest one's time."""
    methods, complete = methods_of(groups), run_by_all(groups)
    if not complete:
        return
    goals = {
        "the reference value": [[target_seconds(group, group.methods[each]) for each in methods] for group in complete],
        "a proof": [[proof_seconds(group.methods[each]) for each in methods] for group in complete],
    }
    with drawing(11, 3.6) as figure:
        for axes, (goal, seconds) in zip(figure.subplots(1, 2, sharey=True), goals.items(), strict=True):
            ratios = performance_ratios(np.array(seconds))
            end = 2 * ratios[np.isfinite(ratios)].max(initial=5)
            for method, own, (colour, _) in zip(methods, ratios.T, styles(), strict=False):
                steps = np.unique([1, *own[np.isfinite(own)], end])
                axes.step(steps, [np.mean(own <= step) for step in steps], where="post", color=colour, label=method)
            axes.set(xlabel=f"time to {goal}, as a multiple of the fastest method's", ylim=(-0.02, 1.02))
            logarithmic(axes)
        figure.axes[0].set_ylabel(f"share of the {len(complete)} instances")
        figure.axes[0].legend()
        figure.suptitle("Performance profile")
        document.figure("performance-profile", figure)


def performance_ratios(seconds: Floats) -> Floats:
    """From [instance, method], infinite where the method did not finish."""
    fastest = seconds.min(axis=1, keepdims=True)
    return seconds / np.where(np.isfinite(fastest), fastest, 1)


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


def _best_at(steps: Floats, history: list[dict[str, Any]], effort: str, objective: str) -> Floats:
    places = np.searchsorted([moment[effort] for moment in history], steps * (1 + 1e-9), side="right") - 1
    return np.array([moment["best"][objective] for moment in history])[places]
