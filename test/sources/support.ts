import { readFileSync } from "node:fs";
import { parseCsv, sample } from "../support/cli.ts";

export const quiet = { onWarning() {}, threads: 1 };

const PEOPLE = [
  ["Amara", "Okonkwo", "617 735 0328", "1984-03-09"],
  ["Bertil", "Lindqvist", "415 682 9041", "1961-11-23"],
  ["Chiara", "Belladonna", "212 904 7756", "1992-07-14"],
  ["Dmitri", "Voloshin", "303 557 1289", "1975-01-30"],
  ["Esther", "Whitcombe", "504 318 6672", "1958-05-02"],
  ["Farid", "Rahimi", "206 441 9930", "1999-09-17"],
];
const mail = ([first, last]) => `${first}.${last}@example.org`.toLowerCase();

/** Made-up people in three tables, which lay them out differently and use the same ids. */
export const people = {
  crm: [0, 1, 2, 3, 0].map((n, i) => {
    const [first, last, phone, born] = PEOPLE[n];
    return { id: `${i + 1}`, customer: `${first} ${last}`, tel: phone, email: mail(PEOPLE[n]), dob: i < 4 ? born : "" };
  }),
  shop: [2, 0, 4, 1].map((n, i) => {
    const [first, last, phone] = PEOPLE[n];
    return { id: `${i + 1}`, first_name: first, last_name: last, mobile: `+1 ${phone}`, email: mail(PEOPLE[n]) };
  }),
  billing: [5, 4, 0].map((n, i) => {
    const [first, last, phone, born] = PEOPLE[n];
    return { id: `${i + 1}`, first_name: first, last_name: last, phone: phone.replaceAll(" ", "-"), birth_date: born };
  }),
};

/** The true pairs of `people`, across tables. Inside one there is only crm:1 with crm:5. */
export const ACROSS = [
  "crm:1 billing:3",
  "crm:1 shop:2",
  "crm:2 shop:4",
  "crm:3 shop:1",
  "crm:5 billing:3",
  "crm:5 shop:2",
  "shop:2 billing:3",
  "shop:3 billing:2",
];

/** Settles who is who, for tests of what is done with matches. Twelve rows are too few to learn that from. */
export const BY_PHONE = { rules: { matchIfEqual: [["tel"]] } };

export const keyOf = (pair) => `${pair.leftSource}:${pair.left} ${pair.rightSource}:${pair.right}`;
export const keyOfRow = (row) => `${row.left_source}:${row.left_id} ${row.right_source}:${row.right_id}`;

export const csvOf = (rows) =>
  [Object.keys(rows[0]), ...rows.map(Object.values)]
    .map((cells) => `${cells.map((cell) => `"${cell.replaceAll('"', '""')}"`).join()}\n`)
    .join("");

export const filesOf = (tables) =>
  Object.fromEntries(Object.entries(tables).map(([name, rows]) => [`${name}.csv`, csvOf(rows)]));

/** The first of the made-up customers, by entity, dealt out over three tables. `pairs` are all the true ones. */
export function customers(count = 240) {
  const all = parseCsv(readFileSync(sample("customers.csv"), "utf8"))
    .sort((x, y) => x.entity.localeCompare(y.entity))
    .slice(0, count);
  const names = ["north", "south", "west"];
  const placed = all.map((row, i) => ({ row, source: names[Math.floor(i * 0.8) % 3] }));
  const tables = Object.fromEntries(
    names.map((name) => [name, placed.flatMap(({ row, source }) => (source === name ? row : []))]),
  );
  const pairs = placed.flatMap((a, i) =>
    placed
      .slice(i + 1)
      .filter((b) => a.row.entity === b.row.entity)
      .map((b) => ({ leftSource: a.source, left: a.row.id, rightSource: b.source, right: b.row.id })),
  );
  return { tables, pairs };
}
