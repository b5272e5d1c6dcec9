import { COMPARING } from "../parameters.ts";
import { type CountedRecords, rarity, rarityOf } from "../records/counts.ts";
import { NO_VALUE } from "../records/records.ts";
import type { Plan } from "../schema/field.ts";
import type { FieldType } from "../types/index.ts";

const NAMING_TYPES: FieldType[] = ["text", "name", "organisation"];
/** Records are in no meaningful order within a source, so this many, evenly spaced, are a fair sample. */
const SAMPLED = 2000;

/** The fields of text that could name a record, from the likeliest: those whose values are rare, short and usually there. */
export function rankTitles(records: CountedRecords, { fields }: Plan, first = 0): string[] {
  const { size, fieldCount, cells, wordStarts, counts } = records;
  const rarest = rarity(1, counts.population);
  const merits = fields.map(({ name, type, part }, field) => {
    if (!NAMING_TYPES.includes(type) || (part !== undefined && part !== "title")) return { name, merit: 0 };
    let [filled, rarities, words] = [0, 0, 0];
    for (let record = first; record < size; record += Math.ceil((size - first) / SAMPLED)) {
      const value = cells[record * fieldCount + field];
      if (value === NO_VALUE) continue;
      filled++;
      rarities += rarityOf(records, counts.values[value]) / rarest;
      words += wordStarts[value + 1] - wordStarts[value];
    }
    const length = words / filled;
    const brevity = Math.min(1, COMPARING.titleWords / length, (length + 2) / 5);
    return { name, merit: (rarities / filled) ** 2 * Math.sqrt(filled * brevity) || 0 };
  });
  const best = Math.max(...merits.map(({ merit }) => merit));
  const likely = merits.filter(({ merit }) => merit > best / 2);
  return likely.sort((x, y) => y.merit - x.merit).map(({ name }) => name);
}
