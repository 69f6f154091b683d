// The named plans, two of them side by side, and the files to take away.

import { act, address, ask, button, work } from "./work.js";

let wanted = 0;

export function addChanges(parent, { line, moves, sentences }) {
  add(parent, "h3", "", moves.length ? `${counted(moves.length, "task")} to move` : "No task moves");
  const task = (number) => [make("b", "", line.tasks[number]), ` ${line.names[number] ?? ""}`];
  if (sentences.length) add(parent, "p", "hint", sentences.join(" "));
  if (moves.length) addTable(add(parent, "div", "moves"), ["Task", "From", "To"], moves.map(([number, was, now]) => [task(number), was, now]));
}

function addFigures(parent, boards, titles) {
  const labels = [...new Set(boards.flatMap((board) => board.facts.map(([label]) => label)))];
  const verdict = ({ violations }) => make("b", violations.length ? "bad" : "good", violations.length ? counted(violations.length, "violation") : "Valid");
  const row = (board, side) => [make("b", "", titles[side]), verdict(board), board.limitLabel, ...labels.map((label) => board.facts.find(([own]) => own === label)?.[1] ?? "")];
  addTable(parent, ["Plan", "Check", "Limit", ...labels], boards.map(row));
}

async function compare() {
  const [own, parent, choosers] = [++wanted, byId("comparison"), [byId("first"), byId("second")]];
  const compared = await ask(address("/compare", { a: choosers[0].value, b: choosers[1].value })).catch((error) => error);
  if (own !== wanted) return;
  parent.replaceChildren();
  if (compared instanceof Error) return add(parent, "p", "notice", capitalised(compared.message));
  const [{ line, boards, moves }, titles] = [compared, choosers.map((chooser) => chooser.selectedOptions[0].text)];
  addFigures(parent, boards, titles);
  const [top, pair] = [1.1 * highestOf(boards, () => [0]), add(parent, "div", "pair")];
  boards.forEach((board, side) => {
    const notes = new Map(moves.map(([task, was, now]) => [task, side ? `from ${was}` : `to ${now}`]));
    const title = [titles[side], board.models.length > 1 && modelName(board, 0)].filter(Boolean).join(": ");
    add(pair, "figure", "", make("h3", "", title), new Yamazumi(line, board, 0, { top, notes, noted: false }).element);
  });
  // They stand side by side if each then fits in one row.
  const widths = [...pair.querySelectorAll(".yamazumi")].map((chart, side) => parseFloat(chart.style.getPropertyValue("--least")) * boards[side].stations.length);
  pair.style.setProperty("--chart", `${Math.max(...widths) + 54}px`);
  addChanges(parent, compared);
}

export function showScenarios() {
  const scenario = (how, name) => act({ do: "scenario", how, name });
  const open = (name) => button("Put on the board", () => scenario("open", name).then(() => (location.hash = "board")));
  const remove = (name) => button("Delete", () => confirm(`Delete the scenario "${name}"? Undo does not bring it back.`) && scenario("delete", name));
  byId("kept").replaceChildren(...work.scenarios.map((name) => make("p", "row", make("b", "", name), open(name), remove(name))));
  const plans = [...(work.hasToday ? [["today", "Today's line"]] : []), ...work.scenarios.map((name) => [`scenario:${name}`, name]), ["board", "The board"]];
  if (byId("first").value === byId("second").value) byId("first").value = "";
  for (const [id, usual] of [["first", plans.at(-2) ?? plans[0]], ["second", plans.at(-1)]]) {
    const [value] = plans.find(([own]) => own === byId(id).value) ?? usual;
    byId(id).replaceChildren(...plans.map(([own, title]) => new Option(title, own, false, own === value)));
  }
  compare();
}

const FILES = [
  ["plan.xlsx", "The workbook", "The plan with the tasks' data and the settings. alb check and alb edit read it again."],
  ["report.html", "The report", "One file with the figures, the charts and the moves. It works offline."],
  ["floor.html", "Sheets for the floor", "A page to print for each station and operator."],
];

export function showExport() {
  const { violations, headline } = work.board;
  const refusal = `Only a valid plan is exported, and this one has ${counted(violations.length, "violation")}. Go back to the board, where Repair can mend it.`;
  Object.assign(byId("export-verdict"), { textContent: violations.length ? refusal : `The plan is valid. ${headline}`, className: violations.length ? "notice" : "notice optimal" });
  byId("exports").replaceChildren(...FILES.map(([name, title, about]) => {
    const href = address(`/export/${name}`, { revision: work.revision });
    const links = [Object.assign(make("a", "button main", `Save ${name}`), { href, download: name })];
    if (name.endsWith(".html")) links.push(Object.assign(make("a", "button", "View"), { href, target: "_blank" }));
    return make("div", "tile", make("b", "", title), make("span", "hint", about), Object.assign(make("p", "row", ...links), { inert: violations.length > 0 }));
  }));
  byId("command").textContent = work.command;
  byId("folder").textContent = `Your work is saved as it goes, in ${work.folder}.`;
}

byId("first").onchange = byId("second").onchange = compare;
byId("keep").onsubmit = (event) => {
  event.preventDefault();
  act({ do: "scenario", how: "keep", name: byId("scenario-name").value });
  event.target.reset();
};
