"""Mixed-model lines with hierarchical workers: Tables 4, 5 and 7 to 14, and a verdict on each published row."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from statistics import fmean

from alb.core.result import Result
from alb.lab.document import Grid, as_csv, number
from experiments.papers.hierarchical_figures import add_convergence_figures
from experiments.papers.other_readings import try_other_readings
from experiments.papers.protocol import NOT_COMPARABLE, Reproduction, control
from experiments.papers.verdicts import (
    INCONSISTENT,
    MATCHED,
    OPEN,
    VERDICTS,
    Point,
    Row,
    judge,
    points_of,
    published,
    shown,
)

_TABLES = {"case1": (4, 5), "case2": (7, 8), "case3": (9, 10), "case4": (11, 12), "case5": (13, 14)}
_WEIGHTS = {"cycle_time": "weights={cycle_time:1,cost:1e-6}", "cost": "weights={cycle_time:1e-6,cost:1}"}
_QUICK = {("case1", 2), ("case1", 3), ("case2", 4), ("case3", 5), ("case4", 6), ("case5", 10)}
_WORST_PUBLISHED_GAP = 5.88
_OUR_REPAIR = "it gives no repair for its chromosome, so that is ours"

Runs = dict[tuple[str, str, str], list[Result]]  # by instance, algorithm and first objective


def reproduce(reproduction: Reproduction) -> None:
    rows = [row for row in published() if not reproduction.quick or (row.case, row.stations) in _QUICK]
    runs = reproduction.run(_jobs(reproduction, rows))
    controls = {
        (instance, "random", first): (f"{instance} {_WEIGHTS.get(first, '')} {control(results)}", len(results))
        for (instance, algo, first), results in runs.items()
        if algo in ("moga", "nsga2")
    }
    runs |= reproduction.run(controls)
    evidence: dict[str, list[Result]] = defaultdict(list)
    for (instance, _, _), results in runs.items():
        evidence[instance] += results
    verdicts = _verdicts(reproduction, [row for row in rows if row.is_comparable], evidence)
    try_other_readings(reproduction, [row for row, verdict in verdicts.items() if verdict == INCONSISTENT])
    for case, (weighted, front) in _TABLES.items():
        own = [row for row in rows if row.case == case]
        remark = "" if own[0].is_comparable else f" (generated times: {NOT_COMPARABLE})"
        reproduction.document.heading(case + remark)
        reproduction.document.grid(_weighted_table(f"Table {weighted}{remark}", own, runs, evidence, verdicts))
        reproduction.document.grid(_front_table(f"Table {front}{remark}", own, runs, verdicts))
    add_convergence_figures(reproduction.document, rows, runs)
    _claims(reproduction, rows, runs, evidence, verdicts)


def _jobs(reproduction: Reproduction, rows: Sequence[Row]) -> dict[tuple[str, str, str], tuple[str, int]]:
    jobs = {}
    for row in rows:
        question = f"{row.instance} {_WEIGHTS.get(row.first, '')}"
        jobs[row.instance, "auto", ""] = f"{row.instance} {reproduction.auto}", 1
        # The paper says that its model cannot solve case 4; the smallest lines are where that is put to the test.
        if row.method == "mip" or (row.case == "case4" and row.first and row.stations <= 3):
            jobs[row.instance, "mip", row.first] = f"{question} {reproduction.model}", 1
        if row.method != "mip":
            experiment = f"experiment=hierarchical-{row.method}-{row.case}"
            jobs[row.instance, row.method, row.first] = f"{question} {experiment}", _run_count(reproduction, row)
    return jobs


def _run_count(reproduction: Reproduction, row: Row) -> int:
    """A published figure is the best of three runs, so ours beside it never rests on fewer."""
    return max(reproduction.runs(3, quick=1), 3 if row.is_comparable else 1)


def _verdicts(reproduction: Reproduction, rows: Sequence[Row], evidence: dict[str, list[Result]]) -> dict[Row, str]:
    """A row that the fronts leave open gets a question of its own: the least cost within its cycle time."""
    for solver in (reproduction.auto, reproduction.mip):
        caps = {(row.instance, row.point[0]) for row in rows if judge(row.point, evidence[row.instance])[0] == OPEN}
        jobs = {(instance, cap): (f"{instance} cycle_time={cap:g} {solver}", 1) for instance, cap in sorted(caps)}
        for (instance, _), results in reproduction.run(jobs).items():
            evidence[instance] += results
    judged = {row: judge(row.point, evidence[row.instance]) for row in rows}
    header = ["case", "stations", "method", "first_objective", "cycle_time", "cost", "verdict", "ground"]
    lines = [[row.case, row.stations, row.method, row.first, *map(int, row.point), *judged[row]] for row in rows]
    reproduction.files["verdicts.csv"] = as_csv(header, lines)
    counts = Counter((case, judged[row][0]) for row in rows for case in (row.case, "all"))
    cases = [*dict.fromkeys(row.case for row in rows), "all"]
    tally = [[case, *(str(counts[case, verdict]) for verdict in VERDICTS)] for case in cases]
    caption = f"The {len(rows)} published rows on our transcription of the data; verdicts.csv has the ground for each"
    reproduction.document.grid(Grid(caption, ["case", *VERDICTS], tally))
    return {row: verdict for row, (verdict, _) in judged.items()}


def _value(point: Point, first: str) -> float:
    return point[0] + 1e-6 * point[1] if first == "cycle_time" else 1e-6 * point[0] + point[1]


def _best(results: Sequence[Result], first: str) -> Point | None:
    return min(points_of(results), key=lambda point: _value(point, first), default=None)


def _gap(row: Row, algo: str, runs: Runs, evidence: dict[str, list[Result]]) -> float:
    """The paper's %Gap of the algorithm's best run, against the best plan of any of our runs."""
    ours, best = _best(runs[row.instance, algo, row.first], row.first), _best(evidence[row.instance], row.first)
    return 100 * (_value(ours, row.first) / _value(best, row.first) - 1) if ours and best else float("inf")


def _weighted_table(
    name: str, rows: Sequence[Row], runs: Runs, evidence: dict[str, list[Result]], verdicts: dict[Row, str]
) -> Grid:
    def theirs(row: Row | None) -> str:
        return "–" if row is None else f"{shown(row.point)} {verdicts.get(row, '')}".strip()

    def ours(row: Row, algo: str, first: str) -> str:
        results = runs.get((row.instance, algo, first), [])
        proof = " proved" if any(result.status == "optimal" for result in results) else ""
        return shown(_best(results, row.first)) + proof

    exact = {(row.stations, row.first): row for row in rows if row.method == "mip"}
    lines = [
        [
            str(row.stations),
            row.first,
            theirs(exact.get((row.stations, row.first))),
            ours(row, "mip", row.first),
            theirs(row),
            ours(row, "moga", row.first),
            *(f"{_gap(row, algo, runs, evidence):.2f}" for algo in ("moga", "random")),
            ours(row, "auto", ""),
        ]
        for row in rows
        if row.method == "moga"
    ]
    header = ["K", "first", "published MIP", "model", "published MOGA", "moga", "its %Gap", "random's %Gap", "auto"]
    return Grid(f"{name}: (cycle time, cost) of the weighted scenarios", header, lines)


def _front_table(name: str, rows: Sequence[Row], runs: Runs, verdicts: dict[Row, str]) -> Grid:
    lines = []
    for instance, stations in {row.instance: row.stations for row in rows if row.method == "nsga2"}.items():
        theirs = [row for row in rows if row.method == "nsga2" and row.instance == instance]
        auto = runs[instance, "auto", ""][0]
        lines.append(
            [
                str(stations),
                "; ".join(f"{shown(row.point)} {verdicts.get(row, '')}".strip() for row in theirs),
                *(" ".join(map(shown, points_of(runs[instance, algo, ""][:1]))) for algo in ("nsga2", "random")),
                " ".join(map(shown, points_of([auto]))) + " proved" * (auto.status == "optimal"),
            ]
        )
    return Grid(f"{name}: fronts", ["K", "published NSGA-II", "nsga2, seed 1", "random, seed 1", "auto"], lines)


def _claims(
    reproduction: Reproduction,
    rows: Sequence[Row],
    runs: Runs,
    evidence: dict[str, list[Result]],
    verdicts: dict[Row, str],
) -> None:
    for case in ("case1", "case2", "case3"):
        _claim_optimal(reproduction, case, [row for row in rows if row.case == case], evidence, verdicts)
    for cases in (("case1", "case2", "case3"), ("case4",), ("case5",)):
        scenarios = [row for row in rows if row.method == "moga" and row.case in cases]
        gaps = {algo: [_gap(row, algo, runs, evidence) for row in scenarios] for algo in ("moga", "random")}
        reproduction.claim(
            f"MOGA is near-optimal (within the paper's worst gap, {_WORST_PUBLISHED_GAP}%) on {', '.join(cases)}",
            max(gaps["moga"]) <= _WORST_PUBLISHED_GAP,
            f"best of {_run_count(reproduction, scenarios[0])} runs in {len(scenarios)} scenarios: "
            + "; ".join(
                f"{algo} has a mean %Gap of {fmean(each):.2f}, a worst of {max(each):.2f}, and "
                f"{sum(gap > _WORST_PUBLISHED_GAP for gap in each)} above the paper's"
                for algo, each in gaps.items()
            ),
            doubt=_OUR_REPAIR,
        )
    small = {row.instance for row in rows if row.method == "nsga2" and row.case in ("case1", "case2")}
    whole = {
        algo: [run.points == runs[each, "auto", ""][0].points for each in small for run in runs[each, algo, ""]]
        for algo in ("nsga2", "random")
    }
    reproduction.claim(
        "NSGA-II finds the optimal fronts of cases 1 and 2",
        sum(whole["nsga2"]) > len(whole["nsga2"]) / 2,
        "runs that return auto's whole front: "
        + ", ".join(f"{algo} {sum(each)} of {len(each)}" for algo, each in whole.items()),
        doubt=_OUR_REPAIR,
    )
    large = [run for (instance, algo, _), (run, *_) in runs.items() if algo == "mip" and "case4" in instance]
    proved = [run.seconds for run in large if run.status == "optimal"]
    fronts = [run.status for (instance, algo, _), (run, *_) in runs.items() if algo == "auto" and "case4" in instance]
    reproduction.claim(
        "Case 4 is beyond exact methods",
        None,
        f"the model proves {len(proved)} of {len(large)} scenarios with 2 or 3 stations (slowest "
        f"{number(max(proved, default=None))} s); auto proves {fronts.count('optimal')} of {len(fronts)} fronts",
        doubt="it speaks of its own solver and formulation, and ours are newer and tighter",
    )


def _claim_optimal(
    reproduction: Reproduction,
    case: str,
    rows: Sequence[Row],
    evidence: dict[str, list[Result]],
    verdicts: dict[Row, str],
) -> None:
    exact = [row for row in rows if row.method == "mip"]
    counts = Counter(verdicts[row] for row in exact)

    def beaten_first(row: Row) -> bool:
        best, place = _best(evidence[row.instance], row.first), list(_WEIGHTS).index(row.first)
        return best is not None and best[place] < row.point[place]

    beaten, doubt = sum(map(beaten_first, exact)), ""
    if any(verdicts[row] == INCONSISTENT for row in rows):
        doubt = (
            "some rows are inconsistent with our transcription, so the authors' data or constraints differ from ours"
        )
    elif not beaten:
        doubt = "the other objective's weight of 1e-6 is within a solver's tolerance, which the paper does not give"
    reproduction.claim(
        f"The published MIP rows of {case} are optimal",
        None if counts[OPEN] else set(counts) == {MATCHED},
        ", ".join(f"{counts[verdict]} {verdict}" for verdict in VERDICTS)
        + f"; in {beaten} we do better in the objective with the large weight",
        doubt=doubt,
    )
