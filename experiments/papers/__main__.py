"""python -m experiments.papers PAPER [quick=true] [runs=N] ..."""

import importlib
import sys

from alb.cli import status
from alb.cli.options import options_from
from alb.core.errors import InputError, unknown_name
from alb.report.terminal import warn
from experiments.papers.open_settings import choose_settings
from experiments.papers.protocol import Protocol, Reproduction

PAPERS = ("hierarchical", "workers", "uline", "conveyor", "helpers")


def main(paper: str = "", *arguments: str) -> int:
    try:
        if paper not in PAPERS:
            raise unknown_name("paper", paper, PAPERS)
        reproduction = Reproduction(paper, options_from(list(arguments), Protocol))
        if reproduction.protocol.choose_settings:
            choose_settings(reproduction)
        else:
            importlib.import_module(f"experiments.papers.{paper}").reproduce(reproduction)
            reproduction.write()
    except InputError as error:
        warn(f"error: {error}")
        return status.BAD_INPUT
    except KeyboardInterrupt:
        return status.INTERRUPTED
    return status.OK


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
