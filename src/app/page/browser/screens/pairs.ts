/** The queue of pairs, and any pair that is called up. */
import type { Answer, Question } from "../../protocol.ts";
import { act, type Outcome, sendAnswer } from "../actions.ts";
import { call, type ResultOf } from "../api.ts";
import { button, type Child, element, heading, hint, link } from "../dom.ts";
import { showError, state, WORDS } from "../frame.ts";
import { placeOfPair, reasonsBlock } from "../parts.ts";
import type { Screen } from "../screen.ts";
import { pairTable } from "../table.ts";

type Rows = [number, number];

/** An index keeps no "unsure", so those pairs return when the page is loaded again. */
const skipped: Rows[] = [];
/** The pair on show, which stays until it is answered, whatever else changes. */
let asked: Question | undefined;
/** A pair whose answer has just been taken back, which comes next. */
let undone: Question | undefined;

const rowsOf = ({ table }: Question) => table.records.map(({ row }) => row) as Rows;

function answerButtons(onAnswer: (answer: Answer) => Promise<Outcome>): Child {
  const answering = (label: string, answer: Answer) => {
    const node = button(label, () => act(() => onAnswer(answer)), label[0].toLowerCase());
    node.className = WORDS[answer];
    return node;
  };
  return [answering("Yes", "match"), answering("No", "non-match"), answering("Unsure", "unsure")];
}

function callUpForm(): HTMLElement {
  const inputs = ["First id", "Second id"].map(
    (name) =>
      element("input", {
        "aria-label": name,
        placeholder: name,
        required: "",
        autocomplete: "off",
      }) as HTMLInputElement,
  );
  const line = element("div", { class: "line" }, inputs, element("button", { type: "submit" }, "Show"));
  const form = element(
    "form",
    {},
    element("h2", {}, "Call up any pair"),
    line,
    hint("Where tables share ids, write table:id."),
  );
  form.addEventListener("submit", (event) => {
    event.preventDefault();
    location.hash = `pair/${inputs.map(({ value }) => encodeURIComponent(value.trim())).join("/")}`;
  });
  return form;
}

async function nextQuestion(): Promise<Question | null> {
  [asked, undone] = [undone ?? asked, undefined];
  const before = asked;
  const question = await call("question", { skipped, again: before && rowsOf(before) });
  // An answer or an undo has come meanwhile, and a later load with it.
  if (before !== asked) return question;
  const versions = (one: Question | null) => String(one?.table.records.map(({ version }) => version));
  asked = question ?? undefined;
  if (before && question?.answer) {
    showError(`Somebody else has just answered that pair with ${WORDS[question.answer]}. This is the next one.`);
    asked = undefined;
    return nextQuestion();
  }
  if (before && versions(before) !== versions(question))
    showError("A record of the pair has just changed or been removed. Look again.");
  return question;
}

async function answerQuestion(question: Question, answer: Answer): Promise<Outcome> {
  const { records } = question.table;
  asked = undefined;
  const done = await sendAnswer(records, question.answer, answer);
  if (answer === "unsure") skipped.push(rowsOf(question));
  scrollTo(0, 0);
  return {
    ...done,
    said: [`You said ${WORDS[answer]} to `, link(placeOfPair(records), "the last pair"), "."],
    onUndo() {
      if (answer === "unsure") skipped.pop();
      undone = question;
    },
  };
}

export function queueScreen(): Screen<Question | null> {
  asked = undefined;
  return {
    tab: "pairs",
    bottom: callUpForm(),
    load: async () => (state?.canWrite ? nextQuestion() : null),
    draw(question) {
      if (!state?.canWrite)
        return { content: [heading("This service is read-only"), hint("Start it with --write to answer pairs.")] };
      if (!question) return { content: heading("No pair is left to ask") };
      return {
        content: element("section", { class: "question" }, heading("Are these the same?"), pairTable(question)),
        actions: answerButtons((answer) => answerQuestion(question, answer)),
      };
    },
  };
}

export function pairScreen(names: [string, string]): Screen<ResultOf<"pair">> {
  return {
    tab: "pairs",
    bottom: callUpForm(),
    load: () => call("pair", { names }),
    draw(pair) {
      const [first, second] = pair.clusters;
      const send = async (answer: Answer | null) => ({
        ...(await sendAnswer(pair.table.records, pair.answer, answer)),
        said: answer ? `You said ${WORDS[answer]}.` : "The verdict was withdrawn.",
      });
      const places = pair.match
        ? link(`#entity/${first}`, "See their cluster.")
        : link(`#entity/${first}/merge/${second}`, "See their two clusters together.");
      return {
        content: [
          heading(pair.match ? "These are in one cluster" : "These are apart"),
          hint(pair.answer ? `The verdict on them is ${WORDS[pair.answer]}. ` : "They have no verdict. ", places),
          pairTable(pair),
          reasonsBlock(`${pair.summary} ${pair.reason}`, pair.lines),
        ],
        actions: state?.canWrite && [
          answerButtons(send),
          pair.answer !== null && button("Withdraw", () => act(() => send(null)), "w"),
        ],
      };
    },
  };
}
