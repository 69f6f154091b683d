"""python -m experiments.benchmarks.startup: a warm run's wall time against that of importing NumPy, Numba and Hydra."""

import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from statistics import median

RUN = [str(Path(__file__).resolve().parents[2] / "run.py"), "case=case1", "track=false", "report=false"]
IMPORTS = ["-c", "import numpy, numba, hydra"]
REPEATS = 9


def wall_time(arguments: list[str], folder: str, **variables: str) -> float:
    # Warm means that Python's own bytecode is cached too, for both commands.
    environment = {key: value for key, value in os.environ.items() if key != "PYTHONDONTWRITEBYTECODE"} | variables
    start = time.perf_counter()
    subprocess.run([sys.executable, *arguments], cwd=folder, env=environment, check=True, capture_output=True)
    return time.perf_counter() - start


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        pairs = [(wall_time(RUN, folder), wall_time(IMPORTS, folder)) for _ in range(REPEATS + 1)][1:]
    run, imports = (median(times) for times in zip(*pairs, strict=True))
    print(f"run {run:.2f} s, imports {imports:.2f} s, ratio {run / imports:.2f} (medians of {REPEATS}, interleaved)")


if __name__ == "__main__":
    main()
