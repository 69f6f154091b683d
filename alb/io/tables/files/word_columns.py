"""The columns of lines that have only single spaces, as text pasted from a page has.

Each word gets a letter: n for a number, r for a reference to tasks, b for both, and w for any other word. A shape is a
pattern of those letters, with a group for each column. Of the shapes that fit every row, the header chooses.
"""

import re
from collections import Counter
from collections.abc import Iterator
from functools import cache
from itertools import product

from alb.core.errors import InputError
from alb.io.tables.files.titles import grouped_titles
from alb.io.tables.grid import quoted, tidy
from alb.io.tables.numbers import looks_numeric
from alb.io.tables.words import AND, figure_share, is_none, is_total
from alb.io.units import SYMBOLS

_WORD, _NUMBER, _LIST, _ONE_LIST, _REST, _REMARK = "(.)", "([nb])", "([rb]*)", "([rb])", "(.*)", "([wr]*)"
_NAME, _NUMBERED_NAME = "([wr](?:.*?[wr])??)", "([wr].*?)"  # the second may end in a number, as "Seam 2" does
_KINDS = dict.fromkeys((_LIST, _ONE_LIST, _REST, _REMARK), "list") | dict.fromkeys((_NAME, _NUMBERED_NAME), "name")
_MOST_WORDS = 30  # a wider table is a matrix, with a word in each cell
_GLUE = "\u00a0"  # it keeps words together, and `tidy` makes it a space again

Shape = list[str]
Table = dict[int, list[str]]


def has_number(line: str) -> bool:
    return any(word[0].isdecimal() and looks_numeric(word.rstrip(",;")) for word in line.split()[1:_MOST_WORDS])


def in_columns(header: str, lines: list[str]) -> list[list[str]]:
    """A row for the header, which may be empty, and for each line."""
    parts = _at_marks(lines)
    rows, titles = _words([" ".join(tidy(part[0]).split()) for part in parts]), re.findall(r"[^\s;|]+", header)
    tasks, coded = _task_rows(rows)
    if not tasks or max(len(titles), min(len(rows[row]) for row in tasks)) > _MOST_WORDS:
        return [titles, *map(str.split, lines)]
    ids = {rows[row][0].casefold(): row for row in tasks}
    ids |= {} if coded else {str(place): row for place, row in enumerate(tasks, 1)}  # lists may give positions
    letter = cache(lambda word: _letter(word, ids))
    letters = {row: "".join(map(letter, rows[row])) for row in tasks}
    readings, nearest = [], Table()
    for shape in _shapes(set(letters.values()), coded):
        fits = {row: fit for row in tasks if (fit := re.fullmatch("".join(shape), letters[row]))}
        table = {row: [" ".join(rows[row][start:end]) for start, end in fit.regs[1:]] for row, fit in fits.items()}
        if len(table) < len(tasks):
            nearest = max(nearest, table, key=len)
        elif _is_sound(shape, table, ids):
            kinds = _kinds(shape, table) + ["list"] * (len(parts[tasks[0]]) - 1)
            readings.append((*grouped_titles(titles, kinds), kinds, table))
    if not readings or (best := max(readings, key=lambda reading: reading[0]))[0] < 0:
        odd = quoted(next(lines[row] for row in tasks if row not in nearest))
        raise InputError(f"the spaces do not show where the columns of {odd} end. Put tabs or semicolons between them")
    _, titles, kinds, table = best
    if not header and len(parts[tasks[0]]) == 1 and kinds[-1] == "list":  # nothing says that its numbers are one list
        table = {row: [*cells[:-1], *re.split(r"(?<=\d) (?=\d)", cells[-1])] for row, cells in table.items()}
    table |= {row: titles for row, line in enumerate(lines) if line == header}  # it comes again on each page
    below = [(table.get(row) or _aside(rows[row], kinds)) + part[1:] for row, part in enumerate(parts)]
    return [titles or [header], *below]


def _at_marks(lines: list[str]) -> list[list[str]]:
    """A mark that every row has ends a column, as in "2 31 3 4 ; 1". Any other is part of a list."""
    timed = list(filter(has_number, lines))
    for mark in (";", "|", " :", " ,", " /"):
        if timed and all(mark in line for line in timed):
            after_time = all(has_number(line.partition(mark)[0]) for line in timed)
            return [line.split(mark) if after_time else [line.replace(mark, " ", 1)] for line in lines]
    return [[line] for line in lines]


def _words(lines: list[str]) -> list[list[str]]:
    """What cannot be parted stays one word: the list "Q, R", the time "12 s", and the id "Op 10"."""
    text = re.sub(r" ?([,;]) ", rf"\1{_GLUE}", "\n".join(lines))
    for word, count in Counter(re.findall(r"(?m)^([^\W\d]{2,}\.?) \d+ .*\d", text)).most_common(1):
        if count > max(0.6 * len(lines), 1):
            text = re.sub(rf"\b({re.escape(word)}) (?=\d)", rf"\1{_GLUE}", text)
    units = set(SYMBOLS) - {line.partition(" ")[0] for line in lines}
    text = re.sub(r"(?<=\d) (?=(\w+))", lambda match: _GLUE if match[1] in units else " ", text)
    return [line.split(" ") for line in text.split("\n")]


def _task_rows(rows: list[list[str]]) -> tuple[list[int], bool]:
    """Those that are no headings or totals, and whether they start with ids rather than names."""
    worded = [row for row, words in enumerate(rows) if len(words) > 1]
    coded = [row for row in worded if len(rows[row][0]) < 3 or re.search(r"\d", rows[row][0])]
    if 3 * len(coded) > 2 * len(worded):
        return coded, True
    timed = [row for row in worded if any(map(_is_number, rows[row][1:]))]
    labels = {row: _aside(rows[row], [])[0] for row in timed or worded}
    return [row for row, label in labels.items() if not is_total(label) and figure_share(label) < 1], False


def _aside(words: list[str], kinds: list[str]) -> list[str]:
    """A line such as "Total 156", with its figure below the times."""
    end = next((place for place, word in enumerate(words) if place and _is_number(word)), len(words))
    return [" ".join(words[:end]), *[""] * (kinds.index("number") - 1 if "number" in kinds else 0), *words[end:]]


def _is_number(word: str) -> bool:
    return looks_numeric(tidy(word))


def _named(text: str) -> list[str]:
    return re.findall(r"[^\s,;()\[\]{}]+(?:\u00a0\d+)?", text.casefold())


def _letter(word: str, ids: dict[str, int]) -> str:
    refers = is_none(word) or all(name in ids or name in AND or name in "&+" for name in _named(word))
    if _is_number(word):
        return "b" if refers else "n"
    return "r" if refers else "w"


def _shapes(rows: set[str], coded: bool) -> Iterator[Shape]:
    """The plainest first. A row has an id or a name or both, its numbers, and perhaps a list before or after them."""
    most = min(row.count("n", 1) + row.count("b", 1) for row in rows)
    numbers = [[_NUMBER] * count for count in range(1, most + 1)]
    numbered = not coded or any(row[0] == "b" for row in rows)  # then a name's last number may as well be the time
    first = [_WORD] if coded else []
    named = [*first, _NAME if numbered else _NUMBERED_NAME]
    for start, run in product([[_WORD], named], numbers):
        yield from ([*start, *run, _LIST], [*start, _LIST, *run], [*start, *run], [*start, *run, _LIST, _WORD])
    for start, run in product([[*first, _NUMBERED_NAME]], numbers):  # counted from the end of the row
        yield from ([*start, *run, _ONE_LIST], [*start, _ONE_LIST, *run], [*start, *run])
    for run in reversed(numbers):
        yield from ([_WORD, *run, _REST], [*named, *run, _REMARK])
    yield [_WORD] * max(map(len, rows))
    if 2 * sum("n" in row for row in rows) < len(rows):  # a file of arcs
        yield [_WORD, _REST]


def _is_sound(shape: Shape, table: Table, ids: dict[str, int]) -> bool:
    """Lists must be written in one way throughout. Otherwise they have taken words from the column beside them."""
    columns = dict(zip(shape, zip(*table.values(), strict=True), strict=True))
    lists, names = columns.get(_LIST) or columns.get(_ONE_LIST), columns.get(_NAME) or columns.get(_NUMBERED_NAME) or ()
    if names and shape[0] == _WORD and all(set(_named(name)) <= ids.keys() or is_none(name) for name in names):
        return False  # they are the start of the lists
    if 2 * sum(looks_numeric(name.rpartition(" ")[2]) for name in names) > len(table):
        return False  # most names end in a number, so that is a column
    if not lists:
        return True
    commas = any(re.search("[,;]", cell) for cell in lists)
    spaced = [words for cell in lists if len(words := cell.split(" ")) > 1 and AND.isdisjoint(words)]
    if 3 * sum(map(bool, lists)) < len(lists) or any(commas or is_none(words[0]) for words in spaced):
        return False
    if not names or _ONE_LIST in shape:
        return not names or commas
    # Where a name ends in a number, or a time is missing, the numbers after it move by one column.
    firsts = {row: named[0] for row, cell in zip(table, lists, strict=True) if (named := _named(cell))}
    later = sum(looks_numeric(first) and ids.get(first, -1) >= row for row, first in firsts.items())
    return not 0 < 4 * later <= len(firsts) and not ("" in lists and any(map(is_none, filter(None, lists))))


def _kinds(shape: Shape, table: Table) -> list[str]:
    def kind(pattern: str, cells: tuple[str, ...]) -> str:
        return _KINDS.get(pattern) or ("number" if 2 * sum(map(_is_number, cells[:200])) > len(cells[:200]) else "word")

    _, *columns = zip(*table.values(), strict=True)
    return ["word", *map(kind, shape[1:], columns)]
