"""From a file to the one sheet that holds the tasks."""

import json
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any

from alb.core.errors import InputError, listing, unknown_name
from alb.io.benchmarks import MOST_BYTES
from alb.io.tables.frame import Frame
from alb.io.tables.grid import Grid, refuse_size
from alb.io.tables.headers import header_score
from alb.io.tables.layout import Layout, layout_of
from alb.io.tables.options import Options
from alb.io.tables.text import read_text

if TYPE_CHECKING:
    from alb.io.tables.workbook import Workbook

PLAN_SHEET = "Plan"
SETTINGS_SHEET = "Settings"
SETTINGS_HEADER = ("alb setting", "value")

_WORKBOOK_MARKS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")


@dataclass(frozen=True)
class Source:
    """A file, known by its content and not by its name."""

    data: bytes
    book: "Workbook | None"

    @classmethod
    def at(cls, path: Path) -> "Source":
        with path.open("rb") as file:
            data = file.read(MOST_BYTES + 1) if path.stat().st_size <= MOST_BYTES else None
        if data is None or len(data) > MOST_BYTES:
            refuse_size()
        if not data.startswith(_WORKBOOK_MARKS):
            return cls(data, None)
        from alb.io.tables.workbook import open_workbook

        return cls(data, open_workbook(data))

    @property
    def sheets(self) -> list[str]:
        return list(self.book.visible) if self.book else []

    def sheet_called(self, name: str) -> str | None:
        return next((sheet for sheet in self.sheets if sheet.strip().casefold() == name.strip().casefold()), None)

    def grid(self, sheet: str | None, encoding: str | None) -> Grid:
        """Of a workbook, the named sheet or else the first."""
        return self.book.grid(sheet or self.sheets[0]) if self.book else read_text(self.data, encoding)

    def stored_settings(self) -> dict[str, Any]:
        """Those of a workbook that alb wrote."""
        rows = self.grid(SETTINGS_SHEET, None).rows if SETTINGS_SHEET in self.sheets else []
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

    def table(self, options: Options, own: bool) -> tuple[Frame, Layout]:
        sheets = self._candidates(options, own)
        found, failed, rivals = [], [], []
        for sheet in sheets:
            frame = None
            try:
                frame = Frame.of(self.grid(sheet, options.encoding), options.named)
                found.append((frame, layout_of(frame, options)))
            except InputError as error:
                if frame or str(error) != "it is empty" or len(sheets) == 1:
                    failed.append(f"sheet {sheet}: {error}" if sheet else str(error))
                if sheet and (_has_headers(frame) if frame else "limit" in str(error)):
                    rivals.append(sheet)
        # A cover or a summary can pass for a table without precedence; a second line's table cannot.
        sure = [each for each in found if each[1].links or _has_headers(each[0])] or found
        if len(sure) == 1 and not rivals:
            return sure[0]
        if sure:
            names = [frame.grid.sheet for frame, _ in sure] + rivals
            raise InputError(f"the sheets {listing(names)} could each hold the tasks; add sheet=NAME to choose one")
        raise InputError("\n".join(failed) or "it is empty")

    def _candidates(self, options: Options, own: bool) -> list[str | None]:
        if self.book is None:
            if options.sheet is not None:
                raise InputError(f"sheet={options.sheet}, but this is a text file and has no sheets")
            return [None]
        if options.sheet is None:
            if own and PLAN_SHEET in self.sheets:
                return [PLAN_SHEET]
            arcs = self.sheet_called(options.precedence or "")
            return [sheet for sheet, visible in self.book.visible.items() if visible and sheet != arcs]
        numbered = {str(number): sheet for number, sheet in enumerate(self.sheets, 1)}
        if sheet := self.sheet_called(options.sheet) or numbered.get(options.sheet):
            return [sheet]
        raise unknown_name("sheet", options.sheet, self.sheets)


def _has_headers(frame: Frame) -> bool:
    titles = [column.title for column in frame.columns]
    return header_score(titles) > 1 and any(column.meaning.role == "time" for column in frame.columns)
