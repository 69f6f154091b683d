"""The editor's real server, and its page in a real browser with a pointer and a keyboard."""

import re
import shlex
import shutil
import time
from dataclasses import dataclass
from http.client import HTTPConnection
from urllib.error import HTTPError
from urllib.parse import urlsplit

import psutil
import pytest

import alb
from alb.cli.config import load, overrides_from
from alb.cli.main import dispatch
from alb.lab.job import Job
from tests.browser import chromium, without_trouble
from tests.editor.served import EXAMPLES, serving
from tests.support import ROOT


@dataclass
class Line:
    """Both are valid as they run today."""

    name: str
    columns: int
    task: str  # which the next three are about
    home: tuple[str, str]
    taker: tuple[str, str]
    refuser: tuple[str, str]
    word: str  # to search for
    tight: str  # a takt that today's line misses


TRIM = Line("trim", 18, "T73", ("080", "R"), ("060", "L"), ("020", "L"), "wing prot", "74s")
SEWING = Line("sewing", 12, "8", ("40", ""), ("30", ""), ("50", ""), "yoke", "66s")
DROPPED = "([name, text]) => { const all = new DataTransfer(); all.items.add(new File([text], name)); return all; }"
lines = pytest.mark.parametrize("line", [TRIM, SEWING], ids=lambda line: line.name)


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return tmp_path_factory.mktemp("editor")


@pytest.fixture(scope="module")
def server(folder):
    with serving(f"plugins={ROOT / 'docs/examples/mean_strain.py'}", cwd=folder) as running:
        yield running


@pytest.fixture(scope="module")
def tab():
    with chromium() as browser:
        context = browser.new_context(viewport={"width": 1366, "height": 768})
        context.set_default_timeout(300_000)  # the solver may have to compile
        yield context.new_page()


@pytest.fixture
def page(tab, server):
    tab.goto("about:blank")
    with without_trouble(tab, server.root):
        yield Page(tab, server)


class Page:
    def __init__(self, tab, server):
        self.tab, self.server = tab, server

    def __getattr__(self, name):
        return getattr(self.tab, name)

    def open(self, line):
        self.tab.goto(f"{self.server.root}?work={self.server.drop_example(line.name)}")
        self.tab.wait_for_selector("#board .block")

    def settled(self):
        self.tab.wait_for_selector("body:not([aria-busy=true])")

    def push(self, name, within="body"):
        self.tab.locator(within).get_by_role("button", name=name, exact=True).click()
        self.settled()

    def press(self, *keys):
        for key in keys:
            self.tab.keyboard.press(key)
        self.settled()

    def enter(self, selector, text):
        self.tab.fill(selector, text)
        self.press("Enter")

    def go(self, name):
        self.tab.click(f"nav a[href='#{name}']")
        self.tab.wait_for_selector(f"#{name}-page")

    def block(self, task):
        return self.tab.locator(f"#bench div.block:has(b:text-is('{task}'))")

    def lane(self, label, operator=""):
        return self.tab.locator(f"#board .station:has(.label:text-is('{label}')) .lane[data-operator='{operator}']")

    def tasks(self, *post):
        return self.lane(*post).locator(".block b").all_text_contents()

    def point(self, element, height=0.5):
        box = element.bounding_box()
        self.tab.mouse.move(box["x"] + box["width"] / 2, box["y"] + box["height"] * height, steps=2)

    def hold(self, task, over, height=0.02):
        self.point(self.block(task))
        self.tab.mouse.down()
        self.point(over, height)

    def drag(self, task, to, height=0.02):
        self.hold(task, to, height)
        self.tab.mouse.up()
        self.settled()

    def facts(self):
        return dict(
            zip(
                *(self.tab.locator(f"#facts {part}").all_text_contents() for part in ("dt", "dd:not(.remark)")),
                strict=True,
            )
        )

    def check(self):
        return self.tab.inner_text("#check")


def test_a_dropped_table_is_asked_about_and_set_in_a_form(page, tmp_path):
    (table := tmp_path / "door & frame.csv").write_text("Task,Time,Strain\n<img src=x>,30,5\n=1+1,20,1\nc,25,2\n")
    page.goto(page.server.root)
    with page.expect_file_chooser() as chooser:
        page.click("#drop")
    chooser.value.set_files(table)
    assert "it has no predecessors" in page.inner_text("#reading .notice")
    page.click("#reading button:has-text('in the order of the table')")
    page.settled()
    assert "3 tasks" in page.inner_text("#reading ul") and page.input_value("#set-precedence") == "listed"
    assert page.locator("#reading tbody td:nth-child(2)").all_inner_texts() == ["", "<img src=x>", "=1+1"]
    assert all(page.locator("#form .field .hint").all_inner_texts())
    page.enter("#set-cycle_time", "soon")
    assert "cycle_time=soon" in page.inner_text("#reading .notice")
    page.enter("#set-cycle_time", "50")
    assert page.inner_text("#reading h1") == "Which plan has the fewest stations within a cycle time of 50?"
    assert "tasks may average" in page.inner_text(".field:has(#set-max_mean_strain)")  # the rule of a plugin
    page.enter("#set-max_mean_strain", "4")
    page.tab.check("#form input[value=operators]")
    page.settled()
    assert "fewest operators" in page.inner_text("#reading h1")
    page.go("board")
    assert page.locator("#tray .block").count() == 3 and "3 tasks in the tray" in page.check()
    page.drag("<img src=x>", page.lane("1"))
    assert "Station 1 has a mean strain of 5" in page.check() and page.locator("img").count() == 0
    page.push("Repair")
    page.push("Accept")
    assert (page.tasks("1"), page.tasks("2")) == (["<img src=x>", "=1+1"], ["c"])

    corrected = table.read_text().replace("c,25", "c,51")
    dropped = page.evaluate_handle(DROPPED, [table.name, corrected])
    page.dispatch_event("body", "drop", {"dataTransfer": dropped})
    page.click("text=Go on with that work")
    page.wait_for_selector("#message:has-text('was read again')")
    page.go("board")
    assert "Station 2 takes 51" in page.check()


@lines
def test_an_example_opens_with_blocks_as_tall_as_their_times(page, line):
    page.goto(page.server.root)
    page.click(f"#samples button:has-text('{line.name} line')")
    page.wait_for_selector("#board .block")
    assert page.locator("#board .lane").count() == line.columns
    takt, floor = (page.locator(f"#board {part}").first.bounding_box() for part in (".level", ".bars"))
    second = (floor["y"] + floor["height"] - takt["y"]) / {"trim": 70, "sewing": 68}[line.name]
    if line is TRIM:
        assert page.block("T73").bounding_box()["height"] == pytest.approx(0.2 * 18 * second, abs=1.5)
        page.select_option("#model", label="Model Base")
        assert "no time here" in page.block("T73").get_attribute("title")
    else:  # Ana sews at 100%
        assert page.block("2").bounding_box()["height"] == pytest.approx(31 * second, abs=1.5)
    page.go("line")
    assert f"Read {line.name}.csv" in page.inner_text("#reading")


@lines
def test_the_check_follows_each_move_of_the_pointer(page, line):
    page.open(line)
    before = page.facts()
    assert "The plan is valid" in page.check()
    page.hold(line.task, page.lane(*line.refuser))
    page.wait_for_selector(".takes")
    assert "takes" in page.lane(*line.home).get_attribute("class")
    assert "would break a rule" in page.inner_text("#status")
    page.mouse.up()
    page.settled()
    assert line.task in page.tasks(*line.refuser) and "violation" in page.check()
    assert page.facts()["Efficiency"] != before["Efficiency"] and page.facts()["Moves"] == "1"
    page.press("Escape")
    page.locator(".violation").first.click()
    assert page.locator(".found").count() == 2 and "found" in page.block(line.task).get_attribute("class")
    page.push("Undo")
    assert page.facts() == before and line.task in page.tasks(*line.home)
    page.push("Redo")
    assert "locked" in page.block(line.task).get_attribute("class")
    page.push("Undo")

    first, second, *_ = own = page.tasks(*line.home)
    page.drag(first, page.lane(*line.home))
    assert page.tasks(*line.home) == [*own[1:], first] and page.facts()["Moves"] == "0"
    page.block(second).click(modifiers=["Control"])
    page.drag(second, page.locator("#tray"), 0.5)
    assert "2 tasks in the tray" in page.check() and page.tasks(*line.home) == own[2:]
    page.drag(first, page.lane(*line.home))
    assert set(page.tasks(*line.home)) == set(own)


@lines
def test_the_keyboard_finds_moves_and_locks_tasks(page, line):
    page.open(line)
    page.press("/")
    page.keyboard.type(line.word)
    assert page.locator(".found").count() == int(page.inner_text("#found").split()[0]) > 0
    page.enter("#search", line.task)
    page.press("Space", "ArrowLeft", "Escape")
    assert line.task in page.tasks(*line.home) and page.is_disabled("#undo")
    page.press("Space", *["ArrowLeft"] * {"trim": 5, "sewing": 1}[line.name], "Enter")
    assert line.task in page.tasks(*line.taker) and "locked" in page.block(line.task).get_attribute("class")
    page.press("l")
    assert "locked" not in page.block(line.task).get_attribute("class")
    page.press("ArrowRight", "x", "Delete")
    assert page.locator("#tray .block").count() == 2
    page.press("Control+z", "Control+z", "Control+z")
    assert line.task in page.tasks(*line.home)
    page.press("Control+y")
    assert line.task in page.tasks(*line.taker)


@lines
def test_stations_are_added_labelled_and_removed(page, line):
    page.open(line)
    label, operator = line.home
    page.push(f"Station {label}")
    page.push("Add after")
    page.enter("#selection input", "085")
    page.drag(line.task, page.lane("085", operator))
    labels = page.locator("#board .label").all_inner_texts()
    assert page.tasks("085", operator) == [line.task] and labels[labels.index(label) + 1] == "085"
    assert int(page.facts()["Operators"]) == {"trim": 17, "sewing": 14}[line.name]
    page.push("Station 085")
    page.push("Remove")
    assert page.locator("#board .lane").count() == line.columns and "1 task in the tray" in page.check()


def test_people_change_places_and_a_station_gets_a_second_operator(page):
    page.open(SEWING)
    page.push("Station 110")
    page.select_option("#selection [name=worker-0]", "Ana")
    page.settled()
    feet = page.locator("#board .foot").all_inner_texts()
    assert "Lea" in feet[0] and "Ana" in feet[10] and "Ana at station 110 cannot do task 19" in page.check()
    page.push("Undo")
    page.push("Station 10")
    page.select_option("#selection [name=copies]", "2")
    page.select_option("#selection [name=worker-1]", "Nia")
    page.settled()
    assert page.facts()["Operators"] == "14" and "2 operators" in page.locator("#board .foot").first.inner_text()


@lines
def test_the_solver_finishes_around_a_move_and_the_result_is_compared_and_exported(
    page, line, folder, capsys, monkeypatch
):
    page.open(line)
    page.go("scenarios")
    page.enter("#scenario-name", "As it <b>runs</b>")
    page.go("board")
    page.enter("#takt", line.tight)
    page.drag(line.task, page.lane(*line.taker))
    page.go("export")
    assert "Only a valid plan is exported" in page.inner_text("#export-verdict")
    page.go("board")
    page.push("Repair")
    page.wait_for_selector(".previewing")
    moved = page.locator("#search-panel tbody td:first-child b").all_inner_texts()
    assert moved and line.task not in moved and page.locator("#board .moved").count() == len(moved)
    page.go("export")
    assert page.is_visible("#export-page .pending")
    page.go("board")
    page.push("Accept")
    assert "The plan is valid" in page.check() and line.task in page.tasks(*line.taker)
    facts = page.facts()

    page.go("scenarios")
    page.select_option("#first", label="As it <b>runs</b>")
    page.wait_for_selector("#comparison td:has-text('As it <b>runs')")
    rows = page.locator("#comparison > .scroll tbody tr").all_inner_texts()
    assert f"takt {line.tight[:-1]} s" in rows[1] and facts["Efficiency"] in rows[1] and "Valid" in rows[0]
    assert page.locator("#comparison .moves tbody tr").count() == int(facts["Moves"])
    assert page.locator("#comparison .yamazumi").count() == 2

    page.go("export")
    for name in ("plan.xlsx", "report.html", "floor.html"):
        with page.expect_download() as download:
            page.click(f"text=Save {name}")
        download.value.save_as(folder / name)
    monkeypatch.chdir(folder)
    assert dispatch(["check", "plan.xlsx"]) == 0
    said = capsys.readouterr().out
    assert f"every {facts['Cycle time']}" in said and f"operators {facts['Operators']}," in said
    assert all(re.search(f"{name} +{facts[name]}", said) for name in ("Efficiency", "Idle time", "Bottleneck"))
    assert facts["Efficiency"] in (folder / "report.html").read_text(encoding="utf-8")
    assert f"Station {line.taker[0]}" in (folder / "floor.html").read_text(encoding="utf-8")
    words = [word for word in shlex.split(page.inner_text("#command"))[1:] if not word.startswith("plugins=")]
    assert Job.of(load(overrides_from(words))).instance.stated_settings() == alb.read("plan.xlsx").stated_settings()

    page.go("scenarios")
    page.push("Put on the board")
    page.wait_for_selector("#board-page")
    assert line.task in page.tasks(*line.home) and page.input_value("#takt") != line.tight


@lines
def test_a_long_search_leaves_the_board_usable_and_is_stopped_with_its_best_plans(page, line):
    page.open(line)
    page.enter("#takt", {"trim": "100s", "sewing": "85s"}[line.name])
    today = page.facts()["Operators"]
    page.select_option("#seconds", "600")
    page.push("Optimise")
    page.wait_for_function(
        "today => +/operators (\\d+)/.exec(document.querySelector('.progress')?.textContent)?.[1] < today - 1",
        arg=int(today),
    )
    page.drag(line.task, page.locator("#tray"), 0.5)
    assert "1 task in the tray" in page.check() and page.is_visible("progress")
    page.push("Stop")
    assert "changed the board since" in page.inner_text("#search-panel .notice")
    page.locator(".choices button").first.click()
    page.wait_for_selector(".previewing")
    assert f"{page.facts()['Operators']} operators" in page.locator(".choices button").first.inner_text()
    page.push("Accept")
    assert int(page.facts()["Operators"]) < int(today) and "The plan is valid" in page.check()


def test_a_front_is_offered_as_choices_and_one_that_is_discarded_changes_nothing(page):
    page.open(SEWING)
    page.go("line")
    page.enter("#set-skills", "")
    page.go("board")
    page.select_option("#seconds", "600")
    page.push("Optimise")
    page.wait_for_selector(".previewing")
    assert "Proved complete" in page.inner_text("#search-panel")
    choices = page.locator(".choices button")
    assert [text.partition(" from")[0] for text in choices.all_inner_texts()] == [
        "10 operators, 9 moves",
        "11 operators, 4 moves",
        "12 operators, 2 moves",
    ]
    choices.last.click()
    page.wait_for_selector("#search-panel h3:text-is('2 tasks to move')")
    assert page.facts()["Operators"] == "12"
    page.push("Discard")
    assert page.facts()["Operators"] == "13" and choices.count() == 0


def test_a_search_on_another_line_stops_the_one_that_runs(server):
    works = [server.drop_example(name) for name in ("trim", "sewing")]
    for work, action in zip(works, ({"task": "optimise", "seconds": 600}, {"task": "repair"}), strict=True):
        server.ask(
            f"works/{work}/act",
            {"revision": server.ask(f"works/{work}")["revision"], "action": {"do": "solve", **action}},
        )
    assert wait_until(lambda: all("sentences" in server.ask(f"works/{work}")["search"] for work in works))


@lines
def test_a_tab_that_is_behind_is_told_and_overwrites_nothing(page, line):
    page.open(line)
    other = Page(page.context.new_page(), page.server)
    other.goto(page.url)
    other.wait_for_selector("#board .block")
    other.hold(line.task, other.locator("#tray"), 0.5)
    page.drag(line.task, page.lane(*line.taker))
    other.mouse.up()
    other.settled()
    assert "changed in another tab" in other.inner_text("#message") and line.task in other.tasks(*line.taker)
    other.close()
    page.reload()
    page.wait_for_selector("#board .block")
    assert line.task in page.tasks(*line.taker) and page.is_enabled("#undo")


def test_the_work_survives_a_killed_server_which_leaves_no_process_and_no_changed_file(tab, tmp_path):
    table = shutil.copy(EXAMPLES / "sewing.csv", tmp_path)
    for run in range(2):
        with serving("sewing.csv", "takt=68s", "max_parallel=2", cwd=tmp_path) as server:
            page = Page(tab, server)
            page.goto(server.link)
            page.wait_for_selector("#board .block")
            if not run:
                page.drag(SEWING.task, page.lane(*SEWING.taker))
                page.enter("#takt", "90s")
            assert SEWING.task in page.tasks(*SEWING.taker) and page.input_value("#takt") == "90s"
            children = psutil.Process(server.process.pid).children(recursive=True)
        page.push("Undo")
        assert "server does not answer" in page.inner_text("#message")
    assert (tmp_path / table).read_bytes() == (EXAMPLES / "sewing.csv").read_bytes()
    assert children and wait_until(lambda: not any(map(is_running, children)))


def is_running(process):
    try:
        return process.status() != psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return False


def wait_until(condition):
    return any(condition() or time.sleep(0.05) for _ in range(1200))


def test_another_problem_is_named_and_gets_its_report(page):
    case = b"tasks: t.csv\ncycle_time: 10\nhelper_salary: 5\nstation_cost: 1\nsalary: {A: 9, B: 8}\n"
    work = page.server.drop(
        {"crew.yaml": case, "t.csv": b"task,time,saving,skilled,predecessors\n1,6,1,A B,\n2,7,2,A B,1\n"}
    )
    page.goto(f"{page.server.root}?work={work}")
    assert "this is problem=helpers" in page.inner_text("#reading .notice")
    page.push("Solve it for a report")
    assert b"can finish a unit every" in page.server.get(page.get_attribute("text=Open the report", "href"))


def test_the_server_answers_only_its_own_page(server):
    link = urlsplit(server.root)

    def status(path, method="GET", **headers):
        connection = HTTPConnection(link.hostname, link.port)
        connection.request(method, path, headers=headers)
        return connection.getresponse().status

    assert (
        link.hostname == "127.0.0.1" and status(link.path) == status(link.path, Origin=f"http://{link.netloc}") == 200
    )
    assert {status(path) for path in ("/", "/home", "/assets/main.js", f"/{'0' * 32}/home", link.path[:-2] + "/")} == {
        403
    }
    assert status(link.path, Host=f"plant.example:{link.port}") == 403
    assert {status(f"{link.path}samples/line", "POST", Origin=other) for other in ("http://plant.example", "null")} == {
        403
    }
    assert status(f"{link.path}works?name=big.csv", "POST", **{"Content-Length": "50000001"}) == 400
    for path in (
        "assets/..%2Fserver.py",
        "works/..%2F..",
        "works/unknown",
        "works/unknown/export/work.json?revision=1",
    ):
        with pytest.raises(HTTPError, match=r"40[04]"):
            server.get(path)
