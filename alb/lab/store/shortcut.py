"""Adds a run to a SQLite store without MLflow, whose import takes three times as long as a short run.

It writes the rows that MLflow would, which a test compares, and only into a schema that this test has passed on.
"""

import math
import re
import sqlite3
import uuid
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

from alb.lab.store.entry import EXPERIMENT_TAGS, Dataset, Entry
from alb.lab.store.file import artifacts_of, connected, local_path

KNOWN_SCHEMAS = {"f4a9b2c7d1e6"}  # MLflow 3.18

_PLAIN_KEY = re.compile(r"\w[\w.\- ]{0,249}")
_LONGEST_NAME, _LONGEST_TAG = 250, 8000


def append(path: Path, experiment: str, entry: Entry, end: int) -> str | None:
    """The new run's id. None if anything is out of the ordinary: MLflow then takes over, or says what is wrong."""
    measurements, run = entry.measurements(end), uuid.uuid4().hex
    keys = {*entry.tags, *entry.parameters, *(name for name, *_ in measurements)}
    if not (
        all(map(_PLAIN_KEY.fullmatch, keys))
        and all(math.isfinite(value) for _, value, *_ in measurements)
        and all(len(value) <= _LONGEST_TAG for value in entry.tags.values())
        and all(0 < len(name) <= _LONGEST_NAME for name in (experiment, entry.name))
    ):
        return None
    with connected(path) as database, database:
        database.execute("BEGIN IMMEDIATE")
        if not {each for (each,) in database.execute("SELECT version_num FROM alembic_version")} <= KNOWN_SCHEMAS:
            return None
        number, location, stage = _experiment(database, path, experiment, end)
        if stage != "active" or (root := local_path(location)) is None:
            return None
        folder = root.absolute() / run / "artifacts"
        folder.mkdir(parents=True)
        for name, content in entry.files.items():
            (folder / name).write_bytes(content)
        times = {"start_time": entry.start(end), "end_time": None if entry.status == "RUNNING" else end}
        place = {"experiment_id": number, "artifact_uri": folder.as_uri(), "lifecycle_stage": "active"}
        source = {"source_type": "UNKNOWN", "source_name": "", "entry_point_name": "", "source_version": ""}
        about = {"run_uuid": run, "name": entry.name, "status": entry.status, "user_id": "unknown"}
        _insert(database, "runs", [about | times | place | source])
        _insert(database, "tags", _pairs({**entry.tags, "mlflow.runName": entry.name}, run_uuid=run))
        _insert(database, "params", _pairs(entry.texts, run_uuid=run))
        metrics = [
            {"key": name, "value": value, "timestamp": time, "step": step, "is_nan": False, "run_uuid": run}
            for name, value, time, step in sorted(set(measurements), key=lambda each: each[::-1])
        ]
        _insert(database, "metrics", metrics)
        _insert(database, "latest_metrics", {metric["key"]: metric for metric in metrics}.values())
        if entry.dataset:
            link = {"source_type": "DATASET", "source_id": _dataset(database, number, entry.dataset)}
            link |= {"destination_type": "RUN", "destination_id": run, "input_uuid": uuid.uuid4().hex}
            _insert(database, "inputs", [link])
    return run


def _experiment(database: sqlite3.Connection, path: Path, name: str, now: int) -> tuple[int, str, str]:
    columns = "experiment_id, artifact_location, lifecycle_stage"
    query = f"SELECT {columns} FROM experiments WHERE name = ? AND workspace = 'default'"
    if found := database.execute(query, [name]).fetchone():
        return found
    (number,) = database.execute("SELECT coalesce(max(experiment_id), 0) + 1 FROM experiments").fetchone()
    row = {
        "experiment_id": number,
        "artifact_location": artifacts_of(path, number).as_uri(),
        "lifecycle_stage": "active",
    }
    _insert(database, "experiments", [row | {"name": name, "creation_time": now, "last_update_time": now}])
    _insert(database, "experiment_tags", _pairs(EXPERIMENT_TAGS, experiment_id=number))
    return number, row["artifact_location"], "active"


def _dataset(database: sqlite3.Connection, experiment: int, dataset: Dataset) -> str:
    query = "SELECT dataset_uuid FROM datasets WHERE experiment_id = ? AND name = ? AND digest = ?"
    if found := database.execute(query, [experiment, dataset.name, dataset.digest]).fetchone():
        return found[0]
    row = {"dataset_uuid": (new := uuid.uuid4().hex), "experiment_id": experiment, "name": dataset.name}
    row |= {"digest": dataset.digest, "dataset_source_type": dataset.source_type, "dataset_source": dataset.source}
    _insert(database, "datasets", [row])
    return new


def _pairs(values: Mapping[str, str], **owner: object) -> list[dict[str, Any]]:
    return [{"key": key, "value": value, **owner} for key, value in values.items()]


def _insert(database: sqlite3.Connection, table: str, rows: Iterable[Mapping[str, Any]]) -> None:
    if rows := list(rows):
        columns, values = ", ".join(f'"{name}"' for name in rows[0]), ", ".join(f":{name}" for name in rows[0])
        database.executemany(f"INSERT INTO {table} ({columns}) VALUES ({values})", rows)
