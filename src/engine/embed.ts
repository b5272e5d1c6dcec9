import type { Embedding } from "../fields/frequencies.ts";
import { cellText } from "../fields/records.ts";
import { firstRow } from "../fields/records-distinct.ts";
import { writtenValue } from "../fields/written.ts";
import { shared } from "../memory.ts";
import type { RunOptions } from "../run.ts";
import type { Prepared } from "./prepare.ts";

/** An encoder as a model records it. */
export interface EncoderUse {
  name: string;
  /** The SHA-256 of its weights. */
  hash: string;
}

/** Gives a field's text as it was written, since accents and punctuation mean something to an encoder. */
function writtenText({ dataset, reading, corpus, copies }: Prepared, field: number): (record: number) => string {
  const read = writtenValue(dataset, reading, field);
  return (record) => {
    const cell = record * corpus.fieldCount + field;
    if (corpus.values[cell] === 0) return "";
    return read(firstRow(copies, record)).normalize("NFC") || cellText(corpus, cell);
  };
}

/** Adds sentence vectors to the corpus for each field that names an encoder. With `expected`, no other weights will do. */
export async function embed(prepared: Prepared, run: RunOptions, expected: EncoderUse[] = []): Promise<EncoderUse[]> {
  const { plan, corpus } = prepared;
  const used: EncoderUse[] = [];
  for (const name of new Set(plan.fields.flatMap((field) => field.encoder ?? []))) {
    const { openEncoder } = await import("../text/encoder/index.ts");
    const encoder = await openEncoder(name, run, expected.find((use) => use.name === name)?.hash);
    try {
      const numberOf = new Map<string, number>();
      const numbered = (field: number) => {
        const textOf = writtenText(prepared, field);
        const vectorOf = shared(Int32Array, corpus.size);
        for (let record = 0; record < corpus.size; record++) {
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
          corpus.embeddings[field] = { dimensions: encoder.dimensions, vectors, vectorOf } satisfies Embedding;
      });
      used.push({ name, hash: encoder.hash });
    } finally {
      await encoder.close();
    }
  }
  return used;
}
