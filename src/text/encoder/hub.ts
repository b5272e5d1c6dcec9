import { setTimeout } from "node:timers/promises";

/** With the doubling, these ride out a restart of some seconds without leaving the user waiting long. */
const RETRIES = 4;
const FIRST_WAIT_MS = 500;
const LONGEST_WAIT_MS = 60_000;

/** A `fetch` that tries again while the hub is busy or failing, and shows `HF_TOKEN` to the hub alone. */
export function hubFetch(hubUrl: string, signal: AbortSignal | undefined): typeof fetch {
  return async (url, init) => {
    const headers = new Headers(init?.headers);
    const token = process.env.HF_TOKEN?.trim();
    // fetch itself drops the header when it is redirected to another origin.
    if (token && String(url).startsWith(`${hubUrl}/`)) headers.set("authorization", `Bearer ${token}`);
    for (let tries = 0; ; tries++) {
      const response = await fetch(url, { ...init, headers, signal });
      if (tries === RETRIES || (response.status !== 429 && response.status < 500)) return response;
      await response.body?.cancel();
      const wait = askedWait(response.headers.get("retry-after") ?? "") ?? FIRST_WAIT_MS * 2 ** tries;
      await setTimeout(Math.min(wait, LONGEST_WAIT_MS), undefined, { signal });
    }
  };
}

/** Retry-After holds seconds or a date. */
function askedWait(header: string): number | undefined {
  const wait = /^\d+$/.test(header) ? Number(header) * 1000 : Date.parse(header) - Date.now();
  return wait >= 0 ? wait : undefined;
}
