"""What sweeps and comparisons cost: python -m experiments.benchmarks.lab [speedup] [overhead] [tracking] [scaling]

Each figure is the wall time of whole commands, start-up included, in a new folder with a new store.
"""

import dataclasses
import json
import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from contextlib import chdir, contextmanager
from pathlib import Path
from statistics import median
from typing import Any

from alb.cli.config import load, overrides_from
from alb.io.results import RESULT_FILE, result_as_json
from alb.lab.job import Job
from alb.lab.store import Entry, open_store

_SERIAL_SECONDS = 60  # of solving, in the sweep that shows the speed-up
_CPU_BOUND = ["algo=nsga2", "case=case5", "algo.generations=null"]
_SHORT = ["algo=nsga2", "case=case1", "algo.population=10", "algo.generations=5"]


@contextmanager
def fresh_folder() -> Iterator[None]:
    with tempfile.TemporaryDirectory() as folder, chdir(folder):
        yield


def timed(*arguments: str) -> float:
    began = time.perf_counter()
    command = [sys.executable, "-c", "from alb.cli.main import main; main()", *arguments]
    subprocess.run(command, check=True, stdout=subprocess.DEVNULL)
    return time.perf_counter() - began


def saved_results() -> list[dict[str, Any]]:
    return [json.loads(path.read_bytes()) for path in sorted(Path("outputs").glob("*/*/result.json"))]


def speedup() -> None:
    """The same 8 tracked runs of a fixed number of evaluations, one after another and on two workers."""
    pilot = Job.of(load(overrides_from([*_CPU_BOUND, "time_limit=1"]))).solve()  # also compiles
    evaluations = int(pilot.evaluations / pilot.seconds * _SERIAL_SECONDS / 8)
    seconds, solutions = {}, []
    for name, launcher in (("serial", []), ("joblib", ["hydra/launcher=joblib", "hydra.launcher.n_jobs=2"])):
        with fresh_folder():
            seconds[name] = timed("-m", *_CPU_BOUND, f"algo.evaluations={evaluations}", "seed=range(8)", *launcher)
            results = saved_results()
        solutions.append([result["solutions"] for result in results])
        print(f"{name}: {seconds[name]:.1f} s, of which solving {sum(r['seconds'] for r in results):.1f} s in all")
    if solutions[0] != solutions[1]:
        sys.exit("the two sweeps differ in their solutions")
    print(f"speed-up {seconds['serial'] / seconds['joblib']:.2f} (target 1.7), with the same solutions")


def overhead() -> None:
    Job.of(load(overrides_from(_SHORT))).solve()  # compiles
    for report in ("false", "true"):
        with fresh_folder():
            seconds = timed("-m", *_SHORT, "seed=range(200)", f"report={report}")
            solving = sum(result["seconds"] for result in saved_results())
        print(f"report={report}: {(seconds - solving) / 200:.3f} s a run beyond solving (target 0.3, without reports)")


def tracking() -> None:
    """What tracking adds to one short run, with and without it in turn."""
    words = ["case=case1", "report=false"]
    with fresh_folder():
        timed(*words)  # compiles, and makes the store
        pairs = [(timed(*words, "track=false"), timed(*words)) for _ in range(9)]
    without, added = median(pair[0] for pair in pairs), median(pair[1] - pair[0] for pair in pairs)
    print(f"tracking adds {added:.2f} s to a run of {without:.2f} s")


def scaling() -> None:
    """Two methods on an instance with no known front, so that every run gets its indicators logged back."""
    seconds = {}
    for count in (100, 1000):
        with fresh_folder():
            for algo in ("nsga2", "moga"):
                _track_runs(Job.of(load(overrides_from([*_SHORT, f"algo={algo}", "stations=6"]))), count // 2)
            seconds[count] = timed("compare", "alb")
        print(f"comparing {count} runs: {seconds[count]:.1f} s")
    print(f"ratio {seconds[1000] / seconds[100]:.1f} (target 12 at most)")


def _track_runs(job: Job, count: int) -> None:
    """With only what a comparison reads, which makes filling the store several times quicker."""
    for seed in range(count):
        seeded = dataclasses.replace(job, limits=dataclasses.replace(job.limits, seed=seed))
        files = {RESULT_FILE: json.dumps(result_as_json(seeded.solve())).encode()}
        open_store().log("alb", Entry(name=seeded.title, tags={"alb.kind": "run", "alb.key": seeded.key}, files=files))


if __name__ == "__main__":
    os.environ.pop("MLFLOW_TRACKING_URI", None)
    for benchmark in (speedup, overhead, tracking, scaling):
        if benchmark.__name__ in sys.argv[1:] or len(sys.argv) == 1:
            benchmark()
