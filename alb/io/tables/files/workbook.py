"""The sheets of an .xlsx, .ods or .xls file, as grids. Formulas are never evaluated: their saved results count."""

import io
import re
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import date, datetime, time, timedelta
from typing import Any
from zipfile import ZipFile

from alb.core.errors import InputError
from alb.io.held import MOST_BYTES
from alb.io.tables.files.scan import Xlsx, scan_ods, shows_hours_minutes
from alb.io.tables.grid import Broken, Grid, HoursMinutes, Saved, Workbook, check_extent, refuse_size, tidy

_PICTURE = re.compile(r"(xl/media|xl/embeddings|Pictures|Thumbnails)/")
_DAY_ZERO = datetime(1899, 12, 31)


def open_workbook(data: bytes) -> Workbook:
    with _explained():
        book = _zipped(data) if data.startswith(b"PK") else _binary(data)
    return Workbook(book.visible, _explained()(book.load))


@contextmanager
def _explained() -> Iterator[None]:
    try:
        yield
    except (InputError, KeyboardInterrupt):
        raise
    except BaseException as error:  # damage shows as any kind of exception, and Rust's panics are no Exception
        raise InputError(
            f"cannot be opened as a workbook; it may be damaged or have a password ({str(error)[:200]}). "
            "Save it again as .xlsx or .csv"
        ) from None


def _zipped(data: bytes) -> Workbook:
    from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

    archive = ZipFile(io.BytesIO(data))
    parts = [part for part in archive.infolist() if not _PICTURE.match(part.filename)]
    if sum(part.file_size for part in parts) > MOST_BYTES:
        refuse_size(" when unpacked")
    for part in parts:
        archive.read(part)  # fails its checksum if the part is larger than it says
    if "xl/workbook.bin" in archive.namelist():
        raise InputError(".xlsb workbooks are not read; save it as .xlsx")
    scan = scan_ods(archive).__getitem__ if "content.xml" in archive.namelist() else Xlsx(archive).scan
    book = CalamineWorkbook.from_filelike(io.BytesIO(data))

    def load(sheet: str) -> Grid:
        found = scan(sheet)
        values = book.get_sheet_by_name(sheet).to_python(skip_empty_area=False)
        rows = [[_text(value) for value in row] for row in values]
        for row, column in found.without_seconds:
            if row < len(rows) and column < len(rows[row]):
                rows[row][column] = _as_shown(rows[row][column])
        for (row, column), cell in found.broken.items():
            rows += [[] for _ in range(row + 1 - len(rows))]
            rows[row] += [""] * (column + 1 - len(rows[row]))
            rows[row][column] = cell
        return Grid(rows, f"sheet {sheet}", sheet, merged=found.merged)

    sheets = [each for each in book.sheets_metadata if each.typ == SheetTypeEnum.WorkSheet]
    return Workbook({each.name: each.visible == SheetVisibleEnum.Visible for each in sheets}, load)


def _binary(data: bytes) -> Workbook:
    import xlrd  # unlike calamine, it tells an error from a blank in this format

    book = xlrd.open_workbook(file_contents=data, formatting_info=True, ragged_rows=True, logfile=io.StringIO())

    def text(cell: Any) -> str:
        if cell.ctype == xlrd.XL_CELL_ERROR:
            return Broken(xlrd.error_text_from_code.get(cell.value, "#N/A"))
        if cell.ctype != xlrd.XL_CELL_DATE:
            return _text(bool(cell.value) if cell.ctype == xlrd.XL_CELL_BOOLEAN else cell.value)
        form = book.format_map[book.xf_list[cell.xf_index].format_key].format_str
        if re.search("[dy]", re.sub(r'"[^"]*"|\[[^\]]*\]', "", form.lower())):
            return _text(xlrd.xldate_as_datetime(cell.value, book.datemode))
        clock = _text(timedelta(days=cell.value))
        return _as_shown(clock) if shows_hours_minutes(form) else clock

    def load(name: str) -> Grid:
        sheet = book.sheet_by_name(name)
        check_extent(sheet.nrows, sheet.ncols)
        if (
            sum(len(cell) for row in range(sheet.nrows) for cell in sheet.row_values(row) if type(cell) is str)
            > MOST_BYTES
        ):
            refuse_size(" when unpacked")
        merged = [((top, left), (bottom - 1, right - 1)) for top, bottom, left, right in sheet.merged_cells]
        return Grid([list(map(text, row)) for row in sheet.get_rows()], f"sheet {name}", name, merged=merged)

    return Workbook({sheet.name: sheet.visibility == 0 for sheet in book.sheets()}, load)


def _text(value: Any) -> str:
    if isinstance(value, str):
        return tidy(value)
    if isinstance(value, bool):
        return str(value).upper()
    if isinstance(value, int | float):
        # A spreadsheet keeps 15 digits; any more are the noise of binary fractions.
        return Saved(int(value) if value % 1 == 0 and abs(value) < 1e16 else f"{value:.15g}")
    if isinstance(value, time):
        value = datetime.combine(_DAY_ZERO, value)
    if isinstance(value, datetime) and value.year <= 1900:
        value = value - _DAY_ZERO
    if isinstance(value, date):
        return Broken(value.isoformat()[:10])
    sign, milliseconds = "-" if value < timedelta() else "", round(abs(value) / timedelta(milliseconds=1))
    minutes, rest = divmod(milliseconds, 60_000)
    return f"{sign}{minutes // 60}:{minutes % 60:02}:{rest / 1000:06.3f}".rstrip("0").rstrip(".")


def _as_shown(clock: str) -> str:
    """Typing 1:30 stores an hour and a half. It is read as it is shown, like the same cell in a CSV file."""
    return HoursMinutes(clock[:-3]) if re.fullmatch(r"\d+:\d\d:00", clock) else clock
