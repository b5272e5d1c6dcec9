/** Reads lengths of time and times of day, in lower case, as seconds. What is neither gives NaN. */

const NUMBER = String.raw`(\d{1,6}(?:[.,]\d{1,6})?)`;
const unit = (names: string) => `(?:${NUMBER} ?(?:${names})[., ]{0,2})?`;
const WITH_UNITS = new RegExp(
  `^(?:pt)?${unit("h|hrs?|hours?|std|stunden?|heures?|horas?|or[ae]|uur|ч")}` +
    `${unit("m|mn|min[a-z]{0,5}|['′]|мин")}${unit(`s|se[ckg][a-z]{0,6}|["″]|сек`)}$`,
);
const WITH_COLONS = /^(?:(\d{1,3}):)?(\d{1,3}):([0-5]\d(?:[.,]\d{1,6})?)(?: ?min)?$/;
/** Metres, feet and inches are written like this too. */
const LENGTH = /^[\d., ]+(?:m|['′"″])$/;
const CLOCK = /^([01]?\d|2[0-3])(?:[:.h]([0-5]\d)?(?::([0-5]\d)(?:[.,]\d+)?)?)? ?(?:([ap])\.?m\.?|uhr|h)?$/;

const toNumber = (digits = "0") => Number(digits.replace(",", "."));

/** Of "3:48", "1:02:03", "3m48s", "228 s" or "pt3m48s". */
export function parseDuration(text: string): number {
  const found = WITH_COLONS.exec(text) ?? (/\d/.test(text) && !LENGTH.test(text) ? WITH_UNITS.exec(text) : null);
  return found ? 3600 * toNumber(found[1]) + 60 * toNumber(found[2]) + toNumber(found[3]) : Number.NaN;
}

/** A bare number has no unit, so its size must tell: 228000 is in milliseconds, 3.8 in minutes and 228 in seconds. */
export function bareDuration(number: number): number {
  if (number >= 20_000) return number / 1000;
  return number < 30 && !Number.isInteger(number) ? number * 60 : number;
}

/** Of "14:30", "2:30 pm" or "14h30", since midnight. */
export function parseClock(text: string): number {
  const found = CLOCK.exec(text);
  if (!found) return Number.NaN;
  const hours = found[4] ? (Number(found[1]) % 12) + (found[4] === "p" ? 12 : 0) : Number(found[1]);
  return 3600 * hours + 60 * toNumber(found[2]) + toNumber(found[3]);
}

/** The time that follows a date, as it was written: a zone is not applied, since the other table may name none. */
export function clockIn(text: string): number {
  return parseClock(/(?<=[t ])\d\d?:\d\d(?::\d\d)?(?: ?[ap]m)?/.exec(text)?.[0] ?? "");
}
