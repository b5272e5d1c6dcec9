/** The labels that a person gives by editing the groups of a review workbook's clusters. */
import { DisjointSets } from "../collections/disjoint-sets.ts";
import { InputError } from "../errors.ts";
import { cellReader } from "../table/column.ts";
import { recordName } from "../table/id-pairs.ts";
import { findColumn, nameKey, type Sheet } from "../table/sheet.ts";
import { listed, quoted } from "../wording.ts";
import { Labels } from "./labels.ts";

/** Its columns. A record's `table` is left or right, and its `source` stands there where results name sources. */
export const CLUSTER_SHEET = {
  title: "Doubtful clusters",
  ...{ cluster: "cluster_id", group: "group", table: "table", source: "source", id: "id", fingerprint: "fingerprint" },
  /** A larger cluster is more than a person can take in. */
  mostRows: 200,
};

interface Member {
  line: number;
  group: string;
  table: string;
  source?: string;
  id: string;
  fingerprint: string;
}

/** The clusters whose records are no longer all of one group. A record without a group is alone. */
export function partedClusters(sheet: Sheet): Member[][] {
  const { title, cluster, group, table, source, id, fingerprint } = CLUSTER_SHEET;
  const lacking = [cluster, group, id].filter((name) => !findColumn(sheet, name));
  if (lacking.length > 0) {
    throw new InputError(
      `${sheet.name} has no column ${listed(lacking)} in its sheet ${quoted(title)}.\nPut it back, or delete that sheet.`,
    );
  }
  const cellAt = (name: string, row: number) => {
    const column = findColumn(sheet, name);
    return column ? cellReader(column)(row) : "";
  };
  const clusters = new Map<string, Member[]>();
  for (let row = 0; row < sheet.size; row++) {
    const member = {
      line: sheet.places?.numbers[row] ?? row + 1,
      group: nameKey(cellAt(group, row)) || `\0${row}`,
      table: cellAt(table, row),
      source: cellAt(source, row) || undefined,
      id: cellAt(id, row),
      fingerprint: cellAt(fingerprint, row),
    };
    const key = cellAt(cluster, row);
    if (key !== "" && member.id !== "") clusters.get(key)?.push(member) ?? clusters.set(key, [member]);
  }
  const parted = [...clusters.values()].filter((members) => members.some((each) => each.group !== members[0].group));
  if (parted.every(({ length }) => length <= CLUSTER_SHEET.mostRows)) return parted;
  throw new InputError(
    `${sheet.name} has a cluster of over ${CLUSTER_SHEET.mostRows} rows in its sheet ${quoted(title)}.\nLabel pairs instead.`,
  );
}

/** A cluster's pairs that may be labelled, in an order that no sorting of its rows changes. Those across tables come first. */
function pairsIn(members: Member[]): number[][] {
  const pairs = members.flatMap((_, a) => members.flatMap((_, b) => (a < b ? [[a, b]] : [])));
  const isInside = ([a, b]: number[]) => Number(members[a].source === members[b].source);
  return pairs
    .filter(([a, b]) => members[a].table === "" || members[a].table !== members[b].table)
    .sort((x, y) => isInside(x) - isInside(y));
}

const keyOf = ({ table, source, id }: Member) => `${table} ${recordName(id, source)}`;

/**
 * As few labels as part the groups and hold each together, since many of one cluster would skew training. A group in
 * which the `answered` pairs have a non-match is not held together.
 */
export function labelsOfGroups(sheet: Sheet, answered: Labels): Labels {
  const labels = new Labels(`the sheet ${quoted(CLUSTER_SHEET.title)}`, false);
  const nameOf = (...names: [id: string, source?: string][]) =>
    JSON.stringify(names.map((name) => recordName(...name)).sort());
  const denied = new Set(
    [...answered].flatMap((pair) =>
      pair.match ? [] : nameOf([pair.left, pair.leftSource], [pair.right, pair.rightSource]),
    ),
  );
  const lines: number[] = [];
  for (const cluster of partedClusters(sheet)) {
    const members = cluster.toSorted((x, y) => (keyOf(x) < keyOf(y) ? -1 : 1));
    const add = ([a, b]: number[], match: boolean) => {
      const [x, y] = [members[a], members[b]];
      const pair = { left: x.id, right: y.id, leftSource: x.source, rightSource: y.source };
      labels.add(pair, match, [x.fingerprint, y.fingerprint]);
      lines.push(Math.max(x.line, y.line));
    };
    const pairs = pairsIn(members);
    const isDenied = (pair: number[]) =>
      denied.has(nameOf(...pair.map((at): [string, string?] => [members[at].id, members[at].source])));
    const together = pairs.filter(([a, b]) => members[a].group === members[b].group);
    const disputed = new Set(together.filter(isDenied).map(([a]) => members[a].group));
    const sets = new DisjointSets(members.length);
    for (const [a, b] of together) {
      if (disputed.has(members[a].group) || sets.find(a) === sets.find(b)) continue;
      sets.union(a, b);
      add([a, b], true);
    }
    const parted = new Set<string>();
    for (const [a, b] of pairs) {
      const key = [sets.find(a), sets.find(b)].sort().join();
      if (members[a].group !== members[b].group && !parted.has(key)) add([a, b], false);
      parted.add(key);
    }
  }
  labels.places = { unit: "row", numbers: Uint32Array.from(lines) };
  return labels;
}
