// The solver's panel: its progress, the plans that it offers, and their moves.

import { hand, showBoard } from "./board.js";
import { reportLink } from "./line.js";
import { addChanges } from "./scenarios.js";
import { act, address, ask, button, tell, work } from "./work.js";

const TITLES = { repair: "Repair", optimise: "Optimise", report: "The report" };
let [drawn, announced, wanted] = ["", "", 0];

const solve = (task) => act({ do: "solve", task, seconds: +byId("seconds").value || null });

async function preview(number) {
  const [own, { step, search }] = [++wanted, work];
  const compared = number === null ? null : await ask(address("/compare", { a: "board", b: `choice:${number}` })).catch((error) => tell(error.message));
  if (own !== wanted || hand.held || step !== work.step) return;
  hand.preview = compared ? { ...compared, number, step, id: search.id } : null;
  hand.tasks.clear();
  showBoard();
  showSearch();
}

function progress({ task }) {
  return [make("h3", "", TITLES[task]), make("progress"), make("p", "hint progress"), button("Stop", () => act({ do: "stop" }))];
}

function outcome({ task, sentences, choices, isOvertaken, hasReport }, panel) {
  const settle = (choice) => () => act({ do: "settle", choice });
  add(panel, "h3", "", choices.length > 1 ? `${choices.length} plans to choose from` : choices.length ? "The solver's plan" : TITLES[task]);
  if (isOvertaken) add(panel, "p", "notice", "You have changed the board since the search began, and it does not know of that.");
  if (hasReport) return panel.append(make("p", "", sentences.join(" ")), reportLink());
  const buttons = choices.map((words, number) => {
    const isShown = number === hand.preview?.number;
    return Object.assign(button(capitalised(words), () => preview(isShown ? null : number)), { ariaPressed: isShown });
  });
  add(panel, "div", "choices", ...buttons);
  const accept = Object.assign(button("Accept", settle(hand.preview?.number), "main"), { disabled: !hand.preview });
  add(panel, "p", choices.length ? "hint" : "", sentences.join(" "));
  add(panel, "p", "row", ...(choices.length ? [accept, button("Discard", settle(null))] : [button("Close", settle(null))]));
  if (hand.preview) addChanges(panel, hand.preview);
}

export function showSearch() {
  const { search } = work;
  const [panel, isRunning] = [(work.reading.unserved && byId("report-panel")) || byId("search-panel"), !!search?.progress];
  byId("repair").disabled = isRunning;
  byId("optimise").disabled = isRunning;
  byId("seconds").options[0].text = `${work.seconds} s`;
  // It is drawn anew only when it must be, so that a click or the focus is not lost.
  if (drawn !== (drawn = JSON.stringify([work.version, search?.id, isRunning, hand.preview?.number])) || !panel.hasChildNodes()) {
    const focused = [...panel.querySelectorAll("button")].indexOf(document.activeElement);
    panel.replaceChildren(...(isRunning ? progress(search) : []));
    if (search && !isRunning) outcome(search, panel);
    if (!search && work.reading.unserved) panel.append(work.hasReport ? reportLink() : button("Solve it for a report", () => solve("report"), "main"));
    panel.querySelectorAll("button")[focused]?.focus();
    panel.querySelector("[aria-pressed='true']")?.scrollIntoView({ block: "nearest" });
  }
  if (isRunning) {
    panel.querySelector(".progress").textContent = search.progress;
    if (search.share === null) panel.querySelector("progress").removeAttribute("value");
    else panel.querySelector("progress").value = search.share;
  }
  // The solver's plan takes the board's place by itself only if the user is not at work there.
  if (search?.choices?.length && announced !== search.id && !hand.held && !hand.pressed) {
    announced = search.id;
    if (!search.isOvertaken) preview(search.chosen);
  }
}

byId("repair").onclick = () => solve("repair");
byId("optimise").onclick = () => solve("optimise");
