"""A case as a YAML file with its table beside it."""

import csv
import io
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

import yaml

from alb.core.case import Case, Table
from alb.core.exact import lossless
from alb.core.schema import as_json
from alb.io.atomic import write_atomically
from alb.io.tables.options import FILE_KEYS
from alb.io.tables.setups import SETUPS_HEADER


def write_case(case: Case, folder: Path) -> Path:
    """Write NAME.yaml and NAME.csv, with NAME_setups.csv if there are any, and return the first.

    The same case always gives the same bytes.
    """
    table, path = folder / f"{case.name}.csv", folder / f"{case.name}.yaml"
    settings = as_json(case.settings)
    head = {"problem": settings.pop("problem")} if "problem" in settings else {}
    note = {"note": " ".join(case.notes)} if case.notes else {}
    unit = {"time_unit": case.table.unit} if case.table.unit else {}
    folder.mkdir(parents=True, exist_ok=True)
    if case.table.setups is not None:
        settings["setups"] = f"{case.name}_setups.csv"
        write_atomically(folder / settings["setups"], _rows_as_csv([SETUPS_HEADER, *as_json(case.table.setups)]))
    content = {**head, "tasks": table.name, **unit, **settings, **note}
    write_atomically(table, _as_csv(case.table))
    write_atomically(path, _as_yaml(content))
    return path


def write_case_file(path: Path, table: Path, settings: Mapping[str, Any]) -> None:
    """For a table that lies in the same folder."""
    content = {"tasks": table.name} | {key: value for key, value in as_json(settings).items() if value is not None}
    for key in FILE_KEYS:
        if (named := Path(str(content.get(key, "")))).is_file():
            named, folder = named.resolve(), path.parent.resolve()
            content[key] = (named.relative_to(folder) if named.is_relative_to(folder) else named).as_posix()
    write_atomically(path, _as_yaml(content))


def _as_yaml(content: Mapping[str, Any]) -> str:
    """One flat mapping would come out in braces on a single line, so each key is dumped alone."""

    def entry(key: str, value: object) -> str:
        flow = None if isinstance(value, dict | list) else False
        return yaml.safe_dump({key: value}, sort_keys=False, default_flow_style=flow, allow_unicode=True, width=110)

    return "".join(entry(key, value) for key, value in content.items())


def _as_csv(table: Table) -> str:
    columns: dict[str, list[str]] = {"task": list(table.tasks)}
    if table.names:
        columns["name"] = list(table.names)
    for header, lists in table.lists.items():
        columns[header] = [" ".join(ids) for ids in lists]
    for header, numbers in (*table.numbers.items(), *table.amounts.items()):
        columns[header] = ["inf" if number is None else str(lossless(number)) for number in numbers]
    columns |= {header: list(texts) for header, texts in table.texts.items()}
    return _rows_as_csv([list(columns), *zip(*columns.values(), strict=True)])


def _rows_as_csv(rows: Iterable[Iterable[Any]]) -> str:
    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerows(rows)
    return text.getvalue()
