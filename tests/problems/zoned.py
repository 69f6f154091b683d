"""Random precedence, zoning and pins for small lines, and every placement that keeps them."""

from itertools import product


def random_rules(rng, tasks, stations):
    """Arcs in a shuffled numbering, and zoning settings."""
    names = rng.sample(range(1, tasks + 1), tasks)
    density = rng.choice((0.1, 0.3, 0.6))
    arcs = [(names[a], names[b]) for b in range(tasks) for a in range(b) if rng.random() < density]
    settings = {}
    for key in ("together", "apart", "apart"):
        if tasks > 1 and rng.random() < 0.25:
            settings.setdefault(key, []).append(rng.sample(names, 2))
    if rng.random() < 0.35:
        settings["pinned"] = {
            task: rng.randint(1, stations) for task in rng.sample(names, min(tasks, rng.randint(1, 2)))
        }
    return arcs, settings


def placements(problem, stations):
    """Each is a list of task ids for every station."""
    line = problem.line
    for station_of in product(range(stations), repeat=len(line.tasks)):
        if all(station_of[a] <= station_of[b] for a, b in line.arcs):
            tasks = line.by_station(station_of, stations)
            if not problem.misplaced(tasks):
                yield tasks
