import { type Candidates, findPair, mergeCandidates } from "../blocking/pairs.ts";
import { type Edges, MUST, NEVER } from "../cluster/linkage.ts";
import type { RunOptions } from "../run.ts";
import type { LabelledPair } from "./known.ts";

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
