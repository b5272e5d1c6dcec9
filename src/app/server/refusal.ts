import { HTTPException } from "hono/http-exception";
import type { ContentfulStatusCode } from "hono/utils/http-status";
import { IndexBusyError } from "../../entities/file/lock.ts";
import { InputError } from "../../errors.ts";
import { Outdated } from "../page/subject.ts";

export const refusal = (status: ContentfulStatusCode, message: string) => new HTTPException(status, { message });

/** The refusal that an error amounts to, unless it is a fault of ours. */
export function refusalOf(error: unknown): HTTPException | undefined {
  if (error instanceof HTTPException) return error;
  if (error instanceof Outdated) return refusal(409, error.message);
  if (error instanceof IndexBusyError)
    return refusal(503, "Another program is writing or moving the index. Try again later.");
  return error instanceof InputError ? refusal(400, error.message.replaceAll("\n", " ")) : undefined;
}

/** Lays any wrong input that `work` finds to a field of the request. */
export function blaming<T>(field: string, work: Promise<T>): Promise<T> {
  return work.catch((error) => {
    const known = refusalOf(error);
    throw known?.status === 400 ? refusal(400, `${field}: ${known.message}`) : error;
  });
}

export const noEntity = (id: number | string) => refusal(404, `id: The index has no entity ${id}.`);
