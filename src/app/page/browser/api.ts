import type { Calls } from "../calls.ts";

const TOKEN = "selfsame token";

/** The service wants a token, or another one. */
export class NeedsToken extends Error {}
/** Nothing answers, or another program does. */
export class Gone extends Error {}

export const hasToken = () => sessionStorage.getItem(TOKEN) !== null;
export const keepToken = (token: string) => sessionStorage.setItem(TOKEN, token);

const gone = (): never => {
  throw new Gone("selfsame does not answer, so that may not have been done.");
};

/** Calls the server, and throws its reason if it refuses. With a body it is a POST. */
export async function request(address: string, body?: unknown): Promise<Response> {
  const token = sessionStorage.getItem(TOKEN);
  const headers = { "Content-Type": "application/json", ...(token && { Authorization: `Bearer ${token}` }) };
  const sending = body === undefined ? {} : { method: "POST", body: JSON.stringify(body) };
  const response = await fetch(address, { headers, ...sending }).catch(gone);
  if (response.ok) return response;
  // Another run of `label` on the same port refuses this page in plain text.
  const { error } = await response.json().catch(gone);
  throw response.status === 401 ? new NeedsToken() : new Error(error);
}

export type ResultOf<Name extends keyof Calls> = Awaited<ReturnType<Calls[Name]["run"]>>;

export async function call<Name extends keyof Calls>(
  name: Name,
  asked: Parameters<Calls[Name]["run"]>[1],
): Promise<ResultOf<Name>> {
  return (await (await request(`page/${name}`, asked)).json().catch(gone)).result;
}
