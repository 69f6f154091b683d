"""How the sheets of an .xlsx file look."""

import posixpath
import re
from xml.etree.ElementTree import Element
from zipfile import ZipFile

from alb.io.tables.files.cells import Appearance
from alb.io.tables.files.markup import attributes, elements
from alb.io.tables.grid import MOST_COLUMNS, Broken, Place, column_number

_BUILT_IN_FORMATS = {"9": "0%", "10": "0.00%", "18": "h:mm", "20": "h:mm"}  # the others change nothing here
_TRUE = ("1", "true")


class Xlsx:
    def __init__(self, archive: ZipFile) -> None:
        self._archive = archive
        links = elements(archive, "xl/_rels/workbook.xml.rels", "Relationship")
        parts = {link.get("Id"): posixpath.normpath(posixpath.join("/xl", link.get("Target", ""))) for link in links}
        sheets = map(attributes, elements(archive, "xl/workbook.xml", "sheet"))
        self._parts = {sheet["name"]: parts.get(sheet.get("id"), "")[1:] for sheet in sheets}
        # A script cannot calculate. It saves 0 for each result, and asks whoever opens the file to calculate.
        asked = (each.get("fullCalcOnLoad") for each in elements(archive, "xl/workbook.xml", "calcPr"))
        self._placeholders = ("", "0") if any(flag in _TRUE for flag in asked) else ()
        self._strings = [_runs(string) for string in elements(archive, "xl/sharedStrings.xml", "si")]
        self._styles: dict[str, tuple[str, bool]] = {}
        for styles in elements(archive, "xl/styles.xml", "styleSheet"):
            own = {each.get("numFmtId"): each.get("formatCode", "") for each in styles.iterfind("numFmts/numFmt")}
            struck = {str(number) for number, font in enumerate(styles.iterfind("fonts/*")) if _is_struck(font)}
            for number, style in enumerate(styles.iterfind("cellXfs/*")):
                key = style.get("numFmtId", "")
                number_format = own.get(key) or _BUILT_IN_FORMATS.get(key, "")
                self._styles[str(number)] = number_format, style.get("fontId") in struck

    def appearance(self, sheet: str) -> Appearance:
        found, row = Appearance(), -1
        for element in elements(self._archive, self._parts[sheet], "row", "col", "mergeCell"):
            hidden = element.get("hidden") in _TRUE or float(element.get("ht") or element.get("width") or 1) == 0
            if element.tag == "mergeCell":
                corners = element.attrib["ref"].split(":")
                found.merged.append((_place(corners[0]), _place(corners[-1])))
            elif element.tag == "col" and hidden:
                last = min(int(element.attrib["max"]), MOST_COLUMNS)
                found.hidden_columns.update(range(max(int(element.attrib["min"]) - 1, 0), last))
            elif element.tag == "row":
                row = int(element.get("r", row + 2)) - 1
                found.hidden_rows.update([row] if hidden else [])
                place = row, -1
                for cell in element.findall("c"):
                    place = _place(cell.attrib["r"]) if "r" in cell.attrib else (row, place[1] + 1)
                    if len(cell):
                        self._add(found, place, cell)
        return found

    def _add(self, found: Appearance, place: Place, cell: Element) -> None:
        kind, value, formula, inline = cell.get("t"), cell.findtext("v"), cell.findtext("f"), cell.find("is")
        number_format, struck = self._styles.get(cell.get("s", "0"), ("", False))
        runs = self._strings[int(value)] if kind == "s" and value else [(value or "", None)]
        runs = runs if inline is None else _runs(inline)
        found.add(place, number_format, [(text, struck if own is None else own) for text, own in runs])
        unsaved = value is None or (not value and kind != "str")  # a result of "" is saved as a string
        if kind == "e":
            found.broken[place] = Broken(value or "#N/A")
        elif formula is not None and inline is None and (unsaved or (value in self._placeholders and kind != "s")):
            found.broken[place] = Broken("=" + formula)


def _runs(string: Element) -> list[tuple[str, bool | None]]:
    """None for a piece that has no font of its own, and so takes the cell's."""
    return [(run.findtext("t", ""), _is_struck(run.find("rPr"))) for run in (string, *string.findall("r"))]


def _is_struck(font: Element | None) -> bool | None:
    return None if font is None else any(strike.get("val", "1") in _TRUE for strike in font.findall("strike"))


def _place(reference: str) -> Place:
    if not (match := re.fullmatch(r"([A-Za-z]{1,7})([1-9][0-9]{0,9})", reference)):
        raise ValueError(f"{reference[:20]} is not a cell")
    return int(match[2]) - 1, column_number(match[1])
