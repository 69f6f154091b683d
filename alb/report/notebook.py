"""A result in a notebook: the answer and its Yamazumi chart. There is no script, so it also shows where none runs."""

from fractions import Fraction
from html import escape

from alb.core.exact import show
from alb.core.result import Result
from alb.core.view import PlanView
from alb.report.choices import choice
from alb.report.figures import Figures, assurance, brief, counted, facts, headline, in_unit, trade_off
from alb.report.shown import Shown

_WIDTH, _HEIGHT, _MARGIN = 760, 230, 24
_MOST_BLOCKS = 1500  # over all charts; beyond that a station is one block
_MOST_CHARTS = 4
_FILLS = ("#9ecae1", "#c6dbef")
_MARGIN_FILL = "#e3e6ea"


def as_html(result: Result) -> str:
    instance, chosen = result.instance, result.chosen
    about = f"{instance.case.name} ({instance.kind}), {result.algo}, seed {result.seed}: {result.status}"
    if chosen is None:
        return "".join(map(_paragraph, [about, assurance(result), *result.reasons]))
    plan = Shown.of(instance, chosen)
    view, figures = plan.view, plan.figures
    front = [f"This is the chosen one of {counted(len(result.solutions), 'plan')}."] * (len(result.solutions) > 1)
    shown = facts(figures, chosen.objectives)
    charts = range(min(len(view.models), _MOST_CHARTS))
    return "".join(
        [
            _paragraph(about),
            *map(_paragraph, trade_off(result) or filter(None, [choice(result)])),
            _paragraph(" ".join([headline(figures), *front, assurance(result), *view.limits])),
            "<table><tr>",
            *(f"<th>{escape(fact.label)}</th>" for fact in shown),
            "</tr><tr>",
            *(f"<td>{escape(fact.value)}</td>" for fact in shown),
            "</tr></table>",
            *(_yamazumi(view, figures, model) for model in charts),
            _paragraph("result.save(FOLDER) draws the other models too.") * (len(view.models) > _MOST_CHARTS),
        ]
    )


def _paragraph(text: str) -> str:
    # The classes keep a notebook from taking what lies between two dollar signs for a formula.
    return f'<p class="tex2jax_ignore mathjax_ignore">{escape(text)}</p>'


def _yamazumi(view: PlanView, figures: Figures, model: int) -> str:
    floor, slot = _HEIGHT - _MARGIN, _WIDTH / max(len(view.stations), 1)
    bars = (max(loads) / max(each.operators, 1) for each, loads in zip(view.stations, figures.loads, strict=True))
    highest = max([figures.pace, *figures.peaks, *bars])
    scale = (floor - 2 * _MARGIN) / float(highest or 1)
    detailed = sum(len(station.jobs) for station in view.stations) * len(view.models) <= _MOST_BLOCKS
    title = in_unit(f"Yamazumi chart {view.models[model]}".strip(), figures.unit)
    parts = [_text(4, 14, title, "start")]
    for number, station in enumerate(view.stations):
        top, middle, load = float(floor), (number + 0.5) * slot, figures.loads[number][model]
        blocks = (
            [(job.task, job.times[model]) for job in station.jobs if job.times[model]] if detailed else [("", load)]
        )
        fills = [_FILLS[place % 2] for place in range(len(blocks))] + [_MARGIN_FILL]
        blocks += [("margin", station.margins[model])] if station.margins else []
        for (task, time), fill in zip(blocks, fills, strict=False):
            top -= (height := float(time) * scale / max(station.operators, 1))
            box = f'x="{middle - 0.4 * slot:.1f}" y="{top:.1f}" width="{0.8 * slot:.1f}" height="{height:.1f}"'
            parts.append(f'<rect {box} fill="{fill}"><title>{escape(task)} {show(time)}</title></rect>')
            if height > 11 and slot > 20:
                parts.append(_text(middle, top + height / 2 + 4, task[: int(slot / 8)]))
        if slot > 20:
            total = sum(time for _, time in blocks) / Fraction(max(station.operators, 1))
            staff = f"×{station.operators}" if station.operators > 1 else station.staff
            name = f"{figures.labels[number]} {staff}".strip()[: int(slot / 7)]
            parts += [
                _text(middle, floor + 15, name),
                _text(middle, top - 4, brief(total) if station.margins else show(total)),
            ]
    level = floor - float(view.takt or figures.cycle_time) * scale
    limit = (
        f"{'net ' * bool(view.oee)}takt {show(view.takt)}" if view.takt else f"cycle time {show(figures.cycle_time)}"
    )
    parts.append(f'<path d="M0 {level:.1f}H{_WIDTH}" stroke="#d55e00" stroke-dasharray="5 3"/>')
    parts.append(_text(_WIDTH - 4, 14, f"dashed: {limit}", "end"))
    style = f"max-width:{_WIDTH}px;background:white;font:11px sans-serif"
    opening = f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {_WIDTH} {_HEIGHT}" style="{style}" role="img">'
    return f"<div>{opening}{''.join(parts)}</svg></div>"


def _text(x: float, y: float, text: str, anchor: str = "middle") -> str:
    return f'<text x="{x:.1f}" y="{y:.1f}" text-anchor="{anchor}" fill="#1a1a1a">{escape(text)}</text>'
