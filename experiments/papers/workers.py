"""Named workers, by Zhang and Gen: gp-siff against rkGA by coverage on twelve problems (Figure 11)."""

from collections.abc import Mapping
from statistics import median

from alb.lab.comparison_tables import coverages, sample
from alb.lab.document import Grid, number
from alb.lab.plots import drawing
from alb.lab.records import Group
from experiments.papers.protocol import NOT_COMPARABLE, OUR_DATA, Reproduction, control, group_of

_STATIONS = {35: (4, 5, 7, 12), 70: (7, 10, 14, 19), 148: (10, 14, 21, 29)}
_CASES = [f"workers{tasks}_{stations}" for tasks, counts in _STATIONS.items() for stations in counts]
_RIVALS = ("gp-siff", "rkga")
# The text gives medians for the first problem, and for the others only a range of C(gp-siff, rkGA).
_PUBLISHED = dict.fromkeys(_CASES, ("0.6 to 0.9", "–")) | {_CASES[0]: ("0.57", "0.40")}
_LEAST_PUBLISHED = 0.6
_FAST_ROULETTE = "algo.survive=selRouletteBisect"  # the same runs as with selRoulette
_DOUBT = f"{OUR_DATA}, and it gives no population, generations or rates for rkGA"


def reproduce(reproduction: Reproduction) -> None:
    cases = _CASES[:2] if reproduction.quick else _CASES
    count = reproduction.runs(30, quick=3)
    settings = {"gp-siff": "experiment=workers-gp-siff", "rkga": f"experiment=workers-rkga {_FAST_ROULETTE}"}
    methods = {algo: (words, count) for algo, words in settings.items()} | {"auto": (reproduction.auto, 1)}
    runs = reproduction.run(
        {(case, algo): (f"case={case} {words}", n) for case in cases for algo, (words, n) in methods.items()}
    )
    controls = {(case, "random"): (f"case={case} {control(runs[case, 'gp-siff'])}", count) for case in cases}
    runs |= reproduction.run(controls)
    groups = {case: group_of(result for algo in (*methods, "random") for result in runs[case, algo]) for case in cases}
    reproduction.document.note(
        f"The paper prints no data for its twelve problems. Ours are generated, so its figures are {NOT_COMPARABLE} "
        "with ours; the order of the methods is.",
        warning=True,
    )
    pairs = [pair for other in ("rkga", "random", "auto") for pair in (("gp-siff", other), (other, "gp-siff"))]
    shares = {
        pair: {case: coverages(*(group.methods[algo] for algo in pair)) for case, group in groups.items()}
        for pair in pairs
    }
    medians = {pair: {case: median(each) for case, each in by_case.items()} for pair, by_case in shares.items()}
    rows = [[case, *_PUBLISHED[case], *(number(medians[pair][case]) for pair in pairs)] for case in cases]
    names = [f"C({first}, {second})" for first, second in pairs]
    header = ["case", *(f"published {name}" for name in names[:2]), *names]
    reproduction.document.grid(Grid(f"Median coverage of {count} runs (published: {NOT_COMPARABLE})", header, rows))
    with drawing(11, 3.8) as figure:
        for axes, pair, name in zip(figure.subplots(1, 2), pairs, names, strict=False):
            labels = [case.removeprefix("workers").replace("_", "\n") for case in cases]
            axes.boxplot(list(shares[pair].values()), tick_labels=labels)
            axes.set(title=name, xlabel="tasks and stations", ylim=(-0.03, 1.03))
        reproduction.document.figure("coverage", figure)
    reproduction.document.grid(_hypervolumes(groups))
    forward, backward = (medians[pair] for pair in pairs[:2])
    ahead = sum(forward[case] > backward[case] for case in cases)
    reproduction.claim(
        "gp-siff covers more of rkGA's front than the reverse, on every problem",
        ahead == len(cases),
        f"so on {ahead} of {len(cases)} problems, by the median of {count} runs; against random sampling, on "
        f"{sum(medians['gp-siff', 'random'][case] > medians['random', 'gp-siff'][case] for case in cases)}",
        doubt=_DOUBT,
    )
    later = [forward[case] for case in cases[1:]]
    reproduction.claim(
        "From the second problem on, gp-siff covers more than 60% of rkGA's front",
        min(later) > _LEAST_PUBLISHED,
        f"so on {sum(share > _LEAST_PUBLISHED for share in later)} of {len(later)} problems; "
        f"the medians run from {min(later):.2f} to {max(later):.2f}",
        doubt=_DOUBT,
    )


def _hypervolumes(groups: Mapping[str, Group]) -> Grid:
    columns = [(algo, measure) for measure in ("hypervolume", "seconds") for algo in (*_RIVALS, "random", "auto")]
    rows = [
        [case, *(number(median(sample(group.methods[algo], measure))) for algo, measure in columns)]
        for case, group in groups.items()
    ]
    return Grid("Medians, against the pooled front", ["case", *map(" ".join, columns)], rows)
