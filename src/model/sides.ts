/** A model knows the tables of its training, and an index or a join may get them in another order or in part. */
import { columnsRead, type Plan } from "../schema/field.ts";
import { spellingKey } from "../table/sheet.ts";
import type { Model } from "./model.ts";

interface Side {
  name: string;
  columns: { name: string }[];
  within: boolean;
}

function lacking(needed: string[], columns: { name: string }[]): string[] {
  const names = new Set(columns.map(({ name }) => spellingKey(name)));
  return needed.filter((name) => !names.has(spellingKey(name)));
}

export const columnsOf = ({ fields }: Plan, source: number): string[] => [
  ...new Set(fields.flatMap((field) => columnsRead(field, source))),
];

const links = ({ within }: Model) => within.length === 2 && !within.includes(true);

/** For each source, which of the model's it stands for: by columns, else by name, else by being distinct, else in order. */
export function sidesOf(model: Model, sources: readonly Side[]): number[] {
  const { plan, distinct } = model;
  if (!links(model) || sources.length > 2) return sources.map(({ name }) => plan.sources.indexOf(name));
  const misfit = ({ name, columns, within }: Side, side: number) =>
    9 * lacking(columnsOf(plan, side), columns).length +
    3 * Number(name !== plan.sources[side]) +
    Number(within === distinct[side]);
  const total = (sides: number[]) => sources.reduce((sum, source, at) => sum + misfit(source, sides[at]), 0);
  return (total([1, 0]) < total([0, 1]) ? [1, 0] : [0, 1]).slice(0, sources.length);
}
