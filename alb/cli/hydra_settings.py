"""Hydra's own settings. Each that a config or the command line states is honoured, or refused by name."""

import os
from collections.abc import Iterator, Mapping
from functools import cache
from typing import Any, Literal

from hydra.types import RunMode
from omegaconf import DictConfig, OmegaConf

from alb.cli.composing import Composer, key_of
from alb.core.errors import InputError, raise_all
from alb.core.paths import CONF

Command = Literal["run", "sweep", "tune"]

_ALWAYS = ("searchpath", "mode", "job.name", "job.config", "job.env_set", "job.env_copy")
_LOGGING = ("job_logging", "hydra_logging")
_LAUNCHING = ("launcher", "sweep.mode", "sweeper.max_batch_size")
_HONOURED: dict[Command, tuple[str, ...]] = {
    "run": (*_ALWAYS, "run.dir"),
    "sweep": (*_ALWAYS, *_LOGGING, "verbose", "sweep.dir", "sweeper.params", *_LAUNCHING),
    "tune": (*_ALWAYS, "run.dir", "sweep.dir", "sweeper.params"),
}
_AS_WE_DO = {"job.chdir": (False,), "output_subdir": (None,), "verbose": (False,)}
_KEPT_BY_HYDRA = ("runtime", "overrides", "job.override_dirname", "job.config_name")
_REASONS = {
    "job.chdir": "alb keeps the working folder, because paths and the tracking store are relative to it. Use out=",
    "sweep.subdir": "a job's folder is named after its settings and code, so that a sweep can be resumed",
    "output_subdir": "result.json holds a run's settings, and --cfg job prints them",
    "sweeper": "alb -m runs every combination, and alb tune searches",
    "run.dir": "a sweep's folder is hydra.sweep.dir, or out=",
}

HELP = """\
alb composes its settings with Hydra. Any of Hydra's settings that is not named here is refused.

  --cfg job|hydra|all [--resolve] [--package KEY]      print the settings and do not run
  --info [all|config|defaults|defaults-tree|plugins|searchpath]
  --config-dir DIR (repeatable)   --config-name NAME   your own configs; NAME begins with defaults: [config, _self_]
  eval "$(alb -sc install=bash)"                       tab completion; also zsh and fish
  hydra.run.dir, hydra.sweep.dir                       the same as out=
  hydra.mode, hydra.searchpath, hydra.job.name, hydra.job.env_set, hydra.job.env_copy
With -m
  hydra/launcher, hydra.launcher.*, hydra.sweeper.params, hydra.sweeper.max_batch_size
  hydra/job_logging, hydra/hydra_logging, hydra.verbose"""


def stated(config: DictConfig) -> dict[str, Any]:
    """Those that differ from Hydra's defaults or are on the command line, by their keys below `hydra`."""
    typed = {key for key in _typed(config) if key.startswith("hydra")}
    sources = [source.path for source in config.hydra.runtime.config_sources if source.schema == "file"]
    if not typed and sources == [str(CONF)]:  # our own configs state none
        return {}
    values, usual = _flat(config), _defaults()
    return {
        key: values.get(key)
        for key in {**values, **usual}
        if (values.get(key) != usual.get(key) or f"hydra.{key}" in typed) and not _under(key, _KEPT_BY_HYDRA)
    }


def refuse_unhonoured(config: DictConfig, command: Command) -> None:
    settings, choices = stated(config), config.hydra.runtime.choices
    quiet = tuple(name for name in _LOGGING if choices.get(f"hydra/{name}") in ("none", "disabled"))
    # A config that serves both commands may name a folder for each.
    folders = ("run.dir", "sweep.dir") if {"run.dir", "sweep.dir"} <= settings.keys() else ()
    refused = [
        key
        for key, value in settings.items()
        if not _under(key, (*_HONOURED[command], *quiet, *folders)) and value not in _AS_WE_DO.get(key, ())
    ]
    raise_all(list(dict.fromkeys(_refusal(key, command, choices) for key in refused)))


def _refusal(key: str, command: Command, choices: Mapping[str, str]) -> str:
    group = key.partition(".")[0]
    name = "hydra.sweeper.params" if key.startswith("sweeper.params") else f"hydra.{key}"
    if choices.get(f"hydra/{group}") not in (None, "basic", "default"):
        name = f"hydra/{group}={choices[f'hydra/{group}']}"
    if command == "tune" and group == "launcher":
        return f"{name}: alb tune has no launcher; jobs=N runs trials in parallel"
    if command == "run" and _under(key, _HONOURED["sweep"]):
        return f"{name} is for a sweep; add -m"
    reason = _REASONS.get(key) or _REASONS.get(group) or "see alb --hydra-help"
    return f"{name} is not supported: {reason}"


def folder_of(config: DictConfig, command: Command) -> str | None:
    """Hydra's output folder, where that stands in for `out`. The command line wins over a config."""
    settings = stated(config)
    key = next((key for key in ("run.dir", "sweep.dir") if key in _HONOURED[command] and key in settings), None)
    if key is None:
        return None
    typed = _typed(config)
    if config.get("out") is None or (f"hydra.{key}" in typed and "out" not in typed):
        return str(OmegaConf.select(config.hydra, key))
    if f"hydra.{key}" in typed and command != "sweep":  # in a sweep, it is then the launcher's own folder
        raise InputError(f"hydra.{key} and out both name the folder; give one")
    return None


def set_environment(config: DictConfig) -> None:
    os.environ.update({str(name): str(value) for name, value in config.hydra.job.env_set.items()})


def _typed(config: DictConfig) -> set[str]:
    """The keys on the command line."""
    overrides: Any = OmegaConf.to_container(config.hydra.overrides, resolve=False)
    return {key_of(each) for each in (*overrides["hydra"], *overrides["task"])}


def _under(key: str, prefixes: tuple[str, ...]) -> bool:
    return any(key == prefix or key.startswith(f"{prefix}.") for prefix in prefixes)


@cache
def _defaults() -> dict[str, Any]:
    return _flat(Composer([]).loader.load_configuration("config", [], RunMode.RUN))


def _flat(config: DictConfig) -> dict[str, Any]:
    def leaves(node: Any, prefix: str) -> Iterator[tuple[str, Any]]:
        for key, value in node.items():
            yield from leaves(value, f"{prefix}{key}.") if isinstance(value, dict) else [(f"{prefix}{key}", value)]

    return dict(leaves(OmegaConf.to_container(config.hydra, resolve=False), ""))
