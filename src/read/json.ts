import { InputError } from "../errors.ts";
import { warn } from "../run.ts";
import { LIMITS, tooDeep, tooLong } from "../table/limits.ts";
import { RecordCollector } from "../table/objects.ts";
import type { Sheet } from "../table/sheet.ts";
import { quoted } from "../wording.ts";
import type { ReadOptions } from "./options.ts";

/** Reads an array of objects, or objects one after another, a record at a time. The text is already UTF-8. */
export async function readJson(name: string, text: AsyncIterable<Buffer>, options: ReadOptions): Promise<Sheet> {
  const records = new RecordCollector(name, "line");
  // The first object waits, since it may prove to be a wrapper around the records.
  let first: { value: object; line: number } | undefined;
  let count = 0;
  const splitter = new JsonSplitter(name, (value, line) => {
    if (++count === 1) first = { value, line };
    else {
      if (count === 2 && first) records.add(first.value, first.line);
      records.add(value, line);
    }
  });
  for await (const chunk of text) splitter.write(chunk.toString());
  splitter.end();

  if (count === 1 && first) {
    const wrapped = splitter.isArray ? undefined : unwrap(name, first.value, options);
    if (wrapped) {
      const inner = new RecordCollector(name, "record");
      for (const [i, record] of wrapped.entries()) inner.add(record, i + 1);
      return inner.finish();
    }
    records.add(first.value, first.line);
  }
  return records.finish();
}

/** The records of `{"data": [...]}`, or `undefined` if the lone object is itself a record. */
function unwrap(name: string, lone: object, options: ReadOptions): unknown[] | undefined {
  const isNested = (value: unknown) => typeof value === "object" && value !== null;
  const lists = Object.entries(lone).filter(([, value]) => Array.isArray(value) && value.some(isNested));
  if (lists.length === 1) {
    warn(options, `${name} is a single object, so the records were taken from its list ${quoted(lists[0][0])}.`);
    return lists[0][1];
  }
  if (lists.length === 0 && !Object.values(lone).every(isNested)) return undefined;
  throw new InputError(`${name} is a single object, not a list of records.\n${REMEDY}`);
}

const REMEDY = "Write an array of objects, or one object on each line.";

/** Parses JSON, keeping as text any number with more digits than a double holds. Python's NaN and Infinity are null. */
export function parseExactly(json: string): unknown {
  if (!/\d{16}|NaN|Infinity/.test(json)) return JSON.parse(json);
  const repair = (token: string) => {
    if (/^-?(NaN|Infinity)$/.test(token)) return "null";
    return /^-?\d{16,}(\.\d+)?$/.test(token) ? `"${token}"` : token;
  };
  return JSON.parse(json.replace(/"[^"\\]*(?:\\.[^"\\]*)*"|[\w.+-]+/g, repair));
}

function keyCount(value: unknown): number {
  if (typeof value !== "object" || value === null) return 0;
  const inner = Object.values(value);
  return inner.reduce((sum, item) => sum + keyCount(item), Array.isArray(value) ? 0 : inner.length);
}

/** Finds where each record ends, so that `JSON.parse` never sees more than one. */
class JsonSplitter {
  isArray = false;
  private arrayOpen = false;
  private pending = "";
  private depth = 0;
  private keys = 0;
  private inString = false;
  private escaped = false;
  private inRemark = false;
  private previous = "";
  private line = 1;
  private recordLine = 1;

  constructor(
    private readonly name: string,
    private readonly onRecord: (value: object, line: number) => void,
  ) {}

  write(text: string): void {
    let start = 0;
    for (let i = 0; i < text.length; i++) {
      const char = text[i];
      if (char === "\r" || char === "\n") {
        if (this.inString) throw this.invalid("has an unclosed quote", this.line);
        this.inRemark = false;
        if (char === "\r" || (text[i - 1] ?? this.previous) !== "\r") this.line++;
      } else if (this.inString) {
        this.inString = this.escaped || char !== '"';
        this.escaped = !this.escaped && char === "\\";
      } else if (this.depth === 0) {
        this.between(char);
        start = i;
      } else if (char === '"') this.inString = true;
      else if (char === ":") this.keys++;
      else if (char === "{" || char === "[") {
        if (++this.depth > LIMITS.nesting) throw tooDeep(this.name, `line ${this.recordLine}`);
      } else if ((char === "}" || char === "]") && --this.depth === 0) {
        this.emit(this.pending + text.slice(start, i + 1));
      }
    }
    this.previous = text.at(-1) ?? this.previous;
    if (this.depth > 0) this.pending += text.slice(start);
    if (this.pending.length > LIMITS.rowBytes) throw tooLong(this.name, `line ${this.recordLine}`, "row");
  }

  end(): void {
    if (this.depth > 0) throw this.invalid("has a record that never ends", this.recordLine);
    if (this.arrayOpen) throw this.invalid("is cut short", this.line);
  }

  /** Between records, comments and Markdown's fences are passed over. One that holds an object might hide a record. */
  private between(char: string): void {
    if (this.inRemark) {
      if (char === "{") throw this.invalid("has an object in a comment", this.line);
    } else if ("/#`".includes(char)) this.inRemark = true;
    else if (char === "{") {
      this.depth = 1;
      this.keys = 0;
      this.recordLine = this.line;
    } else if (char === (this.arrayOpen ? "]" : "[")) {
      this.arrayOpen = !this.arrayOpen;
      this.isArray = true;
    } else if (char > " " && char !== "," && char !== "\uFEFF") {
      throw this.invalid("has something other than an object", this.line);
    }
  }

  private emit(json: string): void {
    let value: object;
    try {
      value = parseExactly(json) as object;
    } catch {
      throw this.invalid("has a record that is not valid JSON", this.recordLine);
    }
    if (keyCount(value) < this.keys) {
      throw new InputError(`${this.name} has a key twice in the record on line ${this.recordLine}.\nRename one.`);
    }
    this.pending = "";
    this.onRecord(value, this.recordLine);
  }

  private invalid(fault: string, line: number): InputError {
    return new InputError(`${this.name} ${fault} on line ${line}.\n${REMEDY}`);
  }
}
