import { join } from "node:path";
import { expect, it } from "vitest";
import released from "../fixtures/surface.json" with { type: "json" };
import { ROOT } from "../support/cli.ts";
import { typesOf } from "../support/surface.ts";

it("every type that was released is still exported, with all its members", async () => {
  const expected = Object.entries(released.types).map(([name, members]) => [name, expect.arrayContaining(members)]);
  expect(await typesOf(join(ROOT, "src/index.ts"))).toMatchObject(Object.fromEntries(expected));
});
