import { pickPairs } from "../blocking/pairs.ts";
import { pairWorkload } from "../engine/score.ts";
import { joinRows } from "../features/rows.ts";
import type { Classroom } from "./learn.ts";

/** A sign that more of the close pairs show is part of how the tables write things, and no conflict. */
const MOST_AMONG_CLOSE = 0.25;
const SIGNS = ["a rare code agrees", "rare codes conflict", "quantities conflict", "numbers conflict"];

/**
 * Gives the test of whether one of these candidates plainly names two things: two values of a quantity field,
 * or else, with no rare code in common, two model codes, sizes or numbers in its text.
 */
export async function conflictTest(room: Classroom, close: Int32Array, others: Int32Array) {
  const { prepared, candidates, engine } = room;
  const { corpus, plan } = prepared;
  const texts = plan.fields.filter(({ type }) => type === "text");
  const features = texts.flatMap(({ name: field }) => SIGNS.map((name) => ({ field, name })));
  const listed = Int32Array.from([...close, ...others]);
  const pairs = pickPairs(candidates, listed);
  const workload = pairWorkload(prepared, "finding sure pairs", pairs);
  const { values } = joinRows(await engine.map("makeRows", { corpus, plan, pairs, features }, workload));
  const valueAt = (row: number, column: number) => values[row * features.length + column];

  const columns = [...features.keys()];
  const agreements = columns.filter((column) => features[column].name === SIGNS[0]);
  const isTelling = (column: number) =>
    features[column].name === SIGNS[1] ||
    close.filter((_, row) => valueAt(row, column) > 0).length < MOST_AMONG_CLOSE * close.length;
  const signs = columns.filter((column) => !agreements.includes(column) && isTelling(column));
  const quantities = [...plan.fields.keys()].filter((field) => plan.fields[field].type === "quantity");

  const conflicting = listed.filter((_, row) => {
    const differs = (field: number) => {
      const [x, y] = [pairs.a[row], pairs.b[row]].map((record) => corpus.values[record * corpus.fieldCount + field]);
      return x !== 0 && y !== 0 && x !== y;
    };
    if (quantities.some(differs)) return true;
    return signs.some((column) => valueAt(row, column) > 0) && agreements.every((column) => valueAt(row, column) < 0.5);
  });
  const found = new Set(conflicting);
  return (pair: number): boolean => found.has(pair);
}
