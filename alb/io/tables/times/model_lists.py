"""One column that lists, for each task, the product models that get it."""

import re
from collections.abc import Sequence
from dataclasses import replace

from alb.core.errors import InputError, listing
from alb.io.doubts import Reading
from alb.io.tables.columns import MOST_TRIED, Columns
from alb.io.tables.frame import Column
from alb.io.tables.grid import quoted
from alb.io.tables.precedence.ids import LIST_MARK, Ids
from alb.io.tables.words import AND, any_of, folded, known

_HEADER = re.compile(rf"(product |for )?{any_of('headers', 'models')}( to| for)?")
_BETWEEN = re.compile(rf"{LIST_MARK.pattern}| (?:{'|'.join(sorted(AND))}) ")
_EVERY = {"none": list(known("cells", "every"))}  # a task that names no model is done on all


def listed_marks(account: Columns, times: Sequence[Column], tasks: Sequence[int]) -> list[Column]:
    """A column of marks for each model. The list counts if the user says so, or if it names the models of `demand`."""
    if "models" in account.options.declared:  # then the column and its key are a rule's
        return []
    chosen, timed = "models" in account.chosen, [any(row) for row in zip(*(each.cells for each in times), strict=True)]
    for column in account.chosen["models"] if chosen else account.with_role("", "other", "task"):
        headed = _HEADER.fullmatch(" ".join(folded(column.title)))
        if not (chosen or headed or (account.options.models and not column.numeric)):
            continue
        cells = account.frame.unmerged(column)
        listed = dict.fromkeys(cells[row] for row in tasks if timed[row])
        models = Ids.of(account.options.models or _names(list(listed)), _EVERY)
        names = {cell: list(models.tokens(cell)) for cell in set(cells)}
        unknown = dict.fromkeys(name for cell in listed for name in names[cell] if not models.find(name))
        named = any(names[cell] for cell in listed)
        if named and (chosen or account.options.models) and not unknown:
            account.take([column])
            gets = {cell: set(map(models.find, each)) or set(models.place) for cell, each in names.items()}
            rows = [gets[cell] if timed[row] else () for row, cell in enumerate(cells)]
            marks = {model: [str(int(model in each)) if each else "" for each in rows] for model in models.place}
            return [replace(column, title=model, cells=marked) for model, marked in marks.items()]
        if chosen:
            odd = f"{listing(map(quoted, unknown), 5)}, which demand does not" if unknown else "no model"
            raise InputError(f"columns.models: {column.label} names {odd}. Its cells should list the models of demand")
        if headed and named and len(listed) > 1:
            ways = {"it does": account.spelled([column]), "every unit gets every task": "none"}
            readings = [Reading(condition, {"columns.models": value}) for condition, value in ways.items()]
            account.ask(f"{column.label} may say which product models get each task.", readings)
    return []


def _names(cells: list[str]) -> list[str]:
    """A name may have spaces. "A B", "A only" and "All models" are none, since one of their words says which."""
    every, pieces = Ids.of([], _EVERY), (piece.strip() for cell in cells for piece in _BETWEEN.split(cell))
    names = {name.casefold(): name for name in pieces if not every.is_none(name)}
    telling = names.keys() | every.none
    return [name for key, name in names.items() if " " not in key or telling.isdisjoint(key.split())][:MOST_TRIED]
