"""Hands jobs to one of Hydra's launchers: basic, joblib or submitit."""

import base64
import copy
import dataclasses
import json
import pickle
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from functools import lru_cache
from pathlib import Path
from typing import Any
from uuid import uuid4

from hydra.core.plugins import Plugins
from hydra.experimental.callback import Callback
from hydra.types import HydraContext
from omegaconf import DictConfig, OmegaConf, open_dict, read_write

from alb.cli.composing import composing, describe_job, resolving_with
from alb.cli.config import literal
from alb.cli.hydra_settings import folder_of, stated
from alb.core.case import Case
from alb.core.errors import first_line
from alb.core.schema import as_data
from alb.lab.job import Reader, shared_reader
from alb.lab.processes import working
from alb.lab.sweep import Launch
from alb.lab.task import Outcome, Task

_PARCEL = "hydra.parcel="  # launchers leave an override that begins so out of their logs
_NO_LOGGING = {"version": 1, "root": None, "disable_existing_loggers": False}


def launcher_for(master: DictConfig, root: Path) -> Launch:
    """`master` is the whole config of one of the jobs."""
    config, here = copy.deepcopy(master), dict[str, Task]()
    with composing():
        resolving_with(master)
        _quieten(config, root)
        kind, batch = config.hydra.launcher._target_, config.hydra.sweeper.get("max_batch_size")
        is_basic = kind.endswith(".BasicLauncher")
        context = HydraContext(config_loader=_Composed(), callbacks=Callback())  # type: ignore[arg-type]
        execute = (lambda job: here[job.alb_task].execute()) if is_basic else _execute
        OmegaConf.resolve(config.hydra.launcher)
        launcher = Plugins.instance().instantiate_launcher(context, execute, config)
    _trim(config.hydra, "help", "hydra_help", "sweeper", "launcher", "run")
    _trim(config.hydra.runtime, "config_sources")

    def launch(tasks: Sequence[Task]) -> None:
        name = uuid4().hex
        for start in range(0, len(tasks), batch or len(tasks)):
            some = tasks[start : start + (batch or len(tasks))]
            if is_basic:
                handles = [uuid4().hex for _ in some]
                here.update(zip(handles, some, strict=True))
            else:
                handles = [f"{name} {base64.b64encode(task.packed()).decode()}" for task in some]
            with composing(), _outwaiting(some, "submitit" in kind):
                for returned in launcher.launch(list(map(_overrides_of, some, handles)), initial_job_idx=start):
                    _ = returned.return_value  # raises what the job could not record

    return launch


def _quieten(config: DictConfig, root: Path) -> None:
    """Each job has a folder and an account of its own, so Hydra's would only repeat them."""
    settings, hydra = stated(config), config.hydra
    own_folder = "sweep.dir" in settings and folder_of(config, "sweep") is None
    with read_write(hydra):
        hydra.sweep.dir = literal(hydra.sweep.dir if own_folder else str(root))
        hydra.sweep.subdir, hydra.output_subdir, hydra.job.chdir = ".", None, False
        if not any(key.startswith("hydra_logging") for key in settings):
            hydra.hydra_logging = _NO_LOGGING
        if not (hydra.verbose or any(key.startswith("job_logging") for key in settings)):
            hydra.job_logging = _NO_LOGGING


def _trim(node: DictConfig, *keys: str) -> None:
    """Hydra copies the config three times for each job, so what no job reads is dropped."""
    with read_write(node), open_dict(node):
        for key in keys:
            del node[key]


@contextmanager
def _outwaiting(tasks: Sequence[Task], by_submitit: bool) -> Iterator[None]:
    """Hydra's submitit launcher gives up at the first dead job, and forgets the others, which run on or still queue.

    So submitting here also waits for them all. A job has a process of its own, so one that dies is itself to blame,
    and is not submitted again.
    """
    if not by_submitit:
        yield
        return
    from submitit import AutoExecutor

    submit = AutoExecutor.map_array

    def submit_and_wait(*arguments: Any) -> list[Any]:
        for task, job in zip(tasks, submit(*arguments), strict=True):
            job.wait()
            if task.outcome in (None, Outcome("started")) and (death := _death_of(job)):
                task.record(Outcome("failed", f"its process died: {death} (see {job.paths.stderr})"))
        return []

    AutoExecutor.map_array = submit_and_wait  # type: ignore[method-assign, assignment]
    try:
        yield
    finally:
        del AutoExecutor.map_array


def _death_of(job: Any) -> str | None:
    if not job.paths.result_pickle.exists():
        return f"its state is {job.state}"
    try:
        _ = job.results()[0].return_value
    except Exception as error:
        return first_line(error)
    return None  # a shared disk is slow to show its outcome


def _overrides_of(task: Task, handle: str) -> list[str]:
    """A launcher passes on nothing but a job's overrides, so the last of them holds the job itself."""
    case = task.config["case"]
    values = {**task.config, "case": case.name if isinstance(case, Case) else case, "alb_task": handle}
    return [*task.words, _PARCEL + json.dumps([task.number, _as_literals(as_data(values))])]


def _as_literals(value: Any) -> Any:
    if isinstance(value, dict):
        return {key: _as_literals(item) for key, item in value.items()}
    if isinstance(value, list):
        return list(map(_as_literals, value))
    return literal(value) if isinstance(value, str) else value


class _Composed:
    """In place of Hydra's config loader: the jobs were composed, and checked, before the launch."""

    def load_sweep_config(self, master: DictConfig, overrides: list[str]) -> DictConfig:
        *words, parcel = overrides
        number, values = json.loads(parcel.removeprefix(_PARCEL))
        config = copy.deepcopy(master)
        _trim(config, *(str(key) for key in config if key != "hydra"))  # they are the first job's
        with open_dict(config):
            config.update(values)
        choices = dict(word.split("=", 1) for word in words if word.startswith("experiment="))
        config.hydra.runtime.choices.update(choices, algo=values["algo_name"])
        describe_job(config, list(map(literal, words)), number)
        # Now, because the launcher numbers the jobs anew, and knows only those that are left to run.
        OmegaConf.resolve(config.hydra.job.env_set)
        return config


def _execute(config: Any) -> None:
    launch, packed = config.alb_task.split()
    with working():
        dataclasses.replace(pickle.loads(base64.b64decode(packed)), read=_reader_of(launch)).execute()


@lru_cache(maxsize=1)
def _reader_of(launch: str) -> Reader:
    """A process may outlive a launch, and a file may change before the next."""
    return shared_reader()
