import { InputError } from "../errors.ts";
import { misspelt } from "../suggest.ts";
import type { IdPair } from "../table/id-pairs.ts";
import { guardedId, isGuard } from "../table/mangled-ids.ts";
import { placeOf, type Sheet } from "../table/sheet.ts";
import { quoted } from "../wording.ts";
import { parseLabel, sideNamed } from "./columns.ts";

/** Labelled pairs of ids, read by `readLabels`. Iterate it for the pairs. */
export class Labels implements Iterable<IdPair & { match: boolean }> {
  /** @internal What messages call it. */
  readonly name: string;
  /** @internal The ids as they were written. Compare them by `plainId`. */
  readonly left: string[] = [];
  /** @internal */
  readonly right: string[] = [];
  /** @internal The names of the ids' sources, where they are given. */
  readonly leftSource: (string | undefined)[] = [];
  /** @internal */
  readonly rightSource: (string | undefined)[] = [];
  /** @internal The left and the right rows' fingerprints, which `label` writes where ids are row numbers. */
  readonly fingerprints: [string[], string[]] = [[], []];
  /** @internal The columns that were hidden from whoever answered, since they hold the answers. */
  hidden: string[] = [];
  /** @internal 1 for a match, 0 for a non-match. */
  readonly match: number[] = [];
  /** @internal The names of the two id columns, if they have any. */
  header: string[] = [];
  /** @internal */
  places: Sheet["places"];
  /** @internal The marks of the audits that its pairs were drawn for. */
  audits: string[] = [];
  /** Whether these are all the true matches. If not, nothing is known about pairs that are not listed. */
  readonly complete: boolean;

  /** @internal */
  constructor(name: string, complete: boolean) {
    this.name = name;
    this.complete = complete;
  }

  /** The number of pairs. */
  get size(): number {
    return this.match.length;
  }

  /** @internal */
  add({ left, right, leftSource, rightSource }: IdPair, match: boolean, fingerprints: string[] = []): void {
    const ids = [left, right];
    for (const [end, cell] of fingerprints.map((each) => each.trim()).entries()) {
      if (isGuard(cell)) ids[end] = guardedId(ids[end], cell);
      this.fingerprints[end].push(isGuard(cell) ? "" : cell);
    }
    this.leftSource.push(leftSource);
    this.rightSource.push(rightSource);
    this.left.push(ids[0]);
    this.right.push(ids[1]);
    this.match.push(Number(match));
  }

  *[Symbol.iterator](): Iterator<IdPair & { match: boolean }> {
    for (let i = 0; i < this.size; i++) {
      const [leftSource, rightSource] = [this.leftSource[i], this.rightSource[i]];
      const sources = (leftSource ?? rightSource) !== undefined && { leftSource, rightSource };
      yield { left: this.left[i], right: this.right[i], ...sources, match: this.match[i] === 1 };
    }
  }
}

/** Labels, with ids turned into a dataset's row numbers. */
export interface RowLabels {
  /** Whether every pair that is not known to match is a non-match. */
  complete: boolean;
  /** For each row, the lowest row that known matches join it to, or itself. */
  entityOf: Int32Array;
  /**
   * The labelled pairs, each once, with `a < b`. Absent for an entity column, whose pairs could be enormous.
   * Two rows match if they share an entity, but in linking two tables, listed pairs decide where there are any.
   */
  pairs?: { a: Int32Array; b: Int32Array; match: Uint8Array };
  /** The file that the pairs came from, and the place of each in it. */
  origin?: Pick<Sheet, "name" | "places">;
}

/** A pair as a program may give it. The sources are needed where an id alone could be of several tables. */
export interface PairInput extends Omit<IdPair, "left" | "right"> {
  left: string | number;
  right: string | number;
}

/** Labels from `readLabels`, or pairs of ids. If no pair has `match`, they are all the true matches. */
export type LabelsInput = Labels | readonly (PairInput & { match?: boolean })[];

/** Whether labels can stand beside others: they say nothing of pairs that they do not list, and name their sides. */
export const canCombine = ({ complete, header }: Labels): boolean =>
  !complete && header.map(sideNamed).join() === "left,right";

/** Several lists as one, in which each pair's place names its list. */
export function combineLabels(name: string, lists: Labels[]): Labels {
  const all = new Labels(name, false);
  const names = lists.flatMap((list) =>
    Array.from(list, (pair, i) => {
      all.add(
        pair,
        pair.match,
        list.fingerprints.map((some) => some[i] ?? ""),
      );
      return list.places?.names?.[i] ?? `${placeOf(list, i)} of ${list.name}`;
    }),
  );
  all.header = ["left", "right"];
  all.hidden = lists.flatMap(({ hidden }) => hidden);
  all.places = { unit: "row", numbers: new Uint32Array(), names };
  return all;
}

const PAIR_KEYS = ["left", "right", "leftSource", "rightSource", "match"];

export function toLabels(input: LabelsInput): Labels {
  if (input instanceof Labels) return input;
  const remedy = 'Pass pairs such as { left: "a1", right: "b7", match: true }, or await readLabels(path).';
  if (!Array.isArray(input)) throw new InputError(`The labels are not a list of pairs.\n${remedy}`);

  const isId = (id: unknown) => typeof id === "string" || typeof id === "number" || typeof id === "bigint";
  const complete = input.every((pair) => pair?.match === undefined);
  const labels = new Labels("the list of labels", complete);
  labels.header = ["left", "right"];
  const keys = new Set(PAIR_KEYS);
  for (const [i, pair] of input.entries()) {
    const match = pair?.match === undefined ? true : parseLabel(String(pair.match));
    // A `label` that went unread would turn every non-match into a match.
    if (!isId(pair?.left) || !isId(pair.right) || typeof match !== "boolean" || (complete && "label" in pair)) {
      throw new InputError(`Item ${i + 1} of the labels is not a labelled pair.\n${remedy}`);
    }
    for (const key of Object.keys(pair).filter((each) => !keys.has(each))) {
      const meant = misspelt(
        key,
        PAIR_KEYS.filter((each) => !(each in pair)),
      );
      if (meant)
        throw new InputError(`Item ${i + 1} of the labels has the key ${quoted(key)}.\nDid you mean ${quoted(meant)}?`);
      keys.add(key);
    }
    labels.add({ ...pair, left: String(pair.left), right: String(pair.right) }, match);
  }
  return labels;
}
