import { readFileSync } from "node:fs";
import { afterAll, beforeAll, expect, test } from "vitest";
import { indexes, MARKUP, reading, TOKEN } from "../server/support.ts";
import { launchBrowser, openPage } from "../support/browser.ts";
import { parseCsv } from "../support/cli.ts";

const { serve } = indexes();
let [browser, open] = [];
beforeAll(async () => {
  [browser, open] = await Promise.all([launchBrowser(), serve()]);
});
afterAll(() => browser?.close());

const focused = (page) => page.evaluate(() => document.activeElement.id || document.activeElement.textContent);

async function search(page, text: string) {
  await page.waitForSelector("#text:focus");
  await page.keyboard.type(text);
}

test("by keyboard, a search leads to an entity, its records and why they were joined", async () => {
  const entity = await reading(open.file, async (index) => {
    for (let id = 1; ; id++) {
      const one = await index.entity(id);
      if (one.records.length >= 3 && one.merged.surname && one.merged.street) return one;
    }
  });
  const { page, errors, requests } = await openPage(browser, open.url);
  await search(page, String(entity.id));
  await page.waitForSelector(`.list li:first-child [href="#entity/${entity.id}"]`);
  await page.keyboard.press("ArrowDown");
  expect(await focused(page)).toContain(entity.merged.surname);
  await page.keyboard.press("ArrowUp");
  expect(await focused(page)).toBe("text");
  await page.keyboard.press("Enter");
  await page.waitForSelector("#screen h1:focus");

  const ids = entity.records.map(({ id }) => id);
  expect(await page.locator(".records tbody th").allTextContents()).toEqual([...ids, "merged"]);
  expect(await page.locator('.records [data-label="street"]').allTextContents()).toEqual(
    [...entity.records.map(({ record }) => record), entity.merged].map(({ street }) => street || "empty"),
  );
  const weakest = await page.locator('#screen [href^="#pair"] b').allTextContents();
  expect([weakest.length, ids]).toEqual([2, expect.arrayContaining(weakest)]);
  for (const key of ["Tab", "Tab", "Enter"]) await page.keyboard.press(key);
  expect(await page.locator(".pushes").isVisible()).toBe(true);
  expect(await page.locator("main :is(button, input):visible").count()).toBe(0);

  await page.keyboard.press("/");
  await search(page, "qqqq");
  await page.getByText("No record has that.").waitFor();
  await page.goto(`${open.url}/#pairs`);
  await page.getByText("This service is read-only").waitFor();
  expect(errors).toEqual([]);
  expect(requests.filter((url) => !url.startsWith(open.url))).toEqual([]);
});

test("a record's markup stays text, and a phone's screen is wide enough", async () => {
  const { page, errors } = await openPage(browser, open.url, { viewport: { width: 360, height: 700 } });
  await search(page, "mallory");
  await page.locator(".list b", { hasText: MARKUP }).click();
  expect(await page.locator("#screen h1").textContent()).toBe(`Mallory ${MARKUP}`);
  expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBeLessThanOrEqual(360);
  expect(await page.locator("main img, main script").count()).toBe(0);
  await page.goto(page.url().replace("#entity", "reconcile/preview"));
  expect(await page.locator("h1").allTextContents()).toEqual([`Mallory ${MARKUP}`]);
  expect(errors.filter((error) => !error.includes("404"))).toEqual([]);
});

test("with the token, doubtful pairs are judged by keyboard, corrected and exported", async () => {
  const service = await serve(["--write"]);
  const { page, errors, requests } = await openPage(browser, `${service.url}/#review`);
  async function signIn(token: string) {
    await page.waitForSelector("#token:focus");
    await page.keyboard.type(`${token}\n`);
  }
  await signIn("wrong");
  await page.getByText("That is not the service's token.").waitFor();
  await signIn(TOKEN);
  await page.waitForSelector('main[aria-busy="false"] h1:focus');

  const shown = () => page.locator(".pair thead b").allTextContents();
  async function press(key: string) {
    const before = await shown();
    await page.keyboard.press(key);
    await page.waitForSelector('main[aria-busy="false"], #gone:not([hidden])');
    return before;
  }
  const [yes, unsure, corrected] = [await press("y"), await press("u"), await press("y")];
  await press("z");
  expect(await press("n")).toEqual(corrected);
  expect(new Set([yes, unsure, corrected, await shown()].map(String)).size).toBe(4);

  await page.keyboard.press("v");
  await page.getByText("Export labels").waitFor();
  const [download] = await Promise.all([page.waitForEvent("download"), page.keyboard.press("e")]);
  const labels = parseCsv(readFileSync(await download.path(), "utf8"));
  expect(labels.map(({ left_id, right_id, label }) => [...[left_id, right_id].sort(), label]).sort()).toEqual(
    [
      [...yes.toSorted(), "match"],
      [...corrected.toSorted(), "non-match"],
    ].sort(),
  );
  const entitiesOf = (ids) =>
    reading(service.file, (index) => Promise.all(ids.map((id) => index.entityOf({ source: "crm", id }))));
  expect([new Set(await entitiesOf(yes)).size, new Set(await entitiesOf(corrected)).size]).toEqual([1, 2]);
  expect(errors.filter((error) => !error.includes("401"))).toEqual([]);
  expect(requests.filter((url) => url.includes(TOKEN))).toEqual([]);

  await service.stop();
  await page.getByText("selfsame has stopped").waitFor();
  expect(await page.locator("button:visible").count()).toBe(0);
});
