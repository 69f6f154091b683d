"""The convergence and front figures of the paper on hierarchical workers, from the logbooks of our runs."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from alb.core.result import WEIGHTED, Result
from alb.lab.document import Document
from alb.lab.indicators import Goal, Reference
from alb.lab.plots import draw_fronts, drawing, styles
from experiments.papers.verdicts import Row

_FRONT_FIGURES = {
    ("case1", 3): "9 and 10",
    ("case2", 4): "12 and 13",
    ("case3", 5): "14 and 15",
    ("case4", 6): "16 and 17",
    ("case5", 10): "18 and 19",
}


def add_convergence_figures(
    document: Document, rows: Sequence[Row], runs: Mapping[tuple[str, str, str], Sequence[Result]]
) -> None:
    document.heading("Convergence and fronts")
    with drawing(6, 3.2) as figure:
        axes = figure.subplots()
        _draw_logbooks(axes, WEIGHTED, runs["case=case1 stations=3", "moga", "cycle_time"])
        axes.set_title("Figure 8: MOGA on case 1 with 3 stations")
        document.figure("moga-convergence", figure)
    for (case, stations), numbers in _FRONT_FIGURES.items():
        own = [row for row in rows if (row.case, row.stations, row.method) == (case, stations, "nsga2")]
        found = {algo: runs[own[0].instance, algo, ""] for algo in ("nsga2", "random", "auto")}
        goal = Goal.of(found["auto"][0].instance)
        fronts = {f"{algo}, seed 1": goal.points(found[algo][0].points) for algo in ("nsga2", "random")}
        if own[0].is_comparable:
            fronts["published"] = np.array([row.point for row in own])
        with drawing(11, 3.4) as figure:
            *panels, last = figure.subplots(1, 3)
            for axes, objective in zip(panels, goal.objectives, strict=True):
                _draw_logbooks(axes, objective, found["nsga2"])
            draw_fronts(last, (0, 1), goal, fronts, Reference(goal.points(found["auto"][0].points), "auto"))
            last.legend()
            figure.suptitle(f"Figures {numbers}: NSGA-II on {case} with {stations} stations")
            document.figure(f"{case}-front", figure)


def _draw_logbooks(axes: Any, name: str, results: Sequence[Result]) -> None:
    """The population's own best and mean, which can rise where the archive's cannot."""
    for result, (colour, _) in zip(results, styles(), strict=False):
        records = [record for record in result.logbook if record["valid"]]
        generations = [record["generation"] for record in records]
        axes.plot(generations, [record[f"{name}.min"] for record in records], color=colour, label=f"seed {result.seed}")
        axes.plot(generations, [record[f"{name}.avg"] for record in records], ":", color=colour)
    axes.set(xlabel="generation", ylabel=f"{name}: least, and mean (dotted)")
    axes.legend()
