import { byId } from "../../labelling/page/dom.ts";

const TOKEN = "selfsame token";

/** The service wants a token, or another one. */
class NeedsToken extends Error {}

const hasToken = () => sessionStorage.getItem(TOKEN) !== null;
export const keepToken = (token: string) => sessionStorage.setItem(TOKEN, token);

/** Calls the service, and throws its reason if it refuses. With a body it is a POST. */
export async function request(address: string, body?: object): Promise<Response> {
  const token = sessionStorage.getItem(TOKEN);
  const headers = { "Content-Type": "application/json", ...(token && { Authorization: `Bearer ${token}` }) };
  const response = await fetch(address, { headers, ...(body && { method: "POST", body: JSON.stringify(body) }) }).catch(
    () => Promise.reject(new Error("The service does not answer. Start it again, and then retry.")),
  );
  if (response.ok) return response;
  const { error } = await response.json();
  throw response.status === 401 ? new NeedsToken() : new Error(error);
}

export const call = async <T>(address: string, body?: object): Promise<T> => (await request(address, body)).json();

function showError(message = ""): void {
  byId("error").textContent = message;
  byId("error").hidden = message === "";
}

export function showOnly(section: string): void {
  for (const id of ["sign-in", "search", "entity", "review"]) byId(id).hidden = id !== section;
}

/** Runs what the user asked for, and shows why if it fails. */
export async function attempt(action: () => Promise<void>): Promise<void> {
  try {
    await action();
    showError();
  } catch (error) {
    if (!(error instanceof NeedsToken)) return showError((error as Error).message);
    showError(hasToken() ? "That is not the service's token." : "");
    showOnly("sign-in");
    byId("token").focus();
  }
}
