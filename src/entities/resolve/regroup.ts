/** Clusters a neighbourhood again, as a batch would. Its records go by their places, in the order of their numbers. */
import { findJoins } from "../../cluster/joins.ts";
import { clashWarning, obey } from "../../cluster/obey.ts";
import { type LabelledPair, ruledPairs } from "../../cluster/ruled-pairs.ts";
import { extentsOf, rulesOf } from "../../cluster/rules.ts";
import { leastLevel, scoreOf } from "../../cluster/scores.ts";
import { DisjointSets } from "../../collections/disjoint-sets.ts";
import type { Records } from "../../records/records.ts";
import { type RunOptions, warn } from "../../run.ts";
import type { Cell } from "../file/sql.ts";
import type { PartialStore } from "../partial-store.ts";
import { rowsNumbered } from "../rows.ts";
import { distinctOf } from "../sides.ts";
import type { Modelled } from "../state.ts";
import { verdictsOf } from "../verdicts.ts";
import { settleIds } from "./ids.ts";
import { type Member, neighbourhood } from "./neighbourhood.ts";
import { undoneMerges } from "./undone-merges.ts";

/** Just these records. Only rules read their cells, so without rules none are loaded. */
function recordsOf(
  { state, model }: Modelled,
  partial: PartialStore,
  numbers: number[],
  sourceOf: Uint16Array,
): Records {
  const ruled = model.plan.rules ? numbers : [];
  partial.load(ruled);
  const { records } = partial.store;
  const { fieldCount } = records;
  const cells = new Int32Array(ruled.length * fieldCount);
  for (const [place, number] of ruled.entries()) {
    const first = partial.recordOf(number) * fieldCount;
    cells.set(records.cells.subarray(first, first + fieldCount), place * fieldCount);
  }
  return { ...records, size: numbers.length, within: state.sources.map(({ within }) => within), cells, sourceOf };
}

function labelledAmong({ db }: Modelled, members: Member[], placeOf: (record: number) => number): LabelledPair[] {
  const places = new Map(members.map(([row, record]) => [row, placeOf(record)]));
  return verdictsOf(db, places.keys()).flatMap(([first, second, match]) => {
    const [a, b] = [first, second].map((row) => places.get(row) ?? -1).sort((x, y) => x - y);
    return a >= 0 && a !== b ? { a, b, match: match === 1 } : [];
  });
}

export async function regroup(
  index: Modelled,
  partial: PartialStore,
  { seeds, updated, isJudged }: { seeds: number[]; updated: ReadonlySet<number>; isJudged?: boolean },
  run: RunOptions,
): Promise<void> {
  const { plan, calibration, summary } = index.model;
  const least = leastLevel(calibration, summary.threshold, 1);
  const { members, pairs } = neighbourhood(index, partial, seeds, least);
  const sources = [...new Map(members.map(([, record, , source]) => [record, source]))].sort(([x], [y]) => x - y);
  const numbers = sources.map(([record]) => record);
  const places = new Map(numbers.map((record, place) => [record, place]));
  const placeOf = (record: number) => places.get(record) ?? -1;
  const records = recordsOf(
    index,
    partial,
    numbers,
    Uint16Array.from(sources, ([, source]) => source),
  );

  const rules = rulesOf(plan);
  const labelled = labelledAmong(index, members, placeOf);
  const { pairs: ruled, clashes } = ruledPairs(records, rules, labelled);
  const idOf = (place: number) => {
    const rows = members.flatMap(([row, record]) => (record === numbers[place] ? row : []));
    return JSON.parse(rowsNumbered(index.db, rows)[0][2]);
  };
  if (clashes.length > 0) warn(run, clashWarning(clashes.length, clashes[0].map(idOf)));
  const scored = {
    a: Int32Array.from(pairs, ({ a }) => placeOf(a)),
    b: Int32Array.from(pairs, ({ b }) => placeOf(b)),
    probabilities: Float32Array.from(pairs, ({ probability }) => probability),
  };
  const edges = await obey(scored, [...labelled, ...ruled], records.size, run);
  const { sourceOf, within } = records;
  const limits = { sourceOf, within, distinct: distinctOf(index), least, extents: extentsOf(records, rules) };
  const joins = await findJoins(edges, limits, run);
  const sets = new DisjointSets(records.size);
  for (const [join, level] of joins.levels.entries()) {
    if (scoreOf(calibration, level) >= summary.threshold) sets.union(joins.a[join], joins.b[join]);
  }

  const [rows, before] = [0, 2].map((column) => Int32Array.from(members, (member) => member[column]));
  const clusterOf = Int32Array.from(members, ([, record]) => sets.find(placeOf(record)));
  const regrouping = { rows, before, clusterOf, updated };
  const after = await settleIds(index, regrouping, run, isJudged ? undoneMerges(index, regrouping) : undefined);
  const moved = members.flatMap(([row, record], i): Cell[][] =>
    after[i] === before[i] ? [] : [[row, record, after[i]]],
  );
  await index.db.put("members", moved);
}
