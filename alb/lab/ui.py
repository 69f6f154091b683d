"""MLflow's UI on this store: on loopback, in this process, and without job runners."""

import json
import logging
import math
import os
import re
import socket
import sys
import warnings
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from http import HTTPStatus
from typing import Annotated, Any

import msgspec

from alb.core.errors import InputError, first_line
from alb.io.run_folder import PAGE
from alb.lab.store import open_store, prepare
from alb.report.page import with_plotly

HOST = "127.0.0.1"

_VIEW = "alb"
_LEADING = ("gap_pct", "rpd_pct", "coverage", "spacing", "diversification", "hypervolume")
_RUN_NAME = "attributes.`Run Name`"
_DETAILS = ("tags.`alb.status`", "params.`algo`", "params.`seed`", "attributes.`Dataset`", "attributes.`Version`")
# On a first visit MLflow opens its chat assistant over a third of the table, and shows its menu for language models.
# The server has no setting for either.
_PREFERENCES = b"""<script>
localStorage["mlflow.assistant.fab.autoOpenedOnFirstLoad_v1"] = true;
localStorage["mlflow.workflowType_v1"] ??= '"machine_learning"';
</script>"""


@dataclass(frozen=True)
class UiSettings:
    port: Annotated[int, msgspec.Meta(ge=1, le=65535)] | None = None  # None: the first that is free


def listening(wanted: int | None, first: int = 5000) -> socket.socket:
    """It listens at once, so a browser that comes before the server is up waits and is not turned away."""
    for port in range(first, first + 100) if wanted is None else [wanted]:
        with suppress(OSError):
            return socket.create_server((HOST, port))
    raise InputError(f"port {wanted or first} is in use or not allowed; choose another with port=NUMBER")


def latest_view() -> str:
    """The address, within the UI, of the latest experiment's runs. Which columns it shows is kept in a tag."""
    try:
        client = open_store().client
        experiments = [each.experiment_id for each in client.search_experiments(max_results=50_000)]
        latest = client.search_runs(experiments, order_by=["attributes.start_time DESC"], max_results=200)
    except Exception as error:
        raise InputError(f"the tracking store cannot be read: {first_line(error)}") from None
    if not latest:
        return ""
    number = max(latest, key=lambda run: run.info.end_time or run.info.start_time).info.experiment_id
    view = _view_of([run.data.metrics for run in latest if run.info.experiment_id == number])
    page = f"/#/experiments/{number}/runs?workflowType=machine_learning"
    with suppress(Exception):  # a store that is read-only opens with MLflow's usual columns
        client.set_experiment_tag(number, f"mlflow.sharedViewState.{_VIEW}", json.dumps(view))
        return f"{page}&viewStateShareKey={_VIEW}"
    return page


def _view_of(runs: Sequence[Mapping[str, float]]) -> dict[str, Any]:
    """The columns for runs with these metrics. The leading ones fit a window of 1280 pixels."""
    logged = {name for metrics in runs for name, value in metrics.items() if not math.isnan(value)}
    # Without a reference, a run has only the raw spacing and diversification.
    leading = [name if name in logged else f"{name}_raw" for name in _LEADING if {name, f"{name}_raw"} & logged]
    others = sorted(name for name in logged - {*leading} if not re.search(r"\.|_raw$", name))
    widths = {f"metrics.`{name}`": max(100, 45 + 7 * len(name)) for name in (*leading, *others)}
    return {
        "selectedColumns": [*widths, *_DETAILS],
        "columnOrder": [_RUN_NAME, *widths, *_DETAILS],
        "columnWidths": {_RUN_NAME: 220, **widths},
    }


def serve(uri: str, listener: socket.socket) -> None:
    """What `mlflow server` does in a second process, where its arguments and signals would have to be passed on."""
    prepare(uri)
    os.environ.setdefault("MLFLOW_SERVER_ENABLE_JOB_EXECUTION", "false")
    os.environ.setdefault("MLFLOW_ENABLE_AI_GATEWAY", "false")
    os.environ |= {
        "_MLFLOW_SERVER_FILE_STORE": uri,
        "_MLFLOW_SERVER_REGISTRY_STORE": uri,
        "_MLFLOW_SGI_NAME": "uvicorn",
    }
    os.environ["_MLFLOW_SERVER_ARTIFACT_ROOT"] = os.path.abspath("mlruns")  # noqa: PTH100
    # MLflow tries to import its optional log-in for each request, and requests that come together get half a module.
    sys.modules["mlflow.server.auth"] = None  # type: ignore[assignment]
    warnings.filterwarnings("ignore", module="mlflow")  # of what its own libraries have deprecated
    # The page first asks for each file as if it were in a cloud's bucket, and the refusal is logged as an error.
    logging.getLogger("mlflow.server.handlers").addFilter(lambda record: "Presigned" not in record.getMessage())
    import uvicorn
    from mlflow.server import app

    app.after_request(_adapted)
    uvicorn.Server(uvicorn.Config("mlflow.server.fastapi_app:app", log_level="warning")).run([listener])


def _adapted(response: Any) -> Any:
    """MLflow's page gets our preferences, and a run's report gets back the Plotly that the store leaves out."""
    from flask import request

    is_report = request.path == "/get-artifact" and request.args.get("path") == PAGE
    if response.status_code == HTTPStatus.OK and (is_report or request.path == "/"):
        response.direct_passthrough = False  # or a file's content could not be read
        content = response.get_data()
        response.set_data(with_plotly(content) if is_report else content.replace(b"</head>", _PREFERENCES + b"</head>"))
    return response
