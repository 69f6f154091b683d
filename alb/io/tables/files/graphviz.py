"""The edges of a Graphviz file, as a grid of two columns."""

import re

from alb.core.errors import InputError
from alb.io.tables.grid import Grid, tidy

MOST_EDGES = 100_000

_OPENING = re.compile(
    r'(?:\s|//.*+|#.*+|/\*(?s:.*?)\*/)*+(?:strict\s+)?(?:di)?graph\s*+(?:"[^"]*+"|[^\s{]*+)\s*\{', re.I
)
_BETWEEN_GROUPS = re.compile(r"\{([^{}]*+)\}\s*-[->]\s*(?=\{([^{}]*+)\})")
_LAST = "the end of the file"


def is_graphviz(text: str) -> bool:
    return bool(_OPENING.match(text))


def read_graphviz(text: str) -> Grid:
    from pygraphviz import AGraph, DotError

    grouped = sum(len(tails.split()) * len(heads.split()) for tails, heads in _BETWEEN_GROUPS.findall(text))
    if text.count("->") + text.count("--") + grouped > MOST_EDGES:
        raise InputError(f"larger than the limit of {MOST_EDGES:,} edges for a Graphviz file")
    # Graphviz stops without a word where the first graph closes. In a wrapper, a last node shows that it read all.
    wrapped = _OPENING.sub(r'\g<0>charset="utf-8" {', text, count=1) + f'\n"{_LAST}"}}'
    try:
        graph = AGraph().from_string(wrapped)
    except DotError:
        graph = AGraph()
    if _LAST not in graph:
        raise InputError("it is not one whole Graphviz graph. A brace or quote may be unmatched, or the file cut short")
    if any(node.startswith("-") for node in graph):
        raise InputError('Graphviz reads a name such as OP-1 as two nodes; put it in quotes, as in "OP-1"')
    drawn = [edge for edge in graph.edges() if "invis" not in (edge.attr["style"] or "")]  # others steer the layout
    if any(edge.attr["dir"] == "back" for edge in drawn):
        raise InputError("it has dir=back, so its arrows are drawn against their direction; write them as they run")
    labels = {tidy(node): label for node in graph if (label := _first_line(node.attr["label"] or ""))}
    rows = [[tidy(tail), tidy(head)] for tail, head in drawn]
    return Grid([["from", "to"] if graph.directed else [], *rows], "Graphviz", aliases=labels)


def _first_line(label: str) -> str:
    """A time often follows the task's name, on the next line or in brackets. \\N stands for the node's own name."""
    return tidy(re.sub(r"<[^<>]*>|\\N", "", re.split(r"\\[nlr]|\n| \(|(?i:<br)", label)[0]))
