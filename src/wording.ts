/** A user's text as a message shows it: in quotes, short, and with no control character for a terminal to obey. */
export function quoted(text: string): string {
  const short = text.length > 80 ? `${text.slice(0, 77)}...` : text;
  return JSON.stringify(short).replace(/\p{Cc}/gu, "\uFFFD");
}

export function listed(texts: readonly string[], most = 20): string {
  const shown = texts.slice(0, most).map(quoted).join(", ");
  return texts.length > most ? `${shown} and ${(texts.length - most).toLocaleString("en-US")} more` : shown;
}

export function counted(count: number, noun: string, plural = `${noun}s`): string {
  return `${count.toLocaleString("en-US")} ${count === 1 ? noun : plural}`;
}

/** The lower-case words of a name: `idAmazon`, `ID_amazon` and `id amazon` all give `id` and `amazon`. */
export function wordsOf(name: string): string[] {
  const spaced = name.normalize("NFC").replace(/(\p{Ll})(\p{Lu})/gu, "$1 $2");
  return spaced.toLowerCase().match(/\p{L}+|\p{N}+|#/gu) ?? [];
}

export const percent = (share: number) => `${(100 * share).toFixed(1)}%`;

/** The start of a long text, so that no record can make a page or a sheet large. */
export function clipped(text: string, most = 300): string {
  return text.length <= most ? text : `${text.slice(0, most).replace(/\p{Surrogate}$/u, "")}…`;
}

export const inWords = (items: string[]) => new Intl.ListFormat("en-GB").format(items);

/** A word as a POSIX shell takes it. */
export const shellWord = (word: string) =>
  /^[\w./:=,@%+-]+$/.test(word) ? word : `'${word.replaceAll("'", "'\\''")}'`;
