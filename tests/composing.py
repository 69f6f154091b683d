"""Hydra takes 70 ms to compose a config, and the tests ask for the same few many hundreds of times."""

import io
import pickle
from pathlib import Path

from hydra._internal.config_loader_impl import ConfigLoaderImpl
from omegaconf import OmegaConf

from alb.core.paths import CONF

_kept = {}


def remember_compositions():
    """Each step is done once for the same files and arguments, and its callers get copies."""
    parse, merge = OmegaConf.load, ConfigLoaderImpl._compose_config_from_defaults_list
    compose = ConfigLoaderImpl.load_configuration

    def parsed(file):
        text = file.read() if hasattr(file, "read") else Path(file).read_text(encoding="utf-8")
        return _copy_of(text, lambda: parse(io.StringIO(text)))

    def merged(loader, defaults, repo):
        return _copy_of([defaults, _own_files(repo)], lambda: merge(loader, defaults, repo))

    def composed(loader, *arguments, **options):
        key = [arguments, options, _own_files(loader)]
        if "hydra" in repr(key):  # its own settings can reach other folders, and the environment
            return compose(loader, *arguments, **options)
        return _copy_of(key, lambda: compose(loader, *arguments, **options))

    OmegaConf.load = staticmethod(parsed)
    ConfigLoaderImpl._compose_config_from_defaults_list = merged
    ConfigLoaderImpl.load_configuration = composed


def _copy_of(key, make):
    if repr(key) not in _kept:
        _kept[repr(key)] = pickle.dumps(make())
    return pickle.loads(_kept[repr(key)])


def _own_files(holder):
    folders = [Path(each.path) for each in holder.get_sources() if each.scheme() == "file" and each.path != str(CONF)]
    return [{str(path.relative_to(each)): path.read_bytes() for path in each.rglob("*.yaml")} for each in folders]
