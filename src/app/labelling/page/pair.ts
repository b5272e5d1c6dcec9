import { differences, type Segment } from "../../../text/differences.ts";
import type { Shown } from "../protocol.ts";
import { element } from "./dom.ts";

const isEmpty = (value: string) => value.trim() === "";

function cell(value: string, segments: Segment[] = [{ text: value, differs: false }]): HTMLElement {
  if (isEmpty(value)) return element("td", { class: "empty" }, "empty");
  return element(
    "td",
    { dir: "auto" },
    ...segments.map(({ text, differs }) => (differs ? element("mark", {}, text) : text)),
  );
}

function signOf({ left, right }: Shown["fields"][number], equal: boolean, sides: Segment[][]): [string, string] {
  if (left.trim() === right.trim()) return ["=", "identical"];
  if (equal) return ["=", "the same value, written differently"];
  // Nothing is marked in 2003-09-10 against 2003-10-09, yet they must not pass for equal.
  return sides.flat().some(({ differs }) => differs) ? ["≠", "different"] : ["≈", "same words, written differently"];
}

function row(field: Shown["fields"][number], equal: boolean): HTMLElement {
  const { name, left, right } = field;
  const heading = element("th", { scope: "row" }, name);
  // A value that the other record lacks is no disagreement.
  if (isEmpty(left) || isEmpty(right)) return element("tr", {}, heading, cell(left), cell(right));
  const sides = equal ? [] : differences(left, right);
  const [sign, meaning] = signOf(field, equal, sides);
  heading.append(element("span", { class: "sign", role: "img", "aria-label": meaning }, sign));
  return element("tr", {}, heading, cell(left, sides[0]), cell(right, sides[1]));
}

/** The head and body of the table that shows a pair, one field to a row. */
export function pairTable(
  { left, right, leftSource, rightSource, fields, equal }: Shown,
  tables: string[],
): HTMLElement[] {
  const headings = [left, right].map((id, side) =>
    element(
      "th",
      { scope: "col" },
      element("b", {}, id),
      ` in ${[leftSource, rightSource][side] ?? tables[side] ?? tables[0]}`,
    ),
  );
  return [
    element("thead", {}, element("tr", {}, element("td", {}), ...headings)),
    element("tbody", {}, ...fields.map((field) => row(field, equal.includes(field.name)))),
  ];
}
