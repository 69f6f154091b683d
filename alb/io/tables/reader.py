"""A table as a case."""

from collections.abc import Collection, Mapping
from dataclasses import replace
from typing import Any, NoReturn

from alb.core.case import Case, IdLists, Table
from alb.core.errors import InputError, listing, located
from alb.core.exact import task_id
from alb.io.doubts import DoubtError, Reading, as_command
from alb.io.held import File
from alb.io.tables.body import Body, body_of
from alb.io.tables.carried import cells_of
from alb.io.tables.columns import labels
from alb.io.tables.declared import LINE_ORDER
from alb.io.tables.declared_cells import read_declared
from alb.io.tables.files.source import SETTINGS_SHEET, Source
from alb.io.tables.frame import Column
from alb.io.tables.grid import quoted
from alb.io.tables.headers import meaning_of
from alb.io.tables.layout import Layout
from alb.io.tables.options import Options
from alb.io.tables.precedence.blocks import named_blocks, sheet_blocks
from alb.io.tables.precedence.gather import Precedence
from alb.io.tables.precedence.ids import Ids
from alb.io.tables.remarks import Remarks
from alb.io.tables.setups import setups_header
from alb.io.tables.sheets import task_sheet
from alb.io.tables.skills import fits_as_skills
from alb.io.tables.stations import paired_label, plan_rows
from alb.io.tables.takt import stated_takts
from alb.io.tables.times.amounts import read_numbers
from alb.io.tables.times.aspects import Aspect, aspect_of
from alb.io.tables.times.formulas import Formula, described
from alb.io.tables.times.spreads import Spreads, read_spreads
from alb.line.problems import KINDS


def read_table(path: File, settings: Mapping[str, Any], in_case_file: bool = False) -> Case:
    """The case's own settings are those that the file holds or implies; `settings` only guide the reading.

    A case file states the whole line, so where it and its table give no precedence, there is none.
    """
    with located(path):
        source = Source.at(path, Options(settings).encoding)
        stored = source.stored_settings()
        options = Options(stored, settings)
        sheet = task_sheet(source, options, own=bool(stored))
        pair = "" if options.layout or stored else paired_label(sheet.layout)
        has_sides = pair and _may_have_sides(settings, pair)
    if has_sides:
        case = read_table(path, {**settings, "layout": "two_sided"}, in_case_file)
        note = f"  Stations such as {pair} are the two sides of one, so the layout is two_sided."
        return replace(case, settings={**case.settings, "layout": "two_sided"}, notes=(*case.notes, note))
    layout, remarks = sheet.layout, Remarks()
    grid = layout.frame.grid
    with located(f"{path}, sheet {grid.sheet}" if grid.sheet else path):
        named = [*sheet.named, *named_blocks(path, source, options)]
        sheets = list(sheet_blocks(source, sheet.others, remarks))
        found = [*sheet.found, *([] if named else sheets)]  # the user may have said where the precedence is
        stated = [block for block in (*named, *found) if block.stated]
        body = body_of(layout, {name for block in stated for name in block.mentions()}, remarks)
        numbers = read_numbers(layout, body.rows, remarks)
        precedence = Precedence(layout, body, remarks)
        lists = precedence.gather(named, found)
        texts, amounts = read_declared(layout, body, remarks)
        spreads = read_spreads(layout, body.rows, numbers, remarks)
        remarks.raise_faults()
        if getattr(path, "unused_index", False) and not layout.task:
            raise InputError(
                "no column holds ids, and the index may be ids or old row numbers. If it holds the ids, "
                'read frame.rename_axis("task"). To number the tasks from 1, read frame.reset_index(drop=True)'
            )
        if not (precedence.is_stated or in_case_file):
            _ask_for_order(layout, body)
    if skilled := layout.texts.get("skilled"):
        lists["skilled"] = _staff(skilled, body, options)
    described_by = layout.texts.get("name")
    names = tuple(" ".join(described_by.cells[row].split()) for row in body.rows) if described_by else ()
    with located(path):
        today = plan_rows(layout, body.placed, texts, remarks)
    used = {block.grid.sheet for block in precedence.used}
    if unused := [name for name in sheet.others if name not in used and source.book.visible[name]]:
        remarks.note(f"Sheets not used: {listing(unused)}.")
    others = [] if stored or in_case_file else [block.grid for block in sheets if block.grid.sheet in unused]
    for name in (other.sheet for other in others if "setups" not in settings and setups_header(other) is not None):
        ways = [Reading("they count", {"setups": name}), Reading("they do not", {"setups": "none"})]
        raise DoubtError(f"{path}: sheet {name} looks like setup times between tasks.", ways)
    if not (stored or in_case_file or "skills" in settings):
        known = Table(tuple(body.tasks), {}, {}, names, texts=texts)
        matrices = [*sheet.skills, *(each.sheet for each in others if fits_as_skills(each, known))]
        remarks.notes += [
            f"Sheet {name} is a skill matrix. To use it, add {as_command([f'skills={name}'])}" for name in matrices
        ]
    if layout.idle:
        remarks.note(f"The plan has no cobots, whatever {labels(layout.idle)} says; for some, add cobots=Q.")
    if options.has_unlisted_types:
        types = dict.fromkeys(header.partition(":")[0] for header in layout.times.terms)
        remarks.notes += [f"{each} is a worker type with no limit." for each in types if each not in options.workers]
    if stored:
        remarks.note(f"From the sheet {SETTINGS_SHEET}: {listing(stored)}.")
    opening = f"Read {path.name} ({grid.form}): {len(body.tasks):,} tasks."
    notes = (opening, *(f"  {note}" for note in (*_how_read(layout, spreads), *remarks.notes)))
    amounts |= {header: values for header, (_, values) in spreads.items()}
    rewritten = _rewritten(layout, spreads, {*texts, *amounts})
    others_columns = [*sheet.left_out, *(column for column in layout.frame.columns if column not in rewritten)]
    carried = cells_of(others_columns, sheet.whole, layout.frame, body.rows)
    table = Table(tuple(body.tasks), lists, numbers.columns, names, numbers.unit, texts, amounts, carried=carried)
    takts = () if stored or in_case_file else stated_takts(layout, body.rows, others)
    return Case(path.name, table, stored or _implied(layout, options), notes, today, _spare(layout), takts)


def _may_have_sides(settings: Mapping[str, Any], pair: str) -> bool:
    if settings.get("problem") not in (None, *KINDS):
        return False
    for key, allowed in (("max_parallel", "1"), ("max_operators", "2")):
        if str(settings.get(key) or allowed) != allowed:
            reading = Reading("they are stations in a row", {"layout": "straight"})
            raise DoubtError(f"stations such as {pair} make a two-sided line, which cannot have that {key}.", [reading])
    return True


def _rewritten(layout: Layout, spreads: Spreads, declared: Collection[str]) -> set[Column]:
    """The columns that a plan has again under its own headers. What a time was worked out from is not among them."""
    times = layout.times
    sources = {column for _, column in times.used()} - {times.unit}
    sources -= {term for term in times.terms.values() if isinstance(term, Column) and not times.factors}
    details = {column for role, column in layout.plan.items() if role not in ("station", LINE_ORDER)}
    kept = {column for header in declared for column in layout.account.claims.get(header, ())}
    return (
        {*(column for _, column in layout.used), *(column for column, _ in spreads.values()), *kept} - sources - details
    )


def _ask_for_order(layout: Layout, body: Body) -> NoReturn:
    described_by = layout.texts.get("name") or layout.task
    first, last = (quoted(described_by.cells[body.rows[end]] if described_by else body.tasks[end]) for end in (0, -1))
    listed = Reading(f"they are done in the order of the table, from {first} to {last}", {"precedence": "listed"})
    question = f"it has no predecessors, so the order of its {len(body.tasks):,} tasks is not known."
    raise DoubtError(question, [listed, Reading("they may be done in any order", {"precedence": "none"})])


def _spare(layout: Layout) -> dict[str, bool]:
    """The unused columns, each with whether it holds amounts that could be added up at a station."""
    spare = (column for column in layout.account.free if column.title and column.filled)
    return {each.title: each.numeric and aspect_of(each) in (Aspect.MEASURE, Aspect.SPREAD) for each in spare}


def _staff(column: Column, body: Body, options: Options) -> IdLists:
    staff = Ids.of(options.staff)
    lists = (staff.tokens(column.cells[row]) for row in body.rows)
    return tuple(tuple(staff.find(name) or task_id(name) for name in names) for names in lists)


def _implied(layout: Layout, options: Options) -> dict[str, Any]:
    """Columns such as Worker 1 and Worker 2 say who works, unless the settings do."""
    workers = [each for each in layout.times.terms if ":" not in each and meaning_of(each).role == "worker time"]
    return {"workers": workers} if workers and not (options.workers or options.has_skills) else {}


def _how_read(layout: Layout, spreads: Spreads) -> list[str]:
    frame, inferred = layout.frame, layout.account.inferred
    used = [*layout.used, *((header, column) for header, (column, _) in spreads.items())]

    def role(header: str, column: Column) -> str:
        if isinstance(term := layout.times.terms.get(header), Formula):
            return f"{header} = {described(term)}"
        how = " (by its contents)" * (column in inferred)
        return header if header == column.title else f"{header} = {column.label}{how}"

    header = "No header. " if frame.top is None else f"Header in {frame.grid.row_name(frame.top)}. "
    roles = listing(dict.fromkeys(role(*each) for each in used), 30)
    notes = [f"{'' if frame.grid.records else header}Columns: {roles}."]
    notes += [] if layout.task else ["No column holds ids, so the tasks are numbered from 1."]
    taken = {column.index for _, column in used}
    if ignored := [*(column.label for column in frame.columns if column.index not in taken), *frame.grid.beside]:
        notes.append(f"Not used: {listing(ignored)}.")
    return notes
