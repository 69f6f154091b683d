// Joins the pages, and shows the one that the address names.

import { hand, showBoard } from "./board.js";
import { isTyping, showLine } from "./line.js";
import { showOpen } from "./open.js";
import { showExport, showScenarios } from "./scenarios.js";
import { showSearch } from "./search.js";
import { act, follow, onChange, tell, work, workId } from "./work.js";
import "./holding.js";

const PAGES = { open: showOpen, line: showLine, board: showBoard, scenarios: showScenarios, export: showExport };

let offered; // how many plans the solver has waiting

function show() {
  const reachable = !work.reading ? ["open"] : work.board ? Object.keys(PAGES) : ["open", "line"];
  const page = [location.hash.slice(1), "board", "line", "open"].find((name) => reachable.includes(name));
  if (location.hash !== `#${page}`) history.replaceState(null, "", `#${page}`);
  for (const name of Object.keys(PAGES)) {
    const link = document.querySelector(`nav a[href="#${name}"]`);
    byId(`${name}-page`).hidden = name !== page;
    link.ariaCurrent = name === page ? "page" : null;
    link.inert = !reachable.includes(name);
  }
  byId("name").textContent = work.name ?? "";
  document.title = work.name ? `${work.name}: alb` : "alb";
  [byId("undo").disabled, byId("redo").disabled] = [!work.canUndo, !work.canRedo];
  for (const notice of document.querySelectorAll(".pending")) notice.hidden = !work.search?.choices?.length;
  PAGES[page]();
}

const undo = (steps) => act({ do: "undo", steps });
byId("undo").onclick = () => undo(1);
byId("redo").onclick = () => undo(-1);
byId("message").lastChild.onclick = () => tell("");
addEventListener("keydown", (event) => {
  const key = event.key?.toLowerCase();
  if (!(event.ctrlKey || event.metaKey) || !["z", "y"].includes(key) || event.target.matches("input") || hand.held || !work.reading) return;
  event.preventDefault();
  undo(key === "z" && !event.shiftKey ? 1 : -1);
});
addEventListener("hashchange", () => {
  show();
  if (work.reading) showSearch();
});
onChange((isNew) => {
  const isOutdated = hand.preview && (hand.preview.id !== work.search?.id || hand.preview.step !== work.step || !work.search.choices?.length);
  if (isOutdated) hand.preview = null;
  if (isNew || isOutdated || (byId("board-page").hidden && offered !== work.search?.choices?.length)) show();
  offered = work.search?.choices?.length;
  showSearch();
});
if (workId) follow(() => hand.held || hand.pressed || isTyping());
else show();
