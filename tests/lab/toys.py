"""A stand-in algorithm that needs no compiling, and that fails in the ways that a lab must survive."""

import os
import signal
import time
from dataclasses import dataclass
from pathlib import Path

import yaml

from alb.cli.main import dispatch
from alb.lab.store import open_store
from alb.line.solvers.fast.lowered import lowered


@dataclass(frozen=True)
class Cuts:
    """Cuts the line at random. The more `care`, the nearer to even the cuts are, so it is worth tuning."""

    care: float
    evaluations: int
    trouble: str

    def solve(self, problem, run):
        with Path("solved.log").open("a") as log:
            log.write(f"{run.limits.seed}\n")
        if "ALB_NOTE" in os.environ:
            Path(f"note{run.limits.seed}").write_text(os.environ["ALB_NOTE"])
        if self.trouble == f"raise{run.limits.seed}" or (self.trouble == "careless" and self.care < 0.3):
            raise ZeroDivisionError("no luck")
        if f"die{run.limits.seed}" in self.trouble.split():
            os._exit(9)
        if self.trouble == f"interrupt{run.limits.seed}" and not Path("release").exists():
            os.kill(os.getpid(), signal.SIGINT)
            while not run.should_stop():
                time.sleep(0.01)
        while f"hang{run.limits.seed}" in self.trouble.split() and not Path("release").exists():
            time.sleep(0.05)
        order, stations = problem.line.order, problem.settings.stations
        for _ in range(self.evaluations):
            slips = run.rng.normal(size=stations - 1) * (1 - self.care)
            cuts = [len(order) * (cut / stations + slip) for cut, slip in enumerate(slips, 1)]
            station_of = [sum(order.index(task) >= cut for cut in cuts) for task in range(len(order))]
            run.evaluations += 1
            run.offer(lowered(problem).plan_of(station_of, [0] * stations))


def toy(*words):
    """Writes the configs into the working directory, and returns the words that select them."""
    configs = {
        "algo": {"_target_": "tests.lab.toys.Cuts", "care": 0.1, "evaluations": 1, "trouble": "none"},
        "tune": {"care": {"low": 0.0, "high": 1.0}},
    }
    for group, content in configs.items():
        Path("own", group).mkdir(parents=True, exist_ok=True)
        Path("own", group, "cuts.yaml").write_text(yaml.safe_dump(content))
    return ["--config-dir", "own", "algo=cuts", "report=false", *words]


def alb(*words):
    return dispatch(list(words))


def notes():
    """What each seed's job found in the environment variable ALB_NOTE."""
    return [path.read_text() for path in sorted(Path().glob("note*"))]


def solved():
    """The seeds that were solved so far, in order."""
    return [int(seed) for seed in Path("solved.log").read_text().split()] if Path("solved.log").exists() else []


def tracked(experiment="alb", kind="run"):
    return list(open_store().runs(experiment, kind=kind))
