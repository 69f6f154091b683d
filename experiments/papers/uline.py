"""The U-line with workforce planning, by Rabbani and others: tuning, and NSGA-II against MOPSO (Tables 12 to 16)."""

from collections.abc import Callable, Mapping, Sequence
from statistics import fmean

from alb.core.result import Result
from alb.lab.comparison_tables import sample
from alb.lab.document import Grid, number
from alb.lab.records import Group, losses
from alb.lab.statistics import rank_sum_tests
from experiments.papers.protocol import NOT_COMPARABLE, OUR_DATA, OUR_SPEED, Reproduction, control, group_of
from experiments.papers.uline_tuning import reproduce_tuning

_RIVALS = ("nsga2", "mopso")
_CONTROLS = {"random on stations": "nsga2", "random on keys": "mopso"}
_METHODS = (*_RIVALS, "nsga2 on keys", *_CONTROLS, "auto")
_MEASURES = ("nps", "spacing_raw", "mid_raw", "diversification_raw", "seconds")
# By task count: each measure as (NSGA-II, MOPSO).
_PUBLISHED = {
    5: ((3.66, 3), (0.029, 0.939), (23473, 12104), (233.4, 26.7), (7.81, 2.63)),
    6: ((3.8, 2.88), (1.280, 1.923), (19886, 14281), (337.4, 255.6), (4.67, 2.08)),
    7: ((8.9, 6), (1.422, 1.145), (18861, 8658), (480.6, 255.7), (5.15, 2.36)),
    8: ((10.5, 6.3), (0.612, 1.519), (17593, 11554), (442.4, 297.7), (41.97, 2.78)),
    10: ((12, 10.4), (1.265, 1.103), (23332, 27919), (430.7, 502.8), (47.04, 6.26)),
    16: ((12.5, 11.5), (1.244, 1.307), (54650, 61031), (508.8, 513.7), (461, 143.7)),
    17: ((7.4, 10), (1.013, 1.598), (58431, 64566), (257.1, 543.4), (2621, 2973)),
    18: ((5, 10), (1.224, 1.914), (66501, 68312), (256.0, 472.5), (1067, 1200)),
    19: ((13, 11.3), (1.024, 1.068), (67708, 71492), (498.9, 452.9), (1519, 6041)),
    20: ((13, 13), (1.235, 1.320), (73344, 75270), (560.3, 673.5), (13681, 16998)),
}
_LARGE = 16


def reproduce(reproduction: Reproduction) -> None:
    sizes = (5, 8, 10, 16, 20) if reproduction.quick else tuple(_PUBLISHED)
    count = reproduction.runs(5, quick=3)
    methods = {algo: (f"experiment=uline-{algo}", count) for algo in _RIVALS} | {"auto": (reproduction.auto, 1)}
    methods["nsga2 on keys"] = "experiment=uline-nsga2 algo.encoding=keys algo.mutation_rate=null", count
    runs = reproduction.run(
        {(size, algo): (f"case=uline{size} {words}", n) for size in sizes for algo, (words, n) in methods.items()}
    )
    controls = {(size, name): control(runs[size, algo]) for size in sizes for name, algo in _CONTROLS.items()}
    runs |= reproduction.run({key: (f"case=uline{key[0]} {words}", count) for key, words in controls.items()})
    groups = {size: _named({name: runs[size, name] for name in _METHODS}) for size in sizes}
    reproduction.document.note(
        f"The paper prints part of one instance and none of the others, so its figures are {NOT_COMPARABLE} with "
        "ours: only the order of the two methods is. Our MID is measured from the ideal point.",
        warning=True,
    )
    header = ["tasks", "published NSGA-II", "published MOPSO", *_METHODS]
    for place, measure in enumerate((*_MEASURES, "hypervolume")):
        rows = [
            [
                str(size),
                *map(number, _PUBLISHED[size][place] if measure in _MEASURES else (None, None)),
                *(number(_mean(group, algo, measure)) for algo in _METHODS),
            ]
            for size, group in groups.items()
        ]
        reproduction.document.grid(Grid(f"{measure}: mean of {count} runs (published: {NOT_COMPARABLE})", header, rows))
    _claims(reproduction, groups)
    reproduce_tuning(reproduction)


def _named(runs: Mapping[str, Sequence[Result]]) -> Group:
    group = group_of(result for results in runs.values() for result in results)
    for record, name in zip(group.records, (name for name, results in runs.items() for _ in results), strict=True):
        record.method = name
    return group


def _mean(group: Group, algo: str, measure: str) -> float | None:
    values = sample(group.methods[algo], measure)
    return fmean(values) if values else None


def _claims(reproduction: Reproduction, groups: Mapping[int, Group]) -> None:
    def majority(text: str, measure: str, wins: Callable[[float, float], bool], sizes: range = range(100)) -> None:
        means = [
            (_mean(groups[size], "nsga2", measure), _mean(groups[size], "mopso", measure))
            for size in groups
            if size in sizes
        ]
        pairs = [(one, other) for one, other in means if one is not None and other is not None]
        won, lost = sum(wins(*pair) for pair in pairs), sum(wins(*pair[::-1]) for pair in pairs)
        verdict = won > lost if max(won, lost) > len(pairs) / 2 else None
        evidence = f"so on {won} sizes, the reverse on {lost}, {len(pairs) - won - lost} ties"
        reproduction.claim(text, verdict, evidence, doubt=OUR_SPEED if measure == "seconds" else OUR_DATA)

    majority("NSGA-II finds more Pareto points than MOPSO on most problems", "nps", float.__gt__)
    majority("NSGA-II's points are more evenly spaced", "spacing_raw", float.__lt__)
    majority("MOPSO is faster on the small problems", "seconds", float.__gt__, range(_LARGE))
    majority("NSGA-II is faster on the large problems", "seconds", float.__lt__, range(_LARGE, 100))
    rows = []
    for pair in (_RIVALS, ("nsga2 on keys", "mopso"), *((algo, name) for name, algo in _CONTROLS.items())):
        samples = ({algo: losses(group.methods[algo], "hypervolume") for algo in pair} for group in groups.values())
        winners = [rank_sum_tests(each)[0].winner for each in samples]
        rows.append([*pair, *(str(winners.count(algo)) for algo in pair)])
    caption = (
        f"By hypervolume, which the paper does not use: on how many of {len(groups)} sizes each is significantly better"
    )
    reproduction.document.grid(Grid(caption, ["first", "second", "the first", "the second"], rows))
    proved = sum(group.methods["auto"][0].status == "optimal" for group in groups.values())
    reproduction.document.note(f"auto proves {proved} of the fronts.")
