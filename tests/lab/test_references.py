import shutil

import pytest

import alb
from alb.io.sources import CASES
from alb.lab.references import REFERENCES, known_reference


def test_a_reference_follows_the_content_and_not_the_name(tmp_path):
    shutil.copy(CASES / "case1.csv", "mine.csv")
    settings = {"stations": 2, "worker_cost": {"I": 350, "II": 300}}
    found = known_reference(alb.read("mine.csv", **settings))
    assert (found.points.tolist(), found.source) == ([[600, 700], [750, 650]], "proven")
    (tmp_path / "case1.csv").write_text((CASES / "case1.csv").read_text().replace("270", "271"))
    assert known_reference(alb.read("case1.csv", **settings)) is None


@pytest.mark.parametrize(
    "change", [{"stations": 9}, {"worker_cost": {"I": 351}}, {"apart": [[1, 2]]}, {"cycle_time": 600}]
)
def test_another_question_has_no_reference(change):
    assert known_reference(alb.read("case1", **change)) is None


def test_weights_share_the_front_and_a_subset_of_objectives_projects_it():
    assert len(known_reference(alb.read("case1", weights={"cost": 1})).points) == 3
    assert known_reference(alb.read("case1", objectives=["cost"])).points.tolist() == [[950]]


def test_a_reference_says_whether_it_is_proved():
    assert [known_reference(alb.read(case)).source for case in ("case4", "helpers32")] == ["proven", "best known"]


@pytest.mark.parametrize("case", sorted(path.stem for path in REFERENCES.glob("*.json")))
def test_every_stored_reference_is_found(case):
    assert known_reference(alb.read(case)) is not None


def test_the_conveyors_weights_are_part_of_the_instance():
    assert known_reference(alb.read("conveyor6", weights={"length": 6})) is None
