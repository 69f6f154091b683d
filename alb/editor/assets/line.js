// How the file was read, the reader's questions, and the form of the line's settings.

import { upload } from "./open.js";
import { act, address, button, tell, work, workId } from "./work.js";

const fields = new Map(); // by key, the function that shows a value
let layout = "";

// An entry that has been typed, and not yet sent.
export const isTyping = () => document.activeElement.matches("input[data-shown]") && document.activeElement.value !== document.activeElement.dataset.shown;
const set = (key, entry, strict = false) => act({ do: "set", key, entry, strict });

export function bindText(input, key, strict) {
  input.onchange = () => set(key, (input.dataset.shown = input.value), strict);
  return ({ value }) => {
    if (!(input === document.activeElement && isTyping())) input.value = input.dataset.shown = value;
  };
}

function fileButton(text, then) {
  const input = Object.assign(make("input"), { type: "file" });
  input.onchange = () => upload(`works/${encodeURIComponent(workId)}/files`, input.files[0]).then(then, (error) => tell(error.message)).finally(() => (input.value = ""));
  return make("label", "button file", text, input);
}

// Each gives its elements, and a function that shows a value in them.
const CONTROLS = {
  text({ key }) {
    const input = make("input");
    const show = bindText(input, key);
    return [[input], (field) => ((input.placeholder = field.default), show(field))];
  },
  file(field) {
    const [elements, show] = CONTROLS.text(field);
    return [[...elements, fileButton("File…", ({ key }) => set(field.key, key))], show];
  },
  flag({ key }) {
    const input = Object.assign(make("input"), { type: "checkbox", onchange: () => set(key, input.checked) });
    return [[input], ({ value }) => (input.checked = value)];
  },
  choice({ key, choices, default: usual }) {
    const select = make("select", "", ...(usual ? choices : ["", ...choices]).map((each) => new Option(each.replace("_", "-"), each)));
    select.onchange = () => set(key, select.value);
    return [[select], ({ value }) => (select.value = value || usual)];
  },
  several({ key, choices }) {
    const onchange = () => set(key, boxes.filter((box) => box.checked).map((box) => box.value));
    const boxes = choices.map((value) => Object.assign(make("input"), { type: "checkbox", value, onchange }));
    const isAmong = (values, choice) => values.some((each) => each.toLowerCase() === choice.toLowerCase());
    const labels = boxes.map((box) => make("label", "", box, ` ${box.value.replace("_", " ")}`));
    return [labels, ({ value }) => boxes.forEach((box) => (box.checked = isAmong(value, box.value)))];
  },
};

function buildForm() {
  const groups = new Map();
  const contents = make("p", "row contents");
  byId("form").replaceChildren(contents);
  for (const field of work.form) {
    if (!groups.has(field.heading)) {
      groups.set(field.heading, add(byId("form"), "fieldset", "", make("h2", "", field.heading)));
      contents.append(button(field.heading, () => groups.get(field.heading).scrollIntoView(), "link"));
    }
    const [elements, show] = (CONTROLS[field.kind] ?? CONTROLS.text)(field);
    const title = Object.assign(make("label", "", field.title), { htmlFor: (elements[0].id = `set-${field.key}`) });
    const explanation = make("p", "hint", field.explanation);
    title.title = `In a command or a case file: ${field.key}`;
    add(groups.get(field.heading), "div", "field", title, make("div", `entry ${field.kind}`, ...elements), explanation);
    fields.set(field.key, show);
  }
}

// Where a message names a key, as in max_parallel=2, that leads to its field.
function linked(text) {
  const keys = work.form.map(({ key }) => key).join("|");
  const link = (key) => button(key, () => (byId(`set-${key}`).scrollIntoView({ block: "center" }), byId(`set-${key}`).focus()), "link");
  return text.split(new RegExp(`\\b(${keys})(?=(?:\\.\\w+)?=)`)).map((part, number) => (number % 2 ? link(part) : part));
}

function verdict({ error, answers, lacksPrecedence, unserved, question }) {
  if (error) {
    const buttons = answers.map((answer, number) => button(capitalised(answer), () => act({ do: "answer", number })));
    if (lacksPrecedence) buttons.push(fileButton("Their order is in another file…", ({ key }) => set("precedence", key)));
    const further = answers.length ? [] : [make("p", "hint", "Change a setting on the right, undo your last step, or drop a corrected file."), fileButton("Add a file that it needs…", () => {})];
    const title = answers.length ? "alb has a question" : "The line cannot be read like this";
    return [make("h1", "", title), make("p", "notice", ...linked(error)), make("div", "answers", ...buttons), ...further];
  }
  const next = unserved ? [make("p", "notice", unserved), Object.assign(make("div"), { id: "report-panel" })] : [Object.assign(make("a", "button main", "Go to the board"), { href: "#board" })];
  return [make("h1", "", question), ...next];
}

export function reportLink() {
  const href = address("/export/report.html", { revision: work.revision });
  return Object.assign(make("a", "button main", "Open the report"), { href, target: "_blank" });
}

export function showLine() {
  const [{ notes, table }, section] = [work.reading, byId("reading")];
  section.replaceChildren(...verdict(work.reading));
  if (table) {
    section.append(make("h2", "", "How it was read"), make("ul", "", ...notes.map((note) => make("li", "", ...linked(note)))));
    addTable(section, table.header, table.rows);
    section.lastChild.classList.remove("cards");
    if (table.rows.length < table.count) add(section, "p", "hint", `These are the first ${table.rows.length} of ${table.count} tasks.`);
  }
  // The form is built anew only when it must be, so that the focus stays where it is.
  if (layout !== (layout = JSON.stringify(work.form.map((field) => [field.key, field.choices])))) buildForm();
  for (const field of work.form) fields.get(field.key)(field);
}

byId("form").onsubmit = (event) => event.preventDefault();
