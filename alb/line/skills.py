"""A skill matrix: how quick each person is at each task, or on each kind of machine."""

from collections.abc import Mapping, Sequence
from fractions import Fraction
from math import ceil
from typing import Any

from alb.core.case import Column, Table
from alb.core.errors import InputError, listing, raise_all, unknown_name
from alb.core.exact import task_id
from alb.core.schema import share_from
from alb.core.times import ANYONE, Times
from alb.line.machines import kind_key, kinds_by_key
from alb.rules.equipment import kinds_in

Skills = dict[str, dict[str, Fraction]]
"""[person][task or kind of equipment]. An efficiency of 0, or none, is untrained."""

MOST_EFFICIENCY = 5
_STEPS = 10**4  # of a time, in its unit


def skills_from(value: Any, key: str) -> Skills | None:
    if value is None:
        return None
    if not (isinstance(value, Mapping) and value and all(isinstance(own, Mapping) for own in value.values())):
        raise InputError(f"{key} takes a file, a sheet, or a mapping such as {{Ana: {{overlock: 85%}}}}")

    def efficiency(cell: Any, place: str) -> Fraction:
        example = f"an efficiency of up to {100 * MOST_EFFICIENCY}%, as in 85% or 0.85"
        return share_from(cell, place, -1e-9, MOST_EFFICIENCY, example) or Fraction()

    return {
        str(person): {task_id(work): efficiency(cell, f"{key}.{person}.{work}") for work, cell in own.items()}
        for person, own in value.items()
    }


def efficiencies_of(table: Table, skills: Skills, people: Sequence[str]) -> list[list[Fraction]]:
    """[person][task]. A task's own entry comes before its equipment's. Without either, anybody can do it."""
    spelling = {name.casefold(): name for name in skills}
    raise_all([f"skills: {unknown_name('person', name, skills)}" for name in people if name.casefold() not in spelling])
    entries = _entries(table, list(dict.fromkeys(work for own in skills.values() for work in own)))
    rows = (skills.get(name, skills[spelling[name.casefold()]]) for name in people)
    return [[min((row.get(work, Fraction()) for work in own), default=Fraction(1)) for own in entries] for row in rows]


def _entries(table: Table, edge: list[str]) -> list[list[str]]:
    """For each task, the entries of the matrix that decide it."""
    if set(table.tasks) <= set(edge):
        return [[task] for task in table.tasks]
    kinds = kinds_in(table) if "equipment" in table.texts else [[]] * len(table.tasks)
    by_kind, needed = kinds_by_key([edge]), kinds_by_key(kinds).keys()
    by_task = {work for work in edge if kind_key(work) not in needed}
    if needed.isdisjoint(by_kind):
        hint = (
            "" if needed else ". For kinds of machine, the table needs a column equipment, or columns.equipment=LETTER"
        )
        unlisted = listing(task for task in table.tasks if task not in by_task)
        raise InputError(f"skills says nothing of task {unlisted}; it has {listing(edge)}{hint}")
    own = [(task, each) for task, each in zip(table.tasks, kinds, strict=True) if task not in by_task]
    lacking = {kind: task for task, each in reversed(own) for kind in each if kind_key(kind) not in by_kind}
    raise_all(
        [
            f"skills says nothing of {kind}, which task {task} needs; it has {listing(edge)}"
            for kind, task in lacking.items()
        ]
    )
    return [
        [task] if task in by_task else [by_kind[kind_key(kind)] for kind in each]
        for task, each in zip(table.tasks, kinds, strict=True)
    ]


def skilled_times(table: Table, people: Sequence[str], efficiencies: Sequence[Sequence[Fraction]]) -> Times:
    if not table.under(ANYONE):
        raise InputError(f"skills needs standard times in a column time, but the table has {listing(table.numbers)}")
    standard = Times.of(table)

    def own_times(column: Column, own: Sequence[Fraction]) -> Column:
        cells = zip(column, own, strict=True)
        return tuple(
            Fraction(ceil(time * _STEPS / rate), _STEPS) if time is not None and rate else None for time, rate in cells
        )

    columns = (tuple(own_times(column, own) for column in standard.columns[0]) for own in efficiencies)
    return Times(tuple(people), standard.models, tuple(columns))
