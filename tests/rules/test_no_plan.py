"""When the rules leave no plan, the result says which, and what would help. Each line is small enough to see it."""

import pytest

import alb
from tests.support import instance

CHAIN = [(1, 2), (2, 3)]
THREE = {"time": [5, 5, 5]}


def reasons(**settings):
    result = alb.solve(instance(THREE, CHAIN, **settings), time_limit=60)
    assert result.status == "infeasible"
    return " ".join(result.reasons)


@pytest.mark.parametrize(
    ("settings", "said"),
    [
        (
            {"texts": {"equipment": ["a, b, c", "", ""]}, "max_equipment": 2},
            ["task 1 needs 3 kinds", "It takes max_equipment=3"],
        ),
        (
            {"texts": {"equipment": ["a", "b", "c"]}, "max_equipment": 1, "together": [[1, 3]]},
            ["tasks 1, 2, 3 must share a station", "It takes max_equipment=3"],
        ),
        (
            {"texts": {"equipment": ["a", "b", "c"]}, "max_equipment": 1, "stations": 2},
            ["at least 3 stations, or max_equipment=2"],
        ),
        (
            {"amounts": {"strain": [1, 7.5, 1]}, "budgets": {"strain": 7}},
            ["task 2 uses 7.5 of strain", "It takes budgets={strain: 7.5}"],
        ),
        (
            {"amounts": {"strain": [4, 4, 4]}, "budgets": {"strain": 5}, "stations": 2},
            ["at least 3 stations, or a budget of 6"],
        ),
        (
            {"texts": {"allowed_stations": ["3-4", "", "1-2"]}},
            ["task 3 is allowed only at stations 1-2, but cannot come before task 1"],
        ),
        ({"texts": {"allowed_stations": ["", "4+", ""]}, "stations": 3}, ["It takes 4 stations"]),
        ({"texts": {"allowed_stations": ["1-2", "", ""]}, "pinned": {1: 3}}, ["pinned to station 3", "contradict"]),
    ],
)
def test_a_cause_that_needs_no_search(settings, said):
    found = reasons(cycle_time=15, **settings)
    assert [part for part in said if part not in found] == []


def test_after_a_proof_the_limit_is_named_with_a_value_that_works():
    """The chain a, b, a needs three stations of one kind each, though two would hold both kinds."""
    found = reasons(stations=2, texts={"equipment": ["a", "b", "a"]}, max_equipment=1, apart=[[1, 3]])
    assert "max_equipment=1 leaves no plan, but max_equipment=2 would allow one" in found
    assert "stations=3 would allow one" in found
    assert "zoning" not in found


def test_a_rule_without_a_limit_is_blamed_by_an_example():
    """Tasks 1 to 3 take 15 and are all held to the first station."""
    found = reasons(cycle_time=10, texts={"allowed_stations": ["", "", "1"]})
    assert "the rule allowed_stations leaves no plan" in found
    assert "cycle_time=15 would allow one" in found


def test_no_rule_is_blamed_for_a_line_that_has_no_plan_without_it():
    found = reasons(cycle_time=8, stations=2, texts={"equipment": ["a", "b", "a"]}, max_equipment=2)
    assert "equipment" not in found
