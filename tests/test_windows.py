"""Where Windows differs, it is imitated here."""

import subprocess
import sys
from pathlib import Path

import pytest

from alb.io import atomic
from alb.io.doubts import as_command


def test_a_file_that_is_open_elsewhere_for_a_moment_is_still_replaced(tmp_path, monkeypatch):
    real, refusals = Path.replace, iter([True, True])

    def replace(draft, path):
        if next(refusals, False):
            raise PermissionError(13, "in use")
        return real(draft, path)

    monkeypatch.setattr(Path, "replace", replace)
    atomic.write_atomically(tmp_path / "a", "new")
    refusals = iter([True] * 100)
    monkeypatch.setattr(atomic, "_PAUSES", (0,))
    with pytest.raises(PermissionError):
        atomic.write_atomically(tmp_path / "a", "newer")
    assert [(path.name, path.read_text()) for path in tmp_path.iterdir()] == [("a", "new")]


def test_a_worker_ends_with_its_parent_though_getppid_never_changes():
    with subprocess.Popen([sys.executable, "-c", "input()"], stdin=subprocess.PIPE) as parent:
        script = (
            f"import os, time; os.getppid = lambda: {parent.pid}; from alb.lab.processes import end_with; "
            f"end_with({parent.pid}); print(flush=True); time.sleep(60)"
        )
        with subprocess.Popen([sys.executable, "-c", script], stdout=subprocess.PIPE) as worker:
            worker.stdout.readline()
            assert worker.poll() is None
            parent.kill()
            assert worker.wait() == 1


@pytest.mark.parametrize(
    ("word", "written"),
    [
        ("my runs", '"my runs"'),
        ("a$b!&c", '"a$b!&c"'),
        ("\\\\server\\share\\", '"\\\\server\\share\\\\"'),
        ('say "x"', '"say \\"x\\""'),
    ],
)
def test_hints_for_cmd_exe_have_no_single_quotes(word, written, monkeypatch):
    monkeypatch.setattr(sys, "platform", "win32")
    assert as_command(["alb", word]) == f"alb {written}"
