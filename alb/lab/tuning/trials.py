"""Runs a study's trials. Only this process talks to Optuna; workers just solve."""

from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import FIRST_COMPLETED, Future, wait
from itertools import count
from statistics import median
from typing import Any

import optuna
from optuna.distributions import CategoricalDistribution, IntDistribution
from optuna.trial import TrialState

from alb.core.errors import first_line
from alb.lab.processes import Workers
from alb.lab.tuning.bench import Bench
from alb.lab.tuning.space import Space

_FEWEST_RIVALS = 5  # whose median may prune a trial
_MOST_REPEATS = 10  # from the study's sampler, before a random one takes over


def run_trials(
    study: Any,
    space: Space,
    bench: Bench,
    seeds: Sequence[int],
    total: int,
    workers: Workers,
    on_end: Callable[[Any], None],
) -> None:
    """Until the study has `total` trials, which the space must have room for. Each may be pruned after any seed."""
    active: dict[Future[Any], tuple[Any, list[float]]] = {}

    def advance(trial: Any, means: list[float]) -> None:
        if len(means) == len(seeds):
            on_end(study.tell(trial, means[-1]))
        elif means and lags_behind(study, trial.number, means):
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

    for trial, means in _open_trials(study, space, total):
        for name, distribution in space.items():
            _suggest(trial, name, distribution)
        advance(trial, means)
        while len(active) >= workers.count:
            collect()
    while active:
        collect()


def lags_behind(study: Any, number: int, means: Sequence[float]) -> bool:
    """Optuna's MedianPruner would judge a trial by the best of its means so far, and not by the latest."""
    step, earlier = len(means) - 1, study.get_trials(deepcopy=False)[:number]
    rivals = [trial.intermediate_values[step] for trial in earlier if step in trial.intermediate_values]
    return len(rivals) >= _FEWEST_RIVALS and means[step] > median(rivals)


def _open_trials(study: Any, space: Space, total: int) -> Iterator[tuple[Any, list[float]]]:
    """First those that an earlier command left unfinished, from the seed that they had reached."""
    begun = [frozen for frozen in study.trials if frozen.state != TrialState.WAITING]
    for frozen in begun:
        if frozen.state == TrialState.RUNNING:
            trial = optuna.Trial(study, frozen._trial_id)  # Optuna has no public way back into a trial
            yield trial, [mean for _, mean in sorted(frozen.intermediate_values.items())]
    for _ in range(total - len(begun)):
        if not study.get_trials(deepcopy=False, states=[TrialState.WAITING]):
            study.enqueue_trial(_untried(study, space))
        yield study.ask(), []


def _untried(study: Any, space: Space) -> dict[str, Any]:
    """A sampler readily proposes what has been tried. It is asked in a copy, so that the study keeps no trace."""
    trials = study.get_trials(deepcopy=False)
    tried = [trial.params for trial in trials]
    rehearsal = optuna.create_study(sampler=study.sampler)
    rehearsal.add_trials(trials)
    for repeats in count():
        if repeats == _MOST_REPEATS:
            rehearsal.sampler = optuna.samplers.RandomSampler(seed=len(trials))
        if (proposal := rehearsal.ask(space).params) not in tried:
            break
    return proposal


def _suggest(trial: Any, name: str, distribution: Any) -> None:
    if isinstance(distribution, CategoricalDistribution):
        trial.suggest_categorical(name, distribution.choices)
    else:
        suggest = trial.suggest_int if isinstance(distribution, IntDistribution) else trial.suggest_float
        suggest(name, distribution.low, distribution.high, log=distribution.log)
