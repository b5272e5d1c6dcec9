import { DisjointSets } from "../../collections/disjoint-sets.ts";
import { InputError } from "../../errors.ts";
import { matchTest, type RowLabels } from "../../labels/row-labels.ts";
import { type Dataset, mayMatch } from "../../table/dataset.ts";
import { type IdPair, RowFinder } from "../../table/id-pairs.ts";
import { quoted } from "../../wording.ts";

export type Answer = "match" | "non-match" | "unsure";

export type { IdPair };

interface Answered {
  a: number;
  b: number;
  answer: Answer;
}

/** The answers given so far, in order, about pairs of rows. */
export class Answers {
  private readonly byPair = new Map<number, Answered>();
  private readonly finder: RowFinder;

  constructor(
    private readonly dataset: Dataset,
    earlier?: RowLabels["pairs"],
  ) {
    this.finder = new RowFinder(dataset);
    earlier?.match.forEach((match, i) => {
      this.set({ a: earlier.a[i], b: earlier.b[i], answer: match ? "match" : "non-match" });
    });
  }

  get all(): Answered[] {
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
    const [a, b] = this.rowsOf(pair).sort((x, y) => x - y);
    this.byPair.delete(a * this.dataset.size + b);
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

  private set(answered: Answered): void {
    this.byPair.set(answered.a * this.dataset.size + answered.b, answered);
  }
}
