"""Which columns hold task times: one, one for each model, or one for each worker and model."""

from collections.abc import Iterable, Sequence

from alb.core.errors import InputError, listing
from alb.io.tables.frame import Column
from alb.io.tables.grid import letters


class UnclearError(Exception):
    """The user has to name the time columns."""


def time_columns(free: list[Column], workers: Sequence[str], models: Sequence[str]) -> tuple[dict[str, Column], bool]:
    """The columns by standard header, and whether it took their contents to tell."""
    timed = [column for column in free if column.meaning.role == "time"]
    timed = [column for column in timed if column.numeric or (column.filled and column.meaning.sureness > 1)] or timed
    if by_worker := _for_workers(free, workers, models):
        standard = [(column.title, column) for column in timed if column.title.partition(":")[0] == "time"]
        return _distinct([*standard, *by_worker]), False
    plain = [column for column in timed if not column.meaning.of and column.meaning.sureness > 0]
    demanded = [column for column in free if _spelled(column.meaning.of or column.meaning.bare, models) in models]
    demanded = [column for column in demanded if column.meaning.role in ("", "time", "other")]
    by_model = [column for column in free if column in demanded or (column in timed and column.meaning.of)]
    by_model += [column for column in free if column.meaning.sureness == 3 and column.meaning.role == "time"]
    by_model = sorted(set(by_model), key=lambda column: column.index)
    if demanded or (by_model and not plain and (len(by_model) > 1 or by_model[0].meaning.sureness > 1)):
        return for_models(by_model, models, named=True), False
    if plain and by_model:
        raise _several(plain + by_model)
    numeric = [column for column in free if column.numeric and column.meaning.role in ("", "time", "worker time")]
    surest = [column for column in plain if column.meaning.sureness > 1] or plain
    candidates = surest or timed or numeric
    if len(candidates) > 1 and all(column.meaning.role == "worker time" for column in candidates):
        return _distinct((column.meaning.bare, column) for column in candidates), False
    if len(candidates) > 1:
        raise _several(candidates)
    if not candidates:
        raise UnclearError("no column holds the tasks' times")
    return {"time": candidates[0]}, not (surest or timed)


def for_models(columns: list[Column], models: Sequence[str], named: bool = False) -> dict[str, Column]:
    def model(column: Column) -> str:
        return _spelled(column.meaning.of or column.meaning.bare or letters(column.index), models)

    if len(columns) == 1 and not named:
        return {"time": columns[0]}
    return _distinct((f"time:{model(column)}", column) for column in columns)


def _for_workers(free: list[Column], workers: Sequence[str], models: Sequence[str]) -> list[tuple[str, Column]]:
    found = []
    for column in free:
        name, colon, model = (part.strip() for part in column.meaning.bare.partition(":"))
        worker = _spelled(name, workers)
        if column.title in workers:
            found.append((column.title, column))
        elif worker in workers or (colon and column.meaning.role == "worker time" and column.numeric):
            found.append((worker + colon + _spelled(model, models), column))
    alone = len(found) == 1 and not workers and any(column.meaning.role == "time" for column in free)
    return [] if alone else found


def _spelled(name: str, known: Sequence[str]) -> str:
    """As the settings spell it, if only the case differs."""
    return name if name in known else next((each for each in known if each.casefold() == name.casefold()), name)


def _distinct(named: Iterable[tuple[str, Column]]) -> dict[str, Column]:
    columns: dict[str, Column] = {}
    for header, column in named:
        if (first := columns.setdefault(header, column)) is not column:
            raise InputError(f"columns {letters(first.index)} and {letters(column.index)} both hold {header}")
    return columns


def _several(columns: list[Column]) -> UnclearError:
    return UnclearError(
        f"{listing(column.label for column in columns)} could each hold the times. Choose one; or list one for "
        "each model, as in columns.time=C,D; or, if they are workers, name them with workers=[...]"
    )
