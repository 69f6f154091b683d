import http.client
import os
import re
import signal
import socket

import pytest

from alb import InputError
from alb.lab.store import open_store
from tests.browser import chromium, without_trouble
from tests.lab.toys import alb, toy, tracked
from tests.support import forked_alb


def test_a_taken_port_is_named():
    with socket.create_server(("127.0.0.1", 0)) as taken, pytest.raises(InputError, match="is in use"):
        alb("ui", "--port", str(taken.getsockname()[1]))


def test_the_link_shows_the_latest_experiments_indicators_on_a_small_screen_and_a_runs_report():
    alb(*toy("case=case2", "experiment_name=earlier"))
    alb("algo=nsga2", "case=case2", "experiment_name=latest", "seed=2", "algo.generations=20")
    stored = open_store().fetch(tracked("latest")[0], "report.html")
    assert len(stored) < 100_000
    with socket.create_server(("127.0.0.1", 0)) as free:
        port = free.getsockname()[1]
    with forked_alb("ui", f"port={port}") as (server, output), chromium() as browser:
        page = browser.new_page(viewport={"width": 1280, "height": 720})
        with without_trouble(page, "data:"):  # as another MLflow server would show it
            page.set_content(stored.decode())
            assert "alb ui" in page.inner_text("#graph") and page.locator("#stations td").count()
        link = next(found[0] for line in output if (found := re.search(r"http://127\.0\.0\.1\S+", line)))
        page.route(re.compile(r"^https?://(?!127\.0\.0\.1)"), lambda route: route.abort())
        page.set_default_timeout(60_000)
        page.goto(link)
        page.locator(".ag-header-cell", has_text="hypervolume").wait_for()
        table = page.locator(".ag-root").bounding_box()
        for name in ("gap_pct", "coverage", "spacing", "diversification"):
            box = page.locator(".ag-header-cell", has_text=name).bounding_box()
            assert box["x"] + box["width"] <= table["x"] + table["width"] <= 1280
        page.get_by_text("nsga2 case2 seed 2").click()
        page.get_by_role("tab", name="Artifacts").click()
        page.get_by_text("report.html").click()
        page.frame_locator("iframe").locator("#graph .point").first.wait_for()
        connection = http.client.HTTPConnection("127.0.0.1", port)
        connection.request("GET", "/api/2.0/mlflow/experiments/get?experiment_id=0", headers={"Host": "x.invalid"})
        assert connection.getresponse().status == 403
        os.kill(server.pid, signal.SIGINT)
        errors = output.read()
    assert "Traceback" not in errors and "Presigned" not in errors
