/** Takes answers on pairs, but only while the records and the earlier answer are still those that the person saw. */
import { quoted } from "../../wording.ts";
import { pairKey } from "./links.ts";
import type { Answer, Change, Done } from "./protocol.ts";
import { checkSeen, shownRecord } from "./records.ts";
import { type Edit, Outdated, type Records, type Subject } from "./subject.ts";

const SAID = { match: "said yes to", "non-match": "said no to", unsure: "was unsure of" };

/** Gives the function from two of these rows to the answer on them. */
export function answerReader(records: Records, rows: number[]): (a: number, b: number) => Answer | null {
  const answers = new Map(records.answersOf(rows).map(({ a, b, answer }) => [pairKey(a, b), answer]));
  return (a, b) => answers.get(pairKey(a, b)) ?? null;
}

/** Makes the edits that change anything, and gives the way back. */
export async function applyEdits(subject: Subject, edits: Edit[]): Promise<Done> {
  const { records } = subject;
  const rows = edits.map(({ a }) => a);
  const before = answerReader(records, rows);
  await subject.edit(edits.filter(({ a, b, answer }) => before(a, b) !== answer));
  const after = answerReader(records, rows);
  const seen = (row: number) => ({ row, version: shownRecord(records, row).version });
  const undo = edits.map(({ a, b }) => ({ left: seen(a), right: seen(b), was: after(a, b), answer: before(a, b) }));
  return { undo: undo.filter(({ was, answer }) => was !== answer) };
}

export function takeAnswers(subject: Subject, changes: Change[]): Promise<Done> {
  const { records } = subject;
  const answerOn = answerReader(
    records,
    changes.map(({ left }) => left.row),
  );
  for (const { left, right, was, answer } of changes) {
    for (const seen of [left, right]) checkSeen(records, seen);
    const now = answerOn(left.row, right.row);
    if (now === was || now === answer) continue;
    const names = [left, right].map(({ row }) => quoted(shownRecord(records, row).address)).join(" and ");
    throw new Outdated(
      `Meanwhile somebody ${now ? SAID[now] : "withdrew the verdict on"} ${names}, so nothing was done.`,
    );
  }
  return applyEdits(
    subject,
    changes.map(({ left, right, answer }) => ({ a: left.row, b: right.row, answer })),
  );
}
