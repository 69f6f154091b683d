"""The report in a real browser."""

import os
import shutil
from contextlib import contextmanager

import pytest

import alb
from alb.report.files import write_reports
from tests.report.results import EXAMPLE, KINDS, cut, hostile, result_of, sample
from tests.support import instance

OFFLINE = ["--disable-gpu", "--disable-quic", "--disable-background-networking", "--disable-component-update"]
UNOPTIMISED = "--js-flags=--max-opt=1"  # a page is gone before optimising its scripts would pay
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
    path = shutil.which("chromium")
    if path is None:
        (pytest.fail if os.environ.get("ALB_REQUIRE_BROWSER") == "1" else pytest.skip)("chromium is not on PATH")
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=path, args=[*OFFLINE, UNOPTIMISED])
        page = browser.new_page(viewport={"width": 1200, "height": 900})
        page.set_default_timeout(120_000)
        yield page


@contextmanager
def opened(tab, result, folder):
    address, trouble = write_reports(result, folder)[0].as_uri(), []
    listeners = {
        "console": lambda message: message.type == "error" and trouble.append(message.text),
        "pageerror": lambda error: trouble.append(str(error)),
        "request": lambda request: request.url != address and trouble.append(request.url),
    }
    for event, listener in listeners.items():
        tab.on(event, listener)
    tab.goto(address)
    yield tab
    for event, listener in listeners.items():
        tab.remove_listener(event, listener)
    assert trouble == []


@pytest.mark.parametrize("kind", KINDS)
def test_each_report_draws_offline_and_follows_a_click(tab, tmp_path, kind):
    result = sample(kind)
    view = result.instance.view(result.chosen.plan)
    with opened(tab, result, tmp_path) as page:
        assert page.locator("#yamazumi .js-plotly-plot").count() == len(view.models)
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
        assert page.locator("#yamazumi .bars .point").count() == 1000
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


def test_parallel_bars_with_their_margins_stay_under_the_takt(tab, tmp_path):
    problem = alb.read(EXAMPLE.with_name("sewing.csv"), cycle_time=60, max_parallel=2, reliability=0.9)
    with opened(tab, alb.solve(problem), tmp_path) as page:
        tasks, margins = page.evaluate("document.querySelector('#yamazumi .js-plotly-plot').data")
        tops = [base + height for base, height in zip(margins["base"], margins["y"], strict=True)]
        assert max(tasks["y"]) == 104 / 2 and max(tops) <= 60 and min(margins["y"]) > 0
        assert "2 operators" in page.text_content("#yamazumi") or "×2" in page.text_content("#yamazumi")
        assert "Most at risk" in page.inner_text("#facts") and "On time %" in page.inner_text("#stations")


def test_a_cobots_timeline_stands_beside_its_persons_and_the_front_says_what_it_buys(tab, tmp_path):
    numbers = {"time": [10, 8, 6, 9], "cobot_time": [None, None, 9, None], "joint_time": [5, 5, None, 6]}
    problem = instance(numbers, [(1, 2), (2, 4)], stations=2, cobots=2, objectives=["cycle_time", "cobots"])
    with opened(tab, result := alb.solve(problem), tmp_path) as page:
        assert page.inner_text("h1").startswith("With no cobot the line finishes a unit every 17; 1 cobot saves")
        assert page.locator("#front .scatterlayer .point").count() == len(result.solutions) + 1 == 4
        page.select_option("#choice", str([point[1] for point in result.points].index(2)))
        assert all(text in page.text_content("#panels") for text in ("Station 1, cobot", "operator 1", "joint task"))
        assert page.inner_text("#limits") == "No further cobot is available."
