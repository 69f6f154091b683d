"""From a built-in name or a path to an instance."""

import dataclasses
import glob
import os
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from alb import problems
from alb.core.case import Case
from alb.core.errors import InputError, listing, located, unknown_name
from alb.core.paths import CONF
from alb.core.problem import Problem
from alb.core.schema import merged
from alb.io.benchmarks import read_benchmark
from alb.io.case_file import read_case_file, setting_from
from alb.io.doubts import DoubtError, Reading
from alb.io.durations import in_table_unit
from alb.io.edits.doubt import EDITS, minding_edits
from alb.io.held import File, held, is_frame
from alb.io.results import is_result, read_result
from alb.io.run_folder import run_of_table, with_tables_of_run
from alb.io.tables.options import MAPPED_KEYS, TABLE_KEYS, Options
from alb.io.tables.reader import read_table
from alb.io.tables.setups import with_setups
from alb.io.tables.skills import with_skills
from alb.io.tables.stock import with_machines
from alb.io.tables.walking import with_walking

CASES = CONF / "cases"

ALIASES = {"takt": "cycle_time", "takt_time": "cycle_time"}

READING_KEYS = (*TABLE_KEYS, "time_unit", "setups", EDITS)
"""Settings that say how to read a table, and are no part of the instance."""

_QUESTIONS = ("stations", "operators", "available_time", "units", "objectives", "weights")

_IDLE_ELSEWHERE = ("sheet", "columns", "encoding", "decimal")
"""Of those, the ones that a result or a benchmark file can do without and still be what the user means."""


def read(source: Any, **settings: Any) -> Problem:
    """The instance in a table, a case file, a benchmark file, a result.json or a built-in case.

    The source is a name, a path or an open file; or a table, as a DataFrame or a list of dicts; or an instance.
    Keywords override the source's settings. None removes one, and mappings merge key by key.
    """
    return problems.build(read_case(source, settings))


def case_names() -> list[str]:
    return sorted(path.stem for path in CASES.glob("*.yaml"))


def read_case(source: Any, overrides: Mapping[str, Any]) -> Case:
    overrides = {key: _unquoted(value) for key, value in without_aliases(overrides).items()}
    if is_frame(overrides.get("precedence")):
        raise InputError("precedence names a file or a sheet. In a DataFrame, give a column of predecessors")
    if isinstance(source, Problem | Case):
        case = source.case if isinstance(source, Problem) else source
        _refuse_table_keys(case.name, _table_keys(overrides))
        return _under(case, overrides, None)
    path: File = locate(source) if isinstance(source, str | os.PathLike) else held(source)
    if is_case_file(path):
        table_path, stated, notes = read_case_file(path)
        case = read_data(table_path, merged(without_aliases(stated), overrides), in_case_file=True)
        built_in = path.parent == CASES
        name = path.name.removesuffix(path.suffix) if built_in else path.name
        return dataclasses.replace(case, name=name, notes=notes + (() if built_in else case.notes))
    return read_data(path, overrides)


def _unquoted(value: Any) -> Any:
    """A mapping may come as JSON text, since the command line has no other way to write a key such as Coupé."""
    return setting_from(value) if isinstance(value, str) and value.startswith('{"') else value


def is_case_file(path: File) -> bool:
    return path.suffix.lower() in (".yaml", ".yml")


def read_plan(source: str, settings: Mapping[str, Any]) -> Case:
    """A table whose station column is a plan to check or to repair, with any edits that it has."""
    if not settings and (run := run_of_table(Path(source).expanduser())):
        settings = run.instance.stated_settings()  # or a plan that breaks its takt would pass
    case = read_case(source, {EDITS: "ignore", **settings})
    if not case.today:
        raise InputError(
            f"{source} has no station column, so it holds no plan. If a column gives the stations, "
            "name it with columns.station=..."
        )
    return case


def nested(keys: Mapping[str, Any]) -> dict[str, Any]:
    """Settings from keys as the command line writes them, such as columns.time."""
    settings: dict[str, Any] = {}
    for key, value in keys.items():
        head, dot, tail = key.partition(".")
        value = None if value == "null" else value
        settings = merged(settings, {head: {tail: value} if dot else value})
    return settings


def read_data(path: File, settings: Mapping[str, Any], in_case_file: bool = False) -> Case:
    """A table, a benchmark file or a result, under these settings."""
    settings = with_tables_of_run(path, settings)
    try:
        case = _under(_as_stored(path, settings, in_case_file), settings, path, in_case_file)
        return minding_edits(case, path, settings)
    except OSError as error:
        raise InputError(f"{path}: cannot be read: {error.strerror}") from None
    except DoubtError as doubt:
        doubt.path, doubt.settings, doubt.in_case_file = path, settings, in_case_file
        raise


def _under(case: Case, settings: Mapping[str, Any], path: File | None, in_case_file: bool = False) -> Case:
    combined = merged(case.settings, settings)
    case = dataclasses.replace(case, settings={key: combined[key] for key in combined if key not in READING_KEYS})
    with located(path or case.name):
        typed = bool(case.takts) or ("cycle_time" in settings and not in_case_file)
        case = in_table_unit(_with_own_takt(case), combined.get("time_unit"), typed)
        for key, with_table in zip(MAPPED_KEYS, (with_walking, with_skills, with_machines), strict=True):
            if isinstance(named := case.settings.get(key), str) and named.lower() == "none":
                case = dataclasses.replace(case, settings={**case.settings, key: None})
            elif not isinstance(named, Mapping | None):
                case = with_table(case, named, path, Options(combined))
        return with_setups(case, combined["setups"], path, Options(combined)) if "setups" in combined else case


def _with_own_takt(case: Case) -> Case:
    """The takt that a table states is the cycle time, unless the settings ask something else."""
    takts, case = case.takts, dataclasses.replace(case, takts=())
    asked = "cycle_time" in case.settings or any(case.settings.get(key) is not None for key in _QUESTIONS)
    if not takts or asked or "cycle_time" not in problems.own_keys(kind := problems.kind_for(case)):
        return case
    if kind.kind == "workers":  # its question has no takt
        return case
    if len(takts) > 1:
        readings = [Reading(f"the takt is {takt}", {"cycle_time": takt}) for takt in takts[:6]]
        others = Reading("you want the best cycle time for each number of stations", {"cycle_time": "null"})
        raise DoubtError(f"it states several takts: {listing(takts)}.", [*readings, others])
    note = f"  The file states a takt of {takts[0]}, which is used. To do without it, add cycle_time=null."
    return dataclasses.replace(case, settings={**case.settings, "cycle_time": takts[0]}, notes=(*case.notes, note))


def _as_stored(path: File, settings: Mapping[str, Any], in_case_file: bool) -> Case:
    given = _table_keys(settings)
    case = read_result(path).instance.case if is_result(path) else read_benchmark(path, given)
    if case:
        _refuse_table_keys(path, given)
    return case or read_table(path, settings, in_case_file)


def _table_keys(settings: Mapping[str, Any]) -> list[str]:
    return [key for key in TABLE_KEYS if settings.get(key) is not None and key not in _IDLE_ELSEWHERE]


def _refuse_table_keys(place: object, given: list[str]) -> None:
    if given:
        raise InputError(f"{place}: {listing(given)} can only be used on a table, and this file is a whole instance")


def without_aliases(settings: Mapping[str, Any]) -> dict[str, Any]:
    plain = {key: value for key, value in settings.items() if key not in ALIASES}
    for alias, key in ALIASES.items():
        if alias in settings:
            if plain.get(key) is not None:
                raise InputError(f"{alias} is another name for {key}; give it once")
            plain[key] = settings[alias]
    return plain


def is_collection(source: str | os.PathLike[str]) -> bool:
    """A folder or a pattern. A name that a case or a file really has is neither."""
    path = os.path.expanduser(source)  # noqa: PTH111
    if os.path.isfile(path) or source in case_names() or not path:  # noqa: PTH113
        return False
    return os.path.isdir(path) or glob.has_magic(path)  # noqa: PTH112


def locate(source: str | os.PathLike[str]) -> Path:
    if isinstance(source, str) and source in case_names():
        return CASES / f"{source}.yaml"
    path = Path(source).expanduser()
    if os.path.isfile(path):  # noqa: PTH113 (unlike Path.is_file, it does not raise on an impossible name)
        return path
    if is_collection(source):
        raise InputError(f"{path} stands for several files, not one; a sweep runs them all (add -m, or use alb.sweep)")
    if path.suffix or len(path.parts) > 1:
        raise InputError(f"{path}: no such file")
    raise unknown_name("case", str(source), case_names())
