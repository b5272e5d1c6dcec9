/** Makes delimited text on all threads, some megabytes at a time, so that a slow reader holds little up. */
import { type Runner, stage } from "../stage.ts";
import { type Section, sectionWriter } from "./copied-rows.ts";
import { DelimitedWriter, safeEndOf } from "./delimited.ts";

interface TextFormat {
  delimiter: string;
  rawCells: boolean;
}

export const writeSection = stage("writeSection", (job: TextFormat & { section: Section; first: number }) => {
  const writer = new DelimitedWriter(job.delimiter, job.rawCells);
  const write = sectionWriter(writer, job.section);
  return (from, to): Uint8Array => {
    for (let row = job.first + from; row < job.first + to; row++) write(row);
    return writer.take();
  };
});

const BYTES_AT_ONCE = 1 << 24;
const SAMPLED_ROWS = 1000;

function bytesPerRow({ numbers, columns }: Section): number {
  let bytes = 0;
  for (const { codes, starts } of columns.filter((column) => column !== undefined)) {
    for (let i = 0; i < SAMPLED_ROWS && codes.length > 0; i++) {
      const code = codes[Math.floor((i * numbers.length) / SAMPLED_ROWS)];
      bytes += starts[code + 1] - starts[code];
    }
  }
  return 8 + columns.length + bytes / SAMPLED_ROWS;
}

/** The same text as `delimitedChunks` gives. `doing` is what progress calls it. */
export async function* sectionChunks(
  header: string[],
  sections: Section[],
  format: TextFormat,
  runner: Runner,
  doing: string,
) {
  const writer = new DelimitedWriter(format.delimiter, format.rawCells);
  writer.row(header);
  yield writer.take();
  const part = { after: 0, of: sections.reduce((sum, { numbers }) => sum + numbers.length, 0) };
  for (const given of sections) {
    const section = { ...given, columns: given.columns.map((each) => each && { ...each, safeEnd: safeEndOf(each) }) };
    const bytes = bytesPerRow(section);
    for (let first = 0; first < section.numbers.length; ) {
      const items = Math.min(Math.ceil(BYTES_AT_ONCE / bytes), section.numbers.length - first);
      yield* await runner.map(writeSection, { ...format, section, first }, { doing, items, micros: bytes / 100, part });
      first += items;
      part.after += items;
    }
  }
}
