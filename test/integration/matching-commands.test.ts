import { describe, expect, it } from "vitest";
import { parseCsv, SHOP_MODEL, sample, workspace } from "../support/cli.ts";

const shops = [sample("shop-a.csv"), sample("shop-b.csv")];
const labels = ["--labels", sample("labels.csv")];
const customers = [sample("customers.csv"), "--entity-column", "entity"];
const pairsOf = (rows) => rows.map((row) => `${row.left_id} ${row.right_id}`);

let model: string;
function customerModel() {
  if (model) return model;
  const { ok, read } = workspace();
  ok("train", ...customers, "--out", "model.json");
  model = read("model.json");
  return model;
}

describe("linking two tables", () => {
  it("trains, predicts and evaluates, and match does the same in one go", () => {
    const { ok, json, read, rows } = workspace();
    const trained = ok("train", ...shops, ...labels, "--out", "model.json");
    expect(trained.stdout).toBe("");
    expect(trained.stderr).toMatch(/Blocking kept \d+ of 280 true pairs.*Cross-validated/s);

    const { stdout } = ok("predict", ...shops, "--model", "model.json");
    expect(stdout).toMatch(/^left_id,right_id,score\n(a\d+,b\d+,(0\.\d+|1)\n)+$/);
    const figures = json("match", ...shops, ...labels, "--out", "found.csv", "--save-model", "again.json");
    // match obeys its labels, as predict does.
    expect(read("found.csv")).toBe(ok("predict", ...shops, "--model", "model.json", ...labels).stdout);
    expect(read("again.json")).toBe(read("model.json"));
    expect(figures).toMatchObject({ records: 800, matches: rows("found.csv").length, training: { truePairs: 280 } });
    expect(json("evaluate", "found.csv", ...labels).f1).toBeGreaterThan(0.85);
  });

  it("obeys a threshold, and the pairs that it is told of", () => {
    const { ok, write } = workspace();
    const predict = (...flags) => parseCsv(ok("predict", ...shops, "--model", SHOP_MODEL, ...flags).stdout);
    const sure = predict("--threshold", "0.95");
    expect(sure.every(({ score }) => Number(score) >= 0.95)).toBe(true);
    expect(sure.length).toBeLessThan(predict("--threshold", "0.05").length);

    write("known.csv", `left_id,right_id,label\n${sure[0].left_id},${sure[0].right_id},0\na2,b2,1\n`);
    const told = pairsOf(predict("--labels", "known.csv"));
    expect(told).toContain("a2 b2");
    expect(told).not.toContain(pairsOf(sure)[0]);
  });

  it("loses no column whose name clashes with its own", () => {
    const { ok, read, write, rows } = workspace();
    write("a.csv", read(shops[0]).replace("description,brand", "table,Cluster_ID"));
    const { stdout } = ok(
      "match",
      "a.csv",
      shops[1],
      ...labels,
      "--clusters",
      "clusters.csv",
      "--merged",
      "merged.csv",
    );
    expect(stdout).toBe("");
    expect(read("clusters.csv")).toMatch(/^cluster_id,table,id,title,table_2,Cluster_ID_2,price,name,manufacturer\n/);
    const clusters = rows("clusters.csv");
    expect(clusters.map((row) => [row.table, row.id, row.table_2, row.price])).toEqual([
      ...rows(shops[0]).map((row) => ["left", row.id, row.description, row.price]),
      ...rows(shops[1]).map((row) => ["right", row.id, "", row.price]),
    ]);
    const members = rows("merged.csv").flatMap(({ cluster_id, left_ids, right_ids }) =>
      [left_ids, right_ids].flatMap((ids) => (ids ? ids.split(" | ") : [])).map((id) => `${cluster_id} ${id}`),
    );
    expect(members.sort()).toEqual(clusters.map((row) => `${row.cluster_id} ${row.id}`).sort());
  });

  it("says that accuracy is unmeasured when there are no labels", () => {
    const { stdout, stderr } = workspace().ok("match", ...shops);
    expect(parseCsv(stdout).length).toBeGreaterThan(100);
    expect(stderr).toMatch(/No labels were used.*unmeasured.*selfsame label/s);
  });
});

describe("deduplicating one table", () => {
  it("writes every row once, and every pair within a cluster once", () => {
    const { ok, rows } = workspace();
    ok("match", ...customers, "--out", "found.csv", "--clusters", "clusters.csv");
    const clusters = rows("clusters.csv");
    expect(clusters.map(({ cluster_id: _, ...row }) => row)).toEqual(
      rows(customers[0]).map((row) => ({ ...row, phone: expect.stringContaining(row.phone) })),
    );
    const within = clusters.flatMap((a, i) =>
      clusters.slice(i + 1).flatMap((b) => (a.cluster_id === b.cluster_id ? [[a.id, b.id].sort().join()] : [])),
    );
    expect(within.length).toBeGreaterThan(50);
    expect(
      rows("found.csv")
        .map((row) => [row.left_id, row.right_id].sort().join())
        .sort(),
    ).toEqual(within.sort());
  });

  it("merges the same records whatever the order of the rows", () => {
    const { ok, read, write } = workspace();
    const [header, ...lines] = read(customers[0]).trimEnd().split("\n");
    write("reversed.csv", [header, ...lines.reverse()].join("\n"));
    write("model.json", customerModel());
    const merged = (table) => ok("predict", table, "--model", "model.json", "--merged", "-").stdout;
    expect(merged("reversed.csv")).toBe(merged(customers[0]));
  });

  it("takes one record as a normal result, with a note", () => {
    const { ok, read, write } = workspace();
    write("one.csv", read(customers[0]).split("\n", 2).join("\n"));
    write("model.json", customerModel());
    for (const call of [["predict", "--model", "model.json"], ["match"], ["baseline", "--threshold", "0.5"]]) {
      expect(ok(...call, "one.csv")).toMatchObject({
        stdout: "left_id,right_id,score\n",
        stderr: expect.stringContaining("note: "),
      });
    }
  });

  it("refuses to list an enormous number of pairs, and writes their cluster", () => {
    const { run, read, write, has, json } = workspace();
    const [header, line] = read(customers[0]).split("\n");
    write("same.csv", [header, ...Array.from({ length: 11_000 }, (_, i) => line.replace("c1", `c${i}`))].join("\n"));
    write("model.json", customerModel());
    const call = ["predict", "same.csv", "--model", "model.json", "--clusters", "clusters.csv"];
    expect(run(...call, "--out", "found.csv")).toMatchObject({
      status: 2,
      stderr: expect.stringMatching(/60,494,500 pairs.*--clusters/s),
    });
    expect([has("found.csv"), has("clusters.csv")]).toEqual([false, false]);
    expect(json(...call).clusters).toBe(1);
  });
});

describe("selfsame compare", () => {
  const withoutTime = ({ methods }) => methods.map(({ seconds: _, ...figures }) => figures);

  it("prints one table, with the matcher ahead on the sample", () => {
    const lines = workspace()
      .ok("compare", ...shops, ...labels)
      .stdout.trimEnd()
      .split("\n")
      .map((line) => line.split(/ {2,}/));
    expect(lines.map(([name]) => name)).toEqual(["method", "matcher", "cosine threshold", "cosine, one-to-one"]);
    const [matcher, cosine, oneToOne] = lines.slice(1).map((cells) => Number.parseFloat(cells[3]));
    expect(matcher).toBeGreaterThan(oneToOne);
    expect(oneToOne).toBeGreaterThan(cosine);
  });

  it("gives the same figures for an entity column, its list of pairs, and rows in another order", () => {
    const { json, rows, read, write } = workspace();
    const records = rows(customers[0]);
    const pairs = records.flatMap((a) =>
      records.filter((b) => a.entity === b.entity && a.id < b.id).map((b) => `${a.id},${b.id}`),
    );
    const [header, ...lines] = read(customers[0]).trimEnd().replace(/,\w+$/gm, "").split("\n");
    write("reversed.csv", [header, ...lines.reverse()].join("\n"));
    write("pairs.csv", ["left_id,right_id", ...pairs].join("\n"));
    const byColumn = json("compare", ...customers);
    expect(byColumn.training.truePairs + byColumn.heldOut.truePairs).toBe(pairs.length);
    expect(withoutTime(json("compare", "reversed.csv", "--labels", "pairs.csv"))).toEqual(withoutTime(byColumn));
  });

  it("judges only labelled pairs, in tables that go by row number", () => {
    const { json, rows, read, write } = workspace();
    for (const [i, shop] of shops.entries()) write(`${i}.csv`, read(shop).replace(/^\w+,/gm, ""));
    const matches = rows(labels[1]).map((row) => [row.left_id.slice(1), row.right_id.slice(1)]);
    const lines = matches.flatMap(([a, b], i) => [`${a},${b},1`, `${a},${matches.at(i - 1)[1]},0`]);
    write("pairs.csv", ["left_id,right_id,label", ...lines].join("\n"));
    const { heldOut, methods } = json("compare", "0.csv", "1.csv", "--labels", "pairs.csv");
    expect(heldOut.truePairs).toBeGreaterThan(110);
    for (const { f1 } of methods) expect(f1).toBeGreaterThan(0.75);
  });
});
