"""What the reproductions share: their knobs, resumable runs, and a report that opens with the paper's claims."""

import shlex
from collections.abc import Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from statistics import fmean, median_low
from typing import Literal, TypeVar

from alb.cli import grid
from alb.cli.config import overrides_from
from alb.cli.sweep import swept
from alb.core.result import Result
from alb.core.schema import Count, Seconds
from alb.io.results import RESULT_FILE, read_result, result_as_json
from alb.lab.compare import long_csv
from alb.lab.document import Document, Grid, number
from alb.lab.records import Group, grouped
from alb.report.folder import replace_files
from alb.report.terminal import say

Key = TypeVar("Key", bound=Hashable)

NOT_COMPARABLE = "not comparable"
OUR_DATA = "its instances are not printed in full, so ours are generated or partly assumed"
OUR_SPEED = "the times are those of our code, solver and machine"


@dataclass(frozen=True)
class Protocol:
    quick: bool = False
    runs: Count | None = None  # of each metaheuristic; None is the paper's number
    exact_seconds: Seconds | None = None
    auto_seconds: Seconds | None = None
    out: str = "outputs/reproduce"
    launcher: Literal["basic", "joblib"] = "basic"
    track: bool = True
    choose_settings: bool = False  # tune what the paper leaves open, in place of the reproduction


@dataclass
class Reproduction:
    paper: str
    protocol: Protocol
    document: Document = field(default_factory=lambda: Document(""))
    files: dict[str, bytes] = field(default_factory=dict)
    _claims: list[list[str]] = field(default_factory=list)
    _results: list[tuple[str, Result]] = field(default_factory=list)

    @property
    def quick(self) -> bool:
        return self.protocol.quick

    @property
    def folder(self) -> Path:
        return Path(self.protocol.out, self.paper)

    @property
    def mip(self) -> str:
        return f"algo=mip time_limit={self.protocol.exact_seconds or (3 if self.quick else 120)}"

    @property
    def model(self) -> str:
        """What a paper is judged by. `mip` begins with a plan from our own genetic search, and no paper's model did."""
        return f"{self.mip} algo.start_evaluations=0"

    @property
    def auto(self) -> str:
        return f"algo=auto time_limit={self.protocol.auto_seconds or (2 if self.quick else 10)}"

    @property
    def exact_methods(self) -> dict[str, tuple[str, int]]:
        """One run of each."""
        return {"model": (self.model, 1), "mip": (self.mip, 1), "auto": (self.auto, 1)}

    def runs(self, published: int, quick: int) -> int:
        return self.protocol.runs or (quick if self.quick else published)

    def run(self, jobs: Mapping[Key, tuple[str, int]], first_seed: int = 1) -> dict[Key, list[Result]]:
        """For each key, its overrides with n seeds. What an earlier command finished is read, not run."""
        if not jobs:
            return {}
        root = self.folder / "runs"
        shared = [f"out={root}", f"experiment_name=reproduce-{self.paper}", f"track={self.protocol.track}"]
        shared.append(f"hydra/launcher={self.protocol.launcher}")
        seeded = [(key, words, first_seed + run) for key, (words, count) in jobs.items() for run in range(count)]
        commands = ([*shlex.split(words), f"seed={seed}", "report=false", *shared] for _, words, seed in seeded)
        tasks = grid.tasks_of([overrides_from(command) for command in commands], composed := grid.Grid())
        summary = swept(tasks, composed)
        if summary.interrupted:
            raise KeyboardInterrupt
        if summary.having("failed"):
            raise SystemExit(1)
        found: dict[Key, list[Result]] = {key: [] for key in jobs}
        for (key, _, _), task in zip(seeded, tasks, strict=True):
            found[key].append(read_result(task.folder / RESULT_FILE))
            self._results.append((task.folder.name, found[key][-1]))
        return found

    def claim(self, text: str, holds: bool | None, evidence: str, *, doubt: str = "") -> None:
        """`doubt` names what is ours and not the paper's, and could be why a claim fails. It is then undecided."""
        if not holds and doubt:
            holds, evidence = None, f"{evidence}. This cannot count against the paper: {doubt}"
        self._claims.append([text, {True: "holds", False: "does not hold", None: "undecided"}[holds], evidence])

    def write(self) -> None:
        results = dict(self._results)
        claims = Grid("The paper's claims, by our runs", ["claim", "verdict", "evidence"], self._claims)
        report = Document(f"Reproduction: {self.paper}")
        report.note(f"{len(results)} runs, all in runs.csv. The model is {self.model}, and auto is {self.auto}.")
        if self.quick:
            report.note("A quick run has too few scenarios and seeds to judge the paper by.", warning=True)
        report.grid(claims)
        report.extend(self.document)
        folder = self.folder / ("quick" if self.quick else "")
        groups = grouped((name, result_as_json(result)) for name, result in results.items())
        replace_files(folder, report.files() | self.files | {"runs.csv": long_csv(groups)})
        say("\n".join(f"\n{text}: {verdict}.\n  {evidence}" for text, verdict, evidence in self._claims))
        say(f"\nSaved {folder / 'report.html'}")


def usual_evaluations(results: Sequence[Result]) -> int:
    return median_low(result.evaluations for result in results)


def control(results: Sequence[Result]) -> str:
    """Random sampling with the encoding of these runs, and the evaluations that they typically took."""
    encoding, evaluations = results[0].settings["algo"]["encoding"], usual_evaluations(results)
    return f"algo=random algo.encoding={encoding} algo.generations=null algo.evaluations={evaluations}"


def group_of(results: Iterable[Result]) -> Group:
    """Runs on one instance, measured against each other."""
    (group,) = grouped(("", result_as_json(result)) for result in results)
    return group


def cost(result: Result) -> float:
    """Of a problem with one objective; infinite without a plan."""
    return result.points[0][0] if result.solutions else float("inf")


def shown(value: float) -> str:
    return "no plan" if value == float("inf") else number(value)


def outcome(result: Result) -> str:
    """The value, whether it is proved or else its bound, and the time."""
    bound = result.bounds.get("cost")
    proof = "proved" if result.status == "optimal" else "no bound" if bound is None else f"bound {number(float(bound))}"
    return f"{shown(cost(result))} ({proof}, {result.seconds:.1f} s)"


def spread(results: Sequence[Result]) -> str:
    costs = [cost(result) for result in results]
    return f"{shown(min(costs))} / {shown(fmean(costs))} ({fmean(result.seconds for result in results):.1f} s)"
