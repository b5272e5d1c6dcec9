/** The words that the pair SVM may learn a weight for. */

import { Growing } from "../collections/memory.ts";
import { type Token, type TokenWeight, termOf } from "../features/tokens.ts";
import { TOKENS } from "../parameters.ts";
import type { CountedRecords } from "../records/counts.ts";
import { valueText } from "../records/records.ts";
import { rounded } from "./fit.ts";

/** The tokens of the words that several entities have, by their terms. */
function widespreadTokens(records: CountedRecords, entityOf: Int32Array): Map<number, Token> {
  const { size, fieldCount, cells, wordStarts, words, wordHashes } = records;
  // For each word, its first entities, each plus one.
  const entities = new Int32Array(TOKENS.leastEntities * records.counts.words.length);
  const tokens = new Map<number, Token>();
  for (let cell = 0; cell < Math.min(size, TOKENS.sampledRecords) * fieldCount; cell++) {
    const entity = entityOf[Math.floor(cell / fieldCount)] + 1;
    const value = cells[cell];
    for (let at = wordStarts[value]; at < wordStarts[value + 1]; at++) {
      const last = TOKENS.leastEntities * (words[at] + 1) - 1;
      if (entities[last] !== 0) continue;
      let slot = TOKENS.leastEntities * words[at];
      while (entities[slot] !== 0 && entities[slot] !== entity) slot++;
      entities[slot] = entity;
      if (slot !== last) continue;
      const word = valueText(records, value).split(/[ -]/)[at - wordStarts[value]];
      tokens.set(termOf(wordHashes[at], false), { word, in: "one" });
      tokens.set(termOf(wordHashes[at], true), { word, in: "both" });
    }
  }
  return tokens;
}

/** A sparse column for each token that two of the rows have, the commonest first. */
export function tokenColumns(records: CountedRecords, rows: Int32Array[], entityOf: Int32Array) {
  const offered = widespreadTokens(records, entityOf);
  const uses = new Map<number, number>();
  for (const terms of rows) for (const term of terms) if (offered.has(term)) uses.set(term, (uses.get(term) ?? 0) + 1);
  const used = [...uses].filter(([, count]) => count > 1);
  const chosen = used.sort(([, x], [, y]) => y - x).slice(0, TOKENS.most);
  const columnOf = new Map(chosen.map(([term], column) => [term, column]));

  const [sparse, sparseStarts] = [new Growing(Int32Array), new Int32Array(rows.length + 1)];
  for (const [row, terms] of rows.entries()) {
    for (const term of terms) if (columnOf.has(term)) sparse.push(columnOf.get(term) ?? 0);
    sparseStarts[row + 1] = sparse.length;
  }
  const tokens = chosen.flatMap(([term]) => offered.get(term) ?? []);
  return { tokens, sparseWidth: tokens.length, sparseStarts, sparse: sparse.toShared() };
}

/** The tokens with their columns' weights, as a model keeps them. */
export function weighted(tokens: Token[], weights: Float64Array): TokenWeight[] {
  return tokens
    .map((token, column) => ({ ...token, weight: rounded(weights[column]) }))
    .filter(({ weight }) => Math.abs(weight) >= TOKENS.smallestWeight)
    .sort((x, y) => x.weight - y.weight);
}
