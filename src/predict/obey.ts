import { type Candidates, findPair, mergeCandidates } from "../blocking/pairs.ts";
import { type Edges, MUST, NEVER } from "../cluster/linkage.ts";
import type { Truth } from "../labels/truth.ts";
import type { RunOptions } from "../run.ts";
import type { Prepared } from "./prepare.ts";

export interface LabelledPair {
  a: number;
  b: number;
  match: boolean;
}

/** The labelled pairs, each once and in order. Where identical rows are labelled both ways, the match stands. */
export function listedPairs({ copies, records }: Prepared, pairs: NonNullable<Truth["pairs"]>): LabelledPair[] {
  const byKey = new Map<number, LabelledPair>();
  for (let i = 0; i < pairs.a.length; i++) {
    const a = Math.min(copies.recordOf[pairs.a[i]], copies.recordOf[pairs.b[i]]);
    const b = Math.max(copies.recordOf[pairs.a[i]], copies.recordOf[pairs.b[i]]);
    const key = a * records.size + b;
    if (a !== b && !byKey.get(key)?.match) byKey.set(key, { a, b, match: pairs.match[i] === 1 });
  }
  return [...byKey.values()].sort((x, y) => x.a - y.a || x.b - y.b);
}

/** The edges with the labelled pairs forced, whether or not blocking had found them. */
export async function obey(edges: Edges, labelled: LabelledPair[], records: number, run: RunOptions): Promise<Edges> {
  if (labelled.length === 0) return edges;
  const forced: Candidates = {
    a: Int32Array.from(labelled, ({ a }) => a),
    b: Int32Array.from(labelled, ({ b }) => b),
    similarity: new Float32Array(labelled.length),
  };
  const all = await mergeCandidates([{ ...edges, similarity: edges.probabilities }, forced], records, run);
  for (const { a, b, match } of labelled) all.similarity[findPair(all, a, b)] = match ? MUST : NEVER;
  return { a: all.a, b: all.b, probabilities: all.similarity };
}
