/** Finds the records that labels name, in tables or in an index. */
import { InputError } from "../errors.ts";
import { type RunOptions, warn } from "../run.ts";
import { type Directory, fingerprintOf } from "../table/directory.ts";
import { recordName } from "../table/id-pairs.ts";
import { KEEP_AS_TEXT, MOST_IDS_TRIED, mangling } from "../table/mangled-ids.ts";
import { placeOf } from "../table/sheet.ts";
import { counted, listed, quoted } from "../wording.ts";
import type { Labels } from "./labels.ts";
import { areMoreAlike, lookLikeMatches, type RecordPair } from "./likeness.ts";
import { otherSources, type Sides, type Sourcing, sourcingOf } from "./sides.ts";

/** Fewer matches than this may look better the other way round by chance. */
const FEWEST_TO_TELL = 3;

/** One way to read the labels: for each, its two records, or -1. */
type Reading = RecordPair[];

const isFound = ([a, b]: RecordPair) => a >= 0 && b >= 0;
const foundIn = (reading: Reading) => reading.filter(isFound).length;
const idAt = (labels: Labels, label: number, end: number) => (end === 0 ? labels.left : labels.right)[label];

/** Gives the function from an id, and its fingerprint if it has one, to its record. */
function recordFinder(directory: Directory, labels: Labels) {
  let labelled: Set<string> | undefined;
  const moved = new Map<string, number>();
  const taken = new Set<number>();
  /** Identical rows have one fingerprint. Each row number takes one of its own, so that a non-match between two still holds. */
  function movedTo(source: number, id: string, fingerprint: string): number {
    const rows = directory.withFingerprint?.(source, fingerprint) ?? [];
    if (rows.length <= 1) return rows[0] ?? -1;
    labelled ??= new Set(
      [0, 1].flatMap((end) => labels.fingerprints[end].map((own, i) => `${own} ${idAt(labels, i, end)}`)),
    );
    const key = `${source} ${fingerprint} ${id}`;
    if (!moved.has(key)) {
      const first = directory.inSource(source, "1");
      const isFree = (row: number) => !taken.has(row) && !labelled?.has(`${fingerprint} ${row - first + 1}`);
      const row = rows.find(isFree) ?? rows[0];
      moved.set(key, row);
      taken.add(row);
    }
    return moved.get(key) ?? -1;
  }
  return (source: number, id: string, fingerprint?: string): number => {
    if (source < 0) return -1;
    let record = directory.inSource(source, id);
    // Data frames write 12 as 12.0 once a column has a gap.
    if (record < 0 && /^\d+\.0$/.test(id)) record = directory.inSource(source, id.slice(0, -2));
    if (!fingerprint || (record >= 0 && fingerprintOf(directory.cellsOf(record)) === fingerprint)) return record;
    return movedTo(source, id, fingerprint);
  };
}

function readWith(directory: Directory, labels: Labels, sourceOf: Sourcing["sourceOf"]): Reading {
  const recordIn = recordFinder(directory, labels);
  const recordOf = (label: number, end: number) => {
    const [id, source, fingerprint] = [idAt(labels, label, end), sourceOf(label, end), labels.fingerprints[end][label]];
    if (source !== undefined) return recordIn(source, id, fingerprint);
    const records = directory.sources.map((_, each) => recordIn(each, id, fingerprint));
    const owners = directory.sources.filter((_, each) => records[each] >= 0);
    if (owners.length <= 1) return Math.max(-1, ...records);
    throw new InputError(
      `${labels.name} has the id ${quoted(id)} on ${placeOf(labels, label)}, which is in ${listed(owners.map(({ name }) => name))}.\n` +
        "Say which is meant, with the columns left_source,left_id,right_source,right_id.",
    );
  };
  return labels.match.map((_, label) => [recordOf(label, 0), recordOf(label, 1)]);
}

/** Chooses between the labels as they stand and the other way round, where the tables share ids. */
function orient(directory: Directory, labels: Labels, sourcing: Sourcing, [first, second]: Sides, run: RunOptions) {
  const { sourceOf, basis } = sourcing;
  const straight = readWith(directory, labels, sourceOf);
  const swapped = readWith(directory, labels, (label, end) => (sourceOf(label, end) === first ? second : first));
  // A few stale labels must not overrule a header that says which is which, and none overrule the sources' names.
  const isSwapped = basis !== "names" && foundIn(swapped) > foundIn(straight) * (basis === "header" ? 2 : 1);
  let [chosen, rejected] = isSwapped ? [swapped, straight] : [straight, swapped];

  const isOpen = (i: number) => isFound(chosen[i]) && isFound(rejected[i]) && chosen[i][0] !== rejected[i][1];
  const open = [...chosen.keys()].filter(isOpen);
  const [own, other] = [chosen, rejected].map((reading) => open.flatMap((i) => (labels.match[i] ? [reading[i]] : [])));
  const [left, right] = [first, second].map((source) => quoted(directory.sources[source].name));
  const remedy = "Add the columns left_source and right_source, with the name of each id's table.";
  if (areMoreAlike(directory, other, own)) {
    const seen = `The matches of ${labels.name} are much more alike with the ids of ${left} and ${right} exchanged`;
    const mend =
      basis === "names" ? "Exchange its sources." : `Give the tables in the order that it was made with. ${remedy}`;
    if (own.length < FEWEST_TO_TELL) warn(run, `${seen}, which they were not. ${mend}`);
    else if (basis === "names" || basis === "header")
      throw new InputError(`${seen}, so it seems the wrong way round.\n${mend}`);
    else [chosen, rejected] = [rejected, chosen];
  } else if (open.length > 0 && !areMoreAlike(directory, own, other)) {
    if (basis === "other names") throw otherSources(directory, labels);
    if (basis === "order" && foundIn(rejected) === foundIn(chosen)) {
      warn(
        run,
        `${labels.name} does not say which ids are of which table, so the first were taken to be of ${left}. ${remedy}`,
      );
    }
  }
  // A single pair may be the other way round.
  return chosen.map((pair, i) => (basis !== "names" && pair[0] < 0 && pair[1] < 0 ? rejected[i] : pair));
}

function refuseMangled(directory: Directory, labels: Labels, { sourceOf }: Sourcing, unknown: [number, number][]) {
  for (const [label, end] of unknown.slice(0, MOST_IDS_TRIED)) {
    const id = idAt(labels, label, end);
    for (const [source, { title }] of directory.sources.entries()) {
      if ((sourceOf(label, end) ?? source) !== source || directory.inSource(source, id) >= 0) continue;
      const how = mangling(id, (form) => directory.inSource(source, form) >= 0, title);
      if (how)
        throw new InputError(
          `${labels.name} has the id ${quoted(id)} on ${placeOf(labels, label)}, ${how}.\n${KEEP_AS_TEXT}`,
        );
    }
  }
}

function reportUnknown({ sources }: Directory, labels: Labels, unknown: [number, number][], run: RunOptions): void {
  const [label, end] = unknown[0];
  const name = recordName(idAt(labels, label, end), [labels.leftSource, labels.rightSource][end][label]);
  const changed = labels.fingerprints[end][label] ? ", whose row has changed or gone since it was labelled" : "";
  const example = `${quoted(name)} on ${placeOf(labels, label)}${changed}`;
  const count = new Set(unknown.map(([each]) => each)).size;
  if (count < labels.size) {
    warn(
      run,
      `${labels.name} has ${counted(count, "pair")} with an unknown id, such as ${example}. They were left out.`,
    );
    return;
  }
  const ids = sources.map(({ title, idColumn }) => `${title} goes by ${idColumn ? quoted(idColumn) : "row number"}`);
  const remedy = changed
    ? "Give the tables as they were. If their rows are in the same order still, delete the columns of fingerprints."
    : `Here ${ids.join(" and ")}. Name the column that the labels refer to with --id.`;
  throw new InputError(`${labels.name} names no pair of known ids. The first unknown one is ${example}.\n${remedy}`);
}

/** A row number names another record once its table is sorted, and only a fingerprint or a likeness can show that it does not. */
function warnOfRowNumbers(directory: Directory, labels: Labels, reading: Reading, run: RunOptions): void {
  const numbered = directory.sources.filter(({ idColumn }) => idColumn === undefined).map(({ title }) => title);
  if (numbered.length === 0 || labels.fingerprints.some((some) => some.some(Boolean))) return;
  const matches = reading.filter((pair, i) => labels.match[i] && isFound(pair));
  if (lookLikeMatches(directory, matches)) return;
  warn(
    run,
    `${labels.name} names the records of ${numbered.join(" and ")} by row number` +
      `${matches.length > 0 ? ", and its matches do not look alike" : ""}. If rows were sorted, added or removed ` +
      "since, it names other records than were meant. Give each table a column of ids.",
  );
}

/**
 * For each label, its two records. Those with an id that is not found have -1, and are warned of.
 * `usual` are the sources of ids that come without one. With `loosely`, such an id may also be of any other source.
 */
export function findLabelled(
  directory: Directory,
  labels: Labels,
  { usual, loosely }: { usual?: Sides; loosely?: boolean },
  run: RunOptions,
): RecordPair[] {
  const sourcing = sourcingOf(directory, labels, usual);
  const { sides, sourceOf, basis } = sourcing;
  const isAcross = sides && sides[0] !== sides[1];
  const reading = isAcross ? orient(directory, labels, sourcing, sides, run) : readWith(directory, labels, sourceOf);
  const isLoose = loosely && (basis === "header" || basis === "order") && !reading.every(isFound);
  const loose = isLoose && readWith(directory, labels, (i, end) => (reading[i][end] < 0 ? undefined : -1));
  const records = loose
    ? reading.map(([a, b], i): RecordPair => [Math.max(a, loose[i][0]), Math.max(b, loose[i][1])])
    : reading;

  const unknown = records.flatMap((pair, label) =>
    [0, 1].flatMap((end): [number, number][] => (pair[end] < 0 ? [[label, end]] : [])),
  );
  refuseMangled(directory, labels, sourcing, unknown);
  if (unknown.length > 0) reportUnknown(directory, labels, unknown, run);
  if (labels.size > 0) warnOfRowNumbers(directory, labels, records, run);
  return records;
}
