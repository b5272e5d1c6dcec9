import { setTimeout } from "node:timers/promises";
import { onTestFinished } from "vitest";
import { startLabelling } from "../labelling/support.ts";
import { CUSTOMERS, type indexes, TOKEN } from "../server/support.ts";
import { parseCsv, workspace } from "../support/cli.ts";

export const COMMANDS = ["serve", "label"] as const;

const csvOf = (rows) => {
  const names = Object.keys(rows[0]);
  return [names, ...rows.map((row) => names.map((name) => row[name] ?? ""))].map((cells) => `${cells}\n`).join("");
};

/** Runs one of the two commands on the made-up customers and any `more`, and calls it as its page does. */
export async function reviewing(
  command: (typeof COMMANDS)[number],
  serve: ReturnType<typeof indexes>["serve"],
  more: object[] = [],
) {
  const space = workspace({ "crm.csv": csvOf([...CUSTOMERS, ...more]) });
  const server =
    command === "serve" ? await serve(["--write"]) : await startLabelling(space, "crm.csv", "--labels", "labels.csv");
  if (command === "serve") onTestFinished(() => server.stop("SIGKILL"));
  if (command === "serve" && more.length > 0) space.ok("index", "add", server.file, "crm.csv");
  const url = command === "serve" ? `${server.url}/` : server.url;
  const headers = { Origin: new URL(url).origin, Authorization: `Bearer ${TOKEN}` };

  async function call(name: string, asked = {}) {
    // A refit may move clusters, so they are read once it is over.
    while (["pair", "cluster", "clusters", "merging"].includes(name) && (await call("state")).training?.learning)
      await setTimeout(100);
    const response = await fetch(`${url}page/${name}`, { method: "POST", headers, body: JSON.stringify(asked) });
    const { result, error } = await response.json();
    if (error) throw new Error(`${response.status} ${error}`);
    return result;
  }
  const pair = (...names: string[]) => call("pair", { names });
  const clusterOf = async (id: string) =>
    call("cluster", { id: (await pair(id, id === "c1" ? "c2" : "c1")).clusters[0] });
  return {
    ...{ server, url, space, call, pair, clusterOf },
    /** The ids in the cluster of a record. */
    membersOf: async (id: string) => idsOf((await clusterOf(id)).table.records),
    /** Answers a pair as it was `shown`. */
    answer(
      {
        table: {
          records: [left, right],
        },
        answer: was,
      },
      answer: string | null,
    ) {
      return call("answer", { changes: [{ left, right, was, answer }] });
    },
    /** The verdicts as the file of labels has them. */
    async labels() {
      const text =
        command === "serve"
          ? (await server.call("/verdicts")).text
          : space.has("labels.csv")
            ? space.read("labels.csv")
            : "";
      return parseCsv(text)
        .map(({ left_id, right_id, label }) => `${[left_id, right_id].sort().join(" ")} ${label}`)
        .sort();
    },
  };
}

export const idsOf = (records) => records.map(({ id }) => id);
