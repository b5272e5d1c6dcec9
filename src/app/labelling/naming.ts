import type { Dataset } from "../../table/dataset.ts";
import { fingerprintReader, RowFinder } from "../../table/id-pairs.ts";
import { spellingKey } from "../../table/sheet.ts";
import { answerColumns } from "../../train/hidden-columns.ts";
import type { FileOptions } from "./answer-file.ts";

/** How answers about these tables are kept: a row number with its row's fingerprint, and with the column that was hidden. */
export function namingOf(dataset: Dataset, entityColumn: string | undefined): FileOptions {
  const { linking, namesSources, sources } = dataset;
  const isEvident = answerColumns(dataset).some((name) => spellingKey(name) === spellingKey(entityColumn ?? ""));
  const hidden = isEvident ? undefined : entityColumn;
  const isNumbered = sources.some(({ idColumn }) => !idColumn);
  const finder = isNumbered ? new RowFinder(dataset) : undefined;
  const fingerprintAt = fingerprintReader(dataset);
  return {
    ...{ linking, namesSources, isNumbered, hidden },
    notesOf(pair) {
      const [leftFingerprint, rightFingerprint] = finder?.pair(pair).map(fingerprintAt) ?? [];
      return { leftFingerprint, rightFingerprint, hidden };
    },
  };
}
