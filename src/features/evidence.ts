import type { Plan } from "../schema/field.ts";
import { type CountedRecords, rarity, rarityOf } from "../store/counts.ts";
import { NO_VALUE, valueText } from "../store/records.ts";
import { isSeparator } from "../text/words.ts";
import { FIELD_TYPE_NAMES, FIELD_TYPES, type FieldType } from "../types/index.ts";
import type { Evidence, RecordValue, TypeDefinition } from "../types/type.ts";

/** The plan's types that have evidence, each with its fields. */
export function evidenceOf({ fields }: Plan): { type: FieldType; evidence: Evidence<unknown>; fields: number[] }[] {
  return FIELD_TYPE_NAMES.flatMap((type) => {
    const { evidence }: TypeDefinition = FIELD_TYPES[type];
    const own = [...fields.keys()].filter(
      (field) => fields[field].type === type && fields[field].part !== "bookkeeping",
    );
    return evidence && own.length > 0 ? { type, evidence, fields: own } : [];
  });
}

export function evidenceFeatures(plan: Plan) {
  return evidenceOf(plan).flatMap(({ type, evidence }) =>
    evidence.measures.map((measure) => ({ ...measure, id: `${type}.${measure.id}` })),
  );
}

/** What was read of this many records is kept, so that a small table fits. */
const KEPT = 1 << 15;
/** A larger one would mostly miss, and keeping much would only burden the garbage collector. */
const KEPT_OF_MANY = 1 << 6;

/** Compares records by one type's evidence. */
export class EvidenceReader {
  private readonly keptRecords: Int32Array;
  private readonly keptParts: unknown[];
  private readonly rarest: number;

  constructor(
    private readonly records: CountedRecords,
    private readonly plan: Plan,
    private readonly evidence: Evidence<unknown>,
    private readonly fields: number[],
  ) {
    this.keptRecords = new Int32Array(records.size > KEPT ? KEPT_OF_MANY : KEPT).fill(-1);
    this.keptParts = new Array(this.keptRecords.length).fill(undefined);
    this.rarest = rarity(1, records.counts.population);
  }

  compare(a: number, b: number): Record<string, number> | undefined {
    const first = this.partsOf(a);
    const second = first === undefined ? undefined : this.partsOf(b);
    return second === undefined ? undefined : this.evidence.compare(first, second);
  }

  private partsOf(record: number): unknown {
    const slot = record & (this.keptRecords.length - 1);
    if (this.keptRecords[slot] !== record) {
      const values: RecordValue[] = [];
      for (const field of this.fields) {
        const value = this.records.cells[record * this.records.fieldCount + field];
        if (value !== NO_VALUE) values.push(this.describe(field, value));
      }
      this.keptRecords[slot] = record;
      this.keptParts[slot] = values.length > 0 ? this.evidence.read(values) : undefined;
    }
    return this.keptParts[slot];
  }

  private describe(field: number, value: number): RecordValue {
    const { records, rarest } = this;
    const { counts, wordStarts } = records;
    const text = valueText(records, value);
    const words: RecordValue["words"] = [];
    for (let at = wordStarts[value], from = 0, to = 0; at < wordStarts[value + 1]; at++, from = ++to) {
      while (to < text.length && !isSeparator(text.charCodeAt(to))) to++;
      words.push({ text: text.slice(from, to), rarity: rarityOf(records, counts.words[records.words[at]]) / rarest });
    }
    const count = counts.values[value];
    const { part } = this.plan.fields[field];
    return {
      field,
      part,
      text,
      number: records.numbers[value],
      count,
      rarity: rarityOf(records, count) / rarest,
      words,
    };
  }
}
