// The floor for any job on a file: stream it through csv-parse and keep nothing.
import { createReadStream } from "node:fs";
import { parse } from "csv-parse";

createReadStream(process.argv[2]).pipe(parse()).resume();
