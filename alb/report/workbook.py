"""plan.xlsx. Its sheets Plan, Settings, Setups, Walking and Skills are the whole instance, so edits there count."""

import io
import json
import math
import re
import textwrap
from collections.abc import Mapping, Sequence
from typing import Any

import xlsxwriter

from alb.core.errors import InputError
from alb.core.exact import exact, lossless, plain
from alb.core.result import Result, Solution
from alb.core.schema import as_json
from alb.core.view import Cell, Sheet
from alb.io.edits.record import record_sheet
from alb.io.tables.declared import LINE_ORDER
from alb.io.tables.files.source import CONTINUED, SETTINGS_HEADER, SETTINGS_SHEET
from alb.io.tables.setups import SETUPS_HEADER, SETUPS_SHEET
from alb.io.tables.skills import SKILLS_SHEET
from alb.io.tables.walking import WALKING_SHEET
from alb.report.choices import choice
from alb.report.figures import assurance, facts, further, headline, trade_off
from alb.report.plan_table import as_cell
from alb.report.shown import Shown

CELL_LENGTH = 16_000  # Excel's limit is 32,767, in which some characters count twice
NAME_LENGTH = 31
MOST_ROWS = 1_048_575


def as_workbook(result: Result, chosen: Solution, shown: Shown, plan: Sheet) -> bytes:
    unit = result.instance.case.table.unit
    unread = [
        _stations(shown, LINE_ORDER in plan.header),
        *(panel for panel in shown.panels() if isinstance(panel, Sheet)),
    ]
    unread += [shown.changes.moves] if shown.changes else []
    sheets, front = [plan, *unread], _front(result, chosen)
    settings: dict[str, Any] = result.instance.stated_settings() | ({"time_unit": unit} if unit else {})
    if (setups := result.instance.case.table.setups) is not None:
        sheets.append(Sheet(SETUPS_SHEET, SETUPS_HEADER, tuple(map(tuple, as_json(setups)))))
        settings["setups"] = SETUPS_SHEET
    if walking := settings.get("walking"):
        zones = dict.fromkeys(zone for ends in walking.values() for zone in ends) | dict.fromkeys(walking)
        rows = ((start, *(walking.get(start, {}).get(end, 0) for end in zones)) for start in zones)
        sheets.append(Sheet(WALKING_SHEET, ("from / to", *zones), tuple(rows)))
        settings["walking"] = WALKING_SHEET
    if skills := settings.get("skills"):
        sheets.append(_skills(skills))
        settings["skills"] = SKILLS_SHEET
    sheets += [front, _summary(result, chosen, shown), _settings(settings)]
    named = dict(zip(_sheet_names(sheets), sheets, strict=True))
    record = record_sheet(plan, {name: sheet for name, sheet in named.items() if sheet in (*unread, front)})
    content = io.BytesIO()
    with xlsxwriter.Workbook(content, {"in_memory": True}) as book:
        for name, sheet in (named | {record.title: record}).items():
            _write(book, name, sheet if sheet.title == SETTINGS_SHEET else _continued(sheet))
        book.get_worksheet_by_name(record.title).hide()
    return content.getvalue()


def _skills(skills: Mapping[str, Mapping[str, Any]]) -> Sheet:
    """The people are its columns, since a line may have more tasks than a sheet has columns."""
    edge = dict.fromkeys(work for own in skills.values() for work in own)
    rates = ((work, [exact(own.get(work, 0)) for own in skills.values()]) for work in edge)
    rows = ((work, *(f"{lossless(100 * rate)}%" if rate else "" for rate in own)) for work, own in rates)
    return Sheet(SKILLS_SHEET, ("work / person", *skills), tuple(rows))


def _stations(shown: Shown, is_labelled: bool) -> Sheet:
    """Where the sheet Plan counts the stations from 1, today's numbers for them stand beside its own."""
    figures, stations = shown.figures, shown.view.stations
    columns: dict[str, Sequence[Cell]] = {
        "station": list(map(as_cell, figures.labels)) if is_labelled else range(1, len(stations) + 1),
        **({"label": figures.labels} if figures.relabelled and not is_labelled else {}),
        **shown.station_columns(),
        "idle": list(map(plain, figures.idle_times)),
        "busy %": [round(100 * float(share), 1) for share in figures.busy_shares],
        "tasks": [", ".join(job.task for job in station.jobs) for station in stations],
    }
    return Sheet("Stations", tuple(columns), tuple(zip(*columns.values(), strict=True)))


def _front(result: Result, chosen: Solution) -> Sheet:
    rows = tuple(
        (number, *(plain(each.objectives[name]) for name in chosen.objectives), "yes" if each is chosen else "")
        for number, each in enumerate(result.solutions, 1)
    )
    return Sheet("Front", ("plan", *chosen.objectives, "chosen"), rows)


def _summary(result: Result, chosen: Solution, shown: Shown) -> Sheet:
    figures, lead = shown.figures, " ".join(trade_off(result) or ()) or choice(result)
    stated = {*result.instance.stated_settings(), *["setups"] * (result.instance.case.table.setups is not None)}
    beside = (sheet for sheet in (SETUPS_SHEET, WALKING_SHEET, SKILLS_SHEET) if sheet.lower() in stated)
    read = f"{', '.join(['Plan', *beside])} and Settings"
    rows: tuple[tuple[str, str | float, str], ...] = (
        ("Line", result.instance.case.name, ""),
        ("Status", result.status, assurance(result)),
        ("Answer", "", lead or headline(figures)),
        *([("This plan", "one of the front" * (len(result.solutions) > 1), headline(figures))] if lead else []),
        *(("Change", "", sentence) for sentence in (shown.changes.sentences if shown.changes else ())),
        *(("Limit", "", sentence) for sentence in shown.view.limits),
        *facts(figures, chosen.objectives),
        *further(chosen),
        ("Algorithm", result.algo, json.dumps(result.settings)),
        ("Seconds", round(result.seconds, 3), ""),
        ("After an edit", "alb check plan.xlsx", f"It reads {read}. The other sheets do not follow edits."),
    )
    return Sheet("Summary", ("figure", "value", "remark"), rows)


def _settings(settings: dict[str, Any]) -> Sheet:
    """A value too long for one cell runs on into the next."""

    def cells(value: Any) -> list[Any]:
        if type(value) in (int, float, str):
            return [value]
        # Reading trims each cell, so a space at the end of one would be lost.
        text = json.dumps(value, ensure_ascii=False, separators=(",", ":"))
        text = text.replace(" ", "\\u0020") if len(text) > CELL_LENGTH else text
        return [text[start : start + CELL_LENGTH] for start in range(0, len(text), CELL_LENGTH)]

    return Sheet(SETTINGS_SHEET, SETTINGS_HEADER, tuple((key, *cells(value)) for key, value in settings.items()))


def _continued(sheet: Sheet) -> Sheet:
    """A text too long for one cell, such as thousands of predecessors, runs on in further columns at the right."""
    header, rows = list(sheet.header), [list(row) for row in sheet.rows]
    for column, title in enumerate(sheet.header):
        parts = {
            number: textwrap.wrap(cell, CELL_LENGTH, expand_tabs=False, break_on_hyphens=False)
            for number, row in enumerate(rows)
            if isinstance(cell := row[column], str) and len(cell) > CELL_LENGTH
        }
        further = max(map(len, parts.values()), default=1) - 1
        header += [title + CONTINUED] * further
        for number, row in enumerate(rows if parts else ()):
            row[column], *rest = parts.get(number, [row[column]])
            row += [*rest, *[""] * (further - len(rest))]
    return Sheet(sheet.title, tuple(header), tuple(map(tuple, rows)))


def _sheet_names(sheets: list[Sheet]) -> list[str]:
    names: list[str] = []
    for number, sheet in enumerate(sheets, 1):
        name = re.sub(r"[\[\]:*?/\\']", " ", sheet.title)[:NAME_LENGTH].strip()
        taken = not name or name.lower() in map(str.lower, names)
        names.append(f"{name[: NAME_LENGTH - 4]} {number}" if taken else name)
    return names


def _write(book: xlsxwriter.Workbook, name: str, sheet: Sheet) -> None:
    if len(sheet.rows) > MOST_ROWS:
        raise InputError(f"the sheet {name} has more rows than a workbook holds; add report=false")
    page = book.add_worksheet(name)
    heading = book.add_format({"bold": True, "font_color": "white", "bg_color": "#1b3a57"})
    # The text format keeps a later edit such as 4,10 from turning into a number. [is text][starts a station]
    styles = [
        [book.add_format({"num_format": form, "align": "left", "top": top}) for top in (0, 1)]
        for form in ("General", "@")
    ]
    for column, title in enumerate(sheet.header):
        page.write_string(0, column, title, heading)
        longest = max((len(str(row[column])) for row in sheet.rows[:200]), default=0)
        page.set_column(column, column, min(max(longest, len(title) + 2) + 2, 60))
    for number, row in enumerate(sheet.rows, 1):
        starts = sheet.header[0] == "station" and row[0] != sheet.rows[number - 2][0]
        for column, cell in enumerate(row):
            if cell == "":
                page.write_blank(number, column, None, styles[True][starts])
            elif isinstance(cell, str) or not math.isfinite(cell):
                _write_text(page, number, column, str(cell), styles[True][starts])
            else:
                page.write_number(number, column, cell, styles[False][starts])
    page.freeze_panes(1, 0)
    page.repeat_rows(0)
    page.set_landscape()
    page.fit_to_pages(1, 0)


def _write_text(page: Any, row: int, column: int, text: str, style: Any) -> None:
    if text.startswith("<r>") and text.endswith("</r>"):
        # XlsxWriter would take this for its own rich-text XML and write it unescaped.
        page.write_rich_string(row, column, text[:1], text[1:2], text[2:], style)
    else:
        page.write_string(row, column, text, style)
