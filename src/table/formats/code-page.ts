/** For text in Latin letters, the likeliest first. */
const LATIN_PAGES = ["windows-1252", "windows-1250", "macintosh", "cp850"];
/** For other scripts: each code page, and the letters that text in it mostly consists of. */
const OTHER_PAGES: [string, RegExp][] = [
  ["windows-1251", /[аеиклнорствм]/g],
  ["windows-1253", /[αάεέιίοόντσςρπη]/g],
  ["windows-1256", /[اليمونرتبدع]/g],
  ["windows-1255", /[יוהלראמתבנש]/g],
  ["koi8-r", /[аеиклнорствм]/g],
  ["cp866", /[аеиклнорствм]/g],
];
/** Those with several bytes to a character, as chardet calls them. */
const EAST_ASIAN = /^(Shift_JIS|Big5|EUC-JP|EUC-KR|GB18030)$/;

/** What a wrong code page makes of a word: symbols among letters, or a capital after a small letter. */
const GARBLED =
  /[\uFFFD\x80-\x9f\u2500-\u259fƒ‚„†‡ˆ‰‹›˜¤¦¨¯¸](?=\p{L})|\p{L}[\uFFFD\x80-\x9f\u2500-\u259fƒ‚„†‡ˆ‰‹›˜¤¦¨¯¸¿¹]|\p{L}[^\p{ASCII}\p{L}\s’‘´–—·×…®™](?=\p{L})|\p{Ll}[^\P{Lu}A-Z]|[¹³£¿](?=\p{Ll})/gu;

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
    const faults = (page: string) => count(decode(page), GARBLED) * (page === LATIN_PAGES[0] ? 1 : 2);
    encoding = best(LATIN_PAGES, (page) => -faults(page));
  } else {
    const [page] = best(OTHER_PAGES, ([page, common]) => count(decode(page), common) - count(decode(page), GARBLED));
    encoding = (await eastAsian(bytes, decode, count(decode(page), GARBLED))) ?? page;
  }
  return { encoding, example: decode(encoding).split(" ").slice(0, 3).join(" ") };
}

async function eastAsian(bytes: Buffer, decode: (encoding: string) => string, rivalFaults: number) {
  const { analyse } = await import("chardet");
  // Words of an odd length rule these out, so a clean reading counts for much, if the alphabets gave none.
  return analyse(bytes)
    .find(
      ({ name, confidence }) =>
        EAST_ASIAN.test(name) &&
        (confidence > 50 || rivalFaults > 0) &&
        !decode(name).trimEnd().slice(0, -1).includes("\uFFFD"),
    )
    ?.name.toLowerCase();
}
