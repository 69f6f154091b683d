"""One stool, in further tables of each kind that people use. Each is read exactly, or asks the right question."""

import json
from fractions import Fraction
from itertools import pairwise

import pytest

from alb.io.doubts import DoubtError
from alb.io.sources import nested
from tests.io.tables.samples import read, text, xlsx

TIMES = [20, 45, 25, 40, 15, 35]
ARCS = [(0, 1), (1, 2), (2, 3), (2, 4), (3, 4), (4, 5)]
NAMES = ["Set out seat", "Glue dowels", "Fit legs", "Fit foot ring", "Sand edges", "Wrap stool"]
LETTERS, NUMBERS, CODES = list("ABCDEF"), list("123456"), [f"OP{n}0" for n in range(1, 7)]


def lists(ids=LETTERS, none="", joint=" ", after=False):
    arcs = [arc[::-1] for arc in ARCS] if after else ARCS
    return [joint.join(ids[first] for first, then in arcs if then == task) or none for task in range(6)]


def pairs(ids=LETTERS):
    return [[ids[first], ids[then]] for first, then in ARCS]


def joined(form, ids=LETTERS):
    return [form.format(*pair) for pair in pairs(ids)]


def marks(yes=1, no=0, way=1):
    return [[yes if (row, column)[::way] in ARCS else no for column in range(6)] for row in range(6)]


def table(header, *columns):
    return [header.split("|"), *map(list, zip(*columns, strict=True))]


def timed(header, *columns):
    return table(f"Task|{header}|Predecessors", LETTERS, *columns, lists())


def beside(rows, block, gap=1):
    rows, block = rows + [[]] * len(block), block + [[]] * len(rows)
    return [[*row, *[""] * (len(rows[0]) + gap - len(row)), *more] for row, more in zip(rows, block, strict=True)]


def across(rows):
    return list(map(list, zip(*rows, strict=True)))


def plus(step):
    return [time + step for time in TIMES]


BARE, NUMBERED = table("Task|Time", LETTERS, TIMES), table("Task|Time", NUMBERS, TIMES)
NAMED = table("Task|Time", NAMES, TIMES)
STOOL, STOOL_123 = timed("Time", TIMES), table("Task|Time|Predecessors", NUMBERS, TIMES, lists(NUMBERS))
RECORDS = [{"id": task, "time": time} for task, time in zip(LETTERS, TIMES, strict=True)]
RUNNING, COUNTS = [20, 65, 90, 130, 145, 180], [4, 9, 5, 8, 3, 7]
OUTLINE = ["1.1", "1.2", "1.3", "2.1", "2.2", "2.3"]
GROUPS = table("Task|Time|Predecessors", OUTLINE, TIMES, lists(OUTLINE, joint="; "))

LANGUAGES = [
    ("Tarea|Tiempo|Precedentes", "Ninguna", " y "),
    ("Tarefa|Tempo|Antecessoras", "Nenhuma", " e "),
    ("Attività|Durata|Vincoli", "nessuno", " e "),
    ("Zadanie|Czas|Poprzedniki", "brak", " i "),
    ("Úkol|Doba|Předchůdci", "žádný", " a "),
    ("Görev|Süre|Öncül", "Yok", " ve "),
    ("Taak|Duur|Voorgangers", "geen", " en "),
    ("Операция|Норма|После", "нет", " и "),
    ("作業|所要時間|先行作業", "なし", "と"),
    ("작업|소요|선행", "없음", " 및 "),
    ("工序|工时|紧前", "无", "和"),
    ("Công việc|Thời gian|Việc trước", "Không có", " và "),
    ("Tugas|Waktu|Pendahulu", "Tidak ada", " dan "),
    ("Task|Time|Predecessors", "Start", " & "),
    ("Task|Time|Predecessors", "No predecessor", ", "),
    ("Kazi|Muda|Tangulizi", "Hakuna", ", "),
]

READ = {
    **{
        f"{none} and{joint}with {ids[0]}": table(header, ids, TIMES, lists(ids, none, joint))
        for header, none, joint in LANGUAGES
        for ids in (LETTERS, NUMBERS, CODES)
    },
    "minus one for none": table("Task|Time|Predecessors", NUMBERS, TIMES, lists(NUMBERS, "-1")),
    "end for no successor": table("Task|Time|Successors", LETTERS, TIMES, lists(none="End", after=True)),
    "neighbours with a dash": table("Task|Time|Predecessors", NUMBERS, TIMES, lists(NUMBERS, joint="-")),
    "names and positions": table("Name|Duration|Predecessors", NAMES, TIMES, lists(NUMBERS, joint=",")),
    "names as ids and positions": table("Task|Time|Predecessors", NAMES, TIMES, lists(NUMBERS)),
    "letters and positions": table("Task|Time|Predecessors", LETTERS, TIMES, lists(NUMBERS)),
    "positions alone": table("Time|Predecessors", TIMES, lists(NUMBERS)),
    "ids under Station": table("Description|Station|Time|Predecessors", NAMES, CODES, TIMES, lists(CODES)),
    "ids under Arbeitsplatz": table("Vorgang|Arbeitsplatz|Dauer|Kommt nach", NAMES, CODES, TIMES, lists(CODES)),
    **{
        f"pairs beside {ids[0]} under {header}, gap {gap}": beside(rows, [header.split("|"), *pairs(ids)], gap)
        for rows, ids in ((BARE, LETTERS), (NUMBERED, NUMBERS))
        for header in ("From|To", "Predecessor|Successor", "i|j", "Mistä|Mihin")
        for gap in (0, 1)
    },
    "a second table beside": beside(BARE, [["Task", "Depends on"], *(pair[::-1] for pair in pairs())]),
    "pairs to the left": beside([["From", "To"], *pairs()], BARE),
    "pairs beside, from a lower row": beside(BARE, [[], ["From", "To"], *pairs()]),
    "pairs below": [*BARE, [], ["From", "To"], *pairs()],
    "numbered pairs below": [*NUMBERED, [], ["Precedence"], *pairs(NUMBERS)],
    "pairs below with no gap": [*NUMBERED, ["Predecessor", "Successor"], *pairs(NUMBERS)],
    "pairs above": [["From", "To"], *pairs(), [], *BARE],
    "a matrix below": [*BARE, [], ["", *LETTERS], *([task, *row] for task, row in zip(LETTERS, marks(), strict=True))],
    "arrows below": [*BARE, [], *([cell] for cell in joined("{} -> {}"))],
    **{
        f"cells {form} under {header}": table(f"Task|Time|{header}", ids, TIMES, joined(form, ids))
        for ids, form in ((NUMBERS, "{},{}"), (LETTERS, "{}-{}"), (LETTERS, "({}, {})"), (CODES, "{} → {}"))
        for header in ("Precedence", "Precedence relations", "Arcs")
    },
    "cells that became numbers": xlsx(
        {"S": table("Task|Time|Arcs", NUMBERS, TIMES, map(float, joined("{}.{}", NUMBERS)))}
    ),
    "unquoted cells": "Task,Time,Precedence\n" + text(table("", NUMBERS, TIMES, *across(pairs(NUMBERS)))[1:]),
    **{
        f"matrix of {yes} for {ids[0]}": table("|".join(["Task|Time", *ids]), ids, TIMES, *across(marks(yes, no)))
        for ids in (LETTERS, NUMBERS)
        for yes, no in ((1, 0), ("X", ""))
    },
    "matrix before the times": table("|".join(["Task", *LETTERS, "Time"]), LETTERS, *across(marks()), TIMES),
    "matrix with no header": table("", NUMBERS, TIMES, *across(marks()))[1:],
    "matrix under unknown words": table("|".join(["Työ|Kesto", *NUMBERS]), NUMBERS, TIMES, *across(marks())),
    **{
        f"sheet {name} of {form} for {ids[0]}": xlsx({"Times": table("Task|Time", ids, TIMES), name: rows})
        for ids in (LETTERS, NUMBERS, NAMES)
        for name in ("Precedence", "Sheet2")
        for form, rows in {
            "pairs": [["From", "To"], *pairs(ids)],
            "bare pairs": pairs(ids),
            "numbered pairs": [["No.", "From", "To"], *([n, *pair] for n, pair in enumerate(pairs(ids), 1))],
            "lists": table("Task|Predecessors", ids, lists(ids, "-", "; ")),
            "both lists": table("Task|Predecessors|Successors", ids, lists(ids, "", "; "), lists(ids, "", "; ", True)),
            "cells": [["Relations"], *([cell] for cell in joined("{} > {}", ids))],
            "marks": table("|".join(["", *ids]), ids, *across(marks("x", ""))),
        }.items()
        if (form, ids) != ("marks", NAMES)
    },
    "a sheet that uses the names": xlsx(
        {"T": table("No|Description|Time", NUMBERS, NAMES, TIMES), "Links": pairs(NAMES)}
    ),
    "a sheet that repeats the lists": xlsx({"T": STOOL, "Network": [["From", "To"], *pairs(), ["A", "F"]]}),
    "sheets about other things": xlsx(
        {
            "T": STOOL_123,
            "Parts": table("Task|Part|Qty", NUMBERS, NAMES, [1, 4, 4, 1, 2, 1]),
            "Today": table("Task|Station", NUMBERS, [1, 1, 2, 2, 3, 3]),
            "Notes": [["Checked in week", 4], ["Shifts", 2]],
        }
    ),
    "lists that run on under a foreign header": xlsx(
        {"S": [["Työ", "Kesto", "Ennen"], *([task, time, *before.split()] for task, time, before in STOOL[1:])]}
    ),
    "continued in the middle": [*STOOL[:5], ["E", 15, "C"], ["", "", "D"], STOOL[6]],
    "continued under the id": [*STOOL[:5], ["E", 15, "C"], ["E", "", "D"], STOOL[6]],
    "a row for each predecessor": [*STOOL[:5], ["E", 15, "C"], ["E", 15, "D"], STOOL[6]],
    "across, numbered": across(STOOL_123),
    "across, under a title": [["Stool line"], [], *across(STOOL)],
    "across, in Finnish": across(table("Tehtävä|Kesto|Edeltäjät", LETTERS, TIMES, lists(none="-"))),
    "across, in two bands": [*across(STOOL[:4]), [], *across([STOOL[0], *STOOL[4:]])],
    "in two halves": beside(STOOL[:4], [STOOL[0], *STOOL[4:]]),
    "ragged letters": "A 20\nB 45 A\nC 25 B\nD 40 C\nE 15 C D\nF 35 E\n",
    "ragged, with a header": "task time predecessors\n1 20\n2 45 1\n3 25 2\n4 40 3\n5 15 3 4\n6 35 5\n",
    "ragged, aligned": "1   20\n2   45   1\n3   25   2\n4   40   3\n5   15   3   4\n6   35   5\n",
    "ragged, with commas in a list": "1 20\n2 45 1\n3 25 2\n4 40 3\n5 15 3,4\n6 35 5\n",
    "ragged, with names": "".join(
        f"{n} {a} {b} {c}\n" for n, a, b, c in zip(NUMBERS, NAMES, TIMES, lists(NUMBERS), strict=True)
    ),
    "pasted names and positions": "Description Time Predecessors\n"
    + "".join(f"{a} {b} {c}\n" for a, b, c in zip(NAMES, TIMES, lists(NUMBERS, joint=" and "), strict=True)),
    "ragged, with a count of tasks": "6\n1 20\n2 45 1\n3 25 2\n4 40 3\n5 15 3 4\n6 35 5\n",
    "ragged, with counts of predecessors": "1 20 0\n2 45 1 1\n3 25 1 2\n4 40 1 3\n5 15 2 3 4\n6 35 1 5\n",
    "ragged commas": "1,20\n2,45,1\n3,25,2\n4,40,3\n5,15,3,4\n6,35,5\n",
    "ragged tabs": "1\t20\n2\t45\t1\n3\t25\t2\n4\t40\t3\n5\t15\t3\t4\n6\t35\t5\n",
    "ragged commas under a header": "Task,Time,Predecessors\nA,20\nB,45,A\nC,25,B\nD,40,C\nE,15,C,D\nF,35,E\n",
    "JSON with edges": json.dumps({"name": "stool", "tasks": RECORDS, "edges": pairs()}),
    "JSON with named ends": json.dumps({"nodes": RECORDS, "links": [{"source": a, "target": b} for a, b in pairs()]}),
    "JSON by id": json.dumps({a: {"time": b, "predecessors": c.split()} for a, b, c in STOOL[1:]}),
    "JSON by id, under a key": json.dumps({"tasks": {a: {"duration": b, "deps": c.split()} for a, b, c in STOOL[1:]}}),
    "JSON of two mappings": json.dumps(
        {"times": dict(BARE[1:]), "predecessors": {a: c.split() for a, _, c in STOOL[1:]}}
    ),
    "JSON columns": json.dumps({"task": LETTERS, "time": TIMES, "predecessors": [each.split() for each in lists()]}),
    "JSON nested under unknown words": json.dumps(
        [
            {"osa": "Runko", "summa": 90, "vaiheet": [{"työ": a, "kesto": b, "edeltäjät": c} for a, b, c in part]}
            for part in (STOOL[1:4], STOOL[4:])
        ]
    ),
    "a figure above unknown headers": [["Linja", "", 3], [], *table("Työ|Kesto|Ennen", LETTERS, TIMES, lists())],
    "JSON from 0": json.dumps({"times": TIMES, "precedence": ARCS}),
    "JSON lines": "\n".join(json.dumps(dict(zip(STOOL[0], row, strict=True))) for row in STOOL[1:]),
    **{
        f"footer {label}": [*rows, [label, time, *[""] * (len(rows[0]) - 2)]]
        for rows in (STOOL, STOOL_123)
        for label, time in (
            ("Work content", 180),
            ("TOT", 180),
            ("Yhteensä", 180),
            ("Operators", 4),
            ("Demand/day", 480),
        )
    },
    "a numbered total": [*table("No|Name|Time|Predecessors", NUMBERS, NAMES, TIMES, lists(NUMBERS)), [7, "Total", 180]],
    "a total that counts the links": [*STOOL_123, ["Total", 180, 6]],
    "a total on top": [STOOL[0], ["Stool", 180, ""], *STOOL[1:]],
    "the takt on top": [STOOL[0], ["Takt time", 60, ""], *STOOL[1:]],
    "headings with subtotals": [STOOL[0], ["Frame", 90], *STOOL[1:4], ["Finish", 90], *STOOL[4:]],
    "subtotals by station": [*STOOL[:4], ["Station 1", 90], *STOOL[4:], ["Station 2", 90]],
    "groups with no time": [GROUPS[0], ["1"], *GROUPS[1:4], ["2"], *GROUPS[4:]],
    "groups within a group": [GROUPS[0], ["Stool", 180], ["1.0", 90], *GROUPS[1:4], ["2.0", 90], *GROUPS[4:]],
    "strays around a total": [*STOOL, ["", 0.6], ["Total", 180], ["", "85%"], [], ["", 3], ["Prepared by", "planning"]],
    **{
        f"a spread under {header}": timed(header, TIMES, [2, 3, 4, 2, 3, 4])
        for header in (
            "Time (s)|Std. Dev. (s)",
            "Avg|StDev",
            "Tiempo medio|Desviación",
            "Time μ|Time σ",
            "Standard time|Standard deviation",
            "Time|Time variance",
            "Mean (s)|Std (s)",
            "Duration avg|Duration std",
        )
    },
    "JSON with names and after": json.dumps(
        {"tasks": [{"name": a, "time_s": b, "after": c.split()} for a, b, c in STOOL[1:]], "takt": 60}
    ),
    "only a station for an id": table("Station|Time|Predecessors", CODES, TIMES, lists(CODES)),
    "the range with units": timed("Min (s)|Average (s)|Max (s)", *map(plus, (-8, 0, 9))),
    "only the running total is called a time": timed("Effort|Total time", TIMES, RUNNING),
    "start and finish": timed("Start|Duration|Finish", [0, *RUNNING[:-1]], TIMES, RUNNING),
    "mean and SD": timed("Mean time|SD", TIMES, [2, 3, 4, 2, 3, 4]),
    "time and its std": timed("Time|Std", TIMES, [2, 3, 4, 2, 3, 4]),
    "std first": timed("time_std|time_mean", [2, 3, 4, 2, 3, 4], TIMES),
    "mean and variance": timed("Mean|Variance", TIMES, [4, 9, 64, 4, 25, 16]),
    "observed and std time": timed("Avg time|Std time", plus(-2), TIMES),
    "a whole study": timed(
        "Obs 1|Obs 2|Average|Rating|Normal time|Standard time", *map(plus, (-5, -3, -4)), [110] * 6, plus(-2), TIMES
    ),
    "minimum in brackets": timed("Time (min)|Time (avg)|Time (max)", *map(plus, (-8, 0, 9))),
    "range of a time": timed("Min time|Time|Max time", *map(plus, (-8, 0, 9))),
    "range under one title": [
        ["Task", "Time (s)", "", "", "Predecessors"],
        ["", "Min", "Mean", "Max"],
        *timed("", *map(plus, (-8, 0, 9)))[1:],
    ],
    "readings with a gap": timed("Reading 1|Reading 2|Reading 3", plus(-1), ["", *plus(1)[1:]], [21, *TIMES[1:]]),
    "readings and their total": timed("Cycle 1|Cycle 2|Total", plus(-1), plus(1), [2 * time for time in TIMES]),
    "readings under one title": [
        ["Task", "Observations", "", "", "Predecessors"],
        ["", 1, 2, 3],
        *timed("", *map(plus, (-1, 0, 1)))[1:],
    ],
    "readings and their mean": timed("T1|T2|T3|Time", *map(plus, (-3, 1, 2, 0))),
    "parts and their sum": timed("Manual|Walk|Total", plus(-5), [5] * 6, TIMES),
    "a time and its parts": timed("Time|VA time|NVA time", TIMES, plus(-4), [4] * 6),
    "a running total called total": timed("Time|Total time", TIMES, RUNNING),
    "a running total in Finnish": table("Työ|Kesto|Kertymä|Ennen", LETTERS, TIMES, RUNNING, lists()),
    "a drawing number in Finnish": table(
        "Työ|Piirustus|Kesto|Ennen", LETTERS, range(402117, 402159, 7), TIMES, lists()
    ),
    "the takt in a column": timed("Time|Cycle time", TIMES, [60] * 6),
    "a rate beside the time": timed("Time|Pcs/hr", TIMES, [180, 80, 144, 90, 240, 102]),
    "seconds per piece": timed("Sec/pc|Pcs/hr", TIMES, [180, 80, 144, 90, 240, 102]),
    "units in German": timed(
        "Zeit|Einheit", [20, 0.75, 25, 40, 0.25, 35], ["Sek.", "Min.", "Sek.", "Sek.", "Min.", "Sek."]
    ),
    "a unit of parts": timed("Time|Unit", TIMES, ["pcs"] * 6),
    "a count of one": timed("Time|Frequency", TIMES, [1] * 6),
    **{
        f"{header} beside {rows[1][0]}": [[*row, cell] for row, cell in zip(rows, [header, *cells], strict=True)]
        for rows in (STOOL, STOOL_123)
        for header, cells in {
            "Remarks": ["", "after 1", "", "see A", "2 hands", ""],
            "Drawing": [101, 102, 103, 104, 105, 106],
            "Torque (Nm)": ["", 4, "", 6, "", 2],
            "Weight (kg)": [1, 2, 2, 4, 1, 3],
            "Skill level": [1, 2, 2, 3, 1, 1],
            "Part no.": [17, 4, 9, 12, 3, 8],
            "Material": [48213, 9120, 770, 15002, 3381, 640],
            "Scrap %": ["1%", "2%", "1%", "4%", "1%", "3%"],
            "Skill": ["A", "B", "A", "C", "B", "A"],
            "Option": ["", "", "A", "", "B", "A"],
            "Operators": [1, 1, 2, 1, 1, 2],
            "% of total": ["11%", "25%", "14%", "22%", "8%", "19%"],
            "Cumulative time": RUNNING,
            "Total cost": [2, 4.5, 2.5, 4, 1.5, 3.5],
            "No. of predecessors": [0, 1, 1, 1, 2, 1],
            "Seuraajat": lists([row[0] for row in rows[1:]], after=True),
        }.items()
    },
}

WITHOUT_ARCS = {
    "descriptions": table("Description|Seconds", NAMES, TIMES),
    "names that repeat": table("Name|Time", ["Fit", "Tighten", "Fit lid", "Tighten", "Sand", "Wrap"], TIMES),
    "unknown headers": table("Työ|Kesto", NAMES, TIMES),
    "no header": table("", NAMES, TIMES)[1:],
    "no header, numbered": table("", NUMBERS, TIMES)[1:],
    "names between spaces": "".join(f"{name} {time}\n" for name, time in zip(NAMES, TIMES, strict=True)),
    "times alone": table("Time", TIMES),
    "two rows": across(BARE),
    "JSON of times": json.dumps(dict(BARE[1:])),
    "figures below names": [*NAMED, ["Available time", 27000], ["Units per day", 450]],
    "a note below names": [*NAMED, [], ["Timed on the early shift"]],
    "tools with numbers": table("Task|Time|Tool", NUMBERS, TIMES, [4, 2, 0, 4, 6, 1]),
    "a running total": table("Task|Time|Cumulative", NAMES, TIMES, RUNNING),
    "a sheet of stations": xlsx({"T": NUMBERED, "Today": table("Työ|Asema", NUMBERS, [1, 1, 2, 2, 3, 3])}),
}

FILES = {
    "pairs": (BARE, text(pairs())),
    "quoted cells": (NUMBERED, text([["Arcs"], *([cell] for cell in joined("{},{}", NUMBERS))])),
    "one line": (NUMBERED, " ".join(joined("({},{})", NUMBERS))),
    "dashes": (BARE, "\n".join(joined("{}-{}"))),
    "arrows between names": (NAMED, "\n".join(joined("{} -> {}", NAMES))),
    "Mermaid": (BARE, "graph TD\n" + "\n".join(joined("  {} --> {};"))),
    "a list on each line": (NUMBERED, "1 2\n2 3\n3 4 5\n4 5\n5 6\n"),
    "positions of names": (NAMED, text(pairs(NUMBERS))),
    "positions from 0": (NAMED, text(ARCS)),
    "positions of times": (table("Time", TIMES), text(pairs(NUMBERS)) + "-1,-1\n"),
    "times on one line": (" ".join(map(str, TIMES)), text(pairs(NUMBERS))),
    "times under their count": (text([[6], *zip(TIMES)]), text(pairs(NUMBERS))),
    "times in a sheet": (xlsx({"S": list(zip(TIMES))}), text(pairs(NUMBERS), " ")),
    "a bare matrix": (BARE, text(marks(), " ")),
    "a bare matrix of numbers": (NUMBERED, text(marks())),
    "a matrix with a corner": (BARE, text(table("|".join(["From/To", *LETTERS]), LETTERS, *across(marks())))),
    "JSON": (BARE, json.dumps(pairs())),
    "Graphviz in chains": (BARE, "strict digraph { rankdir=LR; node [shape=box]; A->B->C; C -> {D E}; D->E->F }"),
    "Graphviz with remarks": (
        NAMED,
        '// F -> A\ndigraph "the stool" {\n/* B -> A */ subgraph cluster_0 { label="A -> F"; "Fit legs" }\n'
        + "\n".join(joined('"{}":e -> "{}" [label="a [b] -> c"];', NAMES))
        + '\n"Wrap stool" -> "Fit legs" [style=invis]\n}',
    ),
    "Graphviz with labels": (
        BARE,
        "digraph {\n"
        + "".join(f'n{n} [label="{task}\\n20 s"];\n' for n, task in enumerate(LETTERS))
        + "".join(f"n{first} -> n{then};\n" for first, then in ARCS)
        + "}",
    ),
}

ASKS = {
    "successors in Finnish": (table("Työ|Kesto|Sitten", LETTERS, TIMES, lists(after=True)), "columns.successors=C"),
    "a matrix of what each row waits for": (
        table("|".join(["Task|Time", *LETTERS]), LETTERS, TIMES, *across(marks(way=-1))),
        "direction=backward",
    ),
    "a matrix of names": (
        xlsx({"T": NAMED, "M": table("|".join(["", *NAMES]), NAMES, *across(marks("x", "")))}),
        "direction=forward",
    ),
    "ragged successors": ("1 20 2\n2 45 3\n3 25 4 5\n4 40 5\n5 15 6\n6 35\n", "columns.successors=[C,D]"),
    "one unquoted list": (
        "Task,Time,Predecessors\n1,20,\n2,45,1\n3,25,2\n4,40,3\n5,15,3,4\n6,35,5\n",
        "columns.predecessors=[C,D]",
    ),
    "an unknown and": (table("Kazi|Muda|Predecessors", LETTERS, TIMES, lists(joint=" pamoja ")), "words.and=pamoja"),
    "prose for lists": (
        table("Task|Time|Order", LETTERS, TIMES, [each and f"after {each}" for each in lists()]),
        "columns.predecessors=C words.and=after",
    ),
    "X for none": (table("Task|Time|Predecessors", LETTERS, TIMES, lists(none="X")), "words.none=X"),
    "positions from 0": (table("Name|Time|Predecessors", NAMES, TIMES, lists("012345")), "positions=0"),
    "the sheet's row numbers": (table("Name|Time|Predecessors", NAMES, TIMES, lists("234567")), "positions=rows"),
    "more arcs on a sheet": (
        xlsx({"T": [*STOOL[:5], ["E", 15, "C"], STOOL[6]], "More": [["From", "To"], ["D", "E"]]}),
        "precedence=More",
    ),
    "pairs that must be apart": (
        xlsx({"T": STOOL, "Zoning": [["Not", "with"], ["A", "F"], ["F", "B"]]}),
        "ignore=Zoning",
    ),
    "more arcs in a column": (
        table("Task|Time|Predecessors|Also", CODES, TIMES, [*lists(CODES)[:4], "OP30", "OP50"], [*"    ", "OP40", ""]),
        "columns.predecessors=[C,D]",
    ),
    "a count of tasks, then pairs": ("6\n" + text([*NUMBERED[1:], *pairs(NUMBERS)], " "), "precedence=A8:B13"),
    "an unknown footer": ([*STOOL, ["Päivätuotos", 48]], "ignore=Päivätuotos"),
    "an unknown footer below names": (
        [*table("Task|Time|Predecessors", NAMES, TIMES, lists(NAMES, joint="; ")), ["Tahti", 60]],
        "ignore=Tahti",
    ),
    "CT below letters": ([*STOOL, ["CT", 60]], "ignore=8"),
    "c below letters": ([*STOOL, ["c", 60]], "ignore=8"),
    "Q below letters": ([*STOOL, ["Q", 48]], "ignore=8"),
    "C below numbers": ([*STOOL_123, ["C", 60]], "ignore=8"),
    "a mean in Finnish, and its std": (timed("Keskiarvo|Time std", TIMES, [2, 3, 4, 2, 3, 4]), "columns.time=B"),
    "a product in Finnish": (timed("Time|Kerrat|Kaikkiaan", [5] * 6, COUNTS, TIMES), "columns.time=D"),
    "pieces": (timed("Time per piece|Pieces", [5] * 6, COUNTS), "columns.count=C"),
    "three parts": (timed("Manual|Auto|Walk", plus(-5), [3] * 6, [2] * 6), "columns.time=B+C+D"),
    "best, typical and worst": (
        timed("Time (best)|Time (typical)|Time (worst)", *map(plus, (-2, 0, 6))),
        "columns.time=C",
    ),
    "an hourly target": (
        timed("Hourly target", [f"{3600 / Fraction(time)}" for time in TIMES]),
        "columns.time=3600/B time_unit=s",
    ),
    "a total with an id": ([*STOOL, ["T", 180]], "ignore=8"),
    "groups with ids": ([STOOL[0], ["G", 90], *STOOL[1:4], ["H", 90], *STOOL[4:]], "ignore=[2,6]"),
    "a stale subtotal": ([GROUPS[0], [1, 90], *GROUPS[1:4], [2, 85], *GROUPS[4:]], "ignore=6"),
    "a summary below": ([*STOOL_123, [], ["Station", "Load"], [1, 65], [2, 65], [3, 50]], "rows=2:7"),
    "numbered times": (timed("Time 1|Time 2|Time 3", *map(plus, (-2, 0, 2))), "columns.time=mean(B:D)"),
    "numbers for headers": (timed("1|2|3", *map(plus, (-2, 0, 2))), "columns.time=mean(B:D)"),
    "times by observer": (timed("Time Ann|Time Bo|Time Cy", *map(plus, (-2, 0, 2))), "columns.time=mean(B:D)"),
    "three estimates": (
        timed("Time optimistic|Time likely|Time pessimistic", *map(plus, (-2, -1, 6))),
        "columns.time=(B+4*C+D)/6",
    ),
    "a, m and b": (timed("Time a|Time m|Time b", *map(plus, (-2, 0, 6))), "columns.time=C"),
    "least and most": (timed("Min|Max", plus(-5), plus(5)), "columns.time=mean(B:C)"),
    "a range in Finnish": (timed("Alin|Keski|Ylin", *map(plus, (-8, 0, 9))), "columns.time=C"),
    "a time and a walk": (timed("Time|Walk", plus(-3), [3] * 6), "columns.time=B+C"),
    "unknown parts": (
        timed("Time gluing|Time drying", [5, 40, 1, 30, 12, 2], [15, 5, 24, 10, 3, 33]),
        "columns.time=B+C",
    ),
    "old and new": (timed("Time|Old time", TIMES, plus(4)), "columns.time=B"),
    "a count": (timed("Time (s)|Frequency", [5] * 6, COUNTS), "columns.count=C"),
    "a count with a sign": (timed("Time|Repeats", [5] * 6, [f"x{count}" for count in COUNTS]), "columns.count=C"),
    "a count of screws": (timed("Time each|Screws", [5] * 6, COUNTS), "columns.time=B columns.count=C"),
    "a quantity of parts": (timed("Time|Qty", TIMES, COUNTS), "ignore=C"),
    "a quantity and a total": (timed("Unit time|Qty|Total time", [5] * 6, COUNTS, TIMES), "columns.time=D"),
    "a rating": (timed("Observed time|Rating", [time * 0.8 for time in TIMES], ["125%"] * 6), "rating=C"),
    "an allowance": (timed("Normal time|Allowance", [time * 0.8 for time in TIMES], [0.25] * 6), "allowance=C"),
    "a rate in German": (
        timed("Stück/h", [f"{3600 / Fraction(time)}" for time in TIMES]),
        "columns.time=3600/B time_unit=s",
    ),
    "a rate a minute": (
        timed("Units per minute", [f"{60 / Fraction(time)}" for time in TIMES]),
        "columns.time=60/B time_unit=s",
    ),
    "a unit on some rows": (
        timed("Time|Unit", [20, 0.75, 25, 40, 0.25, 35], ["", "min", "", "", "min", ""]),
        "time_unit=s",
    ),
}


def essence(case):
    table = case.table
    place = {task: number for number, task in enumerate(table.tasks)}
    arcs = sorted((place[first], then) for then, firsts in enumerate(table.lists["predecessors"]) for first in firsts)
    return dict(table.numbers), arcs


def stool(arcs=ARCS):
    return {"time": tuple(TIMES)}, arcs


@pytest.mark.parametrize("name", READ)
def test_read_at_once(tmp_path, name):
    assert essence(read(tmp_path, READ[name])) == stool()


@pytest.mark.parametrize("name", WITHOUT_ARCS)
def test_with_no_precedence_the_order_is_the_only_question(tmp_path, name):
    with pytest.raises(DoubtError, match=r"(?s)precedence=listed.*precedence=none"):
        read(tmp_path, WITHOUT_ARCS[name])
    assert essence(read(tmp_path, WITHOUT_ARCS[name], precedence="none")) == stool(arcs=[])
    assert essence(read(tmp_path, WITHOUT_ARCS[name], precedence="listed")) == stool(list(pairwise(range(6))))


@pytest.mark.parametrize("name", FILES)
def test_arcs_in_a_second_file(tmp_path, name):
    rows, arcs = FILES[name]
    (tmp_path / "arcs.txt").write_text(arcs)
    assert essence(read(tmp_path, rows, precedence="arcs.txt")) == stool()


@pytest.mark.parametrize("name", ASKS)
def test_the_right_keys_are_offered_and_read_it(tmp_path, name):
    content, words = ASKS[name]
    wanted, given = dict(word.split("=") for word in words.split()), {}
    while given != wanted:
        with pytest.raises(DoubtError) as doubt:
            read(tmp_path, content, **nested(given))
        right = [
            each.keys for each in doubt.value.readings if given.items() < (given | each.keys).items() <= wanted.items()
        ]
        assert right, doubt.value
        given |= right[0]
    assert essence(read(tmp_path, content, **nested(given))) == stool()
