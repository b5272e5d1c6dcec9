import { once } from "node:events";
import { parseCsv, sample, type workspace } from "../support/cli.ts";

export const SHOPS = [sample("shop-a.csv"), sample("shop-b.csv")];

type Workspace = ReturnType<typeof workspace>;

/** Answers as someone would who knows the sample shops' true matches. */
export function oracle(space: Workspace) {
  const matches = new Set(parseCsv(space.read(sample("labels.csv"))).map((row) => `${row.left_id} ${row.right_id}`));
  return ({ left, right }) => (matches.has(`${left} ${right}`) ? "match" : "non-match");
}

/** Runs `selfsame label ...words` until it serves its page, and talks to it as the page does. */
export async function startLabelling(space: Workspace, ...words: string[]) {
  const child = space.start("label", ...words, "--no-open", "--threads", "1");
  const closed = once(child, "close");
  let said = "";
  const url = await new Promise<string>((resolve, reject) => {
    child.stderr.on("data", (chunk) => {
      said += chunk;
      const address = /(http:\S+)\n/.exec(said);
      if (address) resolve(address[1]);
    });
    closed.then(() => reject(new Error(said)));
  });

  async function post(action: string, body: object = {}) {
    const headers = { Origin: new URL(url).origin };
    const response = await fetch(url + action, { method: "POST", headers, body: JSON.stringify(body) });
    return { status: response.status, ...(await response.json()) };
  }
  const view = async () => (await (await fetch(`${url}view`)).json()).view;
  return {
    url,
    post,
    view,
    said: () => said,
    /** Answers the pair on show, and returns the row that the labels file should gain. */
    async answer(decide: string | ((pair: { left: string; right: string }) => string)) {
      const { left, right } = (await view()).question;
      const answer = typeof decide === "string" ? decide : decide({ left, right });
      const { error } = await post("answer", { left, right, answer });
      if (error) throw new Error(error);
      return { left_id: left, right_id: right, label: answer };
    },
    /** Sends the signal, and gives the exit status. */
    async stop(signal: NodeJS.Signals) {
      child.kill(signal);
      return (await closed)[0];
    },
  };
}
