import type { Connection } from "../file/connection.ts";
import { verdictsOf } from "../verdicts.ts";

const JUDGED_ROWS = `SELECT row FROM members WHERE record = ?
  AND (EXISTS (SELECT 1 FROM verdicts WHERE a = row AND match) OR EXISTS (SELECT 1 FROM verdicts WHERE b = row AND match))`;

/** Keeps identical rows from sharing a record where verdicts match them with different partners. */
export class MatchedCopies {
  private readonly placing: Set<number>;
  /** By record, the partners that verdicts give its rows. */
  private readonly taken = new Map<number, string>();

  /** The rows that are being placed no longer count for the records that they had. */
  constructor(
    private readonly db: Connection,
    placing: number[],
  ) {
    this.placing = new Set(placing);
  }

  /** The rows that verdicts match a row with, as one text. Empty if there are none. */
  partnersOf(row: number): string {
    return verdictsOf(this.db, [row])
      .flatMap(([a, b, match]) => (match ? a + b - row : []))
      .sort((x, y) => x - y)
      .join();
  }

  admits(record: number, partners: string): boolean {
    if (partners === "") return true;
    const others = this.db.all<[number]>(JUDGED_ROWS, record).flat();
    const other = others.find((row) => !this.placing.has(row));
    return (this.taken.get(record) ?? (other === undefined ? partners : this.partnersOf(other))) === partners;
  }

  note(record: number, partners: string): void {
    if (partners !== "") this.taken.set(record, partners);
  }
}
