"""How the time to read a table and to write its reports grows with the number of tasks."""

import csv
import random
import tempfile
from pathlib import Path
from time import process_time

import alb
from alb.core.front import Front
from alb.core.result import Result
from alb.report.files import write_reports

SIZES = (200, 2_000, 20_000)
TASKS_PER_STATION = 10


def write_line(path: Path, count: int) -> None:
    rng = random.Random(1)
    with path.open("w", newline="") as file:
        writer = csv.writer(file)
        writer.writerow(["Task ID", "Description", "Duration (s)", "Immediate predecessors", "Station"])
        for task in range(1, count + 1):
            before = rng.sample(range(max(1, task - 50), task), min(2, task - 1))
            station = (task - 1) // TASKS_PER_STATION + 1
            writer.writerow([task, f"Step {task}", rng.randint(10, 300) / 10, ", ".join(map(str, before)), station])


def measure(folder: Path, count: int) -> tuple[float, float, float]:
    """CPU seconds to read the CSV file, to write the reports, and to read the workbook among them."""
    write_line(folder / "line.csv", count)
    start = process_time()
    instance = alb.read(folder / "line.csv", cycle_time=30 * TASKS_PER_STATION)
    reading = process_time() - start
    solution = Front(instance).check(instance.plan_from(instance.case.today))
    start = process_time()
    write_reports(Result(instance, "today", 1, 0, 0, "feasible", {}, [solution]), folder)
    written = process_time()
    alb.read(folder / "plan.xlsx")
    return reading, written - start, process_time() - written


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        measure(Path(folder), 20)  # pays for the imports
        print("| Tasks | Read CSV | Write the three reports | Read plan.xlsx |\n|---|---|---|---|")
        for count in SIZES:
            print(f"| {count:,} | " + " | ".join(f"{seconds:.2f} s" for seconds in measure(Path(folder), count)) + " |")


if __name__ == "__main__":
    main()
