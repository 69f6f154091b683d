"""The report in a real browser."""

import re
from contextlib import contextmanager

import pytest

import alb
from alb.report.files import write_reports
from tests.browser import chromium, without_trouble
from tests.report.results import EXAMPLE, KINDS, cut, hostile, result_of, sample
from tests.support import instance

OWN_VIEW = {
    "simple": "#today table",
    "hierarchical": "#front .point",
    "workers": "#panels .bars .point",
    "uline": "#panels .loop .back .task",
    "conveyor": "#panels .bars .point",
    "helpers": "#panels td",
    "setups": "#panels .legendtext:text('setup')",
    "multi_manned": "#panels .legendtext:text('wait')",
}


@pytest.fixture(scope="module")
def tab():
    """One for all tests, since a fresh tab takes three times as long to draw a report."""
    with chromium() as browser:
        page = browser.new_page(has_touch=True)
        page.set_default_timeout(120_000)
        yield page


@contextmanager
def opened(tab, result, folder, width=1280):
    address = write_reports(result, folder)[0].as_uri()
    with without_trouble(tab, address):
        tab.goto("about:blank")
        tab.set_viewport_size({"width": width, "height": 900})
        tab.goto(address)
        yield tab


def overflowing(page, selector):
    return page.eval_on_selector_all(selector, "all => all.filter(e => e.scrollWidth > e.clientWidth + 1).length")


@pytest.mark.parametrize("kind", KINDS)
def test_each_report_draws_offline_and_follows_a_click(tab, tmp_path, kind):
    result = sample(kind)
    view = result.instance.view(result.chosen.plan)
    with opened(tab, result, tmp_path) as page:
        assert page.locator("#yamazumi .yamazumi").count() == len(view.models)
        assert page.locator("#graph .scatterlayer .point").count() == len(result.instance.line.tasks)
        assert page.locator(OWN_VIEW[kind]).count() > 0
        assert page.locator("#progress .js-plotly-plot").count() == len(result.instance.objectives)
        shown = result.chosen
        if len(result.solutions) > 1:
            number = 0 if shown is not result.solutions[0] else len(result.solutions) - 1
            shown = result.solutions[number]
            page.locator("#front").scroll_into_view_if_needed()
            box = page.locator("#front .scatterlayer .point").nth(number).bounding_box()
            page.mouse.click(box["x"] + box["width"] / 2, box["y"] + box["height"] / 2)
            page.wait_for_selector(f"body[data-plan='{number + 1}']")
        shares = (each["sequences"].values() for each in shown.plan["stations"] if kind == "multi_manned")
        tasks = [task for station in shares for sequence in station for task in sequence]
        tasks = tasks or [job.task for station in result.instance.view(shown.plan).stations for job in station.jobs]
        assert page.locator("#stations .task b").all_text_contents() == tasks
        if kind == "simple":  # its table has today's line, so the page counts the moves and offers to rebalance
            assert "rebalance=true" in page.inner_text("#offer")
            assert "new 1" in page.inner_text("#stations") and "Station new 1 opens" in page.inner_text("#moves")


def test_names_are_no_markup(tab, tmp_path):
    with opened(tab, hostile(tmp_path), tmp_path) as page:
        assert page.locator("img, u, i").count() == 0
        assert "</script><img src=x" in page.inner_text("#stations")
        assert "<b>bold</b>" in page.text_content("#yamazumi")


def test_a_thousand_tasks(tab, tmp_path):
    problem = instance(
        {"time": [1 + task % 7 for task in range(1000)]}, [(n, n + 20) for n in range(1, 981)], stations=90
    )
    with opened(tab, result_of(problem, [cut(problem, 90)]), tmp_path) as page:
        assert page.locator("#yamazumi .block").count() == 1000
        assert page.locator("#stations tbody tr").count() == 90


def test_with_no_question_the_page_leads_with_the_trade_off(tab, tmp_path):
    problem = alb.read(EXAMPLE)
    with opened(tab, result_of(problem, [cut(problem, count) for count in (1, 5, 9)]), tmp_path) as page:
        assert page.inner_text("h1").startswith("The trade-off runs from 1 station at a unit every 499 s")
        assert "cycle_time=" in page.inner_text("#how-to-ask")
        assert page.locator("#front").bounding_box()["y"] < page.locator("#yamazumi").bounding_box()["y"]
        page.select_option("#choice", "0")
        assert page.inner_text("#headline") == "1 station can finish a unit every 499 s."
        assert "Time (s)" in page.text_content("#yamazumi")
        page.goto("about:blank")
        page.go_back()
        assert page.input_value("#choice") == "0" and page.inner_text("#headline").startswith("1 station can")


def test_rebalancing_leads_with_the_choice_and_a_plan_shows_its_moves(tab, tmp_path):
    result = alb.solve(alb.read(EXAMPLE, cycle_time=60, rebalance=True))
    with opened(tab, result, tmp_path) as page:
        assert "meet the takt on today's 10 stations" in page.inner_text("h1") and "save a station" in page.inner_text(
            "h1"
        )
        for button, plan in zip(page.locator("#picker button").all(), result.solutions[::-1], strict=True):
            button.click()
            stations, moves = plan.objectives["stations"], plan.objectives["moves"]
            assert button.inner_text().startswith(f"{moves} moves, {stations} stations")
            assert page.locator("#moves tbody tr").count() == page.text_content("#yamazumi").count("from ") == moves
            assert ("closed" in page.text_content("#yamazumi")) == (stations < 10)


def test_the_sewing_report_keeps_its_bars_under_the_takt_and_fits_a_desk_and_a_phone(tab, tmp_path):
    problem = alb.read(EXAMPLE.with_name("sewing.csv"), cycle_time=68, max_parallel=2, reliability=0.9)
    with opened(tab, alb.solve(problem), tmp_path) as page:
        chart = page.locator("#yamazumi")
        takt, floor = (chart.locator(part).first.bounding_box() for part in (".level", ".bars"))
        second = (floor["y"] + floor["height"] - takt["y"]) / 68
        assert chart.locator(".block[title^='14 ']").bounding_box()["height"] == pytest.approx(52 * second, abs=2)
        assert min(margin.bounding_box()["y"] for margin in chart.locator(".margin").all()) >= takt["y"]
        assert "2 operators" in chart.inner_text()
        assert "Most at risk" in page.inner_text("#facts") and "On time %" in page.inner_text("#stations")
        assert re.search(r"every \d\d(\.\d\d?)? s", page.inner_text("#headline"))
        assert overflowing(page, "html, .scroll") == 0
        dot = page.locator("#graph .scatterlayer .point").first
        wide = dot.bounding_box()["width"]
        page.set_viewport_size({"width": 390, "height": 800})
        page.wait_for_selector("#stations .cards")
        assert overflowing(page, "html, .scroll") == 0
        assert page.locator("#stations td:last-child").first.bounding_box()["width"] > 300
        assert dot.bounding_box()["width"] < wide  # it is drawn anew, and not only squeezed
        for chart in ("#yamazumi", "#graph"):
            assert swiped(page, chart) > 50


def swiped(page, selector):
    """How far the page scrolls when a finger is drawn up over the element."""
    page.eval_on_selector(selector, "element => element.scrollIntoView({block: 'center'})")
    box, before = page.locator(selector).bounding_box(), page.evaluate("scrollY")
    touch, x, y = page.context.new_cdp_session(page), box["x"] + box["width"] / 2, box["y"] + box["height"] / 2
    for step, kind in enumerate(["touchStart", *["touchMove"] * 5]):
        touch.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": [{"x": x, "y": y - 25 * step}]})
    touch.send("Input.dispatchTouchEvent", {"type": "touchEnd", "touchPoints": []})
    page.evaluate("new Promise(done => requestAnimationFrame(() => requestAnimationFrame(done)))")
    return page.evaluate("scrollY") - before


def test_fourteen_models_are_printed_with_their_tasks(tab, tmp_path):
    times = {f"time:Variant {model}": [10.25 + model, 20, 30, 15] for model in range(14)}
    problem = instance(times, amounts={"sd": [1, 1, 1, 1]}, stations=2, z=1)
    with opened(tab, result_of(problem, [cut(problem, 2)]), tmp_path) as page:
        page.emulate_media(media="print")
        try:
            paper = page.locator("body").bounding_box()
            boxes = [task.bounding_box() for task in page.locator("#stations .task").all()]
        finally:
            page.emulate_media(media="screen")
        assert paper["width"] <= (210 - 24) * 96 / 25.4  # A4 within its margins
        assert len(boxes) == 4 and all(box["x"] + box["width"] <= paper["x"] + paper["width"] for box in boxes)
    tab.set_viewport_size({"width": 703, "height": 900})
    tab.goto((tmp_path / "floor.html").as_uri())
    assert tab.locator("td.name").first.bounding_box()["width"] >= 160 and overflowing(tab, "html") == 0


def test_stations_with_long_names_are_all_labelled_and_say_where_their_tasks_come_from(tab, tmp_path):
    names = [f"Motor mounting {number}" for number in "ABCDEFGHIJK"]
    rows = [{"task": n, "time": 10, "predecessors": "", "station": name} for n, name in enumerate(names, 1)]
    rows.append({"task": 12, "time": 1, "predecessors": "", "station": names[0]})
    rows[1]["time"] = 5
    result = alb.solve(alb.read(rows, cycle_time=10, places="today", objectives=["moves"]))
    with opened(tab, result, tmp_path, width=390) as page:
        assert page.locator("#yamazumi .label").all_inner_texts() == names
        assert page.inner_text("#yamazumi .note") == "12 from Motor mounting A"
        assert overflowing(page, "html, #yamazumi .foot") == 0


def test_the_trim_report_says_who_waits_for_what_and_where_a_second_operator_comes(tab, tmp_path):
    line = alb.read(EXAMPLE.with_name("trim.yaml"), takt="200s", operator_budgets={"Strain": 99})
    plan = line.plan_from(line.case.today)
    sides = plan["stations"][5]["sequences"]
    sides["L"] = [sides["R"].pop()]
    with opened(tab, result_of(line, [plan]), tmp_path) as page:
        assert "Station 060 goes from 1 operator to 2." in page.inner_text("#moves")
        assert page.locator("#yamazumi .wait").first.get_attribute("title") == "wait for task T01 of operator L: 8"
        assert "for T01 (L)" in page.text_content("#panels .js-plotly-plot")
        assert "task T01 of operator L" in page.text_content("#panels table >> nth=-1")
    assert "Station 060 goes from 1 operator to 2." in (tmp_path / "floor.html").read_text(encoding="utf-8")


def test_a_cobots_timeline_stands_beside_its_persons_and_the_front_says_what_it_buys(tab, tmp_path):
    numbers = {"time": [10, 8, 6, 9], "cobot_time": [None, None, 9, None], "joint_time": [5, 5, None, 6]}
    problem = instance(numbers, [(1, 2), (2, 4)], stations=2, cobots=2, objectives=["cycle_time", "cobots"])
    with opened(tab, result := alb.solve(problem), tmp_path) as page:
        assert page.inner_text("h1").startswith("With no cobot the line finishes a unit every 17; 1 cobot saves")
        assert page.locator("#front .scatterlayer .point").count() == len(result.solutions) + 1 == 4
        page.select_option("#choice", str([point[1] for point in result.points].index(2)))
        assert all(text in page.text_content("#panels") for text in ("Station 1, cobot", "operator 1", "joint task"))
        assert page.inner_text("#limits") == "No further cobot is available."
