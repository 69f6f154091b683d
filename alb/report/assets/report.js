"use strict";
// Fills the page for one plan. Users' text only ever enters as text nodes.

const MOST_CHARTS = 24; // a conveyor can have hundreds of units in its sequence
const data = JSON.parse(document.getElementById("data").textContent);
const taskNumbers = new Map(data.tasks.map((task, number) => [task, number]));
const byId = (id) => document.getElementById(id);

function add(parent, tag, className = "", ...children) {
  return parent.appendChild(make(tag, className, ...children));
}

function make(tag, className = "", ...children) {
  const element = document.createElement(tag);
  if (className) element.className = className;
  element.append(...children);
  return element;
}

function emptied(id) {
  const element = byId(id);
  element.querySelectorAll(".js-plotly-plot").forEach((chart) => Plotly.purge(chart));
  element.replaceChildren();
  return element;
}

// A task's id and as much of its name as fits in so many letters.
function describe(task, letters = Infinity) {
  const [id, name] = [data.tasks[task], data.names[task]];
  if (!name || letters < id.length + 8) return id;
  const text = `${id} ${name}`;
  return text.length <= letters ? text : `${text.slice(0, letters - 1)}…`;
}

const taskChip = (task) => make("span", "task", make("b", "", data.tasks[task]), ` ${data.names[task] ?? ""}`);

function stationChip(place) {
  const swatch = make("span", "swatch");
  swatch.style.background = colour(place);
  return swatch;
}

function addTable(parent, header, rows) {
  const table = add(add(parent, "div", "scroll"), "table");
  add(add(table, "thead"), "tr", "", ...header.map((title) => make("th", "", title)));
  const body = add(table, "tbody");
  for (const row of rows) add(body, "tr", "", ...row.map((cell) => make("td", "", ...[cell].flat())));
}

function addChart(parent, title) {
  const figure = add(parent, "figure");
  if (title) add(figure, "h3", "", title);
  return add(figure, "div");
}

// One chart for each plan and model, all on one scale.
function addYamazumis(parent, titled) {
  const plans = titled.map(([, plan]) => plan);
  const top = Math.max(...plans.map((plan) => plan.stations.reduce((most, each) => Math.max(most, ...each.loads), plan.limit)));
  const models = Math.max(...plans.map((plan) => plan.models.length));
  parent.classList.toggle("paired", plans.length > 1 || (models > 1 && plans[0].stations.length <= 12));
  for (let model = 0; model < Math.min(models, MOST_CHARTS); model++) {
    for (const [title, plan] of titled.filter(([, each]) => model < each.models.length)) {
      const name = plan.models[model].replace(/^\S+$/, "Model $&");
      drawYamazumi(addChart(parent, [title, name].filter(Boolean).join(": ")), plan, model, describe, top);
    }
  }
  if (models > MOST_CHARTS) add(parent, "p", "hint", `The first ${MOST_CHARTS} of ${models} are drawn; the station table has every load.`);
}

function showFacts(plan) {
  byId("headline").textContent = plan.headline;
  const facts = emptied("facts");
  for (const [label, value, remark] of plan.facts) {
    add(facts, "div", "", make("dt", "", label), make("dd", "", value), make("dd", "remark", remark));
  }
}

function showStations(plan) {
  const parent = emptied("stations");
  const staffed = plan.stations.some((station) => station.staff);
  const flagged = new Set(plan.bottlenecks.length <= 3 ? plan.bottlenecks : []);
  const rows = plan.stations.map((station, place) => [
    [stationChip(place), String(place + 1), flagged.has(place + 1) ? make("span", "flag", "bottleneck") : ""],
    ...(staffed ? [station.staff] : []),
    ...station.loads.map(shown),
    station.idle,
    station.busy,
    station.tasks.map(taskChip),
  ]);
  const loads = plan.models.map((model) => `Load ${model}`);
  addTable(parent, ["Station", ...(staffed ? ["Staff"] : []), ...loads, "Idle", "Busy", "Tasks, in order"], rows);
  if (plan.further.length) add(parent, "p", "hint", plan.further.map(([label, value]) => `${label} ${value}`).join(" · "));
}

function showToday(plan) {
  const parent = emptied("today");
  if (!data.today.unreadable) {
    const before = new Map(data.today.facts.map(([label, value]) => [label, value]));
    addTable(parent, ["", ...plan.facts.map(([label]) => label)], [
      ["Today", ...plan.facts.map(([label]) => before.get(label) ?? "")],
      ["New", ...plan.facts.map(([, value]) => value)],
    ]);
    addYamazumis(add(parent, "div", "charts"), [["Today", data.today], ["New", plan]]);
  }
  add(parent, "h3", "", `${plan.moves.title}: ${plan.moves.rows.length} of ${data.tasks.length}`);
  if (plan.moves.rows.length) addTable(parent, plan.moves.header, plan.moves.rows);
}

function addLoop(parent, panel) {
  const chips = (tasks) => tasks.map((task) => taskChip(taskNumbers.get(task)));
  const loop = add(parent, "div", "loop", make("div", "end", "In ↓"), make("div"), make("div", "end", "↑ Out"));
  panel.out.forEach((tasks, place) => {
    add(loop, "div", "out", ...chips(tasks));
    add(loop, "div", "post", stationChip(place), `Station ${place + 1}`);
    add(loop, "div", "back", ...chips(panel.back[place]));
  });
  add(parent, "div", "turn");
}

function showPanels(plan) {
  const parent = emptied("panels");
  for (const panel of plan.panels) {
    const section = add(parent, "section", panel.kind === "sheet" ? "" : "whole", make("h2", "", panel.title));
    if (panel.kind === "sheet") addTable(section, panel.header, panel.rows);
    else if (panel.kind === "loop") addLoop(section, panel);
    else drawTimeline(addChart(section), panel);
  }
}

function showPlan(number) {
  const plan = data.plans[number];
  showFacts(plan);
  addYamazumis(emptied("yamazumi"), [["", plan]]);
  if (data.today) showToday(plan);
  showPanels(plan);
  drawGraph(byId("graph"), data, plan, describe);
  showStations(plan);
  document.body.dataset.plan = number + 1;
}

function choose(number) {
  if (!(number in data.plans)) {
    byId("choice-note").textContent = `${planLabel(data, number)} is only in result.json; the large points are drawn here.`;
    return;
  }
  // The sections above the front change height, and the point must stay under the pointer.
  const top = byId("front").getBoundingClientRect().top;
  showPlan(number);
  drawFront(byId("front"), data, number);
  byId("choice").value = number;
  byId("choice-note").textContent = number === data.chosen ? "" : `plan.xlsx and plan.csv hold plan ${data.chosen + 1}.`;
  window.scrollBy(0, byId("front").getBoundingClientRect().top - top);
}

showPlan(data.chosen);
if (data.points.length > 1) {
  for (const number of Object.keys(data.plans).map(Number)) {
    const text = planLabel(data, number) + (number === data.chosen ? " (chosen)" : "");
    byId("choice").add(new Option(text, number, false, number === data.chosen));
  }
  byId("choice").addEventListener("change", (event) => choose(Number(event.target.value)));
  drawFront(byId("front"), data, data.chosen);
  byId("front").on("plotly_click", (event) => choose(event.points[0].pointIndex));
}
byId("progress")?.classList.toggle("paired", data.progress.length > 1);
for (const curve of data.progress) drawProgress(addChart(byId("progress")), curve);
