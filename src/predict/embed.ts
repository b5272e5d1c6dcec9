import { shared } from "../collections/memory.ts";
import { InputError } from "../errors.ts";
import { SENTENCE_COSINE } from "../features/features.ts";
import type { Classifier } from "../model/classifier.ts";
import type { EncoderUse } from "../model/model.ts";
import type { RunOptions } from "../run.ts";
import { type Field, isShared, type Plan } from "../schema/field.ts";
import { writtenValue } from "../schema/written.ts";
import type { Embedding } from "../store/counts.ts";
import { cellText, NO_VALUE } from "../store/records.ts";
import { distinctCount } from "../table/column.ts";
import type { Dataset } from "../table/dataset.ts";
import { findColumn } from "../table/sheet.ts";
import { firstRow } from "./copies.ts";
import type { Prepared } from "./prepare.ts";

/** An encoder's time grows with the text, and a long description adds little to its title. */
const LONGEST_ENCODED = 200;

/** Gives the encoder to the text fields that the tables share, but for long ones where there are shorter. */
export function withEncoder(plan: Plan, { sources }: Dataset, encoder: string | undefined): Plan {
  if (encoder === undefined) return plan;
  const meanLength = (field: Field) => {
    const columns = sources.flatMap(({ sheet }, source) =>
      field.columns[source].flatMap((name) => findColumn(sheet, name) ?? []),
    );
    return Math.max(...columns.map((column) => column.bytes.length / Math.max(1, distinctCount(column))));
  };
  const texts = plan.fields.filter((field) => field.type === "text" && isShared(field));
  if (texts.length === 0) {
    throw new InputError('An encoder reads text fields, and there is none.\nGive a field the type "text" in a config.');
  }
  const longest = Math.max(LONGEST_ENCODED, Math.min(...texts.map(meanLength)));
  const suits = (field: Field) => texts.includes(field) && meanLength(field) <= longest;
  return { ...plan, fields: plan.fields.map((field) => (suits(field) ? { encoder, ...field } : field)) };
}

/** Gives a field's text as it was written, since accents and punctuation mean something to an encoder. */
function writtenText({ dataset, reading, records, copies }: Prepared, field: number): (record: number) => string {
  const read = writtenValue(dataset, reading, field);
  return (record) => {
    if (records.cells[record * records.fieldCount + field] === NO_VALUE) return "";
    return read(firstRow(copies, record)).normalize("NFC") || cellText(records, record, field);
  };
}

const loadEncoding = () => import("../text/encoder/index.ts");

/** Whether sentence vectors play a part in the model's decisions. */
export function weighsEncoders({ pair }: { pair: Classifier }): boolean {
  return pair.features.some(({ id }) => id === SENTENCE_COSINE);
}

/** Adds sentence vectors to the records for each field that names an encoder. With `expected`, no other weights will do. */
export async function embed(prepared: Prepared, run: RunOptions, expected: EncoderUse[] = []): Promise<EncoderUse[]> {
  const { plan, records } = prepared;
  const used: EncoderUse[] = [];
  for (const name of new Set(plan.fields.flatMap((field) => field.encoder ?? []))) {
    const { openEncoder } = await loadEncoding();
    const encoder = await openEncoder(
      name,
      run,
      expected.find((use) => use.name === name),
    );
    try {
      const numberOf = new Map<string, number>();
      const numbered = (field: number) => {
        const textOf = writtenText(prepared, field);
        const vectorOf = shared(Int32Array, records.size);
        for (let record = 0; record < records.size; record++) {
          const text = textOf(record);
          vectorOf[record] = numberOf.get(text) ?? numberOf.size;
          numberOf.set(text, vectorOf[record]);
        }
        return vectorOf;
      };
      const vectorsOf = plan.fields.map((field, index) => (field.encoder === name ? numbered(index) : undefined));
      const vectors = await encoder.encode([...numberOf.keys()], run);
      vectorsOf.forEach((vectorOf, field) => {
        if (vectorOf)
          records.embeddings[field] = { dimensions: encoder.dimensions, vectors, vectorOf } satisfies Embedding;
      });
      used.push({ name, hash: encoder.hash, revision: encoder.revision, tokenizerHash: encoder.tokenizerHash });
    } finally {
      await encoder.close();
    }
  }
  return used;
}
