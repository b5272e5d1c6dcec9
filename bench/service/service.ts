/** Starts the built command's service on loopback, and calls it. The tests use this too. */
import { spawn } from "node:child_process";
import { once } from "node:events";
import { type Agent, type IncomingHttpHeaders, request } from "node:http";
import { projectPath } from "../support/scratch.ts";

export interface Sending {
  method?: string;
  headers?: Record<string, string>;
  /** An object goes as JSON. */
  body?: object | string;
  agent?: Agent;
}

export interface Answer {
  status: number;
  headers: IncomingHttpHeaders;
  text: string;
}

export function send(url: string, { method, headers, body, agent }: Sending = {}): Promise<Answer> {
  const isJson = typeof body === "object";
  const all = { ...(isJson && { "Content-Type": "application/json" }), ...headers };
  return new Promise((resolve, reject) => {
    const options = { method: method ?? (body === undefined ? "GET" : "POST"), headers: all, agent: agent ?? false };
    request(url, options, (response) => {
      let text = "";
      response
        .setEncoding("utf8")
        .on("data", (chunk) => (text += chunk))
        .on("error", reject)
        .on("end", () => resolve({ status: response.statusCode ?? 0, headers: response.headers, text }));
    })
      .on("error", reject)
      .end(isJson ? JSON.stringify(body) : body);
  });
}

export async function startService(index: string, flags: string[] = [], token = "", cli = projectPath("dist/cli.js")) {
  const words = [cli, "serve", index, "--port", "0", ...flags];
  const child = spawn(process.execPath, words, { env: { ...process.env, SELFSAME_TOKEN: token } });
  const kill = () => child.kill("SIGKILL");
  process.on("exit", kill);
  const ended = once(child, "close").finally(() => process.off("exit", kill));
  let log = "";
  const url = await new Promise<string>((resolve, reject) => {
    child.stderr.setEncoding("utf8").on("data", (chunk) => {
      log += chunk;
      const address = /(http:\/\/\S+)\n/.exec(log);
      if (address) resolve(address[1]);
    });
    ended.then(([status]) => reject(new Error(`selfsame serve ended with ${status}: ${log}`)));
  });
  const authorised: Record<string, string> = token ? { Authorization: `Bearer ${token}` } : {};
  return {
    url,
    pid: child.pid as number,
    log: () => log,
    call: (path: string, sending: Sending = {}) =>
      send(url + path, { ...sending, headers: { ...authorised, ...sending.headers } }),
    /** Gives the exit status. */
    async stop(signal: NodeJS.Signals = "SIGTERM"): Promise<number | null> {
      child.kill(signal);
      return (await ended)[0];
    },
  };
}

export type Service = Awaited<ReturnType<typeof startService>>;
