import { afterAll, vi } from "vitest";

// Files share a process, so none may leave its stubs to the next.
afterAll(() => {
  vi.unstubAllEnvs();
  vi.unstubAllGlobals();
  vi.restoreAllMocks();
  vi.useRealTimers();
});
