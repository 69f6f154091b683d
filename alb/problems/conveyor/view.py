"""A conveyor plan as something to draw: the units along the belt, and the tables behind that picture."""

from fractions import Fraction

from alb.core.checks import Plan
from alb.core.exact import plain
from alb.core.view import Bar, Job, PlanView, Sheet, StationView, Timeline
from alb.problems.conveyor.check import stretch
from alb.problems.conveyor.instance import ConveyorInstance


def view_plan(problem: ConveyorInstance, plan: Plan) -> PlanView:
    """Positions here are measured from the start of the belt."""
    sequence = plan["sequence"]
    names = tuple(f"unit {place}{f' ({model})' if model else ''}" for place, model in enumerate(sequence, 1))
    views, bars, lengths, positions, origin = [], [], [], [], Fraction()
    for number, station in enumerate(plan["stations"], 1):
        units: list[list[str]] = [*station["units"], *[[]] * len(sequence)][: len(sequence)]
        tasks = dict.fromkeys(task for each in units for task in each if task in problem.line.index)
        jobs = (
            Job(task, tuple(problem.works(sequence, [[task] * (task in each) for each in units]))) for task in tasks
        )
        views.append(StationView(tuple(jobs)))
        works = problem.works(sequence, units)
        own = stretch(problem, works)
        for place, (model, each) in enumerate(zip(sequence, units, strict=True)):
            start, end, label = plain(origin + own.starts[place]), plain(origin + own.ends[place]), " ".join(each)
            if each:
                bars.append(Bar(names[place], start, end, label, f"station {number}"))
                positions.append((number, place + 1, model, label, plain(works[place]), start, end))
        lengths.append((number, plain(origin), plain(origin + own.length), plain(own.length)))
        origin += own.length
    launches = tuple((place + 1, model, plain(place * problem.launch_interval)) for place, model in enumerate(sequence))
    panels = (
        Timeline("Units along the belt", "distance", tuple(sorted(bars, key=lambda bar: names.index(bar.lane)))),
        Sheet("Sequence", ("Unit", "Model", "Launched at"), launches),
        Sheet("Station lengths", ("Station", "From", "To", "Length"), tuple(lengths)),
        Sheet("Positions", ("Station", "Unit", "Model", "Tasks", "Time", "Start", "End"), tuple(positions)),
    )
    shares = tuple(Fraction(1, len(sequence)) for _ in sequence)
    return PlanView(names, shares, tuple(views), problem.launch_interval, panels, averaged=True)


def with_positions(problem: ConveyorInstance, plan: Plan) -> Plan:
    """State each station's length, and where in it each unit's work starts and ends."""
    stations = []
    for station in plan["stations"]:
        own = stretch(problem, problem.works(plan["sequence"], station["units"]))
        positions = {"starts": list(map(plain, own.starts)), "ends": list(map(plain, own.ends))}
        stations.append({"units": station["units"], "length": plain(own.length), **positions})
    return {"sequence": plan["sequence"], "stations": stations}
