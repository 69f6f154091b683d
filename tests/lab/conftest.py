import pytest

from alb.io import sources


@pytest.fixture(autouse=True)
def own_folder(tmp_path, monkeypatch):
    """Each test has a working directory, and so a store, of its own."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.delenv("MLFLOW_TRACKING_URI", raising=False)
    monkeypatch.delenv("MLFLOW_EXPERIMENT_NAME", raising=False)


@pytest.fixture
def real_figures():
    """Ask for this to have the figures rendered."""


@pytest.fixture(autouse=True)
def blank_figures(request, monkeypatch):
    """Drawing is most of what a comparison or a study costs. A comparison's figures are built, but not rendered."""
    if "real_figures" not in request.fixturenames:
        monkeypatch.setattr("matplotlib.figure.Figure.savefig", lambda *_, **__: None)
        monkeypatch.setattr("alb.lab.plots.run_plot", lambda _: b"")
        monkeypatch.setattr("alb.lab.tuning.findings.Findings._draw", lambda *_: None)


_tables = {}


@pytest.fixture(autouse=True)
def built_in_tables_read_once(monkeypatch):
    """A study reads its table anew for each run, which takes longer than the toy algorithm does."""
    read = sources.read_table

    def remembered(path, *settings):
        if path.parent != sources.CASES:
            return read(path, *settings)
        if (key := repr([path, settings])) not in _tables:
            _tables[key] = read(path, *settings)
        return _tables[key]

    monkeypatch.setattr(sources, "read_table", remembered)
