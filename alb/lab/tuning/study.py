"""A study from start to finish. It lives in a folder, from which the same command resumes it."""

import dataclasses
from collections.abc import Iterator, Mapping, Sequence
from contextlib import closing, contextmanager
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Annotated, Any

import msgspec
import optuna
from filelock import FileLock, Timeout
from optuna.trial import TrialState

from alb import algorithms
from alb.algorithms.provenance import Code, attributes_of, code_of
from alb.core.errors import InputError, listing
from alb.io.atomic import writing_to
from alb.io.doubts import as_command
from alb.lab.document import number
from alb.lab.indicators import POOLED
from alb.lab.job import Job, short_hash
from alb.lab.processes import Jobs, Workers
from alb.lab.sweep import validated
from alb.lab.task import Task, slug
from alb.lab.tuning.bench import Bench
from alb.lab.tuning.findings import Findings
from alb.lab.tuning.journal import open_journal
from alb.lab.tuning.mirror import Mirror
from alb.lab.tuning.space import STOP_RULES, Space, choices_of, inside, size_of, space_of
from alb.lab.tuning.trials import run_trials
from alb.report.figures import counted
from alb.report.folder import replace_files
from alb.report.terminal import say

_Several = Annotated[int, msgspec.Meta(ge=1, le=100_000)]


@dataclass(frozen=True)
class TuneSettings:
    trials: _Several = 50  # in all, over every resumption
    seeds: _Several = 3  # that each trial runs on, from `seed`
    test_seeds: _Several = 10  # that tuning does not see
    jobs: Jobs = 1  # trials at a time


@dataclass(frozen=True)
class Tuning:
    cases: Sequence[Task]  # one algorithm's baseline settings on each instance
    seeds: Sequence[int]
    space: Space
    by_time: bool  # the budget is `time_limit`, not evaluations
    settings: TuneSettings

    @classmethod
    def of(cls, tasks: Sequence[Task], space: Mapping[str, Any], fixed: set[str], settings: TuneSettings) -> "Tuning":
        """From a sweep over instances and seeds. `fixed` names the parameters that the user set."""
        tasks = list(map(_with_its_parameters, validated(tasks)))
        job, baseline = tasks[0].job, tasks[0].config["algo"]
        if job.outputs.rerun:
            raise InputError("rerun=true is for a sweep; to begin a study anew, give it another folder with out=")
        if any(_method(task.job) != _method(job) for task in tasks):
            raise InputError("tune one algorithm, with one set of parameters, at a time")
        if len({dataclasses.replace(task.job.limits, seed=0) for task in tasks}) > 1:
            raise InputError("every run of a study has the same limits; give one time_limit, threads and memory_limit")
        for instance in (task.job.instance for task in tasks):
            if refusal := algorithms.refusal(job.algorithm, type(instance)):
                raise InputError(f"algo={job.algo_name} cannot be tuned on {instance.case.name}: {refusal}")
        seeds = sorted({task.job.limits.seed for task in tasks})
        return cls(
            [task for task in tasks if task.job.limits.seed == seeds[0]],
            seeds if len(seeds) > 1 else range(seeds[0], seeds[0] + settings.seeds),
            space_of({name: entry for name, entry in space.items() if name not in fixed}, baseline),
            job.limits.time_limit is not None and not any(baseline.get(name) for name in fixed & {*STOP_RULES}),
            settings,
        )

    @cached_property
    def code(self) -> Code:
        """Of the baseline, the instances, and the operators among the choices."""
        first, outside = self.cases[0], [kind for case in self.cases for kind in case.job.instance.outside_code]
        return code_of(first.job.algorithm, outside, *choices_of(self.space, first.config["algo"]))

    @cached_property
    def key(self) -> str:
        """Trials are comparable only under one key, so another setup or code is another study."""
        cases = [[case.job.key, case.listing and case.listing.ub] for case in self.cases]
        return short_hash([cases, list(self.seeds), repr(self.space), self.by_time, str(self.code)])[:12]

    @property
    def trials(self) -> int:
        """No set of parameters is tried twice."""
        return int(min(self.settings.trials, size_of(self.space)))

    @property
    def title(self) -> str:
        names = dict.fromkeys(case.job.instance.case.name for case in self.cases)
        return f"{self.cases[0].job.algo_name} on {listing(names, 3)}"

    @property
    def folder(self) -> Path:
        out = self.cases[0].job.outputs.out
        return Path("studies", f"{slug(self.title)}_{self.key}") if out is None else Path(out).expanduser()

    @property
    def tuned_name(self) -> str:
        return f"{slug(self.cases[0].job.algo_name)}-tuned"

    @property
    def usage(self) -> str:
        case = self.cases[0].config["case"]
        named = case if isinstance(case, str) else "FILE"
        return as_command(["alb", "--config-dir", str(self.folder), f"algo={self.tuned_name}", f"case={named}"])


def _method(job: Job) -> list[object]:
    return [type(job.algorithm), algorithms.parameters(job.algorithm), str(job.code)]


def _with_its_parameters(task: Task) -> Task:
    """An algorithm that came as an object has its baseline in its fields, and not in the config."""
    config = task.config["algo"]
    if isinstance(config[algorithms.TARGET], str):
        return task
    keys, held = algorithms.keys_of(config), attributes_of(task.job.algorithm)
    own = {name: value for name, value in held if name in keys and isinstance(value, str | int | float | None)}
    return dataclasses.replace(task, config={**task.config, "algo": own | config})


def tune(tuning: Tuning) -> Findings | None:
    """None if no trial ran to its end."""
    tuning.code.refuse_outdated()
    with _opened(tuning) as study, closing(Workers(tuning.settings.jobs)) as workers:
        bench = _bench(study, tuning, workers)
        say(f"Tuning {tuning.title}: {tuning.trials} trials, {len(tuning.seeds)} seeds, {bench.budget} a run")
        if tuning.trials < tuning.settings.trials:
            say(f"The search space has room for only {counted(tuning.trials, 'trial')}, so it is tried in full.")
        if any(reference.source == POOLED for reference in bench.references):
            say("Where no reference is known, the baseline's runs are pooled as one. A loss of 0 is then not optimal.")
        facts = {"algo": tuning.cases[0].job.algo_name, "budget": bench.budget, "seeds": list(tuning.seeds)}
        mirror = Mirror(tuning.cases[0].job, tuning.code, tuning.key, f"tune {tuning.title}", facts)
        try:
            findings = _search(study, tuning, bench, workers, mirror)
            files = {} if findings is None else findings.files()
        except BaseException as error:
            mirror.close("KILLED" if isinstance(error, KeyboardInterrupt) else "FAILED", {}, {})
            raise
        if findings is None:
            mirror.close("FAILED", {}, {})
            return None
        config = {f"{tuning.tuned_name}.yaml": findings.config}
        replace_files(tuning.folder / "algo", config)
        replace_files(tuning.folder, files)
        mirror.close("FINISHED", findings.metrics, files | config)
        return findings


@contextmanager
def _opened(tuning: Tuning) -> Iterator[Any]:
    optuna.logging.set_verbosity(optuna.logging.ERROR)
    folder = tuning.folder
    with writing_to(f"out={folder}"):
        folder.mkdir(parents=True, exist_ok=True)
    try:
        held = FileLock(folder / ".lock", timeout=0).acquire()
    except Timeout:
        raise InputError(f"{folder} is being tuned by another process; jobs=N runs trials in parallel") from None
    with held:
        study = optuna.create_study(storage=open_journal(folder), study_name=tuning.key, load_if_exists=True)
        # With the first seed again, a resumed study would repeat its first, random trials.
        study.sampler = optuna.samplers.TPESampler(seed=(tuning.seeds[0] + 7919 * len(study.trials)) % 2**32)
        yield study


def _bench(study: Any, tuning: Tuning, workers: Workers) -> Bench:
    if "bench" in study.user_attrs:
        return Bench.restored(tuning.cases, tuning.code, study.user_attrs["bench"])
    bench = Bench.calibrated(tuning.cases, tuning.seeds, tuning.by_time, workers, tuning.code)
    study.set_user_attr("bench", bench.as_json())
    return bench


def _search(study: Any, tuning: Tuning, bench: Bench, workers: Workers, mirror: Mirror) -> Findings | None:
    def on_end(trial: Any) -> None:
        mirror.add(trial)
        ended = sum(each.state.is_finished() for each in study.get_trials(deepcopy=False))
        detail = trial.user_attrs.get("error") or f"loss {number(trial.value)}%"
        if trial.state == TrialState.PRUNED:
            detail += f" after {len(trial.intermediate_values)} of {len(tuning.seeds)} seeds"
        say(f"[{ended}/{tuning.trials}] trial {trial.number}: {trial.state.name.lower()}, {detail}")

    if not study.trials:
        study.enqueue_trial(inside(tuning.space, tuning.cases[0].config["algo"]))
    for trial in study.trials:
        if trial.state.is_finished():
            mirror.add(trial)
    run_trials(study, tuning.space, bench, tuning.seeds, tuning.trials, workers, on_end)
    if not study.get_trials(states=[TrialState.COMPLETE]):
        return None
    best, first = study.best_trial, max(tuning.seeds) + 1
    unseen = range(first, first + tuning.settings.test_seeds)
    held_out = {}
    for name, label, parameters in (("baseline", "baseline", {}), ("tuned", f"trial {best.number}", best.params)):
        attribute = f"{label} on {len(unseen)} unseen seeds"
        if attribute not in study.user_attrs:
            say(f"Running {label} on {len(unseen)} unseen seeds")
            futures = [bench.start(workers, parameters, seed) for seed in unseen]
            study.set_user_attr(attribute, [bench.losses(future.result()) for future in futures])
        held_out[name] = study.user_attrs[attribute]
    title = f"Tuning of {tuning.title}"
    return Findings(title, tuning.folder, bench, tuning.space, study.trials, best, unseen, held_out)
