"""A real browser, for the tests of the report and of the editor."""

import os
import shutil
from contextlib import contextmanager

import pytest

OFFLINE = ["--disable-gpu", "--disable-quic", "--disable-background-networking", "--disable-component-update"]
UNOPTIMISED = "--js-flags=--max-opt=1"  # a page is gone before optimising its scripts would pay


@contextmanager
def chromium():
    path = shutil.which("chromium")
    if path is None:
        (pytest.fail if os.environ.get("ALB_REQUIRE_BROWSER") == "1" else pytest.skip)("chromium is not on PATH")
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=path, args=[*OFFLINE, UNOPTIMISED])


@contextmanager
def without_trouble(page, address):
    """No script fails, and nothing is fetched from elsewhere. A refusal by the editor's server is no trouble."""
    trouble = []
    listeners = {
        "console": lambda said: said.type == "error" and "status of 4" not in said.text and trouble.append(said.text),
        "pageerror": lambda error: trouble.append(str(error)),
        "request": lambda request: request.url.startswith(address) or trouble.append(request.url),
    }
    for event, listener in listeners.items():
        page.on(event, listener)
    try:
        yield page
    finally:
        for event, listener in listeners.items():
            page.remove_listener(event, listener)
    assert trouble == []
