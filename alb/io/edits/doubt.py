"""A search starts afresh, so a run on an edited plan stops, unless its settings say what becomes of the edits."""

import dataclasses
from collections.abc import Mapping, Sequence
from contextlib import suppress
from typing import Any, Literal

from alb import problems
from alb.core.case import Case
from alb.core.errors import InputError, listing, located
from alb.core.rows import LABEL, STATION, TODAY
from alb.core.schema import convert
from alb.io.doubts import DoubtError, Reading, as_command
from alb.io.edits.finding import Edits, edits_in
from alb.io.edits.rows import marked
from alb.io.held import File
from alb.io.tables.files.source import PLAN_SHEET
from alb.line.instance import LineInstance
from alb.line.places import POSITIONS
from alb.line.problems import KINDS
from alb.line.today import has_labels

EDITS = "edits"

_MOST_NAMED = 3
_GOALS = ("objectives", "weights")  # either may leave the moves out of the question


class EditedPlanError(DoubtError):
    def __init__(self, finding: str, readings: Sequence[Reading], path: File) -> None:
        super().__init__(finding, readings)
        self._finding = finding
        self.checked_by([str(path)])

    def checked_by(self, words: Sequence[str]) -> None:
        """A check is another command and not another key, so it comes before the readings."""
        command = as_command(["alb", "check", *words])
        self.question = f"{self._finding}\n\nIf you want to check the edited plan:\n  {command}"


def minding_edits(case: Case, path: File, settings: Mapping[str, Any]) -> Case:
    choice = None if settings.get(EDITS) is None else convert(settings[EDITS], Literal["ignore", "today"], EDITS)
    if not any(row.get("station") for row in case.today):
        return case
    with located(path):
        edits = edits_in(path, case.table, settings.get("encoding"))
    found = _in_words(edits)
    is_rebalanced = STATION not in case.table.texts and not edits.sheets
    if found and choice is None and not (is_rebalanced and _counts_moves(case)):
        raise EditedPlanError(f"{path}: {found} A new search would drop such edits.", _readings(case), path)
    notes = [f"  {found[0].upper()}{found[1:]}"] if found else []
    if edits.deleted:
        notes.append(f"  These tasks have lost their rows, so they are left out of the line: {listing(edits.deleted)}.")
    is_line = case.settings.get("problem") in KINDS or has_labels(case.today)
    rows = marked(case.today, edits.written) if edits.changes and is_line else case.today
    case = dataclasses.replace(case, notes=(*case.notes, *notes), today=rows)
    return _as_today(case) if choice == "today" else case


def _in_words(edits: Edits) -> str:
    sentences = [f"the plan was edited: {listing(edits.changes, _MOST_NAMED, '; ')}."] if edits.changes else []
    if edits.sheets:
        sentences.append(
            f"{'There' if sentences else 'there'} are edits on {listing(edits.sheets)}, but alb reads the plan only "
            f"from the sheet {PLAN_SHEET}."
        )
    return " ".join(sentences)


def labelled(case: Case) -> Case:
    """A workbook may count its stations from 1 although today's line has labels. Its pins then count so too."""
    if has_labels(case.today) or LABEL not in case.table.texts:
        return case
    with suppress(InputError):
        line = problems.build(case)
        if isinstance(line, LineInstance) and (labels := line.labels(line.plan_from(case.today))):
            rows = ({**row, "label": labels[int(row["station"]) - 1]} if row["station"] else row for row in case.today)
            return dataclasses.replace(case, today=tuple(rows), settings={"places": POSITIONS, **case.settings})
    return case


def _as_today(case: Case) -> Case:
    """Without the line that an earlier rebalancing started from, the station column is today's."""
    case = labelled(case)
    texts = {header: cells for header, cells in case.table.texts.items() if header not in TODAY}
    return dataclasses.replace(case, table=dataclasses.replace(case.table, texts=texts))


def _counts_moves(case: Case) -> bool:
    with suppress(InputError):
        instance = problems.build(case)
        return "moves" in instance.objectives or "max_moves" in instance.stated_settings()
    return False


def _readings(case: Case) -> list[Reading]:
    afresh = Reading("you want a new plan, without your edits to this one", {EDITS: "ignore"})
    settings = {key: value for key, value in case.settings.items() if key not in _GOALS} | {"rebalance": True}
    if not _counts_moves(dataclasses.replace(_as_today(case), settings=settings)):
        return [afresh]
    keys = {EDITS: "today", "rebalance": "true", "prefer.moves": "1"}
    keys |= {key: "null" for key in _GOALS if key in case.settings}
    return [Reading("you want to rebalance from the edited plan, with the fewest moves", keys), afresh]
