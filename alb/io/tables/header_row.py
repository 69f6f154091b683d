"""Where a grid's header is, and which way its tasks run."""

from collections.abc import Collection
from itertools import islice, pairwise, zip_longest
from statistics import median_low

from alb.core.errors import InputError
from alb.io.tables.grid import Grid
from alb.io.tables.headers import SIDES, UNITS, header_score, meaning_of
from alb.io.tables.numbers import looks_numeric
from alb.io.tables.options import Options
from alb.io.tables.precedence.ids import look
from alb.io.tables.words import folded

HEADER_WITHIN = 100  # rows that hold something


def filled(row: list[str]) -> list[str]:
    return [cell for cell in row if cell]


def header_of(grid: Grid, used: list[int], options: Options) -> tuple[int | None, list[str], list[int]]:
    """The header's row if there is one, its titles, and those of the used rows that come below it."""
    top, first = _position(grid, used, options)
    titles = [] if top is None else grid.rows[top]
    rows = [row for row in used if row >= first and filled(grid.rows[row]) != filled(titles)]
    if top is not None and rows and _continues(titles, grid.rows[rows[0]]):
        titles = _joined(titles, grid.rows[rows.pop(0)])
    return top, titles, rows


def runs_across(grid: Grid, used: list[int], options: Options) -> bool:
    """Whether each task has a column, and the headers stand down the side."""
    rows = [row for number in used[:HEADER_WITHIN] if len(filled(row := grid.rows[number])) > 1]
    if len(used) == len(rows) == 1 and options.precedence:
        return len(filled(rows[0])) > 2 and all(map(looks_numeric, filled(rows[0])))
    if len(rows) < 2 or options.header is not None:
        return False
    side = min(next(place for place, cell in enumerate(row) if cell) for row in rows)
    labels, rows = [row[side] for row in rows], [row[side + 1 :] for row in rows]
    numeric = [len(cells := filled(row)) > 1 and 3 * sum(map(looks_numeric, cells)) > 2 * len(cells) for row in rows]
    if any(map(looks_numeric, labels)) or not any(numeric):
        return False
    worded = ([cell for cell in grid.rows[number] if len(cell) > 1] for number in used[:HEADER_WITHIN])
    along = max(header_score(row, options.named) for row in worded)
    timed = any(meaning_of(label).role == "time" and full for label, full in zip(labels, numeric, strict=True))
    listed = any(meaning_of(label).role in SIDES for label in labels)
    if header_score(labels, options.named) > max(along, 1) and (timed or listed):
        return True
    wide = [row for row in rows if len(filled(row)) > 2]
    if along > 1 or not wide or any(meaning_of(cell).role in ("time", "worker time") for cell in wide[0][:50]):
        return False
    if len(rows) == 2:
        return len(wide) == 2 and len(wide[0]) > 3 and not (options.models or options.workers)
    # With the tasks in rows, some column would hold numbers alone.
    below = [(row + [""] * len(wide[0]))[: len(wide[0])] for row in rows if row is not wide[0]]
    counts = (sum(map(looks_numeric, cells)) for cells in zip(*below, strict=True) if not any(map(str.isalpha, cells)))
    return max(3, len(rows)) < len(filled(wide[0])) and max(counts, default=0) < max(2, len(below) - 1)


def _position(grid: Grid, used: list[int], options: Options) -> tuple[int | None, int]:
    """The header's row, and the first row below it."""
    if options.header:
        top = next((row for row in used if grid.row_number(row) == options.header), None)
        if top is None:
            raise InputError(f"header={options.header}: that row is empty")
        return top, top + 1
    if options.header == 0:
        return None, 0
    start = min((each.start for each in options.rows), default=0)
    above = [row for row in used if grid.row_number(row) <= start][-HEADER_WITHIN:]
    nearest = next((row for row in reversed(above) if header_score(grid.rows[row], options.named) > 1), None)
    top, first = _found(grid, used[:HEADER_WITHIN], options.named) if nearest is None else (nearest, nearest + 1)
    return (top, first) if top is None or not above or top <= above[-1] else (None, 0)


def _found(grid: Grid, rows: list[int], named: Collection[str]) -> tuple[int | None, int]:
    """The row that names most known columns; else the row of words above the first full row of data."""
    scores = {row: header_score(grid.rows[row], named) for row in rows}
    timed = {row for row in rows if scores[row] > 1 and any(meaning_of(each).role == "time" for each in grid.rows[row])}
    # A block of arcs beside or below the tasks may have more known headers than they do.
    best = max(rows, key=lambda row: (row in timed, scores[row]))
    tasks_above = sum(any(map(looks_numeric, grid.rows[row])) for row in rows if row < best) > 4
    below = next(filter(None, map(filled, grid.rows[best + 1 : best + 4])), [])
    if scores[best] > 1 and (best in timed or not tasks_above or any(map(looks_numeric, below[2:]))):
        return best, best + 1
    rows = [row for row in rows if row < best] if scores[best] > 1 else rows
    widths = {row: len(filled(grid.rows[row])) for row in rows}
    usual = min(max(2, median_low(widths.values())), max(widths.values()))
    wordy = {row for row in rows if _is_wordy(grid.rows[row])}
    titles = {row for row, then in pairwise(rows[:6]) if then > row + 1 and then in wordy and widths[then] >= usual}
    first_full = next((row for row in rows if widths[row] >= usual and row not in wordy | titles), rows[-1])
    above = [row for row in rows if row < first_full and row in wordy and widths[row] >= usual]
    if above:
        top = max(reversed(above), key=widths.__getitem__)
        return top, top + 1
    return None, next((row for row in rows if widths[row] >= min(usual, 2)), rows[0])


def _is_wordy(cells: list[str]) -> bool:
    """Numbers that count up from 1 after a word head a matrix, or the readings of a stopwatch."""
    numbers = [cell for cell in cells if looks_numeric(cell)]
    counting = len(numbers) > 2 and (_counts_up(numbers) or _counts_up(numbers[::-1]))
    return not numbers or (counting and not look(cells[0]))


def _counts_up(cells: list[str]) -> bool:
    return len(cells) > 1 and all(cell == str(number) for number, cell in enumerate(cells, 1))


def _continues(titles: list[str], row: list[str]) -> bool:
    """A second header row holds units, or the parts of one wide title. It has no task and no time."""
    pairs = list(zip_longest(titles, row, fillvalue=""))
    units = [cell for cell in row if cell.strip("()[]").lower() in UNITS]
    timed = [cell for title, cell in pairs if meaning_of(title).role in ("time", "worker time")]
    numbers = [cell for cell in row if looks_numeric(cell)]
    if timed and all(cell in units or not cell.strip("-") for cell in timed) and any(cell in units for cell in timed):
        return not numbers
    if (numbers and not _counts_up(numbers)) or any(cell for title, cell in pairs if meaning_of(title).role == "task"):
        return False
    if all(meaning_of(cell).unit and not meaning_of(cell).bare for cell in row if cell):
        return True
    return any(cell and not title for title, cell in islice(pairs, 1, None)) and len(filled(row)) > 1 and not row[0]


def _joined(titles: list[str], row: list[str]) -> list[str]:
    joined, above = [], ""
    minimum = any(folded(cell) == ["max"] for cell in row)
    for title, cell in zip_longest(titles, row, fillvalue=""):
        above = title or (above if cell else "")
        unit = cell.strip("()[]").lower() in UNITS and not (len(cell) == 1 and cell.isupper())
        named = meaning_of(title).sureness and meaning_of(title).role != "time"
        if unit and not (minimum and folded(cell) == ["min"]):
            repeated = meaning_of(above).unit == UNITS[cell.strip("()[]").lower()]
            joined.append(above if repeated else f"{above} ({cell.strip('()[]')})")
        else:
            joined.append(title if named else f"{above} {cell.strip('-')}")
    return joined
