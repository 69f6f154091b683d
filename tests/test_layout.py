"""The package's imports point one way, and its contracts load no compiler and no solver."""

import ast
import subprocess
import sys
from graphlib import CycleError, TopologicalSorter
from importlib.util import resolve_name

import pytest

from tests.support import ROOT

LAYERS = (
    "core",
    "kernels",
    "rules",
    "solvers",
    "line",
    "problems",
    "algorithms",
    "io",
    "report",
    "editor",
    "lab",
    "cli",
)
HEAVY = ("numba", "llvmlite", "pyscipopt", "ortools")
NUMBA_PRIVATE = ("numba.core.caching", "numba.core.codegen", "numba.core.compiler", "numba.core.serialize")


def sources():
    paths = (ROOT / "alb").rglob("*.py")
    return {".".join(path.relative_to(ROOT).with_suffix("").parts): path.read_text(encoding="utf-8") for path in paths}


def import_graph(files):
    """Every import, wherever it stands: in a function, under TYPE_CHECKING, or as a text such as `deferred` takes."""
    modules = {name.removesuffix(".__init__") for name in files}
    graph = {}
    for name, source in files.items():
        found = set()
        for node in ast.walk(ast.parse(source)):
            if isinstance(node, ast.Import):
                found |= {alias.name for alias in node.names}
            elif isinstance(node, ast.ImportFrom):
                base = resolve_name("." * node.level + (node.module or ""), name.rpartition(".")[0])
                found |= {f"{base}.{each.name}" if f"{base}.{each.name}" in modules else base for each in node.names}
            elif isinstance(node, ast.Constant) and node.value in modules and "." in node.value:
                found.add(node.value)
        graph[name.removesuffix(".__init__")] = found
    return graph


@pytest.fixture(scope="module")
def graph():
    return import_graph(sources())


def test_no_module_imports_itself_by_any_way(graph):
    assert len(list(TopologicalSorter(graph).static_order())) > 200


@pytest.mark.parametrize(
    "way_back",
    [
        "import alb.one",
        "def later():\n    from alb.one import name",
        "if TYPE_CHECKING:\n    from . import one",
        "later = deferred('alb.one', 'name')",
    ],
)
def test_a_circle_is_seen_however_it_is_closed(way_back):
    with pytest.raises(CycleError):
        TopologicalSorter(import_graph({"alb.one": "from alb.other import name", "alb.other": way_back})).prepare()


def test_a_layer_imports_only_from_those_below_it(graph):
    rank = {f"alb.{layer}": place for place, layer in enumerate(LAYERS)}

    def layer(module):
        return rank.get(".".join(module.split(".")[:2]))

    pairs = [(one, other) for one in graph for other in graph[one] if None not in (layer(one), layer(other))]
    assert [(one, other) for one, other in pairs if layer(one) < layer(other)] == []


def test_core_holds_no_numba_and_no_scip(graph):
    imported = {other for one in graph if one.startswith("alb.core") for other in graph[one]}
    assert [name for name in imported if name.split(".")[0] in HEAVY] == []
    assert [name for name in imported if name.split(".")[0] == "alb" and not name.startswith("alb.core.")] == []


@pytest.mark.parametrize(
    ("private", "home"), [("hydra._internal", "alb.cli.composing"), (NUMBA_PRIVATE, "alb.kernels.jit")]
)
def test_one_module_imports_a_librarys_private_parts(private, home, graph):
    assert [one for one in graph if any(other.startswith(private) for other in graph[one])] == [home]


def test_reading_a_line_loads_neither():
    script = (
        f"import alb, sys; alb.read('case1', apart=[[1, 2]]); print([name for name in {HEAVY} if name in sys.modules])"
    )
    done = subprocess.run([sys.executable, "-c", script], cwd=ROOT, capture_output=True, text=True, check=True)
    assert done.stdout.strip() == "[]"


@pytest.mark.parametrize("kind", ["conveyor", "helpers", "uline"])
def test_each_problem_has_the_same_files_and_its_instance_knows_no_solver(kind, graph):
    package = f"alb.problems.{kind}"
    names = ("instance", "check", "encodings", "mip", "auto", "view", "generator")
    assert {f"{package}.{name}" for name in names} <= set(graph)
    assert not [name for name in graph[f"{package}.instance"] if name.startswith(("alb.kernels", "alb.solvers"))]


def test_the_model_of_a_line_knows_no_solver(graph):
    own = [name for name in graph if name.startswith("alb.line.") and not name.startswith("alb.line.solvers")]
    users = {name for name in own for other in graph[name] if other.startswith(("alb.kernels", "alb.line.solvers"))}
    assert users == {"alb.line.problems"}
