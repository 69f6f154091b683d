"""`alb edit [FILE] [SETTINGS]`: the editor in a browser."""

import gc
import threading
import webbrowser
from dataclasses import dataclass, replace
from pathlib import Path

from alb import plugins
from alb.algorithms.auto import Auto
from alb.cli import status
from alb.cli.config import as_keys, load, overrides_from
from alb.core.errors import InputError, raise_all
from alb.core.run import Limits
from alb.core.schema import parse
from alb.editor.server import new_token, serve
from alb.editor.session import Tools
from alb.editor.shelf import Shelf
from alb.editor.solver import Solver
from alb.editor.work import Keys
from alb.io.doubts import as_command
from alb.io.tables.options import FILE_KEYS
from alb.lab.job import case_keys, run_keys, take
from alb.lab.ui import HOST, UiSettings, listening
from alb.problems import unknown_key
from alb.report.terminal import say

_FIRST_PORT = 5100  # `alb ui` takes those from 5000


@dataclass(frozen=True)
class EditSettings(UiSettings):
    open: bool = True
    out: str | None = None


def main(arguments: list[str]) -> int:
    keys = load(overrides_from(arguments))
    source = keys.pop("case")
    limits = parse(Limits, take(keys, Limits))
    settings = parse(EditSettings, take(keys, EditSettings))
    if keys.pop("algo_name") != "auto":
        raise InputError("the editor solves with algo=auto, and takes no other")
    keys = {key: value for key, value in keys.items() if key not in ("algo", *run_keys())}
    raise_all([str(unknown_key(key, ["port", "open", "out", *case_keys()])) for key in keys if key not in case_keys()])
    if keys and source is None:
        raise InputError(f"{next(iter(keys))} is a setting of a line; give its file too, or set it on the page")
    folder = Path(settings.out or "outputs/editor").expanduser()
    limits = replace(limits, time_limit=limits.time_limit or Auto.default_time_limit)
    shelf, token = Shelf(folder, Tools(Solver(), limits, _command)), new_token()
    with listening(settings.port, _FIRST_PORT) as listener:
        link = f"http://{HOST}:{listener.getsockname()[1]}/{token}/"
        if source is not None:
            link += f"?work={(work := shelf.open_file(str(source), keys))}"
            reading = shelf.session(work).state()["reading"]
            if reading["unserved"]:
                say(f"{reading['unserved']} The page offers its report.")
        say(f"Work is saved as it goes, in {folder}.\nThe editor is at this address, and Ctrl-C stops it:\n  {link}")
        if settings.open:  # some browsers do not return until they are closed
            threading.Thread(target=webbrowser.open, args=(link,), daemon=True).start()
        gc.freeze()  # or sweeping all that has been imported would hold up every tenth move
        serve(shelf, token, listener)
    return status.OK


def _command(file: Path, keys: Keys) -> str:
    def short(path: Path) -> str:
        return str(path.relative_to(Path.cwd()) if path.is_relative_to(Path.cwd()) else path)

    files = {
        key: short(Path(keys[key]))
        for key in FILE_KEYS
        if isinstance(keys.get(key), str) and Path(keys[key]).is_absolute()
    }
    return as_command(["alb", short(file), *as_keys(keys | files), *plugins.as_typed()])
