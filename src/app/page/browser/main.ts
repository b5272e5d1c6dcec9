import { tidyMessage, undo } from "./actions.ts";
import { keepToken, request } from "./api.ts";
import { byId } from "./dom.ts";
import { loadState, showError, showFailure, state } from "./frame.ts";
import { listenToKeys } from "./keys.ts";
import { isStale, openScreen, reload, type Screen, waitingFor } from "./screen.ts";
import { clusterScreen } from "./screens/cluster.ts";
import { clustersScreen, searchScreen, verdictsScreen } from "./screens/lists.ts";
import { choiceScreen, mergeScreen } from "./screens/merge.ts";
import { pairScreen, queueScreen } from "./screens/pairs.ts";
import { fitTables } from "./table.ts";

const POLL_MS = 1000;

/** The screens, by the patterns of their addresses. Links from outside may call the queue "review". */
const ROUTES: [RegExp, (...parts: string[]) => Screen][] = [
  [/^#(?:pairs|review)$/, queueScreen],
  [/^#pair\/([^/]+)\/([^/]+)$/, (a, b) => pairScreen([decodeURIComponent(a), decodeURIComponent(b)])],
  [/^#clusters$/, clustersScreen],
  [/^#entity\/(\d+)$/, (id) => clusterScreen(Number(id))],
  [/^#entity\/(\d+)\/merge$/, (id) => choiceScreen(Number(id))],
  [/^#entity\/(\d+)\/merge\/(\d+)$/, (id, other) => mergeScreen([Number(id), Number(other)])],
  [/^#verdicts$/, verdictsScreen],
  [/^#search$/, searchScreen],
];

let isOpen = false;

async function route(): Promise<void> {
  showError();
  if (!isOpen) await loadState();
  isOpen = true;
  const [pattern, screenOf] = ROUTES.find(([one]) => one.test(location.hash)) ?? [
    /^/,
    state?.training ? queueScreen : searchScreen,
  ];
  await openScreen(screenOf(...(pattern.exec(location.hash)?.slice(1) ?? [])));
}

/** Other people and programs change the records too, and a refit changes the clusters. */
async function poll(): Promise<void> {
  try {
    if (!document.hidden && byId("sign-in").hidden) {
      await loadState();
      if (isStale()) await (isOpen ? reload() : waitingFor(route));
    }
  } catch (error) {
    showFailure(error);
  }
  setTimeout(poll, POLL_MS);
}

async function save(): Promise<void> {
  const control = byId("save");
  if (control.ariaBusy === "true") return;
  control.ariaBusy = "true";
  await Promise.all([request("save", {}), loadState()]).catch(showFailure);
  control.ariaBusy = "false";
}

byId("sign-in").addEventListener("submit", (event) => {
  event.preventDefault();
  const input = byId("token") as HTMLInputElement;
  // A header cannot hold other characters, and no token has any.
  keepToken(input.value.trim().replace(/[^!-~]/g, "?"));
  input.value = "";
  isOpen = false;
  waitingFor(route);
});
byId("undo").addEventListener("click", undo);
byId("save").addEventListener("click", save);
byId("to-search").addEventListener("click", () => document.getElementById("text")?.focus());
document.querySelector("nav")?.addEventListener("click", tidyMessage);
addEventListener("hashchange", () => waitingFor(route));
addEventListener("resize", fitTables);
listenToKeys();
waitingFor(route).then(() => setTimeout(poll, POLL_MS));
