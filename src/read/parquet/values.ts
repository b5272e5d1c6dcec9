/** Writes out the types that hyparquet would round, or leave as bytes or bare numbers. */
import { isUtf8 } from "node:buffer";
import type { FileMetaData, SchemaElement, SchemaTree } from "hyparquet";
import { localTime, zonesOf } from "./zones.ts";

type Convert = (value: unknown) => unknown;

/** The converter of each leaf that needs one. Turns off the library's rounding of decimals. */
export function valueConverters(schema: SchemaTree, { key_value_metadata = [] }: FileMetaData) {
  const arrowSchema = key_value_metadata.find(({ key }) => key === "ARROW:schema")?.value;
  const zones = arrowSchema ? zonesOf(arrowSchema) : undefined;
  // Impala and early Hive did not mark their text as text. Arrow and Spark do.
  const marksText = key_value_metadata.some(({ key }) => /^(ARROW:schema|org\.apache\.spark\.)/.test(key));
  const converters = new Map<SchemaElement, Convert | undefined>();
  const visit = ({ element, children, path }: SchemaTree) => {
    if (element.logical_type?.type === "VARIANT") return;
    for (const child of children) visit(child);
    const zone = path.length === 1 ? zones?.get(element.name) : undefined;
    converters.set(element, converterOf(element, zone, marksText));
  };
  visit(schema);
  return converters;
}

const TICKS_PER_SECOND = { MILLIS: 10n ** 3n, MICROS: 10n ** 6n, NANOS: 10n ** 9n };
/** Far more than any database allows. */
const MOST_DECIMALS = 1000;

function converterOf(element: SchemaElement, zone: string | undefined, marksText: boolean): Convert | undefined {
  const { type, converted_type: converted, logical_type: logical, scale = 0 } = element;
  if (type === "FLOAT") return (value) => shortestFloat(Number(value));
  if (converted === "DECIMAL") {
    if (scale > MOST_DECIMALS) throw new Error("a decimal has an impossible scale");
    element.converted_type = undefined;
    return (value) => decimalText(value, scale);
  }
  if (logical?.type === "TIME" || converted === "TIME_MILLIS" || converted === "TIME_MICROS") {
    const unit = logical?.type === "TIME" ? logical.unit : converted === "TIME_MILLIS" ? "MILLIS" : "MICROS";
    return (value) => timeOfDay(BigInt(String(value)), TICKS_PER_SECOND[unit]);
  }
  if (zone && zone !== "UTC") {
    const local = localTime(zone);
    return (value) => (value instanceof Date ? local(value) : value);
  }
  const isText = converted === "ENUM" || logical?.type === "ENUM" || logical?.type === "JSON";
  return type === "BYTE_ARRAY" && (isText || !marksText) ? textIfAny : undefined;
}

/** Bytes that stay bytes are later written in hexadecimal. */
function textIfAny(value: unknown): unknown {
  if (!(value instanceof Uint8Array) || !isUtf8(value)) return value;
  return value.some((byte) => byte < 9 || (byte > 13 && byte < 32)) ? value : Buffer.from(value).toString();
}

function timeOfDay(ticks: bigint, perSecond: bigint): string {
  const seconds = ticks / perSecond;
  const clock = [seconds / 3600n, (seconds / 60n) % 60n, seconds % 60n].map((part) => String(part).padStart(2, "0"));
  const fraction = String(perSecond + (ticks % perSecond)).slice(1);
  return clock.join(":") + `.${fraction}`.replace(/\.?0*$/, "");
}

function shortestFloat(value: number): number {
  const roundings = [6, 7, 8].map((digits) => Number(value.toPrecision(digits)));
  return roundings.find((rounded) => Math.fround(rounded) === value) ?? Number(value.toPrecision(9));
}

function decimalText(value: unknown, scale: number): string {
  const whole =
    value instanceof Uint8Array
      ? BigInt.asIntN(value.length * 8, BigInt(`0x0${Buffer.from(value).toString("hex")}`))
      : BigInt(String(value));
  const digits = String(whole < 0n ? -whole : whole).padStart(scale + 1, "0");
  return (whole < 0n ? "-" : "") + (scale > 0 ? `${digits.slice(0, -scale)}.${digits.slice(-scale)}` : digits);
}
