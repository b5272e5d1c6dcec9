import { counted } from "../../../wording.ts";
import { ANSWERS, type View } from "../protocol.ts";
import { byId } from "./dom.ts";
import { pairTable } from "./pair.ts";

/** What the page knows. */
export interface State {
  view?: View;
  /** Why the last action was refused. */
  error?: string;
  saving: boolean;
  /** The server does not answer. */
  gone: boolean;
}

const WORDS = { match: "yes", "non-match": "no", unsure: "unsure" };
const VERDICTS = {
  early: "Too early to tell",
  changing: "Answers are still changing the result",
  steady: "The result is steady",
};

/** Text that has not changed is left alone, so that it stays selected and is not read out again. */
function write(id: string, text: string): void {
  if (byId(id).textContent !== text) byId(id).textContent = text;
}

const show = (id: string, visible: boolean) => byId(id).toggleAttribute("hidden", !visible);
const enable = (id: string, enabled: boolean) => byId(id).toggleAttribute("disabled", !enabled);

function describeTrend({ trend, failure }: View): [string, string] {
  if (failure) return ["The model could not learn from the latest answers", failure];
  if (!trend) return [VERDICTS.early, "Answer a few pairs to see whether they change the result."];
  const latest = trend.answers > 1 ? `The last ${trend.answers} answers` : "The last step";
  const found = `The model finds about ${counted(trend.matches, "matching pair")}.`;
  return [VERDICTS[trend.verdict], `${found} ${latest} added or removed ${trend.changed || "none"}.`];
}

function describeSaving({ saved, files }: View, saving: boolean): string {
  if (saving) return "Learning from all answers, and saving…";
  const names = `${files.model} and ${files.matches}`;
  return saved ? `Saved ${names}.` : `Writes ${names}. Your answers are already in ${files.labels}.`;
}

const inSource = (id: string, source?: string) => (source === undefined ? id : `${id} in ${source}`);

let drawn: string | undefined;

export function render({ view, error, saving, gone }: State): void {
  show("gone", gone);
  show("error", error !== undefined && !gone);
  write("error", error ?? "");
  if (!view) return;

  const { question, last } = view;
  const key = JSON.stringify([question?.left, question?.right, question?.leftSource, question?.rightSource]);
  if (key !== drawn) {
    byId("pair").replaceChildren(...(question ? pairTable(question, view.tables) : []));
    scrollTo(0, 0);
    drawn = key;
  }
  show("asking", question !== undefined && !gone);
  show("finished", question === undefined && !gone);
  for (const answer of ANSWERS) {
    write(`count-${answer}`, view.counts[answer].toLocaleString("en-US"));
    enable(answer, question !== undefined && !gone);
  }
  enable("undo", last !== undefined && !gone);
  write(
    "last",
    last
      ? `Last answer: ${WORDS[last.answer]}, for ${inSource(last.left, last.leftSource)} and ${inSource(last.right, last.rightSource)}.`
      : "",
  );

  const [verdict, detail] = describeTrend(view);
  write("verdict", verdict);
  write("trend", detail);
  show("learning", view.learning && !gone);
  enable("save", !saving && !gone);
  write("saved", describeSaving(view, saving));
  write("labels-file", view.files.labels);
}
