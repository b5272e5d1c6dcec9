import type { Browser } from "playwright-core";
import { expect, onTestFinished } from "vitest";
import { TOKEN } from "../server/support.ts";
import { openPage } from "../support/browser.ts";

export const WIDTHS = { laptop: { width: 1280, height: 800 }, phone: { width: 360, height: 700 } };

/** Opens the review page, with the token if it asks for one. Each step waits until the page takes presses again. */
export async function openTab(browser: Browser, url: string, viewport = WIDTHS.laptop) {
  const opened = await openPage(browser, url, { viewport });
  const { page } = opened;
  onTestFinished(() => page.close());
  async function ready() {
    // A change of address is heard a moment after the press.
    await page.waitForTimeout(50);
    await page.waitForSelector('main[aria-busy="false"], #gone:not([hidden])', { timeout: 60_000 });
  }
  await page.waitForSelector('#token:focus, main[aria-busy="false"]');
  if (await page.isVisible("#token")) await page.keyboard.type(`${TOKEN}\n`);
  await ready();
  return {
    ...opened,
    ready,
    async press(...keys: string[]) {
      for (const key of keys) await page.keyboard.press(key).then(ready);
    },
    type: (text: string) => page.keyboard.type(text).then(ready),
    click: (selector: string) => page.locator(selector).first().click().then(ready),
    /** The ids of the records on show. */
    ids: () => page.locator(".records th b").allTextContents(),
    text: (selector: string) => page.locator(selector).first().textContent(),
    /** Waits for what the page learns by itself. */
    expectSoon: (selector: string) =>
      expect.poll(() => page.locator(selector).first().innerText(), { timeout: 20_000 }),
    /** Expects no sideways scrolling, and every word on one line. */
    async expectFit() {
      const misfits = await page.evaluate(() => {
        const found = [];
        for (const node of document.querySelectorAll("html, body *"))
          if (node.scrollWidth > node.clientWidth + 1 && node.clientWidth > 0 && node.tagName !== "INPUT")
            found.push(node.outerHTML.slice(0, 80));
        const texts = document.createTreeWalker(document.body, NodeFilter.SHOW_TEXT);
        for (let text = texts.nextNode(); text; text = texts.nextNode()) {
          for (const { 0: word, index } of text.textContent.matchAll(/[\p{L}\p{N}]+/gu)) {
            const range = new Range();
            range.setStart(text, index);
            range.setEnd(text, index + word.length);
            const tops = Array.from(range.getClientRects(), ({ top, width }) => (width > 0 ? Math.round(top) : []));
            if (new Set(tops.flat()).size > 1) found.push(word);
          }
        }
        return found;
      });
      expect(misfits).toEqual([]);
    },
  };
}
