"""A file, known by its content and not by its name."""

import json
import os
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from alb.core.errors import InputError
from alb.io.decoding import decode
from alb.io.gate import may_read
from alb.io.held import MOST_BYTES, File
from alb.io.tables.files.graphviz import is_graphviz, read_graphviz
from alb.io.tables.files.records import is_json, read_json
from alb.io.tables.files.text import read_text
from alb.io.tables.files.workbook import open_workbook
from alb.io.tables.grid import Grid, Workbook, refuse_size

PLAN_SHEET, SETTINGS_SHEET = "Plan", "Settings"
SETTINGS_HEADER = ("alb setting", "value")
CONTINUED = " (continued by alb)"
"""Ends the header of a column that holds the rest of another's cells."""

WORKBOOK_MARKS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")


@dataclass(frozen=True)
class Source:
    book: Workbook  # a text file is one sheet without a name
    _grids: dict[str, Grid] = field(default_factory=dict)

    @classmethod
    def at(cls, path: File, encoding: str | None) -> "Source":
        with path.open("rb") as file:
            if path.stat().st_size > MOST_BYTES or len(data := file.read(MOST_BYTES + 1)) > MOST_BYTES:
                refuse_size()
        if data.startswith(WORKBOOK_MARKS):
            return cls(open_workbook(data))
        text, coded = decode(data, getattr(path, "encoding", None) or encoding)
        if is_json(text):
            return cls(read_json(text))
        grid = read_graphviz(text) if is_graphviz(text) else read_text(text, coded)
        return cls(Workbook({"": True}, lambda _: grid))

    @property
    def sheets(self) -> list[str]:
        return [sheet for sheet in self.book.visible if sheet]

    def sheet_called(self, name: str) -> str | None:
        return next((sheet for sheet in self.sheets if _plain(sheet) == _plain(name)), None)

    def grid(self, sheet: str) -> Grid:
        if sheet not in self._grids:
            self._grids[sheet] = _rejoined(self.book.load(sheet))
        return self._grids[sheet]

    def stored_settings(self) -> dict[str, Any]:
        """Those of a workbook that alb wrote."""
        rows = self.grid(SETTINGS_SHEET).rows if SETTINGS_SHEET in self.sheets else []
        if not rows or tuple(rows[0][:2]) != SETTINGS_HEADER:
            return {}
        settings: dict[str, Any] = {}
        for number, (key, *cells) in enumerate(rows[1:], 2):
            text = "".join(cells)
            try:
                if key in settings:
                    raise ValueError("it comes twice")
                if key and text:
                    settings[key] = json.loads(text, parse_float=str) if text[0] in "[{" else text
            except (ValueError, RecursionError) as error:
                raise InputError(f"sheet {SETTINGS_SHEET}, row {number}: cannot read {key}: {error}") from None
        return settings


def is_workbook(path: File) -> bool:
    with path.open("rb") as file:
        return file.read(4).startswith(WORKBOOK_MARKS)


def file_called(name: str, table: File | None) -> Path | None:
    """In the working folder, or else beside the table."""
    file = Path(name).expanduser()
    allowed = (path for path in (file, table.parent / file if table else file) if may_read(name, path))
    return next(filter(os.path.isfile, allowed), None)  # unlike Path.is_file, it does not raise on an impossible name


def _rejoined(grid: Grid) -> Grid:
    header = list(grid.rows[0]) if grid.rows else []
    for column, title in enumerate(header):
        if title.endswith(CONTINUED) and title.removesuffix(CONTINUED) in header:
            first = header.index(title.removesuffix(CONTINUED))
            grid.rows[0][column] = ""
            for row in grid.rows[1:]:
                if column < len(row) and row[column]:
                    row[first], row[column] = f"{row[first]} {row[column]}".strip(), ""
    return grid


def _plain(name: str) -> str:
    """Without commas, so that a list of names can hold it."""
    return name.replace(",", "").strip(" '\"").casefold()
