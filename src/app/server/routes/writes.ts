import { z } from "@hono/zod-openapi";
import { delimitedChunks } from "../../../write/delimited.ts";
import { blaming } from "../refusal.ts";
import { GivenRecord, RecordPath, Verdict, Written } from "./schemas.ts";
import { guarded, json, jsonBody, REFUSALS, refused, type Service } from "./service.ts";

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
      request: { body: jsonBody("The verdict.", Verdict) },
      responses: RESPONSES,
    },
    async (c) => c.json(await blaming("left, right", writer.call("judge", c.req.valid("json"))), 200),
  );

  app.openapi(
    {
      ...guarded(service, "reading"),
      method: "get",
      path: "/verdicts",
      operationId: "listVerdicts",
      summary: "Every verdict, as a file of labels.",
      responses: {
        200: { description: LABEL_COLUMNS.join(","), content: { "text/csv": { schema: z.string() } } },
        ...REFUSALS,
      },
    },
    async (c) => {
      const rows = (await browser.call("verdicts")).map(({ left, right, match }) => [
        ...[left.source, left.id, right.source, right.id],
        match ? "match" : "non-match",
      ]);
      const csv = Buffer.concat([...delimitedChunks(LABEL_COLUMNS, rows, { delimiter: ",", rawCells: false })]);
      return c.body(csv.toString(), 200, { "Content-Type": "text/csv; charset=utf-8" });
    },
  );
}
