/** Finds, for a join, the column of longer text in which the rows mention the reference's names. */

import { chance, hashText } from "../collections/hash.ts";
import { cellReader } from "../table/column.ts";
import { fold } from "../text/fold.ts";
import { itemsOf } from "../text/lists.ts";
import { itemProfile } from "./alternatives.ts";
import type { Candidate } from "./candidates.ts";
import { isLabel, likenessOf } from "./pairing.ts";

/** A text with this many times the words of a name has more in it than the name. */
const LONGER = 1.5;
/** Half of what pairs two columns, since most of such a text is something else. */
const LEAST_LIKENESS = 0.125;
/** Other names are nearly all different, unlike towns. This share of them has a word of the name, or starts as it does. */
const [LEAST_DISTINCT, LEAST_AKIN] = [0.7, 0.4];
const SAMPLED_ROWS = 1000;

const wordsOf = (text: string) => fold(text).split(/[ -]/);

function meanWords({ profile }: Candidate, ofItems = false): number {
  const { sample } = ofItems ? itemProfile(profile) : profile;
  return sample.reduce((sum, { cell }) => sum + wordsOf(cell).length, 0) / sample.length;
}

/** Whether a column gives other names or acronyms of each row, whatever its header. */
function givesOtherNames(other: Candidate, name: Candidate): boolean {
  const { profile, type } = other;
  if (!["text", "organisation"].includes(type) || profile.distinct < LEAST_DISTINCT * profile.filled) return false;
  if (meanWords(other, true) > LONGER * meanWords(name)) return false;
  const [nameAt, otherAt] = [name, other].map(({ columns }) => cellReader(columns[0]));
  let [seen, akin] = [0, 0];
  for (let row = 0; row < name.columns[0].codes.length; row++) {
    const cell = otherAt(row);
    if (cell === "" || chance(hashText(cell), 1) * profile.filled > SAMPLED_ROWS) continue;
    const words = wordsOf(nameAt(row));
    const isAkin = (item: string) =>
      /^\p{Lu}{2,8}$/u.test(item)
        ? fold(item)[0] === words[0][0]
        : wordsOf(item).length > 1 && wordsOf(item).some((word) => word.length > 3 && words.includes(word));
    seen++;
    akin += Number(itemsOf(cell).some(isAkin));
  }
  return akin > LEAST_AKIN * seen;
}

/**
 * The table's text and the reference's name, with its other names, as the two columns of one field. Left to ordinary
 * pairing, such a text would be taken for an address, or for the name and the town and the country run together.
 */
export function findMention([rows, reference]: Candidate[][]):
  | { text: Candidate; name: Candidate; others: Candidate[] }
  | undefined {
  const labels = reference.filter(isLabel);
  const [name] = (labels.length > 0 ? labels : reference)
    .filter(({ type }) => type === "text" || type === "organisation")
    .sort((x, y) => y.profile.distinct - x.profile.distinct);
  const texts = rows.filter(({ type }) => ["text", "organisation", "address", "name"].includes(type));
  const [best] = name
    ? texts.map((text) => ({ text, alike: likenessOf(text, name) })).sort((x, y) => y.alike - x.alike)
    : [];
  if (!best || best.alike < LEAST_LIKENESS || meanWords(best.text) < LONGER * meanWords(name)) return undefined;
  return { text: best.text, name, others: reference.filter((other) => other !== name && givesOtherNames(other, name)) };
}
