/** For text in Latin letters, the likeliest first. */
const LATIN_PAGES = ["windows-1252", "windows-1250", "macintosh", "cp850"];
/** For other scripts: each code page, and the letters that text in it mostly consists of. */
const OTHER_PAGES: [string, RegExp][] = [
  ["windows-1251", /[аеиклнорствм]/gi],
  ["windows-1253", /[αάεέιίοόντσςρπη]/gi],
  ["windows-1256", /[اليمونرتبدع]/gi],
  ["windows-1255", /[יוהלראמתבנש]/gi],
  ["koi8-r", /[аеиклнорствм]/gi],
  ["cp866", /[аеиклнорствм]/gi],
];
/** Those with several bytes to a character, as chardet calls them. */
const EAST_ASIAN = /^(Shift_JIS|Big5|EUC-JP|EUC-KR|GB18030)$/;

const RARE_SYMBOLS = "\uFFFD\x80-\x9f\u2500-\u259fƒ‚„†‡ˆ‰‹›˜¤¦¨¯¸¹";
/** What a wrong code page makes of a word. */
const GARBLED = new RegExp(
  [
    // A rare symbol beside a letter, or a common one that starts a word.
    String.raw`[${RARE_SYMBOLS}](?=\p{L})|\p{L}[${RARE_SYMBOLS}]|\p{L}¿|[³£](?=\p{Ll})`,
    // Any symbol between letters, punctuation aside.
    String.raw`\p{L}[^\p{ASCII}\p{L}\s’‘´–—·×…®™](?=\p{L})`,
    // An accented letter that ends a number, where a footnote's mark belongs.
    String.raw`\d[^\P{Ll}a-zµèé](?!\p{L})`,
    // An accented capital after a small letter.
    String.raw`\p{Ll}[^\P{Lu}A-Z]`,
  ].join("|"),
  "gu",
);

const count = (text: string, pattern: RegExp) => text.match(pattern)?.length ?? 0;

/** The likeliest encoding of text that is not Unicode, and a word to check the guess by. It is never certain. */
export async function guessCodePage(sample: Buffer): Promise<{ encoding: string; example: string }> {
  const { default: iconv } = await import("iconv-lite");
  const all = sample.toString("latin1").split(/[ \t\r\n,;"]+/);
  const words = [...new Set(all.filter((word) => /[\x80-\xff]/.test(word)))].slice(0, 2000);
  const bytes = Buffer.from(words.join(" "), "latin1");
  const decode = (encoding: string) => iconv.decode(bytes, encoding);
  const best = <T>(options: T[], merit: (option: T) => number) =>
    options.reduce((winner, option) => (merit(option) > merit(winner) ? option : winner));

  // Accents stand alone among plain letters, while other scripts fill whole words.
  const foreign = words.filter((word) => word.length > 2 && count(word, /[\x80-\xff]/g) > count(word, /[a-z]/gi) + 1);
  let encoding: string;
  if (foreign.length * 3 <= words.length) {
    // Real text has its oddities too, so the usual code page gives way only to a far cleaner reading.
    // Text that once passed through a Macintosh has "¹s" for "'s".
    const faults = (page: string) => count(decode(page).replace(/¹s\b/g, "'s"), GARBLED);
    encoding = best(LATIN_PAGES, (page) =>
      page === LATIN_PAGES[0] ? words.length / 10 - faults(page) : -4 * faults(page),
    );
  } else {
    const merit = ([page, common]: [string, RegExp]) => count(decode(page), common) - count(decode(page), GARBLED);
    const alphabet = best(OTHER_PAGES, merit);
    const convincing = merit(alphabet) * 2 > bytes.filter((byte) => byte >= 0x80).length;
    encoding = (convincing ? undefined : await eastAsian(bytes, decode)) ?? alphabet[0];
  }
  return { encoding, example: decode(encoding).split(" ").slice(0, 3).join(" ") };
}

async function eastAsian(bytes: Buffer, decode: (encoding: string) => string): Promise<string | undefined> {
  const { analyse } = await import("chardet");
  // The sample may end within a character.
  const isClean = (encoding: string) => !decode(encoding).slice(0, -1).includes("\uFFFD");
  const names = analyse(bytes).map(({ name }) => name);
  return names.find((name) => EAST_ASIAN.test(name) && isClean(name))?.toLowerCase();
}
