"""How the sheets of an .ods file look."""

import re
from collections.abc import Iterator
from itertools import product
from xml.etree.ElementTree import Element
from zipfile import ZipFile

from alb.io.tables.files.cells import Appearance
from alb.io.tables.files.markup import attributes, elements
from alb.io.tables.grid import MOST_COLUMNS, MOST_ROWS, Broken, check_extent


def ods_appearances(archive: ZipFile) -> dict[str, Appearance]:
    """Calamine reads every sheet of an .ods file at once, so all are looked at, against one limit."""
    program = "".join(each.text or "" for each in elements(archive, "meta.xml", "generator"))
    calculated = bool(re.search("Office|Gnumeric", program))  # and not a script, which saves 0 or nothing
    strikes: dict[str, bool] = {}
    for style in elements(archive, "styles.xml", "style"):
        _note_style(style, strikes)
    sheets: dict[str, Appearance] = {}
    found, row, column_styles = Appearance(), 0, list[str]()
    for element in elements(archive, "content.xml", "style", "table", "table-column", "table-row"):
        given = attributes(element)
        hidden, usual = given.get("visibility", "visible") != "visible", given.get("default-cell-style-name", "")
        if element.tag == "style":
            _note_style(element, strikes)
        elif element.tag == "table-column":
            first = len(column_styles)
            column_styles += [usual] * min(_count(given, "number-columns-repeated"), MOST_COLUMNS - first)
            found.hidden_columns.update(range(first, len(column_styles)) if hidden else [])
        elif element.tag == "table-row":
            rows = range(row, row := row + _count(given, "number-rows-repeated"))
            for cell, columns in _filled(element):
                check_extent(rows.stop, columns.stop)
                style_name = attributes(cell).get("style-name") or usual or "".join(column_styles[columns.start :][:1])
                _add(found, cell, rows, columns, list(_runs(cell, strikes, strikes.get(style_name, False))), calculated)
            found.hidden_rows.update(range(rows.start, min(rows.stop, MOST_ROWS)) if hidden else [])
        else:
            sheets[given.get("name", "")] = found
            check_extent(sum(each.rows * each.columns for each in sheets.values()) // 1000, 1000)
            found, row, column_styles = Appearance(characters=found.characters), 0, []
    return sheets


def _note_style(style: Element, strikes: dict[str, bool]) -> None:
    given = {key: value for each in style.iter() for key, value in attributes(each).items()}
    if line := given.get("text-line-through-style") or given.get("text-line-through-type"):
        strikes[given["name"]] = line != "none"
    elif given.get("parent-style-name") in strikes:
        strikes[given["name"]] = strikes[given["parent-style-name"]]


def _filled(row: Element) -> Iterator[tuple[Element, range]]:
    column = 0
    for cell in row:
        given = attributes(cell)
        columns = range(column, column := column + _count(given, "number-columns-repeated"))
        if len(cell) or "value-type" in given or "formula" in given:
            yield cell, columns


def _runs(element: Element, strikes: dict[str, bool], struck: bool) -> Iterator[tuple[str, bool]]:
    yield element.text or "", struck
    for child in element:
        if child.tag in ("p", "span", "a"):  # and not a comment or a drawing
            yield from _runs(child, strikes, strikes.get(attributes(child).get("style-name", ""), struck))
        yield " " * (child.tag == "s") + (child.tail or ""), struck


def _add(
    found: Appearance, cell: Element, rows: range, columns: range, runs: list[tuple[str, bool]], calculated: bool
) -> None:
    given, shown = attributes(cell), "".join(text for text, _ in runs).strip()
    value = next((value for key, value in given.items() if key.endswith("value")), shown)
    # The cell holds its text as it is shown, so its format follows from that.
    number_format = "0%" if given.get("value-type") == "percentage" else '0"' + re.sub(r"^.*\d", "", shown) + '"'
    if (clock := re.match(r"PT0*(\d+)H(\d+)M", value)) and re.fullmatch(f"0*{clock[1]}:{clock[2]:0>2}", shown):
        number_format = "h:mm"
    unseen = len(given.get("string-value", "")) + sum(_count(attributes(spaces), "c") for spaces in cell.iter("s"))
    for place in product(rows, columns):
        found.characters += unseen
        found.add(place, number_format, runs if shown else [*runs, (value, runs[0][1])])
        if given.get("value-type") == "error":
            found.broken[place] = Broken(shown or "#N/A")
        elif "formula" in given and value in ("", "0", "0.0") and not (calculated and len(cell)):
            found.broken[place] = Broken("=" + given["formula"].partition("=")[2])
    down, across = _count(given, "number-rows-spanned"), _count(given, "number-columns-spanned")
    if down * across > 1:
        found.merged.append(((rows[0], columns[0]), (rows[0] + down - 1, columns[0] + across - 1)))


def _count(given: dict[str, str], key: str) -> int:
    if (count := int(given.get(key, 1))) < 0:
        raise ValueError(f"{key} is {count}")
    return count
