import { InputError } from "../errors.ts";
import { type RunOptions, warn } from "../run.ts";
import { listed, quoted, wordsOf } from "../wording.ts";
import { type Column, distinctCount, valueReader } from "./column.ts";
import type { Dataset } from "./dataset.ts";
import { isRounded, KEEP_AS_TEXT } from "./mangled-ids.ts";
import { sourceName } from "./place-names.ts";
import { placeOf, type Sheet } from "./sheet.ts";

/** Names that can only mean a record's own id, the likeliest first. */
const PLAIN_NAMES = "id recordid recid rowid uniqueid instanceid uid uuid guid identifier primarykey pk".split(" ");
/** Names of counters, which serve as ids if they can. */
const COUNTER_NAMES = "key record recordno recordnumber row rowno rownumber index idx no nr # unnamed".split(" ");
/** Words for identifiers that belong to the thing described, and so are evidence, or to a group of records. */
const NOT_OF_THE_RECORD = new Set(
  (
    "ssn soc social tax vat national citizen passport licence license card email mail phone mobile login " +
    "model part sku serial manufacturer mfr cluster entity group"
  ).split(" "),
);
/** A `customer_id` with more distinct values than this is an id with a fault. With fewer it refers to something else. */
const NEARLY_UNIQUE = 0.9;

const REMEDY = "Name another column with --id, or use row numbers with --row-ids.";

/** The primary key, or else a column judged by its name: being unique alone does not make an email address an id. */
export function inferIdColumn(sheet: Sheet, candidates: Column[]): Column | undefined {
  const named = (names: string[]) =>
    names.flatMap((name) =>
      candidates.filter((column) => wordsOf(column.name).join("") === name).sort((a, b) => (a.name < b.name ? -1 : 1)),
    );
  const key = candidates.find(({ name }) => name === sheet.primaryKey);
  return key ?? named(PLAIN_NAMES)[0] ?? qualifiedId(sheet, candidates) ?? named(COUNTER_NAMES).find(isUsable);
}

/** A column such as `customer_id` or `idAmazon`. */
function qualifiedId(sheet: Sheet, candidates: Column[]): Column | undefined {
  const qualified = candidates.filter(({ name }) => {
    const words = wordsOf(name);
    const saysId = words[0] === "id" || /^(id|uid|uuid|guid)$/.test(words.at(-1) ?? "");
    return saysId && !words.some((word) => NOT_OF_THE_RECORD.has(word));
  });
  const usable = qualified.filter(isUsable);
  const likely = usable.length > 0 ? usable : qualified.filter((c) => distinctCount(c) >= sheet.size * NEARLY_UNIQUE);
  if (likely.length <= 1) return likely[0];

  const source = sourceName(sheet.name).toLowerCase();
  const own = likely.filter(({ name }) => wordsOf(name).some((word) => word.length > 2 && source.includes(word)));
  if (own.length === 1) return own[0];
  throw new InputError(
    `${sheet.name} has several columns that could be its id: ${listed(likely.map(({ name }) => name).sort())}.\n` +
      "Name one with --id, or use row numbers with --row-ids.",
  );
}

function isUsable(column: Column): boolean {
  return firstFault(column) === undefined;
}

/** The first row with no id, or the first two with the same. */
function firstFault({ codes, starts, bytes }: Column): number[] | undefined {
  const seen = new Uint8Array(starts.length);
  for (let row = 0; row < codes.length; row++) {
    const code = codes[row];
    let at = starts[code];
    while (at < starts[code + 1] && bytes[at] <= 0x20) at++;
    if (at === starts[code + 1]) return [row];
    if (seen[code]) return [codes.indexOf(code), row];
    seen[code] = 1;
  }
  return undefined;
}

export function checkIds(sheet: Sheet, column: Column): void {
  const rows = firstFault(column);
  if (!rows) return;
  const place = placeOf(sheet, ...rows);
  if (rows.length === 1) {
    throw new InputError(
      `${sheet.name} has no id in the column ${quoted(column.name)} on ${place}.\nEvery record needs one. ${REMEDY}`,
    );
  }
  const id = valueReader(column)(column.codes[rows[0]]);
  const remedy = isRounded(id) ? `It has lost its last digits. ${KEEP_AS_TEXT}` : `Ids must be unique. ${REMEDY}`;
  throw new InputError(`${sheet.name} has the id ${quoted(id)} twice, on ${place}.\n${remedy}`);
}

/** Warns of ids that a spreadsheet has rounded, since results would name records by ids that they never had. */
export function warnOfRoundedIds({ sources }: Pick<Dataset, "sources">, run: RunOptions): void {
  for (const { sheet, idColumn } of sources) {
    // Looking for the exponent's sign first spares a million ids being read as text.
    if (!idColumn?.bytes.includes("+".charCodeAt(0))) continue;
    const read = valueReader(idColumn);
    const row = idColumn.codes.findIndex((code) => isRounded(read(code)));
    if (row < 0) continue;
    const id = `${quoted(read(idColumn.codes[row]))} on ${placeOf(sheet, row)}`;
    warn(run, `${sheet.name} has the id ${id}, which has lost its last digits. ${KEEP_AS_TEXT}`);
  }
}
