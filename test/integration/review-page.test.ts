/** The review page in real browsers. What is particular to `label` or to `serve` has a file of its own. */
import { afterAll, beforeAll, describe, expect, it } from "vitest";
import { reviewing } from "../page/support.ts";
import { openTab, WIDTHS } from "../page/tab.ts";
import { ADA, indexes } from "../server/support.ts";
import { BROWSERS, launchBrowser } from "../support/browser.ts";

const { serve } = indexes();

describe.each(BROWSERS)("in %s", (kind) => {
  let browser: Awaited<ReturnType<typeof launchBrowser>>;
  beforeAll(async () => {
    browser = await launchBrowser(kind);
  });
  afterAll(() => browser?.close());

  /** Between them, the two browsers try each command at each width. */
  const [onLaptop, onPhone] = kind === "Chromium" ? (["label", "serve"] as const) : (["serve", "label"] as const);

  async function start(command: "label" | "serve", place: string, viewport = WIDTHS.laptop) {
    const api = await reviewing(command, serve);
    return { api, ...(await openTab(browser, api.url + place, viewport)) };
  }

  it(`by keyboard on a laptop, a record is taken out and merged again under ${onLaptop}`, async () => {
    const { api, press, type, ids, text, expectFit, errors, page } = await start(onLaptop, "#search");
    await type("meabirowillini80@");
    await expectFit();
    await press("Enter");
    const all = await ids();
    expect(all).toEqual(await api.membersOf("c242"));
    expect(await page.locator("tbody tr", { hasText: "c522" }).locator("mark").allTextContents()).toContain("Willinni");
    expect(await page.locator("mark", { hasText: "Ln" }).count()).toBe(0);
    await expectFit();

    await press("ArrowDown", "t");
    expect([await ids(), await api.membersOf(all[0])]).toEqual([all.slice(1), [all[0]]]);
    await press("m");
    await type(all[0]);
    await press("ArrowDown", "Enter");
    expect(await text("main h1")).toBe("Are all these the same?");
    await expectFit();
    await press("y");
    expect(await ids()).toEqual(all);
    await press("z", "z");
    expect([await api.labels(), await api.membersOf("c522")]).toEqual([[], all]);

    await press("c");
    await expectFit();
    await press("ArrowDown", "Enter");
    expect(await text("h2")).toBe("The weakest link");
    const first = await ids();
    await press("y");
    expect([(await api.labels()).length, (await ids()).includes(first[0])]).toEqual([first.length - 1, false]);
    expect(errors.filter((error) => !error.includes("401"))).toEqual([]);
  });

  it(`by mouse on a phone, a cluster is split and every screen fits under ${onPhone}`, async () => {
    const { api, click, ids, text, expectFit, expectSoon, page } = await start(onPhone, "#clusters", WIDTHS.phone);
    const step = (selector: string) => click(selector).then(expectFit);
    await expectFit();
    await step('.list a:has-text("4 records")');
    const all = await ids();
    for (const id of all.slice(0, 2)) await click(`label:has(b:text-is("${id}"))`);
    await step("summary");
    await step("text=Split off");
    expect([await ids(), await api.membersOf(all[0])]).toEqual([all.slice(2), all.slice(0, 2)]);
    await step("text=Merge with");
    await page.fill("#text", all[0]);
    await expectSoon("#screen").toContain("The closest");
    await step(".list a");
    expect(await ids()).toEqual([...all.slice(2), ...all.slice(0, 2)]);

    await step("#to-verdicts");
    const before = await api.labels();
    await step("text=Withdraw");
    expect(await api.labels()).toHaveLength(before.length - 1);
    await step("#to-pairs");
    await page.getByLabel("First id").fill("c1");
    await page.getByLabel("Second id").fill("c3");
    await step("button:has-text('Show')");
    expect([await text("main h1"), await ids()]).toEqual(["These are apart", ["c1", "c3"]]);
    await step("button.yes");
    expect([await text("main h1"), await api.labels()]).toEqual([
      "These are in one cluster",
      expect.arrayContaining(["c1 c3 match"]),
    ]);
  });

  it("a double click or a held key answers one pair, and Unsure after Undo leaves no yes", async () => {
    const { api, page, ready, press, ids } = await start("serve", "#pairs");
    const first = await ids();
    const { x, y } = await page.locator("button.yes").boundingBox();
    await page.mouse.move(x + 9, y + 9);
    await page.mouse.dblclick(x + 9, y + 9, { delay: 40 }).then(ready);
    expect(await api.labels()).toEqual([`${first.toSorted().join(" ")} match`]);

    const second = await ids();
    await page.focus("button.no");
    for (const key of ["Enter", "y"]) {
      for (let repeat = 0; repeat < 4; repeat++) await page.keyboard.down(key).then(ready);
      await page.keyboard.up(key);
    }
    expect(await api.labels()).toHaveLength(3);
    await press("z", "z");
    expect(await ids()).toEqual(second);
    await press("z", "u");
    expect(await api.labels()).toEqual([]);
    expect(await ids()).not.toEqual(first);
  });

  it("keys go by their place on a layout that is not Latin, and by their letter on one that is", async () => {
    const { api, page, ready } = await start("serve", "#pairs");
    const press = (key: string, code: string) => page.dispatchEvent("body", "keydown", { key, code }).then(ready);
    await press("т", "KeyN");
    await press("y", "KeyZ");
    expect((await api.labels()).map((line) => line.split(" ")[2]).sort()).toEqual(["match", "non-match"]);
    await press(".", "Slash");
    expect(await page.isVisible("#text")).toBe(true);
  });

  it("what others do shows by itself: counts, an erasure, a change and another reviewer's answer", async () => {
    const { api, page, type, press, ready, ids, expectSoon } = await start("serve", "#search");
    const write = (method: string, id: string, body?: object) =>
      api.server.call(`/records/crm/${id}`, { method, body });
    await type("quillfeather");
    await write("PUT", "ada", ADA);
    await expectSoon("#screen").toContain("Ada Quillfeather");
    await expectSoon("#about").toContain("602 records");
    await write("DELETE", "ada");
    await expectSoon("#screen").toBe("No record has that.");
    await expectSoon("#about").toContain("601 records");

    await press("Escape", "p");
    const asked = await ids();
    await api.answer(await api.pair(...asked), "match");
    await expectSoon("#error").toContain("Somebody else has just answered that pair with yes");
    await expectSoon("#counts").toBe("1 yes · 0 no");
    await ready();
    const [changed] = await ids();
    expect(await ids()).not.toEqual(asked);
    await write("PUT", changed, ADA);
    await expectSoon("#error").toContain("has just changed");
    await expectSoon(".records").toContain("Quillfeather");

    await page.goto(`${api.url}#entity/${(await api.clusterOf(changed)).id}`);
    await expectSoon("main h1").toBe("Ada Quillfeather");
    await write("DELETE", changed);
    await expectSoon("#screen").toMatch(/^There is no such cluster/);
  });

  it("a slow answer shows a sign of loading", async () => {
    const { page, ready } = await start("serve", "#search");
    const { promise, resolve } = deferred();
    await page.route("**/page/clusters", (route) => promise.then(() => route.continue()));
    await page.click("#to-clusters");
    await page.getByText("Loading…").waitFor();
    resolve();
    await ready();
    expect([await page.isVisible("#loading"), await page.isVisible(".list")]).toEqual([false, true]);
  });
});

function deferred() {
  let resolve: () => void;
  const promise = new Promise<void>((settle) => {
    resolve = settle;
  });
  return { promise, resolve };
}
