"""Random lines, saved in random combinations of the forms that people use. It shares no code with the reader."""

import io
import json
import random
import string
from dataclasses import dataclass, field
from fractions import Fraction
from itertools import accumulate, pairwise, zip_longest

import xlsxwriter
from openpyxl.styles import Font

from tests.io.tables.samples import text, xlsx

# id, name, time, predecessors, successors, from, to, total, none, and
LANGUAGES = {
    "English": "Task|Description|Time (s)|Predecessors|Successors|From|To|Total|-|and",
    "Portuguese": "Tarefa|Descrição|Tempo|Precedentes|Seguintes|De|Para|Total|Nenhuma|e",
    "Turkish": "Görev|Açıklama|Süre|Öncül|Ardıl|Önce|Sonra|Toplam|Yok|ve",
    "Chinese": "工序|名称|作业时间|紧前工序|紧后工序|前|后|合计|无|和",
    "Russian": "Операция|Описание|Длительность|Предшественники|Последователи|Откуда|Куда|Итого|нет|и",
    "Finnish": "Tehtävä|Kuvaus|Kesto|Edeltäjät|Seuraajat|Mistä|Mihin|Yhteensä|ei mitään|ja",
    "Swahili": "Kazi|Maelezo|Muda|Tangulizi|Zinazofuata|Kutoka|Hadi|Jumla|Hakuna|+",
}
VERBS = ["Fit", "Glue", "Press", "Check", "Wrap", "Drill", "Clip", "Test", "Swage"]
PARTS = ["cover", "motor", "legs", "seal", "output shaft", "lid", "hinge", "label"]
IN_TABLE = ["lists", "successors", "spread", "continued", "repeated", "goes into"]
UNSTATED = ["none", "listed"]
BESIDE = ["matrix", "pairs beside", "cells beside", "pairs below"]
ELSEWHERE = ["pairs sheet", "lists sheet", "matrix sheet", "graphviz", "pairs file", "arrows file"]
ANY_LANGUAGE = ["range", "readings", "averaged", "parts", "units", "unknown count", "unknown part", "two times"]
IN_ENGLISH = ["std", "summed", "count", "product", "rate", "rated", "two units", "unit in name", "percent", "formula"]
BY_WHOM = ["models", "marks", "skills"]
HARMLESS = ["remarks", "cost", "weight", "running", "drawing", "machine", "grade", "share", "serial"]
ROWS = ["total", "sigma", "subtotals", "footer", "unknown footer", "headings", "gaps", "strays", "hidden", "struck"]
FOOTERS = ["Päivätuotos", "BPT", "UCL", "Norm value", "Takt/2", "Soll", "Helpers needed", "Plan 2027"]
CLEAN = {"English", "lists", "plain", "numbers", "letters", "codes", "names", *HARMLESS, "commas", "semicolons", "xlsx"}
"""A table that has only these forms must be read with no question."""


@dataclass
class Saved:
    numbers: dict[str, tuple]  # by standard header, in the order of the table
    arcs: set[tuple[int, int]]
    forms: list[str]
    files: dict[str, bytes] = field(default_factory=dict)  # the first is the table
    keys: list[str] = field(default_factory=list)
    unit: str | None = None  # here and below, None where the table need not say
    takt: int | None = None


def saved(seed):
    return _Writer(random.Random(seed)).saved()


class _Writer:
    def __init__(self, rng):
        self.rng, self.count = rng, rng.randint(5, 16)
        self.clean = rng.random() < 0.1
        self.language = self.choose(["English"] * 5 + list(LANGUAGES))
        keys = ["id", "name", "time", "before", "after", "from", "to", "total", "none", "and"]
        self.words = dict(zip(keys, LANGUAGES[self.language].split("|"), strict=True))
        self.english = self.language == "English"
        self.none = rng.choice(["", self.words["none"]])
        self.times = [Fraction(rng.randint(8, 90)) for _ in range(self.count)]
        self.names = rng.sample([f"{verb} {part}" for verb in VERBS for part in PARTS], self.count)
        self.precedence = self.choose(["lists"] * 4 + IN_TABLE + BESIDE + ELSEWHERE + UNSTATED)
        self.id_form = self.choose(["numbers", "numbers", "letters", "letters", "codes", "names", "positions"])
        if self.id_form == "positions" and self.precedence in ("repeated", "pairs below", *BESIDE):
            self.id_form = "names"
        self.ids = {
            "letters": list(string.ascii_uppercase[: self.count]),
            "codes": [f"OP{10 * task + 10}" for task in range(self.count)],
            "names": self.names,
        }.get(self.id_form, [str(task + 1) for task in range(self.count)])
        self.old_id = {"numbers": "99", "letters": "Z", "codes": "OP15"}.get(self.id_form, "Fit old pump")
        self.forms = [self.language, self.id_form, self.precedence]
        self.arcs = self._arcs()
        self.sheets, self.files, self.keys = {}, {}, []
        self.numbers = self.unit = self.takt = self.concealed = None
        if self.precedence not in ("goes into", *UNSTATED) and self.id_form != "positions" and rng.random() < 0.08:
            self.forms.append("last to first")
            self.ids, last = self.ids[::-1], self.count - 1
            self.arcs = {(last - first, last - then) for first, then in self.arcs}
        elif rng.random() < 0.1:
            self.forms.append("chance sum")
            place = rng.randrange(2, self.count)
            self.times[place] = sum(self.times[max(place - rng.randint(2, 3), 0) : place])

    def choose(self, forms):
        return self.rng.choice([form for form in forms if form in CLEAN or not self.clean])

    def _arcs(self):
        rng, order = self.rng, list(range(self.count))
        if self.precedence in UNSTATED:
            return set(pairwise(order)) if self.precedence == "listed" else set()
        if self.precedence == "goes into":  # a bill of materials, numbered from the product down
            return {(part, rng.randrange(max(0, part - 3), part)) for part in order[1:]}
        if rng.random() < 0.15:
            self.forms.append("unsorted")
            place = rng.randrange(1, self.count - 1)
            order[place : place + 2] = order[place + 1], order[place]
        later = [task for task in range(1, self.count) if task < 3 or rng.random() < 0.9]
        return {
            (order[before], order[task])
            for task in later
            for before in rng.sample(range(max(0, task - 3), task), min(task, rng.choice([1, 1, 2, 3])))
        }

    def listed(self, tasks):
        names = [self.ids[task] for task in sorted(tasks)]
        if self.joint == "and" and len(names) > 1:
            return f"{', '.join(names[:-1])} {self.words['and']} {names[-1]}"
        return self.joint.join(names) or self.none

    def saved(self):
        rng = self.rng
        self.joint = rng.choice([", ", "; ", "and", *[" "] * (self.id_form != "names")])
        columns = [] if self.id_form == "positions" else [(self.words["id"], self.ids)]
        if self.id_form == "positions" or (self.id_form != "names" and rng.random() < 0.5):
            columns.append((self.words["name"], self.names))
        self.first_time = len(columns)
        timed = self.time_columns()
        self.summed = len(timed) == 1 and self.forms[-1] == "plain"
        extras = self.extras()
        split = rng.randint(0, len(extras)) if self.precedence != "spread" else len(extras)
        columns += timed + extras[:split] + self.list_columns() + extras[split:]
        rows = self.with_more_rows(
            [list(row) for row in zip(*([title, *cells] for title, cells in columns), strict=True)]
        )
        plain = len(rows) == self.count + 1 and self.precedence in ("lists", "successors", "goes into", *UNSTATED)
        # Between single spaces, only numbers, codes and words for "none" keep the columns apart.
        pasted = plain and self.summed and not extras and self.id_form != "names" and self.english
        containers = [*["json", "nested json", "across"] * plain, *["spaces"] * 3 * pasted]
        container = self.choose(["commas", "semicolons", "xlsx", "tabs", *containers])
        rows = self.with_blocks(rows)
        if self.sheets or self.concealed or {"percent", "formula"} & set(self.forms):
            container = "xlsx"
        if container not in containers and rng.random() < 0.3:
            self.takt = rng.randint(95, 400) if self.takt is None and self.summed and rng.random() < 0.5 else None
            self.forms.append("takt" if self.takt else "title")
            titles = [["Takt time", self.takt], [f"Line 3, takt {self.takt}"], ["Line 3", "", "Takt:", self.takt]]
            rows = [rng.choice(titles) if self.takt else ["Line 3, time study"], [], *rows]
        files = self.table(rows, container) | self.files
        numbers = self.numbers or {"time": self.times}
        numbers = {header: tuple(column) for header, column in numbers.items()}
        return Saved(numbers, self.arcs, [*self.forms, container], files, self.keys, self.unit, self.takt or None)

    def table(self, rows, container):
        if container == "spaces":
            return {"t.txt": "".join(" ".join(str(cell) for cell in row).rstrip() + "\n" for row in rows).encode()}
        if container in ("json", "nested json"):
            records = [dict(zip(rows[0], map(_number, row), strict=True)) for row in rows[1:]]
            if container == "nested json":
                records = [{"name": "Frame", "steps": records[:2]}, {"name": "Finish", "steps": records[2:]}]
            return {"t.json": json.dumps(records if self.rng.random() < 0.5 else {"tasks": records}).encode()}
        rows = list(zip(*rows, strict=True)) if container == "across" else rows
        rows = [list(map(_number, row)) for row in rows]
        if container == "xlsx":
            sheets = {"Line": rows} | self.sheets
            return {"t.xlsx": _by_script(sheets) if "formula" in self.forms else xlsx(sheets, self.dress)}
        if container == "semicolons":
            rows = [[str(cell).replace(".", ",") if isinstance(cell, float) else cell for cell in row] for row in rows]
        return {"t.csv": text(rows, {"semicolons": ";", "tabs": "\t"}.get(container, ",")).encode()}

    def dress(self, book):
        sheet = book["Line"]
        for cell in (cell for row in sheet.iter_rows() for cell in row):
            if isinstance(cell.value, str) and cell.value.endswith("%") and cell.value[:-1].isdecimal():
                cell.value, cell.number_format = int(cell.value[:-1]) / 100, "0%"
            elif cell.value == self.old_id and self.concealed == "hidden":
                sheet.row_dimensions[cell.row].hidden = True
            elif cell.value == self.old_id:
                for each in sheet[cell.row][: self.first_time + 1]:
                    each.font = Font(strike=True)

    def time_columns(self):
        rng, times, title = self.rng, self.times, self.words["time"]
        kinds = ANY_LANGUAGE + (IN_ENGLISH + BY_WHOM if self.english else [])
        form = self.choose(["plain"] * len(kinds) + kinds)
        self.forms.append(form)
        steps, counts = [rng.randint(1, 3) for _ in times], [2, 3, *(rng.randint(1, 4) for _ in times[2:])]
        low, high = ([time + sign * step for time, step in zip(times, steps, strict=True)] for sign in (-1, 1))
        part = [Fraction(rng.randint(1, int(time) - 1)) for time in times]
        rest = [time - each for time, each in zip(times, part, strict=True)]
        if form in BY_WHOM:
            return self.by_whom(form, low)
        if form == "unknown count":
            self.times = [time * count for time, count in zip(times, counts, strict=True)]
            return [(title, times), (rng.choice(["Per unit", "Kerrat", "Holes", "x"]), counts)]
        if form == "unknown part":
            return [(title, [*rest]), (rng.choice(["Get parts", "Reach", "Kävely", "Drying"]), part)]
        if form == "two times":
            self.times = [time + each for time, each in zip(times, high, strict=True)]
            return [
                (f"{title.removesuffix(' (s)')} {word}", cells) for word, cells in (("Pick", times), ("Place", high))
            ]
        if form == "two units":
            self.unit = "s"
            minutes = (rng.choice(["SMV", "Time (min)", "Minutes"]), [round(time / 60, 2) for time in times])
            return rng.sample([(title, times), minutes], 2)
        if form == "unit in name":
            units = {"taskTimeSec": "s", "durationMinutes": "min", "TIME_IN_SECS": "s", "minPerPiece": "min"}
            self.unit = units[title := rng.choice(list(units))]
        if form == "percent":
            allowances = [100, *(rng.choice([10, 15, 120]) for _ in times[1:])]
            self.times = [time * (100 + each) / 100 for time, each in zip(times, allowances, strict=True)]
            return [(title, times), ("Allowance", [f"{each}%" for each in allowances])]
        if form == "formula":
            return [(title, [times[0], f"={times[1] - 1}+1", *times[2:]])]
        if form == "std":
            return list(zip(rng.choice([("Time mean", "Time std"), ("Avg time", "SD")]), (times, steps), strict=True))
        if form == "range":
            titles = rng.choice([("Min", "Avg", "Max"), ("Time (min)", "Time (avg)", "Time (max)")])
            titles = titles if self.english else [f"{title} {each}" for each in ("alin", "keski", "ylin")]
            return list(zip(titles, (low, times, [each + 2 for each in high]), strict=True))
        if form in ("readings", "averaged"):
            stem = rng.choice(["Time trial ", "Obs ", "T", "Time "]) if self.english else f"{title} "
            readings = [(f"{stem}{number}", cells) for number, cells in enumerate((high, low, times), 1)]
            return readings + [("Average" if self.english else "Ø" + title, times)] * (form == "averaged")
        if form in ("parts", "summed"):
            titles = ("Manual time", "Walk time") if self.english else (f"{title} käsi", f"{title} kone")
            if not self.english and self.language in ("Portuguese", "Turkish"):
                titles = (f"{title} manual", f"{title} kone")
            return list(zip(titles, (part, rest), strict=True)) + [("Total time", times)] * (form == "summed")
        if form in ("count", "product"):
            self.times = [time * count for time, count in zip(times, counts, strict=True)]
            columns = [(title, times), (rng.choice(["Frequency", "Qty", "Repeats"]), counts)]
            return columns + [(rng.choice(["Total time (s)", "Total"]), self.times)] * (form == "product")
        if form == "units":
            minutes = [False, True, *(rng.random() < 0.3 for _ in times[2:])]
            self.times = [time * (6 if each else 1) for time, each in zip(times, minutes, strict=True)]
            shown = [time / 10 if each else time for time, each in zip(times, minutes, strict=True)]
            return [
                (title.removesuffix(" (s)"), shown),
                ("Unit" if self.english else "Yks", ["min" if each else "s" for each in minutes]),
            ]
        if form == "rate":
            self.times = [Fraction(rng.choice([10, 12, 15, 20, 24, 30, 40, 45])) for _ in times]
            return [(rng.choice(["Pcs/hr", "Units per hour", "UPH"]), [3600 / time for time in self.times])]
        if form == "rated":
            ratings = [110, *(rng.choice([90, 100, 120]) for _ in times[1:])]
            self.times = [time * rating / 100 * Fraction(11, 10) for time, rating in zip(times, ratings, strict=True)]
            columns = [
                ("Observed time", times),
                ("Rating", [f"{each}%" for each in ratings]),
                ("Allowance %", [10] * len(times)),
            ]
            return columns + [("Standard time", self.times)] * rng.randint(0, 1)
        return [(title, times)]

    def by_whom(self, form, others):
        rng, times = self.rng, self.times
        if form == "skills":
            self.keys.append("workers=[Ana,Bo]")
            skills = {name: [rng.choice([Fraction(1, 2), 1, Fraction(5, 4)]) for _ in times] for name in ("Ana", "Bo")}
            skills["Ana"][0] = 0
            self.numbers = {
                name: [time / each if each else None for time, each in zip(times, column, strict=True)]
                for name, column in skills.items()
            }
            return [("SAM", times), *skills.items()]
        self.keys += ["demand={Sedan: 2, Wagon: 1}"] * rng.randint(0, 1)
        if form == "models":
            self.numbers = {"time:Sedan": times, "time:Wagon": others}
            return [("Time Sedan", times), ("Time Wagon", others)]
        yes, no = rng.choice([(1, 0), ("x", ""), ("Y", "N")])
        gets = ["Sedan", *(rng.choice(["Sedan", "Wagon", "Sedan Wagon"]) for _ in times[2:]), "Wagon"]
        models = ("Sedan", "Wagon")
        self.numbers = {f"time:{m}": [t * (m in each) for t, each in zip(times, gets, strict=True)] for m in models}
        return [("Time (s)", times), *((model, [yes if model in each else no for each in gets]) for model in models)]

    def extras(self):
        rng, times = self.rng, self.times

        def some(*values):
            return [rng.choice(values) for _ in times]

        running = list(accumulate(times))
        known = {
            "remarks": ("Remarks", some("", "", "check torque", "use 2 hands", "see drawing 4")),
            "cost": ("Part cost", [Fraction(rng.randint(1, 60), 4) for _ in times]),
            "weight": (rng.choice(["Weight (kg)", "Part weight"]), [rng.randint(1, 9) for _ in times]),
            "serial": ("Serial", range(1001, 1001 + self.count)),
            "running": (rng.choice(["Cumulative", "Total time so far", "Running time"]), running),
            "drawing": ("Drawing no.", [rng.randint(400_000, 499_999) for _ in times]),
            "machine": ("Machine", some("press", "bench", "robot")),
            "grade": ("Grade", ["A", *some("A", "B", "C")[1:]]),
            "screws": ("Screws", [4, *some(0, 1, 2, 4, 6)[1:]]),
            "share": ("Share", [round(100 * time / running[-1], 1) for time in times]),
        }
        chosen = rng.sample([*HARMLESS, *["screws"] * (not self.clean)], rng.choice([0, 0, 1, 2, 3]))
        chosen = [each for each in chosen if each not in ("running", "share") or self.summed]
        self.forms += chosen
        return [known[each] if self.english else (f"Lisä {each[::-1]}", known[each][1]) for each in chosen]

    def before(self, task):
        return [first for first, then in sorted(self.arcs) if then == task]

    def list_columns(self):
        tasks, words = range(self.count), self.words
        if self.precedence == "lists":
            return [(words["before"], [self.listed(self.before(task)) for task in tasks])]
        if self.precedence in ("successors", "goes into"):
            vague = self.rng.choice(["Goes into", "Next", "Used in", "Link"]) if self.english else "Menee"
            title = words["after"] if self.precedence == "successors" else vague
            return [(title, [self.listed(b for a, b in self.arcs if a == task) for task in tasks])]
        if self.precedence in IN_TABLE:
            lists = ([self.ids[each] for each in self.before(task)] for task in tasks)
            columns = list(zip_longest(*lists, fillvalue=""))[: 3 if self.precedence == "spread" else 1]
            numbered = self.rng.random() < 0.5 and self.precedence == "spread"
            titles = [f"{words['before']} {n}" for n in (1, 2, 3)] if numbered else [words["before"], "", ""]
            self.list_title = titles[0]
            return list(zip(titles, columns, strict=False))
        if self.precedence == "matrix":
            return list(zip(self.ids, zip(*self.marks(), strict=True), strict=True))
        return []

    def marks(self):
        yes, no = self.rng.choice([(1, 0), ("x", ""), (1, "")])
        way, tasks = self.rng.choice([1, -1]), range(self.count)
        return [[yes if (row, column)[::way] in self.arcs else no for column in tasks] for row in tasks]

    def with_more_rows(self, table):
        rng, (header, *tasks) = self.rng, table
        kinds = rng.sample(ROWS, 0 if self.clean else rng.choice([0, 0, 1, 1, 2]))
        kinds = [each for each in kinds if self.summed or each in ("footer", "headings", "gaps")]
        kinds = [each for each in kinds if each != "struck" or "hidden" not in kinds]
        # Lists that give positions would count a concealed row.
        kinds = [each for each in kinds if each not in ("hidden", "struck") or self.id_form != "positions"]
        self.concealed = next((each for each in kinds if each in ("hidden", "struck")), None)
        self.takt = 0 if "footer" in kinds else None  # which may state one of its own
        self.forms += kinds

        def row(label, time=""):
            return [label, *[""] * (self.first_time - 1), time, *[""] * (len(header) - self.first_time - 1)]

        rows, cut = [header], rng.randint(2, self.count - 2)
        for start, end in ((0, cut), (cut, self.count)):
            rows += [row(rng.choice(["Frame:", "Final assembly:"]))] * ("headings" in kinds)
            for task in range(start, end):
                rows.append(tasks[task])
                for before in self.before(task)[1:] if self.precedence in ("continued", "repeated") else ():
                    rows.append(list(tasks[task]) if self.precedence == "repeated" else row(""))
                    rows[-1][header.index(self.list_title)] = self.ids[before]
            rows += [row(self.old_id, rng.randint(8, 90))] * bool(self.concealed and not start)
            label = rng.choice(["Subtotal", "", f"Section {'left' if start else 'right'}"])
            rows += [row(label, sum(self.times[start:end]))] * ("subtotals" in kinds)
            rows += [[]] * ("gaps" in kinds and not start)
        rows += [[], row("", 0)] * ("strays" in kinds)
        if {"total", "strays", "sigma"} & set(kinds):
            rows.append(
                row(rng.choice(["Σ", "Work content", ""]) if "sigma" in kinds else self.words["total"], sum(self.times))
            )
        rows += [[], row("", "Checked by planning"), row("", Fraction(17, 20))] * ("strays" in kinds)
        if "footer" in kinds:
            rows += [[]] * rng.randint(0, 1)
            rows += [
                row(label, rng.randint(5, 480)) for label in rng.sample(["Takt time", "Daily output", "Shift hours"], 2)
            ]
        return rows + [row(rng.choice(FOOTERS), rng.randint(5, rng.choice([90, 480])))] * ("unknown footer" in kinds)

    def with_blocks(self, rows):
        rng, form, words = self.rng, self.precedence, self.words
        pairs = [[self.ids[first], self.ids[then]] for first, then in sorted(self.arcs)]
        headed = [[words["from"], words["to"]], *pairs]
        if form in ("pairs beside", "cells beside"):
            block = (
                headed
                if form == "pairs beside"
                else [["Arcs" if self.english else "Kaaret"], *([",".join(each)] for each in pairs)]
            )
            width = len(rows[0]) + rng.randint(0, 1)
            return [[*row, *[""] * (width - len(row)), *more] for row, more in zip_longest(rows, block, fillvalue=[])]
        if form == "pairs below":
            return [*rows, [], *headed]
        name = rng.choice(["Precedence", "Sheet2"])
        if form == "pairs sheet":
            self.sheets[name] = headed
        elif form == "lists sheet":
            lists = ([self.ids[task], self.listed(self.before(task))] for task in range(self.count))
            self.sheets[name] = [[words["id"], words["before"]], *lists]
        elif form == "matrix sheet":
            self.sheets[name] = [
                ["", *self.ids],
                *([task, *row] for task, row in zip(self.ids, self.marks(), strict=True)),
            ]
        elif form in ELSEWHERE:
            content = {
                "graphviz": "digraph line {\n rankdir=LR;\n" + "".join(f' "{a}" -> "{b}";\n' for a, b in pairs) + "}\n",
                "pairs file": text(rng.choice([pairs, headed])),
                "arrows file": "".join(f"{a} -> {b}\n" for a, b in pairs),
            }[form]
            self.files["arcs.txt"] = content.encode()
            self.keys.append("precedence=arcs.txt")
        return rows


def _by_script(sheets):
    """XlsxWriter calculates nothing, and saves 0 for each formula."""
    with xlsxwriter.Workbook(out := io.BytesIO()) as book:
        for name, rows in sheets.items():
            sheet = book.add_worksheet(name)
            for number, row in enumerate(rows):
                sheet.write_row(number, 0, row)
    return out.getvalue()


def _number(cell):
    return (int(cell) if cell % 1 == 0 else float(cell)) if isinstance(cell, Fraction) else cell
