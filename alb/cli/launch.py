"""Hands jobs to one of Hydra's launchers: basic, joblib or submitit."""

import copy
import json
from collections.abc import Sequence
from functools import lru_cache
from pathlib import Path
from typing import Any
from uuid import uuid4

from hydra import compose
from hydra._internal.callbacks import Callbacks
from hydra.core.plugins import Plugins
from hydra.types import HydraContext
from omegaconf import DictConfig, open_dict, read_write

from alb.cli.grid import composing, is_for_hydra
from alb.lab.job import Reader, shared_reader
from alb.lab.processes import working
from alb.lab.sweep import Launch
from alb.lab.task import Task

# Each job has a folder and an account of its own, so Hydra's would only repeat them.
_QUIET = ["hydra/hydra_logging=none", "hydra/job_logging=none", "hydra.output_subdir=null", "hydra.sweep.subdir=."]


def launcher_for(overrides: list[str], root: Path) -> Launch:
    given = [each for each in overrides if is_for_hydra(each)]
    keys = {each.partition("=")[0] for each in given}
    with composing():
        quiet = [each for each in _QUIET if each.partition("=")[0] not in keys]
        config = compose("config", quiet + given, return_hydra_config=True)
        _trim(config, *(str(key) for key in config if key != "hydra"))
        if "hydra.sweep.dir" not in keys:
            with read_write(config.hydra):
                config.hydra.sweep.dir = str(root).replace("${", r"\${")
        context = HydraContext(config_loader=_Composed(), callbacks=Callbacks(config))  # type: ignore[arg-type]
        launcher = Plugins.instance().instantiate_launcher(context, _execute, config)
        _trim(config.hydra, "help", "hydra_help", "sweeper", "launcher", "run")
        _trim(config.hydra.runtime, "config_sources", "choices")
        _trim(config.hydra.job, "config")

    def launch(tasks: Sequence[Task]) -> None:
        # The escape keeps OmegaConf from taking a ${...} in a file's name for an interpolation.
        name = uuid4().hex
        packed = [[json.dumps([name, task.config, task.label]).replace("$", r"\u0024")] for task in tasks]
        for returned in launcher.launch(packed, initial_job_idx=0):
            _ = returned.return_value  # raises what the job could not record

    return launch


def _trim(node: DictConfig, *keys: str) -> None:
    """Hydra copies the config three times for each job, so what no job reads is dropped."""
    with read_write(node), open_dict(node):
        for key in keys:
            del node[key]


class _Composed:
    """In place of Hydra's config loader: the jobs were composed, and checked, before the launch."""

    def load_sweep_config(self, master: DictConfig, overrides: list[str]) -> DictConfig:
        config = copy.deepcopy(master)
        with open_dict(config):
            config.task = overrides[0]
        return config


def _execute(config: Any) -> None:
    launch, settings, label = json.loads(config.task)
    with working():
        Task(settings, label, _reader_of(launch)).execute()


@lru_cache(maxsize=1)
def _reader_of(launch: str) -> Reader:
    """A process may outlive a launch, and a file may change before the next."""
    return shared_reader()
