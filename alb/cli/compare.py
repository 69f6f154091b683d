"""`alb compare EXPERIMENT ...`: indicators, statistics and plots."""

import dataclasses
from collections.abc import Sequence
from itertools import takewhile

from alb.cli import status
from alb.cli.options import options_from
from alb.lab.compare import CompareSettings, Comparison, compare
from alb.lab.document import Grid
from alb.lab.job import usual_experiment
from alb.report.terminal import say, warn


def main(arguments: list[str]) -> int:
    keys = ("--", *(f"{field.name}=" for field in dataclasses.fields(CompareSettings)))
    names = list(takewhile(lambda word: not word.startswith(keys), arguments))
    experiments = [name.removeprefix("experiment_name=") for name in names] or [usual_experiment()]
    comparison = compare(experiments, options_from(arguments[len(names) :], CompareSettings))
    conclude(comparison, comparison.tables)
    return status.OK


def conclude(comparison: Comparison, tables: Sequence[Grid] = ()) -> None:
    say("\n  ".join(comparison.answer) + "\n")
    for table in tables:
        say(f"{table}\n")
    for note in comparison.notes:
        say(note)
    for warning in comparison.warnings:
        warn(f"warning: {warning}")
    say(f"Saved {comparison.folder / 'report.html'}, with runs.csv, report.md, tables.tex and the figures beside it")
