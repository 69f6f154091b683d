"""A refusal that a key settles: the input can be read in more than one way."""

import re
import shlex
import subprocess
import sys
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any, NamedTuple

from alb.core.errors import InputError


class Reading(NamedTuple):
    condition: str  # it follows the word "If"
    keys: Mapping[str, str]  # as on the command line


class DoubtError(InputError):
    def __init__(self, question: str, readings: Sequence[Reading] = (), titles: Mapping[str, str] = {}) -> None:
        """The likeliest reading comes first. `titles` has the header of each column that the keys give by letter."""
        super().__init__(question)
        self.question, self.readings, self.titles = question, list(readings), titles
        self.path: Any = Path()  # with `settings`, what was being read; whoever knows them fills them in
        self.settings: Mapping[str, Any] = {}
        self.in_case_file = False

    def __str__(self) -> str:
        ways = (f"  If {each.condition}, add {as_command(as_words(each.keys))}" for each in self.readings)
        return "\n".join([self.question, *ways])

    def at(self, place: object) -> "DoubtError":
        self.question = f"{place}: {self.question}"
        return self


def as_words(keys: Mapping[str, str]) -> list[str]:
    return [f"{key}={value}" for key, value in keys.items()]


def as_command(words: Sequence[str]) -> str:
    """Double quotes work in cmd.exe too, so they are used wherever no shell expands anything inside them."""

    def quoted(word: str) -> str:
        if re.fullmatch(r"[\w@%+=:./-]+", word):
            return word
        if sys.platform == "win32":  # there a single quote is an ordinary character; the space makes Python quote
            return '"' + subprocess.list2cmdline([f" {word}"])[2:]
        return shlex.quote(word) if re.search(r"""["$`!]|\\\\|\\$""", word) else f'"{word}"'

    return " ".join(map(quoted, words))
