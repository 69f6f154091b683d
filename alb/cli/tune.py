"""`alb tune algo=X case=Y trials=N`: Optuna."""

import dataclasses

from alb.cli import status
from alb.cli.config import load, overrides_from
from alb.cli.grid import tasks_of
from alb.cli.options import options_from
from alb.cli.sweep import JOB_FAILED
from alb.core.errors import InputError
from alb.lab.tuning.study import TuneSettings, Tuning, tune
from alb.report.terminal import say, warn


def main(arguments: list[str]) -> int:
    tuning = tuning_from(arguments)
    findings = tune(tuning)
    if findings is None:
        warn("error: every trial failed")
        return JOB_FAILED
    say(f"\n{findings.parameters}\n\n{findings.verdict}\nSaved {tuning.folder / 'report.html'}. To use the result:")
    say(f"  {tuning.usage}")
    return status.OK


def tuning_from(arguments: list[str]) -> Tuning:
    own_keys = tuple(f"{field.name}=" for field in dataclasses.fields(TuneSettings))
    settings = options_from([word for word in arguments if word.startswith(own_keys)], TuneSettings)
    overrides = overrides_from([word for word in arguments if not word.startswith(own_keys)], sweep=True)
    if any(each.startswith("hydra/launcher") for each in overrides):
        raise InputError("alb tune has no launcher; jobs=N runs trials in parallel")
    of_space = [each for each in overrides if each.startswith(("tune=", "++tune.", "++tune="))]
    tasks = tasks_of([[each for each in overrides if each not in of_space]])
    chosen = [each.removeprefix("tune=") for each in of_space if each.startswith("tune=")]
    space = load(
        [
            *(each for each in overrides if each.startswith("hydra.searchpath=")),
            f"+tune={chosen[-1] if chosen else tasks[0].job.algo_name}",
            *(each for each in of_space if each.startswith("++")),
        ]
    )["tune"]
    fixed = {each.partition("=")[0].removeprefix("++algo.") for each in overrides if each.startswith("++algo.")}
    return Tuning.of(tasks, space, fixed, settings)
