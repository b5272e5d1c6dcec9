const WORDS =
  "n/a|n\\.a\\.?|na|nan|nat|null|nil|none|unknown|undefined|missing|empty|blank|tbd|no data|" +
  "not (?:available|applicable|known|given|provided|specified)|unspecified";
const MARKER = new RegExp(`^(?:[(<[]?(?:${WORDS})[)>\\]]?|\\\\n|#(?:n/a|null!|value!|ref!|name\\?|div/0!))$`, "i");
const LONGEST_MARKER = 16;

/** Whether a trimmed cell is one of the usual ways to write "no value". Mere punctuation folds to nothing anyway. */
export function isMissingMarker(cell: string): boolean {
  return cell.length <= LONGEST_MARKER && MARKER.test(cell);
}

const startOf = (first: number, second: number) => ((first & 31) << 5) | (second & 31);
const STARTS = new Uint8Array(1 << 10);
for (const word of WORDS.split("|")) STARTS[startOf(word.charCodeAt(0), word.charCodeAt(1))] = 1;

/** False only if a cell whose first two bytes are these does not start with a marker's word, in either case. */
export const mayStartMarker = (first: number, second: number): boolean =>
  first <= " ".charCodeAt(0) || STARTS[startOf(first, second)] === 1;
