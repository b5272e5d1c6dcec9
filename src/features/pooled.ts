import type { RecordPair } from "../comparison/record-pair.ts";
import { COMPARING } from "../parameters.ts";
import { withinOneTypo } from "../text/distance.ts";
import { type Measure, saturate, share } from "../types/measure.ts";
import type { Behaviour, TypeDefinition } from "../types/type.ts";

/** The ways in which one short field can part two records that are otherwise the same. */
const VARIANTS = ["year", "amount", "quantity", "number", "code", "word"] as const;
const [YEAR, AMOUNT, QUANTITY, NUMBER, CODE, WORD] = VARIANTS.keys();

const isYear = (number: number) => Number.isInteger(number) && number >= 1800 && number <= 2100;

/** How the unequal values in focus differ, or -1 if it could be a matter of writing. */
function variantOf({ a, b, records, valueA, valueB }: RecordPair, kind: TypeDefinition["kind"], similarity: number) {
  if (kind === "number") {
    if (isYear(records.numbers[valueA]) && isYear(records.numbers[valueB])) return YEAR;
    return similarity >= COMPARING.afterTypo ? -1 : a.loneUnits & b.loneUnits ? QUANTITY : AMOUNT;
  }
  if (Math.max(a.count, b.count) > COMPARING.variantWords) return -1;
  if (a.loneUnits & b.loneUnits) return QUANTITY;
  if (a.loneCodes > 0 && b.loneCodes > 0) return CODE;
  if (a.loneNumbers > 0 && b.loneNumbers > 0) return NUMBER;
  return similarity === 0 ? WORD : -1;
}

/** Sums over the fields that both records have. Weights are the values' rarities, from 0 to 1. */
export class FieldSums {
  fields = 0;
  weight = 0;
  agreeing = 0;
  differing = 0;
  equalWeight = 0;
  equalFields = 0;
  differentFields = 0;
  worst = 0;
  /** By how many entities share a value (one, few, many), the weight of the equal values, and how many differ. */
  readonly equalBy = [0, 0, 0];
  readonly differentBy = [0, 0, 0];
  /** Among the values of which an entity has one. */
  singleDifferent = 0;
  /** The weight of the rarest such value that is equal, and the likeness of the least alike name, or NaN for none. */
  singleEqual = 0;
  names = Number.NaN;
  /** Among amounts. */
  amountsEqual = 0;
  amountsApart = 0;
  /** For each of `VARIANTS`, 1 if a field differs in that way; and the weight of all such fields, and what agrees in them. */
  readonly variants = VARIANTS.map(() => 0);
  variantWeight = 0;
  variantAgreeing = 0;

  /** Adds the field in focus. */
  add(pair: RecordPair, kind: TypeDefinition["kind"], behaviour: Behaviour, isTitle: boolean): void {
    const { sharedBy, onePerEntity, tellsVariants } = behaviour;
    const weight = pair.lesserRarity();
    const similarity = pair.equal ? 1 : similarityOf(pair, kind);
    const sharing = sharedBy === "one" ? 0 : sharedBy === "few" ? 1 : 2;
    this.fields++;
    this.weight += weight;
    this.agreeing += weight * similarity * similarity;
    this.differing += weight * (1 - similarity) ** 2;
    this.worst = Math.max(this.worst, weight * (1 - similarity));
    if (pair.equal) {
      this.equalFields++;
      this.equalWeight += weight;
      this.equalBy[sharing] += weight;
      if (onePerEntity && sharedBy !== "many") this.singleEqual = Math.max(this.singleEqual, weight);
    } else if (similarity < COMPARING.unlikeValues) {
      this.differentFields++;
      this.differentBy[sharing]++;
      if (onePerEntity) this.singleDifferent++;
    }
    if (kind === "name" && !(this.names < similarity)) this.names = similarity;
    const variant = tellsVariants && !isTitle && !pair.equal ? variantOf(pair, kind, similarity) : -1;
    if (variant >= 0) {
      this.variants[variant] = 1;
      this.variantWeight += weight;
      this.variantAgreeing += weight * similarity * similarity;
    }
    if (kind !== "number") return;
    if (pair.equal) this.amountsEqual += weight;
    else this.amountsApart += 1 - similarity;
  }
}

function similarityOf(pair: RecordPair, kind: TypeDefinition["kind"]): number {
  const { a, b, chars, fromA, toA, fromB, toB } = pair;
  const foundA = share(a.foundWeight, a.weight);
  const foundB = share(b.foundWeight, b.weight);
  if (kind === "words" || kind === "name") return (foundA + foundB) / 2;

  const x = pair.records.numbers[pair.valueA];
  const y = pair.records.numbers[pair.valueB];
  // Amounts a tenth apart, and dates a week apart, keep about half.
  if (kind === "number") return Math.max(0, 1 - Math.abs(x - y) / Math.max(Math.abs(x), Math.abs(y))) ** 6 || 0;
  if (toA - fromA > 4 && withinOneTypo(chars, fromA, toA, fromB, toB)) return COMPARING.afterTypo;
  return kind === "date" ? 1 / (1 + Math.abs(x - y) / 7) || 0 : Math.min(foundA, foundB);
}

const SHARED_BY = [
  ["one", "one entity has"],
  ["few", "few entities share"],
  ["many", "many entities share"],
];

type Pooled = Pick<Measure, "id" | "name" | "sign"> & { of: (sums: FieldSums) => number; conflict?: boolean };

/** Features of all the fields together, each counted by how rare its values are and how its type behaves. */
export const POOLED: Pooled[] = [
  {
    id: "fields.compared",
    sign: 0,
    name: "fields that both have",
    of: (sums) => saturate(Math.max(0, sums.fields - 1) / 2),
  },
  { id: "fields.agreeing-share", name: "share of fields that agree", of: (sums) => share(sums.agreeing, sums.weight) },
  {
    id: "fields.differing-share",
    sign: -1,
    name: "share of fields that differ",
    of: (sums) => share(sums.differing, sums.weight),
  },
  { id: "fields.agreeing", name: "rare values that agree", of: (sums) => saturate(sums.agreeing / 2) },
  { id: "fields.differing", sign: -1, name: "rare values that differ", of: (sums) => saturate(sums.differing / 2) },
  { id: "fields.equal", name: "rare values that are equal", of: (sums) => saturate(sums.equalWeight / 2) },
  { id: "fields.equal-share", name: "share of equal fields", of: (sums) => share(sums.equalFields, sums.fields) },
  { id: "fields.different", sign: -1, name: "different fields", of: (sums) => saturate(sums.differentFields / 2) },
  { id: "fields.worst", sign: -1, name: "the most different field", of: (sums) => sums.worst },
  {
    id: "fields.single-different",
    sign: -1,
    name: "another value, where an entity has one",
    of: (sums) => saturate(sums.singleDifferent),
  },
  {
    id: "fields.identified",
    name: "same name, and same value of which an entity has one",
    // Together they outweigh all that changes, such as an address, which neither does alone.
    of: (sums) => (sums.singleDifferent === 0 && sums.names > COMPARING.afterTypo ? sums.singleEqual * sums.names : 0),
  },
  { id: "fields.amounts-equal", name: "rare amounts are equal", of: (sums) => saturate(sums.amountsEqual) },
  { id: "fields.amounts-apart", sign: -1, name: "amounts are apart", of: (sums) => saturate(sums.amountsApart) },
  ...VARIANTS.map((variant, i) => ({
    id: `fields.other-${variant}`,
    name: `alike but for another ${variant}`,
    // In records that differ all over, one more difference says little.
    of: (sums: FieldSums) =>
      sums.variants[i] * Math.min(1, share(sums.agreeing - sums.variantAgreeing, sums.weight - sums.variantWeight)),
    conflict: true,
  })),
  ...SHARED_BY.flatMap(([id, who], i) => [
    { id: `fields.equal-${id}`, name: `equal in what ${who}`, of: (sums: FieldSums) => saturate(sums.equalBy[i]) },
    {
      id: `fields.different-${id}`,
      sign: -1,
      name: `different in what ${who}`,
      of: (sums: FieldSums) => saturate(sums.differentBy[i]),
    },
  ]),
];
