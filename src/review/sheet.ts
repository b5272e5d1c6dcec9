/** The sheets of pairs that people answer in a spreadsheet. Filled in, each is a labels file. */
import { InputError } from "../errors.ts";
import { type ShownPair, shownFields, sideBySide } from "../explain/side-by-side.ts";
import { FINGERPRINT_COLUMNS, SHEET } from "../labels/columns.ts";
import { partedClusters } from "../labels/groups.ts";
import { readLabelSheets } from "../labels/read.ts";
import type { Prepared } from "../store/prepare.ts";
import type { Column } from "../table/column.ts";
import { requireFile } from "../table/database/place.ts";
import { fingerprintReader, pairCells, pairHeader } from "../table/id-pairs.ts";
import { type Listing, plainCell, type Row, type Worksheet } from "../table/listing.ts";
import { POSITIONS } from "../table/open-dataset.ts";
import { nameKey } from "../table/sheet.ts";
import { existing } from "../table/whole-file.ts";
import { contrast } from "../text/differences.ts";
import { clipped } from "../wording.ts";

/** More pairs than anyone will answer. */
const MOST_PAIRS = 5000;
/** Enough of a value to judge it by. A spreadsheet shows a longer one badly. */
const MOST_CHARS = 1000;

/** Each field's two values, with their differences marked. */
export const markedValues = ({ fields, equal }: ShownPair) =>
  fields.map(
    ({ name, left, right }) =>
      contrast(clipped(left, MOST_CHARS), clipped(right, MOST_CHARS), equal.includes(name)).sides,
  );

export function checkSize(size: number): void {
  if (Number.isInteger(size) && size >= 1 && size <= MOST_PAIRS) return;
  throw new InputError(
    `A sheet cannot have ${size} pairs.\nGive a whole number from 1 to ${MOST_PAIRS.toLocaleString("en-US")}.`,
  );
}

/** The sheet of some pairs of rows. After its values, each pair has the `notes` of its kind of sheet. */
export function pairSheet(
  prepared: Prepared,
  kind: keyof typeof SHEET.notes,
  pairs: { rows: [number, number]; notes: Row }[],
  others: Worksheet[] = [],
): Listing {
  const [show, fingerprintAt] = [sideBySide(prepared), fingerprintReader(prepared.dataset)];
  const ids = pairHeader(prepared.dataset);
  const hasFingerprints = pairs.some(({ rows }) => rows.some(fingerprintAt));
  const header = [
    ...ids,
    "label",
    ...shownFields(prepared).flatMap(({ headingIn }) =>
      POSITIONS.map((side, table) => SHEET.valueColumn(headingIn(prepared.dataset.linking ? table : undefined), side)),
    ),
    ...SHEET.notes[kind],
    ...(hasFingerprints ? FINGERPRINT_COLUMNS : []),
  ];
  const marked = pairs.map(({ rows, notes }) => {
    const shown = show(...rows);
    const values = markedValues(shown).flat();
    return [...pairCells(shown), "", ...values, ...notes, ...(hasFingerprints ? rows.map(fingerprintAt) : [])];
  });
  const rows = marked.map((cells) => cells.map(plainCell));
  const input = { column: ids.length, choices: ["yes", "no", "unsure"] };
  return { header, rows, size: rows.length, worksheets: [{ title: "Pairs", header, rows: marked, input }, ...others] };
}

const WRITTEN = [...pairHeader({ namesSources: true }), ...FINGERPRINT_COLUMNS, ...Object.values(SHEET.notes).flat()];

/** Whatever stands in `label`, or in a column that was added, is somebody's work. */
const holdsWork = (column: Column) =>
  !SHEET.isValue(column) && !WRITTEN.includes(nameKey(column.name)) && column.bytes.some((byte) => byte > 0x20);

/** Refuses to write a sheet over any file but an unanswered sheet. */
export async function refuseAnswered(path: string): Promise<void> {
  requireFile(path, "A sheet");
  const old = path === "-" ? undefined : await existing(path);
  if (!old?.isFile() || old.size === 0) return;
  const isUntouched = async () => {
    const { pairs, clusters } = await readLabelSheets(path, { onWarning() {} });
    const isParted = clusters && partedClusters(clusters).length > 0;
    return pairs.columns.some(SHEET.isValue) && !pairs.columns.some(holdsWork) && !isParted;
  };
  if (await isUntouched().catch(() => false)) return;
  throw new InputError(
    `${path} holds answers or other work, which a new sheet would overwrite.\nGive the new sheet another name.`,
  );
}
