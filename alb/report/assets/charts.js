"use strict";
// The Plotly charts. Each function draws into an element that is already on the page.

const SHAPES = ["circle", "square", "hexagon", "diamond", "pentagon"];
const GAPS = new Map([["setup", "#5d6b78"], ["wait", "#e3e8ed"]]); // between an operator's tasks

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
    dragmode: false, // so that a swipe scrolls the page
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

function drawFront(element, data, current) {
  const [first, second, third] = data.objectives;
  const full = data.points.map((_, number) => number in data.plans);
  const shades = third
    ? { color: data.points.map((point) => point[2]), colorscale: "Cividis", colorbar: { title: { text: inert(third) }, thickness: 14 } }
    : { color: COLOURS[0] };
  const points = {
    mode: "markers", hoverinfo: "text",
    x: data.points.map((point) => point[0]),
    y: data.points.map((point) => point[1]),
    hovertext: data.points.map((_, number) => inert(planLabel(data, number))),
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

function drawGraph(element, data, plan) {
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
    text: tasks.map((task) => inert(data.tasks[task])),
    textfont: { size: size > 24 ? 11 : 9, color: tasks.map((task) => inkOn(places[task][0] ?? 7)) },
    hovertext: tasks.map((task) => `${inert(taskWords(data, task))}<br>Station ${places[task].map((p) => inert(plan.stations[p].label)).join(", ") || "none"}`),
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
      textposition: "inside", insidetextanchor: "middle", textangle: 0, textfont: { size: 11, color: group === "wait" ? INK : group === "setup" ? "white" : inkOn(number) },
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
