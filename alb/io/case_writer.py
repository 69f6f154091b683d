"""A case as a YAML file with its table beside it."""

import csv
import io
from pathlib import Path

import yaml

from alb.core.case import Case, Table
from alb.core.exact import lossless
from alb.core.schema import as_json
from alb.io.atomic import write_atomically


def write_case(case: Case, folder: Path) -> Path:
    """Write NAME.yaml and NAME.csv, and return the first. The same case always gives the same bytes."""
    table, path = folder / f"{case.name}.csv", folder / f"{case.name}.yaml"
    settings = as_json(case.settings)
    head = {"problem": settings.pop("problem")} if "problem" in settings else {}
    note = {"note": " ".join(case.notes)} if case.notes else {}
    content = {**head, "tasks": table.name, **settings, **note}
    # One flat mapping would come out in braces on a single line, so each key is dumped alone.
    text = "".join(_entry(key, value) for key, value in content.items())
    folder.mkdir(parents=True, exist_ok=True)
    write_atomically(table, _as_csv(case.table))
    write_atomically(path, text)
    return path


def _entry(key: str, value: object) -> str:
    flow = None if isinstance(value, dict | list) else False
    return yaml.safe_dump({key: value}, sort_keys=False, default_flow_style=flow, allow_unicode=True, width=110)


def _as_csv(table: Table) -> str:
    columns: dict[str, list[str]] = {"task": list(table.tasks)}
    if table.names:
        columns["name"] = list(table.names)
    for header, lists in table.lists.items():
        columns[header] = [" ".join(ids) for ids in lists]
    for header, numbers in table.numbers.items():
        columns[header] = ["inf" if number is None else str(lossless(number)) for number in numbers]
    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerows([list(columns), *zip(*columns.values(), strict=True)])
    return text.getvalue()
