import { type RecordKey, rowOfKey } from "../../../entities/directory.ts";
import type { EntityIndex, IndexUpdate } from "../../../entities/entity-index.ts";
import type { Change } from "../../../entities/feed.ts";
import { judge as judgePairs, type VerdictChange } from "../../../entities/judge.ts";
import { indexedRecord, rowsNumbered } from "../../../entities/rows.ts";
import type { Snapshot } from "../../../entities/state.ts";
import { verdictsOf } from "../../../entities/verdicts.ts";
import { type RunOptions, warn } from "../../../run.ts";
import { spellingKey } from "../../../table/sheet.ts";
import { findSource } from "../../../table/source-names.ts";
import { quoted } from "../../../wording.ts";
import type { Description } from "../naming.ts";
import { refusal } from "../refusal.ts";

export interface Written {
  entityId: number;
  changes: Change[];
  /** What was odd about it. Absent if nothing was. */
  warnings?: string[];
}

/** Runs a write, and gives what it changed. Its warnings may quote records, so they go to the caller and not to a log. */
async function outcomeOf(index: EntityIndex, write: (run: RunOptions) => Promise<IndexUpdate>) {
  const warnings: string[] = [];
  const { since, sequence } = await write({ threads: 1, onWarning: (message) => warnings.push(message) });
  const lines = sequence > since ? await index.changes({ since, limit: sequence - since }) : [];
  return { changes: lines.filter((line) => line.sequence <= sequence), ...(warnings.length > 0 && { warnings }) };
}

async function entityOf(index: EntityIndex, key: RecordKey): Promise<number> {
  const entityId = await index.entityOf(key);
  if (entityId !== undefined) return entityId;
  throw refusal(404, `id: The index has no record ${quoted(key.id)} of the source ${quoted(key.source)}.`);
}

/** The source's own column of ids, or else a name that none of its columns has. */
function idColumnOf({ sources }: Description, source: string): string {
  const names = sources.map(({ name }) => name);
  const { idColumn, columns = [] } = sources[findSource(names, source)] ?? {};
  let name = idColumn ?? "id";
  while (idColumn === undefined && columns.some((column) => spellingKey(column) === spellingKey(name)))
    name = `record_${name}`;
  return name;
}

export async function put(index: EntityIndex, key: RecordKey, record: Record<string, unknown>): Promise<Written> {
  const id = idColumnOf(await index.describe(), key.source);
  const cells = Object.entries(record).filter(([column, value]) => {
    if (spellingKey(column) !== spellingKey(id)) return true;
    if (value === null || String(value) === key.id) return false;
    throw refusal(400, `${column} is ${quoted(String(value))}, but the address has the id ${quoted(key.id)}.`);
  });
  const row = Object.fromEntries([[id, key.id], ...cells]);
  const table = { table: [row], title: "The record", source: key.source, id, isAddressed: true };
  const outcome = await outcomeOf(index, async (run) => (await index.addTables([table], {}, run)).update);
  return { entityId: await entityOf(index, key), ...outcome };
}

/** Its `entityId` is the entity that the record was in. */
export async function remove(index: EntityIndex, key: RecordKey): Promise<Written> {
  const entityId = await entityOf(index, key);
  return { entityId, ...(await outcomeOf(index, (run) => index.remove([key.id], { source: key.source }, run))) };
}

/** What the caller saw when it gave a verdict. Each part is optional. */
export interface Seen {
  left?: Record<string, string>;
  right?: Record<string, string>;
  match?: boolean | null;
}

const wordFor = (match: boolean | null) => (match === null ? "none" : match ? "a match" : "a non-match");

/** Refuses a verdict on what is no longer so, and gives the verdict that stands. */
function checkSeen(index: Snapshot, verdict: VerdictChange, seen: Seen): boolean | null {
  const rows = (["left", "right"] as const).map((side) => {
    const row = rowOfKey(index, verdict[side]);
    const { record } = indexedRecord(index.state, rowsNumbered(index.db, [row])[0]);
    const changed = Object.entries(seen[side] ?? {}).find(([column, cell]) => record[column] !== cell);
    if (changed)
      throw refusal(409, `seen.${side}: The record has another ${quoted(changed[0])} now, so nothing was done.`);
    return row;
  });
  const found = verdictsOf(index.db, [rows[0]]).find(([a, b]) => a + b === rows[0] + rows[1]);
  const match = found ? found[2] === 1 : null;
  if (seen.match === undefined || seen.match === match) return match;
  throw refusal(409, `seen.match: The verdict on this pair is ${wordFor(match)} now, so nothing was done.`);
}

/** Stores or withdraws a verdict. Its `entityId` is the entity that the left record is in afterwards. */
export async function judge(index: EntityIndex, verdict: VerdictChange, seen: Seen = {}): Promise<Written> {
  async function write(snapshot: Snapshot, run: RunOptions) {
    const earlier = checkSeen(snapshot, verdict, seen);
    if (earlier === null && verdict.match === null) throw refusal(404, "id: There is no verdict on this pair.");
    if (seen.match === undefined && verdict.match !== null && earlier === !verdict.match)
      warn(run, `This replaced the verdict that the pair is ${wordFor(earlier)}.`);
    return judgePairs(snapshot, [verdict], run);
  }
  const outcome = await outcomeOf(
    index,
    async (run) => (await index.change(run, (snapshot) => write(snapshot, run))).update,
  );
  return { entityId: await entityOf(index, verdict.left), ...outcome };
}
