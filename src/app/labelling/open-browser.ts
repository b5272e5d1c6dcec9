import { spawn } from "node:child_process";

const OPENERS: Partial<Record<NodeJS.Platform, string>> = { darwin: "open", win32: "explorer.exe" };

/** Shows an address in the user's browser if there is one. The address is printed too, so failing is harmless. */
export function openBrowser(url: string): void {
  const opener = OPENERS[process.platform];
  // With no desktop, xdg-open would start a text browser that nobody can see.
  if (!opener && !process.env.DISPLAY && !process.env.WAYLAND_DISPLAY) return;
  spawn(opener ?? "xdg-open", [url], { detached: true, stdio: "ignore" })
    .on("error", () => {})
    .unref();
}
