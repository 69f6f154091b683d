import dataclasses

import pytest

import alb
from alb.io.case_writer import write_case


@pytest.mark.parametrize("name", ["case2", "uline5", "helpers9"])
def test_a_written_case_reads_back_the_same(tmp_path, name):
    problem = alb.read(name)
    again = alb.read(write_case(dataclasses.replace(problem.case, notes=("Assumed: 'all' of it.",)), tmp_path))
    assert again.fingerprint() == problem.fingerprint()
    assert again.case.table.names == problem.case.table.names
    assert again.case.notes[0] == "Assumed: 'all' of it."
