import { foldLetters } from "../text/fold.ts";
import { parseNumber } from "../text/numbers.ts";
import { defineEvidence, NOTHING } from "./evidence/define.ts";
import { AS_NUMBER } from "./measures/index.ts";
import { numberValue } from "./number.ts";
import { nearlyAll, type Profile, share } from "./profile.ts";
import { DEFAULT_FORMAT, type Format, type TypeDefinition } from "./type.ts";
import type { Value } from "./value.ts";

const HEADER =
  /\b(?:prices?|costs?|amount|fee|msrp|salary|revenue|preis|prix|precio|prezzo|preco|prijs|betrag|montant|importe|importo|bedrag)\b/;
const NAMES =
  "usd|eur|euros?|gbp|chf|jpy|cny|rmb|inr|cad|aud|nzd|sek|nok|dkk|pln|czk|huf|brl|mxn|rub|zar|kr|zl|kc|rs|руб|元|円";
const SIGN = `(?:(?:us|ca?|au?|nz|hk|r)? ?\\p{Sc}|(?:${NAMES})\\.?)`;
const CURRENCY = new RegExp(`^(-?)${SIGN} ?| ?${SIGN}$`, "gu");
const DIGITS = "\\d{1,12}(?:[.,]\\d{1,3}){0,5}";
const PRICE_IN_TEXT = new RegExp(
  `\\p{Sc} ?${DIGITS}|(?<![\\p{L}\\d.,])${DIGITS} ?(?:\\p{Sc}|(?:${NAMES})(?!\\p{L}))`,
  "u",
);

const PLAIN_PRICE = /^[$€£]?\d{1,12}(?:\.\d\d?)?$/;

function parse(cell: string, { decimal }: Format): Value {
  if (PLAIN_PRICE.test(cell)) return numberValue(cell, Number(/^\d/.test(cell) ? cell : cell.slice(1)));
  const bare = foldLetters(cell).replace(CURRENCY, "$1");
  // Accounts put a debt in brackets, and shops write a round price as "12,-".
  const amount = /[)-]$/.test(bare) ? bare.replace(/^\(\p{Sc}?(.*)\)$/u, "-$1").replace(/[.,]--?$/, "") : bare;
  return numberValue(cell, parseNumber(amount, decimal));
}

function recognise(profile: Profile): boolean {
  if (!nearlyAll(profile, (cell) => !parse(cell, DEFAULT_FORMAT).unparsed)) return false;
  return HEADER.test(profile.header) || share(profile, (cell) => foldLetters(cell).search(CURRENCY) >= 0) >= 0.1;
}

const evidence = defineEvidence({
  agreements: { same: "same amount", rare: "the same amount is rare", near: "amounts within a tenth" },
  conflicts: {
    far: "one amount is over one and a half times the other",
    otherPaid: "another amount was paid",
    otherBooked: "another amount was booked",
    usual: "the same amount is paid again and again",
  },
  graded: ["rare"],
  read: (values) => values.find(({ part }) => part) ?? values.find(({ number }) => !Number.isNaN(number)),
  compare(a, b) {
    if (a.field !== b.field || a.part !== b.part) return NOTHING;
    // One ledger's debit is the other's credit, but within a ledger it is a refund.
    if (a.part === "event" && a.number * b.number < 0) return { otherPaid: 1 };
    const ratio = Math.min(Math.abs(a.number), Math.abs(b.number)) / Math.max(Math.abs(a.number), Math.abs(b.number));
    const paidAgain = Math.max(a.count, b.count) > (a.number === b.number ? 2 : 1);
    if (ratio === 1)
      return { same: 1, near: 1, rare: Math.min(a.rarity, b.rarity), ...(a.part && paidAgain && { usual: 1 }) };
    // A fee may change what is booked.
    if (a.part && ratio < 1)
      return a.part === "event" ? { otherPaid: 1 } : { otherBooked: 1, ...(ratio >= 0.9 && { near: 1 }) };
    if (ratio >= 0.9) return { near: 1 };
    return ratio < 2 / 3 ? { far: 1 } : NOTHING;
  },
});

/** An amount of money. Currencies are dropped, not converted. */
export const money: TypeDefinition = {
  kind: "number",
  measures: AS_NUMBER,
  behaviour: () => ({ sharedBy: "many", onePerEntity: false }),
  recognise,
  parts: ["event", "booked"],
  parse,
  find: (text) => PRICE_IN_TEXT.exec(foldLetters(text))?.[0],
  placeholder: /^0$/,
  evidence,
};
