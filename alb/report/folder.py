"""Replaces the files in a folder of outputs, without ever destroying one that a person may have changed."""

import hashlib
import itertools
import json
from collections.abc import Iterable, Mapping
from contextlib import suppress
from pathlib import Path

from alb.core.errors import InputError
from alb.io.atomic import move, write_atomically, writing_to
from alb.report.terminal import warn

CHECKSUMS = ".alb-checksums.json"
"""Of the files that alb has written into the folder. One that is not listed there counts as the user's."""


def replace_files(folder: Path, files: Mapping[str, bytes], outdated: Iterable[str] = ()) -> None:
    """Write the files and take away the `outdated` ones. If any of that fails, the folder stays as it was."""
    names, before = list(dict.fromkeys([*files, *outdated])), checksums_in(folder)
    new = {name: _checksum(content) for name, content in files.items()}
    others = {name: checksum for name, checksum in before.items() if name not in names}
    aside: dict[str, Path] = {}
    written: list[Path] = []
    with writing_to(folder):
        folder.mkdir(parents=True, exist_ok=True)
        try:
            for name in names:
                if (folder / name).exists():
                    aside[name] = _set_aside(folder / name)
            for name, content in files.items():
                write_atomically(folder / name, content)
                written.append(folder / name)
            write_atomically(folder / CHECKSUMS, json.dumps(others | new, indent=1))
        except BaseException:
            for path in written:
                path.unlink()
            for name, path in aside.items():
                move(path, folder / name)
            raise
    for name, path in aside.items():
        if not _remove_if_among(path, {before.get(name), new.get(name)}):
            reason = "was changed after alb wrote it" if name in before else "may hold your changes"
            warn(f"{folder / name} {reason}, so it is kept as {path}")


def checksums_in(folder: Path) -> dict[str, str]:
    try:
        return {str(name): str(checksum) for name, checksum in json.loads((folder / CHECKSUMS).read_bytes()).items()}
    except (OSError, ValueError, AttributeError):
        return {}


def _set_aside(path: Path) -> Path:
    kept = _reserve_beside(path)
    try:
        move(path, kept)
    except OSError as error:
        kept.unlink()
        raise InputError(f"{path} cannot be replaced: {error.strerror}. Is it open in another program?") from None
    return kept


def _reserve_beside(path: Path) -> Path:
    """Creating the file claims its name, also against another process."""
    numbers = itertools.count(1)
    while True:
        kept = path.with_stem(f"{path.stem}.kept-{next(numbers)}")
        with suppress(FileExistsError):
            kept.touch(exist_ok=False)
            return kept


def _remove_if_among(path: Path, checksums: set[str | None]) -> bool:
    with suppress(OSError):
        if _checksum(path.read_bytes()) in checksums:
            path.unlink()
            return True
    return False


def _checksum(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()
