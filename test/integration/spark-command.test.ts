import { execFileSync } from "node:child_process";
import { chmodSync, existsSync, mkdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { afterEach, expect, test, vi } from "vitest";
import { Matcher } from "../../src/index.ts";
import { sparkSubmitCall } from "../../src/runtime/spark/programs.ts";
import { jobIn } from "../spark/stand-in.ts";
import { ROOT, sample, workspace } from "../support/cli.ts";

const SHOPS = [sample("shop-a.csv"), sample("shop-b.csv")];
const ON_SPARK = ["--model", "model.json", "--engine", "spark"];

afterEach(() => void vi.unstubAllEnvs());

const withModel = () =>
  workspace({ "model.json": readFileSync(join(ROOT, "test/fixtures/format-1/shops.model.json")) });

/** The model in today's format. */
async function modelIn(here) {
  return (await Matcher.load(here.path("model.json"))).toJSON();
}

test.for([
  [["a.csv"], "Name a new one with --out"],
  [["-", "--out", "o"], "cannot read standard input"],
  [["a.xlsx", "--out", "o"], "reads CSV and Parquet"],
  [["a.csv", "--out", "o", "--labels", "-"], "cannot read standard input"],
  [["a.csv", "--out", "o", "--merged", "m.csv"], "writes merged records to a folder"],
  [["a.csv", "--out", "o", "--report", "r.html"], "cannot serve --report"],
  [["a.csv", "--out", "o", "--cardinality", "one-to-one"], "Cardinality is about two tables"],
])("%j is refused before Spark is looked for", ([words, message]) => {
  const { status, stderr } = workspace().run("predict", ...words, ...ON_SPARK);
  expect(stderr).toContain(message);
  expect(status).toBe(2);
});

test("a model that needs a program's own function is refused", async () => {
  const here = withModel();
  const model = await modelIn(here);
  model.plan.fields[0].tokenizer = "mine";
  here.write("model.json", JSON.stringify(model));
  const { status, stderr } = here.run("predict", ...SHOPS, ...ON_SPARK, "--out", "o");
  expect(stderr).toContain('needs your own tokenizer "mine"');
  expect(status).toBe(2);
});

test("a sentence encoder is refused only where the model gives it weight", async () => {
  const here = withModel();
  const model = await modelIn(here);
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
  expect(jobIn(job).sources).toMatchObject([{ path: table }]);
  // YARN deletes "}}" from arguments, and expands what stands after "{{".
  expect(job).toMatch(/^\w[\w-]+$/);
});

/** Has Spark's place taken by a script, which notes each call and ends with 0. */
function withFakeSpark(script: string) {
  const here = withModel();
  mkdirSync(here.path("bin"));
  here.write("bin/java", "");
  here.write("bin/spark-submit", `#!/bin/sh\necho "$@" >> calls\n${script}\n`);
  chmodSync(here.path("bin/spark-submit"), 0o755);
  vi.stubEnv("SPARK_HOME", here.folder);
  vi.stubEnv("JAVA_HOME", here.folder);
  const inCluster = ["--out", "o", "--json", "--spark-option", "--deploy-mode cluster"];
  const run = (...more) => here.run("predict", ...SHOPS, ...ON_SPARK, ...inCluster, ...more);
  return { run, calls: () => here.read("calls").trim().split("\n") };
}

test("a spark-submit that ends with 0 is no success unless the job wrote that it was", () => {
  expect(withFakeSpark("").run()).toMatchObject({
    status: 1,
    stderr: expect.stringContaining("o has no _SUCCESS of this job"),
  });
});

test("the summary of a driver inside the cluster is fetched by one here", () => {
  const { run, calls } = withFakeSpark(
    `case "$*" in *client*) echo 'selfsame: summary {"matches":7,"warnings":[]}';; esac`,
  );
  expect(JSON.parse(run().stdout)).toEqual({ matches: 7 });
  expect(calls()[1]).toMatch(/--deploy-mode cluster --master local\[1\] --deploy-mode client/);
  const [job, check] = calls().map(jobIn);
  expect(check).toEqual({ ...job, token: expect.stringMatching(job.token), check: true });
});

test("a job that is not waited for is only said to be submitted", () => {
  const { run, calls } = withFakeSpark("");
  const { status, stderr } = run("--spark-option", "--conf spark.kubernetes.submission.waitAppCompletion=false");
  expect([status, calls().length]).toEqual([0, 1]);
  expect(stderr).toContain("was submitted");
});

test("on Windows, java.exe and spark-submit.cmd are found, and cmd.exe is given no word that it would act on", () => {
  const here = workspace();
  mkdirSync(here.path("bin"));
  for (const name of ["java.exe", "spark-submit", "spark-submit.cmd"]) here.write(`bin/${name}`, "");
  for (const name of ["SPARK_HOME", "JAVA_HOME"]) vi.stubEnv(name, here.folder);
  vi.stubEnv("ComSpec", "cmd.exe");
  expect(sparkSubmitCall(["--conf", "a=b c", "file:///My%20Own%20Files"], "win32")).toEqual([
    "cmd.exe",
    ["/d", "/s", "/c", `""${here.path("bin/spark-submit.cmd")}" "--conf" "a=b c" "file:///My%20Own%20Files""`],
  ]);
  for (const word of ["a&b", 'a"b', "%JAVA_HOME%"])
    expect(() => sparkSubmitCall([word], "win32")).toThrow("cannot be given");
});
