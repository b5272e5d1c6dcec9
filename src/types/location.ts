import { foldLetters } from "../text/fold.ts";
import { numberWord } from "../text/numbers.ts";
import { textOf } from "../text/words.ts";
import { defineEvidence, NOTHING } from "./evidence/define.ts";
import type { Measure } from "./measure.ts";
import { EQUAL, MISSING } from "./measures/values.ts";
import { nearlyAll, type Profile, share } from "./profile.ts";
import type { TypeDefinition } from "./type.ts";
import { textValue, unparsedValue, type Value } from "./value.ts";
import { anyOf } from "./words/lists.ts";

const LATITUDE = anyOf("lat latitude latitud latitudine breite breitengrad breedtegraad широта");
const LONGITUDE = anyOf("lon lng long longitude longitud longitudine lange langengrad lengtegraad долгота");
const BOTH = anyOf(
  "location coordinates? coords? geo(?:point|metry)? gps position point lat_(?:lon|lng|long) koordinaten",
);

/** Degrees, with a fraction or with minutes and seconds. */
const ANGLE = `([+-]?\\d{1,3}(?:[.,]\\d{1,20})?)(?: ?°(?: ?([\\d.]{1,12})['′](?: ?([\\d.]{1,12})(?:"|''|′′))?)?)? ?([nsew])?`;
const ONE = new RegExp(`^${ANGLE}$`);
const TWO = new RegExp(`^(point ?)?[([]?${ANGLE}(?: ?[,;/] ?| )${ANGLE}[)\\]]?$`);

function degreesOf([degrees, minutes, seconds, side]: (string | undefined)[]): number {
  const size = Math.abs(Number(degrees?.replace(",", "."))) + Number(minutes ?? 0) / 60 + Number(seconds ?? 0) / 3600;
  return degrees?.startsWith("-") || side === "s" || side === "w" ? -size : size;
}

/** One angle, or a latitude and a longitude. */
function anglesOf(cell: string): number[] {
  const text = foldLetters(cell);
  const one = ONE.exec(text);
  if (one) return [degreesOf(one.slice(1))].filter((angle) => Math.abs(angle) <= 360);
  const two = TWO.exec(text);
  if (!two) return [];
  const angles = [degreesOf(two.slice(2, 6)), degreesOf(two.slice(6))];
  // Well-known text puts the longitude first.
  if (two[1] || two[5] === "e" || two[5] === "w") angles.reverse();
  return Math.abs(angles[0]) <= 90 && Math.abs(angles[1]) <= 360 ? angles : [];
}

function partOf(profile: Profile): string | undefined {
  const isLatitude = LATITUDE.test(profile.header);
  if (isLatitude === LONGITUDE.test(profile.header)) return undefined;
  if (!nearlyAll(profile, (cell) => anglesOf(cell).length === 1)) return undefined;
  return isLatitude ? "latitude" : "longitude";
}

function recognise(profile: Profile): boolean {
  if (partOf(profile)) return true;
  if (!nearlyAll(profile, (cell) => anglesOf(cell).length === 2)) return false;
  return BOTH.test(profile.header) || share(profile, /\.\d{3}.*\.\d{3}|°/) >= 0.8;
}

/** Five decimals are about a metre. */
function parse(cell: string): Value {
  const angles = anglesOf(cell);
  if (angles.length === 0) return unparsedValue(cell);
  return textValue(angles.map((angle) => numberWord(Number(angle.toFixed(5)))).join(" "));
}

type Point = [latitude: number, longitude: number];

const angleOf = (word: string) => (word.startsWith("minus") ? -Number(word.slice(5)) : Number(word));

/** Zero and zero is what software writes for a place that it could not find. */
export function pointOf(text: string): Point | undefined {
  const space = text.indexOf(" ");
  if (space < 0 || text === "0 0") return undefined;
  const point: Point = [angleOf(text.slice(0, space)), angleOf(text.slice(space + 1))];
  return Math.abs(point[0]) <= 90 && Math.abs(point[1]) <= 360 ? point : undefined;
}

const RADIAN = Math.PI / 180;
const EARTH_RADIUS = 6_371_000;

/** By the haversine formula. */
export function metresBetween(a: Point, b: Point): number {
  const north = Math.sin(((a[0] - b[0]) * RADIAN) / 2) ** 2;
  const east = Math.sin(((a[1] - b[1]) * RADIAN) / 2) ** 2 * (Math.cos(a[0] * RADIAN) * Math.cos(b[0] * RADIAN));
  return 2 * EARTH_RADIUS * Math.asin(Math.min(1, Math.sqrt(north + east)));
}

/** A half at the given distance. */
const nearness = (name: string, metres: number): Measure => ({
  id: `within-${metres}-metres`,
  name,
  classic: true,
  reads: "spelling",
  of({ chars, fromA, toA, fromB, toB }) {
    const a = pointOf(textOf(chars, fromA, toA));
    const b = pointOf(textOf(chars, fromB, toB));
    return a && b ? metres / (metres + metresBetween(a, b)) : 0;
  },
});

/** The side of a cell in metres. Places within half of it always share a key. */
const CELL = 400;

/** The four cells nearest to a point. */
function keys(text: string): string[] {
  const point = pointOf(text);
  if (!point) return [];
  const cells = (EARTH_RADIUS * RADIAN) / CELL;
  const firstRow = Math.floor(point[0] * cells - 0.5);
  return [firstRow, firstRow + 1].flatMap((row) => {
    const around = Math.max(1, Math.floor(360 * cells * Math.cos((row / cells) * RADIAN)));
    const first = Math.floor(((point[1] + 720) / 360) * around - 0.5);
    return [first, first + 1].map((column) => `cell:${row}:${column % around}`);
  });
}

/** The bands are those of a building, a block, a neighbourhood and a town. Each includes those beyond it. */
const evidence = defineEvidence({
  agreements: { within30: "within 30 m", within150: "within 150 m" },
  conflicts: { over500: "over 500 m apart", over3000: "over 3 km apart", over30000: "over 30 km apart" },
  read: (values) => pointOf(values[0].text),
  compare(a, b) {
    const metres = metresBetween(a, b);
    if (metres <= 30) return { within30: 1, within150: 1 };
    if (metres <= 150) return { within150: 1 };
    if (metres <= 500) return NOTHING;
    if (metres <= 3000) return { over500: 1 };
    return metres <= 30_000 ? { over500: 1, over3000: 1 } : { over500: 1, over3000: 1, over30000: 1 };
  },
});

/** A latitude and a longitude, from one column or from two in that order. */
export const location: TypeDefinition = {
  kind: "words",
  measures: [
    ...MISSING,
    EQUAL,
    nearness("metres apart", 30),
    nearness("streets apart", 300),
    nearness("kilometres apart", 5000),
  ],
  behaviour: () => ({ sharedBy: "few", onePerEntity: false }),
  recognise,
  partOf,
  joinedParts: ["latitude", "longitude"],
  parse,
  keys,
  evidence,
};
