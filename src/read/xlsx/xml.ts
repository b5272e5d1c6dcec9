import { TextDecoder } from "node:util";
import { Parser } from "htmlparser2";
import { LIMITS, tooLong } from "../../table/limits.ts";

export type Attributes = Partial<Record<string, string>>;

/** Hears tags without their namespace. `<c/>` opens and closes. */
export interface XmlListener {
  open(tag: string, attributes: Attributes): void;
  /** `text` is what stands between the tag and the one before it. */
  close?(tag: string, text: string): void;
}

/** Scans the XML that workbooks are made of, in UTF-8 or UTF-16. It defines no entities and fetches nothing. */
export async function scanXml(name: string, chunks: AsyncIterable<Buffer>, listener: XmlListener): Promise<void> {
  let text = "";
  let depth = 0;
  let sinceTag = 0;
  const parser = new Parser(
    {
      onopentag(tag, attributes) {
        if (++depth > LIMITS.nesting) throw new Error("its XML nests too deeply");
        text = "";
        sinceTag = 0;
        listener.open(localName(tag), attributes);
      },
      ontext(more) {
        text += more;
      },
      onclosetag(tag) {
        depth--;
        listener.close?.(localName(tag), text);
        text = "";
      },
    },
    { xmlMode: true },
  );
  let decoder: TextDecoder | undefined;
  for await (const chunk of chunks) {
    decoder ??= new TextDecoder(encodingOf(chunk));
    if (sinceTag > LIMITS.cellBytes) throw tooLong(name, "one of its sheets", "cell");
    sinceTag += chunk.length;
    parser.write(decoder.decode(chunk, { stream: true }));
  }
  // Ending the parser would close, without a word, whatever is still open.
  if (depth > 0) throw new Error("a part of it ends early");
}

function encodingOf([first, second]: Buffer): string {
  if (first === 0xff || second === 0) return "utf-16le";
  return first === 0xfe || first === 0 ? "utf-16be" : "utf-8";
}

export function localName(name: string): string {
  return name.slice(name.indexOf(":") + 1);
}
