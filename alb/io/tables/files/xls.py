"""The sheets of an .xls file. Unlike calamine, xlrd tells an error from a blank in this format, and knows the fonts."""

import io
import re
import struct
from datetime import timedelta
from itertools import pairwise
from typing import Any

from alb.io.tables.files.cells import Appearance, format_parts
from alb.io.tables.grid import Broken, Grid, Workbook, check_extent

# xlrd does not say which cells are formulas. This is a FORMULA record's row, column and style, and a result of 0 or "".
_FORMULA_WITHOUT_RESULT = re.compile(rb"(?=\x06\x00..(.{6})(?:\0{8}|\x03\0{5}\xff\xff))", re.DOTALL)
_SAVED_BY_A_SPREADSHEET = "\x05SummaryInformation".encode("utf-16-le")  # scripts leave this stream out


def open_xls(data: bytes) -> Workbook:
    import xlrd

    book = xlrd.open_workbook(file_contents=data, formatting_info=True, ragged_rows=True, logfile=io.StringIO())
    placeholders = set() if _SAVED_BY_A_SPREADSHEET in data else set(_FORMULA_WITHOUT_RESULT.findall(data))

    def read(found: Appearance, sheet: Any, row: int, column: int) -> Any:
        cell, place = sheet.cell(row, column), (row, column)
        if cell.ctype in (xlrd.XL_CELL_EMPTY, xlrd.XL_CELL_BLANK):
            return ""
        style, text = book.xf_list[cell.xf_index], str(cell.value)
        number_format = getattr(book.format_map.get(style.format_key), "format_str", None) or ""
        fonts = [(0, style.font_index), *sheet.rich_text_runlist_map.get(place, []), (None, 0)]
        runs = [(text[start:end], bool(book.font_list[font].struck_out)) for (start, font), (end, _) in pairwise(fonts)]
        found.add(place, number_format, runs)
        if cell.ctype == xlrd.XL_CELL_ERROR:
            found.broken[place] = Broken(xlrd.error_text_from_code.get(cell.value, "#N/A"))
        elif not cell.value and struct.pack("<3H", row, column, cell.xf_index) in placeholders:
            found.broken[place] = Broken("=")
        elif cell.ctype == xlrd.XL_CELL_DATE:
            is_date = re.search("[dy]", re.sub(r"\[[^\]]*\]", "", format_parts(number_format)[0]))
            return xlrd.xldate_as_datetime(cell.value, book.datemode) if is_date else timedelta(days=cell.value)
        return bool(cell.value) if cell.ctype == xlrd.XL_CELL_BOOLEAN else cell.value

    def load(name: str) -> Grid:
        sheet = book.sheet_by_name(name)
        check_extent(sheet.nrows, sheet.ncols)
        found = Appearance(
            hidden_rows={row for row, each in sheet.rowinfo_map.items() if each.hidden or not each.height},
            hidden_columns={column for column, each in sheet.colinfo_map.items() if each.hidden or not each.width},
            merged=[((top, left), (bottom - 1, right - 1)) for top, bottom, left, right in sheet.merged_cells],
        )
        rows = [[read(found, sheet, row, column) for column in range(sheet.row_len(row))] for row in range(sheet.nrows)]
        return found.grid(name, rows)

    return Workbook({sheet.name: sheet.visibility == 0 for sheet in book.sheets()}, load)
