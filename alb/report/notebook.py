"""A result in a notebook: the answer and its Yamazumi chart. There is no script, so it also shows where none runs."""

from html import escape

from alb.core.exact import show
from alb.core.result import Result
from alb.core.view import PlanView
from alb.report.figures import Figures, assurance, counted, facts, headline, in_unit, trade_off

_WIDTH, _HEIGHT, _MARGIN = 760, 230, 24
_MOST_BLOCKS = 1500  # over all charts; beyond that a station is one block
_MOST_CHARTS = 4
_FILLS = ("#9ecae1", "#c6dbef")


def as_html(result: Result) -> str:
    instance, chosen = result.instance, result.chosen
    about = f"{instance.case.name} ({instance.kind}), {result.algo}, seed {result.seed}: {result.status}"
    if chosen is None:
        return "".join(map(_paragraph, [about, assurance(result), *result.reasons]))
    view = instance.view(chosen.plan)
    figures = Figures.of(view, chosen.objectives, instance.case.table.unit)
    front = [f"This is the chosen one of {counted(len(result.solutions), 'plan')}."] * (len(result.solutions) > 1)
    shown = facts(figures, chosen.objectives)
    charts = range(min(len(view.models), _MOST_CHARTS))
    return "".join(
        [
            _paragraph(about),
            *map(_paragraph, trade_off(result) or ()),
            _paragraph(" ".join([headline(figures), *front, assurance(result)])),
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
    scale = (floor - 2 * _MARGIN) / float(max([figures.pace, *(loads[model] for loads in figures.loads)]) or 1)
    detailed = sum(len(station.jobs) for station in view.stations) * len(view.models) <= _MOST_BLOCKS
    title = in_unit(f"Yamazumi chart {view.models[model]}".strip(), figures.unit)
    parts = [_text(4, 14, title, "start")]
    for number, station in enumerate(view.stations):
        top, middle, load = float(floor), (number + 0.5) * slot, figures.loads[number][model]
        blocks = (
            [(job.task, job.times[model]) for job in station.jobs if job.times[model]] if detailed else [("", load)]
        )
        for place, (task, time) in enumerate(blocks):
            top -= (height := float(time) * scale)
            box = f'x="{middle - 0.4 * slot:.1f}" y="{top:.1f}" width="{0.8 * slot:.1f}" height="{height:.1f}"'
            parts.append(f'<rect {box} fill="{_FILLS[place % 2]}"><title>{escape(task)} {show(time)}</title></rect>')
            if height > 11 and slot > 20:
                parts.append(_text(middle, top + height / 2 + 4, task[: int(slot / 8)]))
        if slot > 20:
            name = f"{number + 1} {station.staff}".strip()[: int(slot / 7)]
            parts += [_text(middle, floor + 15, name), _text(middle, top - 4, show(load))]
    level = floor - float(view.takt or figures.cycle_time) * scale
    limit = f"takt {show(view.takt)}" if view.takt else f"cycle time {show(figures.cycle_time)}"
    parts.append(f'<path d="M0 {level:.1f}H{_WIDTH}" stroke="#d55e00" stroke-dasharray="5 3"/>')
    parts.append(_text(_WIDTH - 4, 14, f"dashed: {limit}", "end"))
    style = f"max-width:{_WIDTH}px;background:white;font:11px sans-serif"
    opening = f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {_WIDTH} {_HEIGHT}" style="{style}" role="img">'
    return f"<div>{opening}{''.join(parts)}</svg></div>"


def _text(x: float, y: float, text: str, anchor: str = "middle") -> str:
    return f'<text x="{x:.1f}" y="{y:.1f}" text-anchor="{anchor}" fill="#1a1a1a">{escape(text)}</text>'
