"""`alb ui`: MLflow's UI."""

from alb.cli import status
from alb.cli.options import options_from
from alb.lab.store import tracking_uri
from alb.lab.ui import HOST, UiSettings, latest_view, listening, serve
from alb.report.terminal import say


def main(arguments: list[str]) -> int:
    settings, uri = options_from(arguments, UiSettings), tracking_uri()
    if uri.startswith(("http://", "https://")):
        say("MLFLOW_TRACKING_URI names a server, which has a UI of its own: open that address in a browser.")
        return status.OK
    with listening(settings.port) as listener:
        say(
            f"MLflow's UI is at this address, and Ctrl-C stops it:\n  http://{HOST}:{listener.getsockname()[1]}{latest_view()}"
        )
        serve(uri, listener)
    return status.OK
