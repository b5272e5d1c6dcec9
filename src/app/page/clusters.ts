/** Clusters as the page shows them. */
import { InputError } from "../../errors.ts";
import type { FieldValue } from "../../explain/values.ts";
import { nameKey } from "../../table/sheet.ts";
import { clipped } from "../../wording.ts";
import { waterfallOf } from "../report/waterfall.ts";
import { CERTAIN, hangingRows, pairKey, perCluster, shownRows, treeOf } from "./links.ts";
import type { ClusterLine, Reasons, ShownCluster } from "./protocol.ts";
import { columnsOf, nameReader, recordTable, shownRecord, shownVerdicts, versionOf } from "./records.ts";
import type { Clusters, Records } from "./subject.ts";

const MOST_NEAREST = 5;
/** A cluster that no record scores this much with is not offered for a merge. */
const LEAST_NEAR = 0.01;
const MOST_VERDICTS = 50;

/** Gives the function from a row to a line for its cluster, which goes by that row's name. */
export function lineReader(records: Records, clusters: Clusters): (row: number, score?: number) => ClusterLine {
  const nameOf = nameReader(records);
  return (row, score) => {
    const id = clusters.clusterOf(row) ?? -1;
    return { id, ...nameOf(row), size: clusters.rowsOf(id).length, score };
  };
}

export function reasonsOf(clusters: Clusters, a: number, b: number): Reasons {
  const explanation = clusters.explain(a, b);
  const { match, summary, reason } = explanation;
  return { match, summary, reason, lines: waterfallOf(explanation) };
}

export function clusterCalled(clusters: Clusters, id: number): number {
  const cluster = clusters.current(id);
  if (cluster !== undefined) return cluster;
  throw new InputError("There is no such cluster. Its records may have been removed.");
}

export function clusterVersion(records: Records, clusters: Clusters, cluster: number): string {
  const rows = clusters.rowsOf(cluster);
  const answers = records.answersOf(rows).map(({ a, b, answer }) => `${pairKey(a, b)} ${answer}`);
  return versionOf([rows, answers.sort()]);
}

/** The first `limit` clusters of several records, by their weakest links. Those that nothing but verdicts hold are left out. */
export function doubtfulClusters(records: Records, clusters: Clusters, limit: number): ClusterLine[] {
  const weakestOf = perCluster((cluster) => treeOf(records, clusters, cluster).at(-1)?.score ?? CERTAIN);
  const chosen = new Set<number>();
  for (const { a, score } of clusters.weakLinks()) {
    if (chosen.size === limit) break;
    const cluster = clusters.clusterOf(a) ?? -1;
    if (weakestOf(cluster) <= score) chosen.add(cluster);
  }
  for (const cluster of chosen.size < limit ? clusters.all() : []) {
    if (weakestOf(cluster) !== CERTAIN) chosen.add(cluster);
    if (chosen.size === limit) break;
  }
  const lineOf = lineReader(records, clusters);
  return [...chosen]
    .sort((x, y) => weakestOf(x) - weakestOf(y))
    .map((cluster) => lineOf(clusters.rowsOf(cluster)[0], weakestOf(cluster)));
}

function nearestTo(records: Records, clusters: Clusters, cluster: number): ClusterLine[] {
  const lineOf = lineReader(records, clusters);
  const nearest = new Map<number, ClusterLine>();
  for (const { a, b, score } of clusters.linksOf(shownRows(clusters, cluster)).sort((x, y) => y.score - x.score)) {
    if (nearest.size === MOST_NEAREST || score < LEAST_NEAR) break;
    const row = clusters.clusterOf(a) === cluster ? b : a;
    const other = clusters.clusterOf(row) ?? cluster;
    if (other !== cluster && !nearest.has(other)) nearest.set(other, lineOf(row, score));
  }
  return [...nearest.values()];
}

function mergedCells(merged: Record<string, string>, columns: FieldValue[][]): string[] {
  const cells = new Map(Object.entries(merged).map(([name, cell]) => [nameKey(name), cell]));
  return columns.map((values) => {
    // Tables may cut a field into other columns, and one way of writing it is enough.
    const ways = [[values[0].name], ...values.map((value) => value.columns)];
    const texts = ways.map((names) => names.flatMap((name) => cells.get(nameKey(name)) || []).join(" | "));
    return clipped(texts.find((text) => text !== "") ?? "");
  });
}

export function shownCluster(records: Records, clusters: Clusters, cluster: number): ShownCluster {
  const [rows, tree] = [shownRows(clusters, cluster), treeOf(records, clusters, cluster)];
  const columns = columnsOf(records, rows);
  const link = tree.at(-1)?.score === CERTAIN ? undefined : tree.at(-1);
  const merged = rows.length > 1 ? clusters.merged?.(cluster) : undefined;
  return {
    ...lineReader(records, clusters)(rows[0], link?.score),
    version: clusterVersion(records, clusters, cluster),
    table: recordTable(records, rows, columns),
    merged: merged && mergedCells(merged, columns),
    weakest: link && {
      ...reasonsOf(clusters, link.a, link.b),
      left: shownRecord(records, link.a),
      right: shownRecord(records, link.b),
      hanging: hangingRows(tree),
    },
    nearest: nearestTo(records, clusters, cluster),
    verdicts: shownVerdicts(records, records.answersOf(rows).slice(0, MOST_VERDICTS)),
  };
}
