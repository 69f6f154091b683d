"""A station column as the rows of a plan: each label gets its number along the line."""

import re
from collections.abc import Mapping, Sequence
from itertools import groupby

from alb.core.case import Row
from alb.core.errors import InputError, listing
from alb.core.places import Places, key_of, without_side
from alb.core.rows import LABEL, MOVED, STATION
from alb.io.tables.declared import LINE_ORDER
from alb.io.tables.layout import Layout
from alb.io.tables.precedence.ids import as_id
from alb.io.tables.remarks import Remarks
from alb.io.tables.words import is_none
from alb.line.model import SIDE_WORDS

_NUMBERED = re.compile(r"([^\W\d][^\d]*|#|)([0-9]{1,9})([A-Za-z]?)")
_NEW = re.compile(r"new\b.*", re.IGNORECASE)
_AS_WRITTEN = re.compile(r"(.+) is number ([0-9]{1,9})", re.DOTALL)


def line_order(label: str, number: str) -> str:
    """A cell of the column LINE_ORDER. It stays true when the row gets another station, or the rows are sorted."""
    return f"{label} is number {number}"


def paired_label(layout: Layout) -> str:
    """Such as "010L and 010R", if the station column of a user's table has both sides of some place."""
    if "station" not in layout.plan or LINE_ORDER in layout.plan:
        return ""
    seen: dict[str, dict[str, str]] = {}
    for label in dict.fromkeys(map(as_id, layout.plan["station"].filled)):
        place, side = without_side(label)
        seen.setdefault(key_of(place), {})[side] = label
    # Beside a Cell A, Cell L and Cell R are only names.
    all_have_sides = not any("" in own for own in seen.values())
    pairs = (own for place, own in seen.items() if all_have_sides or any(map(str.isdecimal, place)))
    return next((f"{own['L']} and {own['R']}" for own in pairs if own.keys() >= {"L", "R"}), "")


def plan_rows(
    layout: Layout, tasks: Mapping[int, str], texts: Mapping[str, Sequence[str]], remarks: Remarks
) -> tuple[Row, ...]:
    """`tasks` has each row's task, and `texts` the declared columns."""
    if not layout.plan:
        return ()
    cells, options = (
        {role: layout.frame.unmerged(column) for role, column in layout.plan.items()},
        layout.account.options,
    )
    rows = [
        {role: as_id(column[row]) for role, column in cells.items()} | {"task": task} for row, task in tasks.items()
    ]
    for row in rows:
        row["station"] = row["station"] if row["station"] == "0" or not is_none(row["station"]) else ""
        if options.layout == "two_sided":
            _take_side(row)
    written = [_AS_WRITTEN.fullmatch(row.pop(LINE_ORDER, "")) for row in rows]
    known = list(dict.fromkeys(match[1] for match in sorted(filter(None, written), key=lambda match: int(match[2]))))
    labels = [row["station"] for row in rows]
    today = {
        label: int(at)
        for at, label in zip(texts.get(STATION, ()), texts.get(LABEL, ()), strict=False)
        if at.isdecimal()
    }
    if known or options.places:
        places = [without_side(each)[0] if options.layout == "two_sided" else each for each in options.places]
        line = _in_known_order(
            places or known, labels, [match[1] if match else "" for match in written], today, bool(places), remarks
        )
    else:
        has_pins = options.has_pins or any(texts.get("allowed_stations", ()))
        line = _in_own_order(labels, today, has_pins or layout.frame.is_plan, remarks)
    is_labelled = known or any(label != number for label, number in line.values())
    for row, match in zip(rows, written, strict=True):
        if row["station"]:
            label, row["station"] = line[row["station"]]
            row |= {"label": label} if is_labelled else {}
            row |= {MOVED: "yes"} if known and (not match or key_of(match[1]) != key_of(label)) else {}
    return tuple(rows)


def _take_side(row: dict[str, str]) -> None:
    """A column Operator beside such labels holds people, if it holds no sides."""
    row["station"], side = without_side(row["station"])
    if side:
        if row.get("operator", "").lower() not in SIDE_WORDS:
            row.setdefault("worker", row["operator"])
        row["operator"] = side


Line = dict[str, tuple[str, str]]
"""For each way in which a station is typed, its label and its number."""


def _in_known_order(
    known: list[str], typed: list[str], written: list[str], today: Mapping[str, int], is_fixed: bool, remarks: Remarks
) -> Line:
    """`written` has the station that alb gave each row. Any other label is a station that the user has added."""
    order, spelled, places = list(known), dict[str, str](), Places(known)
    by_value = {
        match[2].lstrip("0"): label
        for label in known
        if (match := _NUMBERED.fullmatch(label)) and not match[3] and not _NEW.fullmatch(label)
    }
    for label, was in zip(typed, written, strict=True):
        if not label or label in spelled:
            continue
        found = places.find(label)
        alike = (
            next((each for each in spelled.values() if key_of(each) == key_of(label)), None)
            if found is None
            else known[found]
        )
        spelled[label] = alike or by_value.get(label.lstrip("0"), label)
        if spelled[label] not in order:
            order.insert(at := len(order) if is_fixed else _gap_for(label, order, was, today), label)
            if not is_fixed:
                where = f"after {order[at - 1]}" if at else "at the start of the line"
                remarks.notes.append(f"The station {label} was not in the plan, and is taken to stand {where}.")
    used = set(spelled.values())
    number = {label: str(at) for at, label in enumerate((each for each in order if is_fixed or each in used), 1)}
    return {label: (own, number[own]) for label, own in spelled.items()}


def _gap_for(label: str, order: list[str], was: str, today: Mapping[str, int]) -> int:
    """A station of today opens again where it was, a number goes by its size, and a new one after its task's."""
    if _NEW.fullmatch(label) and was in order and label not in today:
        return order.index(was) + 1
    ranks: Mapping[str, object] = (
        today if label in today else _ranks([each for each in order if not _NEW.fullmatch(each)] + [label])
    )
    if label not in ranks or len(ranks) < 2:
        raise InputError(
            f"the plan has no station '{label}'; it has {listing(order, 30)}. To add one, call it new 9 or the like"
        )
    return max((at for at, each in enumerate(order, 1) if each in ranks and ranks[each] < ranks[label]), default=0)  # type: ignore[operator]


def _ranks(labels: Sequence[str]) -> dict[str, tuple[int, str]]:
    """Of the labels that are numbers, as 20, 25A and WS30 are. There are none if their prefixes differ."""
    matches = {label: match for label in labels if (match := _NUMBERED.fullmatch(label))}
    prefixes = {match[1].strip(" -_.").casefold() for match in matches.values()} - {""}
    if len(prefixes) > 1 or (prefixes and len(matches) < len(labels)):
        return {}
    return {label: (int(match[2]), match[3].casefold()) for label, match in matches.items()}


def _are_positions(ranks: Mapping[str, tuple[int, str]], may_start_empty: bool) -> bool:
    """If so, a number that is left out is an empty station. Only a pin or an edit leaves the first ones empty."""
    values = {value for value, _ in ranks.values()}
    if not any(map(str.isdecimal, ranks)) or any(letter for _, letter in ranks.values()):
        return False
    return 1 <= min(values) <= 3 if may_start_empty else min(values) == 1 and max(values) <= 2 * len(values) + 2


def _in_own_order(typed: list[str], today: Mapping[str, int], may_start_empty: bool, remarks: Remarks) -> Line:
    """Labels such as 10, 20, 30 or A, B, C are 1, 2, 3. Names count in the order of the table."""
    labels = list(dict.fromkeys(filter(None, typed)))
    old = [label for label in labels if not _NEW.fullmatch(label)]
    is_grouped = len(labels) == sum(1 for _ in groupby(filter(None, typed)))
    ranks = _ranks(old)
    if 0 < len(ranks) == len(old) < len(labels) and is_grouped and old == sorted(old, key=ranks.__getitem__):
        number = {label: str(at) for at, label in enumerate(labels, 1)}  # the rows show where the new ones stand
    elif ranks:
        order = {rank: at for at, rank in enumerate(sorted(set(ranks.values())), 1)}
        counts_from_one = _are_positions(ranks, may_start_empty)
        if counts_from_one and (
            mixed := [
                each
                for each, (value, _) in ranks.items()
                if value > max(len(order), len(today)) and key_of(each) in map(key_of, today)
            ]
        ):
            raise InputError(f"this plan counts its stations from 1, but has today's label {mixed[0]}; type its number")
        # A word among numbers stays as it is, so that it is reported and not taken for one more station.
        number = {label: label for label in labels}
        number |= {label: str(rank[0] if counts_from_one else order[rank]) for label, rank in ranks.items()}
    else:
        names = list(dict.fromkeys(label.casefold() for label in labels))
        place = {
            name: at
            for at, name in enumerate(sorted(names) if all(len(each.split()[-1]) == 1 for each in labels) else names, 1)
        }
        number = {label: str(place[label.casefold()]) for label in labels}
    first: dict[str, str] = {}
    line = {label: (first.setdefault(at, label), at) for label, at in number.items()}
    if any(label != at for label, at in line.values()):
        along = sorted(set(line.values()), key=lambda each: (len(each[1]), each[1]))
        remarks.note(f"The stations in line order: {listing((label for label, _ in along), 12)}.")
    return line
