"""A plan's figures, and the plain words for them that the terminal, the page and the workbook share."""

from collections.abc import Mapping
from dataclasses import dataclass
from fractions import Fraction
from math import sqrt
from operator import mul
from typing import NamedTuple

from alb.core.errors import listing
from alb.core.exact import Number, lossless, show
from alb.core.result import WEIGHTED, Result, Solution
from alb.core.view import PlanView


class Fact(NamedTuple):
    label: str
    value: str
    remark: str = ""


@dataclass(frozen=True)
class Figures:
    loads: list[list[Fraction]]  # [station][model]
    means: list[Fraction]  # each station's load, weighted by demand
    peaks: list[Fraction]  # each station's load that has to fit the takt
    cycle_time: Fraction
    takt: Fraction | None
    unit: str = ""

    @classmethod
    def of(cls, view: PlanView, objectives: Mapping[str, Number], unit: str = "") -> "Figures":
        """A problem that defines its own cycle time gives it among the objectives."""
        loads = [[station.load(model) for model in range(len(view.models))] for station in view.stations]
        means = [sum(map(mul, view.shares, by_model), Fraction()) for by_model in loads]
        peaks = means if view.averaged else [max(by_model) for by_model in loads]
        cycle_time = Fraction(objectives.get("cycle_time", max(peaks, default=0)))
        return cls(loads, means, peaks, cycle_time, view.takt, unit)

    def time(self, value: Number) -> str:
        return timed(show(value), self.unit)

    @property
    def pace(self) -> Fraction:
        """The time between two units: the takt, unless the line cannot keep it."""
        return max(self.cycle_time, self.takt or Fraction())

    @property
    def idle(self) -> Fraction:
        return self.pace * len(self.means) - sum(self.means)

    @property
    def efficiency(self) -> Fraction:
        return self.use_of(sum(self.means, Fraction())) / max(len(self.means), 1)

    def use_of(self, load: Fraction) -> Fraction:
        return load / self.pace if self.pace else Fraction()

    @property
    def smoothness(self) -> float:
        highest = max(self.peaks, default=Fraction())
        return sqrt(sum((highest - peak) ** 2 for peak in self.peaks))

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


def timed(number: str, unit: str) -> str:
    return f"{number} {unit}".rstrip()


def in_unit(title: str, unit: str) -> str:
    """The title of a column or an axis of times."""
    return f"{title} ({unit})" if unit else title


def percent(share: Number) -> str:
    return f"{float(share):.1%}"


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def headline(figures: Figures) -> str:
    stations = counted(len(figures.peaks), "station")
    sentence = f"{stations} can finish a unit every {figures.time(figures.cycle_time)}"
    if figures.takt is None:
        return sentence + "."
    verdict = "within" if figures.cycle_time <= figures.takt else "which misses"
    return f"{sentence}, {verdict} the takt time of {figures.time(figures.takt)}."


def facts(figures: Figures, objectives: Mapping[str, Number]) -> list[Fact]:
    return [
        Fact("Stations", str(len(figures.peaks))),
        Fact(
            "Cycle time", figures.time(figures.cycle_time), f"takt {figures.time(figures.takt)}" if figures.takt else ""
        ),
        *(Fact(label(name), brief(objectives[name])) for name in objectives if name not in ("stations", "cycle_time")),
        *line_facts(figures),
    ]


def line_facts(figures: Figures) -> list[Fact]:
    first, *tied = figures.bottlenecks or [0]
    bottleneck = f"load {figures.time(max(figures.peaks, default=0))}" + (
        f", tied with {listing(tied, 3)}" if tied else ""
    )
    return [
        Fact("Efficiency", percent(figures.efficiency), f"at a unit every {figures.time(figures.pace)}"),
        Fact("Balance delay", percent(1 - figures.efficiency), "the idle share of the time"),
        Fact("Idle time", timed(brief(figures.idle), figures.unit), "per unit, over all stations"),
        Fact("Smoothness", brief(figures.smoothness), "0 is perfectly even"),
        Fact("Bottleneck", f"Station {first}", bottleneck),
    ]


def further(solution: Solution) -> list[Fact]:
    """What the problem reports beyond the figures that every line has."""
    return [Fact(label(name), show(value)) for name, value in solution.figures.items() if name != "smoothness"]


def best_values(result: Result) -> dict[str, Number]:
    """What the bounds are held against: each objective's least value, and the weighted sum's."""
    instance, values = result.instance, [solution.objectives for solution in result.solutions]
    best = {name: min(each[name] for each in values) for name in instance.objectives}
    if instance.weights is not None:
        points = ([each[name] for name in instance.objectives] for each in values)
        best[WEIGHTED] = min(sum(map(mul, instance.weights, point)) for point in points)
    return best


def trade_off(result: Result) -> tuple[str, str] | None:
    """In place of one plan's headline where no question was put: the ends of the front, and how to ask."""
    if not (result.instance.no_question and result.chosen and len(result.solutions) > 1):
        return None
    unit = result.instance.case.table.unit
    few, many = (
        f"{counted(int(each['stations']), 'station')} at a unit every {timed(show(each['cycle_time']), unit)}"
        for each in (result.solutions[0].objectives, result.solutions[-1].objectives)
    )
    stations, takt = result.chosen.objectives["stations"], lossless(Fraction(result.chosen.objectives["cycle_time"]))
    return (
        f"The trade-off runs from {few} to {many}.",
        f"No takt time or station count was given. For one plan, add one: cycle_time={takt} or stations={stations}.",
    )


def assurance(result: Result) -> str:
    """Whether the answer is proved best, or how far from that it may be."""
    table, sentences = result.instance.case.table, [_standing(result)]
    if result.solutions and result.instance.rules:
        sentences.append(f"Rules kept: {listing(rule.name.replace('_', ' ') for rule in result.instance.rules)}.")
    if result.solutions and not table.has_precedence and len(table.tasks) > 1:
        sentences.append("The table was read with no precedence, so the tasks may come in any order.")
    return " ".join(sentences)


def _standing(result: Result) -> str:
    instance = result.instance
    if not result.solutions:
        return "No plan exists." if result.status == "infeasible" else "No plan was found in time; one may still exist."
    if instance.any_plan_will_do:
        return "The question was whether a plan exists, and this one shows that it does."
    aims = (WEIGHTED,) if instance.weights is not None else instance.objectives
    words = [label(name).lower() for name in aims]
    if result.status == "optimal" and len(aims) > 1:
        return f"Proved complete: the front holds every best trade-off of {listing(words[:-1])} and {words[-1]}."
    if result.status == "optimal":
        return f"Proved best: no plan has {'fewer stations' if words == ['stations'] else 'a lower ' + words[0]}."
    best = best_values(result)
    gaps = [_gap(name, best[name], result.bounds[name]) for name in aims if result.bounds.get(name, 0) > 0]
    opening = "Valid, but the front is not proved complete." if len(aims) > 1 else "Valid, but not proved best."
    return " ".join([opening, *(gaps or ["This run gives no bound on how much better a plan could be."])])


def _gap(name: str, value: Number, bound: Number) -> str:
    if value <= bound:
        return f"{label(name)}: {show(value)} is the least possible."
    return (
        f"{label(name)}: no plan gets below {show(bound)}, "
        f"so {show(value)} is at most {percent((value - bound) / bound)} above the best."
    )
