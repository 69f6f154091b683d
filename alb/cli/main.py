"""The one entry point: picks a command, and turns errors into a message and an exit status."""

import gc
import importlib
import os
import re
import sys
from typing import NoReturn

from alb import plugins
from alb.cli import status
from alb.cli.asking import settled
from alb.cli.options import COMMANDS, only_shows
from alb.core.errors import InputError
from alb.core.version import VERSION
from alb.report.terminal import say, warn

HELP = """\
alb balances assembly lines: which task and which worker go to which station.

  alb edit [FILE] [port=N] [open=false]  balance by hand in the browser, with the check and the solver
  alb FILE cycle_time=60                 your table, case YAML or benchmark file: fewest stations
  alb FILE takt=1:30                     the same; 90s and 1.5min are converted to the table's unit too
  alb FILE stations=8                    the shortest cycle time
  alb algo=nsga2 case=case4              one tracked run of a built-in case
  alb -m algo=moga,nsga2 case=case4 "seed=range(10)"     a sweep
  alb -m suite=bounds.csv algo=auto,rpw                  over a suite; also a folder or a pattern
  alb tune algo=nsga2 case=case4 trials=50               tune parameters with Optuna
  alb compare EXPERIMENT... [by=LABEL]   indicators, statistics and plots
  alb check PLAN                         verify a result.json, or a table with a station column
  alb repair PLAN [locked=[a,b]]         the valid plan with the fewest moves from an edited one
  alb ui                                 MLflow's UI on this store, on loopback
  alb list                               cases, and which algorithms and rules each problem takes
  alb warm                               compile ahead, on all cores

Keys
  case=NAME or a file    the instance; each of its settings is a key too (stations=8, layout=u)
  sheet=NAME  header=4  rows=5:40  columns.time=B+C  precedence=FILE  ignore=...
                         how to read a table; a refusal prints the keys that it needs
  precedence=listed|none the order of a table that has no predecessors: as it is listed, or any
  edits=today|ignore     start from the edits in a plan.xlsx, or solve afresh
  rating=110%  allowance=15%     turn observed times into standard times
  max_equipment=2  "budgets={strain: 25}"  together=...  apart=...  pinned=...     the plant's rules
  setups=FILE  changeover=5      time that is lost between tasks
  layout=two_sided  max_operators=3      several operators on one unit
  rebalance=true  places=today   few moves from the table's station column, and only its stations
  load=average  peak=130%  walking=FILE  one_per_zone=true  oee=85%      options, zones and losses
  skills=FILE  "absent=[Ana]"  machines=FILE  "available={Robot: 2}"  cobots=3      people, machines and robots
  plugins=MODULE         import a module or a .py file that registers a rule or a problem
  algo=NAME              auto by default; its parameters are algo.KEY=VALUE
  experiment=NAME        a paper's own settings
  seed=1  time_limit=SECONDS  threads=1  memory_limit=GB
  out=DIR  experiment_name=NAME  track=false  report=false
  rerun=true             a sweep solves the jobs that have a result already
  --cfg job              print the settings and do not run
  --config-dir DIR       also look there for algo/ and experiment/ configs
  --hydra-help           Hydra's other flags and settings

Exit status: 0 with a plan, 2 for bad input, 3 without a valid plan, 130 after Ctrl-C;
1 if a job of a sweep crashed."""


def main() -> NoReturn:
    # Imports make a great many objects that all stay alive; sweeping them, then and at exit, only costs time.
    gc.set_threshold(50_000)
    try:
        code = dispatch(sys.argv[1:])
    except InputError as error:
        warn(f"error: {error}")
        code = status.BAD_INPUT
    except KeyboardInterrupt:
        code = status.INTERRUPTED
    if code == status.INTERRUPTED:
        # A solver thread may still be inside native code, which a normal shutdown would crash or wait for.
        sys.stdout.flush()
        sys.stderr.flush()
        os._exit(code)
    gc.freeze()
    sys.exit(code)


def dispatch(arguments: list[str]) -> int:
    if not arguments or {"-h", "--help"} & set(arguments) or arguments[0] == "help":
        say(HELP)
        return status.OK
    if arguments == ["--version"]:
        say(f"alb {VERSION}")
        return status.OK
    # cmd.exe passes on the single quotes of an example that was written for another shell.
    arguments = [word[1:-1] if re.fullmatch(r"'[\w./]+=[^']*'", word) else word for word in arguments]
    named = arguments[0] in COMMANDS
    module = COMMANDS[arguments[0]] if named else "sweep" if {"-m", "--multirun"} & set(arguments) else "single"
    module = "inspecting" if not named and any(map(only_shows, arguments)) else module
    command = importlib.import_module(f"alb.cli.{module}").main
    return settled(
        lambda words: command(plugins.load_named(words[named:])),
        arguments,
        may_ask=module in ("single", "check", "repair"),
    )
