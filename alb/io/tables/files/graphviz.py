"""The edges of a Graphviz file, as a grid of two columns."""

import re
from collections.abc import Iterator

from alb.core.errors import InputError
from alb.io.tables.grid import Grid, check_extent, tidy

_COMMENT = r"//[^\n]*+|/\*(?:[^*]|\*(?!/))*+(?:\*/)?|^#[^\n]*+"
_QUOTED = r'"(?:[^"\\]|\\.)*+"?'
_START = re.compile(rf"(?:\s|{_COMMENT})*+(strict\s+)?(di)?graph\s*+(?:{_QUOTED}|[^\s{{]*+)\s*\{{", re.I | re.M)
_TOKEN = re.compile(
    rf"{_COMMENT}|(?P<token>{_QUOTED}|\[(?:{_QUOTED}|[^\]\"])*+\]?|->|--|[{{}};,=:]|(?:[^\s{{}}\[\];,=:\"-]|-(?![>-]))+)",
    re.MULTILINE | re.DOTALL,
)
_LABEL = re.compile(rf"\blabel\s*=\s*({_QUOTED}|[\w.]+)")
_KEYWORDS = ("node", "edge", "graph")


def is_graphviz(text: str) -> bool:
    return bool(_START.match(text))


def read_graphviz(text: str) -> Grid:
    start = _START.match(text)
    assert start is not None
    edges: list[tuple[str, str]] = []
    labels: dict[str, str] = {}
    tokens = (match["token"] for match in _TOKEN.finditer(text, start.end()) if match["token"])
    _statements(tokens, edges, labels, 0)
    header = ["from", "to"] if start[2] else []
    return Grid([header, *map(list, edges)], "Graphviz", aliases=labels)


def _statements(tokens: Iterator[str], edges: list[tuple[str, str]], labels: dict[str, str], depth: int) -> list[str]:
    """Reads up to the closing brace, and gives the nodes in between, which an arrow takes as a group."""
    if depth > 50:
        raise InputError("its subgraphs are nested too deeply")
    nodes: list[str] = []
    tails: list[str] = []
    last: list[str] = []
    joined, first_edge = "", len(edges)
    for token in tokens:
        if token == "}":
            return nodes
        if token in ("->", "--"):
            tails, joined = last, "->"
        elif token == ",":
            joined = ","
        elif token in ("=", ":"):  # the value of a setting, or a node's port
            next(tokens, None)
            del nodes[len(nodes) - (token == "=") :]
        elif token[0] == "[":
            _apply(token, last, edges, first_edge, labels)
        elif token != ";":
            while token.lower() == "subgraph" or (joined == "subgraph" and token != "{"):
                token, joined = next(tokens, "{"), joined if joined == "->" else "subgraph"
            if joined not in ("->", ","):
                tails, first_edge = [], len(edges)
            group = _statements(tokens, edges, labels, depth + 1) if token == "{" else [_name(token)]
            check_extent(len(edges) + len(tails) * len(group), 2)
            edges += [(tail, head) for tail in tails for head in group]
            last, joined = [*last, *group] if joined == "," else group, ""
            nodes += group if token.lower() not in _KEYWORDS else []
    raise InputError("a closing brace is missing, so the file may be cut short")


def _apply(attributes: str, nodes: list[str], edges: list[tuple[str, str]], first: int, labels: dict[str, str]) -> None:
    if re.search(r'\bdir\s*=\s*"?back', attributes):
        raise InputError("it has dir=back, so its arrows are drawn against their direction; write them as they run")
    if len(edges) > first and re.search(r'\bstyle\s*=\s*"?invis', attributes):
        del edges[first:]  # they only steer the drawing
    elif len(edges) == first and len(nodes) == 1 and (label := _LABEL.search(attributes)):
        labels[nodes[0]] = re.split(r"\\[nlr]|\n| \(", _name(label[1]))[0].strip()


def _name(token: str) -> str:
    return tidy(token[1:-1].replace('\\"', '"') if token[0] == '"' else token)
