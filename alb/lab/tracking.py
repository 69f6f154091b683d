"""What MLflow gets from a run."""

import dataclasses
import json
import platform
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from functools import cache
from importlib.metadata import version
from pathlib import Path
from typing import Any

import alb
from alb import algorithms
from alb.core.result import WEIGHTED, Moment, Result
from alb.lab.indicators import Goal, measure
from alb.lab.job import RESULT_FILE, Job
from alb.lab.references import known_reference
from alb.lab.store import Entry, open_store
from alb.report.terminal import warn

_PACKAGES = ("numpy", "numba", "deap", "pyscipopt", "moocore", "hydra-core", "optuna", "mlflow")
_MOST_MOMENTS = 100


def track(job: Job, result: Result, folder: Path) -> None:
    """Log a result that is saved in the folder, unless `track=false`. A failure only warns."""
    if job.outputs.track:
        with tolerant(f"the result is safe in {folder / RESULT_FILE}"):
            open_store().log(job.outputs.experiment_name, entry_of(job, result, folder))


def track_failure(job: Job, error: str) -> None:
    if job.outputs.track:
        with tolerant("the job's error is in the summary"):
            tags = _tags(job) | {"alb.error": error[:2000]}
            entry = Entry(name=job.title, tags=tags, parameters=_parameters(job), status="FAILED")
            open_store().log(job.outputs.experiment_name, entry)


@contextmanager
def tolerant(consolation: str) -> Iterator[None]:
    """Tracking fails in as many ways as there are stores, and none of them may cost the work."""
    try:
        yield
    except Exception as error:
        warn(f"warning: tracking failed ({first_line(error)}); {consolation}")


def first_line(error: BaseException) -> str:
    return (str(error).strip().splitlines() or [type(error).__name__])[0][:300]


def entry_of(job: Job, result: Result, folder: Path) -> Entry:
    from alb.lab.plots import run_plot

    goal, reference = Goal.of(result.instance), known_reference(result.instance)
    points = goal.points(result.points)
    metrics = {"seconds": result.seconds, "evaluations": float(result.evaluations)}
    metrics |= {f"bound.{name}": float(value) for name, value in result.bounds.items()}
    tags = _tags(job) | {"alb.status": result.status, "alb.folder": str(folder.resolve())}
    files = {RESULT_FILE: (folder / RESULT_FILE).read_bytes()}
    if len(points):
        metrics |= dict(zip(goal.objectives, points.min(axis=0).tolist(), strict=True))
        metrics |= {WEIGHTED: float(goal.sums(points).min())} if goal.weights else {}
        files["front.png"] = run_plot(result, reference)
    if reference is not None:
        tags["alb.reference"] = reference.source
        files["reference.json"] = json.dumps(reference.as_json(goal)).encode()
    return Entry(
        name=job.title,
        tags=tags,
        parameters=_parameters(job) | {"time_limit": result.settings["time_limit"]},
        metrics=metrics | measure(points, goal, reference),
        series=_convergence(result.history) + _statistics(result),
        files=files,
        seconds=result.seconds,
        status="KILLED" if result.interrupted else "FINISHED",
    )


def algo_parameters(values: Mapping[str, Any]) -> dict[str, str]:
    return {f"algo.{name}": _text(value) for name, value in values.items()}


@cache
def versions() -> dict[str, str]:
    found = {"alb": alb.__version__, "python": platform.python_version()} | {name: version(name) for name in _PACKAGES}
    return {f"version.{name}": number for name, number in found.items()}


def _parameters(job: Job) -> dict[str, Any]:
    instance = job.instance
    own = {"algo": job.algo_name, "case": instance.case.name, "instance_hash": instance.fingerprint()}
    settings = {name: _text(value) for name, value in instance.stated_settings().items()}
    return settings | own | dataclasses.asdict(job.limits) | algo_parameters(algorithms.parameters(job.algorithm))


def _tags(job: Job) -> dict[str, str]:
    return {"alb.kind": "run", "alb.key": job.key, **versions()}


def _text(value: Any) -> str:
    return value if isinstance(value, str) else json.dumps(value, ensure_ascii=False)


def _convergence(history: list[Moment]) -> list[tuple[str, float, int, float]]:
    """Steps are evaluations. They must rise, or MLflow takes the worst value of a step for the latest."""
    stride = len(history) // _MOST_MOMENTS + 1
    series, step = [], -1
    for moment in history[:-1:stride] + history[-1:]:
        step = max(moment.evaluations, step + 1)
        series += [(f"convergence.{name}", value, step, moment.seconds) for name, value in moment.best.items()]
    return series


def _statistics(result: Result) -> list[tuple[str, float, int, float]]:
    """Steps are generations. The logbook holds no times, so that a seed repeats it; they follow the evaluations."""
    return [
        (
            f"logbook.{name}",
            value,
            int(record["generation"]),
            result.seconds * record["evaluations"] / result.evaluations,
        )
        for record in result.logbook
        for name, value in record.items()
        if name != "generation"
    ]
