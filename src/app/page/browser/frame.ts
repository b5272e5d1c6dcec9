/** The header, the footer and the messages, which every screen has. */
import { counted } from "../../../wording.ts";
import type { State } from "../protocol.ts";
import { call, Gone, hasToken, NeedsToken } from "./api.ts";
import { byId, show, write } from "./dom.ts";

export const WORDS = { match: "yes", "non-match": "no", unsure: "unsure" };

const STEADINESS = {
  early: "Too early to tell",
  changing: "Answers are still changing the result",
  steady: "The result is steady",
};

type Training = NonNullable<State["training"]>;

/** The latest that the server has said. */
export let state: State | undefined;

function describeTrend({ trend, failure }: Training): [string, string] {
  if (failure) return ["The model could not learn from the latest answers", failure];
  if (!trend) return [STEADINESS.early, "Answer a few pairs to see whether they change the result."];
  const latest = trend.answers > 1 ? `The last ${trend.answers} answers` : "The last step";
  const found = `The model finds about ${counted(trend.matches, "matching pair")}.`;
  return [STEADINESS[trend.verdict], `${found} ${latest} added or removed ${trend.changed || "none"}.`];
}

function drawTraining(training: Training): void {
  const { saved, files, learning } = training;
  const [steadiness, detail] = describeTrend(training);
  write("steadiness", steadiness);
  write("trend", detail);
  show("learning", learning);
  const names = `${files.model} and ${files.matches}`;
  const whenIdle = saved ? `Saved ${names}.` : `Writes ${names}. Your answers are already in ${files.labels}.`;
  write("saved", byId("save").ariaBusy === "true" ? "Learning from all answers, and saving…" : whenIdle);
}

/** Shows the page itself, or in its place the request for a token or the word that the server has gone. */
function showOnly(part: "main" | "sign-in" | "gone"): void {
  for (const id of ["main", "sign-in", "gone"]) show(id, id === part);
  show("training", part === "main" && state?.training !== undefined);
}

export async function loadState(): Promise<void> {
  state = (await call("state", {})) as State;
  const { name, records, entities, counts, training } = state;
  const inEntities = entities === undefined ? "" : ` in ${counted(entities, "entity", "entities")}`;
  document.title = `${name} · selfsame`;
  write("about", `${name}: ${counted(records, "record")}${inEntities}`);
  const tallies = Object.entries(counts).map(
    ([answer, count]) => `${count.toLocaleString("en-US")} ${WORDS[answer as keyof typeof WORDS]}`,
  );
  write("counts", tallies.join(" · "));
  if (training) drawTraining(training);
  showOnly("main");
}

export function showError(message = ""): void {
  write("error", message);
  show("error", message !== "");
}

export function showFailure(error: unknown): void {
  if (error instanceof NeedsToken) {
    const usual = "It is what SELFSAME_TOKEN was set to. This tab keeps it until it is closed.";
    write("token-hint", hasToken() ? "That is not the service's token." : usual);
    showOnly("sign-in");
    byId("token").focus();
  } else if (error instanceof Gone) {
    const labels = state?.training?.files.labels;
    const remedy = labels
      ? `Every answer counted above is in ${labels}. To go on, run the same command again and open the address that it prints.`
      : "Every verdict counted above is in the index. This page goes on once the service is started again.";
    write("gone", `selfsame has stopped. ${remedy}`);
    showOnly("gone");
  } else showError((error as Error).message);
}
