import { beforeAll, expect, test } from "vitest";
import { ADA, bodyOf, indexes } from "./support.ts";

const { serve } = indexes();
let service: Awaited<ReturnType<typeof serve>>;
beforeAll(async () => {
  service = await serve(["--write"]);
});

const key = (id: string) => ({ source: "crm", id });
const put = (id: string, body: object) =>
  bodyOf(service.call(`/records/crm/${encodeURIComponent(id)}`, { method: "PUT", body }));
const judge = (left: string, right: string, match: boolean, seen?: object) =>
  service.call("/verdicts", { body: { left: key(left), right: key(right), match, seen } });
const withdraw = (left: string, right: string) =>
  service.call(`/verdicts/crm/${encodeURIComponent(left)}/crm/${encodeURIComponent(right)}`, { method: "DELETE" });
const listed = async () => (await bodyOf(service.call("/verdicts?format=json"))).verdicts;

test("a verdict is listed and withdrawn, and the retired id answers again", async () => {
  const { entityId } = await put("a/1", ADA);
  await judge("a/1", "=m1", true);
  expect(await listed()).toEqual([{ left: key("=m1"), right: key("a/1"), match: true }]);
  expect((await service.call(`/entities/${entityId}`)).status).toBe(301);

  expect(await bodyOf(withdraw("a/1", "=m1"))).toMatchObject({
    entityId,
    changes: [{ change: "split", entityId }, { change: "move" }],
  });
  expect((await service.call(`/entities/${entityId}`)).status).toBe(200);
  expect([await listed(), (await withdraw("a/1", "=m1")).status]).toEqual([[], 404]);
});

test("a verdict on what is no longer so is refused, and one that overturns another unawares says so", async () => {
  await put("b", { ...ADA, surname: "Byron" });
  const refusal = async (seen: object) => {
    const answer = await judge("b", "c1", false, seen);
    return [answer.status, (await bodyOf(answer)).error];
  };
  expect((await judge("b", "c1", true, { left: { surname: "Byron" }, match: null })).status).toBe(200);
  expect(await refusal({ match: null })).toEqual([409, expect.stringMatching(/^seen.match: .* is a match now/)]);
  expect(await refusal({ left: { surname: "King" } })).toEqual([409, expect.stringMatching(/^seen.left: .*"surname"/)]);
  expect(await listed()).toMatchObject([{ match: true }]);
  expect((await bodyOf(judge("b", "c1", false))).warnings).toEqual([
    "This replaced the verdict that the pair is a match.",
  ]);
});
