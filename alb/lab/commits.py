"""The git commits of a run's code. A commit says where to look; the code's hash says what ran."""

import json
import subprocess
from contextlib import suppress
from importlib.metadata import PackageNotFoundError, distribution
from pathlib import Path

from alb.algorithms.provenance import Code
from alb.core.paths import PACKAGE


def commit_tags(code: Code) -> dict[str, str]:
    """MLflow's own tag has the commit of the user's files, else of the working folder, else of alb."""
    ours = _head(PACKAGE.parent) if (PACKAGE.parent / ".git").exists() else _installed_commit()
    folders = dict.fromkeys([*(source.path.parent for source in code.sources.values()), Path.cwd()])
    tags = {"alb.commit": ours, "mlflow.source.git.commit": next(filter(None, map(_head, folders)), ours)}
    return {name: commit for name, commit in tags.items() if commit}


def _head(folder: Path) -> str:
    with suppress(OSError, subprocess.SubprocessError):
        command = ["git", "rev-parse", "--verify", "HEAD"]
        return subprocess.run(command, cwd=folder, capture_output=True, text=True, timeout=10).stdout.strip()
    return ""


def _installed_commit() -> str:
    """pip notes it when it installs from a repository."""
    with suppress(PackageNotFoundError, KeyError, ValueError):
        return json.loads(distribution("alb").read_text("direct_url.json") or "")["vcs_info"]["commit_id"]
    return ""
