"""The figures of a comparison."""

import textwrap
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import Any

import numpy as np

from alb.core.encoding import Floats
from alb.core.errors import listing
from alb.lab.comparison_tables import ranked_by, sample
from alb.lab.document import Document
from alb.lab.indicators import Reference, hypervolume, sign_of
from alb.lab.plots import HALF_PAGE, draw_fronts, drawing, line_styles, logarithmic, objective_pairs, styles
from alb.lab.records import Group, Record, as_text, label_of, losses, methods_of, run_by_all
from alb.lab.standings import proof_seconds, target_seconds
from alb.lab.statistics import Ranking
from alb.lab.task import slug

_EFFORTS = ("seconds", "evaluations")  # in the order of a growth's columns


@contextmanager
def _panel(document: Document, name: str, caption: str, height: float = 3) -> Iterator[Any]:
    """The axes of a figure, which grows by as much as its legend needs below them."""
    with drawing(HALF_PAGE, height) as figure:
        yield (axes := figure.subplots())
        handles, labels = axes.get_legend_handles_labels()
        if labels:
            columns = max(1, 60 // (max(map(len, labels)) + 8))
            labels = [textwrap.fill(label, 60) for label in labels]
            legend = figure.legend(handles, labels, loc="outside lower center", ncols=columns)
            figure.set_figheight(height + legend.get_window_extent().height / figure.dpi)
        document.figure(name, figure, caption)


def add_figures(document: Document, name: str, group: Group) -> None:
    """Box plots, the median run's front of each method, and convergence."""
    goal, indicator = group.goal, group.decisive
    if not sample(group.records, indicator):
        return
    height = 1 + 0.17 * sum(1 + len(textwrap.wrap(method, 30)) for method in group.methods)
    with _panel(document, f"{name}-boxes", "The spread of each method's runs that have a plan.", height) as axes:
        draw_boxes(axes, {method: sample(records, indicator) for method, records in group.methods.items()})
        axes.set_xlabel(_with_direction(indicator))
        axes.locator_params("x", nbins=5)
    methods = group.methods
    if goal.is_front:
        fronts = {method: _median_run(records, indicator).points for method, records in methods.items()}
        for place, pair in enumerate(objective_pairs(goal), 1):
            caption = f"Each method's run of median {indicator}."
            with _panel(document, f"{name}-fronts" + (f"-{place}" if place > 1 else ""), caption) as axes:
                draw_fronts(axes, pair, goal, fronts, group.reference)
        if old := sorted({each.method for each in group.records if len(each.points) and not len(each.growth)}):
            document.note(f"Convergence leaves out {listing(old)}: an earlier release did not record how fronts grew.")
            methods = {method: [] if method in old else records for method, records in methods.items()}
    for effort, suffix in zip(_EFFORTS, ("", "-evaluations"), strict=True):
        if any(getattr(record, effort) for records in methods.values() for record in records):
            caption = (
                f"The median and quartiles of the runs{'' if goal.is_front else ' that have a plan'}, by {effort}."
            )
            with _panel(document, f"{name}-convergence{suffix}", caption) as axes:
                draw_convergence(axes, goal.measure, methods, effort, group.reference if goal.is_front else None)


def draw_boxes(axes: Any, samples: Mapping[str, Sequence[float]]) -> None:
    drawn = axes.boxplot(list(samples.values()), orientation="horizontal", patch_artist=True, widths=0.6)
    axes.set_yticks(range(1, len(samples) + 1), [textwrap.fill(name, 30) for name in samples])
    for box, median, (colour, _) in zip(drawn["boxes"], drawn["medians"], styles(), strict=False):
        box.set(facecolor=colour, alpha=0.5)
        median.set(color="black")
    axes.yaxis.set_inverted(True)


def draw_convergence(
    axes: Any,
    measure: str,
    methods: Mapping[str, Sequence[Record]],
    effort: str = "seconds",
    front: Reference | None = None,
) -> None:
    """Of the best value so far, or of the hypervolume against a `front`. A line starts once its runs have a plan."""
    for (method, records), style in zip(methods.items(), line_styles(), strict=False):
        starts = [record.history[0][effort] for record in records if record.history]
        last = max((getattr(record, effort) for record in records), default=0)
        if starts and last:  # not every method counts evaluations
            first = max(1e-4 if effort == "seconds" else 1, *starts)
            steps = np.geomspace(first, max(first, last) * 1.05, 100)
            if front:
                curves = [hypervolumes_at(steps, record, effort, front) for record in records]
            else:
                curves = [_best_at(steps, each.history, effort, measure) for each in records if each.history]
            low, middle, high = np.percentile(curves, [25, 50, 75], 0)
            axes.step(steps, middle, where="post", label=method, **style)
            axes.fill_between(steps, low, high, step="post", color=style["color"], alpha=0.15, linewidth=0)
    axes.set(xlabel=effort, ylabel=f"{measure} so far" if front else f"best {measure} so far")
    logarithmic(axes)


def hypervolumes_at(steps: Floats, record: Record, effort: str, reference: Reference) -> Floats:
    """Never above the result's own, since a search may see more plans than it reports."""
    counts = np.searchsorted(record.growth[:, _EFFORTS.index(effort)], steps * (1 + 1e-9), side="right")
    volumes = {count: hypervolume(record.growth[:count, 2:], reference) if count else 0.0 for count in set(counts)}
    return np.minimum([volumes[count] for count in counts], record.figures.get("hypervolume", 0.0))


def add_effects(document: Document, groups: Sequence[Group]) -> None:
    """A figure for each parameter that was varied, with a line for each method in which nothing else was."""
    examples = {method: records[0] for group in groups for method, records in group.methods.items()}
    for key in sorted({key for record in examples.values() for key in record.varied}):
        series: dict[str, dict[str, str]] = defaultdict(dict)
        for method, record in examples.items():
            if key in record.varied:
                others = {other: value for other, value in record.varied.items() if other != key}
                code = method.removeprefix(label_of(record.algo, record.varied))
                series[label_of(record.algo, others) + code][as_text(record.varied[key])] = method
        series = {name: methods for name, methods in sorted(series.items()) if len(methods) > 1}
        needed = {method for methods in series.values() for method in methods.values()}
        if not needed or not (common := [group for group in groups if needed <= group.methods.keys()]):
            continue
        indicator = " or ".join(sorted(set(ranked_by(common))))
        where = common[0].label if len(common) == 1 else f"the mean of {len(common)} instances"
        caption = f"The effect of {key} on {where}: the median and quartiles over the seeds, where those have plans."
        values = sorted({value for methods in series.values() for value in methods}, key=_by_size)
        document.heading(f"The effect of {key}")
        with _panel(document, f"effect-{slug(key)}", caption) as axes:
            for (name, methods), style in zip(series.items(), line_styles(), strict=False):
                places = [place for place, value in enumerate(values) if value in methods]
                low, middle, high = np.transpose([seed_quartiles(common, methods[values[each]]) for each in places])
                axes.errorbar(places, middle, [middle - low, high - middle], marker="o", capsize=3, label=name, **style)
            axes.set_xticks(range(len(values)), [textwrap.fill(value, max(6, 60 // len(values))) for value in values])
            axes.set(xlabel=key, ylabel=_with_direction(indicator))


def seed_quartiles(groups: Sequence[Group], method: str) -> Floats:
    """Of the means over the instances, one for each seed. NaN where a run without a plan decides the quartile."""
    names = ranked_by(groups)
    by_instance = [losses(group.methods[method], name) for group, name in zip(groups, names, strict=True)]
    means = np.mean(list(zip(*by_instance, strict=False)), axis=1)
    better, worse = np.percentile(means, 25, method="lower"), np.percentile(means, 75, method="higher")
    found = np.sort(sign_of(names[0]) * np.array([better, np.median(means), worse]))
    return np.where(np.isfinite(found), found, np.nan)


def add_performance_profiles(document: Document, groups: Sequence[Group]) -> None:
    """Dolan and Moré's: the share of the instances that a method finishes within a factor of the fastest one's time."""
    methods, complete = methods_of(groups), run_by_all(groups)
    targets = [group for group in complete if group.known] or complete
    target = "the known result" if any(group.known for group in targets) else "the best of these runs"
    profiles = (
        ("", target, [[target_seconds(group, group.methods[each]) for each in methods] for group in targets]),
        ("-proofs", "a proof", [[proof_seconds(group.methods[each]) for each in methods] for group in complete]),
    )
    for suffix, goal, seconds in profiles if complete else ():
        ratios = performance_ratios(np.array(seconds))
        end = 2 * ratios[np.isfinite(ratios)].max(initial=5)
        caption = f"Performance profile for {goal}, by the time of all a method's runs for each that got there."
        with _panel(document, f"performance-profile{suffix}", caption) as axes:
            for method, own, style in zip(methods, ratios.T, line_styles(), strict=False):
                steps = np.unique([1, *own[np.isfinite(own)], end])
                axes.step(steps, [np.mean(own <= step) for step in steps], where="post", label=method, **style)
            axes.set(xlabel=f"time to {goal}, as a multiple of the fastest", ylim=(-0.02, 1.02))
            axes.set_ylabel(f"share of the {len(seconds)} instances")
            logarithmic(axes)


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
    caption = f"Mean ranks, of which 1 is best. A bar joins methods that differ by less than Nemenyi's {gap:.2f}."
    with _panel(document, "critical-difference", caption, 0.8 + 0.2 * (len(methods) + len(cliques))) as axes:
        for level, (start, end) in enumerate(cliques, 1):
            axes.plot([start - 0.02, end + 0.02], [-0.6 * level] * 2, color="black", linewidth=4)
        for place, rank in enumerate(ranks, 1):
            depth = -0.6 * len(cliques) - place
            axes.plot([rank, rank, 0.9], [0, depth, depth], color="grey", linewidth=0.8)
        names = [textwrap.fill(f"{method} ({rank:.2f})", 40) for method, rank in zip(methods, ranks, strict=True)]
        axes.set_yticks(-0.6 * len(cliques) - 1 - np.arange(len(methods)), names)
        axes.set(xlim=(0.9, len(methods) + 0.1), xticks=range(1, len(methods) + 1))
        axes.set_ylim(top=0)
        axes.xaxis.tick_top()
        axes.spines[["left", "bottom"]].set_visible(False)
        axes.spines["top"].set_visible(True)


def _with_direction(indicator: str) -> str:
    return f"{indicator} ({'higher' if sign_of(indicator) < 0 else 'lower'} is better)"


def _by_size(value: str) -> tuple[float, str]:
    try:
        return float(value), ""
    except ValueError:
        return np.inf, value


def _median_run(records: Sequence[Record], indicator: str) -> Record:
    return records[int(np.argsort(losses(records, indicator), kind="stable")[(len(records) - 1) // 2])]


def _best_at(steps: Floats, history: list[dict[str, Any]], effort: str, objective: str) -> Floats:
    places = np.searchsorted([moment[effort] for moment in history], steps * (1 + 1e-9), side="right") - 1
    return np.array([moment["best"][objective] for moment in history])[places]
