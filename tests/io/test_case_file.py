import pytest

from alb.core.errors import InputError
from alb.io.case_file import read_case_file
from alb.io.sources import read_case

BOMB = "a0: &a0 [x, x]\n" + "".join(f"a{n}: &a{n} [{f'*a{n - 1}, ' * 9}]\n" for n in range(1, 12))


def settings_of(folder, text, encoding="utf-8"):
    path = folder / "case.yaml"
    path.write_bytes(("tasks: line.csv\n" + text).encode(encoding))
    return read_case_file(path)[1]


def test_values_stay_data(tmp_path):
    text = "a: ${oc.env:HOME}\n_target_: os.system\npinned: {010: 1}\ndemand: {NO: 2, B: null, C: 'null'}\nb:\n"
    assert settings_of(tmp_path, text) == {
        "a": "${oc.env:HOME}",
        "_target_": "os.system",
        "pinned": {"010": "1"},
        "demand": {"NO": "2", "B": None, "C": "null"},
        "b": None,
    }


def test_aliases_and_merges_work(tmp_path):
    found = settings_of(tmp_path, "a: &costs {1: 5, 2: 6}\nb: *costs\nc: {<<: *costs, 2: 7}\n")
    assert (found["b"], found["c"]) == ({"1": "5", "2": "6"}, {"1": "5", "2": "7"})


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "cp1252"])
def test_any_common_encoding(tmp_path, encoding):
    assert settings_of(tmp_path, "demand: {Coupé: 1}\r\n", encoding) == {"demand": {"Coupé": "1"}}


def test_the_fence_around_text_from_a_chat_is_dropped(tmp_path):
    (tmp_path / "case.yaml").write_bytes(b"```yaml\r\ntasks: line.csv\r\nstations: 3\r\n```\r\n")
    assert read_case_file(tmp_path / "case.yaml")[1] == {"stations": "3"}


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("stations: 3\nstations: 4\n", "line 3: stations is given twice"),
        ("demand: {A: 1, A: 2}\n", "A is given twice"),
        (BOMB, "limit of 200,000 values"),
        ("a: &a [*a]\n", "alias"),
        ("a: " + "[" * 50, "nested deeper"),
        ("a: !!python/object/apply:os.getcwd []\n", "plain data"),
        ("[a]: 1\n", "a key must be a name"),
        ("a: [1\n", "line 3"),
        ("---\nb: 1\n", "several documents"),
        ("#" * 2_000_001, "limit of 2 MB"),
    ],
    ids=lambda value: value[:20],
)
def test_refusals(tmp_path, text, message):
    with pytest.raises(InputError, match=message):
        settings_of(tmp_path, text)


def test_precedence_lies_beside_the_case_file(tmp_path, monkeypatch):
    (tmp_path / "case" / "data").mkdir(parents=True)
    (tmp_path / "case" / "c.yaml").write_text("tasks: data/line.csv\nprecedence: arcs.csv\n")
    (tmp_path / "case" / "data" / "line.csv").write_text("task,time\n1,5\n2,6\n")
    (tmp_path / "case" / "arcs.csv").write_text("from,to\n1,2\n")
    (tmp_path / "arcs.csv").write_text("from,to\n2,1\n")
    monkeypatch.chdir(tmp_path)
    assert read_case("case/c.yaml", {}).table.lists["predecessors"] == ((), ("1",))
