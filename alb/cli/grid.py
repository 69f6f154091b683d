"""From a sweep's words to one plain configuration for each job."""

import copy
from collections.abc import Sequence
from functools import cache
from itertools import count
from typing import Any

from hydra.core.override_parser.overrides_parser import OverridesParser
from hydra.core.override_parser.types import Override
from omegaconf import DictConfig, OmegaConf

from alb.cli.composing import (
    Composer,
    apply_values,
    as_plain,
    combinations_of,
    composing,
    describe_job,
    is_for_hydra,
    is_place,
    key_of,
)
from alb.cli.config import overrides_from
from alb.cli.hydra_settings import Command, folder_of, refuse_unhonoured, stated
from alb.core.errors import InputError
from alb.lab.points import Point, tasks_from
from alb.lab.task import Task


class Grid:
    """Composing costs more than a short run, so it is done once for each choice of config files. Each job's values
    are then applied to a copy, which is also the order that Hydra keeps."""

    def __init__(self, command: Command = "sweep") -> None:
        self._command: Command = command
        self._composer = cache(Composer)
        self._bases: dict[tuple[str, ...], DictConfig] = {}
        self._parsed: dict[str, Override] = {}
        self._first: DictConfig | None = None
        self._numbers = count()

    @property
    def master(self) -> DictConfig:
        """The first job's whole config, from which the launcher is made."""
        assert self._first is not None
        return self._first

    def points(self, overrides: list[str]) -> list[Point]:
        """Every combination of the overrides, and of what `hydra.sweeper.params` adds to them."""
        fixed = [each for each in overrides if is_place(each) or is_for_hydra(each)]
        with composing():
            composer = self._composer(tuple(filter(is_place, overrides)))
            points = []
            for typed in self._combinations(composer, [each for each in overrides if each not in fixed]):
                keys = {key_of(each) for each in typed}
                sweeper: Any = OmegaConf.to_container(self._base(composer, fixed, typed).hydra.sweeper)
                words = [f"{key}={value}" for key, value in (sweeper.get("params") or {}).items()]
                further = [each for each in overrides_from(words, sweep=True) if key_of(each) not in keys]
                for more in self._combinations(composer, further):
                    points.append(self._point(composer, fixed, [*typed, *more]))
            return points

    def _combinations(self, composer: Composer, overrides: list[str]) -> list[list[str]]:
        return combinations_of([self._parse(composer, each) for each in overrides])

    def _parse(self, composer: Composer, override: str) -> Override:
        if override not in self._parsed:
            self._parsed[override] = OverridesParser.create(composer.loader).parse_overrides([override])[0]
        return self._parsed[override]

    def _base(self, composer: Composer, fixed: list[str], combination: list[str]) -> DictConfig:
        choices = (*fixed, *(each for each in combination if not each.startswith("++")))
        if choices not in self._bases:
            base = composer.compose(choices)
            refuse_unhonoured(base, self._command)
            if self._bases and _launching(base) != _launching(next(iter(self._bases.values()))):
                raise InputError("the sweep's configs differ in Hydra's settings, which hold for a whole sweep")
            self._bases[choices] = base
        return self._bases[choices]

    def _point(self, composer: Composer, fixed: list[str], combination: list[str]) -> Point:
        config = copy.deepcopy(self._base(composer, fixed, combination))
        apply_values([self._parse(composer, each) for each in combination if each.startswith("++")], config)
        describe_job(config, combination, next(self._numbers))
        if self._first is None:
            self._first = config
        OmegaConf.copy_cache(self._first, config)  # so that ${now:...} is the same for all
        plain = as_plain(config, config.hydra.runtime.choices["algo"], combination)
        folder = folder_of(config, self._command)
        return Point(plain | ({"out": folder} if folder else {}), tuple(each.lstrip("+") for each in combination))


def tasks_of(grids: Sequence[list[str]], grid: Grid | None = None) -> list[Task]:
    """The jobs of each list of overrides."""
    grid = grid or Grid()
    return tasks_from([grid.points(overrides) for overrides in grids])


def _launching(config: DictConfig) -> dict[str, object]:
    return {key: value for key, value in stated(config).items() if not key.startswith(("sweeper.params", "mode"))}
