import pytest

import alb

IN2 = "3\r\n4\r\n5\r\n6\r\n1,2\r\n1,3\r\n-1,-1\r\n\r\nA remark \xe4\x1a"
HEAD = "<number of tasks>\n3\n\n<cycle time>\n10\n<order strength>\n0,667\n"
TIMES = "<task times>\n1 4\n3 6\n2 5\n"
ARCS = "<precedence relations>\n1,2\n1,3\n"
TYPES = "<type workers>\n2\n<task types>\n1\n2\n2\n<task times>\n4 INF\n5 7\n6 8\n<worker costs>\n100\n70\n"


@pytest.fixture
def read(tmp_path):
    def read(text, name="line.txt", encoding="latin-1"):
        (tmp_path / name).write_bytes(text.encode(encoding))
        return alb.read(tmp_path / name)

    return read


@pytest.mark.parametrize("encoding", ["latin-1", "utf-8-sig", "utf-16"])
@pytest.mark.parametrize(("text", "cycle_time"), [(IN2, None), (HEAD + TIMES + ARCS + "<end>", 10)])
def test_classic_formats_are_recognised_by_content(read, text, cycle_time, encoding):
    line = read(text, encoding=encoding)
    assert (line.kind, line.cycle_time, line.line.arcs) == ("simple", cycle_time, ((0, 1), (0, 2)))
    assert line.case.table.numbers == {"time": (4, 5, 6)}


@pytest.mark.parametrize("classic_times", ["", TIMES])
def test_albhw_takes_its_times_from_the_matrix(read, classic_times):
    line = read(HEAD + classic_times + ARCS + TYPES + "<end>")
    assert (line.kind, line.model.staff.wages, line.objectives) == ("hierarchical", (100, 70), ("cost",))
    assert line.case.table.numbers == {"type1": (4, 5, 6), "type2": (None, 7, 8)}


def test_alwabp_has_a_column_for_each_worker(read):
    line = read("3\n4 Inf\n5 7\n6 8\n1 2\n-1 -1\n")
    assert (line.kind, line.objectives, line.line.arcs) == ("workers", ("cycle_time",), ((0, 1),))
    assert line.case.table.numbers == {"w1": (4, 5, 6), "w2": (None, 7, 8)}


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("3\n4\n5\n", "(?s)count of 3 tasks and holds 2 times.*header=none"),
        ("3\n4 4\n5 5\n", "ends after 2 of its 3"),
        ("3\n4\n5\n1,2\n-1,-1", "line 4: '1,2' is not a number"),
        ("2\n4\n5\n6\n1,2\n-1,-1", "line 4: '6' is not an arc"),
        ("2\n4\n5\n1,7\n-1,-1", "line 4: '1,7' is not an arc"),
        ("2\n4 4\n5\n-1 -1", "line 3: expected 2 numbers"),
        ("2\n4\n-5\n-1,-1", "line 3.*negative"),
        ("99999999\n4\n-1,-1", "from 1 to 20000"),
        (HEAD + TIMES + ARCS, "<end> is missing"),
        (HEAD + TIMES + ARCS + "<linked tasks>\n1,2\n<end>", "<linked tasks> is not supported"),
        (HEAD + TIMES.replace("3 6", "2 6") + "<end>", "each once"),
    ],
)
def test_a_damaged_file_is_refused_with_its_line(read, text, message):
    with pytest.raises(alb.InputError, match=message):
        read(text)


def test_keys_for_a_table_are_not_dropped_in_silence(tmp_path):
    (tmp_path / "line.txt").write_text(IN2)
    with pytest.raises(alb.InputError, match="rating can only be used on a table"):
        alb.read(tmp_path / "line.txt", rating="110%")


def test_a_first_line_that_could_count_the_times_is_asked_about(tmp_path):
    (tmp_path / "times.txt").write_text("3\n4\n5\n6\n")
    (tmp_path / "arcs.txt").write_text("1,2\n")
    with pytest.raises(alb.InputError, match=r"(?s)header=1.*header=none"):
        alb.read(tmp_path / "times.txt", precedence="arcs.txt")
    for header, times in ((1, (4, 5, 6)), ("none", (3, 4, 5, 6))):
        line = alb.read(tmp_path / "times.txt", precedence="arcs.txt", header=header)
        assert (line.case.table.numbers["time"], line.line.arcs) == (times, ((0, 1),))
    (tmp_path / "arcs.txt").write_text("1,2\n3,4\n")
    assert alb.read(tmp_path / "times.txt", precedence="arcs.txt").case.table.numbers["time"] == (3, 4, 5, 6)


ROBOTS = (
    "<number of tasks>\n3\n<number of stations>\n2\n<type of the robots>\n2\n<limit of the robots>\n1 1\n2 1\n"
    "<task times>\n1 4 9\n2 5 9\n3 6 9\n<precedence relations>\n1,2\n2,3\n<end>"
)
COBOTS = (
    "File name,Number of stations,Number of robots,Number of tasks\nthree,2,1,3\n"
    'Task id,Human time,Robot time,Collaboration time,Predecessors\n1,4,8,-1,\n2,5,-1,-1,\n3,10,-1,7,"1, 2"\n'
)


def test_robots_are_types_with_limits_that_can_be_lifted(read, tmp_path):
    line = read(ROBOTS)
    assert (line.kind, line.objectives, line.model.staff.stock) == ("line", ("cycle_time",), (1, 1))
    assert alb.solve(line).points == [(9,)]
    free = alb.read(tmp_path / "line.txt", available=None, stations=3)
    assert (free.objectives, alb.solve(free).points) == (("cycle_time",), [(6,)])


@pytest.mark.parametrize("text", [COBOTS, COBOTS.replace(",", ";").replace("1; 2", "1, 2")])
def test_a_cobot_file_gives_its_stations_its_cobots_and_three_times(read, text):
    line = read(text, "line.csv")
    assert line.case.table.numbers == {"time": (4, 5, 10), "cobot_time": (8, None, None), "joint_time": (None, None, 7)}
    assert (line.settings.stations, line.settings.cobots, line.line.arcs) == (2, 1, ((0, 2), (1, 2)))
    assert alb.solve(line).points == [(9,)]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (ROBOTS.replace("2 1\n", "3 1\n"), "line 9: expected a further type"),
        (ROBOTS.replace("2 5 9", "2 5"), "expected 3 numbers"),
        (COBOTS.replace("2,1,3", "2,1,4"), "3 rows for 4 tasks"),
        (COBOTS.replace("Human time,Robot time", "Robot time,Human time"), "third row"),
    ],
)
def test_a_damaged_file_of_robots_or_cobots_is_refused(read, text, cause):
    with pytest.raises(alb.InputError, match=cause):
        read(text)
