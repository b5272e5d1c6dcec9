/** The review page's calls and OpenRefine's suggestions, on an index. */
import type { EntityIndex } from "../../../entities/entity-index.ts";
import type { Snapshot } from "../../../entities/state.ts";
import { type Calls, findClusters, perform } from "../../page/calls.ts";
import type { Subject } from "../../page/subject.ts";
import { IndexText } from "../page/search-text.ts";
import { subjectOf } from "../page/subject.ts";

const texts = new WeakMap<EntityIndex, IndexText>();

function textOf(index: EntityIndex): IndexText {
  const text = texts.get(index) ?? new IndexText();
  texts.set(index, text);
  return text;
}

const subjectAt = (index: EntityIndex, snapshot: Snapshot) => subjectOf(snapshot, textOf(index).text);

/** Runs `use` once the search text is up to date. That may take many short reads, and the last goes on into `use`. */
async function searching<T>(index: EntityIndex, use: (subject: Subject) => Promise<T>): Promise<T> {
  for (;;) {
    const done = await index.file.read(async (snapshot) =>
      textOf(index).catchUp(snapshot) ? { result: await use(subjectAt(index, snapshot)) } : undefined,
    );
    if (done) return done.result;
    await new Promise(setImmediate);
  }
}

export function readPage(index: EntityIndex, name: keyof Calls, asked: unknown): Promise<unknown> {
  const run = (subject: Subject) => perform(subject, name, asked);
  return name === "search" ? searching(index, run) : index.file.read((snapshot) => run(subjectAt(index, snapshot)));
}

export function writePage(index: EntityIndex, name: keyof Calls, asked: unknown): Promise<unknown> {
  return index.file.write({ onWarning() {} }, (snapshot) => perform(subjectAt(index, snapshot), name, asked));
}

export async function suggest(index: EntityIndex, text: string, limit: number) {
  const found = await searching(index, (subject) => findClusters(subject, text, limit));
  return found.map(({ id, name, description }) => ({ id: String(id), name, description }));
}
