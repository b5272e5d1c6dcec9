import { DisjointSets } from "../../collections/disjoint-sets.ts";
import { InputError } from "../../errors.ts";
import { matchTest, type RowLabels } from "../../labels/row-labels.ts";
import { type Dataset, mayMatch } from "../../table/dataset.ts";
import { type IdPair, nameReader, RowFinder } from "../../table/id-pairs.ts";
import { quoted } from "../../wording.ts";

export type Answer = "match" | "non-match" | "unsure";

export type { IdPair };

/** An answer on two rows. */
export interface Judged {
  a: number;
  b: number;
  answer: Answer;
}

/** The same, or null to have none. */
export type Edit = Omit<Judged, "answer"> & { answer: Answer | null };

/** The answers given so far, in order, about pairs of rows. */
export class Answers {
  private readonly byPair = new Map<number, Judged>();
  readonly finder: RowFinder;

  constructor(
    private readonly dataset: Dataset,
    earlier?: RowLabels["pairs"],
  ) {
    this.finder = new RowFinder(dataset);
    earlier?.match.forEach((match, i) => {
      this.set({ a: earlier.a[i], b: earlier.b[i], answer: match ? "match" : "non-match" });
    });
  }

  get all(): Judged[] {
    return [...this.byPair.values()];
  }

  /** The pair's two rows, in the order given. */
  rowsOf(pair: IdPair): [number, number] {
    const rows = this.finder.pair(pair);
    if (mayMatch(this.dataset, ...rows)) return rows;
    throw new InputError(
      `${quoted(pair.left)} and ${quoted(pair.right)} are of one table.\nTo label such pairs, add --within.`,
    );
  }

  add(pair: IdPair, answer: Answer): void {
    if (!["match", "non-match", "unsure"].includes(answer)) {
      throw new InputError(`${quoted(String(answer))} is no answer. Give "match", "non-match" or "unsure".`);
    }
    const [a, b] = this.rowsOf(pair).sort((x, y) => x - y);
    const known = matchTest(this.dataset, this.labels())(a, b);
    if (known === undefined || known === (answer === "match")) this.set({ a, b, answer });
    else if (answer !== "unsure") {
      throw new InputError(
        `Earlier answers make ${quoted(pair.left)} and ${quoted(pair.right)} a ${known ? "match" : "non-match"}.\n` +
          "Undo the one that is wrong first.",
      );
    }
  }

  remove(pair: IdPair): void {
    this.byPair.delete(this.keyOf(...this.rowsOf(pair)));
  }

  on(a: number, b: number): Answer | null {
    return this.byPair.get(this.keyOf(a, b))?.answer ?? null;
  }

  /** Makes all the edits, or none if the answers would then contradict each other. Gives those that take them back. */
  edit(edits: Edit[]): Edit[] {
    const back = edits.map(({ a, b }) => ({ a, b, answer: this.on(a, b) }));
    if (edits.some(({ a, b }) => a === b || !mayMatch(this.dataset, a, b)))
      throw new InputError("Those records are of one table.\nTo label such pairs, add --within.");
    for (const { a, b, answer } of edits) {
      this.byPair.delete(this.keyOf(a, b));
      if (answer) this.set({ a: Math.min(a, b), b: Math.max(a, b), answer });
    }
    const isMatch = matchTest(this.dataset, this.labels());
    const clash = this.all.find(({ a, b, answer }) => answer === "non-match" && isMatch(a, b));
    if (!clash) return back;
    this.edit(back);
    const names = [clash.a, clash.b].map((row) => quoted(nameReader(this.dataset)(row))).join(" and ");
    throw new InputError(
      `The answers would call ${names} a non-match, and join them through other records.\n` +
        "Withdraw the one that is wrong first, or merge or split the whole cluster.",
    );
  }

  /** The sure answers as labels, in an order that does not depend on when each was given. */
  labels(): RowLabels {
    const sure = this.all.filter(({ answer }) => answer !== "unsure").sort((x, y) => x.a - y.a || x.b - y.b);
    const sets = new DisjointSets(this.dataset.size);
    for (const { a, b, answer } of sure) if (answer === "match") sets.union(a, b);
    return {
      complete: false,
      entityOf: new Int32Array(this.dataset.size).map((_, row) => sets.find(row)),
      pairs: {
        a: Int32Array.from(sure, ({ a }) => a),
        b: Int32Array.from(sure, ({ b }) => b),
        match: Uint8Array.from(sure, ({ answer }) => Number(answer === "match")),
      },
    };
  }

  private set(answered: Judged): void {
    this.byPair.set(this.keyOf(answered.a, answered.b), answered);
  }

  private keyOf(a: number, b: number): number {
    return Math.min(a, b) * this.dataset.size + Math.max(a, b);
  }
}
