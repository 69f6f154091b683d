"""The sheets of an .xlsx, .ods or .xls file, as grids. Formulas are never evaluated: their saved results count.

Calamine reads the values of the zipped formats. It knows nothing of how they look, gives an error as a blank, and
builds a sheet whole however far its cells reach. So the XML is looked at first.
"""

import io
import re
from collections.abc import Iterator
from contextlib import contextmanager
from zipfile import ZipFile

from alb.core.errors import InputError
from alb.io.held import MOST_BYTES
from alb.io.tables.files.ods import ods_appearances
from alb.io.tables.files.xls import open_xls
from alb.io.tables.files.xlsx import Xlsx
from alb.io.tables.grid import Grid, Workbook, refuse_size

_PICTURE = re.compile(r"(xl/media|xl/embeddings|Pictures|Thumbnails)/")


def open_workbook(data: bytes) -> Workbook:
    with _explained():
        book = _zipped(data) if data.startswith(b"PK") else open_xls(data)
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
    # Reading also fails the checksum of a part that is larger than it says.
    if any(b"<!ENTITY" in archive.read(part) for part in parts):
        raise ValueError("it declares XML entities")
    if "xl/workbook.bin" in archive.namelist():
        raise InputError(".xlsb workbooks are not read; save it as .xlsx")
    is_ods = "content.xml" in archive.namelist()
    appearance = ods_appearances(archive).__getitem__ if is_ods else Xlsx(archive).appearance
    book = CalamineWorkbook.from_filelike(io.BytesIO(data))

    def load(sheet: str) -> Grid:
        return appearance(sheet).grid(sheet, book.get_sheet_by_name(sheet).to_python(skip_empty_area=False))

    sheets = [each for each in book.sheets_metadata if each.typ == SheetTypeEnum.WorkSheet]
    return Workbook({each.name: each.visible == SheetVisibleEnum.Visible for each in sheets}, load)
