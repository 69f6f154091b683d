"""What the command line does with a doubt: print a whole command for each reading, or in a terminal, ask."""

import itertools
import re
import sys
from collections.abc import Callable, Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any

from alb.core.errors import InputError
from alb.core.schema import merged
from alb.io.case_writer import write_case_file
from alb.io.doubts import DoubtError, Reading, as_command, as_words
from alb.io.sources import ALIASES, nested, read_data
from alb.report.terminal import warn

MOST_COMMANDS = 12
MOST_BYTES_READ_AGAIN = 100_000


def settled(command: Callable[[list[str]], int], arguments: list[str], may_ask: bool) -> int:
    try:
        return command(arguments)
    except DoubtError as doubt:
        if not (may_ask and sys.stdin and sys.stdin.isatty() and sys.stdout.isatty() and sys.stderr.isatty()):
            raise InputError(refusal(doubt, arguments)) from None
        answers = _interview(doubt, arguments)
    arguments = _with_keys(arguments, answers)
    warn(f"Running: {as_command(['alb', *arguments])}\n")
    return command(arguments)


def refusal(doubt: DoubtError, arguments: list[str]) -> str:
    """A reading may lead to another doubt. That is put now too, so that each command works as it is pasted."""
    questions, readings = [doubt.question], list(doubt.readings)
    place = 0 if doubt.path.stat().st_size <= MOST_BYTES_READ_AGAIN else len(readings)
    while place < len(readings):
        first = readings[place]
        further = _next_doubt(doubt, first.keys)
        joined = [
            Reading(f"{first.condition}, and {each.condition}", {**first.keys, **each.keys})
            for each in (further.readings if further else ())
        ]
        new = all(each.keys != first.keys for each in joined)
        if further and len(joined) > 1 and new and len(readings) + len(joined) <= MOST_COMMANDS + 1:
            readings[place : place + 1] = joined
            questions.append(further.question.replace(f"{doubt.path}: ", "Also: ", 1))
        else:
            place += 1
    ways = (f"If {each.condition}:\n  {as_command(['alb', *_with_keys(arguments, each.keys)])}" for each in readings)
    return "\n".join([*dict.fromkeys(questions), "", *ways])


def _next_doubt(doubt: DoubtError, keys: Mapping[str, str]) -> DoubtError | None:
    try:
        read_data(doubt.path, merged(doubt.settings, nested(keys)), doubt.in_case_file)
    except InputError as error:
        return error if isinstance(error, DoubtError) else None
    return None


def _interview(first: DoubtError, arguments: list[str]) -> dict[str, str]:
    answers: dict[str, str] = {}
    titles: dict[str, str] = {}
    doubt: DoubtError | None = first
    while doubt:
        choices = {str(number): each for number, each in enumerate(doubt.readings, 1)}
        warn("\n".join([doubt.question, *(f"  {number}. If {each.condition}" for number, each in choices.items())]))
        while (reply := _prompt("Type a number, or press Enter to stop: ")) not in choices:
            if not reply:
                raise InputError(refusal(doubt, _with_keys(arguments, answers)))
        answers |= choices[reply].keys
        titles |= doubt.titles
        doubt = _next_doubt(first, answers)
    _offer_case_file(first.path, merged(first.settings, nested(_by_title(answers, titles))))
    return answers


def _offer_case_file(table: Path, settings: Mapping[str, Any]) -> None:
    names = itertools.chain([table.stem], (f"{table.stem}-{number}" for number in itertools.count(2)))
    path = next(path for name in names if not (path := table.with_name(f"{name}.yaml")).exists())
    if _prompt(f"Save these answers as {path}? [y/N] ").lower() in ("y", "yes"):
        try:
            write_case_file(path, table, _with_takt(table, settings))
            warn(f"Saved. Next time, run: {as_command(['alb', str(path)])}")
        except OSError as error:
            warn(f"{path} cannot be written: {error.strerror}")


def _with_takt(table: Path, settings: Mapping[str, Any]) -> Mapping[str, Any]:
    """A case file states the whole question, so it gets a takt that the table has supplied."""
    with suppress(InputError):
        return {"cycle_time": read_data(table, settings).settings.get("cycle_time"), **settings}
    return settings


def _by_title(keys: Mapping[str, str], titles: Mapping[str, str]) -> dict[str, str]:
    """A header still means its column after another column has been inserted, which a letter does not."""

    def spelled(value: str) -> str:
        return re.sub(r"(?<![^,(\[+*/:])[A-Z]{1,3}(?![^,)\]+*/:])", lambda word: titles.get(word[0], word[0]), value)

    return {key: spelled(value) if key.startswith("columns.") else value for key, value in keys.items()}


def _prompt(text: str) -> str:
    print(text, end="", file=sys.stderr, flush=True)
    return sys.stdin.readline().strip()


def _with_keys(arguments: list[str], keys: Mapping[str, str]) -> list[str]:
    def replaced(word: str) -> bool:
        key, sign, _ = word.lstrip("+").partition("=")
        return bool(sign) and ALIASES.get(key, key) in keys

    return [*itertools.filterfalse(replaced, arguments), *as_words(keys)]
