"""MLflow's UI on this store: on loopback, with one worker and no job runners."""

import os
import socket
import sys
from dataclasses import dataclass
from typing import Annotated, NoReturn

import msgspec

from alb.core.errors import InputError
from alb.lab.store import prepare

HOST = "127.0.0.1"


@dataclass(frozen=True)
class UiSettings:
    port: Annotated[int, msgspec.Meta(ge=1, le=65535)] | None = None  # None: the first free one from 5000


def free_port(wanted: int | None) -> int:
    for port in range(5000, 5100) if wanted is None else [wanted]:
        with socket.socket() as probe:
            if os.name == "posix":  # as the server does, so that a port just given up counts as free
                probe.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
            try:
                probe.bind((HOST, port))
            except OSError:
                continue
            return port
    raise InputError(f"port {wanted or 5000} is in use or not allowed; choose another with port=NUMBER")


def serve(uri: str, port: int) -> NoReturn:
    """Become the server, so that signals reach it directly."""
    prepare(uri)
    os.environ.setdefault("MLFLOW_SERVER_ENABLE_JOB_EXECUTION", "false")
    os.environ.setdefault("MLFLOW_ENABLE_AI_GATEWAY", "false")
    options = ["--backend-store-uri", uri, "--host", HOST, "--port", str(port), "--workers", "1"]
    os.execv(sys.executable, [sys.executable, "-m", "mlflow", "server", *options, "--uvicorn-opts=--log-level warning"])
