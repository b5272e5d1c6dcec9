import { afterAll, beforeAll, expect, it } from "vitest";
import { oracle, SHOPS, startLabelling } from "../labelling/support.ts";
import { openTab } from "../page/tab.ts";
import { launchBrowser } from "../support/browser.ts";
import { sample, workspace } from "../support/cli.ts";
import { sum } from "../support/property.ts";

const KEYS = { match: "y", "non-match": "n", unsure: "u" };

let browser: Awaited<ReturnType<typeof launchBrowser>>;
beforeAll(async () => {
  browser = await launchBrowser();
});
afterAll(() => browser.close());

async function visit(url: string, viewport?: { width: number; height: number }) {
  const tab = await openTab(browser, url, viewport);
  const total = async () => sum((await tab.text("#counts")).match(/\d+/g).map(Number));
  async function pair() {
    const [left, right] = await tab.ids();
    return { left, right };
  }
  /** Presses a key, and expects the count of answers to move by `step`. */
  async function press(key: string, step = 1) {
    const before = await total();
    await tab.press(key);
    expect(await total()).toBe(before + step);
  }
  return { ...tab, total, pair, press };
}

it("labels by keyboard, undoes, survives a kill, resumes, and saves a model that predicts", async () => {
  const space = workspace();
  const call = [...SHOPS, "--labels", "labels.csv"];
  const decide = oracle(space);
  const rows = [];
  async function answer(tab, label?: string) {
    const { left, right } = await tab.pair();
    rows.push({ left_id: left, right_id: right, label: label ?? decide({ left, right }) });
    await tab.press(KEYS[rows.at(-1).label]);
    expect(space.rows("labels.csv")).toEqual(rows);
  }

  const first = await startLabelling(space, ...call);
  const tab = await visit(first.url);
  for (let i = 0; i < 5; i++) await answer(tab);
  await answer(tab, "unsure");

  const mistaken = await tab.pair();
  await tab.press(decide(mistaken) === "match" ? "n" : "y");
  await tab.press("z", -1);
  expect(await tab.pair()).toEqual(mistaken);
  expect(space.rows("labels.csv")).toEqual(rows);
  await tab.page.reload();
  await expect.poll(tab.pair, { timeout: 20_000 }).toEqual(mistaken);
  await tab.ready();
  await answer(tab);
  expect(tab.errors).toEqual([]);
  expect(tab.requests.filter((address) => !address.startsWith(first.url))).toEqual([]);

  await first.stop("SIGKILL");
  await tab.page.getByText("selfsame has stopped").waitFor();
  expect(await tab.page.locator("button:visible").count()).toBe(0);
  await tab.page.close();

  const second = await startLabelling(space, ...call);
  const resumed = await visit(second.url);
  expect(await resumed.total()).toBe(7);
  for (let i = 0; i < 13; i++) await answer(resumed);
  await resumed.page.keyboard.press("s");
  await resumed.page.getByText("Saved labels.model.json and labels.matches.csv.").waitFor({ timeout: 120_000 });
  expect(await resumed.page.textContent("#trend")).toMatch(/finds about \d+ matching pairs/);
  expect(resumed.errors).toEqual([]);
  await resumed.page.close();
  expect(await second.stop("SIGINT")).toBe(0);

  const predicted = space.ok("predict", ...call, "--model", "labels.model.json");
  expect(predicted.stdout).toBe(space.read("labels.matches.csv"));
  // Which pairs are asked depends on when each refit ends, so this is only a floor. bench/ measures the accuracy.
  expect(space.json("evaluate", "labels.matches.csv", "--labels", sample("labels.csv")).f1).toBeGreaterThan(0.8);
});

it("shows markup as text, marks differences, fits a narrow screen, and says when no pair is left", async () => {
  const markup = `<img src=x onerror=alert(1)><script>alert(2)</script> ${"long".repeat(30)}`;
  const space = workspace({
    "a.csv": `id,<i>name</i>\n<b>1</b>,${markup} red kettle\n<b>2</b>,${markup} green toaster\n`,
    "b.csv": `id,<i>name</i>\n=1+1,${markup} blue kettle\n=2+2,${markup} black toaster\n`,
  });
  const server = await startLabelling(space, "a.csv", "b.csv", "--labels", "labels.csv", "--id", "id");
  const { page, errors, pair, press } = await visit(server.url, { width: 340, height: 640 });
  expect((await pair()).left).toMatch(/^<b>\d<\/b>$/);
  expect(await page.locator(".pair tbody td").first().textContent()).toContain(markup);
  expect(await page.locator(".pair :is(img, script, i, b b)").count()).toBe(0);
  expect(await page.locator(".pair mark").first().textContent()).toMatch(/^(red|green)/);
  expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(340);

  while (await page.isVisible("button.unsure")) await press("u");
  expect(await page.getByText("No pair is left").isVisible()).toBe(true);
  await press("Control+z", -1);
  expect(await page.isVisible(".pair")).toBe(true);
  expect(errors).toEqual([]);
  await page.close();
});

it("opens at the pair that --pair names, under each table's own columns, and refuses one that is not there", async () => {
  const space = workspace({ "earlier.csv": "left_id,right_id,label\na2,b2,non-match\n" });
  const call = [...SHOPS, "--labels", "earlier.csv", "--labels", "labels.csv", "--pair"];
  expect(space.run("label", ...call, "a1", "nobody")).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('"nobody"'),
  });
  const tab = await visit((await startLabelling(space, ...call, "b278", "a1")).url);
  expect(await tab.text(".pair tbody th")).toMatch(/^name \/ title/);
  await tab.press("n");
  expect(space.rows("labels.csv")).toEqual([{ left_id: "a1", right_id: "b278", label: "non-match" }]);
  expect(await tab.text("main h1")).toBe("These are apart");

  await tab.press("v", 0);
  await tab.click('li:has-text("b2 ") >> nth=-1 >> text=Withdraw');
  expect(await tab.text("#error")).toMatch(/That answer is in .*earlier.csv/);
});

it("changes an answer of an earlier run, by its fingerprints where the rows have moved", async () => {
  const [header, ...rows] = workspace()
    .read(sample("contacts.csv"))
    .trim()
    .split("\n")
    .map((line) => line.replace(/^\w+,/, ""));
  const space = workspace({ "people.csv": [header, ...rows].join("\n") });
  const call = ["people.csv", "--labels", "labels.csv", "--pair"];
  const first = await startLabelling(space, ...call, "1", "3");
  await (await visit(first.url)).press("n");
  await first.stop("SIGINT");

  space.write("people.csv", [header, ...rows.toReversed()].join("\n"));
  const tab = await visit((await startLabelling(space, ...call, "10", "8")).url);
  await tab.press("y", 0);
  expect(space.rows("labels.csv")).toMatchObject([{ left_id: "1", right_id: "3", label: "match" }]);
  await tab.press("w", -1);
  expect(space.rows("labels.csv")).toEqual([]);
});
