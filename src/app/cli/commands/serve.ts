import { counted } from "../../../wording.ts";
import { accessFor } from "../../server/access.ts";
import { serveIndex } from "../../server/serve.ts";
import { stopSignal } from "../signals.ts";
import { say } from "../terminal.ts";
import { checkIndexPath } from "./index/shared.ts";

interface Flags {
  port: number;
  host: string;
  write?: boolean;
  allowOrigin?: string[];
}

export default async function serve([path]: string[], { port, host, write = false, allowOrigin = [] }: Flags) {
  const access = accessFor({ host, write, origins: allowOrigin, token: process.env.SELFSAME_TOKEN });
  checkIndexPath(path);
  await serveIndex(path, {
    access,
    port,
    async whileUp(url, { records }) {
      const stopped = stopSignal();
      const terms = `${write ? "It takes writes" : "It is read-only"}${access.token ? ", and asks for the token" : ""}`;
      say(`Serving ${counted(records, "record")} at ${url}\n${terms}. Press Ctrl+C to stop.`);
      await stopped;
      say("Stopping, once the requests in hand are answered.");
    },
    onFault: (error) => say(`error: ${error.stack}`),
  });
}
