// The first page: a file, earlier work or an example.

import { ask, button, tell } from "./work.js";

const go = (id, page) => location.assign(`?work=${encodeURIComponent(id)}#${page}`);

export async function upload(path, file) {
  const { mostBytes } = await ask("home");
  if (file.size > mostBytes) throw new Error(`${file.name} is larger than the limit of ${mostBytes / 1e6} MB.`);
  return ask(`${path}?${new URLSearchParams({ name: file.name })}`, file);
}

async function open(main, files) {
  try {
    const { id } = await upload("works", main);
    for (const file of files) if (file !== main) await upload(`works/${id}/files`, file);
    go(id, "line");
  } catch (error) {
    tell(error.message);
  }
}

function openFiles(files) {
  const cases = files.filter((file) => /\.ya?ml$/i.test(file.name));
  if (files.length === 1 || cases.length === 1) return open(cases[0] ?? files[0], files);
  if (!files.length) return;
  location.hash = "open";
  const choices = files.map((file) => button(file.name, () => open(file, files)));
  byId("which").replaceChildren(make("h2", "", "Which file has the tasks?"), make("p", "row", ...choices));
}

function tile(title, about, onclick) {
  const element = button("", onclick, "tile");
  element.append(make("b", "", title), make("span", "hint", about));
  return element;
}

export async function showOpen() {
  const failed = (error) => tell(error.message);
  const { samples = [], works = [] } = (await ask("home").catch(failed)) ?? {};
  const sample = ({ id, title, about }) => tile(title, about, () => ask(`samples/${id}`, {}).then((opened) => go(opened.id, "board"), failed));
  const earlier = works.map(({ id, name, changed }) => tile(name, `Changed ${changed}`, () => go(id, "board")));
  byId("samples").replaceChildren(...samples.map(sample));
  byId("works").replaceChildren(...(works.length ? [make("h2", "", "Go on with earlier work"), make("div", "tiles", ...earlier)] : []));
}

byId("files").onchange = (event) => openFiles([...event.target.files]);
addEventListener("dragover", (event) => event.preventDefault());
addEventListener("drop", (event) => {
  if (!event.dataTransfer.files.length) return;
  event.preventDefault();
  openFiles([...event.dataTransfer.files]);
});
