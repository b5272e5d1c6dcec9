import type { IndexedRecord } from "../../../entities/rows.ts";
import { nameKey } from "../../../table/sheet.ts";
import { differences } from "../../../text/differences.ts";
import { clipped, counted } from "../../../wording.ts";
import { type Content, type Html, html, table } from "../../report/html.ts";
import { pushesOf } from "../../report/sections/pairs.ts";
import { percent } from "../../report/wording.ts";
import { type Link, MOST_EXPLAINED, type NamedEntity } from "../operations/entities.ts";

/** More columns than this are too far to scroll. The API has them all. */
const MOST_SHOWN = 50;

const labelOf = ({ source, id }: IndexedRecord) => html`<b>${clipped(id, 80)}</b> in ${clipped(source, 40)}`;

function cellIn(record: Record<string, string>, column: string): string | undefined {
  return Object.entries(record).find(([name]) => nameKey(name) === nameKey(column))?.[1];
}

function marked(value: string | undefined, merged: string | undefined): Content {
  if (!value) return value === "" && html`<span class="empty">empty</span>`;
  const [segments] = differences(clipped(value), merged || value);
  return html`<bdi>${segments.map(({ text, differs }) => (differs ? html`<mark>${text}</mark>` : text))}</bdi>`;
}

function sideBySide({ merged, records, aligned }: NamedEntity): Html {
  const shown = aligned.slice(0, MOST_SHOWN);
  const columns = new Map(shown.flatMap(Object.keys).map((column) => [nameKey(column), column]));
  const hasSeveral = records.length > 1;
  const rows = [...columns.values()].map((column): Content[] => {
    const chosen = cellIn(merged, column);
    const cells = shown.map((record) => marked(cellIn(record, column), chosen));
    return [clipped(column, 80), ...(hasSeveral ? [marked(chosen, chosen)] : []), ...cells];
  });
  return table(
    ["column", ...(hasSeveral ? [html`<b>merged</b>`] : []), ...records.slice(0, MOST_SHOWN).map(labelOf)],
    rows,
    "records",
  );
}

function reasonOf({ status, pairScore, threshold }: Link): string {
  if (status === "labelled") return "A verdict says that they match.";
  if (status === "ruled") return "A rule of the config joins them.";
  if (status === "identical") return "They are the same in every field that is compared.";
  if (status === "no-candidate") return "They were never compared: other records join them.";
  const scores = `They score ${percent(pairScore)} today, and the threshold is ${percent(threshold)}.`;
  return pairScore >= threshold ? scores : `${scores} They were joined as parts of two groups, or by earlier counts.`;
}

const linkCard = (link: Link) => html`<article class="pair">
  <p>${labelOf(link.records[0])} and ${labelOf(link.records[1])}. ${reasonOf(link)}</p>
  <details class="why"><summary>What the model sees</summary>${pushesOf({ ...link, score: link.pairScore })}</details></article>`;

/** An entity's records side by side, and why they were joined. */
export function entityView(entity: NamedEntity, links: Link[], asked: string): Html {
  const { id, name, records } = entity;
  const firstOnly = (most: number) =>
    records.length > most && html`<p class="hint">These are the first ${most} records.</p>`;
  return html`<h1 tabindex="-1" dir="auto">${name}</h1>
    <p class="hint">Entity ${id}, of ${counted(records.length, "record")}.
    ${id !== Number(asked) && `Entity ${asked} was merged into it.`}
    ${records.length > 1 && html`<mark>Marked</mark> words are not in the merged record.`}</p>
    ${sideBySide(entity)}${firstOnly(MOST_SHOWN)}
    ${links.length > 0 && html`<h2>Why they were joined</h2>${firstOnly(MOST_EXPLAINED)}${links.map(linkCard)}`}`;
}
