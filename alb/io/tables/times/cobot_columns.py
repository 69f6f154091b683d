"""The columns of a cobot's own times and of joint times."""

import re

from alb.io.tables.columns import Columns
from alb.io.tables.frame import Column
from alb.io.tables.times.choice import distinct
from alb.line.cobots import HEADERS

_USUAL = {"cobot_time": "cobot", "joint_time": "joint"}
_OTHER = {"cobot_time": "[cr]obot(?:ic)?", "joint_time": "joint(?:ly)?|collab[a-z]*|together|hrc"}


def cobot_columns(account: Columns) -> dict[str, Column]:
    """By standard header. Only on a line with cobots does a looser one count, since a robot may be a worker type."""
    options, found = account.options, [(each, column) for each in HEADERS for column in account.chosen.get(each, ())]
    free = [each for each in account.free if each.meaning.bare.partition(":")[0].strip() not in options.workers]
    for header in (each for each in HEADERS if each not in account.chosen):
        word = _OTHER[header] if options.has_cobots else _USUAL[header]
        timed = rf"(?:{word})[\s_-]*(?:time|duration)|time[\s_(-]+(?:{word})\)?"
        pattern = rf"(?:{timed}{f'|{word}' * options.has_cobots})(?:\s*:\s*(.+))?|(?:{timed})[\s_]+(.+)"
        for column in (each for each in free if each.numeric or "time" in each.title.lower()):
            if match := re.fullmatch(pattern, column.meaning.bare, re.IGNORECASE):
                found.append((f"{header}:{match[1] or match[2]}" if match[1] or match[2] else header, column))
    account.take([column for _, column in found])
    return distinct(found) if options.has_cobots else dict(found)
