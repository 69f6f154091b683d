"""One small line, and ways to save it."""

import csv
import io
import zipfile
from fractions import Fraction
from xml.sax.saxutils import escape

import openpyxl
import xlsxwriter
import xlwt

from alb.io.sources import read_case

HEADER = ["task", "name", "time", "predecessors"]
ROWS = [
    [1, "Säge öffnen", 12.5, ""],
    [2, "Fit bracket", 30, "1"],
    [3, "Drill, then deburr", 75, "1"],
    [4, "Join halves", 8.25, "2,3"],
    [5, "Prepare café lid", 20, ""],
    [6, "Glue seal", 41, "5"],
    [7, "Close lid", 90, "4,6"],
]
CLEAN = {str(task): (Fraction(str(time)), set(before.split(",")) - {""}) for task, _, time, before in ROWS}


def changed(column, change, rows=ROWS):
    place = HEADER.index(column)
    return [[*row[:place], change(row[place]), *row[place + 1 :]] for row in rows]


def text(rows, delimiter=",", end="\n"):
    out = io.StringIO()
    csv.writer(out, delimiter=delimiter, lineterminator=end).writerows(rows)
    return out.getvalue()


def xlsx(sheets, adjust=None):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append([None if cell == "" else cell for cell in row])
    if adjust:
        adjust(book)
    out = io.BytesIO()
    book.save(out)
    return out.getvalue()


def xls(sheets, adjust=None):
    book = xlwt.Workbook()
    for name, rows in sheets.items():
        sheet = book.add_sheet(name, cell_overwrite_ok=True)
        for number, row in enumerate(rows):
            for column, cell in enumerate(row):
                sheet.write(number, column, cell)
    if adjust:
        adjust(book)
    out = io.BytesIO()
    book.save(out)
    return out.getvalue()


def ods(sheets, styles="", program=""):
    """A cell or a row given as bytes is written as it is."""

    def cell(value):
        if isinstance(value, bytes):
            return value.decode()
        if value == "":
            return "<table:table-cell/>"
        kind = '"string"' if isinstance(value, str) else f'"float" office:value="{value}"'
        return f"<table:table-cell office:value-type={kind}><text:p>{escape(str(value))}</text:p></table:table-cell>"

    def line(row):
        return (
            row.decode() if isinstance(row, bytes) else f"<table:table-row>{''.join(map(cell, row))}</table:table-row>"
        )

    # LibreOffice ends a formatted sheet with a million repeated blank rows.
    blank = (
        '<table:table-row table:number-rows-repeated="1048000"><table:table-cell table:number-columns-repeated="1024"/>'
    )
    tables = "".join(
        f'<table:table table:name="{name}">' + "".join(map(line, rows)) + f"{blank}</table:table-row></table:table>"
        for name, rows in sheets.items()
    )
    spaces = " ".join(f'xmlns:{name}="urn:{name}"' for name in ("office", "table", "text", "calcext", "style"))
    body = f"<office:body><office:spreadsheet>{tables}</office:spreadsheet></office:body>"
    return zipped(
        {
            "mimetype": "application/vnd.oasis.opendocument.spreadsheet",
            "META-INF/manifest.xml": "<manifest/>",
            "content.xml": f"<office:document-content {spaces}>{styles}{body}</office:document-content>",
            "meta.xml": f"<meta><generator>{program}</generator></meta>",
        }
    )


def zipped(parts):
    out = io.BytesIO()
    with zipfile.ZipFile(out, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        for name, content in parts.items():
            archive.writestr(name, content)
    return out.getvalue()


def written(fill):
    """A workbook from XlsxWriter. `fill` gets the book and its one sheet."""
    out = io.BytesIO()
    with xlsxwriter.Workbook(out, {"in_memory": True}) as book:
        fill(book, book.add_worksheet("Line"))
    return out.getvalue()


def read(folder, content, name="line.csv", **settings):
    if isinstance(content, list):
        content = text(content)
    path = folder / name
    path.write_bytes(content.encode() if isinstance(content, str) else content)
    return read_case(path, settings)


def read_unordered(folder, content, **settings):
    return read(folder, content, precedence="none", **settings)


def essence(case):
    table = case.table
    cells = zip(table.numbers["time"], map(set, table.lists["predecessors"]), strict=True)
    return dict(zip(table.tasks, cells, strict=True))
