import { execFileSync } from "node:child_process";
import { chmodSync, existsSync, mkdirSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { afterEach, expect, test, vi } from "vitest";
import { sample, workspace } from "../support/cli.ts";
import { jobIn } from "./stand-in.ts";

const SHOPS = [sample("shop-a.csv"), sample("shop-b.csv")];
const ON_SPARK = ["--model", "model.json", "--engine", "spark"];

afterEach(() => void vi.unstubAllEnvs());

let trained: string;

function withModel() {
  const here = workspace();
  if (trained) here.write("model.json", trained);
  else here.ok("train", ...SHOPS, "--labels", sample("labels.csv"), "--out", "model.json");
  trained = here.read("model.json");
  return here;
}

test.for([
  [["a.csv"], "Name a new one with --out"],
  [["-", "--out", "o"], "cannot read standard input"],
  [["a.xlsx", "--out", "o"], "reads CSV and Parquet"],
  [["a.csv", "--out", "o", "--labels", "l.csv"], "cannot serve --labels"],
  [["a.csv", "--out", "o", "--merged", "m.csv"], "cannot serve --merged"],
  [["a.csv", "--out", "o", "--report", "r.html"], "cannot serve --report"],
  [["a.csv", "--out", "o", "--cardinality", "one-to-one"], "Cardinality is about two tables"],
])("%j is refused before Spark is looked for", ([words, message]) => {
  const { status, stderr } = workspace().run("predict", ...words, ...ON_SPARK);
  expect(stderr).toContain(message);
  expect(status).toBe(2);
});

test("a model that needs a program's own function is refused", () => {
  const here = withModel();
  const model = JSON.parse(here.read("model.json"));
  model.plan.fields[0].tokenizer = "mine";
  here.write("model.json", JSON.stringify(model));
  const { status, stderr } = here.run("predict", ...SHOPS, ...ON_SPARK, "--out", "o");
  expect(stderr).toContain('needs your own tokenizer "mine"');
  expect(status).toBe(2);
});

test("a sentence encoder is refused only where the model gives it weight", () => {
  const here = withModel();
  const model = JSON.parse(here.read("model.json"));
  model.plan.fields.find(({ type }) => type === "text").encoder = "some/encoder";
  model.encoders = [{ name: "some/encoder", hash: "0".repeat(64) }];
  here.write("model.json", JSON.stringify(model));
  here.ok("predict", ...SHOPS, ...ON_SPARK, "--out", "o", "--print-command");
  const { name } = model.plan.fields.find(({ encoder }) => encoder);
  model.pair.features.find(({ field, flag }) => field === name && !flag).id = "sentence-cosine";
  here.write("model.json", JSON.stringify(model));
  const { status, stderr } = here.run("predict", ...SHOPS, ...ON_SPARK, "--out", "o");
  expect(stderr).toContain("which the Spark engine cannot run");
  expect(status).toBe(2);
});

test("a model at a path that Spark would split is refused", () => {
  const here = withModel();
  here.write("a,b.json", here.read("model.json"));
  const { status, stderr } = here.run("predict", ...SHOPS, ...ON_SPARK, "--model", "a,b.json", "--out", "o");
  expect(stderr).toContain('whose path has "," in it');
  expect(status).toBe(2);
});

test("a missing spark-submit, and then a missing Java, is named", () => {
  const here = withModel();
  vi.stubEnv("SPARK_HOME", here.folder);
  vi.stubEnv("JAVA_HOME", here.folder);
  const attempt = () => here.run("predict", ...SHOPS, ...ON_SPARK, "--out", "o");
  expect(attempt()).toMatchObject({ status: 2, stderr: expect.stringContaining("needs spark-submit") });
  mkdirSync(here.path("bin"));
  here.write("bin/spark-submit", "");
  expect(attempt()).toMatchObject({ status: 2, stderr: expect.stringContaining("needs Java") });
});

test("the printed call gives spark-submit the options, the shipped files and the paths word for word", () => {
  const here = withModel();
  here.write("spark-submit", '#!/bin/sh\nprintf "%s\\0" "$@"\n');
  chmodSync(here.path("spark-submit"), 0o755);
  const table = "it's $HOME; `a b`.csv";
  const options = ["--executor-memory 2g", "--files extra.txt", "--conf=a=b c"].flatMap((o) => ["--spark-option", o]);
  const { stdout } = here.ok(
    "predict",
    table,
    ...ON_SPARK,
    "--out",
    "o",
    "--master",
    "yarn",
    ...options,
    "--print-command",
  );
  const words = execFileSync("sh", ["-c", `./${stdout}`], { cwd: here.folder, encoding: "utf8" }).split("\0");
  const [files, driver, job] = words.slice(-4);
  expect(words.join("|")).toMatch(/^--master\|yarn\|.*--executor-memory\|2g\|--conf\|a=b c\|--py-files\|/);
  const [worker, model, extra] = files.split(",");
  expect([fileURLToPath(worker), fileURLToPath(model), driver].filter(existsSync)).toHaveLength(3);
  expect(extra).toBe("extra.txt");
  expect(jobIn(job).sources).toEqual([{ path: table }]);
});
