"""From Python's arguments to a sweep's tasks. Hydra composes the configs, and the values are laid over them."""

import os
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from typing import Any

from alb import algorithms
from alb.cli.config import overrides_from
from alb.cli.grid import Grid
from alb.core.case import Case
from alb.core.errors import InputError
from alb.core.problem import Problem
from alb.core.schema import as_data, merged
from alb.io.held import is_frame
from alb.io.sources import READING_KEYS, read_case
from alb.io.tables.options import MAPPED_KEYS
from alb.lab.job import case_keys, run_keys
from alb.lab.points import Point, tasks_from
from alb.lab.task import Task


@dataclass(frozen=True)
class Keywords:
    words: list[str]  # as on the command line
    settings: dict[str, Any]  # of the run and the instance
    parameters: dict[str, Any]  # of the algorithms
    cases: list[Any]
    algos: list[Any]
    seeds: list[Any]  # here and in the two above, [None] leaves it to the configs

    @classmethod
    def of(cls, cases: Any, algos: Any, seeds: Any, overrides: Any, given: Mapping[str, Any]) -> "Keywords":
        rest = {key: os.fspath(value) if isinstance(value, os.PathLike) else value for key, value in given.items()}
        words = [f"--config-dir={os.fspath(folder)}" for folder in each(rest.pop("config_dir", None) or [])]
        words += [*each(overrides), *([f"experiment={name}"] if (name := rest.pop("experiment", None)) else [])]
        axes = []
        for one, many in (("case", cases), ("algo", algos), ("seed", seeds)):
            if one in rest and many is not None:
                raise InputError(f"give either {one} or {one}s")
            axes.append(each(rest.pop(one, many)))
        if not all(axes):
            raise InputError("the sweep has no jobs: cases, algos or seeds is empty")
        own = {"suite", "where", *run_keys(), *case_keys()} - {"encoding"}  # which is a parameter, as in `solve`
        settings = {key: value for key, value in rest.items() if key in own}
        parameters = {key.removeprefix("algo."): value for key, value in rest.items() if key not in own}
        return cls(words, settings, parameters, *axes)

    @property
    def overrides(self) -> list[str]:
        return overrides_from(self.words, sweep=True)

    @property
    def fixed(self) -> set[str]:
        """The parameters that the user has set."""
        typed = (word.partition("=")[0].removeprefix("algo.") for word in self.words if word.startswith("algo."))
        return {*self.parameters, *typed, *(key for algo in self.algos if isinstance(algo, Mapping) for key in algo)}

    def tasks(self, grid: Grid) -> list[Task]:
        methods = [point for algo in self.algos for point in self._methods(grid, algo)]
        cases = list(map(self._case, self.cases))
        return tasks_from([[_laid(method, case, seed) for case in cases for method in methods for seed in self.seeds]])

    def _methods(self, grid: Grid, algo: Any) -> Iterator[Point]:
        parameters = self.parameters | (dict(algo) if isinstance(algo, Mapping) else {})
        algo = parameters.pop("name", None) if isinstance(algo, Mapping) else algo
        for point in grid.points([*self.overrides, *([f"algo={algo}"] if isinstance(algo, str) else [])]):
            config = merged(point.config, self.settings)
            if not isinstance(algo, str | None):
                config["algo_name"], config["algo"] = algorithms.configured(algo)
            stated = {"algo": config["algo_name"]} | {f"algo.{key}": value for key, value in parameters.items()}
            words = dict.fromkeys([*point.words, *_as_words(stated | self.settings)])
            yield Point(config | {"algo": config["algo"] | parameters}, tuple(words))

    def _case(self, source: Any) -> Case | str | None:
        if source is None or isinstance(source, str | os.PathLike):
            return None if source is None else os.fspath(source)
        return read_case(source, {key: value for key, value in self.settings.items() if key in case_keys()})


def each(values: Any) -> list[Any]:
    """One value may stand for a list of it."""
    whole = isinstance(values, str | Mapping | Problem) or hasattr(values, "read")
    is_table = is_frame(values) and values.ndim == 2
    return list(values) if isinstance(values, Iterable) and not (whole or is_table) else [values]


def _laid(point: Point, case: Case | str | None, seed: Any) -> Point:
    values = {key: value for key, value in (("case", case), ("seed", seed)) if value is not None}
    spent = (*READING_KEYS, *MAPPED_KEYS) if isinstance(case, Case) else ()  # it has been read already
    config = {key: value for key, value in point.config.items() if key not in spent}
    return Point(config | values, (*point.words, *_as_words(values)))


def _as_words(values: Mapping[str, Any]) -> list[str]:
    return [f"{key}={value.name if isinstance(value, Case) else as_data(value)}" for key, value in values.items()]
