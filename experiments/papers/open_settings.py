"""Optuna chooses the settings that a paper leaves open. Its choices stand in conf/experiment/."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from statistics import fmean
from typing import Any

import optuna

from alb.core.errors import InputError
from alb.lab.document import as_csv, number
from alb.lab.indicators import Goal, Reference
from alb.lab.tuning.bench import loss
from alb.report.folder import replace_files
from alb.report.terminal import say
from experiments.papers.protocol import Reproduction

_FIRST_SEED = 1001  # the verdicts use seeds from 1


@dataclass(frozen=True)
class OpenSettings:
    experiment: str
    cases: Sequence[str]
    choices: Mapping[str, Sequence[Any]]  # the first trial takes the first of each
    trials: int
    seeds: int


_STUDIES = {
    "conveyor": (
        OpenSettings(
            "conveyor-hga",
            ("conveyor6", "conveyor4", "conveyor16b", "conveyor48"),
            {
                "population": (1000, 500, 200),
                "tournament": (2, 3, 5),
                "phase_stall": ("[30,300,300]", "[10,100,300]", "[100,100,100]"),
                "crossover_rate": (0.85, 0.7, 0.98),
                "mutation_rate": (0.2, 0.15, 0.05),
                "elite": (0, 0.02),
            },
            trials=12,
            seeds=2,
        ),
        OpenSettings(
            "conveyor-sa",
            ("conveyor48",),
            {"first_heat": (0.3, 0.1, 0.03, 1), "last_heat": (0.005, 0.02, 0.001), "exchange": (50, 10, 3, 200)},
            trials=14,
            seeds=2,
        ),
    ),
    "helpers": (
        OpenSettings(
            "helpers-rkga",
            ("helpers12_1", "helpers21", "helpers32"),
            {
                "select": ("selRank", "selShuffled"),
                "survive": ("selBest", "selRank"),
                "pressure": (2, 1.2, 4),
                "stall_tolerance": (0.0001, 0.001),
            },
            trials=12,
            seeds=2,
        ),
    ),
    "uline": (
        OpenSettings("uline-nsga2", ("uline10", "uline20"), {"tournament": (2, 1, 3, 5, 10)}, trials=8, seeds=3),
        OpenSettings(
            "uline-mopso",
            ("uline10", "uline20"),
            {"divisions": (10, 3, 5, 30), "mutation_rate": (0.5, 0, 0.1, 1)},
            trials=16,
            seeds=3,
        ),
    ),
}


def choose_settings(reproduction: Reproduction) -> None:
    """The sampler is seeded and finished runs are read, so a study that was stopped goes on where it was."""
    if reproduction.paper not in _STUDIES:
        raise InputError(f"only these papers have settings to choose: {', '.join(_STUDIES)}")
    optuna.logging.set_verbosity(optuna.logging.ERROR)
    for settings in _STUDIES[reproduction.paper]:
        study = _study(reproduction, settings)
        rows = ([trial.number, trial.value, *map(trial.params.get, settings.choices)] for trial in study.trials)
        table = as_csv(["trial", "loss", *settings.choices], rows)
        replace_files(reproduction.folder, {f"{settings.experiment}-trials.csv": table})
        say(f"\nBest for {settings.experiment}, {number(study.best_value)}% behind auto: {study.best_params}\n")


def _study(reproduction: Reproduction, settings: OpenSettings) -> Any:
    best = reproduction.run({case: (f"case={case} {reproduction.auto}", 1) for case in settings.cases})
    goals = {case: Goal.of(result.instance) for case, (result,) in best.items()}
    references = {case: Reference(goals[case].points(result.points), "auto") for case, (result,) in best.items()}

    def mean_loss(trial: Any) -> float:
        chosen = [f"algo.{name}={trial.suggest_categorical(name, each)}" for name, each in settings.choices.items()]
        words = " ".join([f"experiment={settings.experiment}", *chosen])
        runs = reproduction.run({case: (f"case={case} {words}", settings.seeds) for case in goals}, _FIRST_SEED)
        return fmean(
            loss(goal.points(run.points), goal, references[case]) for case, goal in goals.items() for run in runs[case]
        )

    study = optuna.create_study(sampler=optuna.samplers.TPESampler(seed=0, n_startup_trials=5))
    study.enqueue_trial({name: choices[0] for name, choices in settings.choices.items()})
    study.optimize(mean_loss, 2 if reproduction.quick else settings.trials)
    return study
