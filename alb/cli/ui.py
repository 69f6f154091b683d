"""`alb ui`: MLflow's UI."""

from alb.cli import status
from alb.cli.options import options_from
from alb.lab.store import tracking_uri
from alb.lab.ui import HOST, UiSettings, free_port, serve
from alb.report.terminal import say


def main(arguments: list[str]) -> int:
    settings, uri = options_from(arguments, UiSettings), tracking_uri()
    if uri.startswith(("http://", "https://")):
        say("MLFLOW_TRACKING_URI names a server, which has a UI of its own: open that address in a browser.")
        return status.OK
    port = free_port(settings.port)
    say(f"MLflow's UI will be at http://{HOST}:{port} in a few seconds. Ctrl-C stops it.")
    return serve(uri, port)
