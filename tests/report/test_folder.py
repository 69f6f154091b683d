"""A folder's files belong to one run, and none that a person may have changed is destroyed."""

import dataclasses
import shutil
from pathlib import Path

import pytest

import alb
from alb.io import atomic
from alb.report import folder as outputs
from alb.report.folder import CHECKSUMS, replace_files
from tests.lab.toys import alb as command
from tests.lab.toys import toy
from tests.report.results import sample
from tests.support import ROOT

RUN = {"result.json", "report.html", "plan.xlsx", "plan.csv", "floor.html"}


@pytest.fixture(autouse=True)
def own_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def contents(folder="run"):
    return {path.name: path.read_bytes() for path in Path(folder).iterdir() if path.is_file() and path.name[0] != "."}


def run(*words):
    return command(*toy("case=case1", "track=false", *words))


def hold_open(monkeypatch, held):
    """As Excel does on Windows: the file can be read, but not moved or replaced."""
    real = Path.replace

    def replace(source, target):
        if held in (source, target):
            raise PermissionError(13, "in use")
        return real(source, target)

    monkeypatch.setattr(Path, "replace", replace)
    monkeypatch.setattr(atomic, "_PAUSES", ())


def test_untouched_files_are_replaced_or_removed_in_silence(capsys):
    for words in (["report=true"], ["report=true", "seed=2"]):
        assert run("out=run", *words) == 0
        assert contents().keys() == RUN
    assert run("hydra.run.dir=run", "report=true", "cycle_time=1") == 3
    assert contents().keys() == {"result.json", "report.html"}
    assert run("out=run") == 0
    assert contents().keys() == {"result.json"}
    assert "kept" not in capsys.readouterr().err


@pytest.mark.parametrize("name", sorted(RUN))
def test_each_changed_file_is_kept_under_a_name_of_its_own(name, capsys):
    result, path = alb.Result(**vars(sample("hierarchical"))), Path("run", name)
    result.save("run")
    for edit in (b"first", b"second"):
        path.write_bytes(edit)
        result.save("run")
    copies = [path.with_stem(f"{path.stem}.kept-{number}") for number in (1, 2)]
    assert [copy.read_bytes() for copy in copies] == [b"first", b"second"]
    assert contents().keys() == RUN | {copy.name for copy in copies}
    assert f"{path} was changed after alb wrote it, so it is kept as {copies[1]}" in capsys.readouterr().err


def test_a_releases_files_have_no_checksums_and_are_kept_once():
    shutil.copytree(ROOT / "tests" / "first_release" / "hierarchical", "run")
    old = contents()
    for seed in (1, 2):
        run("out=run", f"seed={seed}")
    new = contents()
    assert new.pop("result.json") != old["result.json"]
    assert new == {"plan.kept-1.xlsx": old["plan.xlsx"], "result.kept-1.json": old["result.json"]}


def test_damaged_checksums_prove_nothing():
    replace_files(Path("run"), {"a.txt": b"old"})
    Path("run", CHECKSUMS).write_text("[")
    replace_files(Path("run"), {"a.txt": b"new"})
    assert contents() == {"a.txt": b"new", "a.kept-1.txt": b"old"}


def test_a_workbook_that_is_held_open_costs_neither_run(monkeypatch, capsys):
    run("out=run", "report=true")
    before = contents()
    hold_open(monkeypatch, Path("run/plan.xlsx"))
    assert run("out=run", "report=true", "seed=2") == 2
    (beside,) = filter(Path.is_dir, Path("run").iterdir())
    assert (alb.load(beside).seed, contents(beside).keys()) == (2, RUN)
    assert str(beside) in capsys.readouterr().err
    with pytest.raises(alb.InputError, match="open in another program"):
        dataclasses.replace(alb.load(beside), seed=3).save("run")
    assert contents() == before


def test_ctrl_c_while_writing_leaves_the_folder_as_it_was(monkeypatch):
    replace_files(Path("run"), {"a": b"old", "c": b"old"})

    def write(path, content):
        if path.name == "c":
            raise KeyboardInterrupt
        path.write_bytes(content)

    monkeypatch.setattr(outputs, "write_atomically", write)
    with pytest.raises(KeyboardInterrupt):
        replace_files(Path("run"), dict.fromkeys("abc", b"new"))
    assert contents() == {"a": b"old", "c": b"old"}


def test_a_resumed_sweep_keeps_an_edit_to_an_interrupted_jobs_plan_and_drops_the_rest():
    words = ["-m", "out=sweep", "algo.trouble=interrupt1"]
    assert run(*words, "report=true") == 130
    (folder,) = Path("sweep").glob("cuts_*")
    (folder / "plan.csv").write_bytes(b"mine")
    Path("release").touch()
    assert run(*words) == 0
    assert contents(folder).keys() == {"result.json", "outcome.json", "plan.kept-1.csv"}
