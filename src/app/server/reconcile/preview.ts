import { clipped, counted } from "../../../wording.ts";
import { Html, html } from "../../report/html.ts";
import { STYLE } from "../../report/style.ts";
import type { NamedEntity } from "../operations/entities.ts";

const COMPACT =
  "body { padding: .6rem .8rem } h1 { margin: 0; font-size: 1.1rem } th { width: 35%; color: var(--quiet) }";

/** An entity's merged record, as a page that fits OpenRefine's frame. */
export function preview({ id, name, merged, records }: NamedEntity): Html {
  const rows = Object.entries(merged)
    .filter(([, value]) => value !== "")
    .map(
      ([column, value]) =>
        html`<tr><th scope="row">${clipped(column, 80)}</th><td dir="auto">${clipped(value)}</td></tr>`,
    );
  return html`<!doctype html><html lang="en"><meta charset="utf-8"><title>${name}</title>
    <style>${new Html(STYLE + COMPACT)}</style>
    <h1 dir="auto">${name}</h1><p class="quiet">Entity ${id}, of ${counted(records.length, "record")}</p>
    <table class="records">${rows}</table></html>`;
}
