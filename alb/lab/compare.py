"""Compares the runs of one or more experiments, and logs the indicators back to them."""

import json
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from alb.algorithms.provenance import UNRECORDED
from alb.core.errors import InputError, first_line, listing, unknown_name
from alb.io.results import RESULT_FILE
from alb.io.suites import Listing
from alb.lab import comparison_tables as tables
from alb.lab import standings
from alb.lab.answer import answer
from alb.lab.column_meanings import MEANINGS
from alb.lab.comparison_plots import add_critical_difference, add_effects, add_figures, add_performance_profiles
from alb.lab.document import Document, Grid, as_csv, number
from alb.lab.records import Group, grouped
from alb.lab.store import Store, open_store, sqlite_file, tracking_uri
from alb.lab.task import slug
from alb.lab.tracking import amend, listing_in, tolerant
from alb.lab.versions import mark_versions
from alb.report.folder import checksums_in, replace_files

_MOST_DRAWN = 10  # instances of a suite: each costs a second and half a megabyte


@dataclass(frozen=True)
class CompareSettings:
    out: str | None = None  # None: outputs/EXPERIMENT/comparison
    by: str | None = None  # labels of the suite, between commas


@dataclass(frozen=True)
class Comparison:
    groups: list[Group]
    answer: list[str]
    standings: list[standings.Row]  # empty without a suite
    tables: list[Grid]  # for the terminal
    notes: list[str]
    warnings: list[str]
    folder: Path


def compare(experiments: Sequence[str], settings: CompareSettings) -> Comparison:
    store, by_experiment = _open(experiments)
    names, left_out = list(by_experiment), Counter[str]()
    runs = _latest_finished(by_experiment, left_out)
    listings, warnings = _listings([run for each in by_experiment.values() for run in each])
    groups = grouped(_documents(store, runs, len(names) > 1, left_out), listings)
    warnings += [f"{count} runs are left out: {reason}" for reason, count in left_out.items()]
    if not groups:
        raise InputError("; ".join([f"experiment '{listing(names)}' has no finished run to compare", *warnings]))
    warnings += mark_versions(groups, {run_id: run for run_id, (_, run) in runs.items()})
    by = standings.grouping(groups, settings.by)
    rows = standings.standings(groups, by) if by or listings else []
    warnings = [*standings.contradictions(groups), *warnings, *tables.cautions(groups)]
    folder = Path(settings.out or Path("outputs", slug("-".join(names)), "comparison")).expanduser()
    replace_files(folder, report(f"Comparison of {listing(names)}", groups, warnings, rows), _optional_files(folder))
    with tolerant(f"the comparison is in {folder}"):
        _log_back(store, runs, groups)
    shown = [*map(tables.medians, _drawn(groups)), *(_suite_tables(groups, rows) if rows else ())]
    return Comparison(groups, answer(groups), rows, shown, tables.on_references(groups), warnings, folder)


def report(
    title: str, groups: Sequence[Group], warnings: Sequence[str], rows: Sequence[standings.Row] = ()
) -> dict[str, bytes]:
    document = Document(title, dict(MEANINGS))
    files = {"runs.csv": long_csv(groups), "references.json": _references(groups)}
    headline, *details = answer(groups)
    document.answer(headline)
    for detail in details:
        document.note(detail)
    for warning in (*warnings, *tables.on_references(groups)):
        document.note(warning, warning=True)
    if rows:
        document.heading("The suite")
        for grid in _suite_tables(groups, rows):
            document.grid(grid)
        for note in standings.misses(groups):
            document.note(note)
        add_performance_profiles(document, groups)
        files["suite.csv"] = as_csv(list(rows[0]), (list(row.values()) for row in rows))
    document.heading("Instances by methods")
    for grid in tables.by_instance(groups):
        document.grid(grid)
    add_effects(document, groups)
    if found := tables.ranking(groups):
        ranking, grid = found
        document.heading("Across instances")
        if ranking.friedman_p is not None:
            document.note(f"Friedman's test that all methods rank alike: p = {number(ranking.friedman_p)}.")
        add_critical_difference(document, ranking)
        document.grid(grid)
    drawn = set(map(id, _drawn(groups)))
    for place, group in enumerate(groups, 1):
        document.heading(group.label)
        document.grid(tables.medians(group))
        if id(group) in drawn:
            add_figures(document, f"{place}-{slug(group.label)}", group)
        for grid in (*tables.coverage_matrix(group), tables.pair_tests(group)):
            document.grid(grid)
    return document.files() | files


def _optional_files(folder: Path) -> list[str]:
    """What an earlier comparison wrote there, and this one may have no successor for."""
    ours = checksums_in(folder)
    found = (path.name for pattern in ("*.png", "*.pdf", "suite.csv") for path in folder.glob(pattern))
    return [name for name in found if name in ours]


def _suite_tables(groups: Sequence[Group], rows: Sequence[standings.Row]) -> list[Grid]:
    return [grid for grid in (standings.standings_table(rows), standings.head_to_head(groups)) if grid.rows]


def _drawn(groups: Sequence[Group]) -> list[Group]:
    few = sum(group.listing is not None for group in groups) <= _MOST_DRAWN
    return [group for group in groups if few or not group.listing]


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


def _open(experiments: Sequence[str]) -> tuple[Store, dict[str, list[Any]]]:
    if (path := sqlite_file(tracking_uri())) and not path.exists():
        raise InputError(f"no runs are tracked here ({path} does not exist); run a sweep first")
    try:
        names = (store := open_store()).experiment_names()
        wanted = [part for each in experiments for part in ([each] if each in names else each.split(","))]
        runs = {name: list(store.runs(name, kind="run")) for name in wanted}
        deleted = list(filter(store.is_deleted, wanted))
    except Exception as error:
        raise InputError(f"the tracking store cannot be read: {first_line(error)}") from None
    for name in deleted:
        raise InputError(f"the experiment '{name}' was deleted in MLflow. Sweep again to track its saved results anew")
    for name in runs.keys() - set(names):
        raise unknown_name("experiment", name, names)
    return store, runs


def _latest_finished(by_experiment: Mapping[str, list[Any]], left_out: Counter[str]) -> dict[str, tuple[str, Any]]:
    """By run id, with the experiment's name. A job that was run twice is one observation, not two."""
    by_key: dict[tuple[str, str], tuple[str, Any]] = {}
    tried = set()
    listed = [(experiment, run) for experiment, runs in by_experiment.items() for run in runs]
    for experiment, run in sorted(listed, key=lambda pair: -pair[1].info.start_time):
        # Without a record of the code, a job in another experiment may well be another version.
        key = (run.data.tags["alb.key"], "" if "alb.code" in run.data.tags else experiment)
        tried.add(key)
        if run.info.status == "FINISHED" and by_key.setdefault(key, (experiment, run))[1] is not run:
            left_out["each repeats a later run's instance, settings and seed"] += 1
    if unfinished := tried - set(by_key):
        left_out["they failed or were interrupted"] = len(unfinished)
    return {run.info.run_id: (experiment, run) for experiment, run in by_key.values()}


def _listings(runs: Sequence[Any]) -> tuple[dict[str, Listing], list[str]]:
    """What suites say of each instance, by its hash. One with bounds goes before one without, and then the latest."""
    stated = [(run.data.params, each) for run in runs if (each := listing_in(run.data.tags))]
    found: dict[str, Listing] = {}
    disputed: dict[str, None] = {}
    for parameters, each in sorted(stated, key=lambda pair: not pair[1].has_bounds):
        used = found.setdefault(parameters["instance_hash"], each)
        if each.has_bounds and (each.lb, each.ub) != (used.lb, used.ub):
            disputed[f"{parameters['case']} (ub {used.ub})"] = None
    return found, [f"runs were given different bounds, and the latest count: {listing(disputed, 5)}"] * bool(disputed)


def _documents(
    store: Store, runs: Mapping[str, tuple[str, Any]], several: bool, left_out: Counter[str]
) -> Iterator[tuple[str, Any]]:
    for run_id, (experiment, run) in runs.items():
        try:
            document = json.loads(store.fetch(run, RESULT_FILE))
        except Exception:
            left_out[f"the store cannot give their {RESULT_FILE}"] += 1
        else:
            yield run_id, {"code": f"{UNRECORDED} in {experiment}" if several else UNRECORDED, **document}


def _log_back(store: Store, runs: Mapping[str, tuple[str, Any]], groups: Sequence[Group]) -> None:
    for group in groups:
        tags = {"instance": group.label} | ({"alb.reference": group.reference.source} if group.reference else {})
        for record in group.records:
            amend(store, runs[record.run_id][1], record.figures, tags | {"method": record.method})
