/** Sends what the person decides, and takes it back. */
import type { Answer, Change, Done, Seen } from "../protocol.ts";
import { call } from "./api.ts";
import { byId, type Child, nodesOf, show } from "./dom.ts";
import { showError } from "./frame.ts";
import { isReady, reload, waitingFor } from "./screen.ts";

/** What an action did: the way back, what to tell the person, and where to go on to. */
export interface Outcome extends Done {
  said: Child;
  place?: string;
  onUndo?(): void;
}

const history: (Outcome & { from: string })[] = [];

function say(said: Child): void {
  byId("said").replaceChildren(...nodesOf(said));
  show("last", true);
  show("undo", history.length > 0);
}

/** What was said stays on other screens only while it can be undone. */
export const tidyMessage = () => show("last", history.length > 0);

/** Runs `work` unless the person cannot have seen the screen yet. Done or refused, the screen is then loaded again. */
async function guarded(work: () => Promise<string | undefined>): Promise<void> {
  if (!isReady()) return;
  showError();
  await waitingFor(async () => {
    const from = location.hash;
    let place: string | undefined;
    try {
      place = await work();
    } finally {
      if (place !== undefined && place !== from && from === location.hash) {
        location.hash = place;
        await new Promise((resolve) => addEventListener("hashchange", resolve, { once: true }));
      } else await reload();
    }
  });
}

export function act(action: () => Promise<Outcome>): Promise<void> {
  return guarded(async () => {
    const from = location.hash;
    const outcome = await action();
    if (outcome.undo.length > 0 || outcome.onUndo) history.push({ ...outcome, from });
    say(outcome.said);
    return outcome.place;
  });
}

export function undo(): Promise<void> {
  return guarded(async () => {
    const last = history.pop();
    if (!last) return undefined;
    tidyMessage();
    await call("answer", { changes: last.undo });
    last.onUndo?.();
    say("That was taken back.");
    return last.from;
  });
}

export const seenOf = ({ row, version }: Seen): Seen => ({ row, version });

export function sendAnswer([left, right]: Seen[], was: Answer | null, answer: Change["answer"]): Promise<Done> {
  return call("answer", { changes: [{ left: seenOf(left), right: seenOf(right), was, answer }] });
}
