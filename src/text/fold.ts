/**
 * Folded text is lower case without accents, in its own script. Words are separated by one space, or by
 * one "-" where punctuation joined them. The only other mark is the "." of a decimal.
 */

const FOLDED = /^[a-z0-9]+(?:[ -][a-z0-9]+){0,40}$/;
const NOT_PLAIN = /[&\x80-\uffff]/;

const ENTITY = /&(?:#(\d{1,7})|#x([\da-f]{1,6})|([a-z]{2,8}\d{0,2}));/gi;
const ACCENTED_ENTITY = /^([a-z])(?:acute|grave|circ|uml|tilde|ring|cedil|slash|caron)$|^(ae|oe)lig$/;
const NAMED_ENTITIES = new Map([
  ...Object.entries({ amp: "&", quot: '"', apos: "'", rsquo: "'", lsquo: "'", rdquo: '"', ldquo: '"', prime: '"' }),
  ...Object.entries({ szlig: "ss", eth: "d", thorn: "th", ndash: "-", mdash: "-", shy: "", euro: "€", pound: "£" }),
  ..."nbsp ensp emsp thinsp lt gt trade reg copy deg hellip bull middot laquo raquo times plusmn sect yen cent"
    .split(" ")
    .map((name): [string, string] => [name, " "]),
]);

function decodeEntity(entity: string, decimal?: string, hex?: string, name?: string): string {
  if (name === undefined) {
    const point = decimal === undefined ? Number.parseInt(hex ?? "", 16) : Number(decimal);
    return point <= 0x10ffff ? String.fromCodePoint(point) : " ";
  }
  const lower = name.toLowerCase();
  const accented = ACCENTED_ENTITY.exec(lower);
  return accented ? (accented[1] ?? accented[2]) : (NAMED_ENTITIES.get(lower) ?? entity);
}

/** Letters and marks that decomposition leaves alone, and their plain forms. */
const PLAIN_FORMS = new Map(
  `ßss æae œoe øo łl đd ðd þth ħh ıi ςσ ىي یي کك ةه ٱا ’' ‘' ʼ' ʻ' ”" “" −- –- ‐- ٫. ٬,`
    .split(" ")
    .map((pair) => [pair[0], pair.slice(1)]),
);
const HAS_PLAIN_FORM = new RegExp(`[${[...PLAIN_FORMS.keys()].join("")}]`, "g");
/** Latin, Greek and Cyrillic accents, save those of the letters й, ў and ї; Hebrew and Arabic vowel points. */
const ACCENTS = /(?<![иу])\u0306|(?<!і)\u0308|(?![\u0306\u0308])[\u0300-\u036f]|(?=\p{M})[\u0591-\u06ed]|\u0640/gu;
const INVISIBLE = /(?!\u200b)\p{Default_Ignorable_Code_Point}/gu;
/** The digits of Arabic, Persian, the Indic scripts and Thai. */
const OTHER_DIGITS = /(?=\p{Nd})[\u0660-\u0e59]/gu;

function asciiDigit(digit: string): string {
  const code = digit.charCodeAt(0);
  return String((code > 0x900 && code < 0xe00 ? code - 6 : code) & 15);
}

function foldUnicode(text: string): string {
  return text
    .replace(/[™®©℠]/g, " ")
    .replaceAll("´", "'")
    .normalize("NFKD")
    .toLowerCase()
    .replace(INVISIBLE, "")
    .replace(ACCENTS, "")
    .normalize("NFC")
    .replace(HAS_PLAIN_FORM, (letter) => PLAIN_FORMS.get(letter) ?? letter)
    .replace(OTHER_DIGITS, asciiDigit);
}

/** Characters whose folding depends on their neighbours: marks, Hangul's parts and halves of surrogate pairs. */
const COMBINES = /[\p{M}\p{Cs}\u1100-\u11ff\u3131-\u318e\uff9e-\uffdc]/u;
const [SAME, OTHER, COMBINING] = [1, 2, 3];
const foldings = new Uint8Array(0x10000).fill(SAME, 0, 128);
const foldedForms = new Map<number, string>();

function learnFolding(code: number): number {
  const character = String.fromCharCode(code);
  const folded = foldUnicode(character);
  if (folded !== character) foldedForms.set(code, folded);
  foldings[code] = COMBINES.test(character) ? COMBINING : folded === character ? SAME : OTHER;
  return foldings[code];
}

/** Lower case, HTML entities decoded, accents gone and digits in ASCII. Punctuation stays, for parsers to read. */
export function foldLetters(text: string): string {
  if (!NOT_PLAIN.test(text)) return text.toLowerCase();
  const lower = (text.includes("&") ? text.replace(ENTITY, decodeEntity) : text).toLowerCase();
  let folded = "";
  let copied = 0;
  for (let at = 0; at < lower.length; at++) {
    const code = lower.charCodeAt(at);
    const folding = foldings[code] || learnFolding(code);
    if (folding === SAME) continue;
    if (folding === COMBINING) return foldUnicode(lower);
    folded += lower.slice(copied, at) + foldedForms.get(code);
    copied = at + 1;
  }
  return folded + lower.slice(copied);
}

const [LETTER, IDEOGRAPH, BLANK, PUNCTUATION] = [1, 2, 3, 4];
const [SPACE, APOSTROPHE, PLUS, COMMA, HYPHEN, POINT] = [..." '+,-."].map((mark) => mark.charCodeAt(0));
const classes = new Uint8Array(0x110000);

function classOf(point: number): number {
  if (classes[point] === 0) {
    const character = String.fromCodePoint(point);
    if (/[\s\p{Cc}\u200b]/u.test(character)) classes[point] = BLANK;
    else if (!/[\p{L}\p{N}\p{M}]/u.test(character)) classes[point] = PUNCTUATION;
    else classes[point] = /[\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}ー]/u.test(character) ? IDEOGRAPH : LETTER;
  }
  return classes[point];
}

const isDigit = (code: number) => code >= 48 && code <= 57;
const startsWord = (text: string, at: number) => at < text.length && classOf(text.codePointAt(at) ?? 0) <= IDEOGRAPH;

const GROUPS_THOUSANDS = /(?<=(?<![\d,])[1-9]\d{0,2}(?:,\d{3}){0,4})(?:,\d{3}){1,5}(?!,?\d)/y;
const IS_DECIMAL_COMMA = /(?<!\d,\d{1,9}),\d{1,9}(?!,?\d)/y;

function matchesAt(pattern: RegExp, text: string, at: number): boolean {
  pattern.lastIndex = at;
  return pattern.test(text);
}

const scratch = new Uint16Array(1 << 14);
const scratchBytes = Buffer.from(scratch.buffer);
const PLUS_WORD = [..."-plus"].map((letter) => letter.charCodeAt(0));

/** Turns the result of `foldLetters` into folded text. */
export function separateWords(text: string): string {
  if (FOLDED.test(text)) return text;
  const room = text.length * PLUS_WORD.length;
  const out = room <= scratch.length ? scratch : new Uint16Array(room);
  let length = 0;
  let separator = 0;
  let afterIdeograph = false;
  for (let at = 0; at < text.length; at++) {
    const code = text.charCodeAt(at);
    const point = code < 0xd800 ? code : (text.codePointAt(at) ?? 0);
    const kind = classes[point] || classOf(point);
    const touchesWord = separator === 0 && length > 0;
    if (kind <= IDEOGRAPH) {
      if (length > 0 && (separator !== 0 || afterIdeograph || kind === IDEOGRAPH)) out[length++] = separator || HYPHEN;
      out[length++] = code;
      if (point > 0xffff) out[length++] = text.charCodeAt(++at);
      separator = 0;
      afterIdeograph = kind === IDEOGRAPH;
    } else if (kind === BLANK) {
      separator = SPACE;
    } else if (!touchesWord) {
      separator ||= HYPHEN;
    } else if (code === PLUS && !startsWord(text, at + 1)) {
      for (const letter of PLUS_WORD) out[length++] = letter;
    } else if ((code === POINT || code === COMMA) && isDigit(out[length - 1]) && isDigit(text.charCodeAt(at + 1))) {
      if (code === COMMA && matchesAt(GROUPS_THOUSANDS, text, at)) continue;
      if (code === POINT || matchesAt(IS_DECIMAL_COMMA, text, at)) out[length++] = POINT;
      else separator = HYPHEN;
    } else if (code !== APOSTROPHE || isDigit(text.charCodeAt(at + 1))) {
      separator = HYPHEN;
    }
  }
  return (out === scratch ? scratchBytes : Buffer.from(out.buffer)).toString("utf16le", 0, length * 2);
}

/** Any text as folded text: "O'Néil's PS-LX350H" gives "oneils ps-lx350h". */
export function fold(text: string): string {
  return FOLDED.test(text) ? text : separateWords(foldLetters(text));
}

/** Any text as one folded word: "M2 5GP" gives "m25gp". */
export function foldToWord(text: string): string {
  return fold(text).replace(/[ .-]/g, "");
}
