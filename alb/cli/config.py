"""From command-line words to a plain configuration, through Hydra."""

import dataclasses
import math
import os
import re
import shlex
from pathlib import Path
from typing import Any

import yaml
from hydra import compose, initialize_config_dir
from hydra.core.override_parser.types import Quote, QuotedString
from hydra.errors import HydraException, MissingConfigException, OverrideParseException
from omegaconf import DictConfig, OmegaConf
from omegaconf.errors import OmegaConfBaseException

from alb.algorithms.evolution.settings import ROLES, code_named_by
from alb.core.errors import InputError, unknown_name
from alb.core.paths import CONF
from alb.core.run import Limits
from alb.io.results import is_result, read_result

GROUPS = ("algo", "experiment", "tune")

_OVERRIDE = re.compile(r"([+~]{0,2})([\w./@-]+)=(.*)", re.DOTALL)
# These hold a user's own words or paths, which need not fit Hydra's grammar.
_TEXT_KEYS = re.compile(
    r"case|out|experiment_name|sheet|precedence|encoding|rows|ignore|keep|rating|allowance|(columns|words)\.\w+"
)
_BRACKETED = re.compile(r"^\[[^\[\]]*\]$|\b(mean|median|max|min)\(.*\)")  # its commas make no sweep


def overrides_from(arguments: list[str], *, sweep: bool = False) -> list[str]:
    """Hydra overrides for our grammar: a bare file is the case, and no key needs a `+`.

    Keys are not declared to Hydra, because each problem and algorithm has its own schema and checks them.
    """
    overrides, words = [], iter(arguments)
    for word in words:
        match = _OVERRIDE.fullmatch(word)
        if word in ("--config-dir", "-cd") or word.startswith("--config-dir="):
            folder = Path(word.partition("=")[2] or next(words, "")).resolve()
            overrides.append(f"hydra.searchpath=[{_quoted(f'file://{folder}')}]")
        elif word.startswith("-") and not os.path.isfile(word):  # noqa: PTH113
            raise InputError(f"unknown option {word}; settings are written key=value (see alb --help)")
        elif word.startswith("~") and not word.startswith("~/"):
            overrides.append(word)
        elif match is None or os.path.isfile(word):  # noqa: PTH113
            overrides.append(f"++case={_quoted(word)}")
        else:
            overrides.append(_override(match[2], match[3], sweep))
    cases = [override.partition("=")[2] for override in overrides if override.startswith("++case=")]
    if len(cases) > 1:
        raise InputError(f"one case at a time, but got {' and '.join(cases)}; settings are written key=value")
    return overrides


def _override(key: str, value: str, sweep: bool) -> str:
    if key in GROUPS or key.startswith(("hydra.", "hydra/")):
        return f"{key}={value}"
    as_hydra = value == "null" or value.startswith(("'", '"')) or (sweep and "," in _BRACKETED.sub("", value))
    if _TEXT_KEYS.fullmatch(key) and not as_hydra and not (key != "case" and "${" in value):
        value = _quoted(value)
    if key in ("together", "apart"):
        # Hydra would read the ids 1.10 and 1e3 as numbers, and so change their spelling.
        value = re.sub(r"(?<=[\[,])\s*([\w.+-]+)\s*(?=[\],])", r"'\1'", value)
    if key == "pinned" and (respelt := re.search(r"[{,]\s*(\d+\.\d*[1-9]0+|[\d.]+[eE]\d+|\d+_[\d_]+)\s*:", value)):
        raise InputError(
            f"pinned: on the command line the id {respelt[1]} would be read as a number; pin it in a case file"
        )
    return f"++{key}={value}"


def _quoted(text: str) -> str:
    literal = re.sub(r"(\\*)\$\{", lambda match: match[1] * 2 + r"\${", text)
    return QuotedString(literal, Quote.single).with_quotes()


def load(overrides: list[str]) -> dict[str, Any]:
    try:
        with initialize_config_dir(str(CONF), version_base="1.3"):
            config = compose("config", overrides, return_hydra_config=True)
        return as_plain(config, config.hydra.runtime.choices["algo"])
    except (HydraException, OmegaConfBaseException) as error:
        raise explained(error) from None


def load_replaying(overrides: list[str]) -> dict[str, Any]:
    """As `load`, but if the case is a result.json, that run's algorithm, parameters and limits are the defaults."""
    config = load(overrides)
    path = Path(str(config["case"])).expanduser()
    if not is_result(path):
        return config
    earlier = read_result(path)
    given = {override.lstrip("+~").partition("=")[0] for override in overrides}
    limits = [field.name for field in dataclasses.fields(Limits)]
    if not given & {"algo", "experiment"}:
        # The file is data: it may name an algorithm's config and set its parameters, but never name code.
        config = load([f"algo={_quoted(earlier.algo)}", *overrides])
        stored = earlier.settings.get("algo")
        for key, value in stored.items() if isinstance(stored, dict) else ():
            if not key.startswith("_") and f"algo.{key}" not in given:
                config["algo"][key] = _replayed(key, value, config["algo"].get(key), given)
    return config | {key: value for key, value in earlier.settings.items() if key in limits and key not in given}


def _replayed(key: str, stored: Any, composed: Any, given: set[str]) -> Any:
    """A stored parameter. An operator's arguments can be given anew, one by one."""
    if key not in ROLES:
        return stored
    if any(each.startswith(f"algo.{key}.") for each in given):
        stored = (stored if isinstance(stored, dict) else {"name": stored}) | composed
    code = code_named_by(stored)
    if code and code != code_named_by(composed):
        written = yaml.safe_dump([stored], default_flow_style=True, width=math.inf).strip()[1:-1]
        setting = shlex.quote(f"algo.{key}={written}")
        raise InputError(f"this result used {code}, and a file never loads code. If you trust it, add {setting}")
    return stored


def as_plain(config: DictConfig, algo_name: str) -> dict[str, Any]:
    """What `Job.of` takes: the composed keys, and the name of the algorithm's config."""
    keys = [str(key) for key in config if key != "hydra"]
    plain: Any = OmegaConf.to_container(OmegaConf.masked_copy(config, keys), resolve=True)
    plain.pop("operator_for", None)  # a table that an experiment's interpolations look up
    return {**plain, "algo_name": algo_name}


def explained(error: Exception) -> InputError:
    if isinstance(error, MissingConfigException) and error.missing_cfg_file and error.options:
        group, _, name = error.missing_cfg_file.rpartition("/")
        return unknown_name(group, name, error.options)
    if isinstance(error, OverrideParseException):
        return InputError(f"cannot read '{error.override.lstrip('+')}'; put text with odd characters in quotes")
    text = str(error).strip()
    if ambiguous := re.match(r"Ambiguous value for argument '\+*(.*)'", text):
        return InputError(f"{ambiguous[1]} has several values. Add -m for a sweep; write decimals with a point")
    return InputError(text.split("\n\n")[0])
