/** Besides its rows, an index has text in two places: the model's learned words, and what it detected of columns. */

import { NO_VALUE, valueText } from "../records/records.ts";
import { withWords } from "../score/scorer.ts";
import { phraseKey } from "../text/phrases.ts";
import { FIELD_TYPES } from "../types/index.ts";
import type { PartialStore } from "./partial-store.ts";
import { eachRow } from "./rows.ts";
import { type Modelled, readJson, setModel } from "./state.ts";

/** Takes out of the model, and of what reads columns, each word that the last record to have it took along. */
export function forgetWords(index: Modelled, partial: PartialStore): void {
  const { state, model } = index;
  const [{ records }, counts] = [partial.store, partial.counts()];
  const gone = new Set<string>();
  for (let value = NO_VALUE + 1; value < records.valueHashes.length; value++) {
    if (counts.values[value] > 0) continue;
    const [text, first] = [valueText(records, value), records.wordStarts[value]];
    gone.add(phraseKey(text));
    for (const [i, word] of text.split(/[ -]/).entries())
      if (counts.words[records.words[first + i]] === 0) gone.add(word);
  }
  const stays = (phrase: string) => !gone.has(phrase) && !phrase.split("-").some((word) => gone.has(word));
  state.vocabularies = state.vocabularies.map((phrases) => phrases.filter(stays));
  // A model that was stored in format 2 may have further words, in a part that is no longer read.
  const isOutdated = gone.size > 0 && readJson(index.db, "model")?.includes('"screen":');
  if (isOutdated || !model.pair.tokens.every(({ word }) => stays(word)))
    setModel(index, { ...model, pair: withWords(model.pair, stays) });
}

/** Drops each value that a source reads as missing, once no row has it. Such values are common, so few rows are read. */
export function forgetFillers(index: Modelled, number: number): void {
  const source = index.state.sources[number];
  for (const [field, { columns }] of (source.reading ?? []).entries()) {
    const { parse } = FIELD_TYPES[index.model.plan.fields[field].type];
    for (const reading of columns.filter(({ fillers }) => fillers.length > 0)) {
      const at = source.columns.findIndex(({ name }) => name === reading.column);
      const unseen = new Set(reading.fillers);
      for (const [, own, , cells] of eachRow(index)) {
        if (own === number && cells[at]) unseen.delete(parse(cells[at].trim(), reading.format).text);
        if (unseen.size === 0) break;
      }
      reading.fillers = reading.fillers.filter((filler) => !unseen.has(filler));
    }
  }
}
