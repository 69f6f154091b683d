"""Which column is what: by the user's word, by its header, or by its contents where only one reading fits."""

import shlex
from dataclasses import dataclass, field
from typing import NoReturn

from alb import problems
from alb.core.errors import InputError, listing, unknown_name
from alb.io.tables.frame import Column, Frame
from alb.io.tables.grid import letters, quoted
from alb.io.tables.headers import EXTRAS, folded
from alb.io.tables.links import Ids, Survey, as_id
from alb.io.tables.options import Options
from alb.io.tables.time_columns import UnclearError, for_models, time_columns

ROLES = ("task", "name", "time", "predecessors", "successors", "station", "skilled", *EXTRAS)
MOST_TRIED = 60  # columns whose contents are tried against each other

_SYNONYMS = {"operator": "worker"}


@dataclass
class Layout:
    task: Column
    times: dict[str, Column]  # these and the other mappings are keyed by standard headers
    links: dict[str, list[Column]]
    extras: dict[str, Column] = field(default_factory=dict)  # numbers that are not task times
    texts: dict[str, Column] = field(default_factory=dict)  # name and skilled
    plan: dict[str, Column] = field(default_factory=dict)  # station, and what goes with it
    inferred: list[Column] = field(default_factory=list)

    @property
    def numbers(self) -> dict[str, Column]:
        return dict(sorted((self.times | self.extras).items(), key=lambda entry: entry[1].index))

    def used(self) -> list[tuple[str, Column]]:
        links = [(header, column) for header, columns in self.links.items() for column in columns]
        named = [("task", self.task), *links, *self.numbers.items(), *self.texts.items(), *self.plan.items()]
        return sorted(named, key=lambda entry: entry[1].index)


def layout_of(frame: Frame, options: Options) -> Layout:
    return _Finder(frame, options).layout()


def _plan_columns() -> list[str]:
    return list(dict.fromkeys(name for kind in problems.names() for name in problems.kind_of(kind).plan_columns))


class _Finder:
    def __init__(self, frame: Frame, options: Options) -> None:
        self.frame, self.options = frame, options
        self.chosen = {role: self._chosen(role, value) for role, value in options.columns.items()}
        taken = {column for columns in self.chosen.values() for column in columns}
        self.free = [column for column in frame.columns if column not in taken]
        self.found: dict[str, list[Column]] = dict(self.chosen)  # for the suggestion, when something is unclear
        self.inferred: list[Column] = []
        self._ids: dict[Column, Ids] = {}

    def layout(self) -> Layout:
        links = self._links_by_header()
        task = self._task([column for columns in links.values() for column in columns])
        self._take("task", [task])
        if not (links or self.options.precedence or {"predecessors", "successors"} & set(self.chosen)):
            links = self._links_by_content(task)
        self._refuse_spilled(task, links)
        texts = {role: column for role in ("name", "skilled") if (column := self._single(role))}
        plan = {"station": station} if (station := self._single("station")) else {}
        plan |= self._plan_details() if plan else {}
        extras = {role: column for role in EXTRAS if (column := self._single(role, numeric=True))}
        extras |= self._costs()
        times = self._times([header.removeprefix("cost:") for header in extras if header.startswith("cost:")])
        if "name" not in texts and "name" not in self.chosen and (name := self._name(task)):
            texts["name"] = name
        return Layout(task, times, links, extras, texts, plan, self.inferred)

    def _chosen(self, role: str, value: str | list[str]) -> list[Column]:
        if role not in ROLES and role not in _plan_columns():
            raise unknown_name("key", f"columns.{role}", [f"columns.{each}" for each in (*ROLES, *_plan_columns())])
        if isinstance(value, str) and not self._called(value):
            value = [] if value.lower() == "none" else [each.strip(" '\"") for each in value.strip("[]").split(",")]
        columns = []
        for name in [value] if isinstance(value, str) else value:
            if len(matches := self._called(name)) != 1:
                fault = "several columns are called that; give its letter" if matches else "there is no such column"
                raise InputError(f"columns.{role}={name}: {fault}. The columns are:\n{self._columns()}")
            columns += matches
        if (len(columns) > 1 and role not in ("time", "predecessors", "successors")) or (
            not columns and role in ("task", "time")
        ):
            raise InputError(f"columns.{role} needs one column")
        return columns

    def _called(self, name: str) -> list[Column]:
        columns, wanted = self.frame.columns, " ".join(name.split()).casefold()
        return (
            [each for each in columns if each.title == name]
            or [each for each in columns if wanted in (each.title.casefold(), each.meaning.bare.casefold())]
            or [each for each in columns if wanted in (letters(each.index).lower(), str(each.index + 1))]
        )

    def _take(self, role: str, columns: list[Column]) -> None:
        self.found[role] = columns
        self.free = [column for column in self.free if column not in columns]

    def _with_role(self, *roles: str) -> list[Column]:
        workers = self.options.workers
        return [each for each in self.free if each.meaning.role in roles and each.meaning.bare not in workers]

    def _single(self, role: str, numeric: bool = False) -> Column | None:
        if role in self.chosen:
            return next(iter(self.chosen[role]), None)
        columns = [each for each in self._with_role(role) if each.filled and (each.numeric or not numeric)]
        columns = [each for each in columns if each.title == role] or columns
        if len(columns) > 1 and role != "name":
            self._ask(f"{listing(each.label for each in columns)} could each be the {role}", role)
        self._take(role, columns[:1])
        return next(iter(columns), None)

    def _costs(self) -> dict[str, Column]:
        costs: dict[str, Column] = {}
        for column in self._with_role("cost"):
            if costs.setdefault(f"cost:{column.meaning.of}", column) is not column:
                raise InputError(f"the column {column.label} comes twice")
        self._take("cost", list(costs.values()))
        return costs

    def _plan_details(self) -> dict[str, Column]:
        details = {}
        for role in _plan_columns():
            named = [each for each in self.free if [_SYNONYMS.get(word, word) for word in folded(each.title)] == [role]]
            if columns := self.chosen.get(role, named)[:1]:
                details[role] = columns[0]
                self._take(role, columns)
        return details

    def _links_by_header(self) -> dict[str, list[Column]]:
        links = {role: self.chosen[role] for role in ("predecessors", "successors") if self.chosen.get(role)}
        for column in self._with_role("predecessors", "successors"):
            role, model = column.meaning.role, column.meaning.of
            if model or not (role in self.chosen or any(map(self.chosen.get, ("predecessors", "successors")))):
                links.setdefault(f"{role}:{model}" if model else role, []).append(column)
        for header, columns in links.items():
            # Columns such as Predecessor 1 and Predecessor 2 make one list.
            numbered = len({each.title for each in columns if each.title[-1:].isdecimal()}) == len(columns)
            if len(columns) > 1 and not numbered and header not in self.chosen:
                self._ask(f"{listing(each.label for each in columns)} could each be the {header}", header)
            self._take(header, columns)
        return links

    def _survey(self, task: Column, column: Column) -> Survey:
        if task not in self._ids:
            self._ids[task] = Ids.of(map(as_id, task.cells))
        rows = [row for row, cell in enumerate(task.cells[:300]) if cell]
        return self._ids[task].survey((row, column.cells[row]) for row in rows)

    def _could_be_ids(self) -> list[Column]:
        columns = self._with_role("", "name", "task")[:MOST_TRIED]
        rows = len(self.frame.rows)
        return [each for each in columns if len(set(each.filled)) >= max(0.9 * len(each.filled) - 1, rows / 2)]

    def _task(self, links: list[Column]) -> Column:
        """Among the columns that could hold ids, the one whose ids the lists use."""
        if "task" in self.chosen:
            return self.chosen["task"][0]
        named = [column for column in self._with_role("task") if column.filled]

        def referred_to(columns: list[Column]) -> list[Column]:
            if links:
                return [each for each in columns if any(self._survey(each, link).mostly_known for link in links)]
            others = self._with_role("", "link")[:MOST_TRIED]
            return [each for each in columns if any(self._survey(each, other).leads_up for other in others)]

        def merit(column: Column) -> tuple[bool, bool]:
            wordy = 2 * sum(" " in cell for cell in column.filled) > len(column.filled)
            return not wordy, column.meaning.role == "task" and column.meaning.sureness > 1

        fitting = referred_to(named) if len(named) > 1 or links else []
        if not fitting and (links or not named):
            fitting = referred_to([column for column in self._could_be_ids() if column not in named])
            self.inferred += fitting[:1]
        candidates = fitting or named
        if not candidates:
            self._ask("cannot tell which column holds the tasks' ids", "task")
        best = [column for column in candidates if merit(column) == max(map(merit, candidates))]
        if not fitting:
            return max(best, key=lambda column: column.meaning.sureness)
        if any(column.cells != best[0].cells for column in best):
            self._ask(f"{listing(each.label for each in best)} could each hold the tasks' ids", "task")
        return best[0]

    def _links_by_content(self, task: Column) -> dict[str, list[Column]]:
        surveys = {column: self._survey(task, column) for column in self._with_role("", "link")[:MOST_TRIED]}
        worded = [column for column in surveys if column.meaning.role == "link" and column.filled]
        likely = [column for column in worded if surveys[column].mostly_known] or [
            column for column, survey in surveys.items() if survey.could_be_links and column.title not in self._names()
        ]
        sure = [column for column in likely if surveys[column].leads_up]
        if len(sure) == len(likely) == 1:
            self.inferred += sure
            self._take("predecessors", sure)
            return {"predecessors": sure}
        if likely or worded:
            self._ask(
                f"{listing(each.label for each in likely or worded)} may list predecessors or successors. Say which, "
                "with columns.predecessors= or columns.successors=, or add columns.predecessors=none",
                "predecessors",
            )
        return {}

    def _names(self) -> list[str]:
        return self.options.workers + self.options.models

    def _refuse_spilled(self, task: Column, links: dict[str, list[Column]]) -> None:
        if self.frame.overlong():
            return  # those rows are reported with the table's other faults
        for header, columns in links.items():
            for column in self.free:
                beside = not column.title and column.index == columns[-1].index + 1 and self.frame.top is not None
                if beside and self._survey(task, column).mostly_known:
                    both = ",".join(letters(each.index) for each in (*columns, column))
                    raise InputError(
                        f"{column.label} has no header, and seems to go on with the lists in {columns[-1].label}. "
                        f"Add columns.{header}={both}, or give it a header of its own"
                    )

    def _times(self, costed: list[str]) -> dict[str, Column]:
        try:
            if "time" in self.chosen:
                times = for_models(self.chosen["time"], self.options.models)
            else:
                times, by_content = time_columns(self.free, self.options.workers or costed, self.options.models)
                self.inferred += times.values() if by_content else ()
        except UnclearError as error:
            self._ask(str(error), "time")
        self._take("time", list(times.values()))
        return times

    def _name(self, task: Column) -> Column | None:
        """A column such as Operation that did not hold the ids, or under foreign headers the wordiest one."""
        columns = self._with_role("task") + (self._with_role("") if self.inferred else [])
        wordy = [each for each in columns if not each.numeric and 2 * len(set(each.filled)) > len(task.filled)]
        return max(wordy, key=lambda each: (each.meaning.sureness, sum(map(len, each.filled))), default=None)

    def _columns(self) -> str:
        lines = [
            f"  {letters(each.index):>2}  {quoted(each.title) if each.title else '(no header)'}: "
            + ", ".join(quoted(cell) for cell in each.filled[:3])
            for each in self.frame.columns[:MOST_TRIED]
        ]
        return "\n".join(lines)

    def _ask(self, doubt: str, role: str) -> NoReturn:
        def value(each: str) -> str:
            if each == role or len(self.found.get(each, ())) != 1:
                return "..."
            return shlex.quote(self.found[each][0].title or letters(self.found[each][0].index))

        link = "successors" if self.found.get("successors") else "predecessors"
        keys = " ".join(f"columns.{each}={value(each)}" for each in dict.fromkeys(("task", "time", link, role)))
        raise InputError(f"{doubt}. The columns are:\n{self._columns()}\nName them by header or letter: {keys}")
