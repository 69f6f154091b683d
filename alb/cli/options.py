"""`key=value` words for the commands whose few settings need no Hydra."""

from typing import TypeVar

from alb.core.errors import InputError
from alb.core.schema import parse

Schema = TypeVar("Schema")


def options_from(arguments: list[str], schema: type[Schema]) -> Schema:
    """`--port 80` and `--port=80` are read as `port=80`."""
    values, words = {}, iter(arguments)
    for word in words:
        key, equals, value = word.partition("=")
        if not equals and not word.startswith("--"):
            raise InputError(f"cannot read '{word}'; settings are written key=value (see alb --help)")
        values[key.removeprefix("--")] = value if equals else next(words, "")
    return parse(schema, values)
