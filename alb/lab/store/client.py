"""A store, through MLflow's client."""

import os
import tempfile
import time
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from functools import cache, cached_property
from pathlib import Path
from typing import Any
from urllib.parse import unquote

from alb.lab.store import file
from alb.lab.store.entry import EXPERIMENT_TAGS, Entry, metric_key
from alb.report.terminal import warn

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


def tracking_uri() -> str:
    here = Path("mlflow.db").resolve().as_posix().replace("%", "%25").replace("?", "%3F")
    return os.environ.get("MLFLOW_TRACKING_URI") or _SQLITE + here


def sqlite_file(uri: str) -> Path | None:
    return Path(unquote(uri.removeprefix(_SQLITE).partition("?")[0])).resolve() if uri.startswith(_SQLITE) else None


def open_store() -> "Store":
    """The store of `MLFLOW_TRACKING_URI`, else the SQLite file in the working directory, made if need be."""
    prepare(uri := tracking_uri())
    return _store_at(uri)


def prepare(uri: str) -> None:
    """Set MLflow's environment, and have a SQLite store ready for use where it now is."""
    set_environment()
    if path := sqlite_file(uri):
        # A connection that stays open would outlive the file's deletion, and on Windows keep its folder from moving.
        os.environ.setdefault("MLFLOW_SQLALCHEMYSTORE_POOLCLASS", "NullPool")
        file.create(path)
        file.relocate(path)


def set_environment() -> None:
    """Before MLflow is imported, which reads some of it."""
    for name, value in _ENVIRONMENT.items():
        os.environ.setdefault(name, value)


@cache
def _store_at(uri: str) -> "Store":
    return Store(uri)


class Store:
    def __init__(self, uri: str) -> None:
        self._uri, self._file = uri, sqlite_file(uri)

    @cached_property
    def client(self) -> Any:
        from mlflow import MlflowClient

        return MlflowClient(self._uri)

    def experiment_names(self) -> list[str]:
        return [experiment.name for experiment in self.client.search_experiments(max_results=50_000)]

    def runs(self, experiment: str, **tags: str) -> Iterator[Any]:
        """The experiment's runs that have these `alb.` tags, newest first. The values are ours, not users' text."""
        found = self.client.get_experiment_by_name(experiment)
        query = " and ".join(f"tags.`alb.{name}` = '{value}'" for name, value in tags.items())
        token = None
        while found is not None and found.lifecycle_stage == "active":
            page = self.client.search_runs([found.experiment_id], query, max_results=5000, page_token=token)
            yield from page
            if not (token := page.token):
                return

    def log(self, experiment: str, entry: Entry) -> str:
        """Add a whole run. It counts as running only for the moment that this takes."""
        from mlflow.entities import Metric, Param

        end = int(time.time() * 1000)
        run_id = self.client.create_run(
            self._experiment(experiment), entry.start(end), entry.tags, entry.name
        ).info.run_id
        metrics = [Metric(*each) for each in entry.measurements(end)]
        with self._closed_on_failure(run_id):
            self.client.log_batch(run_id, metrics, [Param(*each) for each in entry.texts.items()], synchronous=True)
            self._name_instance(run_id, entry)
            self.attach(run_id, entry.files)
            if entry.status != "RUNNING":
                self.client.set_terminated(run_id, entry.status, end)
        return run_id

    def amend(self, run_id: str, metrics: Mapping[str, float], tags: Mapping[str, str] | None = None) -> None:
        from mlflow.entities import Metric, RunTag

        now = int(time.time() * 1000)
        self.client.log_batch(
            run_id,
            metrics=[Metric(metric_key(name), value, now, 0) for name, value in metrics.items()],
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

        if self._file:  # a copy that is read-only still holds its old addresses
            with suppress(OSError):
                return (file.artifacts_of(self._file, run.info.experiment_id, run.info.run_id) / name).read_bytes()
        repository = get_artifact_repository(run.info.artifact_uri, self.client.tracking_uri)
        with tempfile.TemporaryDirectory() as scratch:
            return Path(repository.download_artifacts(name, scratch)).read_bytes()

    def discard(self, run_id: str) -> None:
        """For a run whose process died while logging it. MLflow keeps it among the deleted runs."""
        self.client.set_terminated(run_id, "KILLED")
        self.client.delete_run(run_id)

    def is_deleted(self, experiment: str) -> bool:
        found = self.client.get_experiment_by_name(experiment)
        return found is not None and found.lifecycle_stage != "active"

    def free_name(self, experiment: str) -> None:
        """A deleted experiment holds on to its name, and only an active one can be renamed."""
        if self.is_deleted(experiment):
            number = self.client.get_experiment_by_name(experiment).experiment_id
            renamed = f"{experiment[:200]} (deleted {number})"
            self.client.restore_experiment(number)
            try:
                self.client.rename_experiment(number, renamed)
            finally:
                self.client.delete_experiment(number)
            warn(f"The experiment '{experiment}' had been deleted, so it begins anew. The old one is now '{renamed}'.")

    def _experiment(self, name: str) -> str:
        from mlflow.exceptions import MlflowException

        self.free_name(name)
        if (found := self.client.get_experiment_by_name(name)) is None:
            try:
                return self.client.create_experiment(name, tags=EXPERIMENT_TAGS)
            except MlflowException:
                if (found := self.client.get_experiment_by_name(name)) is None:  # unless another process was quicker
                    raise
        return found.experiment_id

    def _name_instance(self, run_id: str, entry: Entry) -> None:
        from mlflow.entities import Dataset, DatasetInput
        from mlflow.exceptions import MlflowException

        if entry.dataset:
            inputs = [DatasetInput(Dataset(*entry.dataset))]
            try:
                self.client.log_inputs(run_id, inputs)
            except MlflowException:  # two jobs brought the same new instance at once
                self.client.log_inputs(run_id, inputs)

    @contextmanager
    def _closed_on_failure(self, run_id: str) -> Iterator[None]:
        try:
            yield
        except BaseException:
            with suppress(Exception):
                self.client.set_terminated(run_id, "FAILED")
            raise
