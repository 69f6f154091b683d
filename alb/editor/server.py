"""The editor's web server. It answers only its own page, whose address holds a token."""

import secrets
import socket
from collections.abc import Callable
from pathlib import Path
from typing import Any

import msgspec
import uvicorn
from starlette.applications import Starlette
from starlette.concurrency import run_in_threadpool
from starlette.datastructures import Headers, MutableHeaders
from starlette.requests import Request
from starlette.responses import JSONResponse, PlainTextResponse, Response
from starlette.routing import Mount, Route
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from alb.core.errors import InputError, unknown_name
from alb.editor import actions
from alb.editor.session import OutdatedError, Session
from alb.editor.shelf import SAMPLES, Shelf
from alb.io.held import MOST_BYTES
from alb.report.page import ASSETS as SHARED

_ASSETS = {
    path.name: path
    for path in (*Path(__file__).with_name("assets").iterdir(), SHARED / "drawing.js", SHARED / "look.css")
}
_TYPES = {
    ".html": "text/html",
    ".css": "text/css",
    ".js": "text/javascript",
    ".csv": "text/csv",
    ".xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
}
_MOST_REQUEST_BYTES = 2_000_000
_POLICY = "default-src 'self'; img-src data:; base-uri 'none'; form-action 'none'; frame-ancestors 'none'"
_HEADERS = {
    "Cache-Control": "no-store",
    "Referrer-Policy": "same-origin",
    "X-Content-Type-Options": "nosniff",
    "X-Frame-Options": "DENY",
}


def new_token() -> str:
    return secrets.token_hex(16)


def serve(shelf: Shelf, token: str, listener: socket.socket) -> None:
    app = _guarded(Starlette(routes=[Mount(f"/{token}", routes=_routes(shelf))]), token, listener.getsockname()[1])
    config = uvicorn.Config(app, log_level="warning", ws="none", lifespan="off", proxy_headers=False)
    uvicorn.Server(config).run([listener])


def _guarded(app: ASGIApp, token: str, port: int) -> ASGIApp:
    """Another site can make a browser send requests here, even under a name of its own that leads to loopback."""
    hosts = {f"{name}{suffix}" for name in ("127.0.0.1", "localhost") for suffix in [f":{port}", *[""] * (port == 80)]}

    async def guard(scope: Scope, receive: Receive, send: Send) -> None:
        async def with_headers(message: Message) -> None:
            if message["type"] == "http.response.start":
                MutableHeaders(scope=message).update(_HEADERS)
            await send(message)

        headers, given = Headers(scope=scope), scope["path"].lstrip("/").partition("/")[0]
        own = f"http://{headers.get('host')}"
        if (
            headers.get("host") in hosts
            and headers.get("origin", own) == own
            and secrets.compare_digest(given.encode(), token.encode())
        ):
            await app(scope, receive, with_headers)
        else:
            await PlainTextResponse("Open the link that alb edit has printed.", 403)(scope, receive, with_headers)

    return guard


def _routes(shelf: Shelf) -> list[Route]:
    def session(request: Request) -> Session:
        return shelf.session(request.path_params["work"])

    def given(request: Request, key: str) -> str:
        return request.query_params.get(key, "")

    def home(*_: Any) -> Any:
        samples = [{"id": name, "title": title, "about": about} for name, (title, about, _, _) in SAMPLES.items()]
        return {"samples": samples, "works": shelf.listed(), "mostBytes": MOST_BYTES}

    def asset(request: Request, _: bytes) -> Response:
        if (name := request.path_params.get("name", "editor.html")) not in _ASSETS:
            raise unknown_name("file", name, _ASSETS)
        return _file(name, _ASSETS[name].read_bytes(), {"Content-Security-Policy": _POLICY})

    def export(request: Request, _: bytes) -> Response:
        revision = msgspec.convert(given(request, "revision"), int, strict=False)
        return _file(name := request.path_params["name"], session(request).exported(name, revision))

    def act(request: Request, body: bytes) -> Any:
        return session(request).act(msgspec.json.decode(body, type=actions.Request))

    def refusals(request: Request, body: bytes) -> Any:
        return session(request).refusals(msgspec.json.decode(body, type=actions.Holding))

    def compare(request: Request, _: bytes) -> Any:
        return session(request).compared(given(request, "a"), given(request, "b"))

    def sample(request: Request, _: bytes) -> Any:
        return {"id": shelf.open_sample(request.path_params["name"])}

    def first_file(request: Request, body: bytes) -> Any:
        return {"id": shelf.open_dropped(given(request, "name"), body)}

    def further_file(request: Request, body: bytes) -> Any:
        return {"key": session(request).folder.keep_file(given(request, "name"), body)}

    return [
        _route("/", asset),
        _route("/assets/{name}", asset),
        _route("/home", home),
        _route("/samples/{name}", sample, _MOST_REQUEST_BYTES),
        _route("/works", first_file, MOST_BYTES),
        _route("/works/{work}", lambda request, _: session(request).state(given(request, "version"))),
        _route("/works/{work}/act", act, _MOST_REQUEST_BYTES),
        _route("/works/{work}/refusals", refusals, _MOST_REQUEST_BYTES),
        _route("/works/{work}/files", further_file, MOST_BYTES),
        _route("/works/{work}/compare", compare),
        _route("/works/{work}/export/{name}", export),
    ]


def _route(path: str, answer: Callable[[Request, bytes], Any], most_bytes: int | None = None) -> Route:
    """With `most_bytes`, which its body may have, it is a POST."""

    async def endpoint(request: Request) -> Response:
        try:
            body = await _body(request, most_bytes or 0)
            found = await run_in_threadpool(answer, request, body)
        except (InputError, msgspec.MsgspecError) as error:
            return PlainTextResponse(str(error), 409 if isinstance(error, OutdatedError) else 400)
        return found if isinstance(found, Response) else JSONResponse(found)

    return Route(path, endpoint, methods=["GET" if most_bytes is None else "POST"])


async def _body(request: Request, most: int) -> bytes:
    body, stated = bytearray(), int(request.headers.get("content-length", 0))
    if stated <= most:
        async for part in request.stream():
            body += part
            if len(body) > most:
                break
    if max(stated, len(body)) > most:
        raise InputError(f"it is larger than the limit of {most // 10**6} MB")
    return bytes(body)


def _file(name: str, content: bytes, headers: dict[str, str] | None = None) -> Response:
    return Response(content, headers=headers, media_type=_TYPES[Path(name).suffix])
