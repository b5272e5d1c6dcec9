import { createHash } from "node:crypto";
import { readFile } from "node:fs/promises";
import { createRequire } from "node:module";
import { basename } from "node:path";
import type { Dataset } from "../../table/dataset.ts";
import { inWords } from "../../wording.ts";
import { type Content, Html, html } from "./html.ts";
import { STYLE } from "./style.ts";

export interface Section {
  id: string;
  title: string;
  body: Content;
}

export interface Tile {
  value: string;
  name: string;
  meaning: string;
}

export interface Report {
  command: string;
  dataset: Dataset;
  /** The answer in a sentence, and then how far it can be trusted. */
  answer: string;
  basis: string;
  tiles: Tile[];
  sections: (Section | false | undefined)[];
}

/** Tables go by the names of their files or sources alone, since a page gets passed on. */
export const tableNames = ({ sources, namesSources }: Dataset) =>
  sources.map(({ name, sheet }) => (namesSources ? name : basename(sheet.name)));

function titleOf(dataset: Dataset): string {
  const names = tableNames(dataset);
  if (dataset.linking) return `Linking ${names.join(" to ")}`;
  const task = names.length === 1 ? "Deduplicating" : dataset.within[0] ? "Linking and deduplicating" : "Linking";
  return `${task} ${inWords(names)}`;
}

/** One page that needs nothing else. Its policy lets it run its own script and load nothing. */
export async function documentOf({ command, dataset, answer, basis, tiles, ...report }: Report): Promise<string> {
  const script = await readFile(createRequire(import.meta.url).resolve("#dist/report-page.js"), "utf8");
  const hash = createHash("sha256").update(script).digest("base64");
  const policy = `default-src 'none'; style-src 'unsafe-inline'; img-src data:; script-src 'sha256-${hash}'`;
  const title = titleOf(dataset);
  const sections = report.sections.filter((section) => !!section);

  return html`<!doctype html>
    <html lang="en"><head><meta charset="utf-8">
    <meta name="viewport" content="width=device-width, initial-scale=1">
    <meta http-equiv="Content-Security-Policy" content="${policy}">
    <link rel="icon" href="data:,"><title>${title}</title><style>${new Html(STYLE)}</style></head>
    <body><header>
      <p class="quiet">selfsame ${command} · ${title}</p>
      <h1>${answer}</h1>
      <p class="basis">${basis}</p>
      <ul class="tiles">${tiles.map(
        ({ value, name, meaning }) => html`<li><b>${value}</b> <span>${name}</span> <small>${meaning}</small></li>`,
      )}</ul>
      <p class="quiet">This page contains sample records. Share it only with those who may see the tables.</p>
      <noscript><p>The charts need JavaScript. All the rest is here.</p></noscript>
      <nav>${sections.map(({ id, title }) => html`<a href="#${id}">${title}</a> `)}</nav>
    </header><main>
      ${sections.map(({ id, title, body }) => html`<section id="${id}"><h2>${title}</h2>${body}</section>`)}
    </main><script>${new Html(script)}</script></body></html>
  `.markup;
}
