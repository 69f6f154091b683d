"""Compares an experiment's runs, and logs the indicators back to them."""

import json
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from alb.core.errors import InputError, unknown_name
from alb.lab import comparison_tables as tables
from alb.lab.comparison_plots import add_critical_difference, add_figures
from alb.lab.document import Document, as_csv, number, write_files
from alb.lab.job import RESULT_FILE
from alb.lab.records import Group, grouped
from alb.lab.store import Store, open_store, sqlite_file, tracking_uri
from alb.lab.task import slug
from alb.lab.tracking import first_line, tolerant


@dataclass(frozen=True)
class CompareSettings:
    out: str | None = None  # None: outputs/EXPERIMENT/comparison


@dataclass(frozen=True)
class Comparison:
    groups: list[Group]
    warnings: list[str]
    folder: Path


def compare(experiment: str, settings: CompareSettings) -> Comparison:
    store, every = _open(experiment)
    left_out: Counter[str] = Counter()
    runs = _latest_finished(every, left_out)
    groups = grouped(_documents(store, runs, left_out))
    warnings = [f"{count} runs are left out: {reason}" for reason, count in left_out.items()]
    if not groups:
        raise InputError("; ".join([f"experiment '{experiment}' has no finished run to compare", *warnings]))
    warnings += tables.cautions(groups)
    folder = Path(settings.out or Path("outputs", slug(experiment), "comparison")).expanduser()
    write_files(report(f"Comparison of {experiment}", groups, warnings), folder)
    with tolerant(f"the comparison is in {folder}"):
        _log_back(store, runs, groups)
    return Comparison(groups, warnings, folder)


def report(title: str, groups: Sequence[Group], warnings: Sequence[str]) -> dict[str, bytes]:
    document = Document(title)
    for warning in warnings:
        document.note(warning, warning=True)
    if found := tables.ranking(groups):
        ranking, grid = found
        document.heading("Across instances")
        if ranking.friedman_p is not None:
            document.note(f"Friedman's test that all methods rank alike: p = {number(ranking.friedman_p)}.")
        add_critical_difference(document, ranking)
        document.grid(grid)
    for place, group in enumerate(groups, 1):
        document.heading(group.label)
        if reference := group.reference:
            document.note(f"Reference: {reference.source}, {len(reference.points)} points (see references.json).")
        for grid in (tables.medians(group), tables.coverage_matrix(group), tables.pair_tests(group)):
            document.grid(grid)
        add_figures(document, f"{place}-{slug(group.label)}", group)
    return document.files() | {"runs.csv": long_csv(groups), "references.json": _references(groups)}


def long_csv(groups: Sequence[Group]) -> bytes:
    rows = (
        [group.label, fingerprint, method, record.seed, record.run_id, record.status, name, value]
        for group, fingerprint in ((group, group.instance.fingerprint()) for group in groups)
        for method, records in group.methods.items()
        for record in records
        for name, value in tables.figures_of(record).items()
    )
    return as_csv(["instance", "instance_hash", "method", "seed", "run_id", "status", "indicator", "value"], rows)


def _references(groups: Sequence[Group]) -> bytes:
    stored = {group.label: group.reference.as_json(group.goal) for group in groups if group.reference}
    return json.dumps(stored).encode()


def _open(experiment: str) -> tuple[Store, list[Any]]:
    if (path := sqlite_file(tracking_uri())) and not path.exists():
        raise InputError(f"no runs are tracked here ({path} does not exist); run a sweep first")
    try:
        store = open_store()
        names, runs = store.experiment_names(), list(store.runs(experiment, kind="run"))
    except Exception as error:
        raise InputError(f"the tracking store cannot be read: {first_line(error)}") from None
    if experiment not in names:
        raise unknown_name("experiment", experiment, names)
    return store, runs


def _latest_finished(runs: list[Any], left_out: Counter[str]) -> dict[str, Any]:
    """By run id. A job that was run twice is one observation, not two."""
    by_key: dict[str, Any] = {}
    for run in runs:
        if run.info.status == "FINISHED" and by_key.setdefault(run.data.tags["alb.key"], run) is not run:
            left_out["each repeats a later run's instance, settings and seed"] += 1
    if unfinished := {run.data.tags["alb.key"] for run in runs} - set(by_key):
        left_out["they failed or were interrupted"] = len(unfinished)
    return {run.info.run_id: run for run in by_key.values()}


def _documents(store: Store, runs: dict[str, Any], left_out: Counter[str]) -> Iterator[tuple[str, Any]]:
    for run_id, run in runs.items():
        try:
            document = json.loads(store.fetch(run, RESULT_FILE))
        except Exception:
            left_out[f"the store cannot give their {RESULT_FILE}"] += 1
        else:
            yield run_id, document


def _log_back(store: Store, runs: dict[str, Any], groups: Sequence[Group]) -> None:
    for group in groups:
        source = {"alb.reference": group.reference.source} if group.reference else {}
        for record in group.records:
            logged, wanted = runs[record.run_id].data, source | {"instance": group.label, "method": record.method}
            metrics = {name: value for name, value in record.figures.items() if logged.metrics.get(name) != value}
            tags = {name: value for name, value in wanted.items() if logged.tags.get(name) != value}
            if metrics or tags:
                store.amend(record.run_id, metrics, tags)
