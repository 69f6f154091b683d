"""Installs the committed project from a wheel and from a git URL, and runs the main job in an empty folder.

`python -m scripts.check_install` needs git and uv, and fetches the dependencies.
"""

import json
import os
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
# With these set, the job could import the checkout or track elsewhere.
_HIDDEN = ("PYTHONPATH", "MLFLOW_TRACKING_URI", "VIRTUAL_ENV")


def run(*command: str | Path, folder: Path) -> str:
    environment = {key: value for key, value in os.environ.items() if key not in _HIDDEN}
    done = subprocess.run(command, cwd=folder, env=environment, text=True, capture_output=True, check=False)
    if done.returncode:
        sys.exit(f"{' '.join(map(str, command))} ended with {done.returncode}:\n{done.stdout}{done.stderr}")
    return done.stdout


def check(uv: str, source: str, folder: Path) -> None:
    venv, empty = folder / "venv", folder / "empty"
    empty.mkdir(parents=True)
    run(uv, "venv", "--python", sys.executable, venv, folder=folder)
    run(uv, "pip", "install", "--python", venv / "bin" / "python", source, folder=folder)
    package = Path(run(venv / "bin" / "python", "-c", "import alb; print(alb.__file__)", folder=empty).strip())
    if not package.resolve().is_relative_to(venv.resolve()):
        sys.exit(f"{source}: the package was imported from {package}")
    run(venv / "bin" / "alb", "algo=nsga2", "case=case4", folder=empty)
    (result,) = empty.glob("outputs/*/result.json")
    run(venv / "bin" / "alb", "check", result, folder=empty)
    if not (result.with_name("report.html").is_file() and any(empty.rglob("*.db"))):
        sys.exit(f"{source}: the run left no report or no tracking store")
    print(f"{source}: {len(json.loads(result.read_bytes())['solutions'])} checked plans, reported and tracked")


def main() -> None:
    uv = shutil.which("uv", path=Path(sys.executable).parent) or shutil.which("uv")
    if uv is None:
        sys.exit("uv is missing; `make setup` installs it")
    with tempfile.TemporaryDirectory() as name:
        scratch = Path(name)
        clone = scratch / "clone"
        run("git", "clone", "--quiet", ROOT, clone, folder=scratch)
        run(uv, "build", "--wheel", "--out-dir", scratch / "dist", clone, folder=scratch)
        (wheel,) = (scratch / "dist").glob("*.whl")
        check(uv, str(wheel), scratch / "wheel")
        check(uv, f"git+{clone.as_uri()}", scratch / "git")


if __name__ == "__main__":
    main()
