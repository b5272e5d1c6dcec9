import { writeOutputs } from "../../src/table/write/index.ts";

export const writeRows = (path = "-", header, rows, options = {}) =>
  writeOutputs([{ path, table: { header, rows, size: 0 } }], options);
