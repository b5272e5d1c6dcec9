import { listed, quoted } from "./wording.ts";

/** Edits between two short words, a swap of neighbours counting as one. */
function edits(a: string, b: string): number {
  const rows = [Array.from({ length: b.length + 1 }, (_, j) => j)];
  for (let i = 1; i <= a.length; i++) {
    const row = [i];
    for (let j = 1; j <= b.length; j++) {
      row[j] = Math.min(row[j - 1] + 1, rows[i - 1][j] + 1, rows[i - 1][j - 1] + Number(a[i - 1] !== b[j - 1]));
      if (i > 1 && j > 1 && a[i - 1] === b[j - 2] && a[i - 2] === b[j - 1]) {
        row[j] = Math.min(row[j], rows[i - 2][j - 2] + 1);
      }
    }
    rows.push(row);
  }
  return rows[a.length][b.length];
}

const LONGEST_COMPARED = 60;

const key = (text: string) => text.slice(0, LONGEST_COMPARED).toLowerCase();

/** A sentence for a message: the choice nearest to a wrong name, or all the choices if none is near. */
export function suggest(wrong: string, choices: readonly string[]): string {
  const distances = choices.map((choice) => edits(key(wrong), key(choice)) / Math.max(wrong.length, choice.length));
  const least = Math.min(...distances);
  if (least > 0.5) return `The choices are ${listed(choices)}.`;
  const nearest = choices.filter((_, i) => distances[i] === least);
  // People seldom mistype the first letter.
  return `Did you mean ${quoted(nearest.find((choice) => key(choice)[0] === key(wrong)[0]) ?? nearest[0])}?`;
}

/** The choice that a name is a slip of the fingers for, if there is one. `address2` is no slip for `address1`. */
export function misspelt(name: string, choices: readonly string[]): string | undefined {
  const digits = (text: string) => text.replace(/\D/g, "");
  return choices.find((choice) => {
    const most = Math.min(2, Math.floor(Math.max(name.length, choice.length) / 4));
    const isNear = Math.abs(name.length - choice.length) <= most && edits(key(name), key(choice)) <= most;
    return isNear && digits(name) === digits(choice);
  });
}
