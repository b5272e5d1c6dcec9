const WORDS =
  "n/a|n\\.a\\.?|na|nan|nat|null|nil|none|unknown|undefined|missing|empty|blank|tbd|no data|" +
  "not (?:available|applicable|known|given|provided|specified)|unspecified";
const MARKER = new RegExp(`^(?:[(<[]?(?:${WORDS})[)>\\]]?|\\\\n|#(?:n/a|null!|value!|ref!|name\\?|div/0!))$`, "i");
const LONGEST_MARKER = 16;

/** Whether a trimmed cell is one of the usual ways to write "no value". Mere punctuation folds to nothing anyway. */
export function isMissingMarker(cell: string): boolean {
  return cell.length <= LONGEST_MARKER && MARKER.test(cell);
}
