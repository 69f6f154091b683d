"""Cobots: a task is done by the person, by the cobot, or by both at once."""

import re
from collections.abc import Container
from fractions import Fraction

from alb.core.case import Column, Table
from alb.core.errors import InputError, listing, unknown_name
from alb.core.times import Times

PERSON, COBOT, JOINT = range(3)
"""A task's position at a station that may have a cobot. A joint task occupies the two others."""
MODES = ("1", "cobot", "joint")
HEADERS = ("cobot_time", "joint_time")

_PERSON = ("person", "human", "manual", "operator", "worker")
_COBOT = re.compile(r"[cr]obot( ?[0-9]+| alone| only)?")
_JOINT = re.compile(r"joint(ly)?|both|together|collab\w*|.+\W[cr]obot|[cr]obot\W.+")


def is_of_cobots(header: str) -> bool:
    return header.partition(":")[0] in HEADERS


def mode_of(operator: str) -> int:
    """As people write it. A station has one person, so any number or name stands for them."""
    word = operator.casefold()
    return COBOT if _COBOT.fullmatch(word) else JOINT if _JOINT.fullmatch(word) else PERSON


def told_apart(operator: str, worker: str, staff: Container[str]) -> tuple[str, str]:
    """The name of a task's mode, and its person. A table may have either in either of its two columns, or neither.

    `staff` has the workers' names in lower case, among which may be a robot that works alone.
    """
    if not operator and worker.casefold() not in staff and mode_of(worker) != PERSON:
        operator, worker = worker, ""
    is_name = operator not in MODES and operator.casefold() in staff
    if (mode := PERSON if is_name else mode_of(operator)) == COBOT:
        return MODES[COBOT], ""
    is_name |= mode == PERSON and not operator.isdecimal() and operator.casefold() not in _PERSON
    return MODES[mode] * bool(operator), worker or operator * is_name


def with_cobot_times(times: Times, table: Table) -> Times:
    """The cobot, and the pair of a person and a cobot, become two further workers."""
    if not any(map(table.under, HEADERS)):
        raise InputError(
            f"cobots needs a column {' or '.join(HEADERS)}. If it has another name, add columns.cobot_time=LETTER"
        )
    tasks = range(len(table.tasks))
    cells = [
        [{own[model][task] for own in times.columns} - {None} for task in tasks] for model in range(len(times.models))
    ]
    zeros = [{task for task in tasks if own[task] == {0}} for own in cells]
    skipped = [own - set.intersection(*zeros) for own in zeros]

    def columns(header: str) -> tuple[Column, ...]:
        given = table.under(header)
        for model in given.keys() - {"", *times.models}:
            raise InputError(f"the column {header}:{model}: {unknown_name('model', model, times.models)}")
        if (
            given
            and "" not in given
            and (missing := [f"{header}:{each}" for each in times.models if each not in given])
        ):
            raise InputError(f"the table has no column {listing(missing)}, and no {header} for all models")
        found = []
        for model, skips in zip(times.models, skipped, strict=True):
            column, is_own = given.get(model) or given.get("") or (None,) * len(tasks), model in given
            found.append(
                tuple(
                    Fraction() if task in skips and (time is None or not is_own) else time
                    for task, time in enumerate(column)
                )
            )
        return tuple(found)

    return Times((*times.workers, *MODES[COBOT:]), times.models, (*times.columns, *map(columns, HEADERS)))
