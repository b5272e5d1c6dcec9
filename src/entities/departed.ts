/** Finds the records that a full export of their source no longer has. Removal is for good, so a doubtful export is refused. */
import { InputError } from "../errors.ts";
import { counted, listed, quoted } from "../wording.ts";
import type { Snapshot } from "./state.ts";

/** An export that lacks more than this share of a source's records is likelier to be cut short, or of something else. */
const MOST_DEPARTED = 0.5;

/** By number and with their ids, the source's rows up to `lastRow` that the export did not have. */
export function departedRows(
  { db, state }: Snapshot,
  source: number,
  met: ReadonlySet<number>,
  lastRow: number,
  force = false,
) {
  const all = db.all<[number, string]>(
    "SELECT row, id FROM rows WHERE source = ? AND row <= ? ORDER BY row",
    source,
    lastRow,
  );
  const departed = new Map(
    all.flatMap(([row, id]): [number, string][] => (met.has(row) ? [] : [[row, JSON.parse(id)]])),
  );
  if (force || departed.size <= MOST_DEPARTED * all.length) return departed;
  throw new InputError(
    `The snapshot would remove ${departed.size.toLocaleString("en-US")} of the ${counted(all.length, "record")} of the source ` +
      `${quoted(state.sources[source].name)}, such as ${listed([...departed.values()], 3)}.\n` +
      "Check that it is the whole export of that source. If so many have really gone, add --force.",
  );
}
