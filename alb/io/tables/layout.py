"""Which column is what: by the user's word, by its header, or by its contents where only one reading fits."""

from dataclasses import dataclass
from functools import cached_property
from itertools import permutations

from alb.core.case import SPREADS
from alb.core.errors import unknown_name
from alb.io.doubts import Reading
from alb.io.tables.columns import Columns, titled
from alb.io.tables.frame import Column, Frame
from alb.io.tables.headers import EXTRAS, SIDES
from alb.io.tables.id_column import id_column, likely_tasks
from alb.io.tables.numbers import roughly
from alb.io.tables.precedence.ids import as_id
from alb.io.tables.precedence.list_columns import Lists, lists_by_contents, lists_by_header
from alb.io.tables.precedence.namings import Namings
from alb.io.tables.times.choice import TimeColumns, chosen_times, distinct, time_columns
from alb.io.tables.times.cobot_columns import cobot_columns
from alb.io.tables.times.evidence import Evidence
from alb.io.tables.times.spread_columns import Spread, stated_spreads, worded_spreads
from alb.io.tables.times.study import MOST_COMBINED
from alb.io.tables.words import folded
from alb.line import plan_rows
from alb.line.cobots import HEADERS
from alb.line.options import TAKE_RATE
from alb.rules.locks import LOCKED

ROLES = ("task", "name", "time", "count", *SIDES, "station", "skilled", *EXTRAS, *SPREADS, *HEADERS)


@dataclass
class Layout:
    account: Columns
    task: Column | None  # without one, the tasks are numbered
    times: TimeColumns
    lists: Lists
    extras: dict[str, Column]  # numbers that are not task times; these mappings are keyed by standard headers
    texts: dict[str, Column]  # name and skilled
    plan: dict[str, Column]  # station, and what goes with it
    declared: dict[str, Column]  # by a rule that is on, or by the problem
    spreads: list[Spread]
    idle: list[Column]  # those of cobots, on a line that has none

    @property
    def frame(self) -> Frame:
        return self.account.frame

    @property
    def label_column(self) -> Column:
        return self.task or self.texts.get("name") or self.times.columns[0]

    @cached_property
    def labels(self) -> list[str]:
        """What each row is called. A row without a label is no task."""
        if self.task or "name" in self.texts:
            return list(map(as_id, self.label_column.cells))
        cells = zip(*(each.cells for each in self.times.columns), strict=True)
        return [str(number) * any(row) for number, row in enumerate(cells, 1)]

    @property
    def list_columns(self) -> list[Column]:
        return [column for columns in self.lists.columns.values() for column in columns]

    @cached_property
    def used(self) -> list[tuple[str, Column]]:
        lists = [(header, column) for header, columns in self.lists.columns.items() for column in columns]
        task = [("task", self.task)] if self.task else []
        named = [*task, *lists, *self.times.used(), *self.extras.items(), *self.texts.items(), *self.plan.items()]
        return sorted([*named, *self.declared.items()], key=lambda entry: entry[1].index)


def layout_of(account: Columns, arcs_elsewhere: bool) -> Layout:
    """The claims go from the surest to the least sure, and each looks only at what the earlier ones left."""
    planned = dict.fromkeys([*plan_rows.COLUMNS, *account.options.plan_columns])
    roles = (*ROLES, "models", *planned, *account.options.declared)
    for role in account.options.columns:
        if role not in roles:
            raise unknown_name("key", f"columns.{role}", [f"columns.{each}" for each in roles])
    urgent = [header for header in account.options.urgent if header not in ROLES]
    late = [header for header in urgent if account.options.declared[header].late]
    declared = {header: column for header in urgent if header not in late and (column := account.declared(header))}
    spreads = stated_spreads(account)
    chosen = chosen_times(account)
    of_cobots = cobot_columns(account)
    _ask_if_no_marks(account)
    declared |= {header: column for header in late if (column := account.declared(header))}
    named = lists_by_header(account)
    task = id_column(account, [column for columns in named.values() for column in columns])
    account.take([task] if task else [])
    texts = {role: column for role in ("name", "skilled") if (column := account.single(role))}
    plan = {"station": station} if (station := account.single("station")) else {}
    plan |= _plan_details(account) if plan else {}
    optional = (header for header, each in account.options.declared.items() if each.optional and plan)
    declared |= {header: column for header in optional if (column := account.declared(header))}
    for header in account.options.declared.keys() - declared.keys():
        account.ask_if_alike(header)
    extras = {role: column for role in EXTRAS if (column := account.single(role, numeric=True))}
    account.take(costs := account.with_role("cost"))
    extras |= distinct((f"cost:{column.meaning.of}", column) for column in costs)
    rows = likely_tasks(account.frame, task or texts.get("name"))
    namings = Namings(account.frame, task, rows, account.options, [*texts.values(), *account.with_role("task")])
    lists = lists_by_contents(account, named, namings, arcs_elsewhere)
    if TAKE_RATE in declared:
        _set_aside_weighted(account, declared[TAKE_RATE], Evidence(account.frame, rows), chosen.columns)
    times = time_columns(account, chosen, rows, [column.meaning.of for column in costs])
    if "name" not in texts and "name" not in account.chosen and (name := _name(account, task)):
        texts["name"] = name
    if not (lists.columns or task or texts) and times.columns[0] in account.inferred and account.free:
        reading = Reading(f"{times.columns[0].label} holds the times", {"columns.time": account.spelled(times.columns)})
        account.ask(f"nothing shows that this is a table of tasks. {account.listed()}", [reading])
    spreads = spreads or worded_spreads(account, times.columns, rows)
    if account.options.has_cobots:
        models = {header.partition(":")[2].casefold(): header.partition(":")[2] for header in times.terms}
        parts = ((header.partition(":"), column) for header, column in of_cobots.items())
        extras |= {head + colon + models.get(model.casefold(), model): column for (head, colon, model), column in parts}
    idle = [] if account.options.has_cobots else list(of_cobots.values())
    return Layout(account, task, times, lists, extras, texts, plan, declared, spreads, idle)


def _ask_if_no_marks(account: Columns) -> None:
    """Numbers under a header such as Fixed may as well be a fixed time, or the stations that tasks are fixed to."""
    for column in titled(account.free, LOCKED) if LOCKED not in account.chosen else ():
        if folded(column.title) != [LOCKED] and any(roughly(cell) not in (None, 0, 1) for cell in column.filled):
            marks = Reading(
                "a task with anything there stays where it is", {"columns.locked": account.spelled([column])}
            )
            readings = [marks, Reading("it locks nothing", {"columns.locked": "none"})]
            account.ask(f"{column.label} holds numbers, and not marks such as Y or x.", readings)


def _set_aside_weighted(account: Columns, rate: Column, evidence: Evidence, chosen: list[Column]) -> None:
    """A time that has been multiplied by the take rate would get it twice."""
    own_times = {name.casefold() for name in (*account.options.workers, *account.options.models)}
    plain = (each for each in account.free if each.numeric and each.meaning.bare.casefold() not in own_times)
    # One model's or worker's times may be another's times the rate by chance.
    numbers = [
        *chosen,
        *(
            each
            for each in plain
            if not (each.meaning.of and each.meaning.sureness > 1) and each.meaning.role != "worker time"
        ),
    ]
    numbers = numbers[:MOST_COMBINED]
    weighted = [own for own, whole in permutations(numbers, 2) if evidence.is_weighted(own, whole, rate)]
    if (twice := [each for each in weighted if [each] == chosen]) and TAKE_RATE not in account.chosen:
        reading = Reading("the times are to stay weighted", {f"columns.{TAKE_RATE}": "none"})
        account.ask(f"{twice[0].label} has been multiplied by {rate.label} already.", [reading])
    account.take(weighted)


def _plan_details(account: Columns) -> dict[str, Column]:
    details = {}
    for role in account.options.plan_columns:
        titles = [["operator"], ["worker"]] if role == "worker" else [folded(role)]
        named = [each for each in account.free if folded(each.title) in titles]
        named = [each for each in named if role != "unit" or each.numeric or not each.filled]  # else one of time
        if columns := account.chosen.get(role, named)[:1]:
            details[role] = columns[0]
            account.take(columns)
    return details


def _name(account: Columns, task: Column | None) -> Column | None:
    """A column such as Operation that did not hold the ids, or under foreign headers the wordiest one."""
    columns = account.with_role("task") + (account.with_role("") if account.inferred or not task else [])
    count = len(task.filled if task else account.frame.rows)
    wordy = [each for each in columns if not each.numeric and 2 * len(set(each.filled)) > count]
    name = max(wordy, key=lambda each: (each.meaning.sureness, sum(map(len, each.filled))), default=None)
    account.take([name] if name else [])
    return name
