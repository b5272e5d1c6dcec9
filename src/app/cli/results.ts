import { checkListable } from "../../predict/checks.ts";
import type { Outcome } from "../../predict/predict.ts";
import { rowNumber, sourceOfRow } from "../../table/dataset.ts";
import { pairHeader } from "../../table/id-pairs.ts";
import { counted } from "../../wording.ts";
import { clusterTable, mergedTable } from "../../write/cluster-tables.ts";
import { CopiedRows } from "../../write/copied-rows.ts";
import type { Output } from "../../write/index.ts";
import type { ResultFlags } from "./flags.ts";
import { emptyNote, tableTo } from "./output.ts";
import { say } from "./terminal.ts";

function matchRows({ dataset, eachMatch }: Outcome): CopiedRows {
  return new CopiedRows(function* (writer) {
    const writeIds = dataset.sources.map(({ idColumn }) => idColumn && writer.cellsOf([idColumn]));
    const writeRecord = (row: number) => {
      const source = sourceOfRow(dataset, row);
      const writeId = writeIds[source];
      if (dataset.namesSources) writer.value(dataset.sources[source].name);
      if (writeId) writeId(row - dataset.starts[source]);
      else writer.value(rowNumber(row - dataset.starts[source]));
    };
    for (const [a, b, score] of eachMatch()) {
      writeRecord(a);
      writeRecord(b);
      writer.value(score);
      if (writer.endRow()) yield;
    }
  });
}

/** The matches, clusters and merged records that were asked for. By default, matches go to standard output. */
export function resultOutputs(outcome: Outcome, flags: ResultFlags): Output[] {
  const { clusters, merged, json } = flags;
  const out = flags.out ?? (clusters === undefined && merged === undefined && !json ? "-" : undefined);
  if (out !== undefined)
    checkListable(outcome, "Use --clusters FILE without --out: it says the same in one line for each record.");
  const header = [...pairHeader(outcome.dataset), "score"];
  return [
    ...tableTo(clusters, () => clusterTable(outcome)),
    ...tableTo(merged, () => mergedTable(outcome)),
    ...tableTo(out, () => ({ header, rows: matchRows(outcome), size: outcome.matchCount })),
  ];
}

/** What `--json` prints of a prediction. */
export function outcomeFigures({ dataset, candidates, threshold, matchCount, clusterCount }: Outcome) {
  return {
    records: dataset.size,
    candidates: candidates.a.length,
    threshold,
    matches: matchCount,
    clusters: clusterCount,
  };
}

export function describeOutcome({ dataset, candidates, threshold, matchCount, clusterCount }: Outcome): void {
  say(
    `Found ${counted(matchCount, "matching pair")} at a threshold of ${Number(threshold.toPrecision(4))}. ` +
      `${counted(dataset.size, "record")} in ${counted(clusterCount, "cluster")}.`,
  );
  const note = matchCount === 0 && emptyNote(dataset.size, candidates.a.length);
  if (note) say(note);
}
