"""What the words in cells say. words.toml has them, in the languages of manufacturing countries."""

import re
import tomllib
import unicodedata
from pathlib import Path

_WORDS = tomllib.loads(Path(__file__).with_name("words.toml").read_text(encoding="utf-8"))


def word_set(text: str) -> frozenset[str]:
    return frozenset(text.split())


def known(section: str, kind: str) -> frozenset[str]:
    return word_set(_WORDS[section][kind])


def other_headers(header: str) -> str:
    """A pattern for the folded titles that mean this standard header too. It is empty if there are none."""
    return str(_WORDS["columns"].get(header, ""))


def any_of(section: str, kind: str) -> str:
    return f"(?:{'|'.join(_WORDS[section][kind].split())})"


def folded(text: str) -> list[str]:
    """The words, without case or accents."""
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z0-9])", " ", text).replace("#", " no ")
    if not spaced.isascii():
        bare = (sign for sign in unicodedata.normalize("NFKD", spaced) if not unicodedata.combining(sign))
        spaced = unicodedata.normalize("NFC", "".join(bare))
    return re.findall(r"[^\W_]+", spaced.casefold())


AND, _TICKS, _NO_TICKS = (known("cells", kind) for kind in ("and", "ticks", "no_ticks"))
NOT_NONE = re.compile(r"\W*|tb[adc]|unknown|same|ditto|.*\b(all|previous|above|prior|any)\b.*", re.IGNORECASE)
"""What may stand in place of a list and yet does not say that there is nothing to list."""

_NONE = known("cells", "none") | {"", "không có", "tidak ada", "कोई नहीं", "لا يوجد"}
_FIGURES, _FIGURE_FILLER = known("rows", "figures"), known("rows", "beside_figures")
_TOTAL_WITHIN = re.compile(rf"(^| )(sub)?{any_of('rows', 'total')}( |$)")
_TOTAL_ALONE = re.compile(
    rf"((grand|sub|line|zwischen|sous|station \w+) ?)?{any_of('rows', 'total')}"
    r"( (time|times|work|content|sam|smv|tasks?|of|all|s|sec|min|general|station|\d+))*"
)
_WORK = re.compile(rf"(re|un|dis|de|pre|over|top|bar|edge)?{any_of('rows', 'verbs')}(e|y|.?ing|[ae]?t?ion)?|qc|qa")


def names_work(label: str) -> bool:
    """Whether a row's label has a verb of the shop floor, and nothing of a total or a figure."""
    words = folded(label[:100])
    is_figure = figure_share(label) > 0.6 or mentions_total(label) or "per" in words
    return any(map(_WORK.fullmatch, words)) and not is_figure


def is_none(cell: str) -> bool:
    return cell.lower().strip("-–—−―－_()[]（） ") in _NONE


def is_ticked(cell: str) -> bool:
    return cell.lower() in _TICKS


def is_mark(cell: str) -> bool:
    """Whether it can stand in a matrix. -1 mirrors a 1 on the other side of the diagonal."""
    return is_none(cell) or is_ticked(cell) or cell.lower() in _NO_TICKS


def is_total(label: str) -> bool:
    return label == "∑" or (len(label) < 60 and bool(_TOTAL_ALONE.fullmatch(" ".join(folded(label)))))


def mentions_total(label: str) -> bool:
    return label == "∑" or (len(label) < 60 and bool(_TOTAL_WITHIN.search(" ".join(folded(label)))))


def figure_share(label: str) -> float:
    """How much of a row's label speaks of the whole line, as 'Daily output' does, and not of a piece of work."""
    words = [word for word in folded(label[:100]) if not word.isdecimal()]
    if not _FIGURES.intersection(words):
        return 0
    return sum(word in _FIGURES or word in _FIGURE_FILLER for word in words) / len(words)
