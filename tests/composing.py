"""Hydra takes 70 ms to compose a config, and the tests ask for the same few many hundreds of times."""

import io
import pickle
from pathlib import Path

from hydra._internal.config_loader_impl import ConfigLoaderImpl
from omegaconf import OmegaConf

from alb.core.paths import CONF


def remember_compositions():
    """Parsing and merging are done once for each content of the files. Overrides are still applied each time."""
    load, merge, kept = OmegaConf.load, ConfigLoaderImpl._compose_config_from_defaults_list, {}

    def copy_of(key, make):
        if key not in kept:
            kept[key] = pickle.dumps(make())
        return pickle.loads(kept[key])

    def loaded(file):
        text = file.read() if hasattr(file, "read") else Path(file).read_text(encoding="utf-8")
        return copy_of(text, lambda: load(io.StringIO(text)))

    def merged(loader, defaults, repo):
        folders = [Path(source.path) for source in repo.get_sources() if source.scheme() == "file"]
        files = [(folder / f"{each.config_path}.yaml") for folder in folders if folder != CONF for each in defaults]
        contents = [path.is_file() and path.read_bytes() for path in files]
        return copy_of(repr([defaults, contents]), lambda: merge(loader, defaults, repo))

    OmegaConf.load = staticmethod(loaded)
    ConfigLoaderImpl._compose_config_from_defaults_list = merged
