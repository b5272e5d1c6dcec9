import { symlinkSync } from "node:fs";
import { request } from "node:http";
import { describe, expect, it } from "vitest";
import { oracle, SHOPS, startLabelling } from "../labelling/support.ts";
import { sample, workspace } from "../support/cli.ts";

const CALL = [...SHOPS, "--labels", "labels.csv"];

/** The status of a request with headers that `fetch` would not send. */
function statusOf(url: string, headers = {}, body?: string) {
  return new Promise((resolve, reject) => {
    const options = { method: body === undefined ? "GET" : "POST", headers, agent: false };
    request(url, options, (response) => resolve(response.resume().statusCode))
      .on("error", reject)
      .end(body);
  });
}

describe("selfsame label", () => {
  it("has each answer on disk when it replies, and resumes after a kill without asking again", async () => {
    const space = workspace();
    const first = await startLabelling(space, ...CALL);
    const rows = [];
    for (const decide of [oracle(space), "unsure", oracle(space)]) {
      rows.push(await first.answer(decide));
      expect(space.rows("labels.csv")).toEqual(rows);
    }
    const { counts } = await first.view();
    await first.stop("SIGKILL");
    space.write("labels.csv", `${space.read("labels.csv")}a7,b`);

    const second = await startLabelling(space, ...CALL);
    expect(second.said()).toMatch(/unfinished line "a7,b".*Resuming after 3 answers/s);
    expect((await second.view()).counts).toEqual(counts);
    for (let i = 0; i < 5; i++) rows.push(await second.answer(oracle(space)));
    expect(new Set(rows.map((row) => `${row.left_id} ${row.right_id}`)).size).toBe(8);
    expect(await second.stop("SIGINT")).toBe(0);
    expect(space.rows("labels.csv")).toEqual(rows);
    expect(space.list()).toEqual(["labels.csv"]);
  });

  it("undoes answers in turn, and takes neither an answer nor an undo twice", async () => {
    const space = workspace();
    const server = await startLabelling(space, ...CALL);
    const rows = [await server.answer("unsure"), await server.answer(oracle(space))];
    const pairs = rows.map((row) => ({ left: row.left_id, right: row.right_id }));
    expect((await server.post("answer", { ...pairs[1], answer: "match" })).status).toBe(409);
    expect((await server.post("undo", pairs[1])).view.question).toMatchObject(pairs[1]);
    expect((await server.post("undo", pairs[1])).status).toBe(409);
    expect(space.rows("labels.csv")).toEqual([rows[0]]);

    const { view } = await server.post("undo", pairs[0]);
    expect(view.question).toMatchObject(pairs[0]);
    expect(view.counts).toEqual({ match: 0, "non-match": 0, unsure: 0 });
    expect(space.rows("labels.csv")).toEqual([]);
  });

  it("saves a model and matches that obey the answers, only where the call said", async () => {
    const space = workspace();
    const server = await startLabelling(space, ...CALL, "--save-model", "m.json");
    const rows = [];
    for (let i = 0; i < 8; i++) rows.push(await server.answer(oracle(space)));
    const { view } = await server.post("save", { model: "other.json", matches: "other.csv" });
    expect(view).toMatchObject({ saved: true, learning: false, trend: { answers: 8 } });

    const matches = new Set(space.rows("labels.matches.csv").map((row) => `${row.left_id} ${row.right_id}`));
    for (const row of rows) expect(matches.has(`${row.left_id} ${row.right_id}`)).toBe(row.label === "match");
    await server.answer(oracle(space));
    expect((await server.view()).saved).toBe(false);
    await server.stop("SIGTERM");
    expect(space.list()).toEqual(["labels.csv", "labels.matches.csv", "m.json"]);
  });

  it("keeps asking the same pair when its answer could not be written", async () => {
    const space = workspace();
    const server = await startLabelling(space, ...CALL);
    const before = await server.view();
    space.write("labels.csv", "written meanwhile\n");
    await expect(server.answer("match")).rejects.toThrow(/changed by another program/);
    expect(await server.view()).toEqual(before);
  });

  it("refuses a second process on the same file by any name, and a port that is taken", async () => {
    const space = workspace();
    const server = await startLabelling(space, ...CALL);
    await server.answer("unsure");
    symlinkSync("labels.csv", space.path("link.csv"));
    for (const name of ["labels.csv", "link.csv"]) {
      await expect(startLabelling(space, ...SHOPS, "--labels", name)).rejects.toThrow(/already being labelled/);
    }
    const onSamePort = startLabelling(space, ...SHOPS, "--labels", "new.csv", "--port", new URL(server.url).port);
    await expect(onSamePort).rejects.toThrow(/Port \d+ is in use/);
    await server.answer("unsure");
    expect(space.rows("labels.csv")).toHaveLength(2);
  });

  it("serves only its own page: token, Host, Origin and size are checked", async () => {
    const space = workspace();
    const { url, view } = await startLabelling(space, ...CALL);
    const { origin, hostname, port } = new URL(url);
    expect(hostname).toBe("127.0.0.1");
    const page = await fetch(url);
    expect(page.status).toBe(200);
    expect(page.headers.get("content-security-policy")).toContain("default-src 'none'");
    expect(page.headers.get("cache-control")).toBe("no-store");

    const { left, right } = (await view()).question;
    const body = JSON.stringify({ left, right, answer: "match" });
    expect(await statusOf(`${origin}/view`)).toBe(403);
    expect(await statusOf(`${origin}/${"0".repeat(48)}/answer`, { origin }, body)).toBe(403);
    expect(await statusOf(`${url}view`, { host: `other.example:${port}` })).toBe(403);
    expect(await statusOf(`${url}view`, { origin: "https://other.example" })).toBe(403);
    expect(await statusOf(`${url}answer`, { origin: "https://other.example" }, body)).toBe(403);
    expect(await statusOf(`${url}answer`, {}, body)).toBe(403);
    expect(await statusOf(`${url}answer`, { origin }, body.padEnd(70_000))).toBe(413);
    expect(await statusOf(`${url}answer`, { origin }, "{")).toBe(400);
    expect(await statusOf(`${url}answer`, { origin }, body.replace("match", "perhaps"))).toBe(400);
    expect(space.has("labels.csv")).toBe(false);
    expect(await statusOf(`${url}answer`, { origin }, body)).toBe(200);
  });

  it.each([
    [["a.csv", "--labels", "a.csv"], /would overwrite the input/],
    [["a.csv", "--labels", "new.csv", "--out", "new.csv"], /would overwrite the other output/],
    [["x.matches.csv", "--labels", "x.csv"], /would overwrite the input/],
    [["a.csv", "--labels", "-"], /name of a file/],
    [["missing.csv", "--labels", "new.csv"], /no such file/],
    [[...SHOPS, "--labels", "all.csv"], /no label column/],
  ])("refuses the call %j, and changes no file", (words, message) => {
    const space = workspace({ "a.csv": "id,name\n1,x\n", "x.matches.csv": "id,name\n1,x\n" });
    space.write("all.csv", space.read(sample("labels.csv")));
    const before = space.list().map(space.read);
    expect(space.run("label", ...words, "--no-open")).toMatchObject({
      status: 2,
      stderr: expect.stringMatching(message),
    });
    expect(space.list().map(space.read)).toEqual(before);
  });
});
