import { type DecimalMark, numberWord, parseNumber } from "./numbers.ts";

/** A unit of measure. */
export interface Unit {
  symbol: string;
  /** Units of one dimension convert into each other. */
  dimension: string;
  /** How many of the dimension's base unit it holds. */
  size: number;
  /** The symbol of the unit that folded text writes it in. */
  writtenAs: string;
}

export interface Quantity {
  amount: number;
  unit: Unit;
}

/** By dimension: symbol, size, the unit it is written in, and other spellings. */
const TABLE: Record<string, [string, number, string, string?][]> = {
  storage: [
    ["kb", 1e-6, "gb", "ko|kib|kilobyte|kilobytes|кб"],
    ["mb", 1e-3, "gb", "mo|mib|mbyte|megabyte|megabytes|мб"],
    ["gb", 1, "gb", "go|gib|gbyte|gigabyte|gigabytes|гб"],
    ["tb", 1e3, "gb", "to|tib|tbyte|terabyte|terabytes|тб"],
  ],
  transfer: [
    ["mbs", 1, "mbs", "mb/s|mb/sec|mo/s|mbyte/s|мб/с"],
    ["gbs", 1e3, "gbs", "gb/s|gb/sec|go/s"],
    ["mbps", 0.125, "mbps", "mbit/s"],
    ["gbps", 125, "gbps", "gbit/s"],
  ],
  frequency: [
    ["hz", 1e-9, "hz", "hertz"],
    ["khz", 1e-6, "hz"],
    ["mhz", 1e-3, "ghz", "megahertz|мгц"],
    ["ghz", 1, "ghz", "gigahertz|ггц"],
  ],
  mass: [
    ["mg", 1e-6, "mg", "milligram|milligrams|мг"],
    ["g", 1e-3, "kg", "gram|grams|gramm|grammes"],
    ["kg", 1, "kg", "kgs|kilo|kilos|kilogram|kilograms|кг"],
    ["oz", 0.028349523125, "kg", "ounce|ounces"],
    ["lb", 0.45359237, "kg", "lbs|pound|pounds"],
  ],
  length: [
    ["mm", 1, "mm", "millimeter|millimeters|millimetre|millimetres|мм"],
    ["cm", 10, "mm", "centimeter|centimeters|centimetre|centimetres|см"],
    ["m", 1e3, "mm", "meter|meters|metre|metres"],
    ["km", 1e6, "km", "kilometer|kilometers|kilometre|kilometres|км"],
    ["in", 25.4, "in", `inch|inches|zoll|pouce|pouces|pollici|pulgadas|"|''|′′`],
    ["ft", 304.8, "ft", "foot|feet"],
  ],
  volume: [
    ["ml", 1, "ml", "milliliter|milliliters|millilitre|millilitres|мл"],
    ["cl", 10, "ml"],
    ["l", 1e3, "ml", "ltr|liter|liters|litre|litres"],
    ["floz", 29.5735295625, "ml", "fl oz|fl. oz|fl.oz"],
  ],
  power: [
    ["w", 1, "watt"],
    ["watt", 1, "watt", "watts"],
    ["kw", 1e3, "watt", "kilowatt|kilowatts"],
  ],
  charge: [["mah", 1, "mah"]],
  resolution: [["mp", 1, "mp", "megapixel|megapixels|mpix"]],
  rotation: [["rpm", 1, "rpm"]],
};

const UNITS = new Map(
  Object.entries(TABLE).flatMap(([dimension, units]) =>
    units.flatMap(([symbol, size, writtenAs, spellings]) => {
      const unit: Unit = { symbol, dimension, size, writtenAs };
      return [symbol, ...(spellings?.split("|") ?? [])].map((spelling) => [spelling, unit] as const);
    }),
  ),
);

/** The symbols of all known units. */
export const UNIT_SYMBOLS: readonly string[] = [...new Set([...UNITS.values()].map((unit) => unit.symbol))];

/** The suffixes that quantities have in folded text. */
export const UNIT_WORDS: readonly string[] = [...new Set([...UNITS.values()].map((unit) => unit.writtenAs))];

/** Every way to write a unit, in lower case. */
export const UNIT_SPELLINGS: readonly string[] = [...UNITS.keys()];

export function findUnit(spelling: string): Unit | undefined {
  return UNITS.get(spelling) ?? UNITS.get(spelling.trim().toLowerCase());
}

/** The amount in another unit of its dimension. Between systems, only three significant digits mean anything. */
export function convert({ amount, unit }: Quantity, target: Unit): number {
  if (unit.size === target.size) return amount;
  const ratio = unit.size / target.size;
  // 4096 MB is how 4 GB of memory is written.
  if (unit.dimension === "storage" && ratio === 1e-3 && amount % 1024 === 0) return amount / 1024;
  const metric = Math.abs(Math.log10(ratio) - Math.round(Math.log10(ratio))) < 1e-9;
  return Number((amount * ratio).toPrecision(metric ? 12 : 3));
}

/** A quantity as one word of folded text: 1 TB gives "1000gb". */
export function quantityWord(quantity: Quantity): string {
  const written = UNITS.get(quantity.unit.writtenAs) ?? quantity.unit;
  return numberWord(convert(quantity, written)) + written.symbol;
}

const WHOLE_QUANTITY = /^([+-]?[\d.,][\d., ]{0,30}?)[ -]?([^\d\s.,-].{0,14}?)\.?$/;

/** Reads text in lower case that is one quantity and nothing else. */
export function parseQuantity(text: string, decimal: DecimalMark): Quantity | undefined {
  const found = WHOLE_QUANTITY.exec(text);
  const unit = found && UNITS.get(found[2]);
  const amount = found ? parseNumber(found[1], decimal) : Number.NaN;
  return unit && !Number.isNaN(amount) ? { amount, unit } : undefined;
}
