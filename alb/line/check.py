"""The independent check of a line's plan, and its values."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from fractions import Fraction
from graphlib import CycleError
from itertools import pairwise
from math import prod

from alb.core.checks import Verdict, Violation, for_model, more_than, smoothness_of, too_many_stations
from alb.core.errors import listing
from alb.core.exact import Number, exact_sum, show
from alb.core.load import root
from alb.core.places import key_of
from alb.core.view import SETUP
from alb.line.chances import chance_of
from alb.line.check_crews import Fault, beyond_skill, machine_faults, people_faults, staff_faults, strangers
from alb.line.cobots import COBOT, JOINT, MODES, PERSON
from alb.line.model import EITHER, LineModel, Station, Turn
from alb.line.objectives import SMOOTHNESS
from alb.line.plans import Written, in_listed_order, station_in
from alb.line.presets import HIERARCHICAL, LINE, SIMPLE, WORKERS
from alb.line.timing import Recall, Timing
from alb.line.today import Matching, TodaysLine

FROM_TODAY = "moves_from_today"
"""The figure of a repair, whose objective `moves` counts from the plan that it was given."""

_CROSSED = "they have their joint tasks in different orders"


def verdict_on(
    model: LineModel, stated: Sequence[Written], found: list[str], recall: Recall, smooths: bool = False
) -> Verdict:
    """`found` has what is wrong with the tasks' stations and their order, and with the rules.

    If it `smooths`, the smoothness index is among the objectives.
    """
    stations = [station_in(model, each) for each in stated]
    timings = [recall(Timing, model, station) for station in stations]
    for number, (own, station, timing) in enumerate(zip(stated, stations, timings, strict=True), 1):
        found += station_faults(model, own, station, timing, number)
    found += [*_broken_holds(model, stations), *machine_faults(model, stations)]
    values, figures = _values(model, stations, timings)
    if model.today:
        values["moves"] = matching_of(model, model.today, stations).cost
    if (line := model.unrepaired) and line.today:
        figures[FROM_TODAY] = matching_of(line, line.today, stations).cost
    found += _line_faults(model, stated, values | {"moves": figures.get(FROM_TODAY, values.get("moves", 0))})
    reported = [*model.preset.reported, "moves"]
    if model.preset is SIMPLE and model.most_copies:
        reported[0], figures["stations"] = "operators", len(stations)
    if smooths:
        reported.append(SMOOTHNESS)
    elif model.preset not in (HIERARCHICAL, WORKERS):
        figures = {SMOOTHNESS: values[SMOOTHNESS], **figures}
    return Verdict(found, {name: values[name] for name in reported if name in values}, figures)


def station_faults(model: LineModel, stated: Written, station: Station, timing: Timing, number: int) -> Iterator[str]:
    """Those that no other station has a part in."""
    for fault, tasks in _sequence_faults(model, stated, timing) if model.has_sequences else ():
        yield Violation(f"at station {number}, {fault}", tasks, number)
    for fault, tasks in staff_faults(model, stated, station):
        yield Violation(f"station {number} {fault}", tasks, number)
    is_known = model.staff.identical or model.has_sequences or stated.people
    yield from beyond_skill(model, station, number) if is_known and not strangers(model, stated) else ()
    yield from _overloads(model, stated, number, timing)
    yield from _over_budget(model, station, number)


def matching_of(
    model: LineModel, today: TodaysLine, stations: Sequence[Station], labels: Sequence[str] = ()
) -> Matching:
    """Stations that have labels, as places do, are matched by those."""
    posts, reassigned = model.posts_today if today is model.today else model.posts_in(today), set()
    for station in stations:
        for turn in station.turns:
            if not _keeps_post(model, station, turn, *posts[turn.task]):
                reassigned.add(turn.task)
    tasks, labels = [station.tasks for station in stations], labels or model.places
    if len(labels) == len(stations):
        return today.matched_by_label(tasks, labels, reassigned)
    return today.matched(tasks, reassigned)


def _keeps_post(model: LineModel, station: Station, turn: Turn, position: int, workers: frozenset[int] | None) -> bool:
    is_theirs = workers is None or workers.issuperset(model.workers_of(station, turn))
    return position in (EITHER, turn.position) and is_theirs


def _broken_holds(model: LineModel, stations: Sequence[Station]) -> Iterator[Violation]:
    turns = {
        turn.task: (number, turn)
        for number, each in enumerate(stations if model.holds else (), 1)
        for turn in each.turns
    }
    for hold in (hold for hold in model.holds if hold.task in turns):
        (number, turn), name = turns[hold.task], model.line.tasks[hold.task]
        if not _keeps_post(model, stations[number - 1], turn, hold.position, hold.workers):
            yield Violation(f"task {name} (station {number}) is {model.worded(hold)}", [name], number)


def _over_budget(model: LineModel, station: Station, number: int) -> Iterator[Violation]:
    for header, (amounts, limit) in model.budgets.items():
        for position, operator in enumerate(model.positions):
            own = (turn for turn in station.turns if model.is_personal(turn.position) and amounts[turn.task])
            tasks = [turn.task for turn in own if model.owner_of(turn.position) == position]
            if (used := exact_sum([amounts[task] for task in tasks])) > limit:
                who = f"operator {operator}" if operator else "the operator"
                fault = f"has {show(used)} of {header}, more than a person's budget of {show(limit)}"
                yield Violation(
                    f"at station {number}, {who} {fault}", [model.line.tasks[task] for task in tasks], number
                )


def _sequence_faults(model: LineModel, stated: Written, timing: Timing) -> Iterator[Fault]:
    sequences, name = stated.sequences or {}, model.line.tasks
    for operator, tasks in sequences.items():
        if operator not in model.positions:
            yield f"there is no operator '{operator}'; a station may have {listing(model.positions)}", tasks
        elif tasks and not model.staff.identical and operator not in (*stated.workers, MODES[COBOT]):
            yield f"operator {operator} has no worker", tasks
    done, listed = Counter(task for tasks in sequences.values() for task in tasks), set(stated.tasks)
    if model.has_cobots:  # a joint task stands in both sequences
        done -= Counter(set(sequences.get(MODES[PERSON], ())) & set(sequences.get(MODES[COBOT], ())))
    yield from ((f"task {task} has no operator", [task]) for task in stated.tasks if task not in done)
    for task, count in done.items():
        if count > 1:
            yield f"task {task} comes {count} times in the sequences", [task]
        if task not in listed:
            yield f"task {task} is in a sequence, but not among the tasks", [task]
    doer = {turn.task: model.modes[turn.position] for turn in timing.turns}
    for own, position, _ in timing.turns if model.sides else ():
        if (side := model.sides[own]) not in (EITHER, position):
            yield f"operator {doer[own]} has task {name[own]}, of side {model.positions[side]}", [name[own]]
    circle = timing.deadlock
    try:
        if model.has_one_order and max(done.values(), default=0) == 1:
            in_listed_order(model, stated)
    except CycleError as error:
        circle = error.args[1][:-1]
    if circle:
        waits = listing(filter(None, (_wait(model, doer, a, b) for a, b in pairwise([*circle, circle[0]]))))
        if MODES[JOINT] in (operators := sorted({doer[task] for task in circle})) and model.has_cobots:
            cause, waits = "the person and the cobot would wait for each other for ever (a deadlock)", waits or _CROSSED
        elif len(operators) > 1:
            cause = f"operators {listing(operators)} would wait for each other for ever (a deadlock)"
        else:
            cause = f"operator {operators[0]} has a task before its predecessor, and would wait for ever"
        yield f"{cause}: {waits}", [name[task] for task in circle]


def _wait(model: LineModel, doer: Mapping[int, str], first: int, then: int) -> str:
    """It is empty if the one task only follows the other in a sequence."""
    a, b = (f"task {model.line.tasks[task]} of {doer[task]}" for task in (first, then))
    if first in model.line.predecessors[then]:
        return f"{b} needs {a}"
    return (
        f"{b} is listed after {a} in their zone" if model.zones and model.zones[first] == model.zones[then] >= 0 else ""
    )


def _overloads(model: LineModel, stated: Written, number: int, timing: Timing) -> Iterator[Violation]:
    for variant, name in enumerate(model.times.models):
        if model.takt and not (pace := timing.paces[variant]).within(model.takt):
            is_team, limit, unit = len(timing.loads) > 1, more_than(model.takt, 1, model.oee), for_model(name)
            time = (pace if is_team else timing.loads[0][variant]).shared_by(model.scale_of(variant))
            limit = limit if is_team else more_than(model.takt, timing.copies, model.oee)
            if model.peak and variant:
                unit = f"{for_model(model.model_times.models[variant - 1])} with all options"
                limit = limit.replace("the cycle", f"peak={show(100 * model.peak)}% of the cycle")
            elif model.peak or (model.averaged and model.rates):
                unit = " for the average unit"
            fault = f"has a team that finishes a unit every {time.enough}" if is_team else f"takes {time}"
            ends = {at: own[-1].end for at, own in timing.lanes(variant).items()} if len(model.positions) > 1 else {}
            last = f" (operator {model.positions[max(ends, key=ends.__getitem__)]} ends last)" if ends else ""
            yield Violation(f"station {number} {fault}{unit}, {limit}{last}", stated.tasks, number)


def _line_faults(model: LineModel, stated: Sequence[Written], values: dict[str, Number]) -> Iterator[str]:
    today, most_moves = model.as_it_runs.today, model.as_it_runs.most_moves
    lengths = (model.plan_length, model.most_stations if model.preset.fixed_length else None)  # they differ in a repair
    if missed := [length for length in lengths if length not in (None, len(stated))]:
        yield f"the plan has {len(stated)} stations, but the line has {missed[0]}"
    else:
        yield from too_many_stations(int(values["stations"]), model.most_stations)
    for number, (station, place) in enumerate(zip(stated, model.places, strict=False), 1):
        if station.place is not None and key_of(station.place) != key_of(place):
            yield Violation(f"the plan has the place {station.place} where the line has {place}", (), number)
    if model.most_operators and values["operators"] > model.most_operators:
        yield f"the plan has {values['operators']} operators, more than the {model.most_operators} allowed"
    if most_moves is not None and (moves := values["moves"]) > most_moves:
        said = (
            f"moves {moves} task{'s' * (moves != 1)}"
            if today and set(today.costs) == {1}
            else f"has moves that cost {show(moves)}"
        )
        yield f"the plan {said}, more than max_moves={most_moves}"
    if model.most_cobots is not None and values["cobots"] > model.most_cobots:
        yield f"the plan has {values['cobots']} cobots, more than the {model.most_cobots} allowed"
    yield from people_faults(model, stated, int(values["operators"]))


def _values(
    model: LineModel, stations: Sequence[Station], timings: Sequence[Timing]
) -> tuple[dict[str, Number], dict[str, Number]]:
    """The objectives, and the figures."""
    paces = [timing.pace for timing in timings]
    people = [worker for station in stations for worker in model.people_at(station)]
    cycle_time = max(paces, default=Fraction())
    if model.is_built:
        paces = [pace for pace, station in zip(paces, stations, strict=True) if station.turns]
    values: dict[str, Number] = {"cycle_time": cycle_time, "stations": len(paces), "operators": len(people)}
    values[SMOOTHNESS] = smoothness_of(paces)
    if model.preset is WORKERS:
        return _by_demand(model, stations, timings, values) if stations else (values, {})
    figures: dict[str, Number] = {}
    if model.has_cobots:
        values["cobots"] = model.cobots_in(stations)
    if (wages := model.staff.wages) or model.cobot_cost is not None:
        costs = [wages[worker] for worker in people] if wages else []
        values["cost"] = exact_sum(costs + [model.cobot_cost or Fraction()] * int(values.get("cobots", 0)))
    if model.z is not None and not model.has_sequences:  # otherwise it takes a simulation, which the report makes
        figures["line_chance"] = prod(chance_of(timing, model.takt or cycle_time) for timing in timings)
    if model.setups and model.preset is not LINE:
        spans = (span for timing in timings for own in timing.lanes(0).values() for span in own)
        figures["setup_time"] = exact_sum([span.length for span in spans if span.kind == SETUP])
    return values, figures


def _by_demand(
    model: LineModel, stations: Sequence[Station], timings: Sequence[Timing], values: dict[str, Number]
) -> tuple[dict[str, Number], dict[str, Number]]:
    """The values of `workers`, in which each model has its own bottleneck and counts by its share of the demand."""
    by_model = [[pace.mean for pace in paces] for paces in zip(*(timing.paces for timing in timings), strict=True)]
    peaks, count = list(map(max, by_model)), len(stations)
    # Rounding once, at the end, gives plans of equal variation the same float, so that noise never decides dominance.
    squares = (count * exact_sum([load * load for load in loads]) - exact_sum(loads) ** 2 for loads in by_model)
    spread = sum(share * root(square) for share, square in zip(model.shares, squares, strict=True)) / count
    cycle_time = exact_sum([share * peak for share, peak in zip(model.shares, peaks, strict=True)])
    values = values | {"cycle_time": cycle_time, "variation": float(spread / (cycle_time or 1))}
    if costs := model.task_costs:
        values["cost"] = exact_sum([costs[station.crew[0]][task] for station in stations for task in station.tasks])
    if len(peaks) == 1:
        return values, {}
    figures: dict[str, Number] = {
        f"cycle_time:{name}": peak for name, peak in zip(model.times.models, peaks, strict=True)
    }
    return values, figures | {"average_cycle_time": exact_sum(peaks) / len(peaks)}
