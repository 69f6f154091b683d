"use strict";
// What the report and the editor both draw: figures, tables and the Yamazumi chart.
// Users' text only ever enters as text nodes.

// Okabe and Ito's colours, which stay apart under the common kinds of colour blindness.
const COLOURS = ["#0072b2", "#e69f00", "#009e73", "#cc79a7", "#56b4e9", "#d55e00", "#f0e442", "#999999"];
const INK = "#17212b";
const MOST_BLOCKS = 4000; // more shapes than this make a browser slow, and are too small to read
const MOST_NOTES = 80; // beyond so many moves, the list of them is easier to read than the chart

const byId = (id) => document.getElementById(id);
const colour = (number) => COLOURS[number % COLOURS.length];
const inkOn = (number) => ([0, 2, 5].includes(number % COLOURS.length) ? "white" : INK);
const shown = (value) => String(Math.abs(value) < 100 ? +value.toPrecision(4) : +value.toFixed(2));
const counted = (count, noun) => `${count} ${noun}${count === 1 ? "" : "s"}`;
const capitalised = (text) => text.replace(/^./, (first) => first.toUpperCase());
const taskWords = (line, task) => `${line.tasks[task]} ${line.names[task] ?? ""}`.trim();

function make(tag, className = "", ...children) {
  const element = document.createElement(tag);
  if (className) element.className = className;
  element.append(...children);
  return element;
}

function add(parent, tag, className = "", ...children) {
  return parent.appendChild(make(tag, className, ...children));
}

// A table that would not fit, on a phone or with many models, becomes a card for each row.
function addTable(parent, header, rows) {
  const box = add(parent, "div", "scroll");
  const table = add(box, "table");
  add(add(table, "thead"), "tr", "", ...header.map((title) => make("th", "", title)));
  const body = add(table, "tbody");
  for (const row of rows) {
    const line = add(body, "tr");
    row.forEach((cell, column) => (add(line, "td", "", ...[cell].flat()).dataset.title = header[column]));
  }
  box.classList.toggle("cards", box.scrollWidth > box.clientWidth);
}

function showFacts(list, facts) {
  const fact = ([label, value, remark]) => make("div", "", make("dt", "", label), make("dd", "", value), make("dd", "remark", remark));
  list.replaceChildren(...facts.map(fact));
}

const modelName = (plan, model) => capitalised(plan.models[model].replace(/^\S+$/, "Model $&"));

// A station's bar, which is read against the takt.
const heightOf = (station, model) => (station.loads[model] + (station.margins[model] ?? 0)) / station.operators;

// The highest bar or line of these plans, so that they can be drawn on one scale.
function highestOf(plans, models = (plan) => plan.models.keys()) {
  const heights = plans.flatMap((plan) => [...models(plan)].flatMap((model) =>
    [plan.limit, peakOf(plan, model), ...plan.stations.map((station) => heightOf(station, model))]));
  return heights.reduce((most, height) => Math.max(most, height), 0) || 1;
}

const peakOf = (plan, model) => (model > 0 && plan.peak) || 0;

// A station's tasks end to end, as the one lane of a station whose order does not matter.
function stacked(station, model) {
  let end = 0;
  return station.tasks.map((task, rank) => [task, end, (end += station.times[model][rank]), "task"]);
}

// Each operator's name and spans. `station.posts` also names those who have no work.
function lanesOf(station, model) {
  const lanes = new Map(station.lanes?.map((lane) => [lane.operator, lane.spans[model]]) ?? [["", stacked(station, model)]]);
  return (station.posts ?? (lanes.size ? [...lanes.keys()] : [""])).map((operator) => [operator, lanes.get(operator) ?? []]);
}

// One model of a plan. `line` has the tasks' ids and names, `notes` says of each task that moves where it comes from
// or goes to, `states` has a word for some stations, and `gaps` lists today's stations that close. Unless it is
// `noted`, only a block's colour and its tooltip tell of a move.
class Yamazumi {
  constructor(line, plan, model, { top, notes = new Map(), states = new Map(), gaps = [], coloured = false, detailed = true, noted = true }) {
    Object.assign(this, { line, plan, model, top, notes, states, coloured, detailed, noted });
    const columns = plan.stations.map((station, place) => this.column(station, place));
    gaps.forEach(([label, before], earlier) => columns.splice(before + earlier, 0, this.closed(label)));
    this.element = make("div", "yamazumi", this.axis(), make("div", "stations", ...columns));
    const letters = plan.stations.flatMap((station) => station.label.split(" ")).reduce((most, word) => Math.max(most, word.length), 0);
    const lanes = plan.stations.reduce((most, station) => Math.max(most, station.lanes?.length ?? 1), 1);
    this.element.style.setProperty("--least", `${Math.max(lanes * 32, Math.min(letters, 14) * 7.5, notes.size && noted ? 52 : 0)}px`);
  }

  placed(element, start, end = start) {
    element.style.bottom = `${(100 * start) / this.top}%`;
    if (end > start) element.style.height = `${(100 * (end - start)) / this.top}%`;
    return element;
  }

  levels() {
    const peak = peakOf(this.plan, this.model);
    return [[this.plan.limit, this.plan.limitLabel], ...(peak ? [[peak, `peak ${shown(peak)}`]] : [])];
  }

  axis() {
    const power = 10 ** Math.floor(Math.log10(this.top / 3));
    const step = power * [5, 2, 1].find((factor) => factor * power <= this.top / 2.9);
    const axis = make("div", "axis", make("span", "title", this.plan.axis));
    const isFree = (time) => this.levels().every(([level]) => Math.abs(time - level) > this.top / 14);
    for (let time = 0; time < this.top * 0.95; time += step) if (isFree(time)) this.placed(add(axis, "span", "tick", shown(time)), time);
    for (const [level, text] of this.levels()) this.placed(add(axis, "b", "tick", text.replace(" ", "\n")), level);
    return axis;
  }

  bars(...lanes) {
    return make("div", "bars", ...lanes, ...this.levels().map(([level]) => this.placed(make("div", "level"), level)));
  }

  closed(label) {
    const outline = this.placed(make("div", "outline"), 0, this.plan.limit);
    return make("div", "station closed", this.bars(make("div", "lane", outline)), make("div", "foot", make("b", "", label), make("span", "", "closed")));
  }

  column(station, place) {
    const lanes = lanesOf(station, this.model);
    const [foot, hasCobot] = [make("div", "foot"), lanes.some(([operator]) => operator === "cobot")];
    if (lanes[0][0]) add(foot, "div", "operators", ...lanes.map(([operator]) => make("span", "", hasCobot && operator === "1" ? "person" : operator)));
    add(foot, "b", "label", station.label);
    const words = [this.states.get(station.label), station.operators > 1 && `${station.operators} operators`, station.staff];
    foot.append(...words.filter(Boolean).map((text) => make("span", "", text)));
    const column = make("div", "station", this.bars(...lanes.map(([operator, spans]) => this.lane(station, operator, spans, foot))), foot);
    column.dataset.place = place;
    column.style.setProperty("--lanes", lanes.length);
    if (this.coloured && !this.notes.size) {
      column.style.setProperty("--fill", colour(place));
      column.style.setProperty("--text", inkOn(place));
    }
    return column;
  }

  // Parallel operators take units in turn, so their blocks are divided by their number.
  lane(station, operator, spans, foot) {
    const [lane, load, margin] = [make("div", "lane"), spans.at(-1)?.[2] ?? 0, station.margins[this.model] ?? 0];
    const put = (element, start, end) => lane.appendChild(this.placed(element, start / station.operators, end / station.operators));
    lane.dataset.operator = operator;
    for (const [task, start, end, kind, awaited] of this.detailed ? spans : [[null, 0, load, "work"]]) {
      if (end <= start) continue;
      const block = put(task === null ? make("div", `gap ${kind}`) : this.block(task, (end - start) / station.operators, foot), start, end);
      const what = task === null ? `${kind}${awaited ? ` for ${awaited}` : ""}` : block.title;
      block.title = `${what}: ${shown(end - start)}${kind === "joint task" ? ", jointly" : ""}`;
      if (kind === "joint task") block.classList.add("joint");
    }
    if (load && margin) put(make("div", "gap margin"), load, load + margin).title = `margin: ${shown(margin)}`;
    if (load) put(make("b", "total", shown((load + margin) / station.operators)), load + margin, 0);
    return lane;
  }

  // A note that the block has no room for stands below the station.
  block(task, time, foot) {
    const [id, name, note] = [this.line.tasks[task], this.line.names[task] ?? "", this.notes.get(task)];
    const block = make("div", note ? "block moved" : "block");
    const fits = this.noted && note?.length <= 9 && time > this.top / 11;
    add(block, "span", "", make("b", "", id), fits ? make("em", "", note) : make("span", "name", ` ${name}`));
    const isSaid = [...foot.children].some((part) => part.textContent === `${id} ${note}`); // a joint task has two blocks
    if (this.noted && note && !fits && !isSaid && this.notes.size <= MOST_NOTES) add(foot, "span", "note", `${id} ${note}`);
    block.dataset.task = task;
    block.title = taskWords(this.line, task) + (note ? ` (${note})` : "");
    return block;
  }
}
