"""A store that is a SQLite file with mlruns/ beside it: making one, and finding its files after a move."""

import re
import sqlite3
import tempfile
from contextlib import closing, suppress
from functools import cache
from importlib.metadata import version
from pathlib import Path
from urllib.parse import urlparse
from urllib.request import url2pathname

from filelock import FileLock
from platformdirs import user_cache_dir

from alb.io.atomic import write_atomically

ARTIFACTS = "mlruns"

# Also as Windows writes it: the store may have come from there.
_LOCATION = re.compile(rf".*[/\\]{ARTIFACTS}[/\\](?P<id>\d+)/?")


def connected(path: Path) -> closing[sqlite3.Connection]:
    return closing(sqlite3.connect(path, timeout=60, isolation_level=None))


def artifacts_of(path: Path, experiment_id: object, run_id: str = "") -> Path:
    folder = path.absolute().parent / ARTIFACTS / str(experiment_id)
    return folder / run_id / "artifacts" if run_id else folder


def local_path(uri: str) -> Path | None:
    if uri.startswith("file:"):
        return Path(url2pathname(urlparse(uri).path))
    return None if re.match(r"[\w+-]{2,}:", uri) else Path(uri)


def create(path: Path) -> None:
    """If it is missing, and under a lock: MLflow ruins a store that two processes create."""
    if _has_content(path):
        return
    path.parent.mkdir(parents=True, exist_ok=True)
    with FileLock(f"{path}.lock"), tempfile.TemporaryDirectory() as scratch:
        if not _has_content(path):
            _copy_empty_store(draft := Path(scratch, "draft.db"))
            with connected(draft) as database:
                database.execute("UPDATE experiments SET artifact_location = ?", [artifacts_of(path, 0).as_uri()])
            write_atomically(path, draft.read_bytes())


def relocate(path: Path) -> None:
    """MLflow keeps the absolute path of every run's files. If the store was moved or copied, point them here."""
    # A store that is read-only is left as it is, and one that is ruined is reported when it is used.
    with suppress(sqlite3.Error):
        with connected(path) as database:
            locations = database.execute("SELECT experiment_id, artifact_location FROM experiments").fetchall()
        for number, location in locations:
            found = _LOCATION.fullmatch(location or "")
            if found and found["id"] == str(number) and (there := local_path(location)):
                _relocate_experiment(path, number, there)


@cache  # it looks at every run, and a sweep opens the store for each job
def _relocate_experiment(path: Path, number: int, there: Path) -> None:
    with connected(path) as database, database:
        runs = database.execute("SELECT run_uuid, artifact_uri FROM runs WHERE experiment_id = ?", [number]).fetchall()
        folders = ((run, artifacts_of(path, number, run), local_path(uri or "")) for run, uri in runs)
        moved = [run for run, new, old in folders if new != old and new.is_dir()]
        # If no files came along, they may be kept elsewhere on purpose. Not so if that place is gone, or has a store.
        home = there.parents[1] if there.is_absolute() else None
        left = there != artifacts_of(path, number) and (not (home and home.exists()) or (home / path.name).exists())
        if not (moved or left):
            return
        before, after = str(home), str(path.parent)
        database.execute("BEGIN IMMEDIATE")
        database.execute(
            "UPDATE experiments SET artifact_location = ? WHERE experiment_id = ?",
            [artifacts_of(path, number).as_uri(), number],
        )
        database.executemany(
            "UPDATE runs SET artifact_uri = ? WHERE run_uuid = ?",
            [(artifacts_of(path, number, run).as_uri(), run) for run in moved],
        )
        database.executemany(
            "UPDATE tags SET value = :after || substr(value, length(:before) + 1) WHERE run_uuid = :run "
            "AND key = 'alb.folder' AND substr(value, 1, length(:before) + 1) IN (:before || '/', :before || '\\')",
            [{"before": before, "after": after, "run": run} for run in moved],
        )


def _has_content(path: Path) -> bool:
    return path.exists() and path.stat().st_size > 0


def _copy_empty_store(draft: Path) -> None:
    """Running MLflow's migrations takes seconds, so their outcome is kept for the next working directory."""
    kept = Path(user_cache_dir("alb"), f"mlflow-{version('mlflow')}.db")
    with suppress(OSError, sqlite3.Error):
        draft.write_bytes(kept.read_bytes())
        with connected(draft) as database:
            whole = database.execute("PRAGMA quick_check").fetchall() == [("ok",)]
            if whole and database.execute("SELECT * FROM experiments").fetchall():
                return
    from mlflow.store.tracking.sqlalchemy_store import SqlAlchemyStore

    draft.unlink(missing_ok=True)
    SqlAlchemyStore(f"sqlite:///{draft.as_posix()}", str(draft.parent)).engine.dispose()
    with suppress(OSError):
        kept.parent.mkdir(parents=True, exist_ok=True)
        write_atomically(kept, draft.read_bytes())
