import pytest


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
    """Figures are built, but their files stay empty: rendering is most of what a comparison or a study costs."""
    if "real_figures" not in request.fixturenames:
        monkeypatch.setattr("matplotlib.figure.Figure.savefig", lambda *_, **__: None)
