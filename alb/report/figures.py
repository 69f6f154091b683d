"""A plan's figures, and the plain words for them that the terminal, the page and the workbook share."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from math import floor, prod
from operator import itemgetter, mul
from typing import NamedTuple

from alb.core.checks import smoothness_of
from alb.core.errors import listing
from alb.core.exact import Number, exact, exact_sum, lossless, show
from alb.core.problem import Problem
from alb.core.result import WEIGHTED, Result, Solution
from alb.core.view import PlanView

EDITOR = "editor"
"""In place of an algorithm's name, for a plan that the editor exports."""

_AMONG_FACTS = ("smoothness", "stations", "line_chance")
_FIRST_FACTS = ("stations", "operators", "cycle_time", "smoothness")
_LIMITS = {"stations": "station", "operators": "operator", "cobots": "cobot", "max_moves": "move"}
_COUNTED = ("stations", "operators", "cobots", "moves")


class Fact(NamedTuple):
    label: str
    value: str
    remark: str = ""


@dataclass(frozen=True)
class Figures:
    loads: list[list[Fraction]]  # [station][model]
    means: list[Fraction]  # each station's work, weighted by demand
    peaks: list[Fraction]  # what has to fit the takt: each station's load with its margin, divided by its operators
    cycle_time: Fraction
    takt: Fraction | None
    unit: str
    labels: Sequence[str]  # of the stations
    operators: list[int]
    parallel: bool  # some station has several operators who take units in turn
    chances: list[float]  # that each station finishes in time; none unless the table gives spreads
    resolution: Fraction | None  # if the cycle time holds a margin, the step to which it is rounded up
    oee: Fraction | None  # `takt` is this share of the one that was asked for
    stations: int  # those that count, which an empty place does not

    @classmethod
    def of(
        cls, view: PlanView, objectives: Mapping[str, Number], unit: str = "", labels: Sequence[str] = ()
    ) -> "Figures":
        """A problem that defines its own cycle time gives it among the objectives."""
        models = range(len(view.models))
        loads = [[station.load(model) for model in models] for station in view.stations]
        made = [(model, share) for model, share in enumerate(view.shares) if share]
        means = [  # without lanes, the work is the load
            exact_sum([share * (own[model] if station.lanes is None else station.work(model)) for model, share in made])
            for station, own in zip(view.stations, loads, strict=True)
        ]
        operators = [station.operators for station in view.stations]
        peaks = [max(own) if each.pace is None else each.pace for each, own in zip(view.stations, loads, strict=True)]
        cycle_time = Fraction(objectives.get("cycle_time", max(peaks, default=0)))
        chances = [station.chance for station in view.stations if station.chance is not None]
        labels = labels or [str(number) for number in range(1, len(loads) + 1)]
        parallel = any(station.in_parallel > 1 for station in view.stations)
        return cls(
            loads,
            means,
            peaks,
            cycle_time,
            view.takt,
            unit,
            labels,
            operators,
            parallel,
            chances,
            view.resolution,
            view.oee,
            int(objectives.get("stations", len(loads))),
        )

    @property
    def shared(self) -> bool:
        """Whether some station has several operators."""
        return any(count > 1 for count in self.operators)

    @property
    def relabelled(self) -> bool:
        return any(label != str(number) for number, label in enumerate(self.labels, 1))

    @property
    def limit_label(self) -> str:
        """For the line in a chart."""
        if not self.takt:
            return f"cycle {self.time(self.cycle_time)}"
        return f"{'net' if self.oee else 'takt'} {self.time(self.takt)}"

    @property
    def both_times(self) -> str:
        """With an OEE, the takt and the share of it that a pace has."""
        if not self.oee:
            return self.time(self.takt or 0)
        net = self.takt or self.cycle_time
        return f"{self.time(net / self.oee)}, which leaves {self.time(net)} at an OEE of {show(100 * self.oee)}%"

    @property
    def keeps_takt(self) -> bool:
        if self.takt is None:
            return True
        return self.cycle_time < self.takt + self.resolution if self.resolution else self.cycle_time <= self.takt

    def time(self, value: Number) -> str:
        """Rounding must not make a cycle time look like the takt that it misses."""
        is_near_miss = not self.keeps_takt and rounded(self.cycle_time) == rounded(self.takt or 0)
        return timed(show(value) if is_near_miss else rounded(value), self.unit)

    @property
    def pace(self) -> Fraction:
        """The time between two units: the takt, unless the line cannot keep it."""
        return self.takt if self.takt and self.keeps_takt else self.cycle_time

    @property
    def idle(self) -> Fraction:
        return self.pace * sum(self.operators) - sum(self.means)

    @property
    def efficiency(self) -> Fraction:
        return self._use_of(sum(self.means, Fraction())) / max(sum(self.operators), 1)

    @property
    def idle_times(self) -> list[Fraction]:
        return [count * self.pace - mean for mean, count in zip(self.means, self.operators, strict=True)]

    @property
    def busy_shares(self) -> list[Fraction]:
        return [self._use_of(mean) / max(count, 1) for mean, count in zip(self.means, self.operators, strict=True)]

    def _use_of(self, load: Fraction) -> Fraction:
        return load / self.pace if self.pace else Fraction()

    @property
    def smoothness(self) -> float:
        has_idle_places = self.stations < len(self.peaks)
        return smoothness_of(
            [peak for peak, count in zip(self.peaks, self.operators, strict=True) if count or not has_idle_places]
        )

    @property
    def bottlenecks(self) -> list[int]:
        highest = max(self.peaks, default=None)
        return [number for number, peak in enumerate(self.peaks, 1) if peak == highest]


def label(name: str) -> str:
    if name == WEIGHTED:
        return "Weighted sum"
    return name[:1].upper() + name[1:].replace("_", " ").replace(":", " ")


def brief(value: Number) -> str:
    """For a derived figure, where more digits would only distract."""
    return show(value if -1 < value < 1 else round(float(value), 2))


def rounded(time: Number) -> str:
    """For a time in a sentence. Four digits are more than a stopwatch gives."""
    return show(time if -1 < time < 1 else round(Fraction(time), 3 if -10 < time < 10 else 2))


def timed(number: str, unit: str) -> str:
    return f"{number} {unit}".rstrip()


def in_unit(title: str, unit: str) -> str:
    """The title of a column or an axis of times."""
    return f"{title} ({unit})" if unit else title


def percent(share: Number) -> str:
    return f"{float(share):.1%}"


def rounded_down(chance: float) -> float:
    """In percent, so that a chance never seems better than it is."""
    return floor(1000 * chance + 1e-9) / 10


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def headline(figures: Figures) -> str:
    stations = counted(figures.stations, "station")
    stations += f" with {sum(figures.operators):,} operators" * figures.shared
    sentence = f"{stations} can finish a unit every {figures.time(figures.cycle_time)}"
    if figures.takt is None:
        return sentence + (f". That suits a takt time of {figures.both_times}." if figures.oee else ".")
    verdict = "within" if figures.keeps_takt else "which misses"
    return f"{sentence}, {verdict} the takt time of {figures.both_times}."


def facts(figures: Figures, objectives: Mapping[str, Number]) -> list[Fact]:
    return [
        Fact(
            "Stations",
            str(figures.stations),
            f"of {len(figures.peaks)} places" * (figures.stations < len(figures.peaks)),
        ),
        *([Fact("Operators", str(objectives["operators"]))] if "operators" in objectives else []),
        Fact(
            "Cycle time",
            figures.time(figures.cycle_time),
            f"takt {figures.both_times}" if figures.takt or figures.oee else "",
        ),
        *(Fact(label(name), brief(objectives[name])) for name in objectives if name not in _FIRST_FACTS),
        *line_facts(figures),
    ]


def line_facts(figures: Figures) -> list[Fact]:
    first, *tied = [figures.labels[number - 1] for number in figures.bottlenecks] or ["0"]
    bottleneck = f"load {figures.time(max(figures.peaks, default=0))}{' a unit' * figures.parallel}"
    bottleneck += " with its margin" * bool(figures.resolution) + (f", tied with {listing(tied, 3)}" if tied else "")
    return [
        Fact("Efficiency", percent(figures.efficiency), f"at a unit every {figures.time(figures.pace)}"),
        Fact("Balance delay", percent(1 - figures.efficiency), "the idle share of the time"),
        Fact(
            "Idle time",
            timed(brief(figures.idle), figures.unit),
            f"per unit, over all {'operators' if figures.shared else 'stations'}",
        ),
        Fact("Smoothness", brief(figures.smoothness), "0 is perfectly even"),
        Fact("Bottleneck", f"Station {first}", bottleneck),
        *_chance_facts(figures),
    ]


def _chance_facts(figures: Figures) -> list[Fact]:
    if not figures.chances:
        return []
    worst, limit = min(figures.chances), "the takt" if figures.takt else "the cycle time"
    risk = f"overruns in {100 - rounded_down(worst):.1f}% of its cycles" if worst < 0.9995 else "hardly ever overruns"
    return [
        Fact("On time", f"{rounded_down(prod(figures.chances))}%", f"the chance that every station keeps {limit}"),
        Fact("Most at risk", f"Station {figures.labels[figures.chances.index(worst)]}", risk),
    ]


def further(solution: Solution) -> list[Fact]:
    """What the problem reports beyond the figures that every line has."""
    return [Fact(label(name), show(value)) for name, value in solution.figures.items() if name not in _AMONG_FACTS]


def best_values(result: Result) -> dict[str, Number]:
    """What the bounds are held against: each objective's least value, and the weighted sum's."""
    instance, values = result.instance, [solution.objectives for solution in result.solutions]
    best = {name: min(each[name] for each in values) for name in instance.objectives}
    if instance.weights is not None:
        points = ([each[name] for name in instance.objectives] for each in values)
        best[WEIGHTED] = min(sum(map(mul, instance.weights, point)) for point in points)
    return best


def question(instance: Problem) -> str:
    """What is asked, in words."""
    stated, unit = instance.stated_settings(), instance.case.table.unit
    takt, words = getattr(instance, "cycle_time", None), [label(name).lower() for name in instance.objectives]
    oee = f" at an OEE of {show(100 * exact(stated['oee']))}%" if "oee" in stated else ""
    limits = [f"a cycle time of {timed(show(takt), unit)}{oee}"] if takt else []
    limits += [counted(len(stated["places"]), "place")] if isinstance(stated.get("places"), list) else []
    limits += [counted(stated[key], noun) for key, noun in _LIMITS.items() if key in stated]
    within = (
        f" {'with' if instance.kind in ('hierarchical', 'workers') else 'within'} {_joined(limits)}" if limits else ""
    )
    if instance.case.draft:
        return f"Which plan{within} is the fewest moves away from the given one?"
    if instance.any_plan_will_do:
        return f"Is there a plan{within}?"
    if instance.weights is not None:
        return f"Which plan has the least weighted sum of {_joined(words)}{within}?"
    if len(words) > 1:
        return f"What are the best trade-offs of {_joined(words)}{within}?"
    return f"Which plan has the {'fewest' if words[0] in _COUNTED else 'lowest'} {words[0]}{within}?"


def _joined(words: Sequence[str]) -> str:
    return f"{listing(words[:-1])} and {words[-1]}" if len(words) > 1 else words[0]


def trade_off(result: Result) -> tuple[str, str] | None:
    """In place of one plan's headline where no question was put: the ends of the front, and how to ask."""
    if not (result.instance.no_question and result.chosen and len(result.solutions) > 1):
        return None
    unit, size = (
        result.instance.case.table.unit,
        "operators" if "operators" in result.instance.objectives else "stations",
    )
    values = [each.objectives for each in result.solutions]
    few, many = (
        f"{counted(int(each[size]), size[:-1])} at a unit every {timed(rounded(each['cycle_time']), unit)}"
        for each in (min(values, key=itemgetter(size, "cycle_time")), min(values, key=itemgetter("cycle_time", size)))
    )
    count, takt = result.chosen.objectives[size], lossless(Fraction(result.chosen.objectives["cycle_time"]))
    return (
        f"The trade-off runs from {few} to {many}.",
        f"No takt time or station count was given. For one plan, add one: cycle_time={takt} or {size}={count}.",
    )


def assurance(result: Result, *, with_rules: bool = True) -> str:
    """Whether the answer is proved best, or how far from that it may be."""
    table, sentences = result.instance.case.table, [_standing(result)]
    if with_rules and result.solutions and (kept := result.instance.kept()):
        sentences.append(f"Rules kept: {listing(name.replace('_', ' ') for name in kept)}.")
    if result.solutions and not table.has_precedence and len(table.tasks) > 1:
        sentences.append("The table was read with no precedence, so the tasks may come in any order.")
    return " ".join(sentences)


def _standing(result: Result) -> str:
    instance = result.instance
    if not result.solutions:
        return "No plan exists." if result.status == "infeasible" else "No plan was found in time; one may still exist."
    if result.algo == EDITOR:
        return "Valid. It comes from the editor, so nothing is claimed about how much better a plan could be."
    if instance.any_plan_will_do:
        return "The question was whether a plan exists, and this one shows that it does."
    aims = (WEIGHTED,) if instance.weights is not None else instance.objectives
    words = [label(name).lower() for name in aims]
    if result.status == "optimal" and len(aims) > 1:
        return f"Proved complete: the front holds every best trade-off of {_joined(words)}."
    if result.status == "optimal":
        return f"Proved best: no plan has {'fewer' if words[0] in _COUNTED else 'a lower'} {words[0]}."
    best = best_values(result)
    gaps = [_gap(name, best[name], result.bounds[name]) for name in aims if result.bounds.get(name, 0) > 0]
    opening = "Valid, but the front is not proved complete." if len(aims) > 1 else "Valid, but not proved best."
    return " ".join([opening, *(gaps or ["This run gives no bound on how much better a plan could be."])])


def _gap(name: str, value: Number, bound: Number) -> str:
    if value <= bound:
        return f"{label(name)}: {show(value)} is the least possible."
    if name == "moves":  # a share of so few says nothing
        return f"Moves: no plan gets below {show(bound)}."
    return (
        f"{label(name)}: no plan gets below {show(bound)}, "
        f"so {show(value)} is at most {percent((value - bound) / bound)} above the best."
    )
