import type { ContentfulStatusCode } from "hono/utils/http-status";
import type { Operation } from "../operations/index.ts";

export interface Opening {
  path: string;
  readOnly: boolean;
}

export interface Call {
  name: Operation | "open" | "close";
  args: unknown[];
}

/** Each call gets one, in the order of the calls. */
export type Reply = { result: unknown } | { status: ContentfulStatusCode; message: string } | { fault: unknown };
