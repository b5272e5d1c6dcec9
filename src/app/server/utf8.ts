import { isUtf8 } from "node:buffer";
import type { Context } from "hono";

/** Whether the percent escapes of an address or a form spell UTF-8. Decoders would else put other characters for them. */
function escapesAreUtf8(text: string): boolean {
  return (text.match(/(?:%[\da-f]{2})+/gi) ?? []).every((run) => isUtf8(Buffer.from(run.replaceAll("%", ""), "hex")));
}

/** The part of a request that is not in UTF-8, if any is. */
export async function partNotUtf8({ req }: Context): Promise<"address" | "body" | undefined> {
  if (!escapesAreUtf8(req.url)) return "address";
  if (req.method !== "POST" && req.method !== "PUT") return undefined;
  const body = Buffer.from(await req.arrayBuffer());
  const isForm = /x-www-form-urlencoded/i.test(req.header("content-type") ?? "");
  return isUtf8(body) && (!isForm || escapesAreUtf8(body.toString())) ? undefined : "body";
}
