import type { CountedRecords } from "../records/counts.ts";
import type { Plan } from "../schema/field.ts";
import { decideReading, type Reading } from "../schema/reading.ts";
import { planFor } from "../schema/sources.ts";
import type { Runner } from "../stage.ts";
import { type Dataset, idReader } from "../table/dataset.ts";
import { warnOfRoundedIds } from "../table/id-column.ts";
import { type Copies, findCopies, type Partings } from "./copies.ts";
import { countRecords } from "./count.ts";
import { numberWords } from "./number-words.ts";
import { parseRows, sourceLayouts } from "./parse.ts";

/** Tables made ready for blocking and scoring. */
export interface Prepared {
  dataset: Dataset;
  /** With its columns listed for the dataset's sources. */
  plan: Plan;
  reading: Reading;
  records: CountedRecords;
  copies: Copies;
  /** By field, how many rows had a value that did not fit its type. */
  unparsed: number[];
}

/** Normalises the rows into records, of which identical ones are one unless labels part them, and counts them. */
export async function prepare(
  dataset: Dataset,
  given: Plan,
  runner: Runner,
  partings?: Partings,
  countedSource?: number,
): Promise<Prepared> {
  warnOfRoundedIds(dataset, runner.run);
  const plan = planFor(given, dataset.sources);
  const reading = decideReading(plan, dataset, runner.run);
  const tables = dataset.sources.map(({ sheet }, source) => ({ sheet, source }));
  const parsed = await parseRows({ plan, reading, tables }, runner);
  const layouts = sourceLayouts(plan, dataset.within);
  // This thread finds the copies while the others begin on the words.
  const findOwn = async () => findCopies(parsed, layouts, idReader(dataset), partings);
  const [words, copies] = await Promise.all([numberWords(parsed.values, runner), findOwn()]);
  const records = await countRecords(parsed, words, copies, layouts, runner, countedSource);
  return { dataset, plan, reading, records, copies, unparsed: parsed.unparsed };
}
