"""The presets: mixes of features that have a name, a question and habits of their own. Any other mix is a `line`.

They are also the list of the mixes that the fast paths are known to be right for. A new feature is in no preset, so it
gets the general search until someone has shown that the shortcuts of the beam search hold with it.
"""

from collections.abc import Callable
from dataclasses import dataclass, fields
from typing import Any

from alb.core.case import Table
from alb.core.errors import InputError
from alb.core.line import GoalSettings
from alb.core.times import ANYONE
from alb.line.options import has_options
from alb.line.settings import OBJECTIVES, LineSettings
from alb.line.staff import named_in_headers
from alb.line.today import has_move_costs

_TAKT = {"cycle_time", "available_time", "units", "stations"}
_PLANT = {"reliability", "z", "max_parallel", "parallel", "operators", "rebalance", "max_moves"}


@dataclass(frozen=True)
class Preset:
    name: str
    features: set[str]  # all that it takes, as `features_of` names them
    question: Callable[[LineSettings], list[str]]  # the objectives on offer. With none, any plan will do
    reported: tuple[str, ...] = OBJECTIVES  # the values that a plan states, where the line has them
    needs: tuple[str, ...] = ()  # one of these features makes it this preset
    lacking: str = ""  # what to tell a user who names it without one
    staffs_empty: bool = False  # a station with no task has a worker, who is counted and paid
    fixed_length: bool = False  # `stations` is the length of the line, and not only a limit

    def __reduce__(self) -> tuple[Any, ...]:
        """A preset is known by its identity, also in another process."""
        return _named, (self.name,)


def _named(name: str) -> Preset:
    return PRESETS[name]


def _classic_question(settings: LineSettings) -> list[str]:
    size = "operators" if settings.max_parallel else "stations"
    limits = {size: getattr(settings, size), "cycle_time": settings.takt}
    return [name for name, limit in limits.items() if limit is None] + ["moves"] * settings.rebalance


def _several_question(settings: LineSettings) -> list[str]:
    return ["stations"] * (settings.stations is None) + ["operators" if settings.takt else "cycle_time"]


def _line_question(settings: LineSettings) -> list[str]:
    paid = settings.is_paid
    if settings.takt:
        names = ["cost"] if paid else ["stations", "operators"] if settings.shares_units else ["operators"]
        names += ["cobots"] * bool(settings.cobots and not paid)
    elif paid or not (settings.stations or settings.operators or settings.workers or isinstance(settings.places, list)):
        names = ["cycle_time", "cost" if paid else "operators"]
    else:
        names = ["cycle_time"]
    return names + ["moves"] * settings.rebalance


SIMPLE = Preset(
    "simple",
    {*_TAKT, *_PLANT, "models", "demand", "load", "u"},
    _classic_question,
    ("stations", "cycle_time", "moves"),
    staffs_empty=True,
)
HIERARCHICAL = Preset(
    "hierarchical",
    {"cycle_time", "stations", "models", "demand", "worker_cost"},
    lambda settings: ["cost"] if settings.takt else ["cycle_time", "cost"],
    ("cycle_time", "cost"),
    ("worker_cost",),
    "worker_cost is missing; add worker_cost=...",
    staffs_empty=True,
    fixed_length=True,
)
WORKERS = Preset(
    "workers",
    {"stations", "models", "demand", "workers"},
    lambda _: ["cycle_time", "variation", "cost"],
    ("cycle_time", "variation", "cost"),
    ("workers",),
    "problem=workers needs times for each worker: name the columns WORKER:MODEL, or say which they are with "
    "workers=[...]",
    staffs_empty=True,
    fixed_length=True,
)
SETUPS = Preset(
    "setups",
    {*_TAKT, "setups", "changeover"},
    _classic_question,
    ("stations", "cycle_time"),
    ("setups", "changeover"),
    "setup times come from either setups=FILE, or changeover=T with a column equipment. For a line without any, add "
    "problem=simple",
)
MULTI_MANNED = Preset(
    "multi_manned",
    {*_TAKT, "models", "demand", "max_operators", "two_sided"},
    _several_question,
    ("stations", "operators", "cycle_time"),
    ("max_operators", "two_sided"),
    "problem=multi_manned needs max_operators=N or layout=two_sided. For one operator a station, add problem=simple",
)
LINE = Preset("line", set(), _line_question)
PRESETS = {preset.name: preset for preset in (SETUPS, MULTI_MANNED, HIERARCHICAL, WORKERS, SIMPLE, LINE)}


def features_of(table: Table, settings: LineSettings) -> set[str]:
    """The settings that are given, with the layout by its own name, and what only the table shows."""
    goals = {field.name for field in fields(GoalSettings)}
    found = {field.name for field in fields(settings) if getattr(settings, field.name) != field.default} - goals
    found = {settings.layout if name == "layout" else name for name in found}
    shown = {
        "setups": table.setups is not None,
        "models": len(table.under(ANYONE)) > 1,
        "places": table.places.labels,
        "operator_budgets": settings.operator_budgets,
        "absent": settings.absent,
        "take_rate": settings.averages and has_options(table),
        "move_cost": settings.counts_moves and has_move_costs(table),
    }
    return found - shown.keys() | {name for name, is_there in shown.items() if is_there}


def preset_for(table: Table, settings: LineSettings, named: str | None) -> Preset:
    """The preset that is named, as long as it takes every setting; else the first that does; else `line`."""
    if named == LINE.name:
        return LINE
    features, people = features_of(table, settings), settings.workers or named_in_headers(table)
    # Times by worker beside a column `time` leave a choice, which a preset for identical workers makes for itself.
    with_people = features | ({"workers"} if people and settings.worker_cost is None else set())
    if named and PRESETS[named].needs and with_people.isdisjoint(PRESETS[named].needs):
        raise InputError(PRESETS[named].lacking)
    for preset in (PRESETS[named], *PRESETS.values()) if named else PRESETS.values():
        anyone = table.under(ANYONE) and preset is not WORKERS and (preset is not SIMPLE or named == SIMPLE.name)
        if _takes(preset, features if anyone else with_people, settings, len(people)):
            return preset
    return LINE


def _takes(preset: Preset, features: set[str], settings: LineSettings, people: int) -> bool:
    if not features <= preset.features or (preset.needs and features.isdisjoint(preset.needs)):
        return False
    # A preset's solvers do not lower the cycle time within a takt. Alone, that objective only asks for any plan.
    asked = set(settings.objectives or ())
    offered = preset.question(settings) or ["cycle_time"] * (len(asked) == 1)
    only_a_line_has = (
        {"setups", "changeover"} <= features,
        "operators" in features and "max_parallel" not in features,
        preset is HIERARCHICAL and features.isdisjoint(("stations", "cycle_time")),
        preset is WORKERS and (settings.stations or people) < people,
        asked.intersection(OBJECTIVES) - set(offered),
    )
    return not any(only_a_line_has)
