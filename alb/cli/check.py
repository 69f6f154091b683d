"""`alb check PLAN`: verify a result.json, or a table with a station column."""

from pathlib import Path

from alb import plugins
from alb.cli import status
from alb.cli.config import load, overrides_from
from alb.core.errors import InputError
from alb.io.doubts import as_command
from alb.io.results import is_result
from alb.lab.job import run_keys
from alb.line.instance import LineInstance
from alb.problems import offers
from alb.report.audit import audit
from alb.report.figures import counted
from alb.report.terminal import plan_summary, say


def main(arguments: list[str]) -> int:
    settings = load(overrides_from(arguments))
    source = settings.pop("case")
    if source is None:
        raise InputError("check what? Give a result.json, a plan.xlsx, or a table with a station column")
    # The keys of a run, such as seed or out, have no bearing on whether a plan is valid.
    of_a_run = ("algo", "algo_name", *run_keys())
    found = audit(str(source), {key: value for key, value in settings.items() if key not in of_a_run})
    for note in (*found.instance.case.notes, *offers(found.instance)):
        say(note)
    if found.violations:
        say(f"\nNot valid: {counted(len(found.violations), 'violation')}.")
        say("\n".join(f"  - {violation}" for violation in found.violations))
        if isinstance(found.instance, LineInstance) and not is_result(Path(str(source))):
            command = as_command(["alb", "repair", *arguments, *plugins.as_typed()])
            say(f"\nFor the valid plan with the fewest moves from this one, run: {command}")
        return status.NO_PLAN
    if found.shown is None:
        say("The file holds no plan, and claims none.")
        return status.NO_PLAN
    say(f"\nValid: {counted(found.plans, 'plan')} checked as problem={found.instance.kind}, with no violation.")
    say(f"Settings: {', '.join(f'{key}={value}' for key, value in found.instance.stated_settings().items())}"[:500])
    say(f"\n{plan_summary(found.instance, found.shown)}")
    return status.OK
