import { copyFileSync, mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll } from "vitest";
import { type Answer, startService } from "../../bench/service/service.ts";
import { EntityIndex } from "../../src/index.ts";
import { parseCsv, sample } from "../support/cli.ts";

export const TOKEN = "made-up-token";
export const MARKUP = `<img src=x onerror=alert(1)><script>alert(2)</script>`;

/** The made-up customers without the column that says who is who, and one whose name is markup. */
export const CUSTOMERS = [
  ...parseCsv(readFileSync(sample("customers.csv"), "utf8")).map(({ entity: _, ...row }) => row),
  { id: "=m1", first_name: "Mallory", surname: MARKUP, town: "</td></table><h1>Zzyzx" },
];

/** Values of somebody whom the customers do not have. */
export const ADA = {
  ...{ first_name: "Ada", surname: "Quillfeather", date_of_birth: "1915-12-10", street: "12 Engine Row" },
  ...{ town: "Ockham", postcode: "77123", email: "ada.quillfeather@post.example", phone: "020 7946 0011" },
};

export const bodyOf = async (answer: Answer | Promise<Answer>) => JSON.parse((await answer).text);

export const form = (fields: Record<string, unknown>) => ({
  headers: { "Content-Type": "application/x-www-form-urlencoded" },
  body: String(new URLSearchParams(Object.entries(fields).map(([name, value]) => [name, JSON.stringify(value)]))),
});

/** Copies of one index of the customers, and services of them. All go when the file's tests end. */
export function indexes() {
  const folder = mkdtempSync(join(tmpdir(), "selfsame-"));
  const original = join(folder, "original.db");
  const services = [];
  let built: Promise<void>;
  afterAll(async () => {
    await Promise.all(services.map((service) => service.stop("SIGKILL")));
    rmSync(folder, { recursive: true });
  });
  async function build() {
    const index = await EntityIndex.open(original);
    await index.add(CUSTOMERS, { source: "crm" }, { threads: 1, onWarning() {} });
    await index.close();
  }
  async function copy() {
    built ??= build();
    await built;
    const file = join(mkdtempSync(join(folder, "copy-")), "customers.db");
    copyFileSync(original, file);
    return file;
  }
  async function serve(flags: string[] = [], token = flags.includes("--write") ? TOKEN : "") {
    const file = await copy();
    const service = await startService(file, flags, token);
    services.push(service);
    return { ...service, file };
  }
  return { copy, serve };
}

/** Reads an index through the library, for values that do not come from the service. */
export async function reading<T>(file: string, use: (index: EntityIndex) => Promise<T>): Promise<T> {
  const index = await EntityIndex.open(file, { readOnly: true });
  return use(index).finally(() => index.close());
}
