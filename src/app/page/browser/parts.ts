/** What several screens show. */
import { counted } from "../../../wording.ts";
import type { Answer, ClusterLine, Reasons, ShownRecord, ShownVerdict } from "../protocol.ts";
import { act, sendAnswer } from "./actions.ts";
import { button, type Child, element } from "./dom.ts";
import { state, WORDS } from "./frame.ts";
import { breakable, isolated, recordLabel } from "./table.ts";

export const placeOfPair = (records: ShownRecord[]) =>
  `#pair/${records.map(({ address }) => encodeURIComponent(address)).join("/")}`;

/** Only an index's ids last, so only those are shown. */
export const idText = (id: number) => (state?.entities === undefined ? [] : [`entity ${id}`]);

/** Clusters, each a link to `placeOf` it. `scored` is what their scores are of. */
export function clusterList(lines: ClusterLine[], placeOf: (id: number) => string, scored = ""): Child {
  const item = ({ id, name, description, size, score }: ClusterLine) => {
    const facts = [...idText(id), counted(size, "record"), ...(score === undefined ? [] : [`${scored} ${score}`])];
    const parts = [
      element("b", { dir: "auto" }, breakable(name)),
      element("span", { class: "hint" }, facts.join(" · ")),
      element(
        "small",
        {},
        description.split(" · ").map((text, at) => [at > 0 && " · ", isolated(text)]),
      ),
    ];
    return element("li", {}, element("a", { href: placeOf(id), "data-stop": "", "data-name": `cluster ${id}` }, parts));
  };
  return element("ul", { class: "list" }, lines.map(item));
}

export function reasonsBlock(text: string, lines: Reasons["lines"]): Child {
  const rows = lines.flatMap(({ name, detail, from, to }) => {
    if (from === undefined) return [];
    const push = Math.round(100 * (to - from)) / 100;
    const amount = element(
      "span",
      { class: push > 0 ? "yes" : push < 0 ? "no" : "" },
      `${push > 0 ? "+" : ""}${push.toFixed(2)}`,
    );
    return element(
      "li",
      {},
      amount,
      element("span", {}, element("b", {}, breakable(name)), " ", element("small", {}, detail)),
    );
  });
  const key = element(
    "p",
    { class: "hint" },
    "A plus speaks for a match, and a minus against. A push of 1 nearly triples the odds.",
  );
  return [
    element("p", { class: "reasons" }, breakable(text)),
    element(
      "details",
      {},
      element("summary", {}, "How much each part weighs"),
      key,
      element("ul", { class: "pushes" }, rows),
    ),
  ];
}

export function verdictList(verdicts: ShownVerdict[]): Child {
  function item({ left, right, answer: was }: ShownVerdict): HTMLElement {
    const change = (label: string, answer: Answer | null) =>
      button(label, () =>
        act(async () => ({
          ...(await sendAnswer([left, right], was, answer)),
          said: answer ? `The verdict is now ${WORDS[answer]}.` : "The verdict was withdrawn.",
        })),
      );
    const others = (["match", "non-match"] as const).filter((answer) => answer !== was);
    const buttons = [...others.map((answer) => change(`Change to ${WORDS[answer]}`, answer)), change("Withdraw", null)];
    for (const [at, one] of buttons.entries()) one.dataset.name = `${left.row} ${right.row} ${at}`;
    const names = [left, right].map((record) =>
      element("span", {}, element("bdi", {}, breakable(record.name)), " ", element("small", {}, recordLabel(record))),
    );
    const pair = element("a", { href: placeOfPair([left, right]), class: "names", "data-stop": "" }, names);
    const word = element("b", { class: WORDS[was] }, WORDS[was]);
    return element("li", {}, word, pair, state?.canWrite && element("span", { class: "actions" }, buttons));
  }
  return element("ul", { class: "verdicts" }, verdicts.map(item));
}
