"""Measurements that do not go through a sweep, kept so that a stopped benchmark goes on from where it was."""

import hashlib
import json
from collections.abc import Callable
from pathlib import Path
from typing import Any

from alb.io.atomic import write_atomically


def measured(folder: str, key: Any, measure: Callable[[], dict[str, Any]]) -> dict[str, Any]:
    """The key must hold all that the measurement depends on, the version of the code included."""
    path = Path(folder, hashlib.sha256(json.dumps(key).encode()).hexdigest()[:16] + ".json")
    if not path.exists():
        path.parent.mkdir(exist_ok=True)
        write_atomically(path, json.dumps({"key": key, **measure()}))
    return dict(json.loads(path.read_text()))
