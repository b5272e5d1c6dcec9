import { writeFile } from "node:fs/promises";
import { match } from "../../src/index.ts";
import { xlsxChunks } from "../../src/write/xlsx.ts";
import { customers, lazy, quiet, shopMatches, shops, truePairs, withoutEntity } from "../matcher/support.ts";

export const people = withoutEntity(customers);
export const shopResult = lazy(() => match(shops, quiet));
export const peopleResult = lazy(() => match({ left: people }, quiet));

export const sorted = ({ left, right }) => [left, right].sort().join(" ");

/** Gives the function that answers a pair as someone would who knows the true matches. */
export function answering(truth = [...shopMatches, ...truePairs(customers)]) {
  const keys = new Set(truth.map(sorted));
  return ({ left, right }) => ({ left, right, match: keys.has(sorted({ left, right })) });
}

export const pairOf = (row) => ({ left: row.left_id, right: row.right_id });

export function csvOf(rows, delimiter = ",", lineEnd = "\n") {
  const lines = [Object.keys(rows[0]), ...rows.map(Object.values)];
  return lines
    .map((cells) => cells.map((cell) => `"${String(cell).replaceAll('"', '""')}"`).join(delimiter) + lineEnd)
    .join("");
}

/** Saves sheets as the other reader of workbooks gives them. */
export function saveWorkbook(path, sheets) {
  const worksheets = sheets.map(({ sheet, data: [header, ...rows] }) => ({
    title: sheet,
    header,
    rows: rows.map((cells) => cells.map((cell) => cell ?? "")),
  }));
  return writeFile(path, xlsxChunks(path, worksheets));
}
