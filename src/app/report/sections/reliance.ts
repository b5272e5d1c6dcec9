import { where } from "../../../collections/sorting.ts";
import type { Workings } from "../../../explain/explanation.ts";
import { featureSteps } from "../../../explain/steps.ts";
import { firstRow } from "../../../store/copies.ts";
import { clipped } from "../../../wording.ts";
import type { Section } from "../document.ts";
import { bars, columns, html } from "../html.ts";
import { signed } from "../waterfall.ts";

const SAMPLED = 1000;
const MOST_BARS = 10;

/** Evenly spaced candidates: as many that were matched as were not. */
function samplePairs({ candidates: pairs, prepared: { copies }, clusterOf }: Workings): number[] {
  const cluster = (record: number) => clusterOf[firstRow(copies, record)];
  const isMatched = (pair: number) => cluster(pairs.a[pair]) === cluster(pairs.b[pair]);
  const kinds = [true, false]
    .map((matched) => where(pairs.a.length, (pair) => isMatched(pair) === matched))
    .filter((kind) => kind.length > 0);
  const size = Math.min(SAMPLED, ...kinds.map((kind) => kind.length));
  return kinds.flatMap((kind) => Array.from({ length: size }, (_, i) => kind[Math.floor((i * kind.length) / size)]));
}

function meanPushes(workings: Workings) {
  const { prepared, model, candidates: pairs } = workings;
  const takeApart = featureSteps(prepared, model.pair);
  const sample = samplePairs(workings);
  const [byField, byFeature] = [new Map<string, number>(), new Map<string, number>()];
  const add = (means: Map<string, number>, name: string, logOdds: number) =>
    means.set(name, (means.get(name) ?? 0) + Math.abs(logOdds) / sample.length);
  for (const pair of sample) {
    for (const { kind, name, logOdds, parts } of takeApart(pairs.a[pair], pairs.b[pair]).steps) {
      if (kind === "typical" || kind === "size") continue;
      add(byField, name, logOdds);
      if (kind === "words") continue;
      for (const part of parts) add(byFeature, `${kind === "field" ? name : "record"}: ${part.name}`, part.logOdds);
    }
  }
  return [byField, byFeature].map((means) => [...means].map(([name, amount]) => ({ name, amount })));
}

function strongest(rows: { name: string; amount: number }[]) {
  const sorted = rows.toSorted((x, y) => Math.abs(y.amount) - Math.abs(x.amount));
  return sorted.slice(0, MOST_BARS).map(({ name, amount }) => ({ name: clipped(name, 120), amount }));
}

export function relianceSection(workings: Workings): Section | false {
  const [byField, byFeature] = meanPushes(workings).map(strongest);
  const plain = (amount: number) => amount.toFixed(2);
  const wordsIn = (records: "one" | "both") =>
    strongest(
      workings.model.pair.tokens
        .filter((token) => token.in === records)
        .map(({ word, weight }) => ({ name: word, amount: weight })),
    );
  const words = html`<p>It also learned what single words are worth. A minus counts against a match.</p>
    ${columns(
      bars("Words that only one record has", wordsIn("one"), signed),
      bars("Words that both records have", wordsIn("both"), signed),
    )}`;
  const body = html`<p>How far each part moves a decision, up or down, on average. A push of 1 nearly triples the odds.</p>
    ${columns(bars("By field", byField, plain), bars("By feature", byFeature, plain))}
    ${workings.model.pair.tokens.length > 0 && words}`;
  return byField.length > 0 && { id: "reliance", title: "What the model relies on", body };
}
