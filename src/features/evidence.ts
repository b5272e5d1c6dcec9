import type { WordList } from "../comparison/word-list.ts";
import { type CountedRecords, rarity, rarityOf } from "../records/counts.ts";
import { NO_VALUE } from "../records/records.ts";
import type { Plan } from "../schema/field.ts";
import { textOf } from "../text/words.ts";
import { FIELD_TYPE_NAMES, FIELD_TYPES, type FieldType } from "../types/index.ts";
import type { Evidence, RecordValue, TypeDefinition } from "../types/type.ts";
import { type Word, wordOf } from "../types/words/roles.ts";

/** The plan's types that have evidence, each with its fields. In a join, a difference within a rule's limit is no conflict. */
export function evidenceOf({
  fields,
  rules,
  reference,
}: Plan): { type: FieldType; evidence: Evidence<unknown>; fields: number[] }[] {
  return FIELD_TYPE_NAMES.flatMap((type) => {
    const { evidence }: TypeDefinition = FIELD_TYPES[type];
    const own = [...fields.keys()].filter(
      (field) => fields[field].type === type && fields[field].part !== "bookkeeping",
    );
    if (!evidence || own.length === 0) return [];
    const isLimited = reference && own.every((field) => Object.hasOwn(rules?.apartIfFurther ?? {}, fields[field].name));
    const measures = evidence.measures.filter(({ sign }) => sign > 0 || !isLimited);
    return { type, evidence: { ...evidence, measures }, fields: own };
  });
}

/** What was read of this many records is kept, so that a small table fits. */
const KEPT = 1 << 15;
/** A larger one would mostly miss, and keeping much would only burden the garbage collector. */
const KEPT_OF_MANY = 1 << 6;
/** Enough for all the words that come again, whose texts and roles are then worked out only once. */
const KEPT_WORDS = 1 << 15;

/** Gives the objects of words, which values share. */
export class WordReader {
  private readonly ids = new Int32Array(KEPT_WORDS).fill(-1);
  private readonly kept = new Array<Word>(KEPT_WORDS);
  readonly rarest: number;

  constructor(readonly records: CountedRecords) {
    this.rarest = rarity(1, records.counts.population);
  }

  wordsOf(first: number, text: string): Word[] {
    const { records, ids, kept } = this;
    const words: Word[] = [];
    for (let at = first, from = 0; from < text.length; at++) {
      const word = records.words[at];
      const slot = word & (KEPT_WORDS - 1);
      if (ids[slot] !== word) {
        const [own] = text.slice(from).split(/[ -]/, 1);
        ids[slot] = word;
        kept[slot] = wordOf(own, rarityOf(records, records.counts.words[word]) / this.rarest);
      }
      words.push(kept[slot]);
      from += kept[slot].text.length + 1;
    }
    return words;
  }
}

/** Makes its words only if they are asked for, since most evidence reads just the text. */
class StoredValue implements RecordValue {
  readonly text: string;
  readonly rarity: number;
  readonly number: number;
  readonly count: number;
  private readonly firstWord: number;
  private madeWords?: Word[];

  constructor(
    private readonly reader: WordReader,
    value: number,
    readonly field: number,
    readonly part: string | undefined,
    list: WordList,
  ) {
    const { chars, numbers, counts, wordStarts, uncounted } = reader.records;
    this.text = textOf(chars, list.textFrom[field], list.textTo[field]);
    this.rarity = list.rarityOf(field, value) / reader.rarest;
    this.number = numbers[value];
    this.count = counts.values[value] + uncounted;
    this.firstWord = wordStarts[value] + (list.chosen[field]?.skipped ?? 0);
  }

  get words(): Word[] {
    this.madeWords ??= this.reader.wordsOf(this.firstWord, this.text);
    return this.madeWords;
  }
}

/** Compares records by one type's evidence. */
export class EvidenceReader {
  private readonly keptRecords: Int32Array;
  private readonly keptParts: unknown[];

  constructor(
    private readonly records: CountedRecords,
    private readonly plan: Plan,
    private readonly evidence: Evidence<unknown>,
    private readonly fields: number[],
    private readonly words: WordReader,
  ) {
    this.keptRecords = new Int32Array(records.size > KEPT ? KEPT_OF_MANY : KEPT).fill(-1);
    this.keptParts = new Array(this.keptRecords.length).fill(undefined);
  }

  compare(a: WordList, b: WordList): Record<string, number> | undefined {
    const { cells, fieldCount } = this.records;
    let ofA = NO_VALUE;
    let ofB = NO_VALUE;
    let unequal = 0;
    for (const field of this.fields) {
      ofA |= cells[a.record * fieldCount + field];
      ofB |= cells[b.record * fieldCount + field];
      unequal |= cells[a.record * fieldCount + field] ^ cells[b.record * fieldCount + field];
    }
    if (ofA === NO_VALUE || ofB === NO_VALUE) return undefined;
    const first = this.partsOf(a);
    const second = first === undefined || !unequal ? first : this.partsOf(b);
    return second === undefined ? undefined : this.evidence.compare(first, second);
  }

  private partsOf(list: WordList): unknown {
    const slot = list.record & (this.keptRecords.length - 1);
    if (this.keptRecords[slot] !== list.record) {
      const values: RecordValue[] = [];
      for (const field of this.fields) {
        const value = this.records.cells[list.record * this.records.fieldCount + field];
        const { part } = this.plan.fields[field];
        if (value !== NO_VALUE) values.push(new StoredValue(this.words, value, field, part, list));
      }
      // Another pair may choose other alternatives.
      this.keptRecords[slot] = list.chosen.some(Boolean) ? -1 : list.record;
      this.keptParts[slot] = this.evidence.read(values);
    }
    return this.keptParts[slot];
  }
}
