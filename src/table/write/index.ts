export { checkOutputs, type Listing, type Row, writeRows } from "./file.ts";
