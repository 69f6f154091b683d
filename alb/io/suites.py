"""A suite: instances with their published bounds, from a CSV; or the files of a folder or a pattern."""

import csv
import glob
import io
import os
import re
from collections.abc import Iterable, Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from alb.core.errors import MOST_LISTED, InputError, listing, located, raise_all, unknown_name
from alb.core.exact import exact
from alb.io.case_file import read_case_file, setting_from
from alb.io.decoding import decode
from alb.io.doubts import as_command
from alb.io.held import MOST_BYTES
from alb.io.sources import ALIASES, case_names, is_collection
from alb.io.tables.files.source import WORKBOOK_MARKS, Source
from alb.io.tables.grid import Broken, Saved, refuse_size, tidy
from alb.io.tables.options import FILE_KEYS

QUESTIONS = ("cycle_time", "stations")

_BOUNDS = ("lb", "ub")
_SETTING = "set:"
_LONGEST_LABEL = 100
_NO_INSTANCE = re.compile(r"(?i)(readme|licen[cs]e|copying|thumbs|desktop)(\.\w+)?|~\$.*|.*\.(md|pdf|py|ipynb|zip)")


@dataclass(frozen=True)
class Listing:
    """What a suite says of an instance. It is for measuring a finished run, and never reaches a solver."""

    suite: str
    lb: float | None = None
    ub: float | None = None
    labels: dict[str, str] = field(default_factory=dict)

    @property
    def has_bounds(self) -> bool:
        return self.lb is not None or self.ub is not None


@dataclass(frozen=True)
class Member:
    source: str
    listing: Listing
    settings: dict[str, Any] = field(default_factory=dict)  # by dotted key
    place: str = ""  # for messages


@dataclass(frozen=True)
class Suite:
    members: list[Member]
    notes: list[str]

    def where(self, wanted: Mapping[str, Any]) -> "Suite":
        """The members that have one of the wanted values in each of these labels."""
        members = self.members
        for label, values in wanted.items():
            if label not in (labels := self.members[0].listing.labels):
                raise unknown_name("label", label, labels).at("where")
            present = sorted({member.listing.labels[label] for member in self.members})
            chosen = [_as_label(each) for each in (values if isinstance(values, list | tuple | range) else [values])]
            chosen = [part for each in chosen for part in ([each] if each in present else each.strip("[]").split(","))]
            for value in {each.strip() for each in chosen} - set(present):
                raise InputError(f"where.{label}={value} matches no instance; the suite has {listing(present)}")
            members = [member for member in members if member.listing.labels[label] in map(str.strip, chosen)]
        if not members:
            raise InputError("where: no instance has all of these labels")
        return Suite(members, self.notes)


def read_suite(source: str) -> Suite:
    if is_collection(source):
        return _collected(source)
    path = Path(source).expanduser()
    with located(f"suite={source}"):
        try:
            rows = _rows(path)
        except OSError as error:
            raise InputError(f"cannot be read: {error.strerror}") from None
        top = _header_place(rows)
        if top is None:
            raise InputError("a suite needs a column headed file. For one instance, write case=")
        header, members, faults = _header(rows[top][1]), [], []
        for number, cells in rows[top + 1 :]:
            try:
                members.append(_member(path, f"{source}, row {number}", header, cells))
            except InputError as error:
                faults.append(f"row {number}: {error}")
        raise_all(faults[:MOST_LISTED])
        if not members:
            raise InputError("it lists no instance")
    bounded = sum(member.listing.ub is not None for member in members)
    parts = [f"Read {source}: {len(members)} instances, {bounded} with a ub."]
    parts += [f"Labels, which set nothing: {listing(labels)}."] if (labels := members[0].listing.labels) else []
    return Suite(members, [" ".join(parts)])


def _collected(source: str) -> Suite:
    place = os.path.expanduser(source)  # noqa: PTH111
    pattern = os.path.join(glob.escape(place), "*") if Path(place).is_dir() else place  # noqa: PTH118
    files = sorted(filter(Path.is_file, map(Path, glob.glob(pattern, recursive=True))), key=natural)  # noqa: PTH207
    parts = {part.resolve() for file in files for part in _parts_of_case(file)}
    suites = list(filter(_is_suite, files))
    others = [file for file in files if _NO_INSTANCE.fullmatch(file.name) or file.resolve() in parts]
    left_out = {*suites, *others}
    kept = [file for file in files if file not in left_out]
    notes = [f"Left out, as no instance or as part of a case: {listing(file.name for file in others)}."] * bool(others)
    notes += [f"{file} is a suite. For its bounds, give {as_command([f'suite={file}'])}" for file in suites]
    if not kept:
        raise InputError(" ".join([f"{source}: no instance is there.", *notes]))
    members = [Member(os.path.join(os.curdir, file), Listing(source)) for file in kept]  # noqa: PTH118 (not a case's name)
    return Suite(members, [f"Read {source}: {len(kept)} instances.", *notes])


def natural(name: object) -> list[Any]:
    """A sort key that puts n20 before n100."""
    return [int(part[:100]) if place % 2 else part for place, part in enumerate(re.split(r"([0-9]+)", str(name)))]


def _parts_of_case(file: Path) -> Iterator[Path]:
    if file.suffix.lower() in (".yaml", ".yml"):
        table, settings, _ = read_case_file(file)
        yield from (table, *(Path(str(settings.get(key))) for key in FILE_KEYS))


def _is_suite(file: Path) -> bool:
    """A task table may have a column of files too, but not of these."""
    if file.suffix.lower() in (".csv", ".tsv", ".xlsx"):
        with suppress(InputError, OSError):
            if (top := _header_place(rows := _rows(file))) is not None:
                header = _header(rows[top][1])
                return any(_member(file, "", header, cells) for _, cells in rows[top + 1 : top + 2])
    return False


def _rows(path: Path) -> list[tuple[int, list[str]]]:
    """Those that hold something, each with its number."""
    if path.stat().st_size > MOST_BYTES:
        refuse_size()
    data = path.read_bytes()
    rows: Iterable[list[str]]
    if data.startswith(WORKBOOK_MARKS):
        book = Source.at(path, None)
        sheets = [book.grid(sheet).rows for sheet in book.sheets]
        sheets = [sheet for sheet in sheets if _header_place(list(enumerate(sheet))) is not None]
        if len(sheets) > 1:
            raise InputError("several of its sheets are suites; save one alone")
        rows = sheets[0] if sheets else []
    else:
        text = decode(data)[0]
        beside_header = re.search(r"""(?im)^\W*file["' ]*([,;\t|])|([,;\t|])["' ]*file["' ]*(?:\2|$)""", text)
        delimiter = (beside_header[1] or beside_header[2]) if beside_header else ","
        try:
            rows = [list(map(tidy, row)) for row in csv.reader(io.StringIO(text), delimiter=delimiter, strict=True)]
        except csv.Error as error:
            raise InputError(f"it is not valid CSV: {error}") from None
        if delimiter == ",":  # then a point is a decimal point, as surely as in a workbook
            rows = [[cell if "," in cell else Saved(cell) for cell in row] for row in rows]
    return [(number, row) for number, row in enumerate(rows, 1) if any(row)]


def _header_place(rows: list[tuple[int, list[str]]]) -> int | None:
    return next((place for place, (_, cells) in enumerate(rows[:10]) if "file" in map(str.lower, cells)), None)


def _header(cells: list[str]) -> list[str]:
    def standard(title: str) -> str:
        if title.lower().startswith(_SETTING):
            title = title[len(_SETTING) :].strip()
            return ALIASES.get(title, title) if title in (*QUESTIONS, *ALIASES) else _SETTING + title
        word = re.sub(r"[ -]+", "_", title.lower())
        return ALIASES.get(word, word) if word in ("file", *_BOUNDS, *QUESTIONS, *ALIASES) else title

    header = [standard(str(title)) for title in cells]
    for title in {title for title in header if title and header.count(title) > 1}:
        raise InputError(f"the column {title} comes twice")
    return header


def _member(path: Path, place: str, header: list[str], cells: list[str]) -> Member:
    if any(cells[len(header) :]):
        raise InputError("it has more cells than the header; put a cell with a comma in quotes")
    row = {title: cell for title, cell in zip(header, [*cells, *[""] * len(header)], strict=False) if title}
    for title, cell in row.items():
        if isinstance(cell, Broken):
            raise InputError(f"{title}: {cell.complaint}")
    source = _file(path.parent, str(row.pop("file")))
    lb, ub = (_bound(name, row.pop(name, "")) for name in _BOUNDS)
    settings = {key: setting_from(_with_point(key, cell)) for key in QUESTIONS if (cell := row.pop(key, ""))}
    for title in [title for title in row if title.startswith(_SETTING)]:
        if cell := row.pop(title):
            with located(title):
                settings[title.removeprefix(_SETTING)] = setting_from(str(cell))
    for key in FILE_KEYS:
        if isinstance(name := settings.get(key), str) and (path.parent / name).is_file():
            settings[key] = str(path.parent / name)
    labels = {title: str(cell)[:_LONGEST_LABEL] for title, cell in row.items()}
    return Member(source, Listing(_name(path), lb, ub, labels), settings, place)


def _name(path: Path) -> str:
    """It stays the same when the working folder moves."""
    whole, here = path.resolve(), Path.cwd().resolve()
    return "/".join((whole.relative_to(here) if whole.is_relative_to(here) else whole).parts[-2:])


def _file(folder: Path, name: str) -> str:
    if not name:
        raise InputError("it names no file")
    for spelling in (name, name.replace("\\", "/")):
        if os.path.isfile(file := folder / spelling):  # noqa: PTH113 (it does not raise on an impossible name)
            return os.path.join(os.curdir, file)  # noqa: PTH118
    with suppress(OSError, ValueError):  # reading a cell trims it, and composes its accents
        if len(alike := [each for each in file.parent.iterdir() if tidy(each.name) == file.name]) == 1:
            return os.path.join(os.curdir, alike[0])  # noqa: PTH118
    if name in case_names():
        return name
    raise InputError(f"{file}: no such file. A suite's files are relative to its own folder")


def _with_point(key: str, cell: str) -> str:
    if not isinstance(cell, Saved) and re.fullmatch(r"[1-9][0-9]{0,2}[.,][0-9]{3}", cell):
        raise InputError(f"{key}: {cell} may be thousands or decimals; leave out the mark, or add a last 0")
    return str(cell).replace(",", ".")


def _bound(key: str, cell: str) -> float | None:
    if cell.lower() in ("", "-", "–", "na", "n/a", "nan", "inf"):
        return None
    text = _with_point(key, cell)
    try:
        return float(exact(text))
    except ValueError:
        raise InputError(f"{key}: '{cell[:50]}' is not a number; leave an unknown bound blank") from None


def _as_label(value: Any) -> str:
    return str(value).lower() if isinstance(value, bool) else str(value)
