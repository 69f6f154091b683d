"""The cache of compiled code, on kernels of a few lines, each run in a process of its own."""

import os
import subprocess
import sys
import tempfile
from pathlib import Path

import pytest

from alb.kernels import cache as kernel_cache
from alb.kernels.digest import Digest
from alb.kernels.jit import inline, kernel

FILES = {
    "limits.py": "STEP = 1\n",
    "others.py": "FACTOR = 2\n",
    "shapes.py": "from typing import NamedTuple\nclass Pair(NamedTuple):\n    first: int\n    second: int\n",
    "pieces.py": "from alb.kernels.jit import inline\nfrom limits import STEP\n@inline\ndef step(x): return x + STEP\n",
    "whole.py": (
        "import others, pieces\nfrom alb.kernels.jit import bare_kernel\n"
        "@bare_kernel\ndef whole(pair):\n    return pieces.step(pair.first) * others.FACTOR\n"
    ),
}
SCRIPT = "from shapes import Pair; from whole import whole; print(whole(Pair(10, 20)), len(whole.stats.cache_hits))"
# Tests may run as root, whom no permission stops.
READ_ONLY = (
    "import tempfile\ndef refuse(**_): raise PermissionError(13, 'read-only')\ntempfile.TemporaryFile = refuse\n"
)


@pytest.fixture
def run(tmp_path):
    for name, content in FILES.items():
        (tmp_path / name).write_text(content)

    def value_and_hits(before=""):
        environment = {
            **os.environ,
            "NUMBA_CACHE_DIR": str(tmp_path / "cache"),
            "XDG_CACHE_HOME": str(tmp_path / "home"),
        }
        command = [sys.executable, "-B", "-c", before + SCRIPT]
        done = subprocess.run(command, cwd=tmp_path, env=environment, capture_output=True, text=True)
        assert done.returncode == 0, done.stderr
        return tuple(map(int, done.stdout.split()))

    return value_and_hits


def test_it_follows_constants_and_fields_in_modules_without_kernels(run, tmp_path):
    assert (run(), run()) == ((22, 0), (22, 1))
    (tmp_path / "limits.py").write_text("STEP = 5\n")
    assert run() == (30, 0)
    (tmp_path / "others.py").write_text("FACTOR = 3\n")
    assert run() == (45, 0)
    (tmp_path / "shapes.py").write_text(FILES["shapes.py"].replace("first: int\n    second", "second: int\n    first"))
    assert run() == (75, 0)


@pytest.mark.parametrize(
    ("pattern", "damage"),
    [("*.nbi", lambda data: data[:20]), ("*.nbc", lambda data: data[:2000] + b"\xff" * 50 + data[2050:])],
)
def test_a_damaged_file_is_compiled_again_once(run, tmp_path, pattern, damage):
    run()
    (path,) = (tmp_path / "cache").rglob(pattern)
    path.write_bytes(damage(path.read_bytes()))
    assert (run(), run()) == ((22, 0), (22, 1))


def test_a_read_only_cache_is_used_and_is_never_stale(run, tmp_path):
    run()
    assert run(READ_ONLY) == (22, 1)
    (tmp_path / "limits.py").write_text("STEP = 5\n")
    assert run(READ_ONLY) == (30, 0)
    assert len(list(tmp_path.rglob("*.nbc"))) == 1


def test_a_file_that_windows_holds_back_is_a_miss(run):
    held = (
        "from numba.core.caching import IndexDataCacheFile as File\ndef held(*_): raise PermissionError(13, 'in use')\n"
    )
    assert run(held + "File.load = File.save = held\n") == (22, 0)


def test_the_users_cache_stands_in_for_one_that_cannot_be_written(monkeypatch, tmp_path):
    (tmp_path / "file").touch()
    monkeypatch.setattr(kernel_cache, "FOLDER", tmp_path / "file" / "cache")
    monkeypatch.setattr(kernel_cache, "_USUAL", Path(tempfile.mkdtemp(dir=tmp_path)))
    assert kernel_cache.writable_folder.__wrapped__() == kernel_cache._USUAL


def test_a_kernel_without_a_file_compiles():
    cells = {"__name__": "__main__", "kernel": kernel}
    exec("@kernel\ndef twice(x):\n    return 2 * x", cells)
    assert cells["twice"](4) == 8


def test_what_a_piece_closes_over_counts():
    def piece(step):
        return inline(lambda x: x + step)

    first, same, other = (Digest([piece(step)], lambda _: False).text for step in (1, 1, 2))
    assert first == same != other


def test_a_digest_ends_on_values_that_hold_themselves():
    first, second = [1], [2]
    first.append(first)
    second.append(second)
    assert Digest([first], bool).text != Digest([second], bool).text


def test_after_warm_a_run_compiles_nothing(tmp_path, monkeypatch):
    from alb.cli.main import dispatch
    from alb.lab import warming
    from tests.support import run_alb

    monkeypatch.setattr(warming, "_LINES", {"simple": warming._LINES["simple"][2:]})
    assert dispatch(["warm", "jobs=1"]) == 0
    (tmp_path / "line.csv").write_text("task,time,predecessors\na,3\nb,4\nc,5\n")
    done = run_alb("line.csv", "stations=2", "algo=mopso", "algo.generations=2", "track=false", cwd=tmp_path)
    assert (done.returncode, "Compiling" in done.stderr) == (0, False)


def test_a_bare_kernel_that_links_code_with_reference_counts_loads_in_a_new_process(run, tmp_path):
    # Numba compiles a helper once, under the options of its first caller, and then links it into every other.
    (tmp_path / "pieces.py").write_text(
        "import numpy as np\nfrom alb.kernels.jit import kernel\n@kernel\ndef step(x): return np.arange(x).sum()\n"
    )
    assert run("import pieces; pieces.step(10); ") == (90, 0)
    assert run() == (90, 1)
