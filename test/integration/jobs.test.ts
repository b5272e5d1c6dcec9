/** The command line of a join. */
import { readFileSync } from "node:fs";
import { describe, expect, it } from "vitest";
import { join, match, readTable } from "../../src/index.ts";
import { sqlOn } from "../entities/support.ts";
import { job, quiet, TRULY, takenIn } from "../join/support.ts";
import { parseCsv, sample, workspace } from "../support/cli.ts";
import { inTerminal } from "../support/terminal.ts";

const REGISTRY = [job("affiliations.csv"), job("registry.csv")];
const asText = (rows) =>
  rows.map((row) => Object.fromEntries(Object.entries(row).map(([name, cell]) => [name, `${cell}`])));

describe("join", () => {
  it("writes what the library gives, and counts it", async () => {
    const { ok, json, rows } = workspace();
    const [table, reference] = await Promise.all(REGISTRY.map((path) => readTable(path)));
    const result = await join({ table, reference }, quiet);
    const { stdout, stderr } = ok("join", ...REGISTRY, "--unmatched", "left.csv");
    expect(parseCsv(stdout)).toEqual(asText(result.rows));
    expect(rows("left.csv")).toEqual(result.unmatched);
    expect(stderr).toMatch(/Joined 8 of the 9 rows/);
    expect(json("join", ...REGISTRY)).toMatchObject({
      rows: 9,
      joined: 8,
      doubtful: result.doubtful,
      none: 1,
      unmatched: 4,
    });
  });

  it("keeps its scores numbers in a database and in Parquet, though the first row has none", async () => {
    const [header, ...lines] = readFileSync(REGISTRY[0], "utf8").trim().split("\n");
    const { ok, path } = workspace({ "rows.csv": [header, lines[7], lines[0]].join("\n") });
    for (const out of ["out.db#joined", "out.parquet"]) ok("join", "rows.csv", REGISTRY[1], "--out", out);
    expect(sqlOn(path("out.db"), "SELECT typeof(match_score) FROM joined").flat()).toEqual(["null", "real"]);
    const scores = Array.from(await readTable(path("out.parquet")), ({ match_score }) => match_score);
    expect(scores).toEqual(["", expect.stringMatching(/^0\.\d+$/)]);
  });

  it("saves a model that join and lookup use alike", () => {
    const { ok } = workspace();
    const { stdout } = ok("join", ...REGISTRY, "--save-model", "model.json");
    expect(ok("join", ...REGISTRY, "--model", "model.json").stdout).toBe(stdout);
    ok("index", "add", "registry.db", REGISTRY[1], "--model", "model.json", "--distinct");
    const found = parseCsv(ok("lookup", "registry.db", REGISTRY[0]).stdout).filter((row) => row.match === "true");
    expect({ 8: "", ...Object.fromEntries(found.map((row) => [row.query_id, row.id])) }).toEqual(
      takenIn(parseCsv(stdout)),
    );
  });

  it("writes the config that it infers with init --join", () => {
    const { ok } = workspace();
    ok("init", ...REGISTRY, "--join", "--out", "config.json");
    expect(ok("join", ...REGISTRY, "--config", "config.json").stdout).toBe(ok("join", ...REGISTRY).stdout);
  });

  it("takes a review sheet back as labels, and is audited with --join", () => {
    const { ok, run, json, rows, read, write } = workspace();
    const answer = (file, isRight) => {
      const labels = rows(file).map((row) => (isRight(row) ? "yes" : "no"));
      write(
        file,
        read(file)
          .split("\n")
          .map((line, at) => (at === 0 || !line ? line : line.replace(/^([^,]*,[^,]*,)/, `$1${labels[at - 1]}`)))
          .join("\n"),
      );
    };
    const truly = ({ left_id, right_id }) => ({ ...TRULY, 9: "R5" })[left_id] === right_id;
    ok("join", ...REGISTRY, "--review", "review.csv");
    expect(rows("review.csv")[0].left_id).toBe("9");
    answer("review.csv", truly);
    expect(takenIn(parseCsv(ok("join", ...REGISTRY, "--labels", "review.csv").stdout))).toEqual({ ...TRULY, 9: "R5" });

    const audit = ["audit", ...REGISTRY, "--labels", "review.csv"];
    ok(...audit, "--join", "--out", "audit.csv");
    answer("audit.csv", truly);
    expect(json(...audit, "--join", "--answers", "audit.csv").precision.high).toBe(1);
    expect(run(...audit, "--answers", "audit.csv").stderr).toMatch(/drawn from another result/);
  });

  it("asks about the row that is in doubt, and obeys the answer", async () => {
    const space = workspace();
    const terminal = inTerminal(space.folder, [
      "join",
      ...REGISTRY,
      "--labels",
      "a.csv",
      "--ask",
      "1",
      "--out",
      "o.csv",
    ]);
    expect(await terminal.question(1)).toMatch(/Benthic/);
    terminal.press("n");
    expect(await terminal.ended()).toBe(0);
    const [{ left_id, right_id }] = space.rows("a.csv");
    expect(takenIn(space.rows("o.csv"))[left_id]).toBe({ R4: "R5", R5: "R4" }[right_id]);
  });

  it.each([
    [["join", REGISTRY[0]], /missing required argument 'reference'/],
    [["join", ...REGISTRY, "--apart-if-further", "date"], /as in date=3/],
    [["join", ...REGISTRY, "--ignore", "cty"], /Did you mean "city"/],
    [["join", ...REGISTRY, "--model", "m.json", "--ignore", "city"], /cannot be used with/],
    [["audit", REGISTRY[0], "--join", "--out", "a.csv"], /one table and its reference/],
    [["match", REGISTRY[0], "--id-changes", "c.csv"], /Name its clusters with --keep-ids/],
  ])("refuses %j", (words, message) => {
    expect(workspace().run(...words)).toMatchObject({ status: 2, stderr: expect.stringMatching(message) });
  });
});

it("the library gives the rows, the merged records and the doubtful count of match", async () => {
  const { json, rows } = workspace();
  const { doubtful } = json(
    "match",
    sample("customers.csv"),
    "--ignore",
    "entity",
    "--clusters",
    "c.csv",
    "--merged",
    "m.csv",
  );
  const result = await match({ left: await readTable(sample("customers.csv")), config: { ignore: ["entity"] } }, quiet);
  expect([asText(result.rows), asText(result.merged), result.doubtful]).toEqual([
    rows("c.csv"),
    rows("m.csv"),
    doubtful,
  ]);
});

it("flags add to a config's rules", () => {
  const space = workspace({ "rules.json": '{ "rules": { "matchIfEqual": [["amount"]] } }' });
  const pairs = (...flags) =>
    parseCsv(space.ok("match", job("ledger.csv"), "--config", "rules.json", ...flags).stdout).length;
  expect([pairs(), pairs("--apart-if-further", "date=16"), pairs("--apart-if-further", "date=15")]).toEqual([3, 3, 1]);
  expect(pairs("--apart-if-different", "date")).toBe(1);
});

it("an index says what a snapshot removes, wants its source, and exports by another config's merge", () => {
  const { ok, run, rows } = workspace();
  ok("index", "add", "crm.db", job("january.csv"), "--ignore", "spend");
  expect(run("index", "add", "crm.db", job("february.csv"), "--snapshot").stderr).toMatch(/Say with --source/);
  const { stderr } = ok("index", "add", "crm.db", job("february.csv"), "--snapshot", "--source", "january");
  expect(stderr).toMatch(/Added 2 records, updated 0, removed 1 and left 5 unchanged.*removed "5"/s);
  ok("index", "export", "crm.db", "--merged", "m.csv", "--config", job("golden.json"));
  expect(rows("m.csv")[0]).toMatchObject({ ids: "1 | 2 | 7", town: "Whitby", spend: "203.50" });
});
