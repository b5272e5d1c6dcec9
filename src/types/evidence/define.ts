import type { Evidence, RecordValue } from "../type.ts";

export type Findings<Id extends string> = Partial<Record<Id, number>>;

interface Definition<Parts, Agreement extends string, Conflict extends string> {
  /** Names by id. */
  agreements: Record<Agreement, string>;
  conflicts: Record<Conflict, string>;
  /** The measures that give more than 0 and 1. */
  graded?: NoInfer<Agreement | Conflict>[];
  read(values: RecordValue[]): Parts | undefined;
  compare(a: Parts, b: Parts): Findings<NoInfer<Agreement | Conflict>>;
}

export const NOTHING = Object.freeze({});

/** Builds a type's evidence. */
export function defineEvidence<Parts, Agreement extends string, Conflict extends string>(
  definition: Definition<Parts, Agreement, Conflict>,
): Evidence<Parts> {
  const { agreements, conflicts, read, compare } = definition;
  const graded: string[] = definition.graded ?? [];
  const listed = (names: Record<string, string>, sign: 1 | -1) =>
    Object.entries(names).map(([id, name]) => ({ id, name, sign, flag: !graded.includes(id) || undefined }));
  const measures = [...listed(agreements, 1), ...listed(conflicts, -1)];
  return { measures, read, compare: compare as Evidence<Parts>["compare"] };
}

/** Compares each value with each, and finds the first of `outcomes` that any two give: for "same", with its rarity. */
export function firstFound<Value extends { rarity: number }, Id extends string>(
  outcomes: readonly Id[],
  outcomeOf: (a: Value, b: Value) => NoInfer<Id> | false,
) {
  return (a: Value[], b: Value[]) => {
    let [first, rare] = [outcomes.length, 0];
    for (const own of a) {
      for (const other of b) {
        const outcome = outcomeOf(own, other);
        if (outcome) first = Math.min(first, outcomes.indexOf(outcome));
        if (outcome === "same") rare = Math.max(rare, Math.min(own.rarity, other.rarity));
      }
    }
    const id = outcomes[first];
    return (id === "same" ? { same: 1, rare } : id ? { [id]: 1 } : {}) as Findings<
      Id | (Id extends "same" ? "rare" : never)
    >;
  };
}

/** One of the values that a cell lists. */
export interface Alternative {
  field: number;
  text: string;
  rarity: number;
}

export function alternativesOf(values: RecordValue[]): Alternative[] {
  if (values.every(({ text }) => !text.includes(" "))) return values;
  return values.flatMap(({ field, text, rarity }) => text.split(" ").map((one) => ({ field, text: one, rarity })));
}
