/** Markup that the `html` tag made. Any plain string is text. */
export class Html {
  constructor(readonly markup: string) {}
}

export type Content = Html | string | number | false | undefined | Content[];

function markupOf(content: Content): string {
  if (content instanceof Html) return content.markup;
  if (Array.isArray(content)) return content.map(markupOf).join("");
  if (content === false || content === undefined) return "";
  return String(content)
    .replace(/[^\P{Cc}\s]|[\u202a-\u202e\u2066-\u2069]/gu, "\uFFFD")
    .replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`);
}

/** Escapes all that is put into a template, but for what this tag made itself. */
export function html(strings: TemplateStringsArray, ...contents: Content[]): Html {
  return new Html(strings.map((text, i) => text.replace(/\n\s+/g, "\n") + markupOf(contents[i])).join(""));
}

/** A table whose first column names the rows. A wide one scrolls by itself. */
export function table(header: Content[], rows: Content[][], kind: "figures" | "records" = "figures"): Html {
  const row = ([name, ...cells]: Content[]) =>
    html`<tr><th scope="row">${name}</th>${cells.map((cell) => html`<td>${cell}</td>`)}</tr>`;
  return html`<div class="scrolls"><table class="${kind}">
    <thead><tr>${header.map((name) => html`<th scope="col">${name}</th>`)}</tr></thead>
    <tbody>${rows.map(row)}</tbody></table></div>`;
}

/** Named amounts, each with a bar. */
export function bars(title: string, rows: { name: string; amount: number }[], format: (amount: number) => string) {
  const most = Math.max(...rows.map(({ amount }) => Math.abs(amount))) || 1;
  const row = ({ name, amount }: (typeof rows)[number]) => html`<tr><th scope="row">${name}</th>
    <td><span class="${amount < 0 ? "down" : "up"}" style="width:${((100 * Math.abs(amount)) / most).toFixed(1)}%"></span></td>
    <td>${format(amount)}</td></tr>`;
  return rows.length > 0 && html`<div><h3>${title}</h3><table class="bars">${rows.map(row)}</table></div>`;
}

export const columns = (...contents: Content[]) => html`<div class="columns">${contents}</div>`;
