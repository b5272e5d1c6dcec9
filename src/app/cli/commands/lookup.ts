import { readTable } from "../../../read/index.ts";
import type { Column } from "../../../table/column.ts";
import { idReader } from "../../../table/dataset.ts";
import { warnOfRoundedIds } from "../../../table/id-column.ts";
import { openDataset } from "../../../table/open-dataset.ts";
import { findColumn } from "../../../table/sheet.ts";
import { Table } from "../../../table/table.ts";
import { counted } from "../../../wording.ts";
import type { Row } from "../../../write/index.ts";
import { checkFiles, checkFlagCounts, readOptions, terminalRun } from "../input.ts";
import { tableTo, writeAll, writeJson } from "../output.ts";
import { say } from "../terminal.ts";
import { type IndexFlags, withIndex } from "./index/shared.ts";

const HEADER = ["query_id", "entity_id", "source", "id", "score", "match"];

export default async function lookup([path, file]: string[], flags: IndexFlags & { limit?: number }): Promise<void> {
  const out = flags.out ?? (flags.json ? undefined : "-");
  await checkFiles([path, file], [out], flags);
  checkFlagCounts([file], flags);
  const run = terminalRun(flags);
  const rows: Row[] = [];
  const figures = { queries: 0, matched: 0, withoutCandidates: 0 };
  await withIndex(path, { readOnly: true }, async (index) => {
    const queries = await readTable(file, readOptions(flags, 0, run));
    const { sources, fields } = await index.describe();
    const usual = sources.find(({ idColumn }) => idColumn && findColumn(queries.sheet, idColumn));
    const id = flags.id?.[0] ?? (flags.rowIds ? undefined : usual?.idColumn);
    const dataset = openDataset({ left: queries }, { id, rowIds: flags.rowIds });
    warnOfRoundedIds(dataset, run);
    const [idOf, [{ sheet, idColumn }]] = [idReader(dataset), dataset.sources];
    // The queries' own ids are no unknown column.
    const isUnknownId = (column: Column) =>
      column === idColumn && !fields.some(({ columns }) => columns.some((name) => findColumn(sheet, name) === column));
    const values = new Table({ ...sheet, columns: sheet.columns.filter((column) => !isUnknownId(column)) });
    await index.eachLookup(values, flags.limit, run, (candidates, query) => {
      figures.queries++;
      figures.matched += Number(candidates.some(({ match }) => match));
      figures.withoutCandidates += Number(candidates.length === 0);
      for (const { entityId, source, id, score, match } of candidates) {
        rows.push([idOf(query), entityId, source, id, score, String(match)]);
      }
    });
  });
  await writeAll(
    tableTo(out, () => ({ header: HEADER, rows, size: rows.length })),
    flags,
  );
  if (flags.json) return writeJson(figures);
  const { queries, matched, withoutCandidates } = figures;
  const none =
    withoutCandidates > 0
      ? ` Nothing resembles ${counted(withoutCandidates, "record")}, so no line is about them.`
      : "";
  say(`Found a match for ${matched.toLocaleString("en-US")} of ${counted(queries, "record")}.${none}`);
}
