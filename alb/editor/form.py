"""A line's settings as a form. It is made from their declarations, so a rule from outside has its fields too."""

import dataclasses
import inspect
import json
import re
from collections.abc import Collection, Iterator, Mapping
from typing import Annotated, Any, get_args, get_origin, get_type_hints

from alb import rules
from alb.core.criterion import Criterion
from alb.core.errors import InputError, located
from alb.core.schema import Heading, alternatives_of, as_json, choices_of, merged
from alb.editor.reading import Reading
from alb.editor.work import Keys
from alb.io.case_file import setting_from
from alb.io.tables.options import FILE_KEYS, MAPPED_KEYS, TableSettings
from alb.io.units import SECONDS
from alb.line import objectives
from alb.line.instance import LineInstance
from alb.line.objectives import SMOOTHNESS
from alb.line.problems import KINDS
from alb.line.settings import OBJECTIVES, LineSettings

_LONGEST_SHOWN = 2000  # letters of a value
_MATRICES = ("walking", "skills")
_TITLES = {"cycle_time": "Takt", "oee": "OEE", "z": "z"}


@dataclasses.dataclass
class Field:
    key: str
    heading: str
    explanation: str
    kind: str = "text"  # or flag, choice, several, file, list, lists, mapping
    choices: list[str] = dataclasses.field(default_factory=list)
    default: str = ""


def fields_of(reading: Reading) -> list[Field]:
    own, table = list(_declared(LineSettings, "", "")), list(_declared(TableSettings, "", ""))
    # The goals are declared first and for every problem. They go under the first heading, after its own settings.
    first = next(each.heading for each in own if each.heading)
    found = [
        *(each for each in own if each.heading),
        *(dataclasses.replace(each, heading=first) for each in own if not each.heading),
        *(each for rule in rules.kinds() for each in _declared(rule.Settings, "Rules", _first_line(rule))),
        *(
            each
            for kind in objectives.REGISTRY.by_name.values()
            for each in _declared(kind.Settings, "Objectives of your own", _first_line(kind))
        ),
        *table,
        Field("setups", table[0].heading, "A table or a sheet of setup times between tasks, or none.", "file"),
        Field("time_unit", table[0].heading, "The unit of the times, if it is not stated.", "choice", list(SECONDS)),
        Field("problem", table[0].heading, "A preset. Without one, the settings decide.", "choice", list(KINDS)),
    ]
    asked = reading.instance.opaque_objectives if isinstance(reading.instance, LineInstance) else ()
    several = {"objectives": list(dict.fromkeys([*OBJECTIVES, SMOOTHNESS, *objectives.REGISTRY.by_name, *asked]))}
    if isinstance(line := reading.instance, LineInstance) and line.model.staff.named:
        several["absent"] = list(line.model.staff.names)
    return [
        dataclasses.replace(each, kind="several", choices=several[each.key]) if each.key in several else each
        for each in found
    ]


def _declared(schema: type, heading: str, explanation: str) -> Iterator[Field]:
    hints = get_type_hints(schema, include_extras=True)
    for declared in dataclasses.fields(schema):
        hint = hints[declared.name]
        notes = get_args(hint)[1:] if get_origin(hint) is Annotated else ()
        heading = next((each.text for each in notes if isinstance(each, Heading)), heading)
        own = next((each for each in notes if isinstance(each, str)), explanation)
        default = "" if declared.default in (None, False, dataclasses.MISSING) else typed(as_json(declared.default))
        kind = "file" if declared.name in FILE_KEYS else _kind_of(hint)
        yield Field(declared.name, heading, own, kind, list(map(str, choices_of(hint))), default)


def _kind_of(hint: Any) -> str:
    first = alternatives_of(hint)[0]
    if _is_a(first, Mapping):
        return "mapping"
    if _is_a(first, Collection):
        return "lists" if any(_is_a(item, Collection) for item in get_args(first)) else "list"
    return "flag" if first is bool else "choice" if choices_of(hint) else "text"


def _is_a(hint: Any, container: type) -> bool:
    kind = get_origin(hint) or hint
    return isinstance(kind, type) and issubclass(kind, container) and kind is not str


def _first_line(kind: type[Criterion]) -> str:
    return inspect.cleandoc(kind.__doc__ or "").partition("\n")[0] or f"A setting of {kind.name}."


def values_in(reading: Reading) -> Keys:
    """As they were written, where that is known: the keys, over a case file, over what a workbook holds."""
    read, written = reading.case.settings if reading.case else {}, merged(reading.stated, reading.entered)
    kept = {key: value for key, value in read.items() if key not in written or isinstance(written[key], Mapping)}
    return as_json(written | kept)


def form_data(reading: Reading) -> list[dict[str, Any]]:
    values, found = values_in(reading), []
    for each in fields_of(reading):
        value, shown = values.get(each.key), vars(each) | {"title": _title(each.key)}
        if each.kind == "flag":
            shown["value"] = str(value).lower() in ("true", "1")
        elif each.kind == "several":
            shown["value"] = [value] if isinstance(value, str) else value or []
        elif len(typed(value)) > _LONGEST_SHOWN or (each.key in _MATRICES and isinstance(value, Mapping)):
            shown |= {"value": "", "default": "as in the file" + "; type none to drop it" * (each.kind == "file")}
        else:
            shown["value"] = typed(value)
        found.append(shown)
    return found


def _title(key: str) -> str:
    return _TITLES.get(key) or key.replace("_", " ").capitalize()


def typed(value: Any, is_inner: bool = False) -> str:
    """As in a case file, but without the outer brackets."""
    if isinstance(value, Mapping):
        text = ", ".join(f"{typed(key, True)}: {typed(item, True)}" for key, item in value.items() if item is not None)
        return f"{{{text}}}" if is_inner else text
    if isinstance(value, list):
        text = ", ".join(typed(item, True) for item in value)
        return f"[{text}]" if is_inner else text
    text = "" if value is None else str(value).lower() if isinstance(value, bool) else str(value)
    is_plain = re.fullmatch(r"\w[\w.+*/%()' -]*", text) and text.lower() != "null"
    return text if is_plain or not is_inner else json.dumps(text, ensure_ascii=False)


def value_of(field: Field, entry: str | bool | list[str]) -> Any:
    """What was entered, as a setting. None is none."""
    if not isinstance(entry, str):
        if not isinstance(entry, {"flag": bool, "several": list}.get(field.kind, ())):
            raise InputError(f"{field.key} takes text")
        return False if entry is False and field.default else entry or None
    if not (text := entry.strip()) or (bracketed := _bracketed(field, text)) is None:
        return text or None
    with located(field.key):
        return setting_from(bracketed) or None


def _bracketed(field: Field, text: str) -> str | None:
    """As a case file would have it. None if it is a single value."""
    if field.kind == "mapping" or (field.key in MAPPED_KEYS and (": " in text or text[0] == "{")):
        # People also type A:6 and A=6, which YAML would take for one word.
        spaced = text if '"' in text else re.sub(r"(^|,)([^,:=]+?)\s*[:=]\s*", r"\1\2: ", text)
        return spaced if text[0] == "{" else f"{{{spaced}}}"
    if field.kind == "lists":
        return text if re.match(r"\[\s*\[", text) else f"[{text}]" if text[0] == "[" else f"[[{text}]]"
    if field.kind == "list" and (field.key != "places" or "," in text or text[0] == "["):  # places may be a word
        return text if text[0] == "[" else f"[{text}]"
    return None
