"""`alb compare EXPERIMENT`: indicators, statistics and plots."""

from alb.cli import status
from alb.cli.options import options_from
from alb.lab.compare import CompareSettings, compare
from alb.lab.comparison_tables import medians
from alb.lab.job import Outputs
from alb.report.terminal import say, warn


def main(arguments: list[str]) -> int:
    named = bool(arguments) and not arguments[0].startswith(("out=", "--"))
    experiment = arguments[0].removeprefix("experiment_name=") if named else Outputs.experiment_name
    comparison = compare(experiment, options_from(arguments[named:], CompareSettings))
    for group in comparison.groups:
        say(f"{medians(group)}\n")
    for warning in comparison.warnings:
        warn(f"warning: {warning}")
    say(f"Saved {comparison.folder / 'report.html'}, with runs.csv, report.md, tables.tex and the figures beside it")
    return status.OK
