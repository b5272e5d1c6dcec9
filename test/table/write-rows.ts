import { writeOutputs } from "../../src/write/index.ts";

export const writeRows = (path = "-", header, rows, options = {}) =>
  writeOutputs([{ path, table: { header, rows, size: 0 } }], options);
