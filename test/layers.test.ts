import { readdirSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path/posix";
import { expect, it } from "vitest";
import { ROOT } from "./support/cli.ts";

/** The folders and top files of src/, in the order of the pipeline. Each may import only from those before it. */
const LAYERS =
  `errors wording suggest run options extensions stage parameters collections table read text records comparison types schema mention open
  labels store block learn features score cluster merge write model predict join train explain evaluate review audit baseline runtime read-table matcher join-tables check-result compare entities app index`.split(
    /\s+/,
  );

const files = readdirSync(join(ROOT, "src"), { recursive: true, encoding: "utf8" }).filter((file) =>
  file.endsWith(".ts"),
);

/** Imports of types and imports on demand count too. */
function importsOf(file: string): string[] {
  const found = readFileSync(join(ROOT, "src", file), "utf8").matchAll(/\b(?:from |import[ (])"(\.[^"]+\.ts)"/g);
  const others = new Set(Array.from(found, ([, path]) => join(dirname(file), path)));
  return [...others].filter((other) => files.includes(other));
}
const imports = new Map(files.map((file) => [file, importsOf(file)]));
const layerOf = (file: string) => LAYERS.indexOf(file.split(/[/.]/)[0]);

it("every file of src/ has a place in the pipeline, and imports only from there and before", () => {
  expect(files.filter((file) => layerOf(file) < 0)).toEqual([]);
  expect(imports.get("index.ts")).toContain("matcher.ts");
  const upwards = [...imports].flatMap(([file, others]) =>
    others.filter((other) => layerOf(other) > layerOf(file)).map((other) => `${file} → ${other}`),
  );
  expect(upwards).toEqual([]);
});

it("no file of src/ imports itself through others", () => {
  const cycles = [];
  const done = new Set();
  function visit(file, path) {
    if (path.includes(file)) cycles.push([...path.slice(path.indexOf(file)), file].join(" → "));
    else if (!done.has(file)) {
      for (const other of imports.get(file) ?? []) visit(other, [...path, file]);
      done.add(file);
    }
  }
  for (const file of files) visit(file, []);
  expect(cycles).toEqual([]);
});
