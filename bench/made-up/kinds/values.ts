import type { Random } from "../random.ts";
import { DIGITS, inventWord, list } from "../words.ts";
import type { Country } from "./countries.ts";
import { joined, type Style } from "./style.ts";

/** A value, which writes itself anew for each row. */
export type Value = (style: Style) => string;
export type Day = [year: number, month: number, day: number];

const MONTHS = list("Jan Feb Mar Apr May Jun Jul Aug Sep Oct Nov Dec");
const ALPHABETS: Record<string, string> = { "#": DIGITS, N: "23456789", A: "ABCDEFGHJKLMNPRSTUVWXY" };
const BRAND_ENDINGS = list("a ex on ia o is tec ix um era y co");
export const NOUNS =
  list(`River Night Garden Stone Light House Winter Shadow Island Fire Road Crown Harbour Forest Storm Star
  Bridge Summer Mountain Silver Eagle Ocean Valley Moon Tower Meadow Falcon Lantern Anchor Willow Horizon Summit Cedar
  Compass Beacon Orchard Raven Mirror Desert Glacier Heron Copper Ember Thistle Canyon Fox Lion Apple Iron Rose Aurora`);

/** A pattern with # as a digit, N as a digit from 2 to 9, and A as a letter. */
export function filled(random: Random, pattern: string): string {
  // The letters of a country's prefix stay.
  return pattern.replace(/^NL|[#NA]/g, (mark) => (mark in ALPHABETS ? random.pick(ALPHABETS[mark]) : mark));
}

export const coined = (random: Random): string => inventWord(random, BRAND_ENDINGS);

export const text =
  (value: string, typos = 0.04): Value =>
  (style) =>
    style.text(value, typos);

/** One of several spellings of the same thing. */
export const spelt =
  (topic: string, options: string[]): Value =>
  (style) =>
    style.usually(topic, options);

/** A code, with or without its separators. */
export const code =
  (value: string): Value =>
  (style) => {
    const written = style.usually("code", [value, value, value.replace(/[- ]/g, ""), value.replaceAll("-", " ")]);
    return style.slips("code case", 0.06) ? written.toLowerCase() : written;
  };

/** The text with one of its last digits wrong. */
export const misdigit = (random: Random, value: string): string =>
  value.replace(new RegExp(`\\d(?=(\\D*\\d){${random.between(0, 3)}}\\D*$)`), (digit) =>
    String((Number(digit) + random.between(1, 9)) % 10),
  );

export const newDay = (random: Random, from: number, to = from): Day => [
  random.between(from, to),
  random.between(1, 12),
  random.between(1, 28),
];

export function date(country: Country, [year, month, day]: Day): Value {
  const two = (part: number) => String(part).padStart(2, "0");
  const local = (write: (part: number) => string) =>
    country.dates.replace("Y", String(year)).replace("M", write(month)).replace("D", write(day));
  const iso = `${year}-${two(month)}-${two(day)}`;
  const forms = [iso, iso, iso, local(two), local(two), local(String), `${day} ${MONTHS[month - 1]} ${year}`];
  return (style) =>
    style.always("mixed dates", [0, 0, 1]) ? style.usually("date", forms) : style.always("date", forms);
}

/** `number` is in groups, without its trunk prefix. */
export function phone({ dial, trunk }: Country, number: string, extension = ""): Value {
  const [area, ...rest] = number.split(" ");
  const bare = number.replaceAll(" ", "");
  const forms = [
    trunk + number,
    trunk + bare,
    trunk + number.replaceAll(" ", dial === "33" ? "." : "-"),
    dial === "1" ? `(${area}) ${rest.join("-")}` : `(${trunk}${area}) ${rest.join(" ")}`,
    `+${dial} ${number}`,
    `+${dial}${bare}`,
    dial === "1" ? `1-${number.replaceAll(" ", "-")}` : `00${dial} ${number}`,
    trunk ? `+${dial} (0)${number}` : trunk + number,
  ];
  return (style) => {
    const marker = style.usually("extension", [" x", " ext. ", " ext ", "x", " #", ", extension "]);
    const shown = extension && !style.slips("no extension", 0.25);
    return style.usually("phone", forms) + (shown ? marker + extension : "");
  };
}

/** A business's main line, or its second one in some rows. */
export function landlines(random: Random, country: Country, rate = 0.12): Value {
  const pattern = random.pick(country.landlines);
  const [main, second] = [0, 1].map(() => phone(country, filled(random, pattern)));
  return (style) => (style.slips("second line", rate) ? second : main)(style);
}

export const email =
  (user: string, host: string): Value =>
  (style) => {
    let mailbox = host === "gmail.com" && style.slips("dots", 0.25) ? user.replaceAll(".", "") : user;
    if (style.slips("tags", 0.05)) mailbox += `+${style.random.pick(["shop", "news", "work", "2"])}`;
    const address = `${mailbox}@${host}`;
    if (style.slips("mail capitals", 0.04)) return address.toUpperCase();
    return style.slips("mail case", 0.12) ? address.replace(/^./, (letter) => letter.toUpperCase()) : address;
  };

export const web =
  (host: string): Value =>
  (style) =>
    style.usually("scheme", ["", "www.", "https://www.", "http://www.", "https://"]) +
    host +
    style.usually("path", ["", "", "", "/", "/", "/contact", "/en/about"]);

/** The digits and their GTIN check digit. */
export function checked(digits: string): string {
  const sum = [...digits].reverse().reduce((total, digit, at) => total + Number(digit) * (at % 2 ? 1 : 3), 0);
  return digits + ((10 - (sum % 10)) % 10);
}

export const barcode =
  (gtin: string): Value =>
  (style) =>
    style.usually("barcode", [gtin, gtin, gtin.padStart(13, "0"), gtin.padStart(14, "0")]) +
    (style.slips("spreadsheet", 0.02) ? ".0" : "");

/** `digits` are the nine that ISBN-10 and ISBN-13 share. */
export function isbn(digits: string): Value {
  const check = `${DIGITS}X`[[...digits].reduce((total, digit, at) => total + Number(digit) * (at + 1), 0) % 11];
  const long = checked(`978${digits}`);
  const groups = joined("-", digits[0], digits.slice(1, 4), digits.slice(4));
  return spelt("isbn", [long, long, digits + check, `${groups}-${check}`, `978-${groups}-${long[12]}`]);
}

export const price =
  (amount: number): Value =>
  (style) => {
    const drift = style.always("prices drift", [0, 0.1, 0.3]) * (style.random.next() - 0.5);
    const written = (amount * (1 + drift)).toFixed(2);
    return style.always("price", [written, written, `$${written}`, written.replace(".", ","), `${written} EUR`]);
  };
