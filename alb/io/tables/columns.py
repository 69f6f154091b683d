"""The account of a table's columns: each is claimed for a role, or stays free and is examined."""

import re
from collections.abc import Sequence
from typing import NoReturn

from alb.core.errors import InputError, listing
from alb.io.doubts import DoubtError, Reading
from alb.io.tables.declared import titles_for
from alb.io.tables.frame import Column, Frame
from alb.io.tables.grid import letters, quoted
from alb.io.tables.options import Options, as_list, items
from alb.io.tables.words import folded

MOST_TRIED = 60  # columns whose contents are tried against each other
MOST_OFFERED = 6


class Columns:
    def __init__(self, frame: Frame, options: Options) -> None:
        self.frame, self.options = frame, options
        self.free = list(frame.columns)
        self.inferred: list[Column] = []  # claimed by their contents
        self.claims: dict[str, list[Column]] = {}  # by the header that a rule or a problem has declared
        self.chosen = {role: self._chosen(role, value) for role, value in options.columns.items() if role != "time"}
        for columns in self.chosen.values():
            self.take(columns)

    def take(self, columns: Sequence[Column], by_contents: bool = False) -> None:
        taken = set(columns)
        self.free = [column for column in self.free if column not in taken]
        self.inferred += columns if by_contents else ()

    def with_role(self, *roles: str) -> list[Column]:
        """The free columns whose headers say one of these."""
        workers = self.options.workers
        return [each for each in self.free if each.meaning.role in roles and each.meaning.bare not in workers]

    def single(self, role: str, numeric: bool = False) -> Column | None:
        if role in self.chosen:
            return next(iter(self.chosen[role]), None)
        columns = [each for each in self.with_role(role) if each.filled and (each.numeric or not numeric)]
        columns = [each for each in columns if each.title == role] or columns
        if len(columns) > 1 and role != "name":
            self.ask_which(columns, role, f"the {role}")
        self.take(columns[:1])
        return next(iter(columns), None)

    def declared(self, header: str) -> Column | None:
        """Claim the column that a rule or a problem asks for."""
        wanted = self.options.declared[header]
        columns = self.chosen[header] if header in self.chosen else titled(self.free, header)
        if wanted.alias and not (columns or header in self.chosen):
            texts = (each for each in self.free if not each.numeric)
            columns = [each for each in texts if re.fullmatch(wanted.alias, " ".join(folded(each.title)))]
        if len(columns) > 1 and wanted.urgent:
            self.ask_which(columns, header, f"the {header}")
        if not columns and wanted.required_by:
            way_out = f"If it has another name, add columns.{header}=LETTER. {self.listed()}"
            raise InputError(f"{wanted.required_by} needs a column {header}. {way_out}")
        self.take(columns := columns * (len(columns) == 1))
        self.claims[header] = columns
        return next(iter(columns), None)

    def ask_if_alike(self, header: str) -> None:
        """A declared column was not found. To go on without it would be a misreading if a free one is like it."""
        wanted, key = self.options.declared[header], f"columns.{header}"
        for column in self.free if (wanted.words or wanted.similar) and header not in self.chosen else ():
            cells = [cell.lower() for cell in column.filled if cell != "-"]
            similar = wanted.similar and re.match(wanted.similar, column.title, re.IGNORECASE)
            if cells and (similar or 5 * sum(cell in wanted.words for cell in cells) >= 4 * len(cells)):
                using = Reading(f"{column.label} holds the {header}", {key: self.spelled([column])})
                without = Reading(f"the table has no {header}", {key: "none"})
                self.ask(f"no column is called {header}, but {column.label} looks like it.", [using, without])

    def find(self, key: str, name: str) -> list[Column]:
        """The column that the user names, or those of a range."""
        matches = self.frame.called(name) or [each for each in self.frame.columns if name == str(each.index + 1)]
        if not matches or (len(matches) > 1 and ":" not in name):
            fault = "several columns are called that; give its letter" if matches else "there is no such column"
            raise InputError(f"{key}={name}: {fault}. {self.listed()}")
        return matches

    def _chosen(self, role: str, value: str | list[str]) -> list[Column]:
        if isinstance(value, str) and self.frame.called(value):
            value = [value]
        names = [] if str(value).lower() == "none" else items(value)
        columns = [column for name in names for column in self.find(f"columns.{role}", name)]
        if len(columns) > 1 and role not in ("predecessors", "successors"):
            raise InputError(f"columns.{role} needs one column")
        return columns

    def spelled(self, columns: Sequence[Column]) -> str:
        return as_list([self.frame.spelled(column) for column in columns])

    def ignoring(self, columns: Sequence[Column]) -> dict[str, str]:
        return self.options.ignoring(*map(self.frame.spelled, columns))

    def listed(self) -> str:
        lines = ["The columns are:"]
        for each in self.frame.columns[:MOST_TRIED]:
            title, cells = quoted(each.title) if each.title else "(no header)", ", ".join(map(quoted, each.filled[:3]))
            lines.append(f"  {letters(each.index):>2}  {title}: {cells}")
        return "\n".join(lines)

    def ask(self, question: str, readings: Sequence[Reading]) -> NoReturn:
        frame, timed = self.frame, any(each.meaning.role == "time" for each in self.frame.columns)
        if len(frame.columns) > max(len(frame.rows), 4) and not (timed or frame.grid.turned or frame.rows[30:]):
            readings = [*readings, Reading("each task has a column, and not a row", {"transpose": "true"})]
        if not readings:
            raise InputError(question)
        titles = {
            letters(each.index): each.title
            for each in self.frame.columns[:MOST_TRIED]
            if re.fullmatch(r"[^\W\d][\w .()]{2,}[\w).]", each.title) and self.frame.called(each.title) == [each]
        }
        raise DoubtError(question, readings, titles)

    def ask_which(self, columns: Sequence[Column], role: str, what: str) -> NoReturn:
        ways = [Reading(f"{each.label} holds {what}", {f"columns.{role}": self.spelled([each])}) for each in columns]
        self.ask(f"{labels(columns)} could each hold {what}. {self.listed()}", ways[:MOST_OFFERED])


def labels(columns: Sequence[Column]) -> str:
    return listing((column.label for column in columns), 8)


def titled(columns: Sequence[Column], header: str) -> list[Column]:
    return [columns[place] for place in titles_for(header, [column.title for column in columns])]
