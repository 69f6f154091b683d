"""What MLflow gets from a run."""

import dataclasses
import json
import math
import platform
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from functools import cache
from importlib.metadata import version
from pathlib import Path
from typing import Any

from alb import algorithms
from alb.algorithms.provenance import Code
from alb.core.errors import first_line
from alb.core.result import Moment, Result
from alb.core.version import VERSION
from alb.io.results import RESULT_FILE
from alb.io.run_folder import PAGE
from alb.io.suites import Listing
from alb.lab.commits import commit_tags
from alb.lab.indicators import RELATIVE, Goal, measure
from alb.lab.job import Job
from alb.lab.references import reference_for
from alb.lab.store import Dataset, Entry, Store
from alb.lab.store.entry import Sketch, metric_key
from alb.lab.store.standby import Log, drawn, log_here
from alb.report.figures import best_values
from alb.report.terminal import warn

LISTING, SOURCE = "alb.suite", "alb.source"

_PACKAGES = ("numpy", "numba", "deap", "pyscipopt", "moocore", "hydra-core", "optuna", "mlflow")
_MOST_MOMENTS = 100


def track(job: Job, result: Result, folder: Path, listing: Listing | None = None, log: Log = log_here) -> bool:
    """Log a result that is saved in the folder, and say whether that worked. A failure only warns."""
    with tolerant(f"the result is safe in {folder / RESULT_FILE}"):
        log(job.outputs.experiment_name, entry_of(job, result, folder, listing))
        return True
    return False


def track_failure(job: Job, error: str) -> None:
    if job.outputs.track:
        with tolerant("the job's error is in the summary"):
            tags = _tags(job) | {"alb.error": error[:2000]}
            entry = Entry(
                name=job.title, tags=tags, parameters=_parameters(job), dataset=_dataset(job), status="FAILED"
            )
            log_here(job.outputs.experiment_name, entry)


@contextmanager
def tolerant(consolation: str) -> Iterator[None]:
    """Tracking fails in as many ways as there are stores, and none of them may cost the work."""
    try:
        yield
    except Exception as error:
        warn(f"warning: tracking failed ({first_line(error)}); {consolation}")


def entry_of(job: Job, result: Result, folder: Path, listing: Listing | None) -> Entry:
    measured = _measured(result, listing)
    metrics = {"seconds": result.seconds, "evaluations": float(result.evaluations)}
    metrics |= {f"bound.{name}": float(value) for name, value in result.bounds.items()}
    metrics |= best_floats(result)
    own = {"alb.status": result.status, "alb.folder": str(folder.resolve())}
    return Entry(
        name=job.title,
        tags={**_tags(job), **own, **measured.tags},
        parameters=_parameters(job) | {"time_limit": result.settings["time_limit"]},
        metrics={**metrics, **measured.metrics},
        series=_convergence(result.history) + _statistics(result),
        files={**_files(job, folder), **measured.files},
        sketch=measured.sketch,
        dataset=_dataset(job),
        seconds=result.seconds,
        status="KILLED" if result.interrupted else "FINISHED",
    )


def _files(job: Job, folder: Path) -> dict[str, bytes]:
    files = {RESULT_FILE: (folder / RESULT_FILE).read_bytes()}
    if job.outputs.report:
        from alb.report.page import without_plotly  # Jinja is slow to import

        files[PAGE] = without_plotly((folder / PAGE).read_bytes())
    return files


def best_floats(result: Result) -> dict[str, float]:
    return {name: float(value) for name, value in best_values(result).items()} if result.solutions else {}


def remeasure(store: Store, run: Any, result: Result, listing: Listing) -> None:
    """For a tracked run whose suite has new bounds or labels."""
    if run.data.tags.get(LISTING) != listing_tag(listing):
        measured = _measured(result, listing)
        amend(store, run, measured.metrics, {"alb.reference": "none", **measured.tags})
        store.attach(run.info.run_id, drawn(measured).files)


def amend(store: Store, run: Any, indicators: Mapping[str, float], tags: Mapping[str, str]) -> None:
    """MLflow cannot delete a metric, so a gap that no longer holds becomes NaN."""
    logged = run.data
    lapsed = [name for name, value in logged.metrics.items() if name.startswith(RELATIVE) and not math.isnan(value)]
    wanted = dict.fromkeys(lapsed, math.nan) | {metric_key(name): value for name, value in indicators.items()}
    metrics = {name: value for name, value in wanted.items() if logged.metrics.get(name) != value}
    tags = {name: value for name, value in tags.items() if logged.tags.get(name) != value}
    if metrics or tags:
        store.amend(run.info.run_id, metrics, tags)


def _measured(result: Result, listing: Listing | None) -> Entry:
    """The part of a run that depends on its reference."""
    goal, reference = Goal.of(result.instance), reference_for(result.instance, listing)
    tags = {LISTING: listing_tag(listing)} if listing else {}
    points, title, files = goal.points(result.points), f"{result.algo} on {result.instance.case.name}", {}
    sketch = Sketch(title, goal, points, reference, result.history, result.seconds) if result.solutions else None
    if reference is not None:
        tags["alb.reference"] = reference.source
        files["reference.json"] = json.dumps(reference.as_json(goal)).encode()
    return Entry(name="", tags=tags, metrics=measure(points, goal, reference), files=files, sketch=sketch)


def listing_tag(listing: Listing) -> str:
    return json.dumps(dataclasses.asdict(listing), ensure_ascii=False)


def listing_in(tags: Mapping[str, str]) -> Listing | None:
    return Listing(**json.loads(tags[LISTING])) if LISTING in tags else None


def code_tags(code: Code) -> dict[str, str]:
    return {"alb.code": str(code), **commit_tags(code), **versions()}


def algo_parameters(values: Mapping[str, Any]) -> dict[str, str]:
    return {f"algo.{name}": _text(value) for name, value in values.items()}


@cache
def versions() -> dict[str, str]:
    found = {"alb": VERSION, "python": platform.python_version()} | {name: version(name) for name in _PACKAGES}
    return {f"version.{name}": number for name, number in found.items()}


def _parameters(job: Job) -> dict[str, Any]:
    instance = job.instance
    own = {"algo": job.algo_name, "case": instance.case.name, "instance_hash": instance.fingerprint()}
    settings = {name: _text(value) for name, value in instance.stated_settings().items()}
    return settings | own | dataclasses.asdict(job.limits) | algo_parameters(algorithms.parameters(job.algorithm))


def _tags(job: Job) -> dict[str, str]:
    return {
        "alb.kind": "run",
        "alb.key": job.key,
        **code_tags(job.code),
        **({SOURCE: job.source} if job.source else {}),
    }


def _dataset(job: Job) -> Dataset:
    return Dataset.of(job.instance.case.name, job.instance.fingerprint())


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
