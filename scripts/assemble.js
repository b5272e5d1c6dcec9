// Assembles the loops that are written in WebAssembly, so that the package needs no assembler when it runs.
import { readFileSync, writeFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import wabt from "wabt";

const MODULES = ["learn/simd", "app/page/search/find"];

const pathOf = (name) => new URL(`../src/${name}`, import.meta.url);

/** The module of a .wat file in src/, in base 64. */
export async function assemble(name) {
  const module = (await wabt()).parseWat(name, readFileSync(pathOf(`${name}.wat`), "utf8"));
  module.validate();
  return Buffer.from(module.toBinary({}).buffer).toString("base64");
}

if (process.argv[1] === fileURLToPath(import.meta.url)) {
  for (const name of MODULES) writeFileSync(pathOf(`${name}.json`), `${JSON.stringify(await assemble(name))}\n`);
}
