"""The MLflow store. This is the only module that imports MLflow, and only when a store is opened."""

import os
import sqlite3
import tempfile
import time
from collections.abc import Iterator, Mapping, Sequence
from contextlib import closing, contextmanager, suppress
from dataclasses import dataclass, field
from functools import cache
from importlib.metadata import version
from pathlib import Path
from typing import Any
from urllib.parse import unquote

from filelock import FileLock
from platformdirs import user_cache_dir

from alb.io.atomic import write_atomically

_SQLITE = "sqlite:///"

# The user's own values win. With MLflow's defaults a server that is down holds a run for minutes.
_ENVIRONMENT = {
    "MLFLOW_DISABLE_TELEMETRY": "true",
    "MLFLOW_MODEL_CATALOG_URI": "",
    "MLFLOW_DISABLE_AGENT_HINT": "true",
    "MLFLOW_SUPPRESS_PRINTING_URL_TO_STDOUT": "true",
    "MLFLOW_ENABLE_ARTIFACTS_PROGRESS_BAR": "false",
    "MLFLOW_LOGGING_LEVEL": "ERROR",
    "MLFLOW_HTTP_REQUEST_MAX_RETRIES": "2",
    "MLFLOW_HTTP_REQUEST_BACKOFF_FACTOR": "1",
    "MLFLOW_HTTP_REQUEST_TIMEOUT": "20",
}
# Makes the UI open an experiment at its runs, not at the traces of language models.
_EXPERIMENT_TAGS = {"mlflow.experimentKind": "custom_model_development"}
_LONGEST_VALUE = 6000  # of a parameter, in MLflow


@dataclass(frozen=True, kw_only=True)
class Entry:
    """All that one MLflow run holds."""

    name: str
    tags: Mapping[str, str]
    parameters: Mapping[str, Any] = field(default_factory=dict)
    metrics: Mapping[str, float] = field(default_factory=dict)
    series: Sequence[tuple[str, float, int, float]] = ()  # name, value, step, seconds from the start
    files: Mapping[str, bytes] = field(default_factory=dict)
    seconds: float = 0.0
    status: str = "FINISHED"


def tracking_uri() -> str:
    here = Path("mlflow.db").resolve().as_posix().replace("%", "%25").replace("?", "%3F")
    return os.environ.get("MLFLOW_TRACKING_URI") or _SQLITE + here


def sqlite_file(uri: str) -> Path | None:
    return Path(unquote(uri.removeprefix(_SQLITE).partition("?")[0])) if uri.startswith(_SQLITE) else None


def open_store() -> "Store":
    """The store of `MLFLOW_TRACKING_URI`, else the SQLite file in the working directory, made if need be."""
    return _open(tracking_uri())


def prepare(uri: str) -> None:
    """Set MLflow's environment and create a missing SQLite store: MLflow ruins one that two processes create."""
    for name, value in _ENVIRONMENT.items():
        os.environ.setdefault(name, value)
    path = sqlite_file(uri)
    if path is None or _has_content(path):
        return
    path.parent.mkdir(parents=True, exist_ok=True)
    with FileLock(f"{path}.lock"), tempfile.TemporaryDirectory() as scratch:
        if not _has_content(path):
            draft = Path(scratch, "draft.db")
            draft.write_bytes(_empty_store())
            with closing(sqlite3.connect(draft)) as database, database:
                database.execute("UPDATE experiments SET artifact_location = ?", [Path("mlruns/0").resolve().as_uri()])
            write_atomically(path, draft.read_bytes())


def _has_content(path: Path) -> bool:
    return path.exists() and path.stat().st_size > 0


def _empty_store() -> bytes:
    """Running MLflow's migrations takes seconds, so their outcome is kept for the next working directory."""
    kept = Path(user_cache_dir("alb"), f"mlflow-{version('mlflow')}.db")
    with suppress(OSError):
        return kept.read_bytes()
    from mlflow.store.tracking.sqlalchemy_store import SqlAlchemyStore

    with tempfile.TemporaryDirectory() as scratch:
        path = Path(scratch, "empty.db")
        SqlAlchemyStore(_SQLITE + path.as_posix(), scratch).engine.dispose()
        content = path.read_bytes()
    with suppress(OSError):
        kept.parent.mkdir(parents=True, exist_ok=True)
        write_atomically(kept, content)
    return content


@cache
def _open(uri: str) -> "Store":
    prepare(uri)
    return Store(uri)


class Store:
    def __init__(self, uri: str) -> None:
        from mlflow import MlflowClient

        self.client = MlflowClient(uri)
        self._experiments: dict[str, str] = {}

    def experiment_names(self) -> list[str]:
        return [experiment.name for experiment in self.client.search_experiments(max_results=50_000)]

    def runs(self, experiment: str, **tags: str) -> Iterator[Any]:
        """The experiment's runs that have these `alb.` tags, newest first. The values are ours, not users' text."""
        found = self.client.get_experiment_by_name(experiment)
        query = " and ".join(f"tags.`alb.{name}` = '{value}'" for name, value in tags.items())
        token = None
        while found is not None:
            page = self.client.search_runs([found.experiment_id], query, max_results=5000, page_token=token)
            yield from page
            if not (token := page.token):
                return

    def log(self, experiment: str, entry: Entry) -> str:
        """Add a whole run. It counts as running only for the moment that this takes."""
        from mlflow.entities import Metric, Param

        end = int(time.time() * 1000)
        start = end - int(entry.seconds * 1000)
        run_id = self.client.create_run(self._experiment(experiment), start, entry.tags, entry.name).info.run_id
        metrics = [Metric(name, value, end, 0) for name, value in entry.metrics.items()]
        metrics += [Metric(name, value, start + int(at * 1000), step) for name, value, step, at in entry.series]
        parameters = [Param(name, str(value)[:_LONGEST_VALUE]) for name, value in entry.parameters.items()]
        with self._closed_on_failure(run_id):
            self.client.log_batch(run_id, metrics, parameters, synchronous=True)
            self.attach(run_id, entry.files)
            if entry.status != "RUNNING":
                self.client.set_terminated(run_id, entry.status, end)
        return run_id

    def amend(self, run_id: str, metrics: Mapping[str, float], tags: Mapping[str, str] | None = None) -> None:
        from mlflow.entities import Metric, RunTag

        now = int(time.time() * 1000)
        self.client.log_batch(
            run_id,
            metrics=[Metric(name, value, now, 0) for name, value in metrics.items()],
            tags=[RunTag(name, value) for name, value in (tags or {}).items()],
            synchronous=True,
        )

    def attach(self, run_id: str, files: Mapping[str, bytes]) -> None:
        if files:
            with tempfile.TemporaryDirectory() as scratch:
                for name, content in files.items():
                    Path(scratch, name).write_bytes(content)
                self.client.log_artifacts(run_id, scratch)

    def fetch(self, run: Any, name: str) -> bytes:
        """A run's file, by the address that the run already holds: that saves a query for each."""
        from mlflow.store.artifact.artifact_repository_registry import get_artifact_repository

        repository = get_artifact_repository(run.info.artifact_uri, self.client.tracking_uri)
        with tempfile.TemporaryDirectory() as scratch:
            return Path(repository.download_artifacts(name, scratch)).read_bytes()

    def discard(self, run_id: str) -> None:
        """For a run whose process died while logging it. MLflow keeps it among the deleted runs."""
        self.client.set_terminated(run_id, "KILLED")
        self.client.delete_run(run_id)

    def _experiment(self, name: str) -> str:
        from mlflow.exceptions import MlflowException

        if name not in self._experiments:
            found = self.client.get_experiment_by_name(name)
            try:
                create = self.client.create_experiment
                self._experiments[name] = found.experiment_id if found else create(name, tags=_EXPERIMENT_TAGS)
            except MlflowException:
                if (found := self.client.get_experiment_by_name(name)) is None:
                    raise
                self._experiments[name] = found.experiment_id  # another process was quicker
        return self._experiments[name]

    @contextmanager
    def _closed_on_failure(self, run_id: str) -> Iterator[None]:
        try:
            yield
        except BaseException:
            with suppress(Exception):
                self.client.set_terminated(run_id, "FAILED")
            raise
