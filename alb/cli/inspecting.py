"""Hydra's flags that show something and run nothing: --cfg, --info, --hydra-help and tab completion."""

import argparse
from typing import Any, NoReturn

import yaml
from omegaconf import OmegaConf

from alb.cli import status
from alb.cli.composing import Composer, as_plain, composing
from alb.cli.config import overrides_from
from alb.cli.hydra_settings import HELP
from alb.cli.options import only_shows
from alb.core.errors import InputError, unknown_name
from alb.report.terminal import say

_PARTS = ("job", "hydra", "all")
_INFOS = ("all", "config", "defaults", "defaults-tree", "plugins", "searchpath")


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise InputError(message)


def main(arguments: list[str]) -> int:
    flags, words = _flags(arguments)
    if flags.hydra_help:
        say(HELP)
    elif flags.shell_completion:
        from alb.cli.completion import complete

        complete(words)
    elif {"-m", "--multirun"} & set(words):
        raise InputError("--cfg and --info show the settings of one job; leave out -m, and give each key one value")
    elif (flags.cfg is None) == (flags.info is None) or (flags.info and (flags.resolve or flags.package)):
        raise InputError("give either --info, or --cfg; --resolve and --package go with --cfg")
    else:
        with composing():
            composer = Composer(overrides := overrides_from(words))
            config = composer.compose(overrides)
            if flags.info:
                composer.show_info(flags.info, overrides)
            else:
                say(yaml.safe_dump(_shown(config, flags, overrides), sort_keys=False).removesuffix("...\n").rstrip())
    return status.OK


def _flags(arguments: list[str]) -> tuple[argparse.Namespace, list[str]]:
    parser, own, words = _Parser(add_help=False, allow_abbrev=False), list[str](), list[str]()
    parser.add_argument("--cfg", "-c", nargs="?", const="job", choices=_PARTS)
    parser.add_argument("--info", "-i", nargs="?", const="all", choices=_INFOS)
    parser.add_argument("--package", "-p")
    for names in (["--resolve"], ["--hydra-help"], ["--shell-completion", "-sc"]):
        parser.add_argument(*names, action="store_true")
    values = {"--cfg": _PARTS, "-c": _PARTS, "--info": _INFOS, "-i": _INFOS}
    # Only a flag's own value follows it: in `--cfg line.csv`, the file is the case.
    for before, word in zip(["", *arguments], arguments, strict=False):
        is_own = only_shows(word) or word in values.get(before, ()) or before in ("--package", "-p")
        (own if is_own else words).append(word)
    return parser.parse_args(own), words


def _shown(config: Any, flags: argparse.Namespace, overrides: list[str]) -> Any:
    """The job's part is always resolved. Hydra's holds values that exist only once a job runs."""
    shown: Any = {}
    if flags.cfg != "job":
        hydra: Any = (
            _resolved(config.hydra) if flags.resolve else OmegaConf.to_container(config.hydra, enum_to_str=True)
        )
        shown["hydra"] = {key: value for key, value in hydra.items() if key not in ("help", "hydra_help")}
    if flags.cfg != "hydra":
        shown |= as_plain(config, config.hydra.runtime.choices["algo"], overrides)
    for key in flags.package.split(".") if flags.package not in (None, "_global_") else ():
        if not isinstance(shown, dict) or key not in shown:
            raise unknown_name("package", key, shown if isinstance(shown, dict) else ())
        shown = shown[key]
    return shown


def _resolved(node: Any) -> dict[str, Any]:
    plain: Any = OmegaConf.to_container(node, enum_to_str=True)
    for key in plain:
        if OmegaConf.is_interpolation(node, key):
            plain[key] = (
                OmegaConf.select(node, key, default=plain[key], throw_on_resolution_failure=False) or plain[key]
            )
        elif isinstance(plain[key], dict):
            plain[key] = _resolved(node[key])
    return plain
