"""The cache of compiled code, on kernels of a few lines. Each run imports them anew."""

import importlib
import inspect
import os
import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np
import pytest
from numba.core.errors import NumbaError

from alb.kernels import cache as kernel_cache
from alb.kernels import jit
from alb.kernels.digest import Digest
from alb.kernels.jit import bare_kernel, inline, kernel
from tests.support import run_alb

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


@pytest.fixture
def run(tmp_path, monkeypatch):
    for name, content in FILES.items():
        (tmp_path / name).write_text(content)
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.setattr(sys, "dont_write_bytecode", True)  # Python would miss an edit within the same second
    monkeypatch.setattr(kernel_cache, "FOLDER", tmp_path / "cache")
    monkeypatch.setattr(kernel_cache, "_USUAL", tmp_path / "home")
    monkeypatch.setattr(kernel_cache, "writable_folder", kernel_cache.writable_folder.__wrapped__)

    def value_and_hits(before=lambda: None):
        try:
            whole, pair = importlib.import_module("whole").whole, importlib.import_module("shapes").Pair
            before()
            return whole(pair(10, 20)), len(whole.stats.cache_hits)
        finally:
            for name in FILES:
                sys.modules.pop(name.removesuffix(".py"), None)

    return value_and_hits


def refuse(*_, **__):
    """Tests may run as root, whom no permission stops."""
    raise PermissionError(13, "refused")


def test_it_follows_constants_and_fields_in_modules_without_kernels(run, tmp_path):
    assert (run(), run()) == ((22, 0), (22, 1))
    (tmp_path / "limits.py").write_text("STEP = 5\n")
    assert run() == (30, 0)
    (tmp_path / "others.py").write_text("FACTOR = 3\n")
    assert run() == (45, 0)
    (tmp_path / "shapes.py").write_text(FILES["shapes.py"].replace("first: int\n    second", "second: int\n    first"))
    assert run() == (75, 0)


def test_an_edit_that_python_has_not_loaded_gets_no_old_machine_code(run, tmp_path):
    assert run(lambda: (tmp_path / "limits.py").write_text("STEP = 5\n")) == (22, 0)
    assert run() == (30, 0)


def test_code_that_a_kernel_does_not_use_may_change(run, tmp_path):
    run()
    (tmp_path / "limits.py").write_text("STEP = 1\nUNUSED = 2\n")
    assert run() == (22, 1)


@pytest.mark.parametrize("damage", [lambda data: data[:20], lambda data: data[:2000] + b"\xff" * 50 + data[2050:]])
def test_a_damaged_file_is_compiled_again_once(run, tmp_path, damage):
    run()
    (path,) = (tmp_path / "cache").iterdir()
    path.write_bytes(damage(path.read_bytes()))
    assert (run(), run()) == ((22, 0), (22, 1))


def test_a_read_only_cache_is_used_and_is_never_stale(run, tmp_path, monkeypatch):
    run()
    monkeypatch.setattr(tempfile, "TemporaryFile", refuse)
    assert run() == (22, 1)
    (tmp_path / "limits.py").write_text("STEP = 5\n")
    with pytest.warns(UserWarning, match="every run compiles anew"):
        assert run() == (30, 0)
    assert len(list(tmp_path.rglob("*.nbc"))) == 1


def test_a_file_that_windows_holds_back_is_a_miss(run, monkeypatch):
    run()
    monkeypatch.setattr(Path, "read_bytes", refuse)
    monkeypatch.setattr(Path, "write_bytes", refuse)
    assert run() == (22, 0)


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
    assert run(lambda: sys.modules["pieces"].step(10)) == (90, 0)
    script = "from shapes import Pair; from whole import whole; print(whole(Pair(10, 20)), len(whole.stats.cache_hits))"
    environment = {**os.environ, "NUMBA_CACHE_DIR": str(tmp_path / "cache")}
    printed = subprocess.check_output([sys.executable, "-c", script], cwd=tmp_path, env=environment, text=True)
    assert printed.split() == ["90", "1"]


@pytest.mark.parametrize(
    "kind", [jit._KernelLibrary, jit._PieceLibrary, jit._KernelCompiler], ids=lambda kind: kind.__name__
)
def test_numba_still_calls_each_method_that_we_override(kind, monkeypatch):
    """If it renamed one, kernels would still work, and only compile more slowly."""
    methods, called = {name: each for name, each in vars(kind).items() if inspect.isfunction(each)}, set()

    def noting(name):
        return lambda *arguments: called.add(name) or methods[name](*arguments)

    for name in methods:
        monkeypatch.setattr(kind, name, noting(name))
    step = inline(lambda x: x + 1)
    assert kernel(lambda x: step(x))(1) == 2
    assert called == set(methods)


def test_a_bare_kernel_has_no_reference_counts_and_so_can_make_no_array():
    with pytest.raises((NumbaError, RuntimeError), match="NRT"):
        bare_kernel(lambda size: np.zeros(size))(1)
