import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";
import { type Browser, type BrowserContextOptions, chromium, firefox } from "playwright-core";

const NAMES = { Chromium: ["chromium", "chromium-browser", "google-chrome"], Firefox: ["firefox-esr", "firefox"] };
export const BROWSERS = ["Chromium", "Firefox"] as const;

/** Without these, Chromium calls home as it starts. */
const QUIET = [
  "--disable-gpu",
  "--disable-quic",
  "--no-first-run",
  "--disable-background-networking",
  "--disable-component-update",
  "--disable-sync",
];

/** Starts a browser that is on PATH, headless. Close it in `afterAll`. */
export function launchBrowser(kind: (typeof BROWSERS)[number] = "Chromium"): Promise<Browser> {
  const folders = (process.env.PATH ?? "").split(delimiter);
  const executablePath = NAMES[kind].flatMap((name) => folders.map((folder) => join(folder, name))).find(existsSync);
  if (!executablePath)
    throw new Error(`These tests need ${kind} on PATH. On Debian: apt-get install ${NAMES[kind][0]}.`);
  // This channel drives a stock Firefox, by WebDriver BiDi. The usual one needs Playwright's own build.
  if (kind === "Firefox") return firefox.launch({ executablePath, channel: "moz-firefox" });
  return chromium.launch({ executablePath, args: QUIET });
}

/** Opens a page, and keeps listing its errors (console, uncaught, dialogs) and the address of its every request. */
export async function openPage(browser: Browser, url: string, options: BrowserContextOptions = {}) {
  const page = await browser.newPage(options);
  const errors: string[] = [];
  const requests: string[] = [];
  page.on("console", (message) => message.type() === "error" && errors.push(message.text()));
  page.on("pageerror", (error) => errors.push(error.message));
  page.on("dialog", (dialog) => {
    errors.push(`A dialog opened: ${dialog.message()}`);
    return dialog.dismiss();
  });
  page.on("request", (request) => requests.push(request.url()));
  await page.goto(url);
  return { page, errors, requests };
}
