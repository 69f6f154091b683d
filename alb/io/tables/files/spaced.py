"""Text whose columns are parted by spaces. Wide gaps show the columns; without them, the words have to."""

import re
from itertools import pairwise

from alb.io.tables.files.word_columns import has_number, in_columns
from alb.io.tables.grid import MOST_COLUMNS, check_extent, tidy
from alb.io.tables.headers import header_score
from alb.io.tables.numbers import looks_numeric
from alb.io.tables.words import is_total

_SAMPLE_ROWS = 200


def spaced_rows(lines: list[str]) -> list[list[str]]:
    """A row for each line."""
    check_extent(len(lines), max(len(line.split(maxsplit=MOST_COLUMNS)) for line in lines[:_SAMPLE_ROWS]))
    used = [number for number, line in enumerate(lines) if line.strip("-=_ ")]
    top = _header_line(lines, used[:_SAMPLE_ROWS])
    used = [number for number in used if number >= (top or 0)]
    body = [lines[number].rstrip() for number in used]
    rows = _between_gaps(body, top is not None)
    if body and not rows:
        rows = in_columns("", body)[1:] if top is None else in_columns(body[0], body[1:])
    found = dict(zip(used, rows, strict=True))
    return [list(map(tidy, found.get(number, [line]))) for number, line in enumerate(lines)]


def names_columns(line: str) -> int:
    return max(header_score(_pieces(line)), header_score(line.split(maxsplit=MOST_COLUMNS)))


def _header_line(lines: list[str], used: list[int]) -> int | None:
    """The line that names most known columns, or else a line of words just above the numbers."""
    wordy = [number for number in used if re.findall(r"(?<!\S)\d\S*", lines[number])[:2] in ([], ["1", "2"])]
    wordy += [number for number in used[:5] if names_columns(lines[number]) > 2]  # such as "Time per 100 pieces"
    best = max(wordy, key=lambda number: names_columns(lines[number]), default=None)
    if best is not None and names_columns(lines[best]) > 1:
        return best
    above = (one for one, below in pairwise(used[:5]) if has_number(lines[below]) and not has_number(lines[one]))
    return next((number for number in above if number in wordy and len(lines[number].split()) > 1), None)


def _pieces(line: str) -> list[str]:
    return re.split(r"\s{2,}", line.strip(), maxsplit=MOST_COLUMNS)


def _between_gaps(lines: list[str], headed: bool) -> list[list[str]]:
    """Empty unless the gaps are wide. Columns that line up are cut there, so that a blank cell stays in its place."""
    pieces = list(map(_pieces, lines))
    if 2 * sum(len(row) > 1 for row in pieces) <= len(pieces):
        return []
    if len(set(map(len, pieces))) == 1 and not any(re.search(r"\d \d", row[0]) for row in pieces):
        return pieces
    inked = {word.start() + 1 for word in re.finditer(r"\S(?= \S)", lines[0])} if len(pieces[0]) > 1 else set()
    for start, end in {word.span() for line in lines for word in re.finditer(r"\S+", line[:1000])}:
        inked.update(range(start, end))
    starts = [place for place in sorted(inked) if place - 1 not in inked]
    cuts = [start for start, end in pairwise([*starts, None]) if lines[0][start:end].strip()]
    rows = [[line[start:end].strip() for start, end in pairwise([0, *cuts[1:], None])] for line in lines]
    parted = all(sum(map(bool, row)) >= len(parts) for row, parts in zip(rows, pieces, strict=True))
    if parted and rows[0] in (pieces[0], lines[0].split()) and (headed or cuts == starts):
        return rows
    # If a column of numbers runs through all rows, those that are short have left their last cells blank.
    tasks = (row[1:] for row in pieces[1:] if len(row) > 1 and not is_total(row[0]))
    timed = any(all(map(looks_numeric, cells)) for cells in zip(*tasks, strict=False))
    return pieces if headed and len(pieces[0]) > 1 and timed else []
