"""Balancing and sequencing on a moving conveyor: the model, the hybrid GA and annealing, and Table 6's ANOVA."""

from collections.abc import Mapping, Sequence
from itertools import product
from statistics import median

import numpy as np
from optuna.distributions import FloatDistribution
from optuna.logging import ERROR, set_verbosity

from alb.core.encoding import Floats
from alb.core.result import Result
from alb.lab.comparison_plots import add_figures, draw_convergence
from alb.lab.document import Grid, number
from alb.lab.plots import drawing
from alb.lab.statistics import ALPHA, rank_sum_tests
from alb.lab.tuning.findings import importances
from experiments.papers.anova import two_way
from experiments.papers.protocol import (
    NOT_COMPARABLE,
    OUR_DATA,
    Reproduction,
    control,
    cost,
    group_of,
    outcome,
    shown,
    spread,
    usual_evaluations,
)

# The paper's model on CPLEX, and its genetic algorithm.
_PUBLISHED = {
    "conveyor6": ("768.5", "–"),
    "conveyor4": ("4169 (143 s)", "4169 (7 s)"),
    "conveyor4b": ("4169 (unproved)", "4169 (12 s)"),
    "conveyor16": ("4250 (3 min)", "4250 (40 s)"),
    "conveyor16b": ("4359 (100 min)", "4359 (2 min)"),
    "conveyor48": ("14330 (36 h)", "13720 at best"),
    "conveyor72": ("no plan (21 days)", "not printed"),
}
_LARGE = ("conveyor48", "conveyor72")
_ILLUSTRATION = "conveyor6"  # of the model; the paper does not run its genetic algorithm on it
_RATES = {"crossover_rate": (0.75, 0.85, 0.95), "mutation_rate": (0.1, 0.15, 0.2)}
TABLE_6 = (
    ((13840, 14380, 14340, 14410), (13720, 14260, 14180, 14240), (14800, 14420, 14030, 14340)),
    ((13800, 14540, 14760, 14290), (14080, 14260, 14800, 13800), (14180, 14380, 14840, 14330)),
    ((14220, 14340, 14840, 14000), (14340, 14420, 13800, 14370), (14260, 14420, 14250, 14250)),
)

Runs = Mapping[tuple[str, str], Sequence[Result]]


def reproduce(reproduction: Reproduction) -> None:
    cases = ("conveyor6", "conveyor4", "conveyor48") if reproduction.quick else tuple(_PUBLISHED)
    count = reproduction.runs(10, quick=4)
    methods = {"hga": ("experiment=conveyor-hga", count), **reproduction.exact_methods}
    runs = reproduction.run(
        {(case, algo): (f"case={case} {words}", n) for case in cases for algo, (words, n) in methods.items()}
    )
    for case in cases:
        # The paper gives annealing no budget. It gets the evaluations that the genetic algorithm typically took.
        annealing = f"experiment=conveyor-sa algo.evaluations={usual_evaluations(runs[case, 'hga'])}"
        rivals = {"sa": annealing, "random": control(runs[case, "hga"])}
        runs |= reproduction.run({(case, algo): (f"case={case} {words}", count) for algo, words in rivals.items()})
    reproduction.document.note(
        "The paper's precedence diagrams are lost: ours are assumed, and the 48- and 72-task lines are generated. "
        f"So its costs are {NOT_COMPARABLE} with ours; the order of the methods is.",
        warning=True,
    )
    rows = [
        [
            case,
            *_PUBLISHED[case],
            outcome(runs[case, "model"][0]),
            *(spread(runs[case, algo]) for algo in ("hga", "sa", "random")),
            *(outcome(runs[case, algo][0]) for algo in ("mip", "auto")),
        ]
        for case in cases
    ]
    header = ["case", "published MIP", "published GA", "model", "hga", "sa", "random", "our mip", "auto"]
    reproduction.document.grid(Grid(f"Cost; best / mean of {count} runs (published: {NOT_COMPARABLE})", header, rows))
    _against_the_model(reproduction, cases, runs)
    _draw_against_the_model(reproduction, cases, runs)
    for case in [case for case in cases if case in _LARGE]:
        _against_annealing(reproduction, case, runs)
    _robustness(reproduction)


def _against_the_model(reproduction: Reproduction, cases: Sequence[str], runs: Runs) -> None:
    small = [case for case in cases if case not in (*_LARGE, _ILLUSTRATION)]

    def hits(algo: str, case: str, rivals: Sequence[str]) -> int:
        return sum(cost(run) <= min(cost(runs[case, rival][0]) for rival in rivals) for run in runs[case, algo])

    def tally(algo: str, rivals: Sequence[str]) -> str:
        return ", ".join(f"{case} {hits(algo, case, rivals)}" for case in small)

    exact = tuple(reproduction.exact_methods)
    reproduction.claim(
        "The genetic algorithm reaches the model's best cost on the small problems",
        all(hits("hga", case, ["model"]) for case in small),
        f"of {len(runs[small[0], 'hga'])} runs, those that do: {tally('hga', ['model'])}. Those that reach the best "
        f"cost that we know: {tally('hga', exact)}; and for random sampling: {tally('random', exact)}",
        doubt=OUR_DATA,
    )
    large = {case: (median(map(cost, runs[case, "hga"])), runs[case, "model"][0]) for case in cases if case in _LARGE}
    reproduction.claim(
        "The genetic algorithm beats the model on the large problems",
        all(ours < cost(model) for ours, model in large.values()),
        "; ".join(f"{case}: median {number(ours)}, model {outcome(model)}" for case, (ours, model) in large.items()),
        doubt=OUR_DATA,
    )


def _draw_against_the_model(reproduction: Reproduction, cases: Sequence[str], runs: Runs) -> None:
    reproduction.document.heading("Figures 8, 10 and 13: the convergence of the model and of the genetic algorithm")
    with drawing(11, 2.8 * (rows := -(-len(cases) // 3))) as figure:
        for place, case in enumerate(cases, 1):
            axes = figure.add_subplot(rows, 3, place)
            methods = {algo: group_of(runs[case, algo]).records for algo in ("hga", "random", "model")}
            draw_convergence(axes, "cost", methods)
            if axes.lines:
                axes.legend(loc="best")
            axes.set_title(case if runs[case, "model"][0].solutions else f"{case}; the model finds no plan")
        reproduction.document.figure("model-convergence", figure)


def _against_annealing(reproduction: Reproduction, case: str, runs: Runs) -> None:
    costs = {algo: [cost(result) for result in runs[case, algo]] for algo in ("hga", "sa")}
    (contrast,) = rank_sum_tests(costs)
    won = sum(one < other for one, other in zip(*costs.values(), strict=True))
    reproduction.claim(
        f"The genetic algorithm beats annealing on {case} (published: in 9 of 10 runs on 48 tasks)",
        None if contrast.winner is None else contrast.winner == "hga",
        f"it wins {won} of {len(costs['hga'])} seeds at equal evaluations; medians {number(median(costs['hga']))} and "
        f"{number(median(costs['sa']))}, p = {number(contrast.p)}; random sampling has "
        f"{shown(median(map(cost, runs[case, 'random'])))}",
        doubt=f"{OUR_DATA}, and the annealing's temperatures and exchange rule are ours",
    )
    figure = 14 + _LARGE.index(case)
    reproduction.document.heading(f"Figure {figure}: the genetic algorithm against annealing on {case}")
    add_figures(reproduction.document, case, group_of(run for algo in (*costs, "random") for run in runs[case, algo]))


def _robustness(reproduction: Reproduction) -> None:
    set_verbosity(ERROR)
    cells, replications = list(product(*_RATES.values())), 2 if reproduction.quick else 4
    words = "experiment=conveyor-hga case=conveyor48 algo.crossover_rate={} algo.mutation_rate={}"
    runs = reproduction.run({cell: (words.format(*cell), replications) for cell in cells})
    data = {"published": np.reshape(TABLE_6, (9, 4)), "our": np.array([list(map(cost, runs[cell])) for cell in cells])}
    rows = [
        [*map(str, cell), *(" ".join(map(number, table[place])) for table in data.values())]
        for place, cell in enumerate(cells)
    ]
    reproduction.document.heading("Robustness to the crossover and mutation rates")
    reproduction.document.grid(
        Grid("Table 6: cost on 48 tasks", [*_RATES, f"published ({NOT_COMPARABLE})", "our hga"], rows)
    )
    space = {name: FloatDistribution(levels[0], levels[-1]) for name, levels in _RATES.items()}
    analysis, p_values = [], {}
    for source, table in data.items():
        scored = [
            (dict(zip(_RATES, cell, strict=True)), float(value))
            for cell, row in zip(cells, table, strict=True)
            for value in row
        ]
        shares, effects = importances(scored, space), two_way(table.reshape(3, 3, -1))
        p_values[source] = [p for _, p in effects]
        analysis += [
            [f"{source} runs", factor, number(share), number(p), number(shares.get(factor))]
            for factor, (share, p) in zip((*_RATES, "interaction"), effects, strict=True)
        ]
    header = ["data", "factor", "share of the sum of squares", "ANOVA p", "Optuna's importance"]
    reproduction.document.grid(Grid("Importances add up to 1 even where nothing matters", header, analysis))
    reproduction.claim(
        "Neither rate nor their interaction has a significant effect (published p = 0.776, 0.349, 0.95)",
        min(p_values["our"]) >= ALPHA,
        "; ".join(f"{source} runs give p = {', '.join(map(number, each))}" for source, each in p_values.items()),
        doubt=OUR_DATA,
    )
    _draw_main_effects(reproduction, data)


def _draw_main_effects(reproduction: Reproduction, data: Mapping[str, Floats]) -> None:
    with drawing(11, 2.8) as figure:
        for half, (source, table) in zip(figure.subfigures(1, 2), data.items(), strict=True):
            for factor, (axes, name) in enumerate(zip(half.subplots(1, 2, sharey=True), _RATES, strict=True)):
                axes.plot(_RATES[name], table.reshape(3, 3, -1).mean(axis=(1 - factor, 2)), "o-")
                axes.set(xlabel=name, xticks=_RATES[name])
            half.suptitle(f"Figure 16: mean cost of {source} runs")
        reproduction.document.figure("main-effects", figure)
