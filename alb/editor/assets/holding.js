// Picking tasks up and putting them down, by pointer or by keyboard. The server says where they could go.

import { blockOf, blocks, focusOn, hand, idsOf, say, select } from "./board.js";
import { toggleLock } from "./selection.js";
import { act, address, ask, work } from "./work.js";

const LEAST_DRAG = 5; // pixels
const EDGE = 50; // pixels from the board's edge within which it scrolls

const lanes = () => [...byId("board").querySelectorAll(".lane")];
const placeOf = (lane) => +lane.closest(".station").dataset.place;
const middleOf = (element) => (({ top, height }) => top + height / 2)(element.getBoundingClientRect());
const staying = (lane) => [...lane.querySelectorAll(".block:not(.held)")];
const clamped = (number, most) => Math.min(Math.max(number, 0), most);

// A target is the tray, or a lane with the number of its blocks that come first.
function hold(target) {
  const held = (hand.held = { tasks: idsOf(hand.tasks), marker: make("div", "marker") });
  for (const block of blocks()) block.classList.toggle("held", hand.tasks.has(+block.dataset.task));
  aim(target?.());
  ask(address("/refusals"), { revision: work.revision, tasks: held.tasks }).then(({ refusals }) => {
    if (hand.held !== held) return;
    held.refusals = refusals;
    for (const lane of lanes()) lane.classList.add(refusalAt(lane) === "" ? "takes" : "refuses");
    aim(held.target);
  }, () => {});
}

const refusalAt = (lane) => hand.held.refusals?.[placeOf(lane)][lane.dataset.operator];

function aim(target) {
  const { marker } = Object.assign(hand.held, { target });
  for (const element of document.querySelectorAll(".aimed")) element.classList.remove("aimed");
  marker.remove();
  if (!target) return say("The green columns could take it. Escape puts it back.");
  target.area.classList.add("aimed");
  if (target.area.id === "tray") return say("To the tray.");
  const below = staying(target.area)[target.slot - 1];
  marker.style.bottom = below ? `calc(${below.style.bottom} + ${below.style.height})` : "0";
  target.area.append(marker);
  const [refusal, post] = [refusalAt(target.area), `${work.board.stations[placeOf(target.area)].label} ${target.area.dataset.operator}`.trim()];
  say(refusal ? `Station ${post} would break a rule: ${refusal}.` : refusal === "" ? `Station ${post} could take it.` : `To station ${post}.`);
}

function release(isDropped) {
  const { tasks, target, marker, ghost } = hand.held;
  if (isDropped && target?.area.id === "tray") act({ do: "move", tasks, place: null });
  else if (isDropped && target) {
    const [before = null] = idsOf(staying(target.area).slice(target.slot, target.slot + 1).map((block) => block.dataset.task));
    act({ do: "move", tasks, place: placeOf(target.area), operator: target.area.dataset.operator, before });
  }
  marker.remove();
  ghost?.remove();
  for (const element of document.querySelectorAll(".held, .takes, .refuses, .aimed")) element.classList.remove("held", "takes", "refuses", "aimed");
  Object.assign(hand, { held: null, pressed: null });
  say("");
}

function targetAt({ clientX, clientY }) {
  const area = document.elementFromPoint(clientX, clientY)?.closest("#tray, #board .station");
  if (!area || area.id === "tray") return area && { area };
  const own = [...area.querySelectorAll(".lane")];
  const lane = own.find((each) => clientX <= each.getBoundingClientRect().right) ?? own.at(-1);
  return { area: lane, slot: staying(lane).filter((block) => middleOf(block) > clientY).length };
}

function scrollAtEdge(held) {
  if (hand.held !== held) return;
  const [board, { clientX }] = [byId("board"), held.pointer];
  const [{ left, right }, before] = [board.getBoundingClientRect(), board.scrollLeft];
  board.scrollLeft += clamped(clientX - right + EDGE, EDGE) / 2 - clamped(left + EDGE - clientX, EDGE) / 2;
  if (board.scrollLeft !== before) aim(targetAt(held.pointer));
  requestAnimationFrame(() => scrollAtEdge(held));
}

function toggle(task) {
  const tasks = new Set(hand.tasks);
  select(tasks.delete(task) ? tasks : [...tasks, task]);
}

// Until the server has answered the last step, the board on the page is not the one that a new step would apply to.
const mayHold = () => !hand.preview && document.body.ariaBusy !== "true";

byId("bench").addEventListener("pointerdown", (event) => {
  const block = event.target.closest("div.block");
  if (hand.held) release(false);
  if (!block && event.target.matches(".bars, .lane")) select([]);
  if (!block || event.button) return;
  const task = +block.dataset.task;
  focusOn(block, { preventScroll: true });
  if (event.ctrlKey || event.metaKey || event.shiftKey) return toggle(task);
  if (!hand.tasks.has(task)) select([task]);
  hand.pressed = { task, x: event.clientX, y: event.clientY };
});

addEventListener("pointermove", (event) => {
  const { pressed } = hand;
  if (!pressed || !(hand.held || (mayHold() && Math.hypot(event.clientX - pressed.x, event.clientY - pressed.y) > LEAST_DRAG))) return;
  if (!hand.held) {
    hold();
    const words = hand.tasks.size > 1 ? counted(hand.tasks.size, "task") : taskWords(work.line, pressed.task);
    scrollAtEdge(Object.assign(hand.held, { pointer: event, ghost: add(document.body, "div", "ghost", words) }));
  }
  hand.held.pointer = event;
  hand.held.ghost.style.translate = `${event.clientX + 12}px ${event.clientY + 12}px`;
  aim(targetAt(event));
});

for (const kind of ["pointerup", "pointercancel"]) {
  addEventListener(kind, () => {
    if (hand.pressed && hand.held) release(kind === "pointerup");
    else if (hand.pressed) select([hand.pressed.task]);
    hand.pressed = null;
  });
}

const STEPS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, 1], ArrowDown: [0, -1] };
const laneOf = (block) => block.closest(".lane") ?? block.closest(".station")?.querySelector(".lane");

// Below a lane's lowest place lies the tray.
function stepHeld([across, up]) {
  const [all, { area, slot, from }] = [lanes(), hand.held.target];
  if (area.id === "tray") return aim({ area: from ?? all[0], slot: 0 });
  if (slot + up < 0) return aim({ area: byId("tray"), from: area });
  const lane = all[clamped(all.indexOf(area) + across, all.length - 1)];
  aim({ area: lane, slot: clamped(across ? Infinity : slot + up, staying(lane).length) });
  lane.scrollIntoView({ inline: "nearest", block: "nearest" });
}

function stepFocus(block, [across, up]) {
  const groups = [...document.querySelectorAll("#board .lane, #board .chips, #tray")].map((area) => [...area.querySelectorAll(".block")]).filter((own) => own.length);
  const own = groups.find((each) => each.includes(block));
  if (block.closest("#tray")) return focusOn(own[clamped(own.indexOf(block) + across - up, own.length - 1)]);
  const next = groups[clamped(groups.indexOf(own) + across, groups.length - 1)];
  focusOn(next[clamped(own.indexOf(block) + up, next.length - 1)]);
}

function pickUp(block) {
  const lane = laneOf(block);
  const lower = () => staying(lane).filter((other) => other.compareDocumentPosition(block) & Node.DOCUMENT_POSITION_FOLLOWING);
  hold(() => (lane ? { area: lane, slot: lower().length } : { area: byId("tray") }));
}

// Returns false for a key that means nothing here.
function press(key, block) {
  if (key === "Escape") return hand.held ? release(false) : select([]);
  if (hand.held) return key in STEPS && hand.held.target ? stepHeld(STEPS[key]) : [" ", "Enter"].includes(key) ? release(true) : key === "Tab" && (release(false), false);
  if (key === "/") return byId("search").focus();
  if (!block) return false;
  const task = +block.dataset.task;
  if (key in STEPS) return stepFocus(block, STEPS[key]);
  if (key === "x") return toggle(task);
  if (![" ", "Enter", "l", "Delete", "Backspace"].includes(key) || !mayHold()) return false;
  if (!hand.tasks.has(task)) select([task]);
  if (key === "l") return toggleLock();
  return key === " " || key === "Enter" ? pickUp(blockOf(task)) : act({ do: "move", tasks: idsOf(hand.tasks), place: null });
}

addEventListener("keydown", (event) => {
  if (byId("board-page").hidden || event.target.matches("input, select") || event.ctrlKey || event.metaKey || event.altKey) return;
  const key = event.key.length === 1 ? event.key.toLowerCase() : event.key;
  if (press(key, event.target.closest("#bench .block")) !== false) event.preventDefault();
});
addEventListener("hashchange", () => hand.held && release(false));
