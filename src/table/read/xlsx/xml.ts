import { StringDecoder } from "node:string_decoder";
import { LIMITS, tooLong } from "../../limits.ts";

/** Hears each tag without its namespace, with the text that follows it. `<c/>` is heard as `c`, then `/c`. */
export type TagListener = (tag: string, attributes: string, text: string) => void;

/** A start or end tag and the text after it, which may hold CDATA. */
const TAG = /^(\/?)(?:[\w.-]+:)?([\w.-]+)([^"'>]*(?:(?:"[^"]*"|'[^']*')[^"'>]*)*)>/;
const ENTITIES = new Map(Object.entries({ lt: "<", gt: ">", amp: "&", quot: '"', apos: "'" }));

/** Scans the plain XML that workbooks are made of. It defines no entities and fetches nothing. */
export async function scanXml(name: string, chunks: AsyncIterable<Buffer>, listen: TagListener): Promise<void> {
  const decoder = new StringDecoder();
  let pending = "";
  for await (const chunk of chunks) {
    const pieces = withoutCdata(pending + decoder.write(chunk));
    const tags = pieces.done.split("<");
    pending = `<${tags.pop()}${pieces.open}`;
    if (pending.length > LIMITS.cellBytes) throw tooLong(name, "one of its sheets", "cell");
    for (const piece of tags) hear(piece, listen);
  }
  hear(pending.slice(1), listen);
}

/** Rewrites CDATA sections as escaped text, and sets aside one that is still open. */
function withoutCdata(xml: string): { done: string; open: string } {
  let done = "";
  for (let at = 0; ; ) {
    const start = xml.indexOf("<![CDATA[", at);
    if (start < 0) return withoutCutOpening(done + xml.slice(at));
    const end = xml.indexOf("]]>", start);
    done += xml.slice(at, start);
    if (end < 0) return { done, open: xml.slice(start) };
    done += xml
      .slice(start + 9, end)
      .replaceAll("&", "&amp;")
      .replaceAll("<", "&lt;");
    at = end + 3;
  }
}

function withoutCutOpening(xml: string): { done: string; open: string } {
  const last = xml.lastIndexOf("<");
  const cut = last >= 0 && "<![CDATA[".startsWith(xml.slice(last)) ? last : xml.length;
  return { done: xml.slice(0, cut), open: xml.slice(cut) };
}

function hear(piece: string, listen: TagListener): void {
  const found = TAG.exec(piece);
  if (!found) return;
  const [whole, slash, tag, attributes] = found;
  const empty = attributes.endsWith("/");
  listen(slash + tag, attributes, empty ? "" : unescaped(piece.slice(whole.length)));
  if (empty) listen(`/${tag}`, "", "");
}

function unescaped(text: string): string {
  if (!text.includes("&")) return text;
  return text.replace(/&(#x?)?(\w+);/g, (whole, numeric, body) =>
    numeric ? String.fromCodePoint(Number.parseInt(body, numeric === "#" ? 10 : 16)) : (ENTITIES.get(body) ?? whole),
  );
}

const patterns = new Map<string, RegExp>();

export function attribute(attributes: string, name: string): string | undefined {
  const pattern = patterns.get(name) ?? new RegExp(`[\\s:]${name}\\s*=\\s*(?:"([^"]*)"|'([^']*)')`);
  patterns.set(name, pattern);
  const found = pattern.exec(attributes);
  return found ? unescaped(found[1] ?? found[2]) : undefined;
}
