"""Hydra's composition, without its global instance: alb may be called from the user's own Hydra program.

All that alb imports of Hydra's private modules is here. pyproject.toml caps the version.
"""

import re
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from functools import cache
from pathlib import Path
from typing import Any

from hydra import version
from hydra._internal.config_loader_impl import ConfigLoaderImpl, get_overrides_dirname
from hydra._internal.core_plugins.basic_sweeper import BasicSweeper
from hydra._internal.hydra import Hydra
from hydra._internal.utils import create_config_search_path
from hydra.core.config_search_path import SearchPathQuery
from hydra.core.hydra_config import HydraConfig
from hydra.core.override_parser.types import Override, OverrideType
from hydra.core.utils import JobRuntime, setup_globals
from hydra.errors import HydraException, MissingConfigException, OverrideParseException
from hydra.types import RunMode
from omegaconf import DictConfig, OmegaConf
from omegaconf.errors import OmegaConfBaseException
from yaml import YAMLError

from alb.core.errors import InputError, unknown_name
from alb.core.paths import CONF
from alb.io.migration import migrated_settings
from alb.report.terminal import warn

GROUPS = ("algo", "experiment", "tune")
CONFIG_DIR, CONFIG_NAME = "--config-dir=", "--config-name="


def is_place(override: str) -> bool:
    """Whether it says where the configs are, and not what is in them."""
    return override.startswith((CONFIG_DIR, CONFIG_NAME, "hydra.searchpath="))


def key_of(override: str) -> str:
    return override.lstrip("+~").partition("=")[0]


def is_for_hydra(override: str) -> bool:
    return key_of(override).startswith(("hydra.", "hydra/"))


@contextmanager
def composing() -> Iterator[None]:
    """Hydra's remaining global state is ours inside, and as it was afterwards."""
    base, current, runtime = version.getbase(), HydraConfig.instance().cfg, JobRuntime().conf
    try:
        setup_globals()
        version.setbase("1.3")
        JobRuntime().conf = OmegaConf.create({"name": "alb"})
        yield
    except (HydraException, OmegaConfBaseException, YAMLError) as error:
        raise _explained(error) from None
    finally:
        version.VersionBase.instance().version_base = base
        HydraConfig.instance().cfg, JobRuntime().conf = current, runtime


def resolving_with(config: Any) -> None:
    """The config that `${hydra:...}` looks into."""
    HydraConfig.instance().cfg = config


def describe_job(config: DictConfig, words: Sequence[str], number: int | None = None) -> None:
    """Give Hydra's node this job's overrides and its place in the sweep, and let `${hydra:...}` look there."""
    job = config.hydra.job
    if number is not None:
        job.num = job.id = number
    config.hydra.overrides.task = list(words)
    # The name is for folders, so it has none of the signs and quotes that we add. Nor can it hold itself.
    typed = (re.sub(r"^\+\+|\\*'", "", word) for word in words if "override_dirname" not in word)
    overrides = [Override(OverrideType.CHANGE, key_of(word), None, None, input_line=word) for word in typed]
    job.override_dirname = get_overrides_dirname(overrides, **job.config.override_dirname)
    resolving_with(config)


class Composer:
    """Our configs and the user's. Use it inside `composing()`."""

    def __init__(self, overrides: Sequence[str]) -> None:
        def values(prefix: str) -> list[str]:
            return list(dict.fromkeys(each.removeprefix(prefix) for each in overrides if each.startswith(prefix)))

        self.folders = [CONF, *map(Path, values(CONFIG_DIR))]
        self.name = re.sub(r"\.ya?ml$", "", (values(CONFIG_NAME) or ["config"])[-1])
        if len(values("hydra.searchpath=")) > 1:
            raise InputError("hydra.searchpath is given twice; list both places in one, or use --config-dir for each")
        search_path = create_config_search_path(f"file://{CONF}")
        for folder in self.folders[1:]:
            if not folder.is_dir():
                raise InputError(f"--config-dir {folder}: no such folder")
            search_path.prepend("command-line", f"file://{folder}", SearchPathQuery(provider="schema"))
        self.loader = ConfigLoaderImpl(search_path)

    def compose(self, overrides: Sequence[str]) -> DictConfig:
        if not any((folder / f"{self.name}.yaml").is_file() for folder in self.folders):
            raise InputError(
                f"--config-name {self.name}: there is no {self.name}.yaml; name its folder with --config-dir"
            )
        config = self.loader.load_configuration(self.name, _for_hydra(overrides), RunMode.RUN, from_shell=False)
        choices = config.hydra.runtime.choices
        if not (choices.get("algo") and "algo" in config):
            raise InputError(f"--config-name {self.name}: it must build on ours, with defaults: [config, _self_]")
        for name in (self.name, *(f"{group}/{choices[group]}" for group in GROUPS if choices.get(group))):
            self._warn_if_hidden(name)
        describe_job(config, [each for each in _for_hydra(overrides) if not is_for_hydra(each)])
        return config

    def show_info(self, topic: str, overrides: Sequence[str]) -> None:
        Hydra("alb", self.loader).show_info(topic, self.name, _for_hydra(overrides))

    def _warn_if_hidden(self, name: str) -> None:
        found = [path for folder in self.folders if (path := folder / f"{name}.yaml").is_file()]
        if len(found) > 1:
            _warn_once(f"warning: {found[1]} is not used, because {found[0]} has the same name; rename it")


_warn_once = cache(warn)


def _for_hydra(overrides: Sequence[str]) -> list[str]:
    return [each for each in overrides if not each.startswith((CONFIG_DIR, CONFIG_NAME))]


def combinations_of(overrides: list[Override]) -> list[list[str]]:
    """Each job's overrides, in the order of Hydra's own sweeper."""
    if not (found := BasicSweeper.split_arguments(overrides, None)[0]):
        raise InputError("the sweep has no jobs: one of its ranges is empty")
    return found


def apply_values(overrides: list[Override], config: DictConfig) -> None:
    ConfigLoaderImpl._apply_overrides_to_config(overrides, config)


def as_plain(config: DictConfig, algo_name: str, overrides: Sequence[str]) -> dict[str, Any]:
    """What `Job.of` takes: the composed keys, and the name of the algorithm's config."""
    values = ((str(key), config[key]) for key in config if key != "hydra")
    plain = {
        key: OmegaConf.to_container(each, resolve=True) if OmegaConf.is_config(each) else each for key, each in values
    }
    plain.pop("operator_for", None)  # a table that an experiment's interpolations look up
    # A file may be old. What is typed is refused instead, with the key to use.
    if "algo.selection" not in map(key_of, overrides):
        plain = migrated_settings(plain)
    return {**plain, "algo_name": algo_name}


def _explained(error: Exception) -> InputError:
    if isinstance(error, MissingConfigException) and error.missing_cfg_file and error.options:
        group, _, name = error.missing_cfg_file.rpartition("/")
        return unknown_name(group, name, error.options)
    if isinstance(error, OverrideParseException):
        return InputError(f"cannot read '{error.override.lstrip('+')}'; put text with odd characters in quotes")
    text = str(error).strip() or str(error.__cause__)
    if ambiguous := re.match(r"Ambiguous value for argument '\+*(.*)'", text):
        return InputError(f"{ambiguous[1]} has several values. Add -m for a sweep; write decimals with a point")
    return InputError(text.split("\n\n")[0])
