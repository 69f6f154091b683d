"""A look at a workbook's XML before calamine reads it.

Calamine builds each sheet whole in memory, however far its cells reach, and gives an error or an unsaved
formula as a blank. A blank can mean "no predecessor", so those cells are found here.
"""

import posixpath
import re
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property
from xml.parsers import expat
from zipfile import ZipFile

from alb.core.errors import InputError
from alb.io.held import MOST_BYTES
from alb.io.tables.grid import Broken, Place, check_extent, column_number, refuse_size

Attributes = dict[str, str]

_REFERENCE = re.compile(r"([A-Za-z]{1,7})([0-9]{1,10})")
_HOURS_MINUTES = ("18", "20")  # Excel's built-in h:mm formats


@dataclass
class Findings:
    broken: dict[Place, Broken] = field(default_factory=dict)
    without_seconds: set[Place] = field(default_factory=set)  # cells that are shown as h:mm
    merged: list[tuple[Place, Place]] = field(default_factory=list)
    rows: int = 1
    columns: int = 1
    characters: int = 0

    def reach(self, row: int, column: int, characters: int) -> None:
        self.characters += characters
        if self.characters > MOST_BYTES:
            refuse_size(" when unpacked")
        if row >= self.rows or column >= self.columns:
            self.rows, self.columns = max(self.rows, row + 1), max(self.columns, column + 1)
            check_extent(self.rows, self.columns)


def shows_hours_minutes(number_format: str) -> bool:
    code = re.sub(r'"[^"]*"|\[\$[^\]]*\]|\\.', "", number_format[:255].lower())
    return "h" in code and "m" in code and "s" not in code


def _walk(
    archive: ZipFile,
    part: str,
    closed: Callable[[str, Attributes, str], None],
    opened: Callable[[str, Attributes], None] | None = None,
) -> None:
    """Call `opened(tag, attributes)` and `closed(tag, attributes, text)` for each element; tags lose their prefix."""
    stack: list[tuple[str, Attributes, int]] = []
    texts: list[str] = []

    def start(name: str, attributes: Attributes) -> None:
        stack.append((name.rpartition(":")[2], attributes, len(texts)))
        if len(stack) > 100:
            raise ValueError("its XML is nested too deeply")
        if opened:
            opened(stack[-1][0], attributes)

    def end(_: str) -> None:
        tag, attributes, first = stack.pop()
        closed(tag, attributes, "".join(texts[first:]))
        if tag in ("row", "si", "table-row"):
            del texts[first:]

    def doctype(*_: object) -> None:
        raise ValueError("it declares XML entities")

    parser = expat.ParserCreate()
    parser.buffer_text = True
    parser.StartElementHandler, parser.EndElementHandler = start, end
    parser.CharacterDataHandler, parser.StartDoctypeDeclHandler = texts.append, doctype
    with archive.open(part) as file:
        parser.ParseFile(file)


class Xlsx:
    def __init__(self, archive: ZipFile) -> None:
        self._archive = archive
        self._parts = {name.lower().replace("\\", "/"): name for name in archive.namelist()}

    def _elements(self, part: str, *tags: str) -> list[tuple[str, Attributes, int]]:
        found: list[tuple[str, Attributes, int]] = []

        def closed(tag: str, attributes: Attributes, text: str) -> None:
            if tag in tags:
                found.append((tag, attributes, len(text)))

        if part in self._parts:
            _walk(self._archive, self._parts[part], closed)
        return found

    @cached_property
    def _sheets(self) -> dict[str, str]:
        links = {
            each["Id"]: each["Target"] for _, each, _ in self._elements("xl/_rels/workbook.xml.rels", "Relationship")
        }
        return {
            each["name"]: self._parts[posixpath.normpath(posixpath.join("/xl", links[link])).lower()[1:]]
            for _, each, _ in self._elements("xl/workbook.xml", "sheet")
            for key, link in each.items()
            if key.endswith(":id") and link
        }

    @cached_property
    def _lengths(self) -> list[int]:
        return [length for _, _, length in self._elements("xl/sharedstrings.xml", "si")]

    @cached_property
    def _styles_without_seconds(self) -> set[str]:
        formats, styles = set(_HOURS_MINUTES), []
        for tag, each, _ in self._elements("xl/styles.xml", "numFmt", "cellStyleXfs", "xf"):
            if tag == "numFmt" and shows_hours_minutes(each.get("formatCode", "")):
                formats.add(each["numFmtId"])
            elif tag == "xf":
                styles.append(each.get("numFmtId"))
            elif tag == "cellStyleXfs":
                styles.clear()  # cells count their styles from the list that comes after this one
        return {str(number) for number, form in enumerate(styles) if form in formats}

    def scan(self, sheet: str) -> Findings:
        found, lengths, styles = Findings(), self._lengths, self._styles_without_seconds
        row, column, parts = -1, -1, dict[str, str]()

        def opened(tag: str, attributes: Attributes) -> None:
            nonlocal row, column
            if tag == "row":
                row, column = int(attributes.get("r", row + 2)) - 1, -1
            elif tag == "c":
                row, column = _place(attributes["r"]) if "r" in attributes else (row, column + 1)
                parts.clear()

        def closed(tag: str, attributes: Attributes, text: str) -> None:
            if tag in ("v", "f", "is"):
                parts[tag] = text
            elif tag == "c" and parts:
                kind, value = attributes.get("t"), parts.get("v", "")
                found.reach(row, column, lengths[int(value)] if kind == "s" and value else 0)
                if kind == "e":
                    found.broken[row, column] = Broken(value or "#N/A")
                elif "f" in parts and not value and not (kind == "str" and "v" in parts):
                    found.broken[row, column] = Broken("=" + parts["f"])
                elif attributes.get("s") in styles:
                    found.without_seconds.add((row, column))
            elif tag == "mergeCell":
                corners = attributes["ref"].split(":")
                found.merged.append((_place(corners[0]), _place(corners[-1])))

        _walk(self._archive, self._sheets[sheet], closed, opened)
        return found


def _place(reference: str) -> Place:
    if not (match := _REFERENCE.fullmatch(reference)):
        raise ValueError(f"{reference[:20]} is not a cell")
    return int(match[2]) - 1, column_number(match[1])


def scan_ods(archive: ZipFile) -> dict[str, Findings]:
    """Calamine reads every sheet of an .ods file at once, so all are scanned, against one limit."""
    sheets: dict[str, Findings] = {}
    found, row, column, height, cells = Findings(), 0, 0, 1, 0

    def opened(tag: str, attributes: Attributes) -> None:
        nonlocal found, row, column, height, cells
        if tag == "table":
            cells += found.rows * found.columns
            found = sheets[attributes.get("table:name", "")] = Findings(characters=found.characters)
            row = 0
        elif tag == "table-row":
            column, height = 0, _count(attributes, "table:number-rows-repeated")

    def closed(tag: str, attributes: Attributes, text: str) -> None:
        nonlocal row, column
        if tag == "table-row":
            row += height
        elif tag == "s":
            found.reach(0, 0, _count(attributes, "text:c") * height)
        elif tag == "table":
            check_extent((cells + found.rows * found.columns) // 1000, 1000)
        elif tag in ("table-cell", "covered-table-cell"):
            width = _count(attributes, "table:number-columns-repeated")
            if text.strip() or any(key.startswith("office:") or key == "table:formula" for key in attributes):
                size = len(text) + len(attributes.get("office:string-value", ""))
                found.reach(row + height - 1, column + width - 1, size * height * width)
                _note_ods_cell(found, attributes, text.strip(), range(row, row + height), range(column, column + width))
            column += width

    _walk(archive, "content.xml", closed, opened)
    return sheets


def _note_ods_cell(found: Findings, attributes: Attributes, text: str, rows: range, columns: range) -> None:
    places = ((row, column) for row in rows for column in columns)
    clock = re.match(r"PT0*(\d+)H(\d+)M", attributes.get("office:time-value", ""))
    if attributes.get("calcext:value-type") == "error":
        found.broken.update(dict.fromkeys(places, Broken(text or "#N/A")))
    elif "table:formula" in attributes and "office:value-type" not in attributes and not text:
        if "calcext:value-type" not in attributes:
            found.broken.update(dict.fromkeys(places, Broken("=" + attributes["table:formula"].partition("=")[2])))
    elif clock and re.fullmatch(f"0*{clock[1]}:{clock[2]:0>2}", text):
        found.without_seconds.update(places)
    down, across = _count(attributes, "table:number-rows-spanned"), _count(attributes, "table:number-columns-spanned")
    if down * across > 1:
        found.merged.append(((rows[0], columns[0]), (rows[0] + down - 1, columns[0] + across - 1)))


def _count(attributes: Attributes, key: str) -> int:
    count = int(attributes.get(key, 1))
    if count < 0:
        raise InputError(f"the workbook is damaged: {key} is {count}")
    return count
