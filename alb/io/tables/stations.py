"""A station column as the rows of a plan."""

import re
from collections.abc import Mapping

from alb.core.case import Row
from alb.core.errors import listing
from alb.io.tables.layout import Layout
from alb.io.tables.precedence.ids import as_id
from alb.io.tables.remarks import Remarks
from alb.io.tables.words import is_none

_NUMBERED = re.compile(r"([^\W\d][^\d]*|#|)([0-9]{1,9})")


def plan_rows(layout: Layout, rows: Mapping[int, str], remarks: Remarks) -> tuple[Row, ...]:
    """`rows` has each row's task."""
    if not layout.plan:
        return ()
    cells = {role: layout.frame.unmerged(column) for role, column in layout.plan.items()}
    labels = {row: as_id(cells["station"][row]) for row in rows}
    number = _numbers([label for label in dict.fromkeys(labels.values()) if label == "0" or not is_none(label)])
    if renamed := [f"{label} is {place}" for label, place in number.items() if label != place]:
        remarks.note(f"Stations are numbered in line order: {listing(renamed, 12)}.")
    return tuple(
        {role: as_id(column[row]) for role, column in cells.items()}
        | {"task": rows[row], "station": number.get(labels[row], "")}
        | ({"label": labels[row]} if renamed and labels[row] in number else {})
        for row in rows
    )


def _numbers(labels: list[str]) -> dict[str, str]:
    """WS3 is station 3, and 10, 20, 30 or A, B, C are 1, 2, 3. Names count in the order of the table."""
    matches = {label: match for label in labels if (match := _NUMBERED.fullmatch(label))}
    prefixes = {match[1].strip(" -_.").casefold() for match in matches.values()} - {""}
    if matches and len(prefixes) <= 1 and (len(matches) == len(labels) or not prefixes):
        stated = {label: int(match[2]) for label, match in matches.items()}
        rank = {value: place for place, value in enumerate(sorted(set(stated.values())), 1)}
        counts_from_one = 1 <= min(rank) < 10
        # A word among numbers stays as it is, so that it is reported and not taken for one more station.
        numbers = {label: str(value if counts_from_one else rank[value]) for label, value in stated.items()}
        return {label: numbers.get(label, label) for label in labels}
    lettered = all(len(label.split()[-1]) == 1 for label in labels)
    order = list(dict.fromkeys(label.casefold() for label in labels))
    place = {label: number for number, label in enumerate(sorted(order) if lettered else order, 1)}
    return {label: str(place[label.casefold()]) for label in labels}
