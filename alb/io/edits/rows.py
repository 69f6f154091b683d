"""A plan's rows as a file has them, and how they differ from another account of the same plan."""

from collections.abc import Iterator, Sequence

from alb.core.case import Row
from alb.core.exact import task_id
from alb.core.places import key_of
from alb.core.rows import MOVED, label_of
from alb.io.tables.grid import tidy


def rows_under_header(cells: Sequence[Sequence[str]]) -> list[Row]:
    """By header in lower case. Blank rows are left out, and so is any title above a sheet's own header."""
    filled = [row for row in cells if any(row)]
    top = next((place for place, row in enumerate(filled) if "station" in map(str.lower, row)), 0)
    header = [title.lower() for title in filled[top]] if filled else []
    padded = ([*row, *[""] * len(header)] for row in filled[top + 1 :])
    return [{title: task_id(cell) for title, cell in zip(header, row, strict=False) if title} for row in padded]


def as_read_back(row: Row) -> Row:
    cells = {column: cell for column, cell in row.items() if column != "label"} | {"station": label_of(row)}
    return {column.lower(): task_id(tidy(cell)) for column, cell in cells.items()}


def marked(plan: Sequence[Row], written: Sequence[Row]) -> tuple[Row, ...]:
    """A line's rows, of which those that have another station, operator or worker than they were given are MOVED.

    Whoever moves a task to another's post does not mean that its old worker, or its number of operators, goes along.
    """
    before = {row["task"]: row for row in written if row.get("station")}

    def post(row: Row, was: Row) -> tuple[str, ...]:
        return key_of(label_of(row)), row.get("operator", "").casefold() * ("operator" in was)

    pairs = [(row, before.get(row["task"], {})) for row in plan]
    held = {post(row, was) for row, was in pairs if post(row, was) == post(was, was)}
    found: list[Row] = []
    for row, was in pairs:
        same = {key for key in ("worker", "operators") if was.get(key, "").casefold() == row.get(key, "").casefold()}
        if post(row, was) != post(was, was):
            row = {key: "" if key in same and post(row, was) in held else cell for key, cell in row.items()} | {
                MOVED: "yes"
            }
        elif "worker" in was and "worker" not in same:
            row = {**row, MOVED: "yes"}
        found.append(row)
    return tuple(found)


def differences(plan: Sequence[Row], other: Sequence[Row], whose: str) -> Iterator[str]:
    """In the columns that `other` has. A task that the plan has lost has left the line, which is no change of plan."""
    columns = [column for column in dict.fromkeys(column for row in other for column in row) if column != "task"]
    spelled = {key_of(row["station"]): row["station"] for row in other if row.get("station")}
    plan = [{**row, "station": spelled.get(key_of(typed := row.get("station", "")), typed)} for row in plan]
    now, before = _by_task(plan, columns), _by_task(other, columns)
    for task in dict.fromkeys([*now, ""]):
        own, others = now.get(task, set()), before.get(task, set())
        if own == others:
            continue
        if not task:
            yield f"the rows without a task differ from {whose}"
        elif not others:
            yield f"task {task} has a station, but none in {whose}"
        elif len(own) == len(others) == 1:
            cells = zip(columns, *own, *others, strict=True)
            column, new, old = next(each for each in cells if each[1] != each[2])
            yield f"task {task} has {f'{column} {new}' if new else f'no {column}'}, but {old or 'none'} in {whose}"
        else:
            yield f"task {task} is not where it is in {whose}"


def _by_task(rows: Sequence[Row], columns: Sequence[str]) -> dict[str, set[tuple[str, ...]]]:
    found: dict[str, set[tuple[str, ...]]] = {}
    for row in rows:
        places = found.setdefault(row.get("task", ""), set())
        if row.get("station"):
            places.add(tuple(row.get(column, "") for column in columns))
    return found
