"""From command-line words to a plain configuration, through Hydra."""

import dataclasses
import json
import math
import os
import re
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any

import yaml
from hydra.core.override_parser.types import Quote, QuotedString

from alb.algorithms.evolution.settings import ROLES, code_named_by
from alb.cli.composing import CONFIG_DIR, CONFIG_NAME, GROUPS, Composer, as_plain, composing, is_place, key_of
from alb.cli.hydra_settings import folder_of, refuse_unhonoured, set_environment
from alb.core.errors import InputError
from alb.core.run import Limits
from alb.io.doubts import as_command
from alb.io.results import is_result, read_result
from alb.io.tables.options import MAPPED_KEYS, as_list

_OVERRIDE = re.compile(r"([+~]{0,2})([\w./@-]+)=(.*)", re.DOTALL)
# These hold a user's own words or paths, which need not fit Hydra's grammar.
_TEXT_KEYS = re.compile(
    r"case|suite|out|experiment_name|sheet|precedence|setups|walking|peak|oee|encoding|rows|ignore|keep|rating|allowance"
    r"|skills|machines|(columns|words|where)\.[\w-]+"
)
_QUOTES = ("'", '"')
_HYDRA_WORDS = ("null", "true", "false", "inf", "nan")
_BRACKETED = re.compile(r"^\[[^\[\]]*\]$|\b(mean|median|max|min)\(.*\)")  # its commas make no sweep


def overrides_from(arguments: list[str], *, sweep: bool = False) -> list[str]:
    """Hydra overrides for our grammar: a bare file is the case, and no key needs a `+`.

    Keys are not declared to Hydra, because each problem and algorithm has its own schema and checks them.
    """
    overrides, words = [], iter(arguments)
    for word in words:
        match = _OVERRIDE.fullmatch(word)
        flag, _, value = word.partition("=")
        if flag in ("--config-dir", "-cd", "--config-name", "-cn"):
            if not (value := value or next(words, "")):
                raise InputError(f"{flag} needs a value")
            is_folder = flag in ("--config-dir", "-cd")
            overrides.append(CONFIG_DIR + str(Path(value).expanduser().resolve()) if is_folder else CONFIG_NAME + value)
        elif flag in ("--config-path", "-cp"):
            raise InputError(f"{flag} would replace alb's own configs; add yours with --config-dir")
        elif word in ("--run", "-r") and not sweep:
            continue
        elif word.startswith("-") and not os.path.isfile(word):  # noqa: PTH113
            raise InputError(f"unknown option {word}; settings are written key=value (see alb --help)")
        elif word.startswith("~") and not word.startswith("~/"):
            overrides.append(word)
        elif match is None or os.path.isfile(word):  # noqa: PTH113
            overrides.append(f"++case={_quoted(word)}")
        else:
            overrides.append(_override(match[1], match[2], match[3], sweep))
    cases = [override.partition("=")[2] for override in overrides if override.startswith("++case=")]
    if len(cases) > 1 and sweep:  # as a shell expands a pattern
        return [*(each for each in overrides if not each.startswith("++case=")), f"++case={','.join(cases)}"]
    if len(cases) > 1:
        raise InputError(f"one case at a time, but got {' and '.join(cases)}; settings are written key=value")
    return overrides


def _override(signs: str, key: str, value: str, sweep: bool) -> str:
    if key.startswith("hydra.sweeper.params"):  # Hydra itself cannot set these from the command line
        if not (sweep and (key := key.removeprefix("hydra.sweeper.params")[1:])):
            raise InputError("hydra.sweeper.params belongs in a config file; here, write -m and KEY=a,b")
        value = value.strip("'\"")
    if key in GROUPS or key.startswith("hydra/"):
        return f"{key}={value}"
    if key.startswith("hydra."):
        return _for_hydra(signs, key, value)
    several = sweep and "," in _BRACKETED.sub("", value) and not key.startswith("where.")
    if several and key in ("case", "suite") and not value.startswith(_QUOTES):
        files = [value] if os.path.exists(value) else value.split(",")  # noqa: PTH110
        spelled = (file if re.fullmatch(r"[\w./-]+", file, re.ASCII) else _quoted(file.strip()) for file in files)
        return f"++{key}={','.join(spelled)}"
    as_hydra = value == "null" or value.startswith(_QUOTES) or several or (key in MAPPED_KEYS and value.startswith("{"))
    if _TEXT_KEYS.fullmatch(key) and not as_hydra and not (key not in ("case", "suite") and "${" in value):
        value = _quoted(value)
    if key in ("together", "apart", "places", "locked"):
        # Hydra would read the ids 1.10 and 1e3 as numbers, and so change their spelling.
        value = _outside_quotes(r"(?<=[\[,])\s*([\w.+-]+)\s*(?=[\],])", lambda match: f"'{match[1]}'", value)
    if key in ("absent", "workers") and not several:  # its grammar has no room for a name such as José or O'Neil
        value = _outside_quotes(r"(?:^|(?<=[\[,]))\s*([^\s\[\],'\"][^\[\],]*?)\s*(?=[\],]|$)", _as_name, value)
    if key == "pinned":  # likewise for a label
        value = re.sub(r"(?<=:)\s*([0-9]+\.[0-9]*[1-9]0+|[0-9.]+[eE][0-9]+|[0-9]+_[0-9_]+)\s*(?=[},])", r"'\1'", value)
    if key == "pinned" and (respelt := re.search(r"[{,]\s*(\d+\.\d*[1-9]0+|[\d.]+[eE]\d+|\d+_[\d_]+)\s*:", value)):
        raise InputError(
            f"pinned: on the command line the id {respelt[1]} would be read as a number; pin it in a case file"
        )
    return f"++{key}={value}"


def _outside_quotes(pattern: str, replacement: Callable[[re.Match[str]], str], value: str) -> str:
    """An item in quotes may hold commas and brackets of its own."""
    quoted = r"""(?<![^\[,])\s*(?:'(?:\\.|[^'\\])*'|"(?:\\.|[^"\\])*")"""
    return re.sub(f"{quoted}|{pattern}", lambda match: match[0] if match[1] is None else replacement(match), value)


def _as_name(match: re.Match[str]) -> str:
    return match[1] if re.fullmatch(r"[\w -]+|.*['\"]|.*\$\{.*", match[1], re.ASCII) else _quoted(match[1])


def _for_hydra(signs: str, key: str, value: str) -> str:
    is_variable = key.startswith("hydra.job.env_set.")
    if (is_variable or key in ("hydra.run.dir", "hydra.sweep.dir")) and not (
        "${" in value or value.startswith(_QUOTES)
    ):
        value = _quoted(value)
    return f"{'++' if is_variable else '' if key == 'hydra.searchpath' else signs}{key}={value}"


def literal(text: str) -> str:
    """Escaped, so that OmegaConf takes none of it for an interpolation."""
    return re.sub(r"(\\*)\$\{", lambda match: match[1] * 2 + r"\${", text)


def _quoted(text: str) -> str:
    return QuotedString(literal(text), Quote.single).with_quotes()


def as_keys(settings: Mapping[str, Any]) -> list[str]:
    """The words of a command line that gives these settings."""
    words = []
    for key, value in settings.items():
        if key in ("columns", "words") and value:
            words += as_keys({f"{key}.{part}": each for part, each in value.items()})
        elif _TEXT_KEYS.fullmatch(key) and not isinstance(value, Mapping | None):
            text = as_list(list(map(str, value))) if isinstance(value, list) else str(value)
            is_plain = text != "null" and "${" not in text and not text.startswith((*_QUOTES, "{"))
            words.append(f"{key}={text if is_plain else _quoted(text)}")
        else:
            words.append(
                f"{key}={_spelled(value) if _has_plain_keys(value) else _quoted(json.dumps(value, ensure_ascii=False))}"
            )
    return words


def _is_plain(text: str) -> bool:
    """Whether Hydra leaves it as it is spelled. It would read 1.10 and True as other things than their text."""
    word = re.fullmatch(r"[A-Za-z]([\w .-]*\w)?", text, re.ASCII) and text.lower() not in _HYDRA_WORDS
    return bool(word or re.fullmatch(r"[0-9]{1,12}|(0|[1-9][0-9]{0,7})\.[0-9]{0,3}[1-9]|[0-9][0-9.]*(s|min|h)", text))


def _has_plain_keys(value: Any) -> bool:
    """Hydra's grammar cannot quote the keys of a mapping. Such a one goes as JSON in quotes, which the reader takes."""
    items = value.items() if isinstance(value, Mapping) else ()
    return all(_is_plain(str(key)) and _has_plain_keys(item) for key, item in items)


def _spelled(value: Any) -> str:
    if isinstance(value, Mapping):
        return "{" + ", ".join(f"{key}: {_spelled(item)}" for key, item in value.items()) + "}"
    if isinstance(value, list):
        return f"[{', '.join(map(_spelled, value))}]"
    return json.dumps(value) if not isinstance(value, str) else value if _is_plain(value) else _quoted(value)


def load(overrides: list[str]) -> dict[str, Any]:
    """The config of a single run."""
    with composing():
        config = Composer(overrides).compose(overrides)
        refuse_unhonoured(config, "run")
        set_environment(config)
        folder = folder_of(config, "run")
        return as_plain(config, config.hydra.runtime.choices["algo"], overrides) | ({"out": folder} if folder else {})


def asks_for_sweep(arguments: list[str]) -> bool:
    """Whether `hydra.mode` stands in for -m."""
    overrides = overrides_from([word for word in arguments if word not in ("--run", "-r")], sweep=True)
    deciding = [each for each in overrides if is_place(each) or each.lstrip("+").startswith("hydra.mode=")]
    if not deciding:  # our own configs do not set it
        return False
    deciding += [each.partition(",")[0] for each in overrides if each.startswith(("algo=", "experiment="))]
    with composing():
        return str(Composer(deciding).compose(deciding).hydra.mode).endswith("MULTIRUN")


def load_replaying(overrides: list[str]) -> dict[str, Any]:
    """As `load`, but if the case is a result.json, that run's algorithm, parameters and limits are the defaults."""
    config = load(overrides)
    path = Path(str(config["case"])).expanduser()
    if not is_result(path):
        return config
    earlier = read_result(path)
    given = set(map(key_of, overrides))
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
        setting = as_command([f"algo.{key}={written}"])
        raise InputError(f"this result used {code}, and a file never loads code. If you trust it, add {setting}")
    return stored
