"""A report of notes, tables and figures, written as HTML, Markdown and LaTeX. Users' text stays text in all."""

import base64
import csv
import io
import re
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from html import escape
from itertools import accumulate, groupby, zip_longest
from typing import Any

from alb.lab.plots import HALF_PAGE, rendered
from alb.report.terminal import table

_STYLE = """
body { font: 15px/1.45 system-ui, sans-serif; color: #1a1a1a; max-width: 1150px; margin: 2em auto; padding: 0 1em }
h1, h2, p, figcaption, dl { overflow-wrap: anywhere } h1 { font-size: 1.6em }
h2 { margin-top: 1.8em; border-bottom: 1px solid #ccc; break-after: avoid }
figure { margin: 1.2em 0 } figcaption, dl { color: #555; font-size: .9em } figcaption { break-after: avoid }
table { border-collapse: collapse; font-variant-numeric: tabular-nums; font-size: .9em } tr { break-inside: avoid }
th, td { padding: .25em .6em; text-align: left; border-bottom: 1px solid #e4e4e4 } td b { background: #e3f0f9 }
th[colspan] { border-bottom-color: #888; border-right: .6em solid white } dt { font-weight: 600; float: left }
dt::after { content: ":\\a0" } dd { margin: 0 0 .2em } .wide { overflow-x: auto }
.long { overflow-wrap: anywhere; min-width: 9em }
.plot { display: inline-block; vertical-align: top; max-width: min-content; margin-right: .6em; break-inside: avoid }
.plot img { max-width: min(100vw - 3em, 1130px) }
.answer { background: #e3f0f9; border-left: 4px solid #0072b2; padding: .6em .8em; font-size: 1.15em }
.warning { background: #fff4d6; border-left: 4px solid #e69f00; padding: .4em .8em }
@page { size: A4; margin: 14mm }
@media screen { tr > :first-child { position: sticky; left: 0; background: white }
  .wide { background: linear-gradient(white 0 0) right / 2em 100% no-repeat local,
    linear-gradient(to left, #bbb, white) right / 1em 100% no-repeat } }
@media print { body { font-size: 9.5pt; margin: 0; padding: 0 } .wide { overflow: visible }
  table { font-size: min(8pt, 180mm / var(--ems)) } th, td { padding: .2em .4em }
  .plot img { max-width: 178mm } .half img { max-width: 86mm } }
"""
_PREAMBLE = r"% These tables need \usepackage{booktabs,graphicx}."
_MOST_LATEX_ROWS = 40  # a table cannot go on over the end of a page
_MOST_FLOATS = 30  # LaTeX fails once 52 tables wait for a page
_LONG = 15  # characters of a word that may be broken to fit the page
_NUMERIC = re.compile(r"[-–+\d.e/() ]*")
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
    label: str = ""  # for LaTeX, where the caption's first words serve without one
    over: Sequence[str] = ()  # for each column, a heading that it may share with its neighbours

    @property
    def _spans(self) -> list[tuple[str, int]]:
        return [(name, len(list(columns))) for name, columns in groupby(self.over)]

    def __str__(self) -> str:
        rows = [[cell + " *" * isinstance(cell, Best) for cell in row] for row in self.rows]
        return f"{self.caption}\n{table(self.header, rows, None)}"

    def html(self) -> str:
        def cell(text: str, tag: str = "td", span: int = 1) -> str:
            kind = ' class="long"' if any(len(word) > _LONG for word in text.split()) else ""
            kind += f' colspan="{span}"' if span > 1 else ""
            return f"<{tag}{kind}>{f'<b>{escape(text)}</b>' if isinstance(text, Best) else escape(text)}</{tag}>"

        head = [[cell(name, "th", span) for name, span in self._spans], [cell(name, "th") for name in self.header]]
        head_rows = "".join(f"<tr>{''.join(row)}</tr>" for row in head if row)
        body = "\n".join(f"<tr>{''.join(map(cell, row))}</tr>" for row in self.rows)
        words = (
            max(map(len, " ".join(column).split()), default=0) for column in zip(self.header, *self.rows, strict=True)
        )
        ems = sum(1 + 0.68 * min(longest, _LONG) for longest in words)  # by which a print's type shrinks until it fits
        whole = f'<div class="wide"><table style="--ems: {ems:.0f}"><thead>{head_rows}</thead>{body}</table></div>'
        return f"<figure><figcaption>{escape(self.caption)}</figcaption>{whole}</figure>"

    def markdown(self) -> str:
        def line(row: Iterable[str]) -> str:
            cells = (f"**{_markdown(cell)}**" if isinstance(cell, Best) else _markdown(cell) for cell in row)
            return f"| {' | '.join(cells)} |"

        header = (f"{over} {name}".strip() for over, name in zip_longest(self.over, self.header, fillvalue=""))
        rule = "|" + "---|" * len(self.header)
        return "\n".join([_markdown(self.caption), "", line(header), rule, *map(line, self.rows)])

    def latex(self, label: str) -> str:
        def line(row: Sequence[str]) -> str:
            cells = (rf"\textbf{{{_latex(cell)}}}" if isinstance(cell, Best) else _latex(cell) for cell in row)
            return " & ".join(cells) + r" \\"

        columns = "".join("r" if all(map(_NUMERIC.fullmatch, cells)) else "l" for cells in zip(*self.rows, strict=True))
        lines = [
            r"\begin{table}[htbp]\centering\small",
            rf"\caption{{{_latex(self.caption)}}}\label{{tab:{label}}}\smallskip",
        ]
        lines += [
            r"\resizebox{\ifdim\width>\linewidth\linewidth\else\width\fi}{!}{%",
            rf"\begin{{tabular}}{{{columns}}}",
        ]
        lines.append(r"\toprule")
        if spans := self._spans:
            ends = zip(spans, accumulate(span for _, span in spans), strict=True)
            lines.append(" & ".join(rf"\multicolumn{{{span}}}{{c}}{{{_latex(name)}}}" for name, span in spans) + r" \\")
            lines.append("".join(rf"\cmidrule(lr){{{end - span + 1}-{end}}}" for (name, span), end in ends if name))
        lines += [line(self.header), r"\midrule", *map(line, self.rows), r"\bottomrule"]
        return "\n".join([*lines, r"\end{tabular}}", r"\end{table}"])


@dataclass
class Document:
    title: str
    unexplained: dict[str, str] = field(default_factory=dict)  # what columns mean, for the first table that has each
    _html: list[str] = field(default_factory=list)
    _markdown: list[str] = field(default_factory=list)
    _grids: list[Grid] = field(default_factory=list)
    _figures: dict[str, bytes] = field(default_factory=dict)

    def heading(self, text: str) -> None:
        self._html.append(f"<h2>{escape(text)}</h2>")
        self._markdown.append(f"## {_markdown(text)}")

    def answer(self, text: str) -> None:
        self._html.append(f'<p class="answer">{escape(text)}</p>')
        self._markdown.append(f"**{_markdown(text)}**")

    def note(self, text: str, *, warning: bool = False) -> None:
        self._html.append(f'<p class="{"warning" if warning else "note"}">{escape(text)}</p>')
        self._markdown.append("**Warning:** " * warning + _markdown(text))

    def grid(self, grid: Grid) -> None:
        if not grid.rows:
            return
        self._html.append(grid.html())
        self._markdown.append(grid.markdown())
        self._grids.append(grid)
        if new := {name: self.unexplained.pop(name) for name in grid.header if name in self.unexplained}:
            self._html.append(f"<dl>{''.join(f'<dt>{escape(name)}<dd>{escape(new[name])}' for name in new)}</dl>")
            self._markdown.append("\n".join(f"- {_markdown(f'{name}: {text}')}" for name, text in new.items()))

    def figure(self, name: str, figure: Any, caption: str = "") -> None:
        """`name` is ours, and names the files: a PNG for the pages and a PDF for a paper."""
        picture = rendered(figure)
        figure.set_layout_engine("none")  # it is laid out now, and doing so is half the work of drawing
        self._figures |= {f"{name}.png": picture, f"{name}.pdf": rendered(figure, "pdf")}
        image = f'<img alt="{name}" src="data:image/png;base64,{base64.b64encode(picture).decode()}">'
        kind = "plot half" if figure.get_figwidth() <= HALF_PAGE else "plot"
        self._html.append(f'<figure class="{kind}">{image}<figcaption>{escape(caption)}</figcaption></figure>')
        self._markdown.append(f"![{name}]({name}.png)\n\n{_markdown(caption)}".strip())

    def extend(self, other: "Document") -> None:
        self._html += other._html
        self._markdown += other._markdown
        self._grids += other._grids
        self._figures |= other._figures

    def files(self) -> dict[str, bytes]:
        title = escape(self.title)
        page = [f'<!doctype html><html lang="en"><meta charset="utf-8"><title>{title}</title><style>{_STYLE}</style>']
        page.append('<meta name="viewport" content="width=device-width, initial-scale=1">')
        texts = {
            "report.html": "\n".join([*page, f"<h1>{title}</h1>", *self._html, "</html>"]),
            "report.md": "\n\n".join([f"# {_markdown(self.title)}", *self._markdown]),
            "tables.tex": "\n\n".join([_PREAMBLE, *self._latex_tables()]),
        }
        return {name: f"{text}\n".encode() for name, text in texts.items()} | self._figures

    def _latex_tables(self) -> Iterator[str]:
        """A label that would come again gets a number. Only that follows a colon, so no two labels are the same."""
        used = Counter[str]()
        for grid in self._grids:
            label = "-".join(re.findall("[a-z0-9]+", (grid.label or grid.caption).lower())[:8])
            for start in range(0, len(grid.rows), _MOST_LATEX_ROWS):
                used[label] += 1
                caption = grid.caption + (" (continued)" if start else "")
                part = replace(grid, caption=caption, rows=grid.rows[start : start + _MOST_LATEX_ROWS])
                yield part.latex(label if used[label] == 1 else f"{label}:{used[label]}")
                if used.total() % _MOST_FLOATS == 0:
                    yield r"\clearpage"


def as_csv(header: Sequence[str], rows: Iterable[Sequence[object]]) -> bytes:
    """Text that a spreadsheet would take for a formula gets a leading apostrophe."""
    buffer = io.StringIO()
    safe = ([f"'{c}" if isinstance(c, str) and c.startswith(tuple("=+-@\t\r")) else c for c in row] for row in rows)
    csv.writer(buffer, lineterminator="\n").writerows([header, *safe])
    return buffer.getvalue().encode()


def number(value: float | None, digits: int = 4) -> str:
    """So many significant digits, and more only to keep a large number whole."""
    if value is None or value != value:
        return "–"
    return f"{value:.0f}" if abs(value) >= 10 ** (digits - 1) else f"{value + 0.0:.{digits}g}"


def _markdown(text: str) -> str:
    return re.sub(r"[\\`*\[\]<>|$&~]|(?<!\w)_|_(?!\w)", r"\\\g<0>", text).replace("\n", " ")


def _latex(text: str) -> str:
    return "".join(_LATEX.get(sign, sign) for sign in text)
