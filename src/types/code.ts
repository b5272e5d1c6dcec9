import { foldToWord } from "../text/fold.ts";
import { isSeparator } from "../text/words.ts";
import { type Alternative, alternativesOf, defineEvidence, firstFound } from "./evidence/define.ts";
import { AS_CODE } from "./measures/index.ts";
import { type ByteParser, DECLINED, FOLDED_BYTES, startsMadeUp } from "./parsing/bytes.ts";
import { commonest, NEARLY_ALL, nearlyAll, type Profile, share } from "./profile.ts";
import type { Format, TypeDefinition } from "./type.ts";
import { MISSING, textValue, type Value } from "./value.ts";
import { anyOf } from "./words/lists.ts";

const HEADER = /\b(?:id|code|zip|zipcode|postcode|postal|plz|sku|ean|upc|gtin|isbn|issn|mpn|ssn|iban|serial|ref)\b/;
/** The number that a maker gives a product. A shop's own, such as an SKU, differs between shops. */
const PRODUCT_HEADER = anyOf(`(?:part|model|mfr|mfg)_(?:no|nr|num|number|code) mpn ^model[elo]?$ herstellernummer
  teilenummer modellnummer`);
const MEASURE_HEADER = /\b(?:year|count|total|length|duration|size|weight|height|salary|income|population)\b/;
const CODE = /^(?=.*\d)[\p{L}\d][\p{L}\d./_#-]{1,39}(?: (?=.*\d)[\p{L}\d-]{1,6}){0,4}$/u;
const SHORT_CHUNKS = /^\S+$|^\S{1,5}(?: \S{1,4}){1,4}$/;
const NUMBER = /^[\d.,]+$|^\d{1,3}(?: \d{3})+(?:[.,]\d+)?$/;
const YEAR = /^(?:1[5-9]|20)\d\d$/;

/** Digits name a thing, and do not measure it, when they are padded or long or all of one width. */
function hasNamingDigits(profile: Profile): boolean {
  if (MEASURE_HEADER.test(profile.header) || nearlyAll(profile, YEAR)) return false;
  const [, sameWidth] = commonest(profile, (cell) => (/^\d{4,}$/.test(cell) ? String(cell.length) : undefined));
  return sameWidth >= NEARLY_ALL || share(profile, /^0\d{3,}$|^\d{10,}$/) >= 0.05;
}

/** A long number as a spreadsheet shows it, with most of its digits lost. */
const ROUNDED = /^\d(?:[.,]\d{1,9})?e\+\d\d$/i;

export const isCode = (cell: string): boolean => CODE.test(cell) || ROUNDED.test(cell);

/** An event's number is typed with or without its prefix, and the zeros before it or after its year. */
const PREFIXED = /^\D*(\d[\d ./_-]*)$/;
const PADDING = /\.0$|(?<!\d)0+(?=\d)|(?<=^20[1-3]\d(?=\d{3}))0+/g;

function parse(cell: string, { part }: Format): Value {
  if (ROUNDED.test(cell)) return MISSING;
  if (part === "product") return textValue(cell.split(/[,;] /).map(foldToWord).filter(Boolean).join(" "));
  const number = part === "event" && PREFIXED.exec(cell)?.[1];
  if (number) return textValue(foldToWord(number.replace(PADDING, "")));
  // Shorter numbers, such as "2.0", may be versions.
  return textValue(foldToWord(cell.endsWith(".0") && /^\d{3,}\.0$/.test(cell) ? cell.slice(0, -2) : cell));
}

export const parseCodeBytes: ByteParser = (bytes, from, to, out, at) => {
  let end = at;
  for (let i = from; i < to; i++) {
    if (FOLDED_BYTES[bytes[i]] !== 0) out[end++] = FOLDED_BYTES[bytes[i]];
    else if (!isSeparator(bytes[i])) return DECLINED;
  }
  return end - at < 3 || startsMadeUp(out, at) ? DECLINED : end;
};

function recognise(profile: Profile): boolean {
  if (PRODUCT_HEADER.test(profile.header) && share(profile, (cell) => isCode(cell.split(/[,;] /)[0])) >= 0.8)
    return true;
  if (HEADER.test(profile.header)) return share(profile, isCode) >= 0.8;
  if (nearlyAll(profile, /^\d+$/)) return hasNamingDigits(profile);
  return share(profile, NUMBER) < 0.5 && nearlyAll(profile, (cell) => SHORT_CHUNKS.test(cell) && CODE.test(cell));
}

/** A code, such as a part number, read as one word. */
export const code: TypeDefinition = {
  kind: "exact",
  measures: AS_CODE,
  behaviour: () => ({ sharedBy: "few", onePerEntity: false, tellsVariants: true }),
  recognise,
  parse,
  parseBytes: ({ part }) => (part === "event" || part === "product" ? undefined : parseCodeBytes),
  parts: ["event", "product"],
  partOf: ({ header }) => (PRODUCT_HEADER.test(header) ? "product" : undefined),
  evidence: defineEvidence({
    agreements: {
      same: "same number of the event",
      rare: "the event's number is rare",
      samePart: "same part number",
      longerPart: "one part number is within the other",
    },
    // The next number is one character away, so no typo is allowed for.
    conflicts: { other: "another number of the event", otherPart: "another part number" },
    graded: ["rare"],
    read: (values) =>
      values.flatMap((value) =>
        value.part
          ? alternativesOf([value]).map(({ field, text, rarity }) => ({ field, text, rarity, part: value.part }))
          : [],
      ),
    compare: firstFound(
      ["other", "same", "samePart", "longerPart", "otherPart"],
      (a: Alternative & { part?: string }, b) => {
        if (a.field !== b.field || a.part !== b.part) return false;
        if (a.part === "event") return a.text === b.text ? "same" : "other";
        return a.text === b.text
          ? "samePart"
          : a.text.includes(b.text) || b.text.includes(a.text)
            ? "longerPart"
            : "otherPart";
      },
    ),
  }),
  damaged: ROUNDED,
  placeholder: /^(?:0{3,}|9{5,}|x{3,}|123456789)$/,
};
