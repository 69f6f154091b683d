"use strict";
// Fills the page for one plan.

const MOST_CHARTS = 24; // a conveyor can have hundreds of units in its sequence
const data = JSON.parse(document.getElementById("data").textContent);
const taskNumbers = new Map(data.tasks.map((task, number) => [task, number]));

function emptied(id) {
  const element = byId(id);
  element.querySelectorAll(".js-plotly-plot").forEach((chart) => Plotly.purge(chart));
  element.replaceChildren();
  return element;
}

const taskChip = (task) => make("span", "task", make("b", "", data.tasks[task]), ` ${data.names[task] ?? ""}`);

const sequenceOf = ({ operator, spans }) =>
  make("div", "", make("b", "", `${operator}: `), ...spans[0].filter(([task]) => task !== null).map(([task]) => taskChip(task)));

function stationChip(place) {
  const swatch = make("span", "swatch");
  swatch.style.background = colour(place);
  return swatch;
}

function addChart(parent, title) {
  const figure = add(parent, "figure");
  if (title) add(figure, "h3", "", title);
  return add(figure, "div");
}

// What a chart marks of the moves: on today's line where each task goes, and on the new one where it comes from.
function marksOf(changes, onToday) {
  const notes = changes.moves.rows.map(([task, , from, to]) => [taskNumbers.get(task), onToday ? `to ${to}` : `from ${from}`]);
  const states = onToday ? changes.closed.map(([label]) => [label, "closes"]) : [];
  return { notes: new Map(notes), states: new Map(states), gaps: onToday ? [] : changes.closed };
}

// One chart for each plan and model, all on one scale.
function addYamazumis(parent, titled) {
  const plans = titled.map(([, plan]) => plan);
  const [top, models] = [1.1 * highestOf(plans), Math.max(...plans.map((plan) => plan.models.length))];
  const lanes = Math.max(...plans.map((plan) => plan.stations.reduce((sum, station) => sum + (station.lanes?.length || 1), 0)));
  parent.classList.toggle("paired", plans.length * models > 1 && lanes <= 8);
  for (let model = 0; model < Math.min(models, MOST_CHARTS); model++) {
    for (const [title, plan, marks] of titled.filter(([, each]) => model < each.models.length)) {
      const chart = addChart(parent, [title, modelName(plan, model)].filter(Boolean).join(": "));
      const detailed = data.tasks.length * plan.models.length <= MOST_BLOCKS;
      chart.parentNode.classList.toggle("wide", plans.length === 1 && model === 0 && plan.hasAverageUnit);
      chart.append(new Yamazumi(data, plan, model, { top, detailed, coloured: true, ...marks }).element);
    }
  }
  if (models > MOST_CHARTS) add(parent, "p", "hint", `The first ${MOST_CHARTS} of ${models} are drawn; the station table has every load.`);
}

function showStations(plan) {
  const parent = emptied("stations");
  const flagged = new Set(plan.bottlenecks.length <= 3 ? plan.bottlenecks : []);
  const rows = plan.stations.map((station, place) => [
    [stationChip(place), station.label, flagged.has(place + 1) ? make("span", "flag", "bottleneck") : ""],
    ...plan.columns.map(([, cells]) => cells[place]),
    station.idle,
    station.busy,
    station.lanes?.some((lane) => lane.operator) ? station.lanes.map(sequenceOf) : station.tasks.map(taskChip),
  ]);
  addTable(parent, ["Station", ...plan.columns.map(([title]) => title), "Idle", "Busy", "Tasks, in order"], rows);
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
    addYamazumis(add(parent, "div", "charts"), [
      ["Today", data.today, marksOf(plan.changes, true)],
      ["New", plan, marksOf(plan.changes, false)],
    ]);
  }
  const [list, { moves, sentences }] = [emptied("moves"), plan.changes];
  add(list, "h3", "", `${moves.title}: ${moves.rows.length} of ${data.tasks.length}`);
  if (moves.rows.length) addTable(list, moves.header, moves.rows);
  if (sentences.length) add(list, "p", "", sentences.join(" "));
}

function chartHint(plan) {
  return [
    data.rebalanced && plan.changes.moves.rows.length && "The tasks that move are orange, and say where they come from.",
    plan.stations.some((station) => station.operators > 1) &&
      "Where operators work in parallel, each takes whole units in turn, so the bar is the load divided by their number.",
    plan.stations.some((station) => station.margins.length) && "The blocks are mean times, and the hatched part is the margin for their spread.",
    plan.stations.some((station) => station.lanes?.length > 1) && "A station's operators stand side by side, and time runs upwards.",
    hasGap(plan, "joint task") && "A task that stands in two columns is done by the person and the cobot together.",
    hasGap(plan, "setup") && "The dark grey blocks are setups, and the one at the top leads back to the first task.",
    hasGap(plan, "wait") && "In the dotted blocks, an operator waits for another's task.",
  ].filter(Boolean).join(" ");
}

const hasGap = (plan, kind) =>
  plan.stations.some((station) => station.lanes?.some((lane) => lane.spans.some((spans) => spans.some((span) => span[3] === kind))));

function addLoop(parent, panel, plan) {
  const chips = (tasks) => tasks.map((task) => taskChip(taskNumbers.get(task)));
  const loop = add(parent, "div", "loop", make("div", "end", "In ↓"), make("div"), make("div", "end", "↑ Out"));
  panel.out.forEach((tasks, place) => {
    add(loop, "div", "out", ...chips(tasks));
    add(loop, "div", "post", stationChip(place), `Station ${plan.stations[place].label}`);
    add(loop, "div", "back", ...chips(panel.back[place]));
  });
  add(parent, "div", "turn");
}

function showPanels(plan) {
  const parent = emptied("panels");
  for (const panel of plan.panels) {
    const section = add(parent, "section", panel.kind === "sheet" ? "" : "whole", make("h2", "", panel.title));
    if (panel.kind === "sheet") addTable(section, panel.header, panel.rows);
    else if (panel.kind === "loop") addLoop(section, panel, plan);
    else drawTimeline(addChart(section), panel);
  }
}

function showPlan(number) {
  const plan = data.plans[number];
  const marks = plan.changes ? marksOf(plan.changes, false) : undefined;
  byId("headline").textContent = plan.headline;
  byId("limits").textContent = plan.limits;
  showFacts(byId("facts"), plan.facts);
  addYamazumis(emptied("yamazumi"), [["", plan, data.rebalanced ? marks : marks && { ...marks, notes: new Map() }]]);
  byId("chart-hint").textContent = chartHint(plan);
  for (const button of document.querySelectorAll("#picker button")) button.ariaPressed = Number(button.value) === number;
  if (data.today) showToday(plan);
  showPanels(plan);
  drawGraph(byId("graph"), data, plan);
  showStations(plan);
  if (data.points.length > 1) {
    drawFront(byId("front"), data, number);
    byId("choice").value = number;
    byId("choice-note").textContent = number === data.chosen ? "" : `plan.xlsx and plan.csv hold plan ${data.chosen + 1}.`;
  }
  document.body.dataset.plan = number + 1;
}

function choose(number, anchor = byId("front")) {
  if (!(number in data.plans)) {
    byId("choice-note").textContent = `${planLabel(data, number)} is only in result.json; the large points are drawn here.`;
    return;
  }
  // The sections above change height, and what was clicked must stay under the pointer.
  const top = anchor.getBoundingClientRect().top;
  showPlan(number);
  history.replaceState({ plan: number }, ""); // for Back and for a reload
  window.scrollBy(0, anchor.getBoundingClientRect().top - top);
}

// A button for each plan, from the fewest moves to the most.
function addPicker(picker) {
  const moves = data.objectives.indexOf("Moves");
  const words = (value, place) => {
    const name = data.objectives[place].toLowerCase();
    return ["stations", "operators", "cobots", "moves"].includes(name) ? `${value} ${value === 1 ? name.slice(0, -1) : name}` : `${name} ${shown(value)}`;
  };
  for (const number of Object.keys(data.plans).map(Number).sort((a, b) => data.points[a][moves] - data.points[b][moves])) {
    const parts = data.points[number].map(words);
    const text = [...parts.splice(moves, 1), ...parts].join(", ") + (number === data.chosen ? " (in plan.xlsx)" : "");
    Object.assign(add(picker, "button", "", text), { value: number, onclick: () => choose(number, picker) });
  }
}

// Which labels and tables fit depends on the width.
function redrawWhenResized() {
  let [width, timer] = [document.body.clientWidth];
  const redraw = () => {
    if (width === (width = document.body.clientWidth)) return;
    const scrolled = scrollY;
    showPlan(document.body.dataset.plan - 1);
    scrollTo(0, scrolled);
  };
  addEventListener("resize", () => {
    clearTimeout(timer);
    timer = setTimeout(redraw, 150);
  });
}

if (byId("picker")) addPicker(byId("picker"));
for (const number of data.points.length > 1 ? Object.keys(data.plans).map(Number) : []) {
  byId("choice").add(new Option(planLabel(data, number) + (number === data.chosen ? " (chosen)" : ""), number));
}
showPlan(history.state?.plan in data.plans ? history.state.plan : data.chosen);
byId("choice")?.addEventListener("change", (event) => choose(Number(event.target.value)));
byId("front")?.on("plotly_click", (event) => choose(event.points[0].pointIndex));
redrawWhenResized();
byId("progress")?.classList.toggle("paired", data.progress.length > 1);
for (const curve of data.progress) drawProgress(addChart(byId("progress")), curve);
