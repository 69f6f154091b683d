"""The words that need no Hydra: commands, flags, and the few settings of some commands."""

from typing import TypeVar

from alb.core.errors import InputError
from alb.core.schema import parse

Schema = TypeVar("Schema")

COMMANDS = {name: name for name in ("check", "compare", "edit", "repair", "tune", "ui", "warm")} | {"list": "listing"}
"""Each module has `main(arguments: list[str]) -> int`, and is imported only when it is asked for."""

_SHOWING = ("--cfg", "-c", "--info", "-i", "--resolve", "--package", "-p", "--hydra-help", "--shell-completion", "-sc")


def only_shows(word: str) -> bool:
    """Whether it is one of Hydra's flags that run nothing."""
    return word.partition("=")[0] in _SHOWING


def options_from(arguments: list[str], schema: type[Schema]) -> Schema:
    """`--port 80` and `--port=80` are read as `port=80`."""
    values, words = {}, iter(arguments)
    for word in words:
        key, equals, value = word.partition("=")
        if not equals and not word.startswith("--"):
            raise InputError(f"cannot read '{word}'; settings are written key=value (see alb --help)")
        values[key.removeprefix("--")] = value if equals else next(words, "")
    return parse(schema, values)
