// Draws the board, its tray and the check's verdict, and keeps what is selected.

import { bindText } from "./line.js";
import { showSelection } from "./selection.js";
import { act, button, work } from "./work.js";

const HINT = "Drag a task, or press Space on it and use the arrows. Ctrl+click or X selects several, and L locks. Click a station's label for its crew.";
const KEY = [["block moved", "not where it is today"], ["block joint", "joint task"], ["block locked", "locked"], ["block fixed", "locked in the table"], ["block linked", "linked by precedence"], ["gap setup", "setup or walking"], ["gap wait", "waiting"], ["gap margin", "margin"]];
const FACTS_LEFT_OUT = ["Balance delay", "Smoothness", "Most at risk"]; // the strip has room for few

// `tasks` are the selected ones, `place` is the selected station, `pointed` are the tasks of the violation that was
// clicked, and `preview` is a plan that the solver offers.
export const hand = { tasks: new Set(), place: null, pointed: [], pressed: null, held: null, preview: null };
let [model, laneWidth, top, drawn] = [0, 48, 0, []];

export const shownBoard = () => hand.preview?.boards[1] ?? work.board;
export const idsOf = (tasks) => [...tasks].map((task) => work.line.tasks[task]);
export const blocks = () => [...document.querySelectorAll("#bench div.block")];
export const blockOf = (task) => document.querySelector(`#bench .block[data-task="${task}"]`);

export function say(text) {
  byId("status").textContent = text || (hand.preview ? "This is the solver's plan, with its moves in orange. Accept or discard it to go on." : HINT);
  byId("status").className = text ? "telling" : "";
}

export function select(tasks, place = null, pointed = []) {
  Object.assign(hand, { tasks: new Set(tasks), place, pointed });
  markSelection();
  showSelection();
}

export function focusOn(block, options) {
  if (!block) return;
  for (const other of block.closest("#board, #tray").querySelectorAll(".block[tabindex='0']")) other.tabIndex = -1;
  block.tabIndex = 0;
  block.focus(options);
}

function markSelection() {
  const words = byId("search").value.trim().toLowerCase();
  const before = new Set([...hand.tasks].flatMap((task) => work.line.predecessors[task]));
  const found = new Set(words ? matches(words) : hand.pointed);
  for (const block of blocks()) {
    const task = +block.dataset.task;
    block.ariaPressed = hand.tasks.has(task);
    block.classList.toggle("linked", hand.tasks.size === 1 && (before.has(task) || work.line.predecessors[task].some((each) => hand.tasks.has(each))));
    block.classList.toggle("found", found.has(task));
  }
  for (const station of byId("board").querySelectorAll(".station")) station.classList.toggle("chosen", +station.dataset.place === hand.place);
  byId("bench").classList.toggle("searching", !!words || found.size > 0);
  byId("found").textContent = words && `${found.size} found`;
  drawKey();
}

const matches = (words) => [...work.line.tasks.keys()].filter((task) => taskWords(work.line, task).toLowerCase().includes(words));

function chip(task, words = "") {
  const block = make("div", "block chip", make("b", "", work.line.tasks[task]), words);
  block.dataset.task = task;
  block.title = taskWords(work.line, task);
  return block;
}

// A task that takes no time here has no height, so it lies below its station.
function addTimeless(column, station) {
  const timeless = station.tasks.filter((task) => !column.querySelector(`.block[data-task="${task}"]`)).map((task) => chip(task));
  for (const block of timeless) block.title += ": no time here";
  if (timeless.length) add(column.lastChild, "div", "chips", ...timeless);
}

function drawStations(board, notes) {
  // The scale changes seldom, so that the blocks keep their size from move to move.
  const highest = highestOf([board], () => [model]);
  if (top < 1.05 * highest || top > 1.5 * highest) top = (top && top < 1.05 * highest ? 1.25 : 1.12) * highest;
  const chart = new Yamazumi(work.line, board, model, { top, notes, noted: false }).element;
  chart.querySelectorAll(".station").forEach((column, place) => {
    const station = board.stations[place];
    const label = button(station.label, () => select([], place === hand.place ? null : place), "label");
    column.querySelector(".label").replaceWith(Object.assign(label, { ariaLabel: `Station ${station.label}`, disabled: !!hand.preview }));
    addTimeless(column, station);
    station.tasks.forEach((task, rank) => station.modes[rank] === "back" && column.querySelector(`[data-task="${task}"]`).classList.add("back"));
  });
  chart.style.setProperty("--lane", `${laneWidth}px`);
  chart.style.setProperty("--foot", `${footHeight(chart, board)}px`);
  renew(chart);
}

// Laying out text is what takes time, so the stations that look the same stay on the page.
function renew(chart) {
  const [old, fresh] = [byId("board"), chart].map((each) => [...each.querySelectorAll(".axis, .station")]);
  const [before, now] = [drawn, (drawn = fresh.map((part) => part.outerHTML))];
  if (old.length !== fresh.length) return byId("board").replaceChildren(chart);
  byId("board").firstChild.style.cssText = chart.style.cssText;
  fresh.forEach((part, number) => now[number] === before[number] || old[number].replaceWith(part));
}

// The stations are laid out each by itself, so the room for the words below them is estimated.
function footHeight(chart, { stations }) {
  const lane = Math.max(laneWidth, (0.7 * innerWidth) / stations.reduce((sum, { posts }) => sum + posts.length, 0));
  const heights = [...chart.querySelectorAll(".foot")].map((foot, place) => {
    const lines = (part) => Math.ceil(((part.textContent.length + 3 * part.querySelectorAll(".chip").length) * 7.5) / (lane * stations[place].posts.length));
    return [...foot.children].reduce((sum, part) => sum + lines(part) * (part.matches(".chips") ? 18 : 12) + 2, 18);
  });
  return Math.min(Math.max(...heights), 120);
}

function drawKey() {
  const key = KEY.filter(([kind]) => byId("board").querySelector(`.${kind.replace(" ", ".")}`));
  const words = ([kind, text]) => (kind === "block moved" && hand.preview ? "moved by the solver" : text);
  byId("key").replaceChildren(...key.map((each) => make("span", "", make("i", each[0]), words(each))));
}

function drawTray({ tray }) {
  const chips = tray.map((task) => chip(task, ` ${work.line.names[task] ?? ""} · ${shown(work.line.times[task])} ${work.line.unit}`));
  const { scrollTop } = byId("tray");
  byId("tray").replaceChildren(make("span", "hint", tray.length ? `Tray: ${counted(tray.length, "task")}` : "Tray: drop a task here to set it aside."), ...chips);
  byId("tray").scrollTop = scrollTop;
}

// A violation that is about all of a station's tasks marks the station, and any other marks its tasks too.
function markBlocks({ violations, stations, locks }) {
  const isWhole = ({ tasks, place }) => place !== null && tasks.length > 1 && stations[place].tasks.length === tasks.length && tasks.every((task) => stations[place].tasks.includes(task));
  const faulty = new Set(violations.filter((each) => !isWhole(each)).flatMap(({ tasks }) => tasks));
  const [locked, fixed, columns] = [new Set(locks), new Set(work.line.fixed), byId("board").querySelectorAll(".station")];
  columns.forEach((column, number) => column.classList.toggle("faulty", violations.some(({ place }) => place === number)));
  for (const block of blocks()) {
    const task = +block.dataset.task;
    block.classList.toggle("faulty", faulty.has(task) && !block.closest("#tray"));
    block.classList.toggle("locked", locked.has(task));
    block.classList.toggle("fixed", fixed.has(task));
    const lock = fixed.has(task) ? ", locked in the table" : locked.has(task) ? ", locked" : "";
    Object.assign(block, { tabIndex: -1, role: "button", ariaLabel: block.title + lock });
  }
  for (const area of ["board", "tray"]) byId(area).querySelector(".block")?.setAttribute("tabindex", 0);
}

// Its tasks are not selected, or dragging one of them away would take all.
function pointAt({ tasks, place }) {
  byId("search").value = "";
  select([], tasks.length ? null : place, tasks);
  focusOn(blockOf(tasks[0]), { preventScroll: true });
  (blockOf(tasks[0]) ?? byId("board").querySelectorAll(".station")[place])?.scrollIntoView({ block: "nearest", inline: "center" });
}

function showCheck({ violations, headline, limits, tray, couldBeFewer }) {
  const items = violations.map((each) => make("li", "", button(capitalised(each.text), () => pointAt(each), "violation")));
  const title = make("h3", violations.length ? "bad" : "good", violations.length ? counted(violations.length, "violation") : "The plan is valid");
  byId("check").replaceChildren(title, violations.length ? make("ul", "", ...items) : make("p", "hint", `${headline} ${limits}`));
  if (couldBeFewer) add(byId("check"), "p", "hint", couldBeFewer);
  if (tray.length === work.line.tasks.length) add(byId("check"), "p", "hint", "Drag them onto the stations, or let Optimise make a first plan.");
}

const showEntry = bindText(byId("takt"), "cycle_time", true);

function showTakt() {
  const value = (name) => work.form.find(({ key }) => key === name).value;
  const shift = value("available_time") && `${value("available_time")} / ${value("units")}`;
  showEntry({ value: shift || value("cycle_time") });
  Object.assign(byId("takt"), { disabled: !!(shift || hand.preview), title: shift && "The available time and the units give it. Change them under Line." });
}

export function showBoard() {
  const [board, active] = [shownBoard(), document.activeElement];
  const [task, label] = [active.dataset.task, active.matches("#board .label") && active.closest(".station").dataset.place];
  model = model < board.models.length ? model : 0;
  byId("model").replaceChildren(...board.models.map((_, number) => new Option(modelName(board, number), number, false, number === model)));
  byId("model").hidden = board.models.length < 2;
  showTakt();
  showFacts(byId("facts"), board.facts.filter(([name]) => !FACTS_LEFT_OUT.includes(name)));
  drawStations(board, new Map(hand.preview?.moves.map(([moved, was]) => [moved, `from ${was}`]) ?? board.notes));
  drawTray(board);
  markBlocks(board);
  showCheck(board);
  byId("bench").classList.toggle("previewing", !!hand.preview);
  byId("add").disabled = !!hand.preview;
  byId("unlock").disabled = !!hand.preview || !board.locks.length;
  select([...hand.tasks].filter((each) => each < work.line.tasks.length), hand.place < board.stations.length ? hand.place : null);
  if (task) focusOn(blockOf(task), { preventScroll: true });
  if (label) byId("board").querySelectorAll(".label")[label]?.focus({ preventScroll: true });
  say("");
}

function zoom(factor) {
  const now = byId("board").querySelector(".lane").clientWidth;
  laneWidth = Math.min(Math.max((factor > 1 ? Math.max(now, laneWidth) : laneWidth) * factor, 16), 200);
  showBoard();
}

byId("model").onchange = (event) => (([model, top] = [+event.target.value, 0]), showBoard());
byId("narrower").onclick = () => zoom(1 / 1.4);
byId("wider").onclick = () => zoom(1.4);
byId("unlock").onclick = () => act({ do: "lock", tasks: idsOf(work.board.locks), locked: false });
byId("add").onclick = async () => {
  const place = (hand.place ?? work.board.stations.length - 1) + 1;
  await act({ do: "addstation", place });
  byId("board").querySelectorAll(".station")[place]?.scrollIntoView({ inline: "nearest", block: "nearest" });
};
byId("search").oninput = () => {
  markSelection();
  document.querySelector("#bench .found")?.scrollIntoView({ inline: "nearest", block: "nearest" });
};
byId("search").onkeydown = (event) => {
  const words = event.target.value.trim().toLowerCase();
  if (event.key !== "Enter" || !words || !matches(words).length) return;
  const named = work.line.tasks.findIndex((id) => id.toLowerCase() === words);
  const tasks = named < 0 ? matches(words) : [named];
  event.target.value = "";
  select(tasks);
  focusOn(blockOf(tasks[0]));
  event.preventDefault();
  event.stopPropagation();
};
