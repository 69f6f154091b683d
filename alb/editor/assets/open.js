// The first page: a file, earlier work or an example.

import { ask, button, tell, workId } from "./work.js";

function go(id, page) {
  location.assign(`?work=${encodeURIComponent(id)}#${page}`);
  if (id === workId) location.reload();
}

export async function upload(path, file) {
  const { mostBytes } = await ask("home");
  if (file.size > mostBytes) throw new Error(`${file.name} is larger than the limit of ${mostBytes / 1e6} MB.`);
  return ask(`${path}?${new URLSearchParams({ name: file.name })}`, file);
}

async function open(main, files, earlier) {
  try {
    const id = earlier ?? (await upload("works", main)).id;
    for (const file of files) if (earlier || file !== main) await upload(`works/${id}/files`, file);
    go(id, "line");
  } catch (error) {
    tell(error.message);
  }
}

function offer(question, choices) {
  location.hash = "open";
  byId("which").replaceChildren(make("h2", "", question), make("div", "answers", ...choices));
}

// A file with the name of an earlier one is most likely its corrected version.
async function openMain(main, files) {
  const { works = [] } = await ask("home").catch(() => ({}));
  const earlier = works.find(({ name, isDropped }) => isDropped && name === main.name);
  if (!earlier) return open(main, files);
  offer(`You have worked on a ${main.name} before`, [
    button(`Go on with that work, last changed ${earlier.changed}, and read this file in its place`, () => open(main, files, earlier.id)),
    button("Start afresh, and keep that work as it is", () => open(main, files)),
  ]);
}

function openFiles(files) {
  const cases = files.filter((file) => /\.ya?ml$/i.test(file.name));
  if (files.length === 1 || cases.length === 1) openMain(cases[0] ?? files[0], files);
  else if (files.length) offer("Which file has the tasks?", files.map((file) => button(file.name, () => openMain(file, files))));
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
