import { findPair, mergePairs, type Pairs, pairsOf } from "../block/pairs.ts";
import { HOPELESS } from "../features/rivals.ts";
import type { RowLabels } from "../labels/row-labels.ts";
import type { Records } from "../records/records.ts";
import { type RunOptions, warn } from "../run.ts";
import { type Copies, firstRow } from "../store/copies.ts";
import type { Prepared } from "../store/prepare.ts";
import { nameReader } from "../table/id-pairs.ts";
import { counted, quoted } from "../wording.ts";
import type { Joins } from "./joins.ts";
import { type Edges, MUST, NEVER } from "./linkage.ts";
import { type LabelledPair, ruledPairs } from "./ruled-pairs.ts";
import { partingRule, type Rules } from "./rules.ts";

/** The labelled pairs, each once and in order. Where identical rows are labelled both ways, the match stands. */
export function listedPairs(
  { copies, records }: { copies: Pick<Copies, "recordOf">; records: { size: number } },
  pairs: NonNullable<RowLabels["pairs"]>,
): LabelledPair[] {
  const byKey = new Map<number, LabelledPair>();
  for (let i = 0; i < pairs.a.length; i++) {
    const a = Math.min(copies.recordOf[pairs.a[i]], copies.recordOf[pairs.b[i]]);
    const b = Math.max(copies.recordOf[pairs.a[i]], copies.recordOf[pairs.b[i]]);
    const key = a * records.size + b;
    if (a !== b && !byKey.get(key)?.match) byKey.set(key, { a, b, match: pairs.match[i] === 1 });
  }
  return [...byKey.values()].sort((x, y) => x.a - y.a || x.b - y.b);
}

/** The pairs that labels list, or just enough to join each entity that a column names. */
export function labelledPairs(prepared: Prepared, truth: RowLabels): LabelledPair[] {
  if (truth.pairs) return listedPairs(prepared, truth.pairs);
  const { a, b } = joinsOfLabels(truth, prepared.copies);
  return listedPairs(prepared, { a, b, match: new Uint8Array(a.length).fill(1) });
}

/** Makes hopeless the pairs that a rule forbids, so that they are no rivals to those that it allows. */
export function ruleOut(records: Records, rules: Rules, { a, b }: Pairs, logOdds: Float32Array): void {
  if (rules.apart.length === 0) return;
  for (let pair = 0; pair < a.length; pair++) {
    if (partingRule(records, rules, a[pair], b[pair]) !== undefined) logOdds[pair] = HOPELESS;
  }
}

/** What to warn of where the two kinds of rule disagree. `example` names the two records of one such clash. */
export function clashWarning(count: number, example: string[]): string {
  return (
    `The rules clash in ${counted(count, "case")}, such as ${example.map(quoted).join(" and ")}: ` +
    "matchIfEqual would join records that apartIfDifferent or apartIfFurther keeps apart. They were kept apart."
  );
}

/** The labelled pairs, and after them those that `matchIfEqual` adds. */
export function forcedPairs(
  prepared: Prepared,
  rules: Rules,
  labelled: LabelledPair[],
  run: RunOptions,
): LabelledPair[] {
  const { pairs, clashes } = ruledPairs(prepared.records, rules, labelled);
  const nameOf = (record: number) => nameReader(prepared.dataset)(firstRow(prepared.copies, record));
  if (clashes.length > 0) warn(run, clashWarning(clashes.length, clashes[0].map(nameOf)));
  return [...labelled, ...pairs];
}

/** The edges, which are in order, with the labelled pairs forced, whether or not blocking had found them. */
export async function obey(edges: Edges, labelled: LabelledPair[], records: number, run: RunOptions): Promise<Edges> {
  if (labelled.length === 0) return edges;
  const all = await mergePairs([edges, pairsOf(labelled)], records, run);
  const probabilities = new Float32Array(all.a.length);
  for (let edge = 0, at = 0; edge < edges.a.length; at++) {
    if (all.a[at] === edges.a[edge] && all.b[at] === edges.b[edge]) probabilities[at] = edges.probabilities[edge++];
  }
  for (const { a, b, match } of labelled) probabilities[findPair(all, a, b)] = match ? MUST : NEVER;
  return { ...all, probabilities };
}

/** The joins of rows that make just the labelled entities, in the order of the records. */
export function joinsOfLabels({ entityOf }: RowLabels, { rows }: Copies): Joins {
  const firstOf = new Int32Array(rows.length).fill(-1);
  for (const row of rows) if (firstOf[entityOf[row]] < 0) firstOf[entityOf[row]] = row;
  const b = rows.filter((row) => firstOf[entityOf[row]] !== row);
  return { a: b.map((row) => firstOf[entityOf[row]]), b, levels: new Float32Array(b.length).fill(MUST) };
}
