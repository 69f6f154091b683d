"""From a built-in name or a path to an instance."""

import dataclasses
import os
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from alb import problems
from alb.core.case import Case
from alb.core.errors import InputError, unknown_name
from alb.core.paths import CONF
from alb.core.problem import Problem
from alb.io.benchmarks import read_benchmark
from alb.io.case_file import read_case_file
from alb.io.results import is_result, read_result
from alb.io.tables import read_table

CASES = CONF / "cases"

READING_KEYS = ("sheet", "columns", "precedence", "encoding", "decimal")
"""Settings that say how to read a table, and are no part of the instance."""


def read(source: str | os.PathLike[str], **settings: Any) -> Problem:
    """The instance in a table, a case file, a benchmark file, a result.json or a built-in case.

    Keywords override the source's settings. None removes one, and mappings merge key by key.
    """
    return problems.build(read_case(source, settings))


def case_names() -> list[str]:
    return sorted(path.stem for path in CASES.glob("*.yaml"))


def read_case(source: str | os.PathLike[str], overrides: Mapping[str, Any]) -> Case:
    path = _locate(source)
    if path.suffix.lower() in (".yaml", ".yml"):
        table_path, stated, notes = read_case_file(path)
        case = _read_data(table_path, merged(stated, overrides))
        built_in = path.parent == CASES
        name = path.stem if built_in else path.name
        return dataclasses.replace(case, name=name, notes=notes + (() if built_in else case.notes))
    return _read_data(path, overrides)


def merged(settings: Mapping[str, Any], overrides: Mapping[str, Any]) -> dict[str, Any]:
    result = dict(settings)
    for key, value in overrides.items():
        old = result.get(str(key))
        result[str(key)] = merged(old, value) if isinstance(old, Mapping) and isinstance(value, Mapping) else value
    return result


def _read_data(path: Path, settings: Mapping[str, Any]) -> Case:
    try:
        if is_result(path):
            case = read_result(path).instance.case
        else:
            case = read_benchmark(path) or read_table(path, settings)
    except OSError as error:
        raise InputError(f"{path}: cannot be read: {error.strerror}") from None
    stated = {key: value for key, value in settings.items() if key not in READING_KEYS}
    return dataclasses.replace(case, settings=merged(case.settings, stated))


def _locate(source: str | os.PathLike[str]) -> Path:
    if isinstance(source, str) and source in case_names():
        return CASES / f"{source}.yaml"
    path = Path(source).expanduser()
    if os.path.isfile(path):  # noqa: PTH113 (unlike Path.is_file, it does not raise on an impossible name)
        return path
    if path.suffix or len(path.parts) > 1:
        raise InputError(f"{path}: no such file")
    raise unknown_name("case", str(source), case_names())
