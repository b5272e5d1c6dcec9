/** The worksheet of a result's doubtful clusters. */

import { pairsByJoin } from "../cluster/replay.ts";
import { logOddsOf, scoreOf } from "../cluster/scores.ts";
import { descending, groupBy, membersOf } from "../collections/sorting.ts";
import { doubtAt } from "../evaluate/doubt.ts";
import { joinFinder } from "../explain/joins.ts";
import { shownFields, sideBySide } from "../explain/side-by-side.ts";
import { CLUSTER_SHEET } from "../labels/groups.ts";
import type { Outcome } from "../predict/predict.ts";
import { idReader, sourceNameOf, sourceOfRow } from "../table/dataset.ts";
import { fingerprintReader } from "../table/id-pairs.ts";
import type { Worksheet } from "../table/listing.ts";
import { POSITIONS } from "../table/open-dataset.ts";
import { clusterId, headerOf } from "../write/cluster-tables.ts";
import { markedValues } from "./sheet.ts";

/** The rows of the clusters whose joins are most doubtful and largest, `size` of them or just over. Each runs from its core outwards. */
function doubtfulClusters(outcome: Outcome, size: number, joinOf: ReturnType<typeof joinFinder>): number[][] {
  const { joins, accepted, clusterOf, clusterCount, prepared, dataset } = outcome;
  const pairsMade = pairsByJoin(joins, dataset);
  const [doubts, cores] = [new Float32Array(clusterCount), new Int32Array(clusterCount)];
  for (let join = accepted - 1; join >= 0; join--) {
    const [cluster, level] = [clusterOf[joins.a[join]], joins.levels[join]];
    if (level < 1) doubts[cluster] = Math.max(doubts[cluster], doubtAt(logOddsOf(level)) * Math.sqrt(pairsMade[join]));
    cores[cluster] = joins.a[join];
  }
  const { rows } = prepared.copies;
  const places = groupBy(rows.length, clusterCount, (at) => clusterOf[rows[at]]);
  const clusters: number[][] = [];
  let room = size;
  for (const cluster of descending(doubts)) {
    if (room <= 0 || doubts[cluster] === 0) break;
    const members = Array.from(membersOf(places, cluster), (at) => rows[at]);
    if (members.length > CLUSTER_SHEET.mostRows) continue;
    clusters.push(members.sort((x, y) => joinOf(cores[cluster], x) - joinOf(cores[cluster], y)));
    room -= members.length;
  }
  return clusters;
}

/** A row for each record, with its score against the first of its cluster, and its differences from that one marked. */
export function clusterWorksheet(outcome: Outcome, size: number): Worksheet {
  const { dataset, prepared, clusterOf, model, joins } = outcome;
  const joinOf = joinFinder(joins, dataset.size);
  const { title, cluster, group, table, source, id, fingerprint } = CLUSTER_SHEET;
  const clusters = doubtfulClusters(outcome, size, joinOf);
  const [fields, idOf, fingerprintAt] = [shownFields(prepared), idReader(dataset), fingerprintReader(dataset)];
  const show = sideBySide(prepared);
  const tableColumn = dataset.linking ? [table] : dataset.namesSources ? [source] : [];
  const tableOf = (row: number) =>
    dataset.linking ? POSITIONS[sourceOfRow(dataset, row)] : sourceNameOf(dataset, row);
  const fingerprintColumn = clusters.flat().some(fingerprintAt) ? [fingerprint] : [];
  const rows = clusters.flatMap((members) =>
    members.map((row, at) => [
      clusterId(outcome, clusterOf[row]),
      String(clusterId(outcome, clusterOf[row])),
      ...tableColumn.map(() => tableOf(row)),
      idOf(row),
      ...markedValues(show(row, members[0])).map(([own]) => own),
      at === 0 ? "" : scoreOf(model.calibration, joins.levels[joinOf(members[0], row)]),
      ...fingerprintColumn.map(() => fingerprintAt(row)),
    ]),
  );
  // No field takes the name of a column that is read back, even of one that this sheet lacks.
  const ours = [cluster, group, table, source, id, fingerprint, "score"];
  const names = headerOf(
    ours,
    fields.map(({ headingIn }) => headingIn()),
  ).slice(ours.length);
  const header = [cluster, group, ...tableColumn, id, ...names, "score", ...fingerprintColumn];
  return { title, header, rows, input: { column: 1 }, isGrouped: true };
}
