"""The tables of a comparison, and the warnings that go with them."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from itertools import count, cycle
from math import comb
from statistics import stdev

import numpy as np

from alb.core.errors import listing
from alb.lab.document import Best, Grid, number
from alb.lab.indicators import DEVIATION, POOLED, RELATIVE, coverage, hypervolume, is_below
from alb.lab.records import CODE, Group, Record, as_text, losses, methods_of, run_by_all, varying
from alb.lab.statistics import ALPHA, Contrast, Ranking, rank_across, rank_sum_tests

SHOWN = ("hypervolume", "igd_plus", *RELATIVE, "coverage", "spacing", "diversification", "nps", "mid")
_TESTED = ("hypervolume", "igd_plus", *RELATIVE)
_ENOUGH_SEEDS = 5  # with three a side, no rank test can reach p < 0.05 at all
_SAME_BUDGET = 0.9
_MOST_ALIKE = 2
_ABREAST = 4  # methods in one table of instances, which then fits a page; twice as many in a coverage matrix


def figures_of(record: Record) -> dict[str, float]:
    return record.figures | {"seconds": record.seconds, "evaluations": record.evaluations}


def sample(records: Sequence[Record], indicator: str) -> list[float]:
    """The values of the runs for which the indicator is defined."""
    return [figures[indicator] for record in records if indicator in (figures := figures_of(record))]


def tested(group: Group) -> list[str]:
    return [name for name in _TESTED if sample(group.records, name)]


def by_instance(groups: Sequence[Group]) -> Iterator[Grid]:
    """A paper's main table, in as many parts as its width needs."""
    caption = "Best, mean and standard deviation of each method's runs, with the best mean of all the methods marked"
    if any(not len(record.points) for group in groups for record in group.records):
        caption += ". A fraction such as 8/10 counts the runs that found a plan, and the figures are of those"
    summaries, absent = list(map(_summaries, groups)), [number(None)] * 3
    for methods in _blocks(methods_of(groups), _ABREAST):
        over, rows = ["", "", ""], list(map(_about, groups))
        for method in methods:
            over += [method] * 3
            for row, cells in zip(rows, summaries, strict=True):
                row += cells.get(method, absent)
        header = ["instance", "measure", "reference", *["best", "mean", "sd"] * len(methods)]
        yield Grid(caption, header, rows, "instances", over)


def _about(group: Group) -> list[str]:
    reference, goal = group.reference, group.goal
    if reference is None or reference.source == POOLED:
        return [group.label, goal.measure, number(None)]
    value = number(hypervolume(reference.points, reference)) if goal.is_front else number(reference.best(goal), 6)
    return [group.label, goal.measure, value]


def _summaries(group: Group) -> dict[str, list[str]]:
    """A method that failed in some run is never marked: its mean is only of its lucky runs."""
    sign, digits = (-1, 4) if group.goal.is_front else (1, 6)
    signed = {
        method: np.array(losses(records, "hypervolume") if group.goal.is_front else list(map(group.value_of, records)))
        for method, records in group.methods.items()
    }
    least = min(values.mean() for values in signed.values())
    cells = {}
    for method, values in signed.items():
        found = values[np.isfinite(values)]
        if not len(found):
            cells[method] = [number(None), f"0/{len(values)}", number(None)]
            continue
        mean = number(sign * found.mean(), digits)
        if len(found) < len(values):
            mean += f" ({len(found)}/{len(values)})"
        elif len(signed) > 1 and not is_below(least, found.mean()):
            mean = Best(mean)
        deviation = number(stdev(found.tolist()) if len(found) > 1 else None, 3)
        cells[method] = [number(sign * found.min(), digits), mean, deviation]
    return cells


def _blocks(methods: list[str], size: int) -> list[list[str]]:
    return [methods[start : start + size] for start in range(0, len(methods), size)]


def medians(group: Group) -> Grid:
    names = [name for name in (SHOWN if group.goal.is_front else RELATIVE) if sample(group.records, name)]
    columns = [_median_cells(group, name, marked=True) for name in names]
    columns += [_median_cells(group, name, marked=False) for name in ("seconds", "evaluations")]
    rows = [
        [method, str(len(records)), *cells]
        for (method, records), *cells in zip(group.methods.items(), *columns, strict=True)
    ]
    caption = f"{group.label}: median (interquartile range), the best marked"
    caption += f"; reference: {group.reference.source}" if group.reference else ""
    return Grid(caption, ["method", "runs", *names, "seconds", "evaluations"], rows, f"medians {group.label}")


def _median_cells(group: Group, indicator: str, *, marked: bool) -> list[str]:
    """The mark counts a run without a plan as the worst, although the figures leave it out."""
    places = {method: group.median_loss(method, indicator) for method in group.methods}
    best = min(places.values())
    cells = []
    for method, records in group.methods.items():
        text = number(None)
        if values := sample(records, indicator):
            low, middle, high = np.round(np.percentile(values, [25, 50, 75]), 12)
            text = f"{number(middle)} ({number(high - low, 2)})"
        cells.append(Best(text) if marked and len(places) > 1 and places[method] == best < np.inf else text)
    return cells


def coverages(first: Sequence[Record], second: Sequence[Record]) -> list[float]:
    """C(first, second) run by run, in the order of the seeds. The side with fewer runs repeats them."""
    pairs = zip(first, cycle(second)) if len(first) > len(second) else zip(cycle(first), second)
    return [share for one, other in pairs if (share := coverage(one.points, other.points)) is not None]


def coverage_matrix(group: Group) -> Iterator[Grid]:
    def cell(first: str, second: str) -> str:
        shares = [] if first == second else coverages(group.methods[first], group.methods[second])
        return number(float(np.median(shares)) if shares else None)

    methods = list(group.methods) if group.goal.is_front and len(group.methods) > 1 else []
    caption = f"{group.label}: median share of the column's points that the row's front matches or beats"
    for columns in _blocks(methods, 2 * _ABREAST):
        rows = [[first, *(cell(first, second) for second in columns)] for first in methods]
        yield Grid(caption, ["method", *columns], rows, f"coverage {group.label}")


def pair_tests(group: Group) -> Grid:
    rows = [
        [name, *_contrast_cells(contrast), contrast.magnitude]
        for name in (tested(group) if len(group.records) > len(group.methods) else ())
        for contrast in rank_sum_tests({method: losses(records, name) for method, records in group.methods.items()})
    ]
    caption = f"{group.label}: Mann-Whitney tests, Holm's correction within each indicator"
    header = ["indicator", "A", "B", "p", "p (Holm)", f"better at {ALPHA}", "A12", "effect"]
    return Grid(caption, header, rows, f"tests {group.label}")


def ranked_by(groups: Sequence[Group]) -> list[str]:
    """The indicator for each instance when they are taken together, as hypervolumes and gaps do not mix."""
    by_volume = all(group.decisive == "hypervolume" for group in groups)
    return ["hypervolume" if by_volume else group.gap_name for group in groups]


def ranking(groups: Sequence[Group]) -> tuple[Ranking, Grid] | None:
    """Methods by their medians, over the instances on which they all ran."""
    methods, complete = methods_of(groups), run_by_all(groups)
    if len(methods) < 2 or len(complete) < 2:
        return None
    names = ranked_by(complete)
    measured = list(zip(complete, names, strict=True))
    found = rank_across(
        {each: np.array([group.median_loss(each, name) for group, name in measured]) for each in methods}
    )
    indicator = " or ".join(sorted(set(names)))
    caption = f"Median {indicator} across {len(complete)} instances: Wilcoxon signed-rank tests, Holm's correction"
    header = ["A", "B", "p", "p (Holm)", f"better at {ALPHA}", "share won by A"]
    return found, Grid(caption, header, [_contrast_cells(contrast) for contrast in found.contrasts], "tests")


def _contrast_cells(contrast: Contrast) -> list[str]:
    winner = Best(contrast.winner) if contrast.winner else "neither"
    pair = [contrast.first, contrast.second]
    return [*pair, number(contrast.p, 2), number(contrast.p_holm, 2), winner, number(contrast.effect, 3)]


def on_references(groups: Sequence[Group]) -> list[str]:
    pooled = [group.label for group in groups if group.reference and group.reference.source == POOLED]
    return [
        f"No reference is known for {listing(pooled, 5)}, so the best of these runs were pooled in its place. "
        f"{DEVIATION} is the deviation from that, and 0 does not mean optimal. A suite's ub gives a true gap."
    ] * bool(pooled)


def cautions(groups: Sequence[Group]) -> list[str]:
    """A caution that holds for many instances is given once."""
    methods = set(methods_of(groups))
    found: dict[str, dict[str, str]] = defaultdict(dict)
    for group in groups:
        for kind, text in _cautions(group, methods):
            found[kind][group.label] = text
    condensed = (line for texts in found.values() for line in _condensed(texts))
    return [*_on_versions(methods), *_on_settings(groups), *condensed]


def _on_settings(groups: Sequence[Group]) -> Iterator[str]:
    """A setting may follow the instance on purpose, as a time limit does, but the reader has to know."""
    for method in methods_of(groups):
        settings = {group.label: group.methods[method][0].settings for group in groups if method in group.methods}
        for key in sorted(varying(list(settings.values()))):
            places = defaultdict(list)
            for label, own in settings.items():
                places[as_text(own.get(key))].append(label)
            values = listing((f"{value} on {listing(labels, 3)}" for value, labels in places.items()), 4, "; ")
            yield f"{method} counts as one method, although its {key} differs between the instances: {values}"


def _condensed(texts: dict[str, str]) -> list[str]:
    lines = [f"{label}: {text}" for label, text in texts.items()]
    return lines if len(lines) <= _MOST_ALIKE else [f"{lines[0]}. The same goes for {len(lines) - 1} more instances"]


def _on_versions(methods: set[str]) -> list[str]:
    versions = defaultdict(list)
    for name, _, code in sorted(method.rpartition(CODE) for method in methods if CODE in method):
        versions[name].append(code)
    return [
        f"{name} ran in {len(codes)} versions of its code ({', '.join(codes)}), which count as separate methods"
        for name, codes in versions.items()
        if len(codes) > 1
    ]


def _cautions(group: Group, methods: set[str]) -> Iterator[tuple[str, str]]:
    seeds = {method: len({record.seed for record in records}) for method, records in group.methods.items()}
    pairs = comb(len(seeds), 2)
    enough = next(runs for runs in count(_ENOUGH_SEEDS) if 2 / comb(2 * runs, runs) * pairs < ALPHA)
    if pairs and (few := [f"{method} has {runs}" for method, runs in seeds.items() if runs < enough]):
        yield "seeds", f"too few seeds for the tests ({listing(few, 3)}); use {enough} or more"
    if not same_budget(group, group.methods):
        spent = [
            f"{method} {np.median(sample(records, 'evaluations')):,.0f} evaluations "
            f"in {number(float(np.median(sample(records, 'seconds'))))} s"
            for method, records in group.methods.items()
        ]
        yield "budgets", f"budgets differ ({'; '.join(spent)})"
    if empty := sum(not len(record.points) for record in group.records):
        yield "plans", f"{empty} runs have no plan; the tables of medians leave them out, but they rank last"
    if missing := ", ".join(sorted(methods - set(group.methods))):
        yield missing, f"no run of {missing}, so the ranking across instances leaves it out"


def same_budget(group: Group, methods: Iterable[str]) -> bool:
    """The same evaluations, or the same time and threads, which each method used up unless it had a proof."""
    runs = [group.methods[method] for method in methods]
    spent = [float(np.median(sample(records, "evaluations"))) for records in runs]
    unproved = [record for records in runs for record in records if record.status not in ("optimal", "infeasible")]
    if len(spent) == 1 or not unproved or min(spent) >= _SAME_BUDGET * max(spent) > 0:
        return True
    limits = {(each.settings.get("time_limit"), each.settings.get("threads")) for records in runs for each in records}
    seconds, _ = limits.pop()
    return not limits and seconds is not None and all(each.seconds >= _SAME_BUDGET * seconds for each in unproved)
