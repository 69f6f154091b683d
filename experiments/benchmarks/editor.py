"""python -m experiments.benchmarks.editor: how soon the editor's page shows a drop. See docs/benchmarks.md."""

import random
import shutil
import statistics
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Any

from playwright.sync_api import sync_playwright

from alb.core.problem import Problem
from alb.core.result import Result, Solution
from alb.io.results import RESULT_FILE, result_as_bytes
from alb.problems import build
from alb.report.terminal import say
from experiments.benchmarks.plant.lines import TAKT, HiddenLine
from experiments.benchmarks.plant.mixes import built_line

TASKS, DROPS = 500, 40

# From the release of the button to the first frame that is painted with the server's answer.
_STOPWATCH = """() => {
  addEventListener("pointerup", ({ timeStamp }) => {
    window.took = new Promise((done) => new MutationObserver((_, observer) => {
      observer.disconnect();
      requestAnimationFrame(() => setTimeout(() => done(performance.now() - timeStamp)));
    }).observe(document.getElementById("check"), { childList: true }));
  }, true);
}"""


def _lines() -> dict[str, tuple[Problem, dict[str, Any]]]:
    plain = HiddenLine.of(TASKS // 5, 1).instance(today=True, cycle_time=TAKT, rebalance=True)
    built = built_line(TASKS, 1, 20, 15, tight=False, peak=1.3)
    return {
        "one model": (plain, plain.plan_from(plain.case.today)),
        "two sides, three models, options, walking and locks": (build(built.case), built.plan),
    }


def _drops(page: Any, rng: random.Random) -> list[float]:
    """A task in view goes to the next station, and is let go as soon as it is there."""
    times: list[float] = []
    while len(times) < DROPS:
        stations = page.locator("#board .station")
        block = stations.nth(place := rng.randrange(stations.count() - 3) + 1).locator(".lane .block").last
        if not block.count():
            continue
        block.evaluate("block => block.scrollIntoView({ inline: 'center', block: 'nearest' })")
        start, end = block.bounding_box(), stations.nth(place + 1).locator(".lane").first.bounding_box()
        page.mouse.move(start["x"] + start["width"] / 2, start["y"] + start["height"] / 2)
        page.mouse.down()
        page.mouse.move(end["x"] + end["width"] / 2, end["y"] + 10, steps=3)
        page.mouse.up()
        times.append(page.evaluate("window.took"))
    return times


def _told(times: list[float]) -> str:
    return f"median {statistics.median(times):.0f} ms, 9 in 10 within {statistics.quantiles(times, n=10)[-1]:.0f} ms"


def _measure(page: Any, folder: Path) -> None:
    command = [sys.executable, "-c", "from alb.cli.main import main; main()", "edit", RESULT_FILE, "open=false"]
    with subprocess.Popen(command, cwd=folder, stdout=subprocess.PIPE, text=True) as server:
        try:
            page.goto(next(line for line in server.stdout or () if "http://" in line).strip())
            page.wait_for_selector("#board .block")
            page.evaluate(_STOPWATCH)
            say(f"  alone: {_told(_drops(page, rng := random.Random(1)))}")
            page.click("#unlock")
            page.select_option("#seconds", "600")
            page.fill("#takt", str(TAKT * 11 // 10))  # with room to gain, the search goes on
            page.keyboard.press("Enter")
            page.click("#optimise")
            page.wait_for_selector("progress[value]", timeout=300_000)
            times = _drops(page, rng)
            assert page.is_visible("progress"), "the search has ended early"
            say(f"  while Optimise runs: {_told(times)}")
        finally:
            server.kill()


def main() -> None:
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(
            executable_path=shutil.which("chromium"), args=["--disable-background-networking"]
        )
        for name, (instance, plan) in _lines().items():
            say(f"{TASKS} tasks at {len(plan['stations'])} stations, {name}")
            solution = Solution(instance.check(plan).objectives, plan)
            with tempfile.TemporaryDirectory() as folder:
                result = Result(instance, "auto", 1, 0, 0, "feasible", {}, [solution])
                Path(folder, RESULT_FILE).write_bytes(result_as_bytes(result))
                _measure(browser.new_page(viewport={"width": 1920, "height": 1080}), Path(folder))


if __name__ == "__main__":
    main()
