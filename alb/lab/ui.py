"""MLflow's UI on this store: on loopback, in this process, and without job runners."""

import json
import os
import re
import socket
import sys
import warnings
from contextlib import suppress
from dataclasses import dataclass
from typing import Annotated

import msgspec

from alb.core.errors import InputError, first_line
from alb.lab.store import open_store, prepare

HOST = "127.0.0.1"

_VIEW = "alb"
_HIDDEN = ("coverage", "spacing", "diversification", "mid", "seeds", "evaluations")  # the page has room for few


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
    logged = {name for run in latest if run.info.experiment_id == number for name in run.data.metrics}
    shown = sorted(name for name in logged - {*_HIDDEN} if not re.search(r"\.|_raw$", name))
    columns = ["attributes.`Dataset`", "attributes.`Version`", "params.`algo`", "params.`seed`", "tags.`alb.status`"]
    columns += [f"metrics.`{name}`" for name in shown]
    page = f"/#/experiments/{number}/runs?workflowType=machine_learning"
    with suppress(Exception):  # a store that is read-only opens with MLflow's usual columns
        client.set_experiment_tag(number, f"mlflow.sharedViewState.{_VIEW}", json.dumps({"selectedColumns": columns}))
        return f"{page}&viewStateShareKey={_VIEW}"
    return page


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
    import uvicorn

    uvicorn.Server(uvicorn.Config("mlflow.server.fastapi_app:app", log_level="warning")).run([listener])
