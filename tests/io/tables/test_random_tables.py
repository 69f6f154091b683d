"""A random line in a random form is read exactly, or refused with a command that reads it exactly.

`python -m tests.io.tables.test_random_tables COUNT` prints how many are read at once.
"""

import contextlib
import shlex
import sys
import tempfile
from collections import Counter
from itertools import islice
from pathlib import Path

from hypothesis import Phase, example, given, settings
from hypothesis import strategies as st

from alb.cli.asking import refusal
from alb.cli.config import load, overrides_from
from alb.core.errors import InputError
from alb.io.case_file import setting_from
from alb.io.doubts import DoubtError
from alb.io.sources import nested, read_case
from tests.io.tables.random_tables import CLEAN, saved

MOST_TRIES = 300
UNCALCULATED = "refused, since a formula has no result"
_OF_THE_LINE = {"demand", "workers"}


def is_exact(case, line):
    table = case.table
    place = {task: number for number, task in enumerate(table.tasks)}
    arcs = {(place[first], then) for then, firsts in enumerate(table.lists["predecessors"]) for first in firsts}
    takt = int(case.settings.get("cycle_time") or 0)
    stated = line.unit in (None, table.unit) and line.takt in (None, takt)
    return table.numbers == line.numbers and arcs == line.arcs and stated


def run(arguments):
    keys = dict(word.split("=", 1) for word in arguments[1:])
    return read_case(arguments[0], nested(keys) | {key: setting_from(keys[key]) for key in keys.keys() & _OF_THE_LINE})


def right_command(arguments, line):
    """The words that read the line exactly, found as a user would who tries what each refusal prints."""
    commands = [arguments]
    for command in islice(commands, MOST_TRIES):
        try:
            if is_exact(run(command), line):
                return command
        except DoubtError as doubt:
            printed = (shlex.split(text)[1:] for text in refusal(doubt, command).splitlines() if text[:6] == "  alb ")
            commands += [each for each in printed if set(each) not in map(set, commands)]
        except InputError:
            continue
    return None


def outcome(seed):
    line = saved(seed)
    with tempfile.TemporaryDirectory() as folder, contextlib.chdir(folder):
        for name, content in line.files.items():
            Path(name).write_bytes(content)
        arguments = [next(iter(line.files)), *line.keys]
        try:
            return "read at once" if is_exact(run(arguments), line) else "misread"
        except InputError:
            if CLEAN.issuperset(line.forms):
                return "stopped although it is clean"
        if not (command := right_command(arguments, line)):
            return UNCALCULATED if "formula" in line.forms else "refused with no command that reads it"
        keys = load(overrides_from(command))  # as the command line parses it
        return "read by a printed command" if is_exact(read_case(keys["case"], keys), line) else "misread"


@settings(max_examples=25, phases=[Phase.explicit, Phase.generate])
@example(12412)  # pasted names, each followed by a time and positions
@example(101858)  # tasks across, in a table that is as wide as it is long
@given(st.integers(0, 10**6))
def test_each_is_read_exactly_at_once_or_by_a_printed_command(seed):
    assert outcome(seed).startswith(("read", UNCALCULATED)), saved(seed).forms


if __name__ == "__main__":
    seeds = range(100_000, 100_000 + int(sys.argv[1]))
    kinds = (
        "Clean"
        if CLEAN.issuperset(forms := saved(seed).forms)
        else "English"
        if "English" in forms
        else "Other languages"
        for seed in seeds
    )
    tally = Counter(zip(kinds, map(outcome, seeds), strict=True))
    for (kind, words), count in sorted(tally.items()):
        print(f"{kind}, {words}: {count:,}")
    sys.exit(any(not words.startswith(("read", UNCALCULATED)) for _, words in tally))
