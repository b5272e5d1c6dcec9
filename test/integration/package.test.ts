import { execFileSync } from "node:child_process";
import { cpSync, existsSync, mkdirSync, mkdtempSync, readdirSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { afterAll, beforeAll, describe, expect, it } from "vitest";
import { startService } from "../../bench/service/service.ts";
import { ROOT, sample } from "../support/cli.ts";

const PROGRAM = `
import { Matcher, readLabels, readTable } from "selfsame";

const [a, b, known] = process.argv.slice(2);
const [left, right] = [await readTable(a), await readTable(b)];
const labels = await readLabels(known);
const matcher = await Matcher.train({ left, right, labels });
const { matches } = await matcher.predict({ left: [...left], right, labels });
// @ts-expect-error A score is a number, which shows that the types are not all \`any\`.
const score: string = matches[0].score;
console.log(matches.length, typeof score);
`;

// What npm tells its own scripts would point the inner npm at this checkout.
const env = Object.fromEntries(
  Object.entries(process.env).filter(([name]) => !/^npm_(package|lifecycle|config_local)/.test(name)),
);
const run = (cwd, command, ...words) => execFileSync(command, words, { cwd, env, encoding: "utf8", stdio: "pipe" });

let scratch: string;
let clone: string;

/** Commits the working tree, as it stands, to a repository of its own. */
beforeAll(() => {
  scratch = mkdtempSync(join(tmpdir(), "selfsame-package-"));
  clone = join(scratch, "clone");
  const files = run(ROOT, "git", "ls-files", "-z", "--cached", "--others", "--exclude-standard").split("\0");
  for (const file of files) if (file && existsSync(join(ROOT, file))) cpSync(join(ROOT, file), join(clone, file));
  run(clone, "git", "init");
  run(clone, "git", "add", ".");
  run(clone, "git", "-c", "user.name=test", "-c", "user.email=test@example.com", "commit", "-m", "Snapshot");
});

afterAll(() => rmSync(scratch, { recursive: true, force: true }));

async function expectToWork(name, source) {
  const app = join(scratch, name);
  mkdirSync(app);
  writeFileSync(join(app, "package.json"), '{ "type": "module", "private": true }');
  writeFileSync(join(app, "main.ts"), PROGRAM);
  run(app, "npm", "install", "--no-audit", "--no-fund", "--prefer-offline", source);
  expect(existsSync(join(app, "node_modules/onnxruntime-web"))).toBe(false);

  const [a, b, labels] = ["shop-a.csv", "shop-b.csv", "labels.csv"].map(sample);
  const { matches } = JSON.parse(run(app, "node_modules/.bin/selfsame", "match", a, b, "--labels", labels, "--json"));
  expect(matches).toBeGreaterThan(200);

  const types = ["--types", "node", "--typeRoots", join(ROOT, "node_modules/@types")];
  run(
    app,
    join(ROOT, "node_modules/.bin/tsc"),
    "main.ts",
    "--strict",
    "--module",
    "nodenext",
    "--target",
    "es2022",
    ...types,
  );
  expect(run(app, process.execPath, "main.js", a, b, labels)).toBe(`${matches} number\n`);

  const cli = join(app, "node_modules/.bin/selfsame");
  writeFileSync(join(app, "new.csv"), "id,name,born\nnew,Margaret Okafor,2 April 1961\n");
  run(app, cli, "index", "add", "contacts.db", sample("contacts.csv"));
  expect(run(app, cli, "lookup", "contacts.db", "new.csv")).toMatch(/^new,.*contacts,[13],/m);
  const service = await startService(join(app, "contacts.db"), [], "", cli);
  const found = await service.call("/lookup", { body: { records: [{ name: "Margaret Okafor", born: "1961-04-02" }] } });
  const page = await service.call("/");
  expect(await service.stop()).toBe(0);
  expect(JSON.parse(found.text).results[0].candidates[0].record.born).toMatch(/1961/);
  expect(page.text).toContain("<script");
}

describe("the package", () => {
  it("runs its demo in a fresh clone, with nothing run before", () => {
    expect(run(clone, "npm", "run", "demo")).toMatch(/left_id,right_id,score.*matcher.*cosine threshold/s);
    expect(run(clone, "git", "status", "--porcelain")).toBe("");
  });

  it("works as a command and as a typed import when installed from a git URL", async () => {
    await expectToWork("from-git", `git+${pathToFileURL(clone)}`);
  });

  it("works the same when installed from npm pack", async () => {
    run(clone, process.execPath, "scripts/ready.js");
    run(clone, "npm", "pack", "--pack-destination", scratch);
    await expectToWork(
      "from-tarball",
      join(
        scratch,
        readdirSync(scratch).find((name) => name.endsWith(".tgz")),
      ),
    );
  });
});
