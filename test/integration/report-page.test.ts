import { readFileSync } from "node:fs";
import { pathToFileURL } from "node:url";
import { afterAll, beforeAll, expect, test } from "vitest";
import { csvOf } from "../review/support.ts";
import { launchBrowser, openPage } from "../support/browser.ts";
import { parseCsv, SHOP_MODEL, sample, workspace } from "../support/cli.ts";

const SHOPS = [sample("shop-a.csv"), sample("shop-b.csv")];
const LABELS = ["--labels", sample("labels.csv")];

let browser: Awaited<ReturnType<typeof launchBrowser>>;
beforeAll(async () => {
  browser = await launchBrowser();
});
afterAll(() => browser.close());

async function openReport(here, call, options = {}) {
  const figures = here.json(...call, "--report", "report.html");
  const url = pathToFileURL(here.path("report.html")).href;
  return { figures, url, ...(await openPage(browser, url, options)) };
}

const unfold = (page) =>
  page.locator("details").evaluateAll((all) => all.map((details) => details.setAttribute("open", "")));

test.each([
  ["a comparison", 6, ["compare", ...SHOPS, ...LABELS]],
  ["a deduplication", 5, ["match", sample("customers.csv"), "--entity-column", "entity"]],
  ["a match without labels", 3, ["match", ...SHOPS]],
  ["a baseline", 4, ["baseline", ...SHOPS, ...LABELS]],
])("the page of %s draws its %i charts offline, and fits a narrow screen", async (_, charts, call) => {
  const { page, url, errors, requests } = await openReport(workspace(), call, { colorScheme: "dark" });
  const marks = await page
    .locator("[data-chart]")
    .evaluateAll((places) =>
      places.map((place) => place.querySelectorAll("rect, circle, [aria-label=line] path").length),
    );
  expect(marks.map((count) => count > 0)).toEqual(Array(charts).fill(true));
  expect(await page.locator("main").innerHTML()).not.toContain("NaN");

  await unfold(page);
  await page.setViewportSize({ width: 360, height: 700 });
  await expect.poll(() => page.evaluate(() => document.documentElement.scrollWidth)).toBe(360);
  expect({ errors, requests }).toEqual({ errors: [], requests: [url] });
});

test("the slider gives the counts that matching at another threshold gives", async () => {
  const here = workspace();
  const { page, figures } = await openReport(here, ["baseline", ...SHOPS, ...LABELS]);
  const countsOf = ({ truePositives, falsePositives, falseNegatives }) =>
    `${truePositives} rightly and ${falsePositives} wrongly, with ${falseNegatives} missed`;
  expect(await page.locator("output").textContent()).toContain(countsOf(figures));
  await page.getByRole("slider").fill("80");
  const stricter = here.json("baseline", ...SHOPS, ...LABELS, "--threshold", "0.8");
  expect(await page.locator("output").textContent()).toContain(countsOf(stricter));
  expect(stricter.matches).toBeLessThan(figures.matches);
});

test("a pair opens into a waterfall that ends at the score which explain gives", async () => {
  const here = workspace();
  const { page } = await openReport(here, ["predict", ...SHOPS, "--model", SHOP_MODEL]);
  const card = page.locator(".pair").first();
  expect(await card.locator(".waterfall").isVisible()).toBe(false);
  await card.getByText("Why?").click();
  expect(await card.locator(".waterfall .up").first().isVisible()).toBe(true);

  const pair = await card.locator("th[scope=col]").allTextContents();
  const { score } = here.json("explain", ...SHOPS, "--model", SHOP_MODEL, "--pair", ...pair);
  const shown = await card.locator(".total > :last-child").last().textContent();
  expect(Math.abs(Number.parseFloat(shown) - 100 * score)).toBeLessThan(0.06);
});

test("markup in values, ids and column names stays text", async () => {
  const markup = `"'></script><img src=x onerror=alert(1)><u class=injected>`;
  const rows = parseCsv(readFileSync(sample("customers.csv"), "utf8")).map(({ id, street, ...rest }) => ({
    id: `${id}${markup}`,
    [`street ${markup}`]: `${markup} ${street}`,
    ...rest,
  }));
  const here = workspace({ "people.json": JSON.stringify(rows) });
  const { page, url, errors, requests } = await openReport(here, ["match", "people.json", "--entity-column", "entity"]);
  await unfold(page);
  expect(await page.locator("#clusters").innerText()).toContain(markup);
  expect(await page.locator("img, .injected").count()).toBe(0);
  expect(await page.locator("script").count()).toBe(1);
  expect({ errors, requests }).toEqual({ errors: [], requests: [url] });
});

test("an audit's page draws each interval as long as it is, around its estimate, and shows the mistakes found", async () => {
  const here = workspace();
  const call = ["audit", ...SHOPS, "--model", SHOP_MODEL];
  here.ok(...call, "--out", "a.csv");
  here.write("a.csv", csvOf(here.rows("a.csv").map((row, i) => ({ ...row, label: i % 3 ? "y" : "n" }))));
  const { page, figures, errors } = await openReport(here, [...call, "--answers", "a.csv"], {
    viewport: { width: 360, height: 700 },
  });
  const numbers = (selector, ...names) =>
    page
      .locator(`[data-chart] ${selector}`)
      .evaluateAll((marks, keys) => marks.map((mark) => keys.map((key) => Number(mark.getAttribute(key)))), names);
  const [lines, dots] = [await numbers("[aria-label=rule] line", "x1", "x2"), await numbers("circle", "cx")];
  const { precision, recall } = figures;
  const scale = (lines[0][1] - lines[0][0]) / (precision.high - precision.low);
  const rateAt = (x) => expect.closeTo(precision.low + (x - lines[0][0]) / scale, 3);
  expect([precision, recall]).toEqual(
    lines.map(([low, high], i) => ({ low: rateAt(low), high: rateAt(high), estimate: rateAt(dots[i][0]) })),
  );
  expect(await page.locator("#mistakes .pair").count()).toBe(40);
  expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBeLessThanOrEqual(360);
  expect(errors).toEqual([]);
});
