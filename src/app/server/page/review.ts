/** The queue of doubtful pairs. It shows no score, which would sway the answer. */
import type { Verdict } from "../../../entities/verdicts.ts";
import { byId, element } from "../../labelling/page/dom.ts";
import { pairTable } from "../../labelling/page/pair.ts";
import type { Shown } from "../../labelling/protocol.ts";
import { attempt, call, request } from "./api.ts";

type Pair = Omit<Verdict, "match">;

export const BUTTON_OF_KEY = new Map(
  Object.entries({ y: "match", n: "non-match", u: "unsure", z: "back", e: "export" }),
);

/** "Unsure" is no verdict, so those pairs return when the page is loaded again. */
const skipped = new Set<string>();
const answered: { pair: Pair; answer: "yes" | "no" | "unsure" }[] = [];
let current: Pair | undefined;
let isWaiting = false;

const keyOf = (pair: Pair) => JSON.stringify(pair);
const enable = (id: string, enabled: boolean) => byId(id).toggleAttribute("disabled", !enabled);

async function show(pair: Pair | undefined): Promise<void> {
  const values = pair && (await call<Pick<Shown, "fields" | "equal">>("page/fields", pair));
  current = pair;
  if (pair && values) {
    const { left, right } = pair;
    const shown = { left: left.id, right: right.id, leftSource: left.source, rightSource: right.source, ...values };
    byId("pair").replaceChildren(...pairTable(shown, []));
  }
  byId("question").textContent = pair ? "Are these the same?" : "No doubtful pair is left";
  byId("asking").hidden = !pair;
  for (const id of ["match", "non-match", "unsure"]) enable(id, pair !== undefined);
  enable("back", answered.length > 0);
}

export async function showNext(): Promise<void> {
  const pairs = await call<Pair[]>(`page/doubts?limit=${skipped.size + 1}`);
  await show(pairs.find((pair) => !skipped.has(keyOf(pair))));
}

async function answer(answer: (typeof answered)[number]["answer"]): Promise<void> {
  const pair = current;
  if (!pair) return;
  const said = `Last answer: ${answer}, for ${pair.left.id} and ${pair.right.id}. `;
  if (answer === "unsure") {
    skipped.add(keyOf(pair));
    byId("last").replaceChildren(said);
  } else {
    const { entityId } = await call<{ entityId: number }>("verdicts", { ...pair, match: answer === "yes" });
    byId("last").replaceChildren(said, element("a", { href: `#entity/${entityId}` }, `See entity ${entityId}`));
  }
  answered.push({ pair, answer });
  await showNext();
}

async function goBack(): Promise<void> {
  const last = answered.pop();
  if (!last) return;
  skipped.delete(keyOf(last.pair));
  await show(last.pair);
  byId("last").textContent = `Your answer was ${last.answer}. A yes or a no replaces it.`;
}

/** A plain link could not send the token. */
async function exportLabels(): Promise<void> {
  const href = URL.createObjectURL(await (await request("verdicts")).blob());
  element("a", { href, download: "labels.csv" }).click();
}

const ACTIONS = {
  match: () => answer("yes"),
  "non-match": () => answer("no"),
  unsure: () => answer("unsure"),
  back: goBack,
  export: exportLabels,
};

for (const [id, action] of Object.entries(ACTIONS)) {
  byId(id).addEventListener("click", async () => {
    // A key pressed before the next pair is on show would answer a pair that nobody has seen.
    if (isWaiting) return;
    isWaiting = true;
    byId("review").ariaBusy = "true";
    await attempt(action);
    byId("review").ariaBusy = "false";
    isWaiting = false;
  });
}
