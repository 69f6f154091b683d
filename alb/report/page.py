"""report.html: one file that works offline. Python supplies words and numbers; assets/ draws them."""

import json
from functools import cache
from importlib.util import find_spec
from pathlib import Path

import jinja2

from alb.core.result import Result
from alb.core.version import VERSION
from alb.io.units import NAMES
from alb.problems import offers
from alb.report.choices import choice, rebalancing_offer
from alb.report.figures import assurance, trade_off
from alb.report.page_data import page_data
from alb.report.shown import Shown

ASSETS = Path(__file__).with_name("assets")


def as_page(result: Result, shown: Shown | None = None) -> str:
    data = page_data(result, shown)
    parameters = {f"algo.{key}": value for key, value in result.settings.get("algo", {}).items()}
    settings = result.instance.stated_settings() | result.settings | {"algo": result.algo} | parameters
    return template("report.html").render(
        result=result,
        data=data,
        notes=[*result.instance.case.notes, *offers(result.instance)],
        shown=data["plans"].get(data["chosen"]),
        assurance=assurance(result),
        trade_off=trade_off(result),
        choice=choice(result),
        rebalancing_offer=rebalancing_offer(result.instance),
        unit=NAMES.get(result.instance.case.table.unit, "the unit of the task table"),
        settings={key: json.dumps(value, ensure_ascii=False).strip('"') for key, value in settings.items()},
        version=VERSION,
        plotly=_plotly(),
    )


def without_plotly(page: bytes) -> bytes:
    """Plotly is nearly 5 MB, and the same in every report."""
    return _with_library(page, (ASSETS / "no_plotly.js").read_bytes())


def with_plotly(page: bytes) -> bytes:
    return _with_library(page, _plotly().encode())


def _with_library(page: bytes, script: bytes) -> bytes:
    before, opening, rest = page.partition(b'<script id="plotly">')
    return before + opening + script + rest[rest.index(b"</script>") :] if opening else page


@cache
def template(name: str) -> jinja2.Template:
    environment = jinja2.Environment(loader=jinja2.FileSystemLoader(ASSETS), autoescape=True, trim_blocks=True)
    environment.policies["json.dumps_kwargs"] = {"separators": (",", ":")}
    environment.globals["asset"] = lambda name: (ASSETS / name).read_text(encoding="utf-8")
    return environment.get_template(name)


@cache
def _plotly() -> str:
    """Plotly's JavaScript, found without importing its Python half, which is slow and not needed."""
    package = find_spec("plotly")
    assert package is not None and package.origin is not None
    return (Path(package.origin).parent / "package_data" / "plotly.min.js").read_text(encoding="utf-8")
