import type { RunOptions } from "../run.ts";
import type { Plan } from "../schema/field.ts";
import { fieldReaders } from "../schema/normalise.ts";
import { decideReading } from "../schema/reading.ts";
import { acrossSources, type Dataset } from "../table/dataset.ts";
import { type TokenizeOptions, tokenizerOf } from "../text/tokenize.ts";
import { FIELD_TYPES } from "../types/index.ts";
import { neighboursIn } from "./across.ts";
import type { Search } from "./search.ts";
import { type Sparse, vectorise } from "./vectors.ts";

/** A pair matches when at least this many fields share a token. */
const FEWEST_FIELDS = 2;

interface FieldTokens {
  name: string;
  vectors: Sparse;
  neighbours: Search;
}

/** Scores a pair by the share of fields in which its records have a token in common. */
export class SharedFields implements Search {
  readonly rows: Int32Array;
  readonly scores: Float64Array;
  private readonly counts: Int32Array;

  constructor(
    private readonly fields: FieldTokens[],
    size: number,
  ) {
    this.rows = new Int32Array(size);
    this.scores = new Float64Array(size);
    this.counts = new Int32Array(size);
  }

  get threshold(): number {
    return FEWEST_FIELDS / this.fields.length;
  }

  find(row: number): number {
    const { fields, rows, scores, counts } = this;
    let found = 0;
    for (const { neighbours } of fields) {
      for (const other of neighbours.rows.subarray(0, neighbours.find(row))) {
        if (counts[other]++ === 0) rows[found++] = other;
      }
    }
    rows.subarray(0, found).sort();
    for (let i = 0; i < found; i++) {
      scores[i] = counts[rows[i]] / fields.length;
      counts[rows[i]] = 0;
    }
    return found;
  }

  /** The names of the fields in which two rows share a token. */
  between(a: number, b: number): string[] {
    const shares = ({ vectors: { starts, keys } }: FieldTokens) => {
      const tokens = new Set(keys.subarray(starts[a], starts[a + 1]));
      return keys.subarray(starts[b], starts[b + 1]).some((token) => tokens.has(token));
    };
    return this.fields.filter(shares).map(({ name }) => name);
  }
}

/** Indexes each field's normalised values. Text is cut into words; a phone, code, date or amount is one token. */
export async function sharedFieldsSearch(dataset: Dataset, plan: Plan, options: TokenizeOptions, run: RunOptions) {
  const { sources, size } = dataset;
  const reading = decideReading(plan, dataset, run);
  const readers = sources.map(({ sheet }, source) => fieldReaders(plan, reading, sheet, source));
  const words = tokenizerOf({ ...options, tokenizer: options.tokenizer ?? "words" });
  const whole = (value: string) => (value === "" ? [] : [value]);
  const fields: FieldTokens[] = [];
  for (const [i, { name, type }] of plan.fields.entries()) {
    const { kind } = FIELD_TYPES[type];
    const textOf = acrossSources(
      dataset,
      readers.map((own) => (row: number) => own[i](row).text),
    );
    const corpus = await vectorise(size, textOf, kind === "words" || kind === "name" ? words : whole, "log", run);
    const neighbours = neighboursIn(dataset, corpus);
    fields.push({ name, vectors: corpus.vectors, neighbours });
  }
  return new SharedFields(fields, size);
}
