import { once } from "node:events";
import { createServer, type RequestListener, type ServerResponse } from "node:http";
import { type AddressInfo, isIPv6, Server } from "node:net";
import { InputError } from "../../errors.ts";
import { codeOf } from "../../table/file-errors.ts";
import { quoted } from "../../wording.ts";
import { LIMITS } from "./limits.ts";

export interface Listening {
  url: string;
  /** Takes no more connections, and resolves once every request in hand has been answered. */
  close(): Promise<void>;
}

const PATIENCE_MS = 1000 * LIMITS.seconds;

function listenError(error: unknown, host: string, port: number): unknown {
  if (["EADDRINUSE", "EACCES"].includes(codeOf(error))) {
    return new InputError(`Port ${port} is in use or not allowed.\nGive another --port, or 0 for a free one.`);
  }
  if (!["EADDRNOTAVAIL", "EAFNOSUPPORT", "ENOTFOUND", "EAI_AGAIN", "EINVAL"].includes(codeOf(error))) return error;
  return new InputError(`${quoted(host)} is not an address of this machine.\nGive another --host.`);
}

export async function listen(listener: RequestListener, host: string, port: number): Promise<Listening> {
  const server = createServer({ requestTimeout: PATIENCE_MS, connectionsCheckingInterval: PATIENCE_MS / 10 });
  server.maxConnections = LIMITS.connections;
  const inHand = new Set<ServerResponse>();
  let isClosing = false;
  const closeIfDone = () => isClosing && inHand.size === 0 && server.closeAllConnections();

  server.on("request", (request, response) => {
    inHand.add(response);
    if (isClosing) response.shouldKeepAlive = false;
    // Silence before the answer is ours, and may be long for a write.
    response.setTimeout(PATIENCE_MS, () => response.writableEnded && response.destroy());
    response.on("close", () => {
      inHand.delete(response);
      closeIfDone();
    });
    listener(request, response);
  });
  await once(server.listen({ port, host, backlog: LIMITS.connections }), "listening").catch((error) =>
    Promise.reject(listenError(error, host, port)),
  );

  return {
    url: `http://${isIPv6(host) ? `[${host}]` : host}:${(server.address() as AddressInfo).port}`,
    async close() {
      isClosing = true;
      for (const response of inHand) response.shouldKeepAlive = false;
      // The HTTP server's own close would cut answers that are still on their way, and stop timing slow clients out.
      const closed = new Promise((resolve) => Server.prototype.close.call(server, resolve));
      closeIfDone();
      await closed;
    },
  };
}
