/** Loads and draws the screen that is open, and keeps it current. */
import { Gone, NeedsToken } from "./api.ts";
import { byId, type Child, heading, nodesOf, show } from "./dom.ts";
import { loadState, showFailure, state } from "./frame.ts";
import { fitTables } from "./table.ts";

/** Nobody has read a screen in less time than this, so a press that comes sooner was meant for the one before. */
const READING_MS = 250;

export interface Drawing {
  content: Child;
  /** The buttons, which stay in sight. */
  actions?: Child;
}

export interface Screen<Data = unknown> {
  tab: "pairs" | "clusters" | "search" | "verdicts";
  /** Parts that are drawn once, so that typing in them is never disturbed. */
  top?: Child;
  bottom?: Child;
  load(): Promise<Data>;
  draw(data: Data): Drawing;
}

let open: Screen | undefined;
/** What is on show, and the server's revision when it was loaded. */
let drawn = { json: "", revision: "", at: 0 };
let [loads, waits] = [0, 0];

/** Whether the person can have seen what is on show, and nothing else is on its way. */
export const isReady = () => waits === 0 && performance.now() - drawn.at >= READING_MS;

export const isStale = () => waits === 0 && drawn.revision !== state?.revision;

function noteWaiting(): void {
  show("loading", waits > 0);
  byId("main").ariaBusy = String(!isReady());
  if (waits === 0 && !isReady()) setTimeout(noteWaiting, READING_MS / 5);
}

/** Runs something that the person waits for, under the sign of loading, and shows why if it fails. */
export async function waitingFor(work: () => Promise<unknown>): Promise<void> {
  waits++;
  noteWaiting();
  await work().catch(showFailure);
  waits--;
  noteWaiting();
}

function draw({ content, actions }: Drawing): void {
  const name = (document.activeElement as HTMLElement | null)?.dataset.name;
  byId("screen").replaceChildren(...nodesOf(content));
  byId("actions").replaceChildren(...nodesOf(actions));
  fitTables();
  const named = [...document.querySelectorAll<HTMLElement>("[data-name]")];
  named.find(({ dataset }) => dataset.name === name)?.focus({ preventScroll: true });
}

/** Loads the open screen again. It is drawn only if it has changed, and only by the latest load. */
export async function reload(): Promise<void> {
  const [screen, load] = [open, ++loads];
  await loadState();
  if (!screen) return;
  const revision = state?.revision ?? "";
  const loaded = await screen.load().then(
    (data) => ({ data }),
    // What was on show may be what has been erased, so a refusal takes its place.
    (error) =>
      error instanceof Gone || error instanceof NeedsToken ? Promise.reject(error) : { refusal: String(error.message) },
  );
  if (load !== loads) return;
  const json = JSON.stringify(loaded);
  if (json !== drawn.json) {
    draw("data" in loaded ? screen.draw(loaded.data) : { content: heading(loaded.refusal) });
    drawn.at = performance.now();
  }
  drawn = { ...drawn, json, revision };
  noteWaiting();
}

export async function openScreen(screen: Screen): Promise<void> {
  open = screen;
  drawn.json = "";
  draw({ content: undefined });
  byId("top").replaceChildren(...nodesOf(screen.top));
  byId("bottom").replaceChildren(...nodesOf(screen.bottom));
  for (const tab of document.querySelectorAll("nav a")) tab.ariaCurrent = tab.id === `to-${screen.tab}` ? "page" : null;
  scrollTo(0, 0);
  const input = byId("top").querySelector("input");
  input?.select();
  input?.focus();
  await reload();
  if (open === screen && !input) byId("screen").querySelector("h1")?.focus();
}
