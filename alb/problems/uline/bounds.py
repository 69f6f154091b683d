"""Lower bounds that need no search."""

from fractions import Fraction
from math import ceil

from alb.problems.uline.instance import ULineInstance
from alb.problems.uline.staffing import Post, best_roster
from alb.problems.uline.workforce import Move

_MOST_PROGRAMS = 12


def least_cost(problem: ULineInstance) -> Fraction:
    """Over the numbers of stations: the wages of the lowest levels that could do, plus the overtime that is
    left when the work is spread evenly. Wages never fall with more stations, so a range of counts shares a bound."""
    workforce, counts = problem.workforce, problem.station_counts()
    needs = [
        sum(map(Fraction.__mul__, units, problem.totals), Fraction()) for units in zip(*workforce.demand, strict=True)
    ]

    def overtime(stations: int) -> Fraction:
        periods = zip(needs, workforce.regular_time, workforce.overtime_rate, strict=True)
        return sum((rate * max(Fraction(), need - stations * regular) for need, regular, rate in periods), Fraction())

    last = next((stations for stations in counts if not overtime(stations)), counts[-1])
    firsts = range(counts[0], last + 1, 1 + (last - counts[0]) // _MOST_PROGRAMS)
    return min(least_wages(problem, first) + overtime(min(first + firsts.step - 1, counts[-1])) for first in firsts)


def least_wages(problem: ULineInstance, stations: int) -> Fraction:
    """The cost of staffing so many stations, with no overtime and as few at the high levels as can hold their tasks."""
    workforce = problem.workforce
    levels: list[int] = []
    for level in sorted(set(problem.levels), reverse=True):
        size = problem.longest.loads(task for task, own in enumerate(problem.levels) if own >= level)[0]
        levels += [level] * (max(1, ceil(size / problem.cycle_time)) - len(levels))
    levels += [min(problem.levels)] * (stations - len(levels))
    staffing = best_roster(workforce, [Post(level, (0.0,) * len(workforce.periods)) for level in levels]).staffing
    moves = ((period, Move(each["from"], each["to"])) for period, workers in enumerate(staffing) for each in workers)
    return sum((workforce.price(move, period) for period, move in moves), Fraction())
