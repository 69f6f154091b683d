"""`alb tune algo=X case=Y trials=N`: Optuna."""

import dataclasses
from typing import Any

from alb.cli import status
from alb.cli.composing import Composer, as_plain, composing, is_place
from alb.cli.config import overrides_from
from alb.cli.grid import Grid, tasks_of
from alb.cli.hydra_settings import set_environment
from alb.cli.options import options_from
from alb.cli.sweep import JOB_FAILED
from alb.lab.tuning.findings import Findings
from alb.lab.tuning.study import TuneSettings, Tuning, tune
from alb.report.terminal import say, warn


def main(arguments: list[str]) -> int:
    if tuned(tuning_from(arguments)) is None:
        warn("error: every trial failed")
        return JOB_FAILED
    return status.OK


def tuned(tuning: Tuning) -> Findings | None:
    if findings := tune(tuning):
        say(f"\n{findings.parameters}\n\n{findings.verdict}")
        say(f"Saved {findings.folder / 'report.html'}. To use the result:\n  {tuning.usage}")
    return findings


def tuning_from(arguments: list[str]) -> Tuning:
    own_keys = tuple(f"{field.name}=" for field in dataclasses.fields(TuneSettings))
    settings = options_from([word for word in arguments if word.startswith(own_keys)], TuneSettings)
    overrides = overrides_from([word for word in arguments if not word.startswith(own_keys)], sweep=True)
    tasks = tasks_of([[each for each in overrides if not _is_of_space(each)]], grid := Grid("tune"))
    set_environment(grid.master)
    fixed = {each.partition("=")[0].removeprefix("++algo.") for each in overrides if each.startswith("++algo.")}
    return Tuning.of(tasks, space_from(overrides, tasks[0].config["algo_name"]), fixed, settings)


def space_from(overrides: list[str], algo_name: str) -> dict[str, Any]:
    """conf/tune/NAME.yaml, with the overrides' changes to it."""
    chosen = [algo_name, *(each.removeprefix("tune=") for each in overrides if each.startswith("tune="))][-1]
    changes = [each for each in overrides if _is_of_space(each) and each.startswith("++")]
    words = [*filter(is_place, overrides), f"+tune={chosen}", *changes]
    with composing():
        return as_plain(Composer(words).compose(words), algo_name, words)["tune"]


def _is_of_space(override: str) -> bool:
    return override.startswith(("tune=", "++tune.", "++tune="))
