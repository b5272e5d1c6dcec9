import type { Plan } from "../schema/field.ts";
import { type CountedRecords, rarity, rarityOf } from "../store/counts.ts";
import { NO_VALUE, textEnd, valueText } from "../store/records.ts";
import { textOf, wordEnd } from "../text/words.ts";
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
/** Enough for the common words, whose strings are then made, and hashed for look-ups, only once. */
const KEPT_WORDS = 1 << 13;

type Word = RecordValue["words"][number];

/** Compares records by one type's evidence. */
export class EvidenceReader {
  private readonly keptRecords: Int32Array;
  private readonly keptParts: unknown[];
  private readonly keptWordIds = new Int32Array(KEPT_WORDS).fill(-1);
  private readonly keptWords = new Array<Word>(KEPT_WORDS);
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
    const { counts, wordStarts, textStarts, chars } = records;
    const text = valueText(records, value);
    const limit = textEnd(records, value);
    const words: RecordValue["words"] = [];
    for (let at = wordStarts[value], from = textStarts[value]; at < wordStarts[value + 1]; at++) {
      const to = wordEnd(chars, from, limit);
      words.push(this.wordOf(records.words[at], from, to));
      from = to + 1;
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

  private wordOf(word: number, from: number, to: number): Word {
    const { records, keptWordIds, keptWords } = this;
    const slot = word & (KEPT_WORDS - 1);
    if (keptWordIds[slot] !== word) {
      keptWordIds[slot] = word;
      keptWords[slot] = {
        text: textOf(records.chars, from, to),
        rarity: rarityOf(records, records.counts.words[word]) / this.rarest,
      };
    }
    return keptWords[slot];
  }
}
