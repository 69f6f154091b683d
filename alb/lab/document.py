"""A report of notes, tables and figures, written as HTML, Markdown and LaTeX. Users' text stays text in all."""

import base64
import csv
import io
import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from html import escape
from typing import Any

from alb.lab.plots import rendered
from alb.report.terminal import table

_STYLE = """
body { font: 15px/1.45 system-ui, sans-serif; color: #1a1a1a; max-width: 1200px; margin: 2em auto; padding: 0 1em }
h2 { margin-top: 1.8em; border-bottom: 1px solid #ccc }
table { border-collapse: collapse; margin: 1em 0; font-variant-numeric: tabular-nums; font-size: 14px }
caption { text-align: left; color: #555; padding-bottom: .3em; white-space: nowrap }
th, td { padding: .25em .7em; text-align: left; border-bottom: 1px solid #e4e4e4 }
td b { background: #e3f0f9 }
img { max-width: 100% }
.wide { overflow-x: auto }
.warning { background: #fff4d6; border-left: 4px solid #e69f00; padding: .4em .8em }
"""
_LATEX = {"\\": r"\textbackslash{}", "~": r"\textasciitilde{}", "^": r"\textasciicircum{}", "×": r"$\times$"}
_LATEX |= {"<": r"\textless{}", ">": r"\textgreater{}", "|": r"\textbar{}", "[": "{[}", "*": "{*}", "\n": " "}
_LATEX |= {sign: "\\" + sign for sign in "&%$#_{}"}


class Best(str):
    """A cell to be marked."""


@dataclass(frozen=True)
class Grid:
    caption: str
    header: Sequence[str]
    rows: Sequence[Sequence[str]]

    def __str__(self) -> str:
        rows = [[cell + " *" * isinstance(cell, Best) for cell in row] for row in self.rows]
        return f"{self.caption}\n{table(self.header, rows, None)}"

    def html(self) -> str:
        def cell(text: str) -> str:
            return f"<td><b>{escape(text)}</b></td>" if isinstance(text, Best) else f"<td>{escape(text)}</td>"

        head = "".join(f"<th>{escape(name)}</th>" for name in self.header)
        body = "\n".join(f"<tr>{''.join(map(cell, row))}</tr>" for row in self.rows)
        return f'<div class="wide"><table><caption>{escape(self.caption)}</caption><tr>{head}</tr>{body}</table></div>'

    def markdown(self) -> str:
        def line(row: Sequence[str]) -> str:
            cells = (f"**{_markdown(cell)}**" if isinstance(cell, Best) else _markdown(cell) for cell in row)
            return f"| {' | '.join(cells)} |"

        rule = "|" + "---|" * len(self.header)
        return "\n".join([_markdown(self.caption), "", line(self.header), rule, *map(line, self.rows)])

    def latex(self) -> str:
        def line(row: Sequence[str]) -> str:
            cells = (rf"\textbf{{{_latex(cell)}}}" if isinstance(cell, Best) else _latex(cell) for cell in row)
            return " & ".join(cells) + r" \\"

        opening = [r"\begin{table}\centering\small", rf"\caption{{{_latex(self.caption)}}}"]
        opening += [rf"\begin{{tabular}}{{{'l' * len(self.header)}}}", r"\hline", line(self.header), r"\hline"]
        return "\n".join([*opening, *map(line, self.rows), r"\hline", r"\end{tabular}", r"\end{table}"])


@dataclass
class Document:
    title: str
    _html: list[str] = field(default_factory=list)
    _markdown: list[str] = field(default_factory=list)
    _latex: list[str] = field(default_factory=list)
    _figures: dict[str, bytes] = field(default_factory=dict)

    def heading(self, text: str) -> None:
        self._html.append(f"<h2>{escape(text)}</h2>")
        self._markdown.append(f"## {_markdown(text)}")

    def note(self, text: str, *, warning: bool = False) -> None:
        self._html.append(f'<p class="{"warning" if warning else "note"}">{escape(text)}</p>')
        self._markdown.append("**Warning:** " * warning + _markdown(text))

    def grid(self, grid: Grid) -> None:
        if grid.rows:
            self._html.append(grid.html())
            self._markdown.append(grid.markdown())
            self._latex.append(grid.latex())

    def figure(self, name: str, figure: Any) -> None:
        """`name` is ours, and names the files: a PNG for the pages and a PDF for a paper."""
        picture = rendered(figure)
        figure.set_layout_engine("none")  # it is laid out now, and doing so is half the work of drawing
        self._figures |= {f"{name}.png": picture, f"{name}.pdf": rendered(figure, "pdf")}
        self._html.append(f'<img alt="{name}" src="data:image/png;base64,{base64.b64encode(picture).decode()}">')
        self._markdown.append(f"![{name}]({name}.png)")

    def extend(self, other: "Document") -> None:
        self._html += other._html
        self._markdown += other._markdown
        self._latex += other._latex
        self._figures |= other._figures

    def files(self) -> dict[str, bytes]:
        title = escape(self.title)
        page = [f'<!doctype html><html lang="en"><meta charset="utf-8"><title>{title}</title><style>{_STYLE}</style>']
        texts = {
            "report.html": "\n".join([*page, f"<h1>{title}</h1>", *self._html, "</html>"]),
            "report.md": "\n\n".join([f"# {_markdown(self.title)}", *self._markdown]),
            "tables.tex": "\n\n".join(self._latex),
        }
        return {name: f"{text}\n".encode() for name, text in texts.items()} | self._figures


def as_csv(header: Sequence[str], rows: Iterable[Sequence[object]]) -> bytes:
    """Text that a spreadsheet would take for a formula gets a leading apostrophe."""
    buffer = io.StringIO()
    safe = ([f"'{c}" if isinstance(c, str) and c.startswith(tuple("=+-@\t\r")) else c for c in row] for row in rows)
    csv.writer(buffer, lineterminator="\n").writerows([header, *safe])
    return buffer.getvalue().encode()


def number(value: float | None) -> str:
    """Four significant digits, and more only to keep a large number whole."""
    if value is None or value != value:
        return "–"
    return f"{value:.0f}" if abs(value) >= 1000 else f"{value + 0.0:.4g}"


def _markdown(text: str) -> str:
    return re.sub(r"[\\`*\[\]<>|$&~]|(?<!\w)_|_(?!\w)", r"\\\g<0>", text).replace("\n", " ")


def _latex(text: str) -> str:
    return "".join(_LATEX.get(sign, sign) for sign in text)
