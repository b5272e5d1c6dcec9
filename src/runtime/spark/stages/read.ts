/** From files to blocks of rows, and from a sample of those to the decisions that every partition must share. */

import { chance, hashText } from "../../../collections/hash.ts";
import { where } from "../../../collections/sorting.ts";
import { InputError } from "../../../errors.ts";
import { openFor } from "../../../predict/predict.ts";
import { readCsvBlocks } from "../../../read/csv/read.ts";
import { toUtf8 } from "../../../read/encoding.ts";
import { isInUse, settleNames } from "../../../read/header.ts";
import { localTime, zonesOf } from "../../../read/parquet/zones.ts";
import { peek } from "../../../read/source.ts";
import { decideReading } from "../../../schema/reading.ts";
import { planFor } from "../../../schema/sources.ts";
import { RecordCollector } from "../../../table/objects.ts";
import type { Sheet } from "../../../table/sheet.ts";
import type { Notices, Piece } from "../messages.ts";
import { columnKey, hashRows, joinRows, outlines, pickRows, placedBlocks, tablesOf } from "../tables.ts";
import type { Task } from "../task.ts";

const BLOCK_BYTES = 1 << 19;

/** The driver feeds each piece as frames of "input": its description, its bytes, and an empty one. */
async function* bytesOfPiece(task: Task): AsyncGenerator<Buffer> {
  for (const { body } of task.frames("input")) {
    if (body.length === 0) return;
    yield body;
  }
}

async function readText(task: Task, { source, file }: Piece, onBlock: (sheet: Sheet) => void): Promise<void> {
  const { format, encoding, delimiter = format === "tsv" ? "\t" : undefined, headerRow } = task.job.sources[source];
  const options = { ...task.run, encoding, delimiter, headerRow };
  const { head, chunks } = await peek(bytesOfPiece(task), 64);
  if (!format && /^(PK[^ -~]{2}|PAR1[^ -~]|\s*(\[\s*\{|\{\s*"))/.test(head.toString("latin1", 0, 64))) {
    throw new InputError(
      `${file} is not CSV, and its name does not end in .parquet.\n` +
        "Spark reads only those two formats. If it is Parquet, say so with --format parquet.",
    );
  }
  await readCsvBlocks(file, toUtf8(file, chunks, options), options, BLOCK_BYTES, onBlock);
}

/** Spark decodes Parquet, and gives whole lines of JSON. */
async function readRows(task: Task, { file, arrowSchema }: Piece, onBlock: (sheet: Sheet) => void): Promise<void> {
  const zones = [...(arrowSchema ? zonesOf(arrowSchema) : [])].filter(([, zone]) => zone !== "UTC");
  const clocks = zones.map(([name, zone]) => ({ name, local: localTime(zone) }));
  for await (const bytes of bytesOfPiece(task)) {
    const records = new RecordCollector(file, "row");
    for (const [i, line] of bytes.toString().trim().split("\n").entries()) {
      const record = JSON.parse(line);
      for (const { name, local } of clocks) record[name] &&= local(new Date(record[name]));
      records.add(record, i + 1);
    }
    onBlock(records.finish());
  }
}

/** Deals the rows out to the partitions, a block at a time. */
export async function read(task: Task): Promise<void> {
  for (const { body } of task.frames("input")) {
    const { arrowSchema, ...piece }: Piece = JSON.parse(body.toString());
    const columns = new Map<string, Notices["pieces"]["columns"][number]>();
    let turn = hashText(piece.file, piece.start) >>> 0;
    let rows = 0;
    await (piece.format === "text" ? readText : readRows)(task, { ...piece, arrowSchema }, (sheet) => {
      // This refuses a name that stands twice.
      settleNames(sheet);
      for (const [position, column] of sheet.columns.entries()) {
        const key = columnKey(column, position);
        const filled = columns.get(key)?.filled || isInUse({ ...column, name: "" });
        columns.set(key, { key, name: column.name, unit: column.unit ?? columns.get(key)?.unit, filled });
      }
      task.send("blocks", turn++ % task.partitions, { ...piece, first: rows, sheet });
      rows += sheet.size;
    });
    task.announce("pieces", { ...piece, rows, columns: [...columns.values()] });
  }
}

/** Picks rows by a hash of their cells, so that neither their order nor the partitions show in the sample. */
export function sample(task: Task): void {
  const tables = outlines(task);
  for (const block of placedBlocks(task, tables)) {
    const hashes = hashRows(block.sheet);
    const rows = where(
      hashes.length,
      (row) => chance(hashes[row], 0) * tables[block.source].size < task.job.sampleRows,
    );
    task.send("sample", 0, pickRows(block, rows));
  }
}

/** Finds the id columns and decides how to read each field, as the embedded engine does from whole tables. */
export function survey(task: Task): void {
  const dataset = openFor(task.model, tablesOf(task, joinRows(task, task.receive("sample"))));
  const plan = planFor(task.model.plan, dataset.sources);
  const reading = decideReading(plan, dataset, task.run);
  task.announce("survey", { plan, reading, idColumns: dataset.sources.map(({ idColumn }) => idColumn?.name) });
}
