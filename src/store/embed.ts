import { shared } from "../collections/memory.ts";
import { InputError } from "../errors.ts";
import { COMPARING } from "../parameters.ts";
import type { Embedding } from "../records/counts.ts";
import { cellText, NO_VALUE } from "../records/records.ts";
import type { RunOptions } from "../run.ts";
import { type Field, isShared, type Plan } from "../schema/field.ts";
import { writtenValue } from "../schema/written.ts";
import { distinctCount } from "../table/column.ts";
import type { Dataset } from "../table/dataset.ts";
import { findColumn } from "../table/sheet.ts";
import { firstRow } from "./copies.ts";
import type { Prepared } from "./prepare.ts";

/** An encoder as a model records it. */
export interface EncoderUse {
  name: string;
  /** The SHA-256 of its weights. */
  hash: string;
  /** The commit that it was downloaded at, and the SHA-256 of its tokenizer. Format 1 recorded neither. */
  revision?: string;
  tokenizerHash?: string;
}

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
  const longest = Math.max(COMPARING.encodedChars, Math.min(...texts.map(meanLength)));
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

/** Adds sentence vectors to the records for each field that names an encoder. With `expected`, no other weights will do. */
export async function embed(prepared: Prepared, run: RunOptions, expected: EncoderUse[] = []): Promise<EncoderUse[]> {
  const { plan, records } = prepared;
  const used: EncoderUse[] = [];
  for (const name of new Set(plan.fields.flatMap((field) => field.encoder ?? []))) {
    const { openEncoder } = await import("../text/encoder/index.ts");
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
