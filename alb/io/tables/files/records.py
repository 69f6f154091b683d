"""JSON as grids. Each collection at the top of the file is a sheet, so it is accounted for as sheets are."""

import json
import re
from dataclasses import replace
from typing import Any

from alb.core.errors import InputError
from alb.io.tables.files.nesting import are_sections, holds_tasks, tasks_in
from alb.io.tables.grid import Grid, Saved, Workbook, check_extent, tidy
from alb.io.tables.headers import meaning_of

_START = re.compile(r'\s*+(?://.*+\s*+)*+(\{\s*["}]|\[\s*[\[{"\]0-9])')


def is_json(text: str) -> bool:
    return bool(_START.match(text)) and not re.match(r"\s*\[[^\n\[{]*\][^\n]*\n\s*[^\s\[]", text)


def read_json(text: str) -> Workbook:
    check_extent(text.count("{"), 1)
    check_extent(text.count(",") // 1000, 1000)
    try:
        parts, beside = _parts(_document(text))
        grids = {name: replace(_grid(name, part), beside=beside) for name, part in parts.items()}
    except InputError:
        raise
    except (ValueError, RecursionError) as error:
        raise InputError(f"it is not valid JSON: {error}") from None
    return Workbook(dict.fromkeys(grids, True), grids.__getitem__)


def _document(text: str) -> Any:
    """Several documents in a row, as in JSON Lines, are one list."""
    decoder = json.JSONDecoder(parse_float=Saved, parse_int=Saved, parse_constant=str, object_pairs_hook=_distinct)
    documents, place = [], 0
    while start := re.compile(r"\S").search(text, place):
        document, place = decoder.raw_decode(text, start.start())
        documents.append(document)
    return documents[0] if len(documents) == 1 else documents


def _distinct(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    mapping: dict[str, Any] = {}
    for key, value in pairs:
        if key in mapping:
            raise InputError(f"the key {key[:50]!r} comes twice")
        mapping[key] = value
    return mapping


def _parts(document: Any) -> tuple[dict[str, Any], dict[str, str]]:
    """The collections by name, and the single values beside them."""
    if not isinstance(document, dict):
        return {"": document}, {}
    parts = {key: value for key, value in document.items() if _is_collection(value)}
    by_task = all(isinstance(part, dict) and any(meaning_of(key).role for key in part) for part in parts.values())
    if not parts or (by_task and len(parts) == len(document) and len(parts) > 1):
        return {"": document}, {}
    beside = {tidy(key): _cell(value) for key, value in document.items() if key not in parts}
    if len(parts) == 1 and isinstance(inner := next(iter(parts.values())), dict):
        named = any(_is_collection(value) and meaning_of(key).role for key, value in inner.items())
        are_groups = len(inner) > 1 and all(map(_is_collection, inner.values()))
        if named or (not are_groups and any(map(holds_tasks, inner, inner.values()))):
            parts, within = _parts(inner)  # it only wraps them, as "line" would
            return parts, beside | within
    return {"": parts} if are_sections(parts) else _with_columns_joined(parts), beside


def _with_columns_joined(parts: dict[str, Any]) -> dict[str, Any]:
    """Lists of one length, such as "task": [...] and "time": [...], are the columns of one table."""
    plain = [key for key, part in parts.items() if isinstance(part, list) and not any(map(_is_collection, part))]
    if not plain:
        return parts
    length = max(len(parts[key]) for key in plain)

    def is_column(key: str) -> bool:
        lists = meaning_of(key).role in ("predecessors", "successors") and isinstance(parts[key], list)
        return len(parts[key]) == length and (key in plain or (lists and not all(parts[key])))

    keys = list(filter(is_column, parts))
    records = [dict(zip(keys, row, strict=True)) for row in zip(*(parts[key] for key in keys), strict=True)]
    return {keys[0]: records} | {key: part for key, part in parts.items() if key not in keys}


def _grid(name: str, part: Any) -> Grid:
    if isinstance(part, list) and not all(isinstance(each, dict) for each in part) and not holds_tasks("", part):
        rows = [list(map(_cell, each if isinstance(each, list) else [each])) for each in part]
        check_extent(len(rows), max(map(len, rows), default=0))
        return Grid(rows, "JSON", name)
    records = list(map(_flat, tasks_in(name, part)))
    titles = list(dict.fromkeys(title for record in records for title in record))
    check_extent(len(records), len(titles))
    rows = [[record.get(title, "") for title in titles] for record in records]
    return Grid([list(map(tidy, titles)), *rows], "JSON", name, records=True)


def _flat(record: dict[str, Any], prefix: str = "") -> dict[str, str]:
    """{"time": {"A": 5}} has the column time:A."""
    cells: dict[str, str] = {}
    for key, value in record.items():
        cells |= _flat(value, f"{prefix}{key}:") if isinstance(value, dict) else {prefix + key: _cell(value)}
    return cells


def _cell(value: Any) -> str:
    if isinstance(value, list):
        return "; ".join(map(_cell, value)) + ";" * (len(value) == 1 and "." in str(value[0]))
    if isinstance(value, dict):
        return _cell(list(value.values()))
    return value if isinstance(value, Saved) else "" if value is None else tidy(str(value))


def _is_collection(value: Any) -> bool:
    return isinstance(value, list | dict)
