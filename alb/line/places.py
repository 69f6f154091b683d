"""Which physical stations a case has. What its table only implies becomes a setting, and is then stored as one."""

import re
from collections import Counter
from collections.abc import Iterator, Mapping
from dataclasses import replace

from alb.core.case import Case
from alb.core.errors import InputError, listing
from alb.core.places import MOST_STATIONS, Places, key_of, without_side
from alb.core.rows import STATION
from alb.core.schema import convert
from alb.line.today import has_labels, labels_in, rows_today
from alb.rules.locks import locked_in

POSITIONS = "none"
"""As the setting `places`: pins and allowed stations count from 1, whatever today's labels are."""
_WITHOUT_LOCKS = ". To do without the locks, add columns.locked=none"


def with_places(case: Case) -> Case:
    """Afterwards the setting `places` is a list, or it is POSITIONS where that matters, or it is absent."""
    settings, notes = dict(case.settings), list(case.notes)
    given, two_sided = settings.pop("places", None), settings.get("layout") == "two_sided"
    word = given.lower() if isinstance(given, str) else ""
    if word not in ("", "today", POSITIONS):
        raise InputError(f"places={given}: expected today, or a list of labels such as [010, 020, 030]")
    labels = [] if word or given is None else _listed(case, convert(given, list[str], "places"), two_sided)
    if word == "today" or (not labels and locked_in(case.table)):
        cause, way_out = ("places=today", "") if word == "today" else ("the column locked", _WITHOUT_LOCKS)
        if not (labels := labels_in(rows_today(case))):
            raise InputError(
                f"{cause} needs a column station that says where each task is today. "
                f"If it has another name, add columns.station=LETTER{way_out}"
            )
        if not word:
            notes.append("  Some tasks are locked, so the plan keeps today's stations, as with places=today.")
    elif not labels:
        # A workbook whose plan is numbered, although today's line has labels, counts its pins in the same way.
        is_numbered = STATION in case.table.texts and bool(case.today) and not has_labels(case.today)
        by_position = word == POSITIONS or is_numbered
        if label := next(_labels_named(case, two_sided, by_position), None):
            if by_position:
                settings["places"] = POSITIONS
            else:
                labels = labels_in(rows_today(case))
                notes.append(f"  {label} names a station of today, so the plan keeps those, as with places=today.")
    table = replace(case.table, places=Places(tuple(labels), two_sided))
    return replace(case, table=table, settings=settings | ({"places": labels} if labels else {}), notes=tuple(notes))


def _listed(case: Case, labels: list[str], two_sided: bool) -> list[str]:
    labels = [" ".join(label.split()) for label in labels]
    if not (0 < len(labels) <= MOST_STATIONS and all(labels)):
        raise InputError(f"places needs from 1 to {MOST_STATIONS} labels, and none may be blank")
    counts = Counter(map(key_of, labels))
    if twice := [label for label in labels if counts[key_of(label)] > 1]:
        raise InputError(f"places has a station more than once: {listing(twice)}")
    if two_sided:
        labels = list(dict.fromkeys(without_side(label)[0] for label in labels))
    places = Places(labels)
    if missing := [
        label for label in labels_in([row for row in rows_today(case) if row["task"]]) if places.find(label) is None
    ]:
        raise InputError(
            f"the table has the station {listing(missing)}, which is not among {places.wording}. Add it to places, or "
            "change its tasks' station. In a Hydra config, put labels such as 010 in quotes"
        )
    return labels


def _stations_named(case: Case) -> Iterator[tuple[str, str]]:
    """Each pin and each cell of allowed stations, with the words for it."""
    pins = case.settings.get("pinned")
    for task, pin in pins.items() if isinstance(pins, Mapping) else ():
        if pin is not None:
            yield str(pin), f"The pin of task {task} to {pin}"
    for task, cell in zip(case.table.tasks, case.table.texts.get("allowed_stations", ()), strict=False):
        if cell:
            yield cell, f"The allowed station {cell} of task {task}"


def _labels_named(case: Case, two_sided: bool, by_position: bool) -> Iterator[str]:
    """The words for each one that names a label of today, and cannot well mean a position on today's line."""
    if not ((named := dict(_stations_named(case))) and (labels := labels_in(rows := rows_today(case)))):
        return
    today, least = (
        Places(labels, two_sided),
        min((int(each) for each in labels if each.isdecimal()), default=MOST_STATIONS),
    )
    for cell, words in named.items():
        if today.stretches(cell) and not Places().stretches(cell):
            yield words
        for number in re.findall(r"(?<![0-9.])[0-9]{1,9}(?![0-9])", cell) if has_labels(rows) else ():
            station, is_position = today.find(number), 1 <= int(number) <= len(labels) and number[0] != "0"
            if station not in (None, int(number) - 1) and not is_position:
                yield words
            elif station is None and 1 < least < int(number) > 2 * len(labels) and not today.stretches(cell):
                if not by_position:
                    raise InputError(
                        f"{words} is no station of today, which has {listing(labels, 30)}. To add it, list all as in "
                        f"places=[...]. If it means the {number}th station, add places={POSITIONS}"
                    )
                yield words


def positions_that_are_labels(case: Case) -> list[str]:
    """On a line without places, a line for the user on a pin or an allowed station that could be read in both ways."""
    if not (named := dict(_stations_named(case))) or not has_labels(rows := rows_today(case)):
        return []
    find = Places(labels_in(rows)).find
    for cell, words in named.items():
        if any(find(number) not in (None, int(number) - 1) for number in re.findall("[0-9]{1,9}", cell)):
            return [f"{words} counts the stations from 1. If it means today's label, add places=today."]
    return []
