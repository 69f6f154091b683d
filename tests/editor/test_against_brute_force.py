"""Boards of random lines under random edits. The judge is tests/line/brute.py, which shares no code with alb."""

import os
import random
from contextlib import suppress
from dataclasses import replace
from functools import cache

import msgspec
import pytest

import alb
from alb.core.errors import InputError
from alb.core.run import Limits
from alb.editor import solving
from alb.editor.board import as_plan, board_of, empty_board, fitted, rows_on
from alb.editor.edits import AddStation, Move, RemoveStation, Staff
from alb.editor.page_data import Judged, board_data, changes_data
from alb.editor.placing import Hand, posts_at
from alb.problems import build
from alb.report.audit import audit
from alb.report.figures import facts
from alb.report.files import reports_of
from alb.report.shown import Shown
from tests.line import brute
from tests.line.random_lines import random_line
from tests.support import example, registered

LINES = int(os.environ.get("ALB_FUZZ_MIXED_LINES", "32")) // 2
LIMITS = Limits(time_limit=300)


@pytest.fixture(autouse=True)
def with_an_outside_rule_and_no_remedies(monkeypatch):
    monkeypatch.setattr("alb.diagnosis.remedies", lambda *_: [])
    with registered(example("mean_strain").MeanStrain):
        yield


@cache
def solved_lines():
    drawn = [(seed, line := random_line(seed), line.problem()) for seed in range(LINES)]
    plans = [alb.solve(line, time_limit=300).chosen for _, _, line in drawn]
    return [(*each, board_of(each[2], best.plan)) for each, best in zip(drawn, plans, strict=True) if best]


def edited(line, board, rng):
    model, place = line.model, rng.randrange(len(board.columns))
    operator, tasks = (
        rng.choice(posts_at(model, board.columns[place])),
        rng.sample(line.line.tasks, rng.choice([1, 1, 2])),
    )
    people = [
        rng.choice(["", *model.staff.names]) * (not model.staff.identical) for _ in range(rng.randint(1, model.hands))
    ]
    edits = [Move(tasks, place, operator, rng.choice([None, *line.line.tasks])), Move(tasks, None)]
    edits += [Staff(place, operator, tuple(people))] + [AddStation(place), RemoveStation(place)] * (not model.is_built)
    with suppress(InputError):
        return fitted(line, rng.choices(edits, [8, 1, 2, 1, 1][: len(edits)])[0].on(line, board))
    return board


def assert_exports_with_its_figures(judged, folder, seed):
    (workbook := folder / "plan.xlsx").write_bytes(reports_of(judged.as_result())["plan.xlsx"]())
    found = audit(str(workbook), {})
    assert found.violations == [], seed
    assert (
        facts(Shown.of(found.instance, found.shown).figures, found.shown.objectives) == board_data(judged)["facts"]
    ), seed


def test_a_board_is_called_valid_only_if_it_is_and_is_then_exported_with_its_figures(tmp_path):
    exported = 0
    for seed, drawn, line, valid in solved_lines():
        rng, board, seen = random.Random(seed), valid, []
        assert not board_data(Judged(line, valid))["violations"], seed
        for _ in range(25):
            board = edited(line, rng.choice([board, valid]), rng)
            judged, data = Judged(line, board), board_data(Judged(line, board))
            assert sorted([*data["tray"], *(task for each in data["stations"] for task in each["tasks"])]) == list(
                drawn.tasks
            )
            moved = {task for task, _, _ in changes_data(Judged(line, valid), judged)["moves"]}
            assert moved >= set(data["tray"]), seed
            if not data["violations"] and board not in seen:
                assert brute.judge(drawn, judged.plan).items() >= judged.verdict.objectives.items(), seed
                seen.append(valid := board)
        for board in seen[-2:]:
            assert_exports_with_its_figures(Judged(line, board), tmp_path, seed)
            exported += 1
    assert exported > LINES / 2


def test_a_column_is_marked_exactly_if_a_drop_anywhere_on_it_leaves_the_plan_valid():
    marks = []
    for seed, _, line, board in solved_lines():
        rng = random.Random(seed)
        task = rng.choice(line.line.tasks)
        refusals = Hand(line, board, [task]).refusals(Judged(line, board).labels, lambda: True)
        for place, operator in ((place, operator) for place, own in enumerate(refusals) for operator in own):
            if task not in board.columns[place].tasks:
                after = Move([task], place, operator, rng.choice([None, *line.line.tasks])).on(line, board)
                # What breaks by lifting the task alone is no fault of the column's.
                usual = set(line.check(as_plan(line.model, board.without([task]))).violations)
                added = set(line.check(as_plan(line.model, after)).violations) - usual
                assert bool(added) == bool(refusals[place][operator]), seed
                marks.append(not added)
    assert 0.05 < sum(marks) / len(marks) < 0.9


def test_optimising_around_locks_finds_the_true_front(monkeypatch):
    keeps_own_locks = brute._keeps_locks
    for seed, drawn, line, board in solved_lines():
        rng = random.Random(seed)
        board = rng.choice(
            [board, *(Move([rng.choice(line.line.tasks)], 0, line.model.positions[0]).on(line, board),) * 2]
        )
        free = [task for task in board.tasks if task not in drawn.settings.get("pinned", {})]
        board = msgspec.structs.replace(board, locks=tuple(rng.sample(free, min(len(free), rng.randint(1, 2)))))
        rows = [row for row in rows_on(line, board) if row["task"] in board.locks]

        def keeps_locks(own, posts, number, rows=rows):
            pairs = [(row, post) for row in rows for post in posts if int(row["task"]) - 1 in post.sequence]
            return keeps_own_locks(own, posts, number) and all(
                row.get("operator", post.name) == post.name
                and ("worker" not in row or set(row["worker"].split(", ")) >= set(post.crew))
                for row, post in pairs
            )

        monkeypatch.setattr(brute, "_keeps_locks", keeps_locks)
        pins = {row["task"]: row["label"] if drawn.places else int(row["station"]) for row in rows}
        settings = {key: value for key, value in drawn.settings.items() if key != "weights"}
        pinned = replace(drawn, settings=settings | {"pinned": settings.get("pinned", {}) | pins})
        pinned.operators_are_alike = False
        front = brute.true_front(pinned)
        case = replace(line.case, settings={**line.case.settings, "weights": None})
        result = alb.solve(build(replace(case, locks=tuple(rows))), time_limit=300)
        assert sorted(tuple(each.objectives[name] for name in line.objectives) for each in result.solutions) == front, (
            seed
        )

        own = line.check(as_plan(line.model, board))
        offered = [
            line.check(as_plan(line.model, each))
            for _, each in solving.optimise(case, board, LIMITS, lambda _: None).choices
        ]
        assert not any(each.violations for each in offered), seed
        points = [
            [each.objectives[name] for name in line.objectives] for each in offered + [own] * (not own.violations)
        ]
        assert all(any(all(a <= b for a, b in zip(point, best, strict=True)) for point in points) for best in front), (
            seed
        )


def test_a_repair_keeps_what_was_moved_by_hand_and_an_empty_board_is_filled():
    repaired = 0
    for seed, _, line, valid in solved_lines():
        rng = random.Random(seed)
        board = edited(line, edited(line, valid, rng), rng)
        for _, found in solving.repair(line.case, board, LIMITS, lambda _: None).choices:
            assert not line.check(as_plan(line.model, found)).violations, seed
            before, after = (
                {(at, turn) for at, own in enumerate(each.columns) for turn in own.turns if turn[0] in board.locks}
                for each in (board, found)
            )
            assert {(at, task) for at, (task, _) in before} == {(at, task) for at, (task, _) in after}, seed
            assert before == after or line.model.u_shaped, seed
            repaired += 1
        assert seed % 4 or solving.repair(line.case, empty_board(line), LIMITS, lambda _: None).choices, seed
    assert repaired > LINES / 5
