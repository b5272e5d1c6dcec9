import { keysFor } from "../../../block/effort.ts";
import { describeKey, type LearnedKey } from "../../../block/learned-keys.ts";
import { Explainer } from "../../../explain/explainer.ts";
import type { Workings } from "../../../explain/explanation.ts";
import { matchTest, type RowLabels, truePairCount } from "../../../labels/row-labels.ts";
import { pairCount } from "../../../table/pair-counts.ts";
import { keptTest, truePairsKept } from "../../../train/recall.ts";
import { recordLabels } from "../../../train/record-labels.ts";
import { counted } from "../../../wording.ts";
import type { Section } from "../document.ts";
import { type Content, html } from "../html.ts";
import { logOddsOfRows, pairsOfJoins, type RowPair, SAMPLES, worstTruePairs } from "../samples.ts";
import { number, percent } from "../wording.ts";
import { cardOf, doubtsSection, mistakesSection, overruledSection, pairList } from "./pairs.ts";

function keyList(keys: LearnedKey[]): Content {
  return html`<ul>${keys.map((key) => html`<li>${describeKey(key)}</li>`)}</ul>`;
}

/** The keys that found these candidates, or else those that a large table would get. */
function learnedKeys({ model, prepared, crossValidated }: Workings): Content {
  const used = crossValidated ? undefined : keysFor(prepared.records.counts.population, model.blocking);
  if (used) {
    return html`<p>Records became candidates by sharing one of these learned keys. Those with too few values for that
      were sought by their words.</p>${keyList(used)}`;
  }
  const [set] = model.blocking.keySets ?? [];
  if (!set) return undefined;
  return html`<p>These records were sought by their words. In a table of about ${counted(set.records, "record")},
    the model would go by these learned keys.</p>${keyList(set.keys)}`;
}

function blockingSection(workings: Workings, losses?: Content): Section {
  const { dataset, candidates } = workings;
  const body = html`<p>Blocking picks the pairs that are worth scoring. Of ${counted(pairCount(dataset), "possible pair")},
    it made ${counted(candidates.a.length, "candidate")}.</p>${learnedKeys(workings)}${losses}`;
  return { id: "blocking", title: "Blocking", body };
}

/** The pairs most worth a look, and what blocking did: judged by the labels if there are any. Those may have `overruled` the model. */
export function decisionSections(
  workings: Workings,
  truth?: RowLabels,
  overruled = false,
): { pairs: Section; blocking: Section } {
  const { dataset, prepared, candidates: pairs, accepted, clusterOf } = workings;
  const explainer = new Explainer(workings);
  const cards = (rows: RowPair[]) => rows.map(([a, b]) => cardOf(explainer.explain(a, b), dataset));
  if (!truth) {
    const above = pairsOfJoins(workings, accepted - SAMPLES, accepted).reverse();
    const below = pairsOfJoins(workings, accepted, accepted + SAMPLES);
    return { pairs: doubtsSection(cards(above), cards(below)), blocking: blockingSection(workings) };
  }

  const known = recordLabels(prepared, truth);
  const { isKept } = keptTest(prepared, pairs, known);
  const isMatch = matchTest(dataset, truth);
  const worst = (rankOf: (a: number, b: number) => number | undefined) =>
    cards(worstTruePairs(dataset, truth, prepared.copies.rows, rankOf));
  const falseMatches = cards(pairsOfJoins(workings, 0, accepted, (a, b) => isMatch(a, b) === false));
  // Blocking's losses have a list of their own, so they come last here.
  const misses = worst((a, b) => {
    const logOdds = logOddsOfRows(workings, a, b);
    if (clusterOf[a] === clusterOf[b]) return undefined;
    return logOdds === -Number.MAX_VALUE ? logOdds : -logOdds;
  });
  const lost = worst((a, b) => (isKept(a, b) ? undefined : 0));

  const [kept, truePairs] = [truePairsKept(prepared, pairs, known, truth), truePairCount(dataset, truth)];
  const losses = html`<p>It kept ${number(kept)} of ${counted(truePairs, "known true pair")}
    (${percent(kept / (truePairs || 1))})${!dataset.linking && ", directly or through a chain of true candidates"}.</p>
    ${lost.length > 0 && pairList("Lost by blocking", "Examples, one for each entity. A blocking key in the config can bring such pairs back.", lost)}`;
  return {
    pairs: (overruled ? overruledSection : mistakesSection)(falseMatches, misses),
    blocking: blockingSection(workings, losses),
  };
}
