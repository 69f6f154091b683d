"""A random line in a random form is read exactly, or refused with a command that reads it exactly.

`python -m tests.io.tables.test_random_tables COUNT` prints how many are read at once.
"""

import contextlib
import shlex
import sys
import tempfile
from collections import Counter
from pathlib import Path

from hypothesis import example, given, settings
from hypothesis import strategies as st

from alb.cli.asking import refusal
from alb.cli.config import load, overrides_from
from alb.core.errors import InputError
from alb.io.doubts import DoubtError
from alb.io.sources import nested, read_case
from tests.io.tables.random_tables import saved


def is_exact(case, line):
    table = case.table
    place = {task: number for number, task in enumerate(table.tasks)}
    arcs = {(place[first], then) for then, firsts in enumerate(table.lists["predecessors"]) for first in firsts}
    return table.numbers == {"time": tuple(line.times)} and arcs == line.arcs


def run(arguments):
    return read_case(arguments[0], nested(dict(word.split("=", 1) for word in arguments[1:])))


def right_command(arguments, line, depth=0):
    """The words that read the line exactly, found as a user would who tries what each refusal prints."""
    try:
        return arguments if is_exact(run(arguments), line) else None
    except DoubtError as doubt:
        printed = [shlex.split(text)[1:] for text in refusal(doubt, arguments).splitlines() if text[:6] == "  alb "]
    except InputError:
        return None
    found = (right_command(command, line, depth + 1) for command in printed if depth < 3)
    return next(filter(None, found), None)


def outcome(seed):
    line = saved(seed)
    with tempfile.TemporaryDirectory() as folder, contextlib.chdir(folder):
        for name, content in line.files.items():
            Path(name).write_bytes(content)
        arguments = [next(iter(line.files)), *line.keys]
        with contextlib.suppress(InputError):
            return "read at once" if is_exact(run(arguments), line) else "misread"
        if not (command := right_command(arguments, line)):
            return "refused with no command that reads it"
        keys = load(overrides_from(command))  # as the command line parses it
        return "read by a printed command" if is_exact(read_case(keys["case"], keys), line) else "misread"


@settings(max_examples=200)
@example(47180)  # a total in unknown words, below subtotals
@example(44993)  # tasks across, of which one is called N
@example(53961)  # a matrix on its own sheet passes for a table with lists
@example(32272)  # tasks across, whose lists give positions out of order
@example(36806)  # few different predecessors, out of order, under a foreign header
@given(st.integers(0, 10**6))
def test_each_is_read_exactly_at_once_or_by_a_printed_command(seed):
    assert outcome(seed).startswith("read"), saved(seed).forms


if __name__ == "__main__":
    seeds = range(100_000, 100_000 + int(sys.argv[1]))
    tally = Counter(("English" in saved(seed).forms, outcome(seed)) for seed in seeds)
    for (english, words), count in sorted(tally.items(), reverse=True):
        print(f"{'English' if english else 'Other languages'}, {words}: {count:,}")
    sys.exit(any(words == "misread" for _, words in tally))
