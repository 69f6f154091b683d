from fractions import Fraction

import pytest

import alb
from alb.core.errors import InputError


def amounts(folder, text, **settings):
    (path := folder / "line.csv").write_text(text.replace(" | ", "\n"), encoding="utf-8")
    table = alb.read(path, precedence="none", **settings).case.table
    return {header: [str(cell) for cell in column] for header, column in table.amounts.items()}


@pytest.mark.parametrize(
    ("text", "settings", "found"),
    [
        ("task,time,sd | a,30,2 | b,40, | c,50,1.5", {}, {"sd": ["2", "0", "3/2"]}),
        ("Task;Mean;Std. Dev. | a;30;2,5 | b;40;1", {}, {"sd": ["5/2", "1"]}),
        ("task,Time (s),SD (s) | -,s,s | a,30,2 | b,40,1", {}, {"sd": ["2", "1"]}),
        ("task,time,σ | a,30,2 | b,40,1", {}, {"sd": ["2", "1"]}),
        ("task,Time (s),Variance (s²) | a,30,4 | b,40,9", {}, {"variance": ["4", "9"]}),
        ("task,Time (min),SD (s) | a,1,6 | b,2,30", {}, {"sd": ["1/10", "1/2"]}),
        ("task,Time (s),Variance (min^2) | a,100,0.01 | b,200,0", {}, {"variance": ["36", "0"]}),
        ("task,time,sd | a,1 min,0.1 | b,40 s,2", {}, {"sd": ["6", "2"]}),
        ("task,time,sd | a,1:30,0:05 | b,0:40,2", {}, {"sd": ["5", "2"]}),
        ("task,time:A,time:B,sd:A,sd:B | a,30,20,2,1 | b,40,0,3,0", {}, {"sd:A": ["2", "3"], "sd:B": ["1", "0"]}),
        ("task,Model A,Model B,SD A,SD B | a,30,20,2,1 | b,40,9,3,0", {}, {"sd:A": ["2", "3"], "sd:B": ["1", "0"]}),
        ("task,time,wobble | a,30,2 | b,40,1", {"columns": {"sd": "wobble"}}, {"sd": ["2", "1"]}),
        ("task,time,sd | a,30,2 | b,40,1", {"columns": {"sd": "none"}}, {}),
        ("task,time,sd | a,30,2 | b,40,1", {"allowance": "10%"}, {"sd": ["11/5", "11/10"]}),
        ("task,time,n,sd | a,30,3,2 | b,40,1,1", {"columns": {"count": "n"}}, {"variance": ["12", "1"]}),
        ("task,mean,std | a,30,2 | b,40,1", {"z": 1}, {"sd": ["2", "1"]}),
        ("task,time,variance | a,30,-2 | b,40,1", {}, {}),
        ("task,time,SD % | a,30,10 | b,40,5", {}, {}),
    ],
)
def test_spreads_are_read_in_the_unit_of_the_times(tmp_path, text, settings, found):
    assert amounts(tmp_path, text, **settings) == found


@pytest.mark.parametrize(
    ("text", "settings", "words"),
    [
        ("task,time,sd | a,30,-2 | b,40,1", {}, "is negative"),
        ("task,time,sd | a,30,5% | b,40,1", {}, "not a number"),
        ("task,time,sd,variance | a,30,2,4 | b,40,1,1", {}, "both give the spread"),
        ("task,time,SD (min) | a,30,2 | b,40,1", {}, "times have no unit"),
        ("task,time:A,time:B,sd:A,sd:C | a,3,2,1,1 | b,4,2,1,1", {}, "model C"),
        ("task,rate,sd | a,30,2 | b,40,1", {"columns": {"time": "3600/B"}}, "needs a unit"),
    ],
)
def test_a_spread_in_doubt_is_refused_once_it_counts(tmp_path, text, settings, words):
    assert amounts(tmp_path, text, **settings) == {}
    with pytest.raises(InputError, match=words):
        amounts(tmp_path, text, z=1, **settings)


def test_the_benchmark_format(tmp_path):
    (path := tmp_path / "line.txt").write_text(
        "<number of tasks>\n2\n<cycle time>\n20\n<order strength>\n0\n<z_alpha>\n1.280\n"
        "<task times>\n2 6 0.2500\n1 4 1.5\n<precedence relations>\n1,2\n<end>\n"
    )
    problem = alb.read(path)
    assert problem.case.table.amounts == {"variance": (Fraction(3, 2), Fraction(1, 4))}
    assert (problem.case.table.numbers, problem.model.z) == ({"time": (4, 6)}, Fraction("1.28"))


@pytest.mark.parametrize(("times", "spread"), [("Ana,Bo", "sd"), ("Ana:A,Bo:A", "sd:A"), ("Ana,Bo", "SD")])
def test_spreads_are_read_beside_the_times_of_workers(tmp_path, times, spread):
    (tmp_path / "line.csv").write_text(f"task,{times},{spread},predecessors\na,10,12,3,\nb,20,18,4,a\n")
    line = alb.read(tmp_path / "line.csv", workers=["Ana", "Bo"], z=1, stations=1)
    assert alb.solve(line).points == [(35,)]
