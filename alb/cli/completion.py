"""Tab completion. Hydra's plugins talk to the shells; the words are ours, since our keys are not declared to Hydra."""

import os
import shlex
from collections.abc import Iterable
from contextlib import suppress
from typing import Any

from hydra.core.plugins import Plugins
from hydra.plugins.completion_plugin import CompletionPlugin

from alb import algorithms
from alb.cli.composing import GROUPS, Composer, composing, is_place
from alb.cli.config import overrides_from
from alb.cli.options import COMMANDS
from alb.core.errors import InputError
from alb.io.sources import case_names
from alb.io.tables.options import FILE_KEYS
from alb.lab.job import case_keys, run_keys

_GROUPS = (*GROUPS, "hydra/launcher")


def complete(words: list[str]) -> None:
    action, _, shell = "".join(words).partition("=")
    with composing():
        kinds: list[Any] = Plugins.instance().discover(CompletionPlugin)
        plugins = {kind.provides(): kind(Composer([]).loader) for kind in kinds}
    if action not in ("install", "uninstall", "query") or shell not in plugins:
        raise InputError('tab completion is for bash, zsh and fish, as in eval "$(alb -sc install=bash)"')
    if action != "query":
        getattr(plugins[shell], action)()
        return
    line = os.environ.get("COMP_LINE", "alb ")
    with suppress(InputError, ValueError):  # a line that is half typed need not make sense
        print(
            ("\n" if shell == "fish" else " ").join(suggestions(line[: int(os.environ.get("COMP_POINT") or len(line))]))
        )


def suggestions(line: str) -> list[str]:
    """For the last word of a command line."""
    words = [*shlex.split(line), *[""] * line.endswith(" ")]
    *before, word = words[2 if len(words) > 2 and words[1].endswith(".py") else 1 :] or [""]
    typed = overrides_from([each for each in before if each not in ("-m", "--multirun", *COMMANDS)], sweep=True)
    key, equals, value = word.partition("=")
    with composing():
        composer = Composer(typed)
        if equals:
            done = word.removesuffix(value.rpartition(",")[2])
            found = [done + each for each in _values(composer, key, value.rpartition(",")[2])]
        elif key.startswith("algo."):
            chosen = [each.partition(",")[0] for each in typed if each.startswith(("algo=", "experiment="))]
            config = composer.compose([*filter(is_place, typed), *chosen])
            found = [f"algo.{name}=" for name in config.algo if name != algorithms.TARGET]
        else:
            keys = ["case", "suite", "plugins", *_GROUPS, *run_keys(), *case_keys()]
            found = [*([] if before else COMMANDS), "algo.", *(f"{name}=" for name in keys)]
    return sorted({each for each in found if each.startswith(word)})


def _values(composer: Composer, key: str, start: str) -> Iterable[str]:
    if key in _GROUPS:
        return composer.loader.get_group_options(key)
    files = CompletionPlugin.complete_files(start or ".") if key in ("case", "suite", "out", *FILE_KEYS) else []
    return [
        *(case_names() if key == "case" else ()),
        *(file if start[:2] == "./" else file.removeprefix("./") for file in files),
    ]
