"""Known fronts and optima, found by an instance's content. Only the measuring side reads them, never a solver."""

import csv
import json
from collections import defaultdict
from dataclasses import dataclass
from functools import cache
from typing import Any

import numpy as np

from alb.core.errors import InputError
from alb.core.paths import CONF
from alb.core.problem import Problem
from alb.io.sources import CASES, read
from alb.io.suites import Listing
from alb.lab.indicators import Goal, Reference, non_dominated

REFERENCES = CONF / "reference"


@dataclass(frozen=True)
class _Known:
    problem: str
    case: str
    stations: int | None  # None: the case's own setting
    proven: bool
    solutions: list[dict[str, float]]


def reference_for(instance: Problem, listing: Listing | None) -> Reference | None:
    if listing is not None and listing.ub is not None:
        return Reference.of_value(listing.ub, Goal.of(instance), "suite's ub")
    return known_reference(instance)


def known_reference(instance: Problem) -> Reference | None:
    """The stored front of this instance. Weights share it, and a subset of the objectives gets its projection."""
    fingerprint, stated = instance.fingerprint(weighted=False), instance.stated_settings()
    objectives = None if instance.settings.objectives is None else tuple(instance.settings.objectives)
    for known in _catalogue():
        if known.problem != instance.kind or known.stations not in (None, stated.get("stations")):
            continue
        if not known.solutions[0].keys() >= set(instance.objectives):  # it says nothing of a further objective
            continue
        if _fingerprint(known.case, known.stations, objectives) == fingerprint:
            points = [[solution[name] for name in instance.objectives] for solution in known.solutions]
            return Reference(non_dominated(np.array(points, np.float64)), "proven" if known.proven else "best known")
    return None


@cache
def _fingerprint(case: str, stations: int | None, objectives: tuple[str, ...] | None) -> str | None:
    settings: dict[str, Any] = {"stations": stations, "objectives": objectives}
    try:
        instance = read(CASES / f"{case}.yaml", **{key: value for key, value in settings.items() if value is not None})
    except InputError:  # the case does not offer these objectives
        return None
    return instance.fingerprint(weighted=False)


@cache
def _catalogue() -> list[_Known]:
    """CASE.json holds one case's best plans; PROBLEM_fronts.csv holds fronts by case and station count."""
    catalogue = []
    for path in sorted(REFERENCES.glob("*.json")):
        stored = json.loads(path.read_bytes())
        solutions = [solution["objectives"] for solution in stored["solutions"]]
        catalogue.append(_Known(stored["problem"], path.stem, None, stored["status"] == "optimal", solutions))
    for path in sorted(REFERENCES.glob("*_fronts.csv")):
        fronts = defaultdict(list)
        for row in csv.DictReader(path.read_text(encoding="utf-8").splitlines()):
            fronts[row.pop("case"), int(row.pop("stations"))].append(row)
        for (case, stations), rows in fronts.items():
            proven = {row.pop("status") for row in rows} == {"proven"}
            solutions = [{name: float(value) for name, value in row.items()} for row in rows]
            catalogue.append(_Known(path.stem.removesuffix("_fronts"), case, stations, proven, solutions))
    return catalogue
