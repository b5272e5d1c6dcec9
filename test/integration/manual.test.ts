import { spawnSync } from "node:child_process";
import { cpSync, existsSync, mkdirSync, readdirSync, readFileSync, symlinkSync } from "node:fs";
import { dirname, join } from "node:path";
import { describe, expect, it } from "vitest";
import { examplesOf } from "../manual/examples.ts";
import { CLI, ROOT, workspace } from "../support/cli.ts";

const PAGES = [
  "README.md",
  ...readdirSync(join(ROOT, "docs")).flatMap((name) => (name.endsWith(".md") ? `docs/${name}` : [])),
];
const SHELL = readFileSync(join(ROOT, "test/manual/shell.sh"), "utf8");

const textOf = (page: string) => readFileSync(join(ROOT, page), "utf8");
const spaced = (text: string) => text.replace(/\s+/g, " ").trim();
const anchorsOf = (page: string) =>
  Array.from(textOf(page).matchAll(/^#+ (.*)/gm), ([, heading]) =>
    heading
      .toLowerCase()
      .replace(/[^\w -]/g, "")
      .replaceAll(" ", "-"),
  );

/** A folder with a clone's samples, in which the package is installed. */
function readersFolder() {
  const space = workspace();
  for (const name of ["data", "configs", "models"]) cpSync(join(ROOT, name), space.path(name), { recursive: true });
  mkdirSync(space.path("node_modules"));
  symlinkSync(ROOT, space.path("node_modules/selfsame"));
  function run(code: string) {
    const env = { ...process.env, NODE: process.execPath, CLI, NODE_EXTRA_CA_CERTS: undefined };
    const { status, stdout, stderr } = spawnSync("bash", ["-c", SHELL + code], {
      cwd: space.folder,
      env,
      encoding: "utf8",
    });
    expect(status, `${code}\n${stderr}`).toBe(0);
    return stdout + stderr;
  }
  return { ...space, run };
}

describe.each(PAGES)("%s", (page) => {
  it("has examples that run, and give what it shows", () => {
    const examples = examplesOf(textOf(page));
    expect(examples.filter((example) => "code" in example)).not.toEqual([]);
    const space = readersFolder();
    try {
      for (const example of examples) {
        if (example.kind === "file") space.write(example.name, example.content);
        else if (example.kind === "rows") {
          const written = space.rows(example.name).map((row) => example.header.map((name) => row[name]));
          expect(written).toEqual(expect.arrayContaining(example.rows));
        } else {
          const isProgram = example.kind === "program";
          if (isProgram) space.write("example.mts", example.code);
          const output = space.run(
            isProgram ? `"$NODE" --import ${join(ROOT, "node_modules/tsx/dist/loader.mjs")} example.mts` : example.code,
          );
          for (const line of example.prints) expect(spaced(output)).toContain(spaced(line));
        }
      }
    } finally {
      space.run("stop");
    }
  });

  it("links only to files and headings that exist", () => {
    const broken = Array.from(textOf(page).matchAll(/\]\((?!https?:)([^)#]*)#?([^)]*)\)/g)).filter(
      ([, file, anchor]) => {
        const target = file ? join(dirname(page), file) : page;
        return !existsSync(join(ROOT, target)) || (anchor && !anchorsOf(target).includes(anchor));
      },
    );
    expect(broken.map(([link]) => link)).toEqual([]);
  });
});
