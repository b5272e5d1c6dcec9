import { pickPairs } from "../blocking/pairs.ts";
import type { Feature } from "../features/features.ts";
import { joinRows } from "../features/rows.ts";
import { pairWorkload } from "../runtime/threads/score.ts";
import type { FieldType } from "../types/index.ts";
import type { Classroom } from "./learn.ts";

/** A sign that more of the close pairs show is part of how the tables write things, and no conflict. */
const MOST_AMONG_CLOSE = 0.25;
const AGREEMENT = "a rare code agrees";
const SURE_SIGN = "rare codes conflict";
const SIGNS = [SURE_SIGN, "quantities conflict", "numbers conflict"];
/** Names or dates that are less alike than this differ by more than a slip. */
const ALIKE = 0.7;

/** The candidates that plainly name two things. */
export interface Conflicts {
  /** Two values of a quantity field, or else, with no rare code in common, two model codes, sizes or numbers. */
  variants: Set<number>;
  /** Another name and another date, as relatives at one address have. */
  relatives: Set<number>;
}

/** Gives the function from a place in the list of candidates, and a feature, to its value. */
async function measure({ prepared, candidates, engine }: Classroom, listed: Int32Array, features: Feature[]) {
  const { corpus, plan } = prepared;
  const pairs = pickPairs(candidates, listed);
  const workload = pairWorkload(prepared, "finding sure pairs", pairs);
  const { values } = joinRows(await engine.map("makeRows", { corpus, plan, pairs, features }, workload));
  return (row: number, feature: Feature) => values[row * features.length + features.indexOf(feature)];
}

export async function findConflicts(room: Classroom, close: Int32Array, others: Int32Array): Promise<Conflicts> {
  const { corpus, plan } = room.prepared;
  const { a, b } = room.candidates;
  const offered = (type: FieldType, ...names: string[]): Feature[] =>
    plan.fields.flatMap((field) => (field.type === type ? names.map((name) => ({ field: field.name, name })) : []));
  const [agreements, signs] = [offered("text", AGREEMENT), offered("text", ...SIGNS)];
  const [names, dates] = [offered("name", "Jaro-Winkler"), offered("date", "Levenshtein")];
  const listed = Int32Array.from([...close, ...others]);
  const valueAt = await measure(room, listed, [...agreements, ...signs, ...names, ...dates]);

  const differs = (pair: number, { field }: Feature) => {
    const index = plan.fields.findIndex(({ name }) => name === field);
    const [x, y] = [a[pair], b[pair]].map((record) => corpus.values[record * corpus.fieldCount + index]);
    return x !== 0 && y !== 0 && x !== y;
  };
  const telling = signs.filter(
    (sign) =>
      sign.name === SURE_SIGN ||
      close.filter((_, row) => valueAt(row, sign) > 0).length < MOST_AMONG_CLOSE * close.length,
  );
  const quantities = offered("quantity", "equal");
  const areVariants = (pair: number, row: number) =>
    quantities.some((quantity) => differs(pair, quantity)) ||
    (telling.some((sign) => valueAt(row, sign) > 0) && agreements.every((sign) => valueAt(row, sign) < 0.5));
  const areRelatives = (pair: number, row: number) =>
    [names, dates].every((kind) => kind.some((feature) => differs(pair, feature) && valueAt(row, feature) < ALIKE));
  return { variants: new Set(listed.filter(areVariants)), relatives: new Set(listed.filter(areRelatives)) };
}
