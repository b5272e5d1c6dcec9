import { z } from "@hono/zod-openapi";
import { delimitedChunks } from "../../../write/delimited.ts";
import { blaming } from "../refusal.ts";
import { GivenRecord, GivenVerdict, PairPath, RecordPath, Verdict, Written } from "./schemas.ts";
import { checkParameters, guarded, json, jsonBody, REFUSALS, refused, type Service } from "./service.ts";

const RESPONSES = {
  200: json("It is on the disk. These are its lines of the feed.", Written),
  503: refused("Another program is writing the index. Nothing was done."),
  ...REFUSALS,
};

const LABEL_COLUMNS = ["left_source", "left_id", "right_source", "right_id", "label"];

export function addWrites(service: Service): void {
  const { app, writer, browser } = service;
  const writing = guarded(service, "writing");

  app.openapi(
    {
      ...writing,
      method: "put",
      path: "/records/{source}/{id}",
      operationId: "putRecord",
      summary: "Add a record, or replace it whole.",
      request: { params: RecordPath, body: jsonBody("The record.", GivenRecord) },
      responses: RESPONSES,
    },
    async (c) => c.json(await blaming("body", writer.call("put", c.req.valid("param"), c.req.valid("json"))), 200),
  );

  app.openapi(
    {
      ...writing,
      method: "delete",
      path: "/records/{source}/{id}",
      operationId: "deleteRecord",
      summary: "Remove a record, and erase it from the file. `entityId` is the entity that it was in.",
      request: { params: RecordPath },
      responses: { ...RESPONSES, 404: refused("There is no such record.") },
    },
    async (c) => c.json(await writer.call("remove", c.req.valid("param")), 200),
  );

  app.openapi(
    {
      ...writing,
      method: "post",
      path: "/verdicts",
      operationId: "judge",
      summary: "Say whether two records match, in place of any earlier verdict. `entityId` is the left one's entity.",
      request: { body: jsonBody("The verdict.", GivenVerdict) },
      responses: { ...RESPONSES, 409: refused("What `seen` says is no longer so. Nothing was done.") },
    },
    async (c) => {
      const { seen, ...verdict } = c.req.valid("json");
      return c.json(await blaming("left, right", writer.call("judge", verdict, seen)), 200);
    },
  );

  app.openapi(
    {
      ...writing,
      method: "delete",
      path: "/verdicts/{leftSource}/{leftId}/{rightSource}/{rightId}",
      operationId: "withdrawVerdict",
      summary:
        "Withdraw the verdict on two records, in either order. If that undoes a merge, the retired id comes back.",
      request: { params: PairPath },
      responses: { ...RESPONSES, 404: refused("There is no such verdict.") },
    },
    async (c) => {
      const { leftSource, leftId, rightSource, rightId } = c.req.valid("param");
      const [left, right] = [
        { source: leftSource, id: leftId },
        { source: rightSource, id: rightId },
      ];
      return c.json(await blaming("id", writer.call("judge", { left, right, match: null })), 200);
    },
  );

  app.openapi(
    {
      ...guarded(service, "reading"),
      method: "get",
      path: "/verdicts",
      operationId: "listVerdicts",
      summary: "Every verdict, as a file of labels or as JSON.",
      request: { query: z.object({ format: z.enum(["csv", "json"]).default("csv") }) },
      responses: {
        200: {
          description: `As CSV, its columns are ${LABEL_COLUMNS.join(",")}.`,
          content: {
            "text/csv": { schema: z.string() },
            "application/json": { schema: z.object({ verdicts: z.array(Verdict) }) },
          },
        },
        ...REFUSALS,
      },
    },
    async (c) => {
      checkParameters(c, ["format"]);
      const verdicts = await browser.call("verdicts");
      if (c.req.valid("query").format === "json") return c.json({ verdicts }, 200);
      const rows = verdicts.map(({ left, right, match }) => [
        ...[left.source, left.id, right.source, right.id],
        match ? "match" : "non-match",
      ]);
      const csv = Buffer.concat([...delimitedChunks(LABEL_COLUMNS, rows, { delimiter: ",", rawCells: false })]);
      return c.body(csv.toString(), 200, { "Content-Type": "text/csv; charset=utf-8" });
    },
  );
}
