import { InputError } from "../errors.ts";
import { sourcesOfIds } from "../labels/columns.ts";
import type { PairInput } from "../labels/labels.ts";
import { readLabels } from "../labels/read.ts";
import { type ReadOptions, readSheet } from "../read/index.ts";
import { cellReader } from "../table/column.ts";
import { findColumn } from "../table/sheet.ts";

/** The other results, by a column that tells each. None is a list of every matching pair. */
const OTHER_RESULTS = [
  ["query_id", "the result of a lookup, which names only the closest record of each entity"],
  ["entity_id", "a list of an index's entities"],
  ["cluster_id", "a list of clusters"],
];

/** Reads our own `left_id` and `right_id`, or else pairs in any form that labels may have. */
export async function readMatches(path: string, options: ReadOptions): Promise<PairInput[]> {
  const sheet = await readSheet(path, options);
  if (sheet.columns.length === 0) return [];
  const [left, right] = ["left_id", "right_id"].map((name) => findColumn(sheet, name));
  if (left && right && !findColumn(sheet, "label") && !findColumn(sheet, "match")) {
    const [leftAt, rightAt] = [left, right].map(cellReader);
    const [leftSourceAt, rightSourceAt] = sourcesOfIds(sheet, [left, right])?.map(cellReader) ?? [];
    return Array.from({ length: sheet.size }, (_, row) => ({
      left: leftAt(row),
      right: rightAt(row),
      leftSource: leftSourceAt?.(row),
      rightSource: rightSourceAt?.(row),
    }));
  }
  const isPairs = (left && right) || (sheet.columns.length <= 3 && findColumn(sheet, "query_id"));
  const other = isPairs ? undefined : OTHER_RESULTS.find(([name]) => findColumn(sheet, name));
  if (other || path === "-") {
    throw new InputError(
      `${sheet.name} is ${other ? `${other[1]}, and ` : ""}not a list of matches with the columns left_id and right_id.\n` +
        "Give what predict writes to --out.",
    );
  }
  return [...(await readLabels(path, options))].filter(({ match }) => match);
}
