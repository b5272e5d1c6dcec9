/** Keeps the text that search reads in step with an index, whichever program writes that. */
import { updatedSince } from "../../../entities/feed.ts";
import { identityOf } from "../../../entities/file/lock.ts";
import { asJson, LIST } from "../../../entities/file/sql.ts";
import type { StoredValues } from "../../../entities/records.ts";
import type { Snapshot } from "../../../entities/state.ts";
import { SearchText } from "../../page/search/text.ts";
import { ROWS_AND_RECORDS } from "./records.ts";

/** About a tenth of a second of reading. An erasure has to wait for a read to end. */
const ROWS_AT_ONCE = 10_000;

const SELECT = `SELECT ${asJson("row", "id", "rows.cells", "records.cells")} FROM ${ROWS_AND_RECORDS}`;

export class IndexText {
  text = new SearchText();
  /** The last row that has been read, and the index as it was then. */
  private lastRow = 0;
  private seen = { origin: "", state: "", generation: 0, sequence: 0 };

  /** Reads some of what is new, and says whether that was all. */
  catchUp(index: Snapshot): boolean {
    const { db, state, model } = index;
    const now = { origin: JSON.stringify([identityOf(db.path), model?.plan.fields]), state: JSON.stringify(state) };
    const { seen, text } = this;
    const goesOn = now.origin === seen.origin && (now.state === seen.state || state.generation > seen.generation);
    const updated = goesOn ? updatedSince(index, seen.sequence).filter((row) => row <= this.lastRow) : [];
    if (!goesOn || updated.length > ROWS_AT_ONCE || 2 * text.wasted > text.end)
      [this.text, this.lastRow] = [new SearchText(), 0];
    else this.read(index, `row IN ${LIST}`, JSON.stringify(updated));
    this.seen = { ...now, generation: state.generation, sequence: state.last.change };

    const upTo = Math.min(state.last.row, this.lastRow + ROWS_AT_ONCE);
    this.read(index, "row > ? AND row <= ?", this.lastRow, upTo);
    this.lastRow = upTo;
    return upTo === state.last.row;
  }

  private read({ db }: Snapshot, condition: string, ...values: (string | number)[]): void {
    type Found = [row: number, id: string, cells: string[], normalised: StoredValues];
    for (const [row, id, cells, normalised] of db.json<Found>(`${SELECT} WHERE ${condition}`, ...values))
      this.text.put(row, [id, ...cells, ...normalised.map((value) => (typeof value === "string" ? value : value[0]))]);
  }
}
