/** Watches what a table's rows do to the stored ones, for the signs of a mistaken table. */
import { InputError } from "../../errors.ts";
import { type RunOptions, warn } from "../../run.ts";
import { isRounded, KEEP_AS_TEXT, otherForms } from "../../table/mangled-ids.ts";
import { placeOf, type Sheet } from "../../table/sheet.ts";
import { counted, listed, quoted } from "../../wording.ts";
import { findRow } from "../rows.ts";
import type { Snapshot, Source } from "../state.ts";
import { strangerTest } from "./columns.ts";
import { namedBy } from "./ids.ts";

export interface Watched {
  sheet: Sheet;
  ids: string[];
  source: Source;
  /** A file says nothing of the columns that it lacks, while an object replaces its record whole. */
  isFile: boolean;
  /** The column that holds the ids, if it is not the source's own. */
  renamed?: string;
  /** The table will remove records too, so it is refused if it has strangers for most of the others. */
  isGuarded: boolean;
}

type Cells = (string | undefined)[];

export class Replacements {
  private readonly number: number;
  private readonly isStranger: ReturnType<typeof strangerTest>;
  private readonly mostZeros: number;
  private readonly strangers: number[] = [];
  private readonly twins: string[] = [];
  private readonly lacked = new Set<string>();
  private given?: Set<string>;
  private met = 0;

  constructor(
    private readonly index: Snapshot,
    private readonly table: Watched,
  ) {
    this.number = index.state.sources.indexOf(table.source);
    this.isStranger = strangerTest(table.source);
    // Of the ids that start with a zero, the first in order has the most.
    const first = index.db.value<string>(`SELECT min(id) FROM rows WHERE source = ? AND id >= '"00'`, this.number);
    this.mostZeros = /^"(0*)/.exec(first ?? "")?.[1].length ?? 0;
  }

  /** Notes a row whose id is stored. */
  meet(row: number, cells: Cells, stored: string[]): void {
    this.met++;
    if (this.isStranger(cells, stored)) this.strangers.push(row);
    for (const [at, cell] of stored.entries()) {
      if (cell !== "" && cells[at] === undefined) this.lacked.add(this.table.source.columns[at].name);
    }
  }

  /** Refuses a new id that is a stored one, mangled. `007` and `7` may well be two records, so the rows must be alike too. */
  checkNew(row: number, cells: Cells): void {
    const { sheet, ids, source } = this.table;
    const place = () => `${sheet.name} has the id ${quoted(ids[row])} on ${placeOf(sheet, row)}`;
    if (isRounded(ids[row])) throw new InputError(`${place()}, which has lost its last digits.\n${KEEP_AS_TEXT}`);
    for (const form of source.rows > 0 ? otherForms(ids[row], this.mostZeros) : []) {
      const twin = findRow(this.index.db, this.number, form);
      if (!twin) continue;
      this.given ??= new Set(ids);
      if (this.given.has(form)) continue;
      const fault = `${place()}, where the source ${quoted(source.name)} has ${quoted(form)}`;
      if (!this.isStranger(cells, JSON.parse(twin[3])))
        throw new InputError(`${fault} for a record like it.\n${KEEP_AS_TEXT}`);
      this.twins.push(fault);
    }
  }

  /** Once every row has been seen, refuses the table or says what was odd. */
  report(run: RunOptions): void {
    const { sheet, ids, source, isFile, renamed, isGuarded } = this.table;
    const { strangers, twins, lacked } = this;
    const replaced = () =>
      `${counted(strangers.length, "record")} of the source ${quoted(source.name)} with quite other values, ` +
      `such as ${quoted(ids[strangers[0]])} by ${placeOf(sheet, strangers[0])}`;
    if (renamed !== undefined && strangers.length > 0) {
      throw new InputError(
        `By ${quoted(renamed)}, ${sheet.name} would replace ${replaced()}, and ${namedBy(source)}.\n` +
          "Give the column that holds those ids, under that name, or give another --source.",
      );
    }
    if (isGuarded && 2 * strangers.length > this.met) {
      throw new InputError(
        `The snapshot ${sheet.name} would replace ${replaced()}.\nCheck that it is of that source. If it is, add --force.`,
      );
    }
    if (renamed !== undefined && this.met === 0) {
      warn(run, `No id in ${quoted(renamed)} of ${sheet.name} is a known one, and ${namedBy(source)}. All were added.`);
    }
    if (strangers.length > (isFile ? 0 : 1))
      warn(run, `${sheet.name} replaces ${replaced()}. Check that it is of that source.`);
    if (twins.length > 0)
      warn(run, `${twins[0]}. Ids are text, so ${counted(twins.length, "such id")} made new records.`);
    if (lacked.size > 0) {
      const fate = isFile ? "so its records keep their stored values there" : "so the stored values there were emptied";
      warn(run, `${sheet.name} lacks ${listed([...lacked])}, ${fate}.`);
    }
  }
}
