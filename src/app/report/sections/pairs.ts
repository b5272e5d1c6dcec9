import { basename } from "node:path";
import { logOddsOf } from "../../../cluster/scores.ts";
import type { Explanation } from "../../../explain/explanation.ts";
import { pairNames } from "../../../explain/steps.ts";
import type { Dataset } from "../../../table/dataset.ts";
import { contrast, type Segment } from "../../../text/differences.ts";
import { clipped, shellWord } from "../../../wording.ts";
import { type Content, type Html, html } from "../html.ts";
import { chanceOf, type Explained, type Line, signed, waterfallOf } from "../waterfall.ts";

/** Two records and the decision on them. */
export interface Card
  extends Pick<Explanation, "pair" | "sources" | "fields" | "findings" | "summary" | "match" | "reason"> {
  /** The command that calls the pair up, to answer it. */
  command?: string;
  waterfall?: Html;
  /** What to say in place of "Matched." or "Not matched." */
  heading?: string;
}

const SHOWN_AT_ONCE = 2;
const MOST_PUSHES = 8;
const MOST_CHARS = 240;
/** Of a very wide table, only the first fields with a value are shown. */
const MOST_FIELDS = 40;

function startOf(segments: Segment[]): Segment[] {
  let room = MOST_CHARS;
  return segments.flatMap(({ text, differs }) => {
    const start = room < 0 ? [] : { text: clipped(text, room), differs };
    room -= text.length;
    return start;
  });
}

function sides({ pair, sources, fields, findings }: Card): Html {
  const cell = (segments: Segment[]) =>
    segments.every(({ text }) => text === "")
      ? html`<td class="quiet">missing</td>`
      : html`<td dir="auto">${segments.map(({ text, differs }) => (differs ? html`<mark>${text}</mark>` : text))}</td>`;
  const filled = fields.flatMap(({ written, normalised }, at) => {
    const values = [0, 1].map((side) => clipped(written[side] || normalised[side], 10 * MOST_CHARS));
    return values.join("") === "" ? [] : { ...findings[at], values };
  });
  const rows = filled.slice(0, MOST_FIELDS).map(({ heading, agreement, values }) => {
    const marked = contrast(values[0], values[1], ["same", "one"].includes(agreement)).sides;
    return html`<tr><th scope="row">${clipped(heading, 80)}</th>${marked.map(startOf).map(cell)}</tr>`;
  });
  return html`<table class="sides"><thead><tr><th scope="row">id</th>
    ${pair.map((id, at) => html`<th scope="col">${clipped(id, 80)}${sources && html` <small>${clipped(sources[at], 40)}</small>`}</th>`)}</tr></thead><tbody>${rows}</tbody></table>
    ${filled.length > MOST_FIELDS && html`<p class="quiet">and ${filled.length - MOST_FIELDS} more fields</p>`}`;
}

interface Scale {
  threshold: number;
  /** The name of the running total, and how to write it. */
  name: string;
  format: (total: number) => string;
  key: string;
}

export function waterfall(lines: Line[], { threshold, name, format, key }: Scale): Html {
  const totals = [threshold, ...lines.flatMap(({ from, to }) => [from ?? to, to])];
  const [least, most] = [Math.min(...totals), Math.max(...totals)];
  const span = (amount: number) => ((94 * amount) / (most - least || 1)).toFixed(1);
  const left = (total: number) => `left:calc(3% + ${span(total - least)}%)`;
  const row = ({ name, detail, from, to }: Line) => {
    const bar =
      from === undefined
        ? html`<span class="dot" style="${left(to)}"></span>`
        : html`<span class="${to < from ? "down" : "up"}"
            style="${left(Math.min(from, to))};width:${span(Math.abs(to - from))}%"></span>`;
    return html`<div class="${from === undefined ? "total" : "push"}">
      <span>${clipped(name, 80)}<small>${clipped(detail)}</small></span>
      <span class="track"><span class="cut" style="${left(threshold)}"></span>${bar}</span>
      <span>${from !== undefined && signed(to - from)}</span><span>${format(to)}</span></div>`;
  };
  return html`<p class="quiet">${key}</p><div class="waterfall">
    <div class="quiet"><span></span><span></span><span>push</span><span>${name}</span></div>${lines.map(row)}</div>`;
}

function pushesOf(explanation: Explained): Html {
  const key =
    "Read from the top. Solid bars push right, towards a match, and striped ones push left. " +
    "The dashed line is the threshold. Pushes are in log-odds, so they add up.";
  const scale = { threshold: logOddsOf(explanation.threshold), name: "chance", format: chanceOf, key };
  return waterfall(waterfallOf(explanation, MOST_PUSHES), scale);
}

export function cardOf(explanation: Explanation, { sources, within }: Dataset): Card {
  const tables = sources.map(({ sheet }) => basename(sheet.name));
  const flags = sources.length > 1 && within[0] ? ["--within"] : [];
  const words = [...tables, ...flags, "--labels", "answers.csv", "--pair", ...pairNames(explanation)];
  return {
    ...explanation,
    waterfall: pushesOf(explanation),
    command: `selfsame label ${words.map(shellWord).join(" ")}`,
  };
}

const card = (shown: Card) => html`<article class="pair">
  <p><b>${shown.heading ?? (shown.match ? "Matched." : "Not matched.")}</b> ${clipped(shown.summary, 600)} ${clipped(shown.reason, 600)}</p>${sides(shown)}
  ${shown.command && html`<p class="quiet">To answer it yourself: <code>${clipped(shown.command, 600)}</code></p>`}
  ${shown.waterfall && html`<details class="why"><summary>Why?</summary>${shown.waterfall}</details>`}</article>`;

/** A list of pairs under a heading. All but the first few are folded away. */
export function pairList(title: string, meaning: string, cards: Card[]): Content {
  const rest = cards.slice(SHOWN_AT_ONCE);
  return html`<h3>${title}</h3><p class="quiet">${cards.length > 0 ? meaning : "There are none."}</p>
    ${cards.slice(0, SHOWN_AT_ONCE).map(card)}
    ${rest.length > 0 && html`<details class="more"><summary>${rest.length} more</summary>${rest.map(card)}</details>`}`;
}

export const MARKS = html`<p>Words that only one of the two records has are <mark>marked</mark>.</p>`;

export function mistakesSection(falseMatches: Card[], misses: Card[]) {
  const body = [
    MARKS,
    pairList("False matches", "Matched, though the labels say no. The surest come first.", falseMatches),
    pairList("Misses", "Not matched, though the labels say yes. The least alike come first.", misses),
  ];
  return { id: "mistakes", title: "The worst mistakes", body };
}

/** Where the results follow the labels, they have no mistakes, and these are the model's own. */
export function overruledSection(falseMatches: Card[], misses: Card[]) {
  const leftOut = falseMatches.map((card) => ({ ...card, heading: "A match to the model." }));
  const putIn = misses.map((card) => ({ ...card, heading: "No match to the model." }));
  const body = [
    html`<p>The results that were written have no mistakes by the labels. The model alone would differ on pairs like these.</p>`,
    MARKS,
    pairList("Left out", "Not in the results: the model would match them, but the labels say no.", leftOut),
    pairList("Put in", "In the results: the model would miss them, but the labels say yes.", putIn),
  ];
  return { id: "overruled", title: "Where the labels overruled the model", body };
}

export function doubtsSection(above: Card[], below: Card[]) {
  const body = [
    MARKS,
    pairList("Only just matched", "If these are wrong, raise the threshold.", above),
    below.length > 0 && pairList("Nearly matched", "If these are true matches, lower the threshold.", below),
  ];
  return { id: "doubts", title: "The least certain decisions", body };
}
