import { changeVerdicts } from "../../../entities/judge.ts";
import { hasModel, type Modelled, rowCount, type Snapshot } from "../../../entities/state.ts";
import { settledTest } from "../../page/links.ts";
import { versionOf } from "../../page/records.ts";
import type { SearchText } from "../../page/search/text.ts";
import type { Clusters, Edit, Link, Pair, Subject } from "../../page/subject.ts";
import { clustersOf, linksFromThreshold } from "./clusters.ts";
import { recordsOf } from "./records.ts";

const none = () => [];
const nothing = () => undefined;

/** Those of an index that has no model, and so no records. */
const NO_CLUSTERS: Clusters = {
  ...{ clusterOf: nothing, current: nothing, rowsOf: none, linksOf: none, weakLinks: none, all: none },
  explain() {
    throw new Error("An empty index has no pair to explain.");
  },
};

/** An index keeps no "unsure", so that only withdraws a verdict. */
function edit(index: Snapshot, edits: Edit[]): Promise<void> {
  const matchOf = ({ answer }: Edit) => (answer === "match" ? true : answer === "non-match" ? false : null);
  return changeVerdicts(
    index,
    edits.map((one) => [one.a, one.b, matchOf(one)]),
    { onWarning() {} },
  );
}

/** The pair nearest the threshold that is still open. */
function nearestOpen(index: Modelled, isOpen: (pair: Pair) => boolean): Pair | undefined {
  const doubtOf = ({ score }: Link) => Math.abs(score - index.model.summary.threshold);
  const firstOpen = (side: "above" | "below") => {
    for (const link of linksFromThreshold(index, side)) if (isOpen([link.a, link.b])) return [link];
    return [];
  };
  const [link] = [...firstOpen("above"), ...firstOpen("below")].sort((x, y) => doubtOf(x) - doubtOf(y));
  return link && [Math.min(link.a, link.b), Math.max(link.a, link.b)];
}

/** An index as the review page reads and changes it, within one transaction. */
export function subjectOf(index: Snapshot, text: SearchText): Subject {
  const { db, state } = index;
  const [records, clusters] = [recordsOf(index), hasModel(index) ? clustersOf(index) : NO_CLUSTERS];
  return {
    records,
    clusters: async () => clusters,
    searchText: async () => text,
    state() {
      const [all, match] = db.get<number[]>("SELECT count(*), total(match) FROM verdicts") ?? [];
      const counts = { match, "non-match": all - match };
      return { revision: versionOf(state), records: rowCount(state), entities: state.entities, counts };
    },
    async question(isSkipped) {
      if (!hasModel(index)) return undefined;
      const isSettled = settledTest(records, clusters);
      return nearestOpen(index, (pair) => !isSkipped(pair) && !isSettled(pair));
    },
    edit: (edits) => edit(index, edits),
  };
}
