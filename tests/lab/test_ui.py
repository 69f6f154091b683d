import http.client
import os
import re
import shutil
import signal
import socket

import pytest

from alb import InputError
from tests.lab.toys import alb, toy
from tests.support import start_alb


def test_a_taken_port_is_named():
    with socket.create_server(("127.0.0.1", 0)) as taken, pytest.raises(InputError, match="is in use"):
        alb("ui", "--port", str(taken.getsockname()[1]))


def test_the_link_opens_on_the_latest_experiments_runs_with_their_indicators():
    if not (chromium := shutil.which("chromium")):
        assert not os.environ.get("ALB_REQUIRE_BROWSER")
        pytest.skip("no chromium")
    from playwright.sync_api import sync_playwright

    alb(*toy("case=case2", "experiment_name=earlier"))
    alb(*toy("case=case1", "experiment_name=latest"))
    with socket.create_server(("127.0.0.1", 0)) as free:
        port = free.getsockname()[1]
    with start_alb("ui", f"port={port}", cwd=".") as server, sync_playwright() as playwright:
        try:
            link = next(found[0] for line in server.stdout if (found := re.search(r"http://127\.0\.0\.1\S+", line)))
            page = playwright.chromium.launch(executable_path=chromium).new_page(
                viewport={"width": 2600, "height": 800}
            )
            page.route(lambda url: not url.startswith("http://127.0.0.1"), lambda route: route.abort())
            page.goto(link, timeout=120_000)
            page.get_by_text("cuts case1 seed 1").wait_for(timeout=120_000)
            page.get_by_text("hypervolume").first.wait_for()
            page.get_by_text(re.compile(r"^case1 \(")).first.wait_for()  # the Dataset column
            connection = http.client.HTTPConnection("127.0.0.1", port)
            connection.request("GET", "/api/2.0/mlflow/experiments/get?experiment_id=0", headers={"Host": "x.invalid"})
            assert connection.getresponse().status == 403
        finally:
            server.send_signal(signal.SIGINT)
            _, errors = server.communicate(timeout=60)
    assert "Traceback" not in errors
