import { contrast, type Segment } from "../../../text/differences.ts";
import type { Shown } from "../protocol.ts";
import { element } from "./dom.ts";

function cell(value: string, segments: Segment[]): HTMLElement {
  if (value.trim() === "") return element("td", { class: "empty" }, "empty");
  return element(
    "td",
    { dir: "auto" },
    ...segments.map(({ text, differs }) => (differs ? element("mark", {}, text) : text)),
  );
}

function row({ name, left, right }: Shown["fields"][number], equal: boolean): HTMLElement {
  const heading = element("th", { scope: "row" }, name);
  const { sign, meaning, sides } = contrast(left, right, equal);
  if (sign) heading.append(element("span", { class: "sign", role: "img", "aria-label": meaning }, sign));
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
