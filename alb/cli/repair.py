"""`alb repair PLAN`: the valid plan that is the fewest moves away from an edited one."""

from alb.cli.config import load, overrides_from
from alb.cli.single import run_job, spare_the_input
from alb.core.errors import InputError
from alb.core.schema import convert
from alb.lab.job import Job
from alb.repairing import end_when_settled, table_to_repair


def main(arguments: list[str]) -> int:
    config = load(overrides_from(["track=false", *arguments]))  # an edit is no experiment, and MLflow is slow to load
    if config["case"] is None:
        raise InputError("repair what? Give a plan.xlsx, or a table with a station column")
    spare_the_input(config)
    locked = convert(config.pop("locked", None) or [], str | list[str], "locked")
    locked = [locked] if isinstance(locked, str) else locked
    job = Job.of(config, lambda source, settings: table_to_repair(source, settings, locked))
    return run_job(job, end_when_settled if job.limits.time_limit is None else None)
