// Assembles the SVM's loops, so that the package needs no assembler when it runs.
import { readFileSync, writeFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import wabt from "wabt";

const pathOf = (name) => new URL(`../src/learn/${name}`, import.meta.url);

/** The module of simd.wat, in base 64. */
export async function assemble() {
  const module = (await wabt()).parseWat("simd.wat", readFileSync(pathOf("simd.wat"), "utf8"));
  module.validate();
  return Buffer.from(module.toBinary({}).buffer).toString("base64");
}

if (process.argv[1] === fileURLToPath(import.meta.url)) {
  writeFileSync(pathOf("simd.json"), `${JSON.stringify(await assemble())}\n`);
}
