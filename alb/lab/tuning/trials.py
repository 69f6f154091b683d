"""Runs a study's trials. Only this process talks to Optuna; workers just solve."""

from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import FIRST_COMPLETED, Future, wait
from typing import Any

import optuna
from optuna.distributions import CategoricalDistribution, IntDistribution
from optuna.trial import TrialState

from alb.core.errors import first_line
from alb.lab.processes import Workers
from alb.lab.tuning.bench import Bench
from alb.lab.tuning.space import Space


def run_trials(
    study: Any,
    space: Space,
    bench: Bench,
    seeds: Sequence[int],
    total: int,
    workers: Workers,
    on_end: Callable[[Any], None],
) -> None:
    """Until the study has `total` trials. Each reports its mean loss after every seed, and may be pruned there."""
    active: dict[Future[Any], tuple[Any, list[float]]] = {}

    def advance(trial: Any, means: list[float]) -> None:
        if len(means) == len(seeds):
            on_end(study.tell(trial, means[-1]))
        elif means and trial.should_prune():
            on_end(study.tell(trial, state=TrialState.PRUNED))
        else:
            active[bench.start(workers, trial.params, seeds[len(means)])] = trial, means

    def collect() -> None:
        for future in wait(active, return_when=FIRST_COMPLETED).done:
            trial, means = active.pop(future)
            if error := future.exception():
                trial.set_user_attr("error", f"{type(error).__name__}: {first_line(error)}")
                on_end(study.tell(trial, state=TrialState.FAIL))
                continue
            before = means[-1] * len(means) if means else 0.0
            means.append((before + bench.mean_loss(future.result())) / (len(means) + 1))
            trial.report(means[-1], len(means) - 1)
            advance(trial, means)

    for trial, means in _open_trials(study, total):
        for name, distribution in space.items():
            _suggest(trial, name, distribution)
        advance(trial, means)
        while len(active) >= workers.count:
            collect()
    while active:
        collect()


def _open_trials(study: Any, total: int) -> Iterator[tuple[Any, list[float]]]:
    """First those that an earlier command left unfinished, from the seed that they had reached."""
    begun = [frozen for frozen in study.trials if frozen.state != TrialState.WAITING]
    for frozen in begun:
        if frozen.state == TrialState.RUNNING:
            trial = optuna.Trial(study, frozen._trial_id)  # Optuna has no public way back into a trial
            yield trial, [mean for _, mean in sorted(frozen.intermediate_values.items())]
    for _ in range(total - len(begun)):
        yield study.ask(), []


def _suggest(trial: Any, name: str, distribution: Any) -> None:
    if isinstance(distribution, CategoricalDistribution):
        trial.suggest_categorical(name, distribution.choices)
    else:
        suggest = trial.suggest_int if isinstance(distribution, IntDistribution) else trial.suggest_float
        suggest(name, distribution.low, distribution.high, log=distribution.log)
