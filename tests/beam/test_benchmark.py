"""The benchmark's own arithmetic, and the plans that it writes out."""

import pandas
import pytest

import alb
from alb.cli.main import dispatch
from experiments.benchmarks.engine.bbr import Answer, Overhead, answer_in, line_as_text
from experiments.benchmarks.engine.records import write_records

OUTPUT = """MHH upper bound: 53 (0.25s)
Hoffman cpu =   0.25  best_first_bbr cpu =   5.00  bfs_bbr cpu = {second} find_insert_cpu =   0.00
lb1: 50 lb2: 48 lb3: 47 bpp: 51 hoffmann: 53 UB: 52 verified_optimality 1 nodes: 1200 cpu: {cpu}
"""


@pytest.mark.parametrize(
    ("second", "cpu", "expected"),
    [
        ("0.00", "3.00", Answer(52, True, 2.75)),
        ("6.00", "9.00", Answer(52, True, 6.75)),
        ("0.00", "11", Answer(52, False, 10.75)),
    ],
)
def test_bbr_pays_for_its_heuristic_but_not_for_clearing_its_table(second, cpu, expected):
    assert answer_in(OUTPUT.format(second=second, cpu=cpu), Overhead(2, 0.5), 10) == expected


def test_a_peer_that_prints_no_result_is_an_error():
    with pytest.raises(alb.InputError, match="printed no result"):
        answer_in("out of memory", Overhead(2, 0.5), 10)


def test_only_a_plan_under_ub_is_written_out_and_it_can_be_checked(tmp_path):
    (line := tmp_path / "chain.alb").write_text(line_as_text([4, 4, 4, 4], [(1, 2), (2, 3), (3, 4)], 8))
    alb.solve(alb.read(line)).save(tmp_path / "run")
    rows = [{"file": str(line), "cycle_time": "8", "ub": ub} for ub in ("3", "2", "")]
    write_records(tmp_path / "records", rows, pandas.DataFrame({"folder": [tmp_path / "run"] * 3}))
    assert pandas.read_csv(tmp_path / "records/index.csv").to_dict("records") == [
        {"plan": "chain_8.csv", "file": "chain.alb", "cycle_time": 8, "ub": 3, "value": 2, "status": "optimal"}
    ]
    assert pandas.read_csv(tmp_path / "records/chain_8.csv")["station"].tolist() == [1, 1, 2, 2]
    assert dispatch(["check", str(tmp_path / "records/chain_8.json")]) == 0
