"use strict";
// The Plotly charts. Each function draws into an element that is already on the page.

// Okabe and Ito's colours, which stay apart under the common kinds of colour blindness.
const COLOURS = ["#0072b2", "#e69f00", "#009e73", "#cc79a7", "#56b4e9", "#d55e00", "#f0e442", "#999999"];
const SHAPES = ["circle", "square", "hexagon", "diamond", "pentagon"];
const INK = "#17212b";
const [STAYING, MOVING] = ["#cfdde8", "#b54a00"];
const GAPS = new Map([["setup", "#5d6b78"], ["wait", "#e3e8ed"]]); // between an operator's tasks
const MOST_BLOCKS = 4000; // more shapes than this make a browser slow, and are too small to read

const colour = (number) => COLOURS[number % COLOURS.length];
const inkOn = (number) => ([0, 2, 5].includes(number % COLOURS.length) ? "white" : INK);
const shown = (value) => String(Math.abs(value) < 1 ? +value.toPrecision(4) : +value.toFixed(4));
// Plotly reads a few HTML tags in its labels, and users' text must stay text.
const inert = (text) => String(text).replace(/&/g, "&amp;").replace(/</g, "&lt;").replace(/>/g, "&gt;");
const axis = (title, more) => ({
  title: { text: inert(title), standoff: 8 }, automargin: true, zeroline: false, gridcolor: "#e8ecf0", ...more,
});

function plot(element, traces, layout) {
  const base = {
    margin: { l: 50, r: 20, t: 24, b: 40 },
    font: { family: "system-ui, Segoe UI, Arial, sans-serif", color: INK },
    showlegend: false,
    hovermode: "closest",
  };
  const modeBarButtons = [["toImage", "zoom2d", "pan2d", "resetScale2d"]];
  return Plotly.react(element, traces, { ...base, ...layout }, { responsive: true, displaylogo: false, modeBarButtons });
}

function levelLine(level, text) {
  const line = { color: INK, width: 1.5, dash: "dash" };
  return {
    shapes: [{ type: "line", xref: "paper", x0: 0, x1: 1, y0: level, y1: level, line }],
    annotations: [{ xref: "paper", x: 1, xanchor: "left", y: level, text: text.replace(" ", "<br>"), showarrow: false }],
    margin: { l: 50, r: 60, t: 24, b: 40 },
  };
}

// Text broken between words to fit a block, and cut short if the block is too low for it all.
function wrapped(text, letters, most) {
  const lines = [];
  for (const word of text.split(" ")) {
    if (lines.length && lines.at(-1).length + word.length < letters) lines.push(`${lines.pop()} ${word}`);
    else lines.push(word);
  }
  const kept = lines.slice(0, Math.max(most, 1));
  return kept.map(inert).join("<br>") + (kept.length < lines.length ? "…" : "");
}

// A station's bar, which is read against the takt.
const heightOf = (station, model) => (station.loads[model] + (station.margins[model] ?? 0)) / station.operators;

// The places along the axis: the plan's stations, with a gap for each of today's that closes.
function slotsOf(plan, marks) {
  const slots = plan.stations.map((station, place) => ({ station, place, label: station.label, state: marks.states.get(station.label) }));
  marks.gaps.forEach(([label, before], earlier) => slots.splice(before + earlier, 0, { label, state: "closed" }));
  return slots.map((slot, number) => ({ ...slot, x: number + 1 }));
}

function stationWords(station, model) {
  const margin = station.margins.length ? ` + margin ${shown(station.margins[model])}` : "";
  const shared = station.operators > 1 ? `, shared by ${station.operators} operators` : "";
  return `Station ${inert(station.label)}: ${shown(station.loads[model])}${margin}${shared}`;
}

// A station's tasks end to end, as the one lane of a station whose order does not matter.
function stacked(station, model) {
  let end = 0;
  return station.tasks.map((task, rank) => [task, end, (end += station.times[model][rank]), "task"]);
}

// Operators who work on one unit stand side by side.
function blocksOf({ station, place, x }, model, describe, notes, room, top) {
  const lanes = station.lanes?.map((lane) => [lane.operator, lane.spans[model]]) ?? [["", stacked(station, model)]];
  return lanes.flatMap(([operator, spans], rank) => {
    const lane = { station, place, operator, x: x + 0.82 * ((rank + 0.5) / lanes.length - 0.5), width: 0.82 / lanes.length };
    return laneBlocks(lane, spans, model, describe, notes, room / lanes.length, top);
  });
}

function laneBlocks({ station, place, operator, x, width }, spans, model, describe, notes, room, top) {
  const whose = `${operator && `Operator ${inert(operator)}<br>`}${stationWords(station, model)}`;
  return spans.map(([task, start, end, kind]) => {
    const [time, note] = [end - start, notes.get(task)];
    const [base, height] = [start / station.operators, time / station.operators];
    if (GAPS.has(kind)) return { place, x, width, height, base, gap: kind, text: "", hover: `${kind}: ${shown(time)}<br>${whose}` };
    const [letters, lines] = [Math.floor((room * 0.8) / 6.6), Math.floor(((height / top) * 275) / 15)];
    const noted = note && note.length <= letters && (lines > 1 || describe(task, 0).length + note.length < letters);
    const name = describe(task, letters < 9 || (noted && lines < 2) ? 0 : Infinity);
    const text = wrapped(name, letters, lines - !!noted) + (noted ? `${lines > 1 ? "<br>" : " "}<b>${inert(note)}</b>` : "");
    return {
      place, x, width, height, base, moved: !!note, text: room > 18 && height > top / 30 ? text : "",
      hover: `${inert(describe(task))}: ${shown(time)}${note ? `, moves ${inert(note)}` : ""}<br>${whose}`,
    };
  }).filter((block) => block.height > 0);
}

function drawYamazumi(element, plan, model, describe, top, marks = { notes: new Map(), states: new Map(), gaps: [] }) {
  const slots = slotsOf(plan, marks);
  const used = slots.filter((slot) => slot.station);
  const detailed = plan.stations.reduce((sum, each) => sum + each.tasks.length, 0) * plan.models.length <= MOST_BLOCKS;
  const room = (element.clientWidth - 110) / slots.length;
  const whole = ({ station, place, x }) =>
    ({ place, x, width: 0.82, base: 0, height: station.loads[model] / station.operators, text: "", hover: stationWords(station, model) });
  const blocks = used.flatMap((slot) => (detailed ? blocksOf(slot, model, describe, marks.notes, room, top) : [whole(slot)]));
  const pale = (block) => detailed && marks.notes.size > 0 && !block.moved;
  const bar = { type: "bar", width: 0.82, hoverinfo: "text", textposition: "inside", insidetextanchor: "middle", textangle: 0 };
  const bars = {
    ...bar,
    x: blocks.map((block) => block.x),
    y: blocks.map((block) => block.height),
    width: blocks.map((block) => block.width),
    base: blocks.map((block) => block.base),
    text: blocks.map((block) => block.text),
    hovertext: blocks.map((block) => block.hover),
    textfont: { size: 11, color: blocks.map((block) => (pale(block) ? INK : block.moved ? "white" : inkOn(block.place))) },
    marker: {
      color: blocks.map((block) => GAPS.get(block.gap) ?? (pale(block) ? STAYING : block.moved ? MOVING : colour(block.place))),
      line: { color: "white", width: room > 6 ? 1 : 0 },
    },
  };
  const uncertain = used.filter(({ station }) => station.margins[model]);
  const margins = {
    ...bar, name: "margin",
    x: uncertain.map((slot) => slot.x),
    y: uncertain.map(({ station }) => station.margins[model] / station.operators),
    base: uncertain.map(({ station }) => station.loads[model] / station.operators),
    hovertext: uncertain.map(({ station }) => stationWords(station, model)),
    marker: { color: "white", pattern: { shape: "/", size: 6, fgcolor: "#7d8995" }, line: { color: "#7d8995", width: room > 6 ? 1 : 0 } },
  };
  const fits = (text) => text && text.length * 6 < room;
  const slotLabel = ({ station, label, state }) => {
    const operators = station?.operators > 1 && (room > 66 ? `${station.operators} operators` : `×${station.operators}`);
    const below = [state, operators, station?.staff].filter(fits);
    const lanes = station?.lanes?.map((lane) => lane.operator).join(" ");
    if (fits(lanes) && !fits(station.staff)) below.push(lanes);
    return [...(label.length * 7 > room ? label.split(" ") : [label]), ...below].map(inert).join("<br>");
  };
  const longest = slots.reduce((most, slot) => Math.max(most, ...slot.label.split(" ").map((word) => word.length)), 1);
  const named = slots.filter((_, number) => number % Math.ceil((7 * longest + 6) / room) === 0);
  const level = levelLine(plan.limit, plan.limitLabel);
  const totals = room < (uncertain.length ? 38 : 30) ? [] : used.map(({ station, x }) => ({
    x, y: heightOf(station, model), yanchor: "bottom", yshift: 1, showarrow: false, bgcolor: "white", borderpad: 0,
    text: `<b>${+heightOf(station, model).toPrecision(station.margins.length || (room < 48 && top < 100) ? 3 : 5)}</b>`,
  }));
  const gaps = slots.filter((slot) => !slot.station).map(({ x }) => ({
    type: "rect", x0: x - 0.41, x1: x + 0.41, y0: 0, y1: plan.limit, line: { color: "#b4bec7", width: 1, dash: "dot" },
  }));
  plot(element, uncertain.length ? [bars, margins] : [bars], {
    ...level, annotations: [...level.annotations, ...totals], shapes: [...level.shapes, ...gaps], height: 370, barmode: "overlay",
    xaxis: axis("Station", {
      range: [0.4, slots.length + 0.6], tickangle: 0, showgrid: false, tickvals: named.map((slot) => slot.x), ticktext: named.map(slotLabel),
    }),
    yaxis: axis(plan.axis, { range: [0, top * 1.08] }),
  });
}

function drawFront(element, data, current) {
  const [first, second, third] = data.objectives;
  const full = data.points.map((_, number) => number in data.plans);
  const shades = third
    ? { color: data.points.map((point) => point[2]), colorscale: "Cividis", colorbar: { title: { text: third }, thickness: 14 } }
    : { color: COLOURS[0] };
  const points = {
    mode: "markers", hoverinfo: "text",
    x: data.points.map((point) => point[0]),
    y: data.points.map((point) => point[1]),
    hovertext: data.points.map((_, number) => planLabel(data, number)),
    marker: { size: full.map((has) => (has ? 11 : 5)), opacity: 1, line: { color: "white", width: 0.5 }, ...shades },
  };
  const ring = {
    mode: "markers", hoverinfo: "skip", x: [data.points[current][0]], y: [data.points[current][1]],
    marker: { symbol: "circle-open", size: 22, color: COLOURS[5], line: { width: 3 } },
  };
  const [xaxis, yaxis] = [axis(first, wholeTicks(points.x)), axis(second, wholeTicks(points.y))];
  return plot(element, [points, ring], { height: 380, xaxis, yaxis, uirevision: "kept" });
}

// Over a short range Plotly would mark 3.2 stations.
function wholeTicks(values) {
  return values.every((value) => Number.isInteger(value) && Math.abs(value - values[0]) < 10) ? { dtick: 1 } : {};
}

function planLabel(data, number) {
  const values = data.objectives.map((name, place) => `${name.toLowerCase()} ${shown(data.points[number][place])}`);
  return `Plan ${number + 1}: ${values.join(", ")}`;
}

function drawGraph(element, data, plan, describe) {
  const at = data.positions;
  const columns = at.reduce((most, [x]) => Math.max(most, x), 0) + 1;
  const rows = at.reduce((most, [, y]) => Math.max(most, y), 0) * 2 + 1;
  const height = Math.min(Math.max(rows * 52, 130), 760);
  const size = Math.max(4, Math.min(30, (0.72 * element.clientWidth) / columns, (0.8 * height) / rows));
  const links = { mode: "lines", hoverinfo: "skip", showlegend: false, x: [], y: [] };
  links.line = { color: size > 12 ? "#97a3ae" : "#d3d9df", width: 1, shape: "spline" };
  for (const [tail, head] of data.arcs) {
    const [[x0, y0], [x1, y1]] = [at[tail], at[head]];
    // A long link bows, so that it does not seem to stop at the tasks that it passes.
    const bow = x1 - x0 > 1 ? (y0 + y1 < 0 ? -0.45 : 0.45) : 0;
    links.x.push(x0, (x0 + x1) / 2, x1, null);
    links.y.push(y0, (y0 + y1) / 2 + bow, y1, null);
  }
  const places = at.map(() => []);
  plan.stations.forEach((station, place) => station.tasks.forEach((task) => places[task].push(place)));
  const dots = (tasks, name) => ({
    name, mode: size >= 16 ? "markers+text" : "markers", hoverinfo: "text", cliponaxis: false,
    x: tasks.map((task) => at[task][0]),
    y: tasks.map((task) => at[task][1]),
    text: tasks.map((task) => inert(describe(task, 0))),
    textfont: { size: size > 24 ? 11 : 9, color: tasks.map((task) => inkOn(places[task][0] ?? 7)) },
    hovertext: tasks.map((task) => `${inert(describe(task))}<br>Station ${places[task].map((p) => inert(plan.stations[p].label)).join(", ") || "none"}`),
    marker: {
      size, opacity: 1,
      color: tasks.map((task) => colour(places[task][0] ?? 7)),
      symbol: tasks.map((task) => SHAPES[(places[task][0] ?? 0) % SHAPES.length]),
    },
  });
  const every = at.map((_, task) => task);
  const showlegend = plan.stations.length <= 30;
  const groups = showlegend
    ? [...plan.stations.keys(), undefined].map((place) =>
      dots(every.filter((task) => places[task][0] === place), place === undefined ? "No station" : `Station ${inert(plan.stations[place].label)}`))
    : [dots(every, "")];
  plot(element, [links, ...groups], {
    height: height + 90, showlegend, legend: { orientation: "h", y: 0, yanchor: "top" }, margin: { l: 10, r: 10, t: 24, b: 50 },
    xaxis: { visible: false, range: [-0.6, columns - 0.4] },
    yaxis: { visible: false, range: [rows / 2 + 0.2, -rows / 2 - 0.2] },
  });
}

function drawTimeline(element, panel) {
  const lanes = new Map([...new Set(panel.bars.map((bar) => bar[0]))].map((lane, place) => [lane, place]));
  const groups = [...new Set(panel.bars.map((bar) => bar[4]))];
  const drawn = panel.bars.length > MOST_BLOCKS ? joined(panel.bars) : panel.bars;
  const span = drawn.reduce((most, bar) => Math.max(most, bar[2]), 0);
  const traces = groups.map((group, number) => {
    const bars = drawn.filter((bar) => bar[4] === group);
    const fits = (bar) => lanes.size <= 45 && ((bar[2] - bar[1]) / span) * element.clientWidth > 4.5 * bar[3].length + 4;
    return {
      type: "bar", orientation: "h", name: inert(group), width: 0.76, hoverinfo: "text",
      textposition: "inside", insidetextanchor: "middle", textangle: 0, textfont: { size: 11, color: inkOn(number) },
      y: bars.map((bar) => lanes.get(bar[0])),
      base: bars.map((bar) => bar[1]),
      x: bars.map((bar) => bar[2] - bar[1]),
      text: bars.map((bar) => (fits(bar) ? inert(bar[3]) : "")),
      hovertext: bars.map((bar) => `${inert(bar[3])} · ${inert(group)}<br>${inert(bar[0])}: ${shown(bar[1])} to ${shown(bar[2])}`),
      marker: { color: GAPS.get(group) ?? colour(number), line: { color: "white", width: 1 } },
    };
  });
  const named = [...lanes].filter(([, place]) => place % Math.ceil(lanes.size / 45) === 0);
  const takt = { type: "line", yref: "paper", y0: 0, y1: 1, x0: panel.takt, x1: panel.takt, line: { color: INK, width: 1.5, dash: "dash" } };
  plot(element, traces, {
    shapes: panel.takt ? [takt] : [],
    height: Math.min(lanes.size * 32, 800) + 110, barmode: "overlay",
    showlegend: groups.length > 1 && groups.length <= 16, legend: { orientation: "h", y: 1, yanchor: "bottom" },
    xaxis: axis(panel.axis, { rangemode: "tozero" }),
    yaxis: axis("", {
      range: [lanes.size - 0.5, -0.5], showgrid: false, ticklabelstandoff: 6,
      tickvals: named.map(([, place]) => place), ticktext: named.map(([lane]) => inert(lane)),
    }),
  });
}

// Bars of one group that follow each other in a lane, as one bar.
function joined(bars) {
  const [result, last] = [[], new Map()];
  for (const [lane, start, end, , group] of bars) {
    const before = last.get(lane);
    if (before && before[4] === group && before[2] === start) before[2] = end;
    else last.set(lane, result[result.push([lane, start, end, "", group]) - 1]);
  }
  return result;
}

function drawProgress(element, curve) {
  const trace = {
    mode: "lines+markers", line: { shape: "hv", color: COLOURS[0] }, marker: { size: 5 }, hoverinfo: "x+y",
    x: curve.steps.map((step) => step[0]),
    y: curve.steps.map((step) => step[1]),
  };
  const bound = curve.bound === null ? {} : levelLine(curve.bound, `bound ${+curve.bound.toPrecision(6)}`);
  plot(element, [trace], { ...bound, height: 230, xaxis: axis("Seconds", { rangemode: "tozero" }), yaxis: axis(curve.name) });
}
