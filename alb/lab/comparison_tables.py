"""The tables of a comparison, and the warnings that go with them."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import cycle

import numpy as np

from alb.core.errors import listing
from alb.lab.document import Best, Grid, number
from alb.lab.indicators import DEVIATION, HIGHER_IS_BETTER, POOLED, RELATIVE, coverage
from alb.lab.records import CODE, Group, Record, methods_of, run_by_all
from alb.lab.statistics import ALPHA, Contrast, Ranking, rank_across, rank_sum_tests

SHOWN = ("hypervolume", "igd_plus", *RELATIVE, "coverage", "spacing", "diversification", "nps", "mid")
_TESTED = ("hypervolume", "igd_plus", *RELATIVE)
_ENOUGH_SEEDS = 5  # with three a side, no rank test can reach p < 0.05 at all
_SAME_BUDGET = 0.9
_MOST_ALIKE = 5


def figures_of(record: Record) -> dict[str, float]:
    return record.figures | {"seconds": record.seconds, "evaluations": record.evaluations}


def sample(records: Sequence[Record], indicator: str) -> list[float]:
    """The values of the runs for which the indicator is defined."""
    return [figures[indicator] for record in records if indicator in (figures := figures_of(record))]


def losses(records: Sequence[Record], indicator: str) -> list[float]:
    """A run without a plan ranks last: leaving it out would reward a method for failing."""
    sign = -1 if indicator in HIGHER_IS_BETTER else 1
    # Rounded, so that the noise of float sums does not break ties.
    return [round(sign * record.figures.get(indicator, sign * np.inf), 12) for record in records]


def tested(group: Group) -> list[str]:
    return [name for name in _TESTED if sample(group.records, name)]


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
    return Grid(caption, ["method", "runs", *names, "seconds", "evaluations"], rows)


def _median_cells(group: Group, indicator: str, *, marked: bool) -> list[str]:
    samples = [sample(records, indicator) for records in group.methods.values()]
    centres = [round(float(np.median(values)), 12) if values else None for values in samples]
    best = (max if indicator in HIGHER_IS_BETTER else min)(centre for centre in centres if centre is not None)
    cells = []
    for values, centre in zip(samples, centres, strict=True):
        spread = round(float(np.subtract(*np.percentile(values, [75, 25]))), 12) if values else None
        text = f"{number(centre)} ({number(spread)})" if values else number(None)
        cells.append(Best(text) if marked and centre == best and len(samples) > 1 else text)
    return cells


def coverages(first: Sequence[Record], second: Sequence[Record]) -> list[float]:
    """C(first, second) run by run, in the order of the seeds. The side with fewer runs repeats them."""
    pairs = zip(first, cycle(second)) if len(first) > len(second) else zip(cycle(first), second)
    return [share for one, other in pairs if (share := coverage(one.points, other.points)) is not None]


def coverage_matrix(group: Group) -> Grid:
    def cell(first: str, second: str) -> str:
        shares = [] if first == second else coverages(group.methods[first], group.methods[second])
        return number(float(np.median(shares)) if shares else None)

    methods = list(group.methods) if group.goal.is_front and len(group.methods) > 1 else []
    rows = [[first, *(cell(first, second) for second in methods)] for first in methods]
    return Grid(f"{group.label}: median share of the column's points that the row covers", ["C", *methods], rows)


def pair_tests(group: Group) -> Grid:
    rows = [
        [name, *_contrast_cells(contrast), contrast.magnitude]
        for name in (tested(group) if len(group.records) > len(group.methods) else ())
        for contrast in rank_sum_tests({method: losses(records, name) for method, records in group.methods.items()})
    ]
    caption = f"{group.label}: Mann-Whitney tests, Holm's correction within each indicator"
    return Grid(caption, ["indicator", "A", "B", "p", "p (Holm)", f"better at {ALPHA}", "A12", "effect"], rows)


def ranking(groups: Sequence[Group]) -> tuple[Ranking, Grid] | None:
    """Methods by their medians, over the instances on which they all ran."""
    methods, complete = methods_of(groups), run_by_all(groups)
    if len(methods) < 2 or len(complete) < 2:
        return None
    fronts = all(group.goal.is_front for group in complete)
    names = ["hypervolume" if fronts else group.gap_name for group in complete]
    found = rank_across(
        {
            method: np.array(
                [np.median(losses(group.methods[method], name)) for group, name in zip(complete, names, strict=True)]
            )
            for method in methods
        }
    )
    indicator = " or ".join(sorted(set(names)))
    caption = f"Median {indicator} across {len(complete)} instances: Wilcoxon signed-rank tests, Holm's correction"
    header = ["A", "B", "p", "p (Holm)", f"better at {ALPHA}", "share won by A"]
    return found, Grid(caption, header, [_contrast_cells(contrast) for contrast in found.contrasts])


def _contrast_cells(contrast: Contrast) -> list[str]:
    winner = Best(contrast.winner) if contrast.winner else "neither"
    return [
        contrast.first,
        contrast.second,
        number(contrast.p),
        number(contrast.p_holm),
        winner,
        number(contrast.effect),
    ]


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
    return [*_on_versions(methods), *(line for texts in found.values() for line in _condensed(texts))]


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
    if few := [f"{method} has {count}" for method, count in seeds.items() if count < _ENOUGH_SEEDS]:
        yield "seeds", f"too few seeds for the tests ({', '.join(few)}); use {_ENOUGH_SEEDS} or more"
    if not _same_budget(group):
        spent = [
            f"{method} {np.median(sample(records, 'evaluations')):,.0f} evaluations "
            f"in {number(float(np.median(sample(records, 'seconds'))))} s"
            for method, records in group.methods.items()
        ]
        yield "budgets", f"budgets differ ({'; '.join(spent)})"
    if empty := sum(not len(record.points) for record in group.records):
        yield "plans", f"{empty} runs have no plan; medians leave them out, and tests rank them last"
    if missing := ", ".join(sorted(methods - set(group.methods))):
        yield missing, f"no run of {missing}, so the ranking across instances leaves it out"


def _same_budget(group: Group) -> bool:
    """The same evaluations, or the same time and threads, which each method used up unless it had a proof."""
    spent = [float(np.median(sample(records, "evaluations"))) for records in group.methods.values()]
    if len(spent) == 1 or min(spent) >= _SAME_BUDGET * max(spent) > 0:
        return True
    limits = {(record.settings.get("time_limit"), record.settings.get("threads")) for record in group.records}
    seconds, _ = limits.pop()
    if limits or seconds is None:
        return False
    return all(record.status == "optimal" or record.seconds >= _SAME_BUDGET * seconds for record in group.records)
