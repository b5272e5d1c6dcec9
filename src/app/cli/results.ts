import { InputError } from "../../errors.ts";
import { checkListable } from "../../predict/checks.ts";
import type { Outcome } from "../../predict/predict.ts";
import { readTable } from "../../read/index.ts";
import type { RunOptions } from "../../run.ts";
import { rowNumber, sourceOfRow } from "../../table/dataset.ts";
import { pairHeader } from "../../table/id-pairs.ts";
import { counted } from "../../wording.ts";
import { clusterTable, duplicateTable, mergedTable } from "../../write/cluster-tables.ts";
import { CopiedRows } from "../../write/copied-rows.ts";
import type { Output } from "../../write/index.ts";
import { earlierIds, keepIds } from "../../write/kept-ids.ts";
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

/** The files of a result. `--keep-ids` may name the very file that `--clusters` is to replace. */
export function resultFiles({ out, clusters, merged, duplicates, keepIds, idChanges }: ResultFlags) {
  if (idChanges !== undefined && keepIds === undefined)
    throw new InputError(
      "--id-changes lists the ids of an earlier run that were retired.\nName its clusters with --keep-ids.",
    );
  return { inputs: keepIds === clusters ? [] : [keepIds], outputs: [out, clusters, merged, duplicates, idChanges] };
}

/** An outcome, and what became of the earlier ids if it keeps those. */
export type Result = Outcome & Partial<ReturnType<typeof keepIds>>;

/** Reads the file of `--keep-ids`, and gives the function that puts its ids on an outcome. */
export async function idKeeper(flags: ResultFlags, run: RunOptions): Promise<(outcome: Outcome) => Result> {
  if (flags.keepIds === undefined) return (outcome) => outcome;
  const earlier = earlierIds((await readTable(flags.keepIds, run)).sheet, run);
  return (outcome) => ({ ...outcome, ...keepIds(outcome, earlier, run) });
}

/** The matches, clusters and merged records that were asked for. By default, matches go to standard output. */
export function resultOutputs(outcome: Result, flags: ResultFlags, run: RunOptions): Output[] {
  const { clusters, merged, duplicates, idChanges, json } = flags;
  const out = flags.out ?? ((clusters ?? merged ?? duplicates) === undefined && !json ? "-" : undefined);
  if (out !== undefined)
    checkListable(outcome, "Use --clusters FILE without --out: it says the same in one line for each record.");
  const header = [...pairHeader(outcome.dataset), "score"];
  return [
    ...tableTo(clusters, () => clusterTable(outcome)),
    ...tableTo(merged, () => mergedTable(outcome, run)),
    ...tableTo(duplicates, () => duplicateTable(outcome)),
    ...(idChanges !== undefined && outcome.changes ? [{ path: idChanges, table: outcome.changes }] : []),
    ...tableTo(out, () => ({ header, rows: matchRows(outcome), size: outcome.matchCount })),
  ];
}

/** What `--json` prints of a prediction. */
export function outcomeFigures({ dataset, candidates, threshold, matchCount, clusterCount, counts }: Result) {
  return {
    records: dataset.size,
    candidates: candidates.a.length,
    threshold,
    matches: matchCount,
    clusters: clusterCount,
    ...(counts && { ids: counts }),
  };
}

export function describeOutcome({ dataset, candidates, threshold, matchCount, clusterCount, counts }: Result): void {
  say(
    `Found ${counted(matchCount, "matching pair")} at a threshold of ${Number(threshold.toPrecision(4))}. ` +
      `${counted(dataset.size, "record")} in ${counted(clusterCount, "cluster")}.`,
  );
  if (counts) {
    const [kept, merged, split, fresh, gone] = Object.values(counts).map((count) => count.toLocaleString("en-US"));
    say(
      `Cluster ids: ${kept} kept, ${merged} merged into others, ${split} split off, ${fresh} new, ${gone} gone with their rows.`,
    );
  }
  const note = matchCount === 0 && emptyNote(dataset.size, candidates.a.length);
  if (note) say(note);
}
