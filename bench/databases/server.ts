import { execFileSync, spawn } from "node:child_process";
import { randomBytes } from "node:crypto";
import { once } from "node:events";
import { chownSync, existsSync, mkdtempSync, readdirSync, rmSync, writeFileSync } from "node:fs";
import { type AddressInfo, createServer } from "node:net";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { setTimeout } from "node:timers/promises";

const DEBIAN = "/usr/lib/postgresql";

/** Debian keeps the server's programs off the path. */
function program(name: string): string {
  const versions = existsSync(DEBIAN) ? readdirSync(DEBIAN).sort((a, b) => Number(b) - Number(a)) : [];
  const folder = versions.map((version) => join(DEBIAN, version, "bin")).find((bin) => existsSync(join(bin, "initdb")));
  return folder ? join(folder, name) : name;
}

/** PostgreSQL will not run as root. */
function account(): { uid: number; gid: number } | undefined {
  const idOf = (flag: string) => Number(execFileSync("id", [flag, "nobody"], { encoding: "utf8" }));
  return process.getuid?.() === 0 ? { uid: idOf("-u"), gid: idOf("-g") } : undefined;
}

async function freePort(): Promise<number> {
  const server = createServer().listen(0, "127.0.0.1");
  await once(server, "listening");
  const { port } = server.address() as AddressInfo;
  await once(server.close(), "close");
  return port;
}

/**
 * Starts a PostgreSQL of its own on loopback, in a temporary folder. With `tls` it has a self-signed certificate for
 * 127.0.0.1. The PG* variables of this process are removed, so that nothing leads to another server.
 */
export async function startPostgres({ tls = false } = {}) {
  for (const name of Object.keys(process.env)) if (name.startsWith("PG")) delete process.env[name];
  const folder = mkdtempSync(join(tmpdir(), "selfsame-pg-"));
  const owner = account();
  if (owner) chownSync(folder, owner.uid, owner.gid);
  const asOwner = { ...owner, cwd: folder, env: { ...process.env, LC_ALL: "C" } };
  const run = (command: string, words: string) =>
    execFileSync(command, words.split(" "), { ...asOwner, stdio: "pipe" });

  const password = randomBytes(12).toString("hex");
  writeFileSync(join(folder, "password"), password);
  if (owner) chownSync(join(folder, "password"), owner.uid, owner.gid);
  run(program("initdb"), "-D data -U tester -A scram-sha-256 --pwfile password -E UTF8 --no-locale --no-sync");
  if (tls) {
    const subject = "-subj /CN=test -addext subjectAltName=IP:127.0.0.1";
    run("openssl", `req -x509 -newkey rsa:2048 -nodes ${subject} -keyout data/server.key -out data/server.crt`);
  }

  const port = await freePort();
  const settings = ["-D", "data", "-h", "127.0.0.1", "-p", `${port}`, "-k", folder, "-F", "-c", `ssl=${tls}`];
  const server = spawn(program("postgres"), settings, { ...asOwner, stdio: ["ignore", "ignore", "pipe"] });
  let log = "";
  server.stderr.on("data", (text) => {
    log += text;
  });
  const interrupt = () => server.kill("SIGINT");
  process.once("exit", interrupt);
  const ended = once(server, "exit");
  while (!log.includes("ready to accept connections")) {
    if (server.exitCode !== null) throw new Error(`PostgreSQL did not start:\n${log}`);
    await setTimeout(50);
  }

  const url = `postgres://tester:${password}@127.0.0.1:${port}/postgres`;
  return {
    url,
    port,
    password,
    /** Where its socket is. */
    folder,
    certificate: join(folder, "data/server.crt"),
    /** What `psql` prints for this SQL, with no header or padding. */
    psql(sql: string, input?: string | Buffer): string {
      const words = ["-XAtq", "-v", "ON_ERROR_STOP=1", "-c", sql, url];
      return execFileSync(program("psql"), words, { input, encoding: "utf8", stdio: "pipe", maxBuffer: 1 << 28 });
    },
    async stop(): Promise<void> {
      process.off("exit", interrupt);
      interrupt();
      await ended;
      rmSync(folder, { recursive: true });
    },
  };
}
