// The panel for the selected tasks or the selected station.

import { hand, idsOf, select, shownBoard } from "./board.js";
import { act, button, work } from "./work.js";

const MODE_WORDS = new Map([["", "On the way out"], ["back", "On the way back"], ["cobot", "The cobot"], ["joint", "Both, jointly"]]);

const placed = () => [...hand.tasks].filter((task) => !work.board.tray.includes(task));
const areLocked = () => placed().every((task) => work.board.locks.includes(task));
export const toggleLock = () => act({ do: "lock", tasks: idsOf(placed()), locked: !areLocked() });

function chooser(name, title, options, value, onchoice) {
  const select = Object.assign(make("select", "", ...options.map(([own, text]) => new Option(text, own))), { name, value });
  select.onchange = () => onchoice(select.value);
  return make("label", "choose", make("span", "", title), select);
}

function taskLinks(title, tasks) {
  const links = tasks.slice(0, 30).map((task) => button(work.line.tasks[task], () => select([task]), "link"));
  return tasks.length ? [make("p", "hint", `${title} `, ...links.flatMap((link) => [link, " "]))] : [];
}

function ofTasks() {
  const [tasks, { line }, { stations }] = [[...hand.tasks], work, shownBoard()];
  const [task, place] = [tasks[0], stations.findIndex((station) => station.tasks.includes(tasks[0]))];
  const parts = [make("h3", "", tasks.length > 1 ? `${tasks.length} tasks` : taskWords(line, task))];
  if (tasks.length > 1) parts.push(...taskLinks("", tasks));
  else {
    const [station, successors] = [stations[place], [...line.tasks.keys()].filter((each) => line.predecessors[each].includes(task))];
    const time = (model) => `${modelName(work.board, model) || "It takes"} ${shown(station.times[model][station.tasks.indexOf(task)])} ${line.unit}`.trim();
    if (station) parts.push(make("p", "hint", station.times.map((_, model) => time(model)).join(" · ")));
    parts.push(...taskLinks("Comes after", line.predecessors[task]), ...taskLinks("Comes before", successors));
    if (line.fixed.includes(task)) parts.push(make("p", "hint", "The table locks it at its place of today."));
  }
  if (hand.preview || !placed().length) return parts;
  if (line.modes.length > 1 && line.modes.length <= 3 && place >= 0 && tasks.every((each) => stations[place].tasks.includes(each))) {
    const [{ posts, modes, tasks: own }, words] = [stations[place], (mode) => MODE_WORDS.get(mode) ?? (line.modes.includes("cobot") ? "The person" : `Operator ${mode}`)];
    const move = (mode) => act({ do: "move", tasks: idsOf(tasks), place, operator: posts[0], mode });
    parts.push(chooser("mode", line.modes[0] ? "Done by" : "Leg", line.modes.map((mode) => [mode, words(mode)]), modes[own.indexOf(task)], move));
  }
  const toTray = () => act({ do: "move", tasks: idsOf(tasks), place: null });
  return [...parts, make("p", "row", button(areLocked() ? "Unlock" : "Lock", toggleLock), button("To the tray", toTray))];
}

function crewOf(place, operator) {
  const { people, hasTeams, mostCopies } = work.line;
  const crew = work.board.stations[place].crew[operator] ?? [""];
  const staff = (names) => act({ do: "staff", place, operator, people: names });
  const whereIs = (name) => work.board.stations.find((each, at) => at !== place && Object.values(each.crew).flat().includes(name));
  const options = (own) => [["", "Nobody"], ...[...new Set([...people, own])].filter(Boolean).map((name) => [name, work.line.areNamed && whereIs(name) ? `${name} (at ${whereIs(name).label})` : name])];
  const parts = [];
  if (mostCopies > 1) {
    const counts = Array.from({ length: Math.min(mostCopies, crew.length + 20) }, (_, count) => [count + 1, count + 1]);
    parts.push(chooser("copies", "Operators", counts, crew.length, (count) => staff(Array.from({ length: count }, (_, at) => crew[at] ?? ""))));
  }
  for (const [at, name] of people.length ? crew.slice(0, hasTeams ? undefined : 1).entries() : []) {
    parts.push(chooser(`worker-${operator}${at}`, operator ? `Operator ${operator}` : at ? "and" : "Who works", options(name), name, (other) => staff(crew.with(at, other))));
  }
  return parts;
}

function ofStation() {
  const { place } = hand;
  const station = work.board.stations[place];
  const parts = [make("h3", "", `Station ${station.label}`), make("p", "hint", `Busy ${station.busy}, idle ${station.idle} ${work.line.unit}`)];
  if (station.canBeLabelled) {
    const input = Object.assign(make("input"), { name: "label", value: station.label, onchange: () => act({ do: "label", place, label: input.value }) });
    parts.push(make("label", "choose", make("span", "", "Label"), input));
  }
  parts.push(...station.posts.filter((operator) => operator !== "cobot").flatMap((operator) => crewOf(place, operator)));
  const then = (action, selected) => () => act(action).then(() => select([], selected < work.board.stations.length ? selected : null));
  const adding = (text, at) => button(text, then({ do: "addstation", place: at }, at));
  return [...parts, make("p", "row", adding("Add before", place), adding("Add after", place + 1), button("Remove", then({ do: "removestation", place }, Infinity)))];
}

export function showSelection() {
  const [panel, { activeElement }] = [byId("selection"), document];
  const controls = () => [...panel.querySelectorAll("select, input, button")];
  const focused = controls().indexOf(activeElement);
  panel.replaceChildren(...(hand.tasks.size ? ofTasks() : hand.place !== null && !hand.preview ? ofStation() : []));
  controls()[focused]?.focus();
}
