import { BlockList, isIP } from "node:net";
import { InputError } from "../../errors.ts";
import { quoted } from "../../wording.ts";

/** Who may do what. */
export interface Access {
  host: string;
  write: boolean;
  token?: string;
  /** The sites whose pages may call the service. */
  origins: string[];
}

const LOOPBACK = new BlockList();
LOOPBACK.addSubnet("127.0.0.0", 8);
LOOPBACK.addAddress("::1", "ipv6");

export const unbracketed = (host: string) => host.replace(/^\[(.*)\]$/, "$1");

export function isLoopback(host: string): boolean {
  const address = unbracketed(host);
  const family = isIP(address);
  return family === 0 ? host.toLowerCase() === "localhost" : LOOPBACK.check(address, family === 6 ? "ipv6" : "ipv4");
}

function originOf(text: string): string {
  const url = URL.canParse(text) ? new URL(text) : undefined;
  if (url && /^https?:\/\/[\w.:[\]-]+\/$/.test(url.href)) return url.origin;
  throw new InputError(
    `--allow-origin ${quoted(text)} is not one site's origin.\n` +
      "Give its scheme, host and port alone, such as http://127.0.0.1:3333. Repeat the flag for several.",
  );
}

/** Refuses what would let strangers read or change the index. */
export function accessFor(asked: Access): Access {
  const { host, write, origins } = asked;
  const token = asked.token || undefined;
  if (token === undefined && (write || !isLoopback(host))) {
    const risk = write ? "--write lets callers change the index" : `--host ${quoted(host)} is open to other machines`;
    throw new InputError(
      `${risk}, so it needs a token.\nSet SELFSAME_TOKEN to a long secret, such as "openssl rand -hex 24" prints.`,
    );
  }
  if (token !== undefined && !/^[!-~]+$/.test(token)) {
    throw new InputError("SELFSAME_TOKEN cannot be sent in a header.\nUse printable ASCII, with no spaces.");
  }
  return { host: unbracketed(host), write, token, origins: origins.map(originOf) };
}
