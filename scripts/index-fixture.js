// Makes test/fixtures/index-1 from the made-up customers. Once a format is released, its fixture is never made again.
import { execFileSync } from "node:child_process";
import { mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { gzipSync } from "node:zlib";

const fixture = resolve("test/fixtures/index-1");
const folder = mkdtempSync(join(tmpdir(), "selfsame-"));
const selfsame = (...words) => execFileSync(process.execPath, [resolve("dist/cli.js"), ...words], { cwd: folder });
const write = (name, lines) => writeFileSync(resolve(folder, name), `${lines.join("\n")}\n`);

mkdirSync(fixture, { recursive: true });
const [header, ...rows] = readFileSync("data/customers.csv", "utf8").trim().split("\n");
const part = (from, to) => [header, ...rows.slice(from, to)].map((line) => line.slice(0, line.lastIndexOf(",")));
write("crm.csv", part(0, 80));
write("shop.csv", part(200, 220));
write(join(fixture, "queries.csv"), part(380, 420));
write("labels.csv", ["left_id,right_id,label", "c1,c3,1", "c2,c204,0"]);
write("leavers.csv", ["id", "c5"]);

selfsame("train", resolve("data/customers.csv"), "--entity-column", "entity", "--out", "model.json");
selfsame("index", "add", "index.db", "crm.csv", "--model", "model.json");
selfsame("index", "add", "index.db", "shop.csv", "--distinct", "--labels", "labels.csv");
selfsame("index", "remove", "index.db", "leavers.csv", "--source", "crm");
selfsame("index", "export", "index.db", "--out", join(fixture, "export.csv"));
selfsame("index", "changes", "index.db", "--out", join(fixture, "changes.csv"));
selfsame("lookup", "index.db", join(fixture, "queries.csv"), "--limit", "1", "--out", join(fixture, "lookup.csv"));
writeFileSync(join(fixture, "index.db.gz"), gzipSync(readFileSync(join(folder, "index.db")), { level: 9 }));
rmSync(folder, { recursive: true });
