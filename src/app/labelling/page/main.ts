import { ANSWERS, type Answer, type Reply } from "../protocol.ts";
import { byId } from "./dom.ts";
import { render, type State } from "./render.ts";

const POLL_MS = 700;
const BUTTON_OF_KEY = new Map(Object.entries({ y: "match", n: "non-match", u: "unsure", z: "undo", s: "save" }));

const state: State = { saving: false, gone: false };
let waiting = false;

/** Calls the server, and shows the view that comes back. With a body it is an action, and without, a look. */
async function call(address: string, body?: object): Promise<void> {
  try {
    const headers = { "Content-Type": "application/json" };
    const response = await fetch(address, body && { method: "POST", headers, body: JSON.stringify(body) });
    // Another run on the same port refuses this page in plain text, and so counts as gone too.
    const { view, error }: Reply = await response.json();
    if (view.revision >= (state.view?.revision ?? 0)) state.view = view;
    if (body) state.error = error;
    state.gone = false;
  } catch {
    state.gone = true;
  }
  render(state);
}

/** A key pressed before the next pair is on show is dropped: it would answer a pair that nobody has seen. */
async function act(address: string, body: object | undefined): Promise<void> {
  if (waiting || !body) return;
  waiting = true;
  await call(address, body);
  waiting = false;
}

function answer(answer: Answer): Promise<void> {
  const question = state.view?.question;
  return act("answer", question && { ...question, fields: undefined, equal: undefined, answer });
}

async function save(): Promise<void> {
  state.saving = true;
  render(state);
  await call("save", {});
  state.saving = false;
  render(state);
}

async function poll(): Promise<void> {
  await call("view");
  setTimeout(poll, POLL_MS);
}

for (const id of ANSWERS) byId(id).addEventListener("click", () => answer(id));
byId("undo").addEventListener("click", () => act("undo", state.view?.last));
byId("save").addEventListener("click", save);

addEventListener("keydown", (event) => {
  const id = BUTTON_OF_KEY.get(event.key.toLowerCase());
  // The browser keeps its own shortcuts, except the usual one for undo. A key held down answers once.
  const isShortcut = event.altKey || ((event.ctrlKey || event.metaKey) && (id !== "undo" || event.shiftKey));
  if (id === undefined || isShortcut || event.repeat) return;
  event.preventDefault();
  byId(id).click();
});

poll();
