// The page's link to the server. It holds the work as the server last described it, and decides nothing itself.

export const workId = new URLSearchParams(location.search).get("work");
export const work = {};

const listeners = [];
let [queue, waiting, failures] = [Promise.resolve(), 0, 0];
const GONE = "The editor's server does not answer. Your work is saved up to the last step that was shown. Start alb edit again, and use the link that it prints.";

export const onChange = (listener) => listeners.push(listener);
export const address = (path, query = {}) => `works/${encodeURIComponent(workId)}${path}?${new URLSearchParams(query)}`;

export function button(text, onclick, className = "") {
  return Object.assign(make("button", className, text), { type: "button", onclick });
}

export function tell(text) {
  byId("message").hidden = !text;
  byId("message").firstChild.textContent = /^[a-z]+ /.test(text) ? capitalised(text) : text; // a file or a key keeps its spelling
}

export async function ask(path, body) {
  const options = body === undefined ? {} : { method: "POST", body: body instanceof Blob ? body : JSON.stringify(body) };
  const response = await fetch(path, options).catch(() => null);
  if (!response || response.status === 403) throw new Error(GONE);
  if (!response.ok) throw new Error(await response.text());
  return response.json();
}

function take(state) {
  const isNew = "revision" in state;
  if (isNew && state.notice && state.revision !== work.revision) tell(state.notice);
  Object.assign(work, state);
  for (const listener of listeners) listener(isNew);
}

// Actions go in turn, each on the revision that the one before it has left. If one fails, those that wait are dropped.
export function act(action) {
  const failedBefore = failures;
  waiting++;
  document.body.ariaBusy = true;
  byId("saved").textContent = "Saving";
  return (queue = queue.then(async () => {
    try {
      if (failures !== failedBefore) return;
      const state = await ask(address("/act"), { revision: work.revision, action });
      tell("");
      take(state);
    } catch (error) {
      failures++;
      await ask(address("")).then(take, () => {});
      tell(error.message);
    } finally {
      if (!--waiting) {
        document.body.ariaBusy = false;
        byId("saved").textContent = byId("message").firstChild.textContent === GONE ? "Not connected" : "Saved";
      }
    }
  }));
}

// Follows the solver, other tabs and the user's files. While `isInUse`, the page keeps the revision that the user is
// working on, so that the server refuses a step that would overwrite a newer one.
export function follow(isInUse) {
  let polledAt = 0;
  const poll = async () => {
    const [version, turn, pause] = [work.version ?? "", queue, work.search?.progress ? 200 : 1500];
    if (!waiting && (!version || (!document.hidden && performance.now() > polledAt + pause))) {
      polledAt = performance.now();
      try {
        const state = await ask(address("", { version }));
        if (byId("message").firstChild.textContent === GONE) tell("");
        if (turn === queue && !("revision" in state && isInUse())) take(state);
        byId("saved").textContent = "Saved";
      } catch (error) {
        tell(error.message);
        byId("saved").textContent = "Not connected";
        if (work.search?.progress) take({ search: null });
        if (!version) return;
      }
    }
    setTimeout(poll, 100);
  };
  poll();
}
