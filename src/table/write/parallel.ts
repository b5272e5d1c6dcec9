/** Makes delimited text on all threads, some megabytes at a time, so that a slow reader holds little up. */
import { type Runner, stage } from "../../stage.ts";
import { type Block, blockWriter } from "./copied-rows.ts";
import { DelimitedWriter, safeEndOf } from "./delimited.ts";

interface Dialect {
  delimiter: string;
  rawCells: boolean;
}

export const writeBlock = stage("writeBlock", (job: Dialect & { block: Block; first: number }) => {
  const writer = new DelimitedWriter(job.delimiter, job.rawCells);
  const write = blockWriter(writer, job.block);
  return (from, to): Uint8Array => {
    for (let row = job.first + from; row < job.first + to; row++) write(row);
    return writer.take();
  };
});

const BYTES_AT_ONCE = 1 << 24;
const SAMPLED_ROWS = 1000;

function bytesPerRow({ numbers, columns }: Block): number {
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
export async function* blockChunks(header: string[], blocks: Block[], dialect: Dialect, runner: Runner, doing: string) {
  const writer = new DelimitedWriter(dialect.delimiter, dialect.rawCells);
  writer.row(header);
  yield writer.take();
  const part = { after: 0, of: blocks.reduce((sum, { numbers }) => sum + numbers.length, 0) };
  for (const given of blocks) {
    const block = { ...given, columns: given.columns.map((each) => each && { ...each, safeEnd: safeEndOf(each) }) };
    const bytes = bytesPerRow(block);
    for (let first = 0; first < block.numbers.length; ) {
      const items = Math.min(Math.ceil(BYTES_AT_ONCE / bytes), block.numbers.length - first);
      yield* await runner.map(writeBlock, { ...dialect, block, first }, { doing, items, micros: bytes / 100, part });
      first += items;
      part.after += items;
    }
  }
}
