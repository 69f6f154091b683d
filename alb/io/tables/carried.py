"""The columns of a user's table that alb has no use for. A plan carries them along, so that it can be the next input.

Whatever was asked about them has been answered, so the plan lists them in a last header, and they are not
examined again.
"""

from collections.abc import Iterator, Sequence

from alb.io.tables.columns import titled
from alb.io.tables.frame import Column, Frame
from alb.io.tables.grid import letters
from alb.io.tables.options import Options

_LIST, _BETWEEN = "carried along by alb:", " | "
_MOST_IN_A_LIST = 50


def listing_headers(titles: Sequence[str]) -> Iterator[str]:
    for start in range(0, len(titles), _MOST_IN_A_LIST):
        yield f"{_LIST} {_BETWEEN.join(titles[start : start + _MOST_IN_A_LIST])}"


def without_list(frame: Frame, options: Options) -> tuple[Frame, list[Column]]:
    """The frame without such headers, and the columns that they list, unless a setting asks for one."""
    if not (lists := [column for column in frame.columns if column.title.startswith(_LIST)]):
        return frame, []
    listed = _BETWEEN.join(["", *(column.title.removeprefix(_LIST).strip() for column in lists), ""])
    frame = frame.without(columns=lists)
    inert = [each for each in frame.columns if f"{_BETWEEN}{each.title}{_BETWEEN}" in listed]
    timed = {
        part for each in frame.columns if each not in inert for part in each.title.split(":")
    }  # models and workers
    names = (name for name in options.asked_for if name not in timed)
    wanted = {each for name in names for each in (*frame.called(name), *titled(frame.columns, name))}
    return frame, [each for each in inert if each not in wanted]


def cells_of(columns: Sequence[Column], whole: Frame, frame: Frame, rows: Sequence[int]) -> dict[str, tuple[str, ...]]:
    """By title, for these `rows` of the `frame` that was cut from the `whole` table."""

    def place(own: Frame, row: int) -> tuple[int, int]:
        return own.rows[row], own.shifts[row] if own.shifts else 0

    row_at, carried = {place(whole, row): row for row in range(len(whole.rows))}, dict[str, tuple[str, ...]]()
    own_rows, indexes = [row_at[place(frame, row)] for row in rows], {column.index for column in columns}
    for column in (column for column in whole.columns if column.index in indexes):
        cells, letter = whole.unmerged(column), letters(column.index)
        title = f"{column.title} ({letter})" if column.title in carried else column.title or f"column {letter}"
        if any(own := tuple(str(cells[row]) for row in own_rows)) or column.title:
            carried[title] = own
    return carried
