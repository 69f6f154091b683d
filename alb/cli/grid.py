"""From a sweep's words to one plain configuration for each job."""

import copy
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from functools import cache

from hydra import compose, initialize_config_dir
from hydra._internal.config_loader_impl import ConfigLoaderImpl
from hydra._internal.core_plugins.basic_sweeper import BasicSweeper
from hydra.core.global_hydra import GlobalHydra
from hydra.core.override_parser.overrides_parser import OverridesParser
from hydra.core.override_parser.types import Override
from hydra.errors import HydraException
from omegaconf import DictConfig, open_dict
from omegaconf.errors import OmegaConfBaseException

from alb.cli.config import as_plain, explained
from alb.core.errors import InputError
from alb.core.paths import CONF
from alb.lab.job import shared_reader
from alb.lab.task import Task


@contextmanager
def composing() -> Iterator[None]:
    try:
        with initialize_config_dir(str(CONF), job_name="alb", version_base="1.3"):
            yield
    except (HydraException, OmegaConfBaseException) as error:
        raise explained(error) from None


def is_for_hydra(override: str) -> bool:
    return override.lstrip("+~").startswith(("hydra.", "hydra/"))


def tasks_of(grids: Sequence[list[str]]) -> list[Task]:
    """Every combination of each list of overrides.

    Composing costs more than a short run, so it is done once for each choice of config files, and each job's
    values are then applied to a copy, which is also the order that Hydra keeps.
    """
    with composing():
        parser = OverridesParser.create(GlobalHydra.instance().config_loader())

        @cache
        def parsed(override: str) -> Override:
            return parser.parse_overrides([override])[0]

        @cache
        def base(choices: tuple[str, ...]) -> tuple[DictConfig, str]:
            config = compose("config", list(choices), return_hydra_config=True)
            name = config.hydra.runtime.choices["algo"]
            with open_dict(config):
                del config["hydra"]
            return config, name

        jobs = []
        for overrides in grids:
            search_path = [each for each in overrides if each.startswith("hydra.searchpath=")]
            own = [parsed(each) for each in overrides if not is_for_hydra(each)]
            combinations = BasicSweeper.split_arguments(own, None)[0]
            if not combinations:
                raise InputError("the sweep has no jobs: one of its ranges is empty")
            jobs += [(search_path, combination) for combination in combinations]
        shared = set.intersection(*(set(combination) for _, combination in jobs))
        tasks, read = [], shared_reader()
        for search_path, combination in jobs:
            config, algo_name = base((*search_path, *(each for each in combination if not each.startswith("++"))))
            config = copy.deepcopy(config)
            ConfigLoaderImpl._apply_overrides_to_config(
                [parsed(each) for each in combination if each.startswith("++")], config
            )
            label = " ".join(each.lstrip("+") for each in combination if each not in shared or len(jobs) == 1)
            tasks.append(Task(as_plain(config, algo_name), label, read))
        return tasks
