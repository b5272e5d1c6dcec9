import type { BaselineRun } from "../../baseline/baseline.ts";
import type { PairList } from "../../baseline/search.ts";
import type { Corpus } from "../../baseline/vectors.ts";
import { compareValues } from "../../explain/findings.ts";
import { namedPair } from "../../explain/steps.ts";
import { valuesOf } from "../../explain/values.ts";
import type { Prepared } from "../../store/prepare.ts";
import { nameReader } from "../../table/id-pairs.ts";
import { counted } from "../../wording.ts";
import type { Section } from "./document.ts";
import { type RowPair, SAMPLES, worstTruePairs } from "./samples.ts";
import { type Card, doubtsSection, mistakesSection, waterfall } from "./sections/pairs.ts";
import { Top } from "./top.ts";
import { tokenName } from "./vocabulary.ts";
import type { Line } from "./waterfall.ts";

const TOKENS_NAMED = 8;
const KEY =
  "The cosine is a sum over the tokens that both records have. Three letters in brackets are a piece of a word. " +
  "The dashed line is the threshold.";

/** A baseline lists its pairs in order of row. */
function isListed(pairs: PairList, first: number, second: number): boolean {
  const [a, b] = [Math.min(first, second), Math.max(first, second)];
  for (let low = 0, high = pairs.size; low < high; ) {
    const middle = (low + high) >>> 1;
    const [x, y] = pairs.at(middle);
    if (x === a && y === b) return true;
    if ((x - a || y - b) < 0) low = middle + 1;
    else high = middle;
  }
  return false;
}

/** What each shared token adds to the cosine of two rows. */
function sharedTokens({ vectors: { starts, keys, weights } }: Corpus, a: number, b: number) {
  const weightsOfA = new Map<number, number>();
  for (let at = starts[a]; at < starts[a + 1]; at++) weightsOfA.set(keys[at], weights[at]);
  const shared: { token: number; amount: number }[] = [];
  for (let at = starts[b]; at < starts[b + 1]; at++) {
    const weight = weightsOfA.get(keys[at]);
    if (weight !== undefined) shared.push({ token: keys[at], amount: weight * weights[at] });
  }
  return { shared, cosine: shared.reduce((sum, { amount }) => sum + amount, 0) };
}

function explainCosine(corpus: Corpus, [a, b]: RowPair, threshold: number): Pick<Card, "reason" | "waterfall"> {
  const { shared, cosine } = sharedTokens(corpus, a, b);
  const lines: Line[] = [];
  let total = 0;
  for (const { token, amount } of shared.sort((x, y) => y.amount - x.amount).slice(0, TOKENS_NAMED)) {
    lines.push({ name: tokenName(corpus.vocabulary[token]), detail: "", from: total, to: total + amount });
    total += amount;
  }
  const others = shared.length - TOKENS_NAMED;
  if (others > 0) lines.push({ name: counted(others, "other token"), detail: "", from: total, to: cosine });
  lines.push({ name: "cosine", detail: "", to: cosine });
  return {
    reason: `Their cosine is ${cosine.toFixed(4)}, against a threshold of ${threshold}.`,
    waterfall: waterfall(lines, { threshold, name: "sum", format: (sum) => sum.toFixed(2), key: KEY }),
  };
}

/** A baseline's worst mistakes, or without labels its weakest matches. */
export function baselinePairs(
  { summary, dataset, pairs, corpus, judge, truth }: BaselineRun,
  prepared: Prepared,
): Section {
  const cards = (rows: RowPair[], match: boolean) =>
    rows.map(
      ([a, b]): Card => ({
        ...namedPair(dataset, a, b),
        ...compareValues([valuesOf(prepared, a), valuesOf(prepared, b)], [a, b].map(nameReader(dataset))),
        match,
        reason: `They share a token in ${match ? "at least" : "fewer than"} two fields.`,
        ...(corpus && explainCosine(corpus, [a, b], summary.threshold)),
      }),
    );
  const matches = new Top<RowPair>(SAMPLES);
  for (const [a, b, score] of pairs) {
    if (!judge) matches.offer(-score, a, () => [a, b]);
    else if (judge.verdict(a, b) === false) matches.offer(score, truth?.entityOf[a] ?? a, () => [a, b]);
  }
  if (!truth) return doubtsSection(cards(matches.items, true), []);

  const misses = worstTruePairs(dataset, truth, prepared.copies.rows, (a, b) => {
    if (isListed(pairs, a, b)) return undefined;
    return corpus ? -sharedTokens(corpus, a, b).cosine : 0;
  });
  return mistakesSection(cards(matches.items, true), cards(misses, false));
}
