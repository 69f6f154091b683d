"""Random lines, saved in random combinations of the forms that people use. It shares no code with the reader."""

import json
import random
import string
from dataclasses import dataclass, field
from fractions import Fraction
from itertools import accumulate, zip_longest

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
VERBS = ["Fit", "Glue", "Press", "Check", "Wrap", "Drill", "Clip", "Test"]
PARTS = ["cover", "motor", "legs", "seal", "output shaft", "lid", "hinge", "label"]
IN_TABLE = ["lists", "successors", "spread", "continued", "repeated"]
BESIDE = ["matrix", "pairs beside", "cells beside", "pairs below"]
ELSEWHERE = ["pairs sheet", "lists sheet", "matrix sheet", "graphviz", "pairs file", "arrows file"]
TIMES = ["std", "range", "readings", "averaged", "parts", "summed", "count", "product", "units", "rate", "rated"]
EXTRAS = ["remarks", "cost", "running", "drawing", "machine", "grade", "screws", "share"]
ROWS = ["title", "total", "sigma", "subtotals", "footer", "unknown footer", "headings", "gaps", "strays"]


@dataclass
class Saved:
    times: list[Fraction]  # in the order of the table
    arcs: set[tuple[int, int]]
    forms: list[str]
    files: dict[str, bytes] = field(default_factory=dict)  # the first is the table
    keys: list[str] = field(default_factory=list)


def saved(seed):
    return _Writer(random.Random(seed)).saved()


class _Writer:
    def __init__(self, rng):
        self.rng, self.count = rng, rng.randint(5, 16)
        self.language = rng.choice(["English"] * 5 + list(LANGUAGES))
        keys = ["id", "name", "time", "before", "after", "from", "to", "total", "none", "and"]
        self.words = dict(zip(keys, LANGUAGES[self.language].split("|"), strict=True))
        self.english = self.language == "English"
        self.none = rng.choice(["", self.words["none"]])
        self.times = [Fraction(rng.randint(8, 90)) for _ in range(self.count)]
        self.names = rng.sample([f"{verb} {part}" for verb in VERBS for part in PARTS], self.count)
        self.precedence = rng.choice(["lists"] * 4 + IN_TABLE + BESIDE + ELSEWHERE + ["none"])
        self.id_form = rng.choice(["numbers", "numbers", "letters", "letters", "codes", "names", "positions"])
        if self.id_form == "positions" and self.precedence in ("repeated", "pairs below", *BESIDE):
            self.id_form = "names"
        self.ids = {
            "letters": list(string.ascii_uppercase[: self.count]),
            "codes": [f"OP{10 * task + 10}" for task in range(self.count)],
            "names": self.names,
        }.get(self.id_form, [str(task + 1) for task in range(self.count)])
        self.forms = [self.language, self.id_form, self.precedence]
        self.arcs = self._arcs()
        self.sheets, self.files, self.keys = {}, {}, []

    def _arcs(self):
        rng, order = self.rng, list(range(self.count))
        if self.precedence == "none":
            return set()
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
        plain = len(rows) == self.count + 1 and self.precedence in ("lists", "successors", "none")
        container = rng.choice(["commas", "semicolons", "xlsx", "tabs", *["json", "across"] * plain])
        rows = self.with_blocks(rows)
        if container != "json" and rng.random() < 0.2:
            self.forms.append("title")
            rows = [["Line 3, time study"], [], *rows] if container != "across" else rows
        container = "xlsx" if self.sheets else container
        return Saved(
            self.times, self.arcs, [*self.forms, container], self.table(rows, container) | self.files, self.keys
        )

    def table(self, rows, container):
        if container == "json":
            records = [dict(zip(rows[0], map(_number, row), strict=True)) for row in rows[1:]]
            return {"t.json": json.dumps(records if self.rng.random() < 0.5 else {"tasks": records}).encode()}
        rows = list(zip(*rows, strict=True)) if container == "across" else rows
        rows = [list(map(_number, row)) for row in rows]
        if container == "xlsx":
            return {"t.xlsx": xlsx({"Line": rows} | self.sheets)}
        if container == "semicolons":
            rows = [[str(cell).replace(".", ",") if isinstance(cell, float) else cell for cell in row] for row in rows]
        return {"t.csv": text(rows, {"semicolons": ";", "tabs": "\t"}.get(container, ",")).encode()}

    def time_columns(self):
        rng, times, title = self.rng, self.times, self.words["time"]
        # Under a header in an unknown language, a count or a rating looks like any other harmless number.
        kinds = TIMES if self.english else ["range", "readings", "averaged", "parts", "units"]
        form = rng.choice(["plain"] * len(kinds) + kinds)
        self.forms.append(form)
        steps, counts = [rng.randint(1, 3) for _ in times], [2, 3, *(rng.randint(1, 4) for _ in times[2:])]
        low, high = ([time + sign * step for time, step in zip(times, steps, strict=True)] for sign in (-1, 1))
        part = [Fraction(rng.randint(1, int(time) - 1)) for time in times]
        rest = [time - each for time, each in zip(times, part, strict=True)]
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

    def extras(self):
        rng, times = self.rng, self.times

        def some(*values):
            return [rng.choice(values) for _ in times]

        running = list(accumulate(times))
        known = {
            "remarks": ("Remarks", some("", "", "check torque", "use 2 hands", "see drawing 4")),
            "cost": ("Part cost", [Fraction(rng.randint(1, 60), 4) for _ in times]),
            "running": (rng.choice(["Cumulative", "Total time so far", "Running time"]), running),
            "drawing": ("Drawing no.", [rng.randint(400_000, 499_999) for _ in times]),
            "machine": ("Machine", some("press", "bench", "robot")),
            "grade": ("Grade", ["A", *some("A", "B", "C")[1:]]),
            "screws": ("Screws", [4, *some(0, 1, 2, 4, 6)[1:]]),
            "share": ("Share", [round(100 * time / running[-1], 1) for time in times]),
        }
        chosen = rng.sample(EXTRAS, rng.choice([0, 0, 1, 2, 3]))
        chosen = [each for each in chosen if each not in ("running", "share") or self.summed]
        self.forms += chosen
        return [known[each] if self.english else (f"Lisä {each[::-1]}", known[each][1]) for each in chosen]

    def before(self, task):
        return [first for first, then in sorted(self.arcs) if then == task]

    def list_columns(self):
        tasks, words = range(self.count), self.words
        if self.precedence == "lists":
            return [(words["before"], [self.listed(self.before(task)) for task in tasks])]
        if self.precedence == "successors":
            return [(words["after"], [self.listed(b for a, b in self.arcs if a == task) for task in tasks])]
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
        kinds = rng.sample(ROWS[1:], rng.choice([0, 0, 1, 1, 2]))
        kinds = [each for each in kinds if self.summed or each in ("footer", "headings", "gaps")]
        # Where names are the ids and nothing links the tasks, only its words tell a footer from one more task.
        wordy = self.id_form in ("names", "positions")
        kinds = [each for each in kinds if each != "unknown footer" or not wordy]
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
        return rows + [row("Päivätuotos", rng.randint(5, 480))] * ("unknown footer" in kinds)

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


def _number(cell):
    return (int(cell) if cell % 1 == 0 else float(cell)) if isinstance(cell, Fraction) else cell
