/** Records side by side. */
import type { Segment } from "../../../table/listing.ts";
import type { Question, RecordTable, ShownRecord } from "../protocol.ts";
import { type Child, element, hint } from "./dom.ts";

/** A value of up to this many characters stays on one line, so that a date or a phone number is not parted. */
const SHORT = 20;
/** A longer one gets a wide column. */
const LONG = 60;
/** From this width of the window, a cluster that is too wide scrolls, since its records are best compared in rows. */
const LAPTOP_PIXELS = 900;

/** An address is one long word, which may break after its signs and nowhere else. */
export const breakable = (text: string): Child =>
  text.split(/(?<=[@/_])/).map((piece, at) => [at > 0 && element("wbr", {}), piece]);

/** One value, which keeps its own direction of writing whatever stands around it. */
export const isolated = (text: string, pieces = breakable(text)): Child =>
  element("bdi", text.length <= SHORT ? { class: "short" } : {}, pieces);

export const recordLabel = ({ id, source }: ShownRecord): Child => [
  element("b", { dir: "auto" }, id),
  source !== undefined && element("small", {}, ` in ${source}`),
];

function cell(segments: Segment[] | null, label: string): HTMLElement {
  const text = segments?.map((segment) => segment.text).join("") ?? "";
  if (text.trim() === "")
    return element("td", { class: segments ? "empty" : "absent", "data-label": label }, segments !== null && "empty");
  const pieces = segments?.map(({ text, differs }) =>
    differs ? element("mark", {}, breakable(text)) : breakable(text),
  );
  return element("td", { "data-label": label, class: text.length > LONG ? "long" : "" }, isolated(text, pieces));
}

const table = (kind: string, head: Child[], rows: HTMLElement[]) =>
  element(
    "table",
    { class: `records ${kind}` },
    element(
      "thead",
      {},
      element(
        "tr",
        {},
        element("td", {}),
        head.map((name) => element("th", { scope: "col" }, name)),
      ),
    ),
    element("tbody", {}, rows),
  );

/** Two records, with a row for each field. */
export function pairTable({ table: { headings, records }, signs }: Question): Child {
  const rows = headings.map((name, at) => {
    const { sign, meaning } = signs[at];
    const signed = sign && element("span", { class: "sign", role: "img", "aria-label": meaning }, sign);
    const cells = records.map(({ cells, address }) => cell(cells[at], address));
    return element("tr", {}, element("th", { scope: "row" }, breakable(name), signed), cells);
  });
  return [
    table("pair", records.map(recordLabel), rows),
    hint(element("mark", {}, "Marked"), " words are on one side only. ≈ means the same words, written differently."),
  ];
}

export interface Line {
  label: Child;
  cells: RecordTable["records"][number]["cells"];
  kind?: string;
}

/** Any number of records, with a row for each. */
export function clusterTable(headings: string[], lines: Line[]): Child {
  const rows = lines.map(({ label, cells, kind = "" }) =>
    element(
      "tr",
      { class: kind },
      element("th", { scope: "row" }, label),
      cells.map((segments, at) => cell(segments, headings[at])),
    ),
  );
  return element("div", { class: "scrolls" }, table("cluster", headings.map(breakable), rows));
}

/** A table that is too wide for the window with its words whole is stacked instead. */
export function fitTables(): void {
  for (const node of document.querySelectorAll<HTMLElement>(".records")) {
    const scrolls = node.matches(".cluster") && innerWidth >= LAPTOP_PIXELS;
    node.classList.remove("stacked");
    node.classList.toggle("stacked", !scrolls && node.offsetWidth > (node.parentElement?.clientWidth ?? 0));
  }
}
