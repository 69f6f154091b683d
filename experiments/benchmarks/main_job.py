"""python -m experiments.benchmarks.main_job COMMIT: the main job here and at that commit, taking turns."""

import json
import subprocess
import sys
import tempfile
import zipfile
from pathlib import Path
from statistics import median

from experiments.benchmarks.hierarchical.reference import reference_fronts
from experiments.benchmarks.startup import wall_time

ROOT = Path(__file__).resolve().parents[2]
REPEATS = 7
TARGET = 1.5


def main(commit: str) -> int:
    times: dict[str, list[tuple[float, float]]] = {"here": [], commit: []}
    whole_front = True
    with tempfile.TemporaryDirectory() as folder:
        subprocess.run(["git", "archive", f"--output={Path(folder, 'release.zip')}", commit], cwd=ROOT, check=True)
        with zipfile.ZipFile(Path(folder, "release.zip")) as archive:
            archive.extractall(Path(folder, "release"))
        for _ in range(REPEATS + 1):  # the first compiles, and makes the store
            for name, root in (("here", ROOT), (commit, Path(folder, "release"))):
                command = wall_time([str(root / "run.py"), "algo=nsga2", "case=case4", "out=run"], folder)
                result = json.loads(Path(folder, "run", "result.json").read_bytes())
                times[name].append((command, result["seconds"]))
                points = [tuple(solution["objectives"].values()) for solution in result["solutions"]]
                whole_front &= points == reference_fronts("case4")["case4", 6]
    medians = ([median(column) for column in zip(*runs[1:], strict=True)] for runs in times.values())
    ratios = []
    for part, here, there in zip(("whole command", "solving alone"), *medians, strict=True):
        ratios.append(here / there)
        print(f"{part}: {here:.2f} s here, {there:.2f} s at {commit}, ratio {ratios[-1]:.2f} (medians of {REPEATS})")
    print("Every run found the reference front." if whole_front else "A run missed the reference front.")
    return int(ratios[0] > TARGET or not whole_front)


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
